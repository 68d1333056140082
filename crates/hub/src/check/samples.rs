//! The number and the structure of a file's samples.
//!
//! A sample is the rows of one model task that share an id. The ids that do not vary within it are its compound ids, and it is joint over
//! the others. It may be joint over more than `compound_taskid_set` asks, but not over less.

use std::collections::BTreeMap;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::findings::{Findings, Rule, quoted};
use super::round::{Cells, EMPTY, RoundRules};
use super::rows::Submission;
use crate::config::schema::SampleRules;

struct Sample<'a> {
    name: &'a str,
    first_row: usize,
    tasks: Vec<&'a Cells>,
}

pub fn check(submission: &Submission, rules: &RoundRules<'_>, findings: &mut Findings) {
    let mut by_model_task = BTreeMap::<usize, (&SampleRules, HashMap<u32, Sample<'_>>)>::new();
    for ((model_task, output, cells), entries) in &submission.forecasts {
        let output = &rules.model_tasks[*model_task].outputs[*output];
        let Some(wanted) =
            output.config.output_type_id_params.as_ref().filter(|_| output.name == "sample" && output.ids.is_empty())
        else {
            continue;
        };
        let (_, samples) = by_model_task.entry(*model_task).or_insert((wanted, HashMap::default()));
        for entry in entries {
            let new = || Sample {
                name: &submission.sample_ids[entry.id as usize],
                first_row: entry.row as usize,
                tasks: Vec::new(),
            };
            samples.entry(entry.id).or_insert_with(new).tasks.push(cells);
        }
    }
    for (wanted, samples) in by_model_task.into_values() {
        let mut samples: Vec<Sample<'_>> = samples.into_values().collect();
        samples.sort_unstable_by_key(|sample| sample.first_row);
        if let Some(is_compound) = compound_ids(&samples, wanted, rules, findings) {
            check_shapes(&samples, &is_compound, findings);
            check_counts(&samples, &is_compound, wanted, rules, findings);
        }
    }
}

/// For each task id, whether it is the same throughout each sample. `None` if the samples are joint over too little.
fn compound_ids(
    samples: &[Sample<'_>],
    wanted: &SampleRules,
    rules: &RoundRules<'_>,
    findings: &mut Findings,
) -> Option<Vec<bool>> {
    let mut is_compound = Vec::new();
    for (place, id) in rules.ids.iter().enumerate() {
        is_compound
            .push(samples.iter().all(|sample| sample.tasks.iter().all(|task| task[place] == sample.tasks[0][place])));
        let may_be = wanted
            .compound_taskid_set
            .as_ref()
            .is_none_or(|names| names.iter().any(|name| name.to_lowercase() == id.id.name));
        let other = samples.iter().find(|sample| sample.tasks[0][place] != samples[0].tasks[0][place]);
        if let Some(other) = other.filter(|_| is_compound[place] && !may_be) {
            let message = || {
                format!(
                    "the sample {} has only one {}, but each must cover all of them",
                    quoted(other.name),
                    id.id.name
                )
            };
            findings.add(Rule::Samples, samples.len(), Some(other.first_row), message);
            return None;
        }
    }
    Some(is_compound)
}

/// A task with only its compound ids, or only the others.
fn part(task: &Cells, is_compound: &[bool], wanted: bool) -> Cells {
    task.iter().zip(is_compound).map(|(&cell, &is_compound)| if is_compound == wanted { cell } else { EMPTY }).collect()
}

/// All samples must be joint over the same values. Those that differ from the most usual ones are at fault.
fn check_shapes(samples: &[Sample<'_>], is_compound: &[bool], findings: &mut Findings) {
    let mut by_shape = IndexMap::<Vec<Cells>, Vec<&Sample<'_>>, foldhash::fast::RandomState>::default();
    for sample in samples {
        let mut shape: Vec<Cells> = sample.tasks.iter().map(|task| part(task, is_compound, false)).collect();
        shape.sort_unstable();
        by_shape.entry(shape).or_default().push(sample);
    }
    by_shape.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
    for sample in by_shape.values().skip(1).flatten() {
        let (own, usual) = (sample.tasks.len(), by_shape[0][0].tasks.len());
        let message = || {
            format!(
                "the sample {} covers {own} tasks, but must cover the same {usual} as the others do",
                quoted(sample.name)
            )
        };
        findings.of_row(Rule::Samples, sample.first_row, message);
    }
}

/// Each compound task must have the same number of samples, within the configured range.
fn check_counts(
    samples: &[Sample<'_>],
    is_compound: &[bool],
    wanted: &SampleRules,
    rules: &RoundRules<'_>,
    findings: &mut Findings,
) {
    let mut counts = IndexMap::<Cells, (usize, usize)>::new();
    for sample in samples {
        counts.entry(part(sample.tasks[0], is_compound, true)).or_insert((sample.first_row, 0)).1 += 1;
    }
    let (_, first) = counts[0];
    for (task, &(row, count)) in &counts {
        let wanted = match (wanted.min_samples_per_task, wanted.max_samples_per_task) {
            (Some(least), _) if (count as f64) < least => format!("at least {least}"),
            (_, Some(most)) if count as f64 > most => format!("at most {most}"),
            _ if count != first && is_in_range(first, wanted) => format!("{first}, like the first task"),
            _ => continue,
        };
        findings.of_row(Rule::Samples, row, || {
            format!("{} has {count} samples, but must have {wanted}", rules.describe(task))
        });
    }
}

fn is_in_range(count: usize, wanted: &SampleRules) -> bool {
    (wanted.min_samples_per_task.unwrap_or(0.0)..=wanted.max_samples_per_task.unwrap_or(f64::INFINITY))
        .contains(&(count as f64))
}
