//! Where and when each model did well: its score against the reference's, over time and by each `across` column.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::markup::{chart, listed};
use super::ranked::{RankedContest, ScoredTask};
use super::times::on_axis;
use crate::plot::Frame;
use crate::plot::axis::{Axis, Units};
use crate::plot::gaps::with_gaps;
use crate::plot::heatmap::{Cell, Colours, Heatmap};
use crate::plot::lines::{self, Line, Reference};
use crate::plot::text::{natural_order, number, short_number};

/// A breakdown has at most so many cells, and so many columns.
const MOST_CELLS: usize = 12_000;
const MOST_COLUMNS: usize = 500;
const MOST_COLUMNS_IN_A_BLOCK: usize = 56;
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
        let labels = [
            format!("≤ {} better", short_number(ends[0])),
            middle.into(),
            format!("worse ≥ {}", short_number(ends[1])),
        ];
        Colours::diverging(Axis::new("", units, ends), labels)
    }

    fn text(self, value: f64) -> String {
        if self == Self::Ratio && value < 100.0 { format!("{value:.2}") } else { number(value) }
    }

    /// The value that means no difference.
    fn level(self) -> f64 {
        f64::from(self == Self::Ratio)
    }
}

/// The tasks in groups by one column, and each model's value in each group.
pub struct Split<'a> {
    pub column: usize,
    pub is_time: bool,
    groups: Vec<Group<'a>>,
    /// How many groups there are, with those that are not shown.
    all: usize,
    values: Vec<Vec<f64>>,
}

impl Split<'_> {
    /// Many columns are drawn in several blocks, which have the same colours.
    fn heatmaps(&self, contest: &RankedContest<'_>, measure: Measure) -> Vec<Value> {
        let rows = contest.charted();
        let values = &self.values[..rows.len()];
        let (colours, count) = (measure.colours(&values.concat()), self.groups.len());
        let width = count.div_ceil(count.div_ceil(MOST_COLUMNS_IN_A_BLOCK));
        let block = |start: usize| {
            let shown = start..count.min(start + width);
            let cells = values.iter().flat_map(|row| &row[shown.clone()]);
            let heatmap = Heatmap {
                rows: rows.clone(),
                columns: self.groups[shown.clone()].iter().map(|group| group.label.clone()).collect(),
                cells: cells.map(|&value| (!value.is_nan()).then(|| Cell::new(value, measure.text(value)))).collect(),
                colours: colours.clone(),
                notes: Vec::new(),
                meaning: format!(
                    "the {}, by model and {}",
                    measure.name(contest),
                    contest.settings.columns[self.column]
                ),
            };
            chart(heatmap.draw(), "")
        };
        (0..count).step_by(width).map(block).collect()
    }
}

/// Over time first, if there is one, and then by each `across` column. A column with only one value is left out.
pub struct Breakdown<'a> {
    measure: Measure,
    splits: Vec<Split<'a>>,
}

impl<'a> Breakdown<'a> {
    pub fn of(contest: &'a RankedContest<'a>) -> Self {
        let (measure, settings) = (Measure::of(contest), contest.settings);
        let time = settings.time.filter(|_| contest.times > 0).or(settings.target_time);
        let columns =
            time.map(|column| (column, true)).into_iter().chain(settings.across.iter().map(|&column| (column, false)));
        let split = |(column, is_time): (usize, bool)| {
            let (groups, all) = if is_time { (periods(contest, column), 0) } else { by_value(contest, column) };
            let values = measure.values(contest, &groups, contest.models.len());
            (groups.len() > 1).then_some(Split { column, is_time, groups, all, values })
        };
        Self { measure, splits: columns.filter_map(split).collect() }
    }

