//! The forecasts that have a problem.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::gather::ProblemCount;
use super::markup::{self, column, count_cell, listed, text_cell};
use super::ranked::RankedContest;
use crate::plot::text::count;

const MOST_PROBLEMS: usize = 30;

/// A row for each kind of problem, the commonest first, with the models that have it.
pub fn of(contest: &RankedContest<'_>) -> Value {
    let mut kinds = BTreeMap::<&(bool, String), Vec<_>>::new();
    for (&model, counts) in &contest.gathered.counts {
        counts
            .problems
            .iter()
            .for_each(|(key, problem)| kinds.entry(key).or_default().push((contest.settings.model(model), problem)));
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_by_key(|(_, models)| -models.iter().map(|model| model.1.forecasts).sum::<i64>());
    let row = |((is_scored, _), models): &mut (&(bool, String), Vec<(&str, &ProblemCount)>)| {
        models.sort_by_key(|model| -model.1.forecasts);
        let example = &models[0].1.example;
        let varies = models.iter().any(|model| model.1.varies || model.1.example != *example);
        let names: Vec<String> =
            models.iter().map(|(name, problem)| format!("{name} ({})", count(problem.forecasts))).collect();
        let cells = vec![
            text_cell(&format!("{}{example}", if varies { "for example, " } else { "" })),
            count_cell(models.iter().map(|model| model.1.forecasts).sum::<i64>()),
            text_cell(if *is_scored { "yes" } else { "no" }),
            text_cell(&listed(&names, 60)),
        ];
        markup::row("", cells)
    };
    let columns = vec![
        column("problem", "", "text"),
        column("forecasts", "", ""),
        column("scored", "", "text"),
        column("models", "", "text small"),
    ];
    context! {
        more_problems => kinds.len().saturating_sub(MOST_PROBLEMS),
        problems => (!kinds.is_empty()).then(|| markup::table(columns, kinds.iter_mut().take(MOST_PROBLEMS).map(row))),
    }
}
