//! The rules on the rows of one forecast together.

use scorecast_kernel::{Number, shortened};

use super::findings::{Findings, Rule};
use super::round::RoundRules;
use super::rows::Submission;
use crate::output_type::OutputType;

/// How far from 1 a pmf's sum may be. It is the tolerance of R's `all.equal`, which the hubverse uses.
const SUM_TOLERANCE: f64 = 1.5e-8;

/// It leaves each forecast's rows in order of id, with each id once.
pub fn check(submission: &mut Submission, rules: &RoundRules<'_>, findings: &mut Findings) {
    for ((model_task, output, cells), entries) in &mut submission.forecasts {
        let (output, task) = (&rules.model_tasks[*model_task].outputs[*output], || rules.describe(cells));
        let first_row = entries.first().map(|entry| entry.row as usize);
        entries.sort_by_key(|entry| entry.id);
        entries.dedup_by(|later, earlier| {
            if later.id == earlier.id {
                findings.of_row(Rule::Duplicate, later.row as usize, || {
                    format!("an earlier row has the same {} of {}", output.name, task())
                });
            }
            later.id == earlier.id
        });

        let lacks = |place: usize| entries.binary_search_by_key(&(place as u32), |entry| entry.id).is_err();
        let absent = output
            .ids
            .iter()
            .enumerate()
            .filter(|&(place, id)| entries.len() < output.ids.len() && id.1 && lacks(place));
        if let count @ 1.. = absent.clone().count() {
            let message = || {
                format!(
                    "the {} forecast of {} lacks the ids [{}]",
                    output.name,
                    task(),
                    shortened(absent.map(|(_, id)| &id.0))
                )
            };
            findings.add(Rule::Required, count, first_row, message);
        }

        match output.output_type {
            Some(OutputType::Quantile | OutputType::Cdf) => {
                let known = entries.iter().filter(|entry| !entry.value.is_nan());
                for (before, entry) in
                    known.clone().zip(known.skip(1)).filter(|(before, entry)| entry.value < before.value)
                {
                    let [before, own] = [before, entry]
                        .map(|own| move || format!("{} at {}", Number(own.value), output.ids[own.id as usize].0));
                    findings.of_row(Rule::Order, entry.row as usize, || {
                        format!("the {} of {} falls from {} to {}", output.name, task(), before(), own())
                    });
                }
            }
            Some(OutputType::Pmf) => {
                let sum: f64 = entries.iter().map(|entry| entry.value).sum();
                if (sum - 1.0).abs() > SUM_TOLERANCE {
                    findings.add(Rule::Sum, 1, first_row, || {
                        format!("the pmf of {} sums to {}, but must sum to 1", task(), Number(sum))
                    });
                }
            }
            _ => {}
        }
    }
}
