//! The worst forecasts.

use minijinja::{Value, context};

use super::gather::Forecast;
use super::kind::Kind;
use super::markup::{self, cell, column, text_cell};
use super::ranked::RankedContest;
use crate::plot::text::{number, short_number};

const MOST_WORST: usize = 10;
const MOST_WORST_OF_A_MODEL: usize = 2;

/// The forecasts that lose the most against the other models' on the same task.
pub fn of(contest: &RankedContest<'_>) -> Option<Value> {
    let (settings, is_contested) = (contest.settings, contest.tasks.iter().any(|task| task.forecasts.len() > 1));
    let mut of_each = vec![Vec::new(); contest.models.len()];
    for task in &contest.tasks {
        for (index, &(place, forecast)) in task.forecasts.iter().enumerate() {
            let typical = task.typical_of_others(index);
            let loss = if is_contested {
                typical.map_or(f64::NAN, |typical| forecast.score - typical)
            } else {
                forecast.score
            } * task.task.weight;
            let own: &mut Vec<(f64, _)> = &mut of_each[place];
            let rank = own.partition_point(|kept| kept.0 >= loss);
            let most = MOST_WORST_OF_A_MODEL.max(MOST_WORST / contest.models.len());
            if rank < most && (loss > 0.0 || !is_contested) {
                own.insert(rank, (loss, (place, task.task, forecast, typical)));
                own.truncate(most);
            }
        }
    }
    let mut worst = of_each.concat();
    worst.sort_by(|a, b| b.0.total_cmp(&a.0));
    worst.truncate(MOST_WORST);

    let (varying, kind) = (settings.varying_columns(contest.all_tasks.iter().copied()), settings.request.kind);
    let (mut columns, mut kept) = (Vec::new(), Vec::new());
    let cells = |&(_, (place, task, forecast, typical)): &(f64, (usize, _, &Forecast, Option<f64>))| {
        let numbers = [
            forecast.numbers.observed,
            settings.request.scale.undo(forecast.numbers.centre),
            forecast.score,
            typical.unwrap_or(f64::NAN),
        ];
        (contest.models[place].name, settings.describe(task, &varying), numbers)
    };
    let rows: Vec<(&str, String, [f64; 4])> = worst.iter().map(cells).collect();
    columns.extend([column("model", "", "text name"), column("task", "", "text")]);
    let names = [
        "observed",
        if kind == Kind::Probability { "probability" } else { "forecast median" },
        settings.metric(),
        "others' typical score",
    ];
    for index in (0..names.len()).filter(|&index| rows.iter().any(|row| !row.2[index].is_nan())) {
        columns.push(column(names[index], "", ""));
        kept.push(index);
    }
    let row = |(model, task, numbers): &(&str, String, [f64; 4])| {
        let numbers = kept.iter().map(|&index| {
            cell(Some(numbers[index]), |value| {
                if value.abs() < 100.0 && index < 2 { short_number(value) } else { number(value) }.into()
            })
        });
        markup::row(model, [text_cell(model), text_cell(task)].into_iter().chain(numbers).collect())
    };
    (!rows.is_empty()).then(|| context! { is_contested, ..markup::table(columns, rows.iter().map(row)) })
}
