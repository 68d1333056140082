//! The forecasts that a file must have.
//!
//! A model task is compulsory if each of its ids has required values. Otherwise, whatever a file does forecast it must also forecast
//! with each required value in place of its own. So a file with an optional horizon needs the required locations for that horizon.

use foldhash::HashSet;

use super::findings::{Findings, Rule};
use super::round::{Cells, ModelTaskRules, RoundRules};
use super::rows::{ForecastKey, Submission};

/// The count of absent forecasts stops about here.
const MOST_ABSENT: usize = 1_000_000;

pub fn check(submission: &Submission, rules: &RoundRules<'_>, findings: &mut Findings) {
    let required_outputs = |model_task: usize| {
        rules.model_tasks[model_task]
            .outputs
            .iter()
            .enumerate()
            .filter(|(_, output)| output.is_required)
            .map(|(place, _)| place)
    };
    // Where model tasks overlap, a forecast is filed under the first.
    let is_filed_elsewhere = |(model_task, output, cells): &ForecastKey| {
        let name = rules.model_tasks[*model_task].outputs[*output].name;
        let has_it = |(other, own): (usize, &ModelTaskRules<'_>)| {
            own.outputs
                .iter()
                .position(|own| own.name == name)
                .is_some_and(|output| submission.forecasts.contains_key(&(other, output, cells.clone())))
        };
        rules.model_tasks.iter().enumerate().any(has_it)
    };
    let (mut absent, mut waiting) =
        (HashSet::default(), submission.forecasts.keys().rev().cloned().collect::<Vec<_>>());
    let mut require = |key: ForecastKey, waiting: &mut Vec<ForecastKey>| {
        if !submission.forecasts.contains_key(&key)
            && absent.len() < MOST_ABSENT
            && !is_filed_elsewhere(&key)
            && absent.insert(key.clone())
        {
            let output = &rules.model_tasks[key.0].outputs[key.1];
            findings.of_file(Rule::Required, || {
                format!("it lacks the {} forecast of {}", output.name, rules.describe(&key.2))
            });
            waiting.push(key);
        }
    };
    for (place, model_task) in rules.model_tasks.iter().enumerate() {
        if let Some(cells) = model_task.required.iter().map(|values| values.first().copied()).collect::<Option<Cells>>()
        {
            required_outputs(place).for_each(|output| require((place, output, cells.clone()), &mut waiting));
        }
    }
    // A model task that is forecast at all needs each of its required output types.
    let given: HashSet<(usize, usize)> = submission.forecasts.keys().map(|key| (key.0, key.1)).collect();
    let mut begun = HashSet::default();
    for (model_task, _, cells) in submission.forecasts.keys().filter(|key| begun.insert(key.0)) {
        for output in required_outputs(*model_task).filter(|&output| !given.contains(&(*model_task, output))) {
            require((*model_task, output, cells.clone()), &mut waiting);
        }
    }
    // Tasks that differ only in one id call for the same values of it, so each such set is looked at once.
    let mut seen = HashSet::default();
    while let Some((model_task, output, cells)) = waiting.pop() {
        for (place, values) in rules.model_tasks[model_task]
            .required
            .iter()
            .enumerate()
            .filter(|(place, values)| !values.is_empty() && **values != [cells[*place]])
        {
            let with = |value: u32| {
                let mut cells = cells.clone();
                cells[place] = value;
                (model_task, output, cells)
            };
            if seen.insert(with(u32::MAX)) {
                values.iter().for_each(|&value| require(with(value), &mut waiting));
            }
        }
        for other in required_outputs(model_task).filter(|_| rules.requires_types_of_each_task) {
            require((model_task, other, cells.clone()), &mut waiting);
        }
    }
}
