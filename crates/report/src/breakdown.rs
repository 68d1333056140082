//! Where and when each model did well: its score against the reference's, over time and by each `across` column.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::markup::chart;
use super::ranked::{RankedContest, ScoredTask};
use super::times::{longest_step, on_axis};
use crate::plot::Frame;
use crate::plot::axis::{Axis, Units};
use crate::plot::heatmap::{Cell, Colours, Heatmap};
use crate::plot::lines::{self, Line, Reference};
use crate::plot::text::{natural_order, number, short_number};

const MOST_COLUMNS: usize = 60;
const MOST_PERIODS: usize = 53;
const MOST_LINES: usize = 5;

/// What a cell shows of a model's scores on some tasks.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Ratio,
    /// For scores that may be negative.
    Difference,
    /// For a model that has no other to be set against.
    Mean,
}

/// Some tasks, and what they have in common.
struct Group<'a> {
    label: String,
    tasks: Vec<&'a ScoredTask<'a>>,
}

impl Measure {
    fn of(contest: &RankedContest<'_>) -> Self {
        match contest.models.len() {
            1 => Self::Mean,
            _ if contest.has_ratios() => Self::Ratio,
            _ => Self::Difference,
        }
    }

    fn name(self, contest: &RankedContest<'_>) -> String {
        let metric = contest.settings.metric();
        match self {
            Self::Ratio => format!("ratio of {metric}"),
            Self::Difference => format!("difference in {metric}"),
            Self::Mean => format!("mean {metric}"),
        }
    }

    /// For each of the first `models`, its value in each group. It is NaN where the model has no task with the reference.
    fn values(self, contest: &RankedContest<'_>, groups: &[Group<'_>], models: usize) -> Vec<Vec<f64>> {
        let mut sums = vec![vec![[0.0; 3]; groups.len()]; models];
        for (index, task) in
            groups.iter().enumerate().flat_map(|(index, group)| group.tasks.iter().map(move |task| (index, task)))
        {
            let Some(reference) = (if self == Self::Mean { Some(0.0) } else { contest.reference(task) }) else {
                continue;
            };
            for &(place, forecast) in task.forecasts.iter().filter(|forecast| forecast.0 < models) {
                let terms = [forecast.score, reference, 1.0];
                sums[place][index].iter_mut().zip(terms).for_each(|(sum, term)| *sum += task.task.weight * term);
            }
        }
        let value = |[own, reference, count]: [f64; 3]| match self {
            Self::Ratio if own == reference && count > 0.0 => 1.0,
            Self::Ratio => own / reference,
            _ => (own - reference) / count,
        };
        sums.into_iter().map(|row| row.into_iter().map(value).collect()).collect()
    }

    /// White is the reference. The ends leave about a tenth of the cells beyond them.
    fn colours(self, values: &[f64]) -> Colours {
        let mut sizes: Vec<f64> = values
            .iter()
            .map(|&value| if self == Self::Ratio { value.max(1.0 / value) } else { value.abs() })
            .collect();
        sizes.retain(|size| size.is_finite());
        sizes.sort_by(f64::total_cmp);
        let reach = sizes.get(sizes.len() * 9 / 10).copied().unwrap_or(1.0);
        let (units, ends, middle) = match self {
            Self::Mean => return Colours::in_order(values),
            Self::Ratio => {
                let factor = [1.1, 1.25, 1.5, 2.0].into_iter().find(|&factor| factor >= reach).unwrap_or(4.0);
                (Units::Ratio, [1.0 / factor, factor], "1")
            }
            Self::Difference => (Units::Number, [-reach, reach], "0"),
        };
        let labels =
            [format!("{} better", short_number(ends[0])), middle.into(), format!("worse {}", short_number(ends[1]))];
        Colours::diverging(Axis::new("", units, ends), labels)
    }

    fn heatmap(self, contest: &RankedContest<'_>, groups: &[Group<'_>], column: &str) -> Value {
        let rows = contest.charted();
        let values = self.values(contest, groups, rows.len()).concat();
        let text =
            |value: f64| if self == Self::Ratio && value < 100.0 { format!("{value:.2}") } else { number(value) };
        let heatmap = Heatmap {
            rows,
            columns: groups.iter().map(|group| group.label.clone()).collect(),
            cells: values.iter().map(|&value| (!value.is_nan()).then(|| Cell { value, text: text(value) })).collect(),
            colours: self.colours(&values),
            meaning: format!("the {}, by model and {column}", self.name(contest)),
        };
        chart(heatmap.draw(), "")
    }
}

