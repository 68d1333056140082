//! The worst forecasts.

use minijinja::{Value, context};

use super::markup::{self, cell, column, text_cell};
use super::ranked::{RankedContest, ScoredTask};
use crate::plot::text::{number, precise_number, short_number};

const MOST_WORST: usize = 10;
const MOST_WORST_OF_A_MODEL: usize = 2;
const MOST_IN_A_MODEL_S_VIEW: usize = 5;

/// A forecast, as its task and its index there, and what it lost.
struct Loss<'a> {
    loss: f64,
    task: &'a ScoredTask<'a>,
    index: usize,
}

pub struct Worst<'a> {
    contest: &'a RankedContest<'a>,
    /// Whether any task has several models. A loss is then that against the others, and else the score itself.
    is_contested: bool,
    varying_columns: Vec<usize>,
}

impl<'a> Worst<'a> {
    pub fn new(contest: &'a RankedContest<'a>) -> Self {
        let varying_columns = contest.settings.varying_columns(contest.all_tasks.iter().copied());
        Self { contest, is_contested: contest.tasks.iter().any(|task| task.forecasts.len() > 1), varying_columns }
    }

    fn largest_losses(&self, place: usize, most: usize) -> Vec<Loss<'a>> {
        let mut kept: Vec<Loss<'a>> = Vec::new();
        for (task, index) in self.contest.tasks_of(place) {
            let others = if self.is_contested { task.typical_of_others(index).unwrap_or(f64::NAN) } else { 0.0 };
            let loss = (task.forecasts[index].1.score - others) * task.task.weight;
            let rank = kept.partition_point(|own| own.loss >= loss);
            if rank < most && (loss > 0.0 || !self.is_contested) {
                kept.insert(rank, Loss { loss, task, index });
                kept.truncate(most);
            }
        }
        kept
    }

    /// It has only a few of each model.
    pub fn of_all(&self) -> Option<Value> {
        let models = self.contest.models.len();
        let mut worst: Vec<Loss<'a>> = (0..models)
            .flat_map(|place| self.largest_losses(place, MOST_WORST_OF_A_MODEL.max(MOST_WORST / models)))
            .collect();
        worst.sort_by(|a, b| b.loss.total_cmp(&a.loss));
        worst.truncate(MOST_WORST);
        self.table(&worst, true)
    }

    pub fn of_model(&self, place: usize) -> Option<Value> {
        self.table(&self.largest_losses(place, MOST_IN_A_MODEL_S_VIEW), false)
    }

    /// A column that would be empty is left out.
    fn table(&self, losses: &[Loss<'_>], names_models: bool) -> Option<Value> {
        let settings = self.contest.settings;
        let numbers = |&Loss { task, index, .. }: &Loss<'_>| {
            let forecast = task.forecasts[index].1;
            let typical = task.typical_of_others(index).unwrap_or(f64::NAN);
            [forecast.numbers.observed, settings.request.scale.undo(forecast.numbers.centre), forecast.score, typical]
        };
        let names = ["observed", settings.request.kind.centre(), settings.metric(), "others' typical score"];
        let kept: Vec<usize> =
            (0..names.len()).filter(|&index| losses.iter().any(|loss| !numbers(loss)[index].is_nan())).collect();
        let first =
            [column("model", "", "text name"), column("task", "", "text")].into_iter().skip(usize::from(!names_models));
        let row = |loss: &Loss<'_>| {
            let model = self.contest.models[loss.task.forecasts[loss.index].0].name;
            let text = |index: usize, value: f64| match index {
                0 | 1 if value.abs() < 100.0 => short_number(value),
                0 | 1 => precise_number(value),
                _ => number(value),
            };
            let numbers = kept.iter().map(|&index| cell(Some(numbers(loss)[index]), |value| text(index, value).into()));
            let texts = [text_cell(model), text_cell(&settings.describe(loss.task.task, &self.varying_columns))];
            markup::row(
                if names_models { model } else { "" },
                texts.into_iter().skip(usize::from(!names_models)).chain(numbers).collect(),
            )
        };
        let columns = first.chain(kept.iter().map(|&index| column(names[index], "", ""))).collect();
        (!losses.is_empty())
            .then(|| context! { is_contested => self.is_contested, ..markup::table(columns, losses.iter().map(row)) })
    }
}
