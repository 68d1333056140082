//! Sorting a contest's tasks into the series that they forecast.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::gather::Task;
use super::kind::Kind;
use super::ranked::RankedContest;
use super::times::on_axis;
use crate::plot::axis::Units;
use crate::plot::text::natural_order;

#[derive(Clone, Copy)]
pub struct TimedTask<'a> {
    /// The time that it forecasts.
    pub time: f64,
    /// A number in the order of the rounds. Where there are none, each task is a round of its own.
    pub round: f64,
    pub task: &'a Task,
}

pub struct Series<'a> {
    /// Its values in the columns that tell series apart, and the names for those.
    pub key: String,
    pub name: String,
    /// In order of round, and then of time.
    pub tasks: Vec<TimedTask<'a>>,
}

impl Series<'_> {
    /// Each time in order, and its observation or NaN.
    pub fn observations(&self) -> Vec<[f64; 2]> {
        let mut points: Vec<[f64; 2]> =
            self.tasks.iter().map(|own| [own.time, own.task.observed().unwrap_or(f64::NAN)]).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        points.dedup_by_key(|point| point[0]);
        points
    }

    pub fn forecast_count(&self) -> usize {
        self.tasks.iter().map(|own| own.task.forecasts.len()).sum()
    }

    /// The mean size of its observations.
    pub fn size(&self) -> f64 {
        let observed = self.tasks.iter().filter_map(|own| own.task.observed());
        observed.clone().map(f64::abs).sum::<f64>() / observed.count().max(1) as f64
    }
}

pub struct AllSeries<'a> {
    pub units: Units,
    /// Whether the rounds lie on the same axis as the times.
    pub has_timed_rounds: bool,
    pub columns: Vec<usize>,
    /// In order of name.
    pub all: Vec<Series<'a>>,
}

impl<'a> AllSeries<'a> {
    /// `None` if there is nothing to draw.
    pub fn of(contest: &RankedContest<'a>) -> Option<Self> {
        let settings = contest.settings;
        let target_time = settings
            .target_time
            .filter(|_| matches!(settings.request.kind, Kind::Quantile | Kind::Sample | Kind::Series))?;
        let mut read = HashMap::default();
        let mut place =
            |task: &'a Task, column: usize| *read.entry(task.cell(column)?).or_insert_with_key(|text| on_axis(text));
        let units = contest.all_tasks.iter().find_map(|&task| place(task, target_time))?.1;
        let (mut timed, mut has_timed_rounds) =
            (Vec::new(), settings.origin.is_some_and(|origin| origin != target_time));
        for &task in &contest.all_tasks {
            let Some((time, _)) = place(task, target_time).filter(|own| own.1 == units) else { continue };
            let origin = settings.origin.and_then(|origin| place(task, origin));
            has_timed_rounds &= origin.is_some_and(|origin| origin.1 == units);
            let by_order = task.time.filter(|_| settings.time.is_some()).map(|order| order as f64);
            timed.push(TimedTask { time, round: origin.map(|origin| origin.0).or(by_order).unwrap_or(time), task });
        }
        timed.sort_by(|a, b| a.round.total_cmp(&b.round).then(a.time.total_cmp(&b.time)));
        let mut columns = settings.varying_columns(timed.iter().map(|own| own.task));
        columns.retain(|&column| match settings.series.is_empty() {
            true => {
                let is_horizon = settings.request.is_hub && settings.columns[column] == "horizon";
                !is_horizon
                    && ![Some(target_time), settings.origin].contains(&Some(column))
                    && !follows_from_times(&timed, column)
            }
            false => settings.series.contains(&column),
        });
        let mut by_cells = BTreeMap::<Vec<Option<&str>>, Vec<TimedTask<'a>>>::new();
        timed.into_iter().for_each(|own| {
            by_cells.entry(columns.iter().map(|&column| own.task.cell(column)).collect()).or_default().push(own)
        });
        let series = |(cells, tasks): (Vec<Option<&str>>, Vec<TimedTask<'a>>)| {
            let names: Vec<&str> =
                columns.iter().map(|&column| settings.text(tasks[0].task, column).unwrap_or("none")).collect();
            Series {
                key: cells.iter().map(|cell| cell.unwrap_or_default()).collect::<Vec<_>>().join(", "),
                name: names.join(", "),
                tasks,
            }
        };
        let mut all: Vec<Series<'a>> = by_cells.into_iter().map(series).collect();
        all.sort_by(|a, b| natural_order(&a.name, &b.name));
        Some(Self { units, has_timed_rounds, columns, all })
    }
}

/// Whether a column only says more about the round and the time, as the horizon and the weekday do. Mislabelled tasks at up
/// to a tenth of the times do not count against that.
///
/// The name of a series follows from the times too, if no two series overlap. But it has one long stretch for each value, whereas
/// those others come back to their values, or change at nearly every time.
fn follows_from_times(tasks: &[TimedTask<'_>], column: usize) -> bool {
    let at_times = || tasks.chunk_by(|a, b| (a.round, a.time) == (b.round, b.time));
    let mixed =
        at_times().filter(|own| own.iter().any(|other| other.task.cell(column) != own[0].task.cell(column))).count();
    let values: Vec<Option<&str>> = at_times().map(|own| own[0].task.cell(column)).collect();
    let (stretches, distinct) = (values.chunk_by(|a, b| a == b).count(), values.iter().collect::<HashSet<_>>().len());
    10 * mixed <= values.len() && (stretches > distinct || 2 * distinct > values.len())
}