    pub fn in_template(&self, contest: &RankedContest<'_>) -> Value {
        let split = |split: &Split<'_>| {
            let lines = split.is_time.then(|| lines(contest, self.measure, split)).flatten();
            let has_heatmaps = lines.is_none() || contest.models.len() > MOST_LINES;
            context! {
                column => contest.settings.columns[split.column].clone(),
                lines,
                passes_over_leaders => contest.leaders(MOST_LINES + 1).last() > Some(&MOST_LINES),
                heatmaps => if has_heatmaps { split.heatmaps(contest, self.measure) } else { Vec::new() },
                is_pooled => split.is_time && split.groups[0].label.contains(" to "),
                shown => split.groups.len(),
                all => split.all,
            }
        };
        let measure = match self.measure {
            Measure::Ratio => "ratio",
            Measure::Difference => "difference",
            Measure::Mean => "mean",
        };
        context! { measure, splits => self.splits.iter().map(split).collect::<Vec<_>>() }
    }

    /// The groups of each split, for the script that draws a model's own bars.
    pub fn labels_as_json(&self) -> String {
        let labels = |split: &Split<'_>| split.groups.iter().map(|group| group.label.clone()).collect::<Vec<_>>();
        serde_json::json!(self.splits.iter().map(labels).collect::<Vec<_>>()).to_string()
    }

    /// For each split, one model's values, and the groups in which it did worst and best.
    pub fn of_model(&self, contest: &RankedContest<'_>, place: usize) -> Vec<Value> {
        const MOST_NAMED: usize = 3;
        let Self { measure, splits } = self;
        let of_split = |(index, split): (usize, &Split<'_>)| {
            let values = &split.values[place];
            let mut known: Vec<(f64, &Group<'_>)> =
                values.iter().copied().zip(&split.groups).filter(|own| !own.0.is_nan()).collect();
            known.sort_by(|a, b| b.0.total_cmp(&a.0));
            let named = |groups: &mut dyn Iterator<Item = &(f64, &Group<'_>)>| {
                let each = groups
                    .take(MOST_NAMED.min(known.len() / 2))
                    .map(|(value, group)| format!("{} ({})", group.label, measure.text(*value)));
                listed(&each.collect::<Vec<_>>(), MOST_NAMED)
            };
            let texts = values
                .iter()
                .map(|&value| if value.is_nan() { String::new() } else { format!("{:.4e}", value.min(1e99)) });
            (known.len() > 1).then(|| {
                context! {
                    index,
                    column => contest.settings.columns[split.column].clone(),
                    lost => known.iter().filter(|own| own.0 > measure.level()).count(),
                    known => known.len(),
                    worst => named(&mut known.iter()),
                    best => named(&mut known.iter().rev()),
                    values => texts.collect::<Vec<_>>().join(","),
                }
            })
        };
        let is_reference = Some(place) == contest.baseline && *measure != Measure::Mean;
        splits.iter().enumerate().filter(|_| !is_reference).filter_map(of_split).collect()
    }
}

fn grouped<'a>(contest: &'a RankedContest<'a>, column: usize) -> Vec<Group<'a>> {
    let mut groups = BTreeMap::<Option<&str>, Vec<_>>::new();
    contest.tasks.iter().for_each(|task| groups.entry(task.task.cell(column)).or_default().push(task));
    let named = |tasks: Vec<&'a ScoredTask<'a>>| Group {
        label: contest.settings.text(tasks[0].task, column).unwrap_or("none").into(),
        tasks,
    };
    let mut groups: Vec<_> = groups.into_values().map(named).collect();
    groups.sort_by(|a, b| natural_order(&a.label, &b.label));
    groups
}

/// The groups with the most tasks, and how many there are in all.
fn by_value<'a>(contest: &'a RankedContest<'a>, column: usize) -> (Vec<Group<'a>>, usize) {
    let mut groups = grouped(contest, column);
    let all = groups.len();
    groups.sort_by_key(|group| std::cmp::Reverse(group.tasks.len()));
    groups.truncate(MOST_COLUMNS.min(MOST_CELLS / contest.charted().len().max(1)));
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
fn lines(contest: &RankedContest<'_>, measure: Measure, periods: &Split<'_>) -> Option<Value> {
    let start = |period: &Group<'_>| on_axis(period.tasks[0].task.cell(periods.column)?);
    let starts = periods.groups.iter().map(start).collect::<Option<Vec<_>>>()?;
    let line = |place: usize| {
        let points: Vec<[f64; 2]> = starts.iter().zip(&periods.values[place]).map(|(start, &y)| [start.0, y]).collect();
        Line { name: contest.models[place].name, colour: contest.colour(place), points: with_gaps(&points) }
    };
    let shown = contest
        .leaders(MOST_LINES + 1)
        .into_iter()
        .filter(|&place| measure == Measure::Mean || Some(place) != contest.baseline);
    let lines: Vec<Line<'_>> = shown.take(MOST_LINES).map(line).collect();
    let (name, heights) = (measure.name(contest), lines.iter().flat_map(|line| &line.points).map(|point| point[1]));
    let y = match measure {
        Measure::Ratio => {
            Axis::spanning(&name, Units::Ratio, heights.filter(|ratio| (1e-3..1e3).contains(ratio)).chain([1.0]))
        }
        _ => Axis::of_numbers(&name, heights.chain([0.0])),
    };
    let x = Axis::spanning("", starts.first()?.1, starts.iter().map(|start| start.0));
    let reference = if measure == Measure::Mean { Reference::None } else { Reference::Level(measure.level()) };
    Some(chart(lines::draw(&Frame { size: [900.0, 240.0], x: x.padded(), y: y.padded() }, &lines, reference), ""))
}
