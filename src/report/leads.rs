//! What to look into: the worst forecasts, the most alike models, and the forecasts with a problem.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::field::Field;
use super::forecast::Numbers;
use super::gather::{Entry, Problem};
use super::kind::Kind;
use super::markup::{self, cell, column, count_cell, listed, percent_cell, text_cell};
use crate::kernel::Result;
use crate::kernel::cramer::{Curve, Method};
use crate::kernel::quantile::Quantiles;
use crate::plot::text::{count, number, short_number};

const MOST_WORST: usize = 10;
const MOST_WORST_OF_A_MODEL: usize = 2;
const MOST_PAIRS: usize = 5;

/// Likeness is judged on at most so many tasks, evenly spread. A pair must share the second number of them, or half.
const TASKS_FOR_LIKENESS: usize = 1_500;
const FEWEST_SHARED_TASKS: usize = 30;

const MOST_PROBLEMS: usize = 30;

pub fn of(field: &Field<'_>) -> Result<Value> {
    Ok(context! { worst => worst(field), alike => alike(field)?, ..problems(field) })
}

/// The forecasts that lose the most against the other models' on the same task.
fn worst(field: &Field<'_>) -> Option<Value> {
    let (settings, is_contested) = (field.settings, field.tasks.iter().any(|task| task.entries.len() > 1));
    let mut of_each = vec![Vec::new(); field.entrants.len()];
    for task in &field.tasks {
        for (index, &(place, entry)) in task.entries.iter().enumerate() {
            let typical = task.typical_of_others(index);
            let loss =
                if is_contested { typical.map_or(f64::NAN, |typical| entry.score - typical) } else { entry.score };
            let own: &mut Vec<(f64, _)> = &mut of_each[place];
            let rank = own.partition_point(|kept| kept.0 >= loss);
            let most = MOST_WORST_OF_A_MODEL.max(MOST_WORST / field.entrants.len());
            if rank < most && (loss > 0.0 || !is_contested) {
                own.insert(rank, (loss, (place, task.task, entry, typical)));
                own.truncate(most);
            }
        }
    }
    let mut worst = of_each.concat();
    worst.sort_by(|a, b| b.0.total_cmp(&a.0));
    worst.truncate(MOST_WORST);

    let (varying, kind) = (settings.varying_columns(field.all_tasks.iter().copied()), settings.request.kind);
    let (mut columns, mut kept) = (Vec::new(), Vec::new());
    let cells = |&(_, (place, task, entry, typical)): &(f64, (usize, _, &Entry, Option<f64>))| {
        let numbers = [
            entry.numbers.observed,
            settings.scale.undo(entry.numbers.fan[2]),
            entry.score,
            typical.unwrap_or(f64::NAN),
        ];
        (field.entrants[place].name, settings.describe(task, &varying), numbers)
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

/// What two forecasts are compared by, with the size of this one's own error in the same units.
enum Outline {
    Probability(f64, f64),
    Quantiles(Box<Curve>, f64),
}

impl Outline {
    fn new(numbers: &Numbers, kind: Kind) -> Result<Option<Self>> {
        if kind == Kind::Probability {
            return Ok(Some(Self::Probability(numbers.fan[2], (numbers.fan[2] - numbers.observed).powi(2))));
        }
        let [outer, inner] = numbers.fan_ranges.map(|range| (100.0 - f64::from(range)) / 200.0);
        let (mut quantiles, mut last) = (Quantiles::default(), f64::NAN);
        // With one interval, the outer and the inner are the same.
        for (value, level) in numbers.fan.into_iter().zip([outer, inner, 0.5, 1.0 - inner, 1.0 - outer]) {
            if value.is_finite() && std::mem::replace(&mut last, level) != level {
                quantiles.push(value, level);
            }
        }
        let size = numbers.parts.iter().sum::<f64>();
        Ok(Curve::new(&quantiles)?.filter(|_| size.is_finite()).map(|curve| Self::Quantiles(Box::new(curve), size)))
    }

    /// The distance between the two, and the mean of their errors.
    fn against(&self, other: &Self) -> Result<[f64; 2]> {
        Ok(match (self, other) {
            (Self::Probability(own, error), Self::Probability(other, other_error)) => {
                [(own - other).powi(2), error.midpoint(*other_error)]
            }
            (Self::Quantiles(own, error), Self::Quantiles(other, other_error)) => {
                [own.distance(other, Method::Trapezoid)?, error.midpoint(*other_error)]
            }
            _ => [0.0; 2],
        })
    }
}

/// A distance is set against the pair's own scores, since a pair that shares only small tasks is close in any case.
fn alike(field: &Field<'_>) -> Result<Option<Value>> {
    let (models, kind) = (field.charted(), field.settings.request.kind);
    let mut sums = vec![[0.0; 3]; models.len() * models.len()];
    // A multiple of the golden ratio picks tasks evenly, and never keeps step with the horizons or the places.
    let share = TASKS_FOR_LIKENESS as f64 / field.tasks.len() as f64;
    let sample =
        field.tasks.iter().enumerate().filter(|(index, _)| (*index as f64 * 0.618_033_988_749_895).fract() < share);
    for (_, task) in sample.clone() {
        let mut outlines = Vec::new();
        for &(place, entry) in task.entries.iter().filter(|entry| entry.0 < models.len()) {
            outlines.extend(Outline::new(&entry.numbers, kind)?.map(|outline| (place, outline)));
        }
        for (index, (place, own)) in outlines.iter().enumerate() {
            for (other_place, other) in &outlines[..index] {
                let ([distance, error], sum) =
                    (own.against(other)?, &mut sums[place.min(other_place) * models.len() + place.max(other_place)]);
                *sum = [sum[0] + distance, sum[1] + error, sum[2] + 1.0];
            }
        }
    }
    let fewest = FEWEST_SHARED_TASKS.min(sample.count().div_ceil(2)) as f64;
    let pairs = sums.iter().enumerate().filter(|(_, sum)| sum[2] >= fewest && sum[1] > 0.0);
    let mut pairs: Vec<(f64, usize)> =
        pairs.map(|(index, sum)| (sum[0] / sum[1], index)).filter(|pair| pair.0 < 10.0).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let row = |&(ratio, index): &(f64, usize)| {
        let [first, second] = [index / models.len(), index % models.len()].map(|place| models[place]);
        markup::row(first, vec![text_cell(first), text_cell(second), percent_cell(ratio)])
    };
    let meaning = "The mean Cramér distance between their forecasts, as a share of their mean score";
    let columns =
        vec![column("model", "", "text name"), column("other model", "", "text"), column("distance", meaning, "")];
    Ok((!pairs.is_empty()).then(|| markup::table(columns, pairs.iter().take(MOST_PAIRS).map(row))))
}

/// A row for each kind of problem, the commonest first, with the models that have it.
fn problems(field: &Field<'_>) -> Value {
    let mut kinds = BTreeMap::<&(bool, String), Vec<_>>::new();
    for (&model, counts) in &field.contest.counts {
        counts
            .problems
            .iter()
            .for_each(|(key, problem)| kinds.entry(key).or_default().push((field.settings.model(model), problem)));
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_by_key(|(_, models)| -models.iter().map(|model| model.1.forecasts).sum::<i64>());
    let row = |((is_scored, _), models): &mut (&(bool, String), Vec<(&str, &Problem)>)| {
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
