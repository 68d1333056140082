//! From each task's models and scores to a test of every pair of models.

use minijinja::{Value, context};

use super::tasks;
use crate::bridge::params::{number, param, text};
use crate::bridge::{Aggregate, Bytes, List, Nullable, Text, batch, sql_struct};
use crate::functions::Deferred;
use crate::hub::{read_date, read_level};
use crate::kernel;
use crate::kernel::compare::{Confidence, Dependence, ModelId, PairInterval, PairTester, Panel, TimedSeries};
use crate::tables::arguments::Column;
use crate::tables::columns::Choice;
use crate::tables::error::{Error, Result};
use crate::tables::step::Step;

sql_struct!(TimedSeries { model: ModelId, scores: Vec<u8>, projections: Vec<u8>, time_sizes: Vec<u8>, has_ratios: bool });
sql_struct!(PairInterval {
    model: ModelId,
    compare_against: ModelId,
    n: i64,
    n_times: i64,
    difference: Option<f64>,
    difference_lower: Option<f64>,
    difference_upper: Option<f64>,
    ratio: Option<f64>,
    ratio_lower: Option<f64>,
    ratio_upper: Option<f64>,
    pval: Option<f64>,
});

/// The values of sql/parts/tasks.sql too.
pub fn values(
    scores: &tasks::Arguments,
    time: Option<&Column>,
    confidence: Confidence,
    lags: Option<f64>,
) -> Result<Value> {
    Dependence::new(lags)?;
    if let Some(lags) = lags.filter(|&lags| lags > 0.0 && time.is_none()) {
        return Err(Error::LagsWithoutTime { lags });
    }
    let unit = scores.roles().unit;
    Ok(context! {
        lags,
        confidence => confidence.level(),
        time => time.map(|time| time.name.clone()),
        unit => Value::from(match time {
            Some(time) => Choice::UnitWith(Box::new(unit), time.clone()),
            None => unit,
        }),
        ..tasks::values(scores)
    })
}

pub fn steps() -> Vec<Step> {
    tasks::steps().into_iter().chain(time_steps()).chain([timed_series(), test_pair()]).collect()
}

/// For sql/parts/times.sql.
pub fn time_steps() -> [Step; 2] {
    let params = (text("column"), param::<bool>("has_null"), param::<Nullable<Text>>("tied"));
    let check_times = Step::scalar("check_times", params, |(column, has_null, tied)| match tied {
        _ if has_null => {
            Err(kernel::Error::NoTime { column: format!("time_column '{column}'"), holds: "score" }.into())
        }
        Some(text) => Err(Error::TimeWithoutOrder { column: column.into(), text: text.into() }),
        None => Ok(true),
    });
    let order = Step::scalar("order_of_time", (text("column"), text("time")), |(column, time)| {
        order_of_time(time).ok_or_else(|| Error::TimeWithoutOrder { column: column.into(), text: time.into() })
    });
    [check_times, order]
}

/// The numbers by which a time that is kept as text is put in order, as in `week 9`, `2024-W05` and `2025-01-04 06:00`.
/// Several numbers have an order only if the year comes first, or they make a date with one meaning.
fn order_of_time(text: &str) -> Option<Vec<f64>> {
    let digits: Vec<&str> = text.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let numbers = |runs: &[&str]| runs.iter().filter_map(|run| run.parse().ok()).collect::<Vec<f64>>();
    if let Some(number) = read_level(text.trim()) {
        Some(vec![number])
    } else if let Some(date) = read_date(text.trim()).filter(|_| !text.contains(':')) {
        Some(numbers(&date.to_string().split('-').collect::<Vec<_>>()))
    } else {
        (digits.len() == 1 || digits.first()?.len() >= 4).then(|| numbers(&digits))
    }
}

/// Takes a row for each task, with the place of its time, and its models and their scores.
fn timed_series() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<Nullable<i64>>("time"), param::<List<ModelId>>("models"), param::<List<f64>>("scores")),
        options: (),
        push: |panel: &mut Deferred<Panel>, (), (time, models, scores), ()| {
            panel.update(|panel| panel.add_task(time, models.zip(scores)))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |panel, (), ()| panel.get().and_then(Panel::series),
        on_fault: None,
    };
    Step::aggregate("timed_series", aggregate)
}

/// The confidence and the lags are the same in every row.
fn test_pair() -> Step {
    let series = || (param::<ModelId>("model"), param::<Bytes>("scores"), param::<Bytes>("projections"));
    let shared = (param::<Bytes>("time_sizes"), param::<bool>("has_ratios"));
    let params = (series(), series(), shared, (number("confidence"), param::<Nullable<f64>>("lags")));
    let overload = batch(params, |rows| -> kernel::Result<Vec<_>> {
        let Some(&(.., (confidence, lags))) = rows.first() else { return Ok(Vec::new()) };
        let mut tester = PairTester::new(Dependence::new(lags)?, Confidence::new(confidence)?);
        let tests = rows.iter().map(|&(own, other, (time_sizes, has_ratios), _)| {
            tester.test([own, other].map(|(model, scores, projections)| TimedSeries {
                model,
                scores,
                projections,
                time_sizes,
                has_ratios,
            }))
        });
        Ok(tests.collect())
    });
    Step::new("test_pair", overload)
}