pub fn of(contest: &RankedContest<'_>) -> Value {
    let (measure, settings) = (Measure::of(contest), contest.settings);
    let time = settings.time.filter(|_| contest.times > 0).or(settings.target_time);
    let over_time = time.and_then(|column| {
        let (name, groups) = (&settings.columns[column], periods(contest, column));
        let lines = lines(contest, measure, &groups, column);
        let heatmap =
            (lines.is_none() || contest.models.len() > MOST_LINES).then(|| measure.heatmap(contest, &groups, name));
        (groups.len() > 1)
            .then(|| context! { column => name.clone(), lines, heatmap, is_pooled => groups[0].label.contains(" to ") })
    });
    let across = settings.across.iter().filter_map(|&column| {
        let (name, (groups, all)) = (&settings.columns[column], by_value(contest, column));
        (all > 1).then(|| context! { column => name.clone(), shown => groups.len(), all, heatmap => measure.heatmap(contest, &groups, name) })
    });
    let measure = match measure {
        Measure::Ratio => "ratio",
        Measure::Difference => "difference",
        Measure::Mean => "mean",
    };
    context! { measure, over_time, across => across.collect::<Vec<_>>() }
}

fn grouped<'a>(contest: &'a RankedContest<'a>, column: usize) -> Vec<Group<'a>> {
    let mut groups = BTreeMap::<Option<&str>, Vec<_>>::new();
    contest.tasks.iter().for_each(|task| groups.entry(task.task.cell(column)).or_default().push(task));
    let mut groups: Vec<_> =
        groups.into_iter().map(|(label, tasks)| Group { label: label.unwrap_or("none").into(), tasks }).collect();
    groups.sort_by(|a, b| natural_order(&a.label, &b.label));
    groups
}

/// The groups with the most tasks, and how many there are in all.
fn by_value<'a>(contest: &'a RankedContest<'a>, column: usize) -> (Vec<Group<'a>>, usize) {
    let mut groups = grouped(contest, column);
    let all = groups.len();
    groups.sort_by_key(|group| std::cmp::Reverse(group.tasks.len()));
    groups.truncate(MOST_COLUMNS);
    groups.sort_by(|a, b| natural_order(&a.label, &b.label));
    (groups, all)
}

/// Each time in order. Where there are many, equal numbers of successive ones are pooled.
fn periods<'a>(contest: &'a RankedContest<'a>, column: usize) -> Vec<Group<'a>> {
    let mut times = grouped(contest, column);
    times.retain(|group| group.tasks[0].task.cell(column).is_some());
    times.sort_by_key(|group| group.tasks[0].task.time.filter(|_| Some(column) == contest.settings.time));
    let pooled = |times: &[Group<'a>]| Group {
        label: match times {
            [first, .., last] => format!("{} to {}", first.label, last.label),
            _ => times[0].label.clone(),
        },
        tasks: times.iter().flat_map(|time| time.tasks.iter().copied()).collect(),
    };
    times.chunks(times.len().div_ceil(MOST_PERIODS).max(1)).map(pooled).collect()
}

/// The leading models, but for the baseline. `None` if the times are not numbers or dates.
fn lines(contest: &RankedContest<'_>, measure: Measure, periods: &[Group<'_>], column: usize) -> Option<Value> {
    let starts =
        periods.iter().map(|period| on_axis(period.tasks[0].task.cell(column)?)).collect::<Option<Vec<_>>>()?;
    let (x_units, longest_step) = (starts.first()?.1, longest_step(starts.iter().map(|start| start.0)));
    let values = measure.values(contest, periods, contest.models.len());
    let line = |place: usize| {
        let mut points = Vec::new();
        for (index, (&(x, _), &y)) in starts.iter().zip(&values[place]).enumerate() {
            points.extend((index > 0 && x - starts[index - 1].0 > longest_step).then_some([x, f64::NAN]));
            points.push([x, y]);
        }
        Line { name: contest.models[place].name, colour: contest.colour(place), points }
    };
    let shown = contest
        .leaders(MOST_LINES + 1)
        .into_iter()
        .filter(|&place| measure == Measure::Mean || Some(place) != contest.baseline);
    let lines: Vec<Line<'_>> = shown.take(MOST_LINES).map(line).collect();
    let (units, level) = if measure == Measure::Ratio { (Units::Ratio, 1.0) } else { (Units::Number, 0.0) };
    let heights = lines.iter().flat_map(|line| &line.points).map(|point| point[1]);
    let frame = Frame {
        size: [900.0, 240.0],
        x: Axis::spanning("", x_units, starts.iter().map(|start| start.0)).padded(),
        y: Axis::fitted(&measure.name(contest), units, heights, Some(level)).padded(),
    };
    Some(chart(
        lines::draw(&frame, &lines, if measure == Measure::Mean { Reference::None } else { Reference::Level(level) }),
        "",
    ))
}
