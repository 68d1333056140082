//! Charts, as SVG text.

use super::copula_ensemble::KendallPointInput;
use super::diagnostics::{MurphyPointInput, RocPointInput};
use super::pit::BinInput;
use super::times::add_for_times;
use scorecast_bridge::params::{Param, number, option, param, text};
use scorecast_bridge::{
    Aggregate, Documented, Elements, Function, Interval, List, Meanings, Nullable, Text, Timestamp, TimestampWithZone,
    row_by_row, sql_text, struct_input,
};
use scorecast_kernel::diagnostics::ReliabilityStep;
use scorecast_report::plot::axis::Units;
use scorecast_report::plot::estimates::{self, Estimate};
use scorecast_report::plot::lines::{self, Line};
use scorecast_report::plot::{Figure, bars, curves, fans, heatmap};

/// What `reliability` and `roc` give.
#[derive(Clone, Copy)]
struct ReliabilityCurve<'a> {
    score: f64,
    miscalibration: f64,
    discrimination: f64,
    uncertainty: f64,
    curve: Elements<'a, ReliabilityStepInput>,
}

#[derive(Clone, Copy)]
struct RocCurve<'a> {
    auc: f64,
    curve: Elements<'a, RocPointInput>,
}

struct_input!(ReliabilityStepInput => ReliabilityStep { lower: f64, upper: f64, frequency: f64, n: i64 });
struct_input!(ReliabilityCurve<'a> { score: f64, miscalibration: f64, discrimination: f64, uncertainty: f64, curve: List<ReliabilityStepInput> });
struct_input!(RocCurve<'a> { auc: f64, curve: List<RocPointInput> });

/// A type that can lie along an axis. DuckDB casts a date to a timestamp. One with a zone is shown in UTC.
trait OnAxis: Into<f64> {
    const UNITS: Units = Units::Time;

    fn on_axis(self) -> f64 {
        self.into() / 1e6
    }

    fn label(self) -> String {
        Self::UNITS.show(self.on_axis())
    }
}

impl OnAxis for f64 {
    const UNITS: Units = Units::Number;

    fn on_axis(self) -> f64 {
        self
    }

    fn label(self) -> String {
        self.to_string()
    }
}

impl OnAxis for Timestamp {}

impl OnAxis for TimestampWithZone {}

impl OnAxis for Interval {
    const UNITS: Units = Units::Duration;
}

/// A chart's text. No rows give a chart that says so, since a file that is written from it must still be an image.
struct Svg(String);

sql_text!(Svg, |svg| Some(svg.0.clone()), for no rows Svg(nothing_to_draw().titled("")));

fn nothing_to_draw() -> Figure {
    Figure::notice("There is nothing to draw.")
}

const OF_CHARTS: Meanings = &[
    ("title", "a heading above the chart"),
    ("bins", "the histogram"),
    ("points", "the points of the curve"),
    ("reliability", "the result of `reliability`"),
    ("roc", "the result of `roc`"),
    ("model", "the model's name"),
    ("ratio", "its ratio to the baseline"),
    ("lower", "the lower end of that ratio's interval"),
    ("upper", "the upper end"),
    ("series", "the name of the line"),
    ("x", "the place across"),
    ("y", "the place upwards"),
    ("time", "the time that is forecast"),
    ("interval_range", "an interval's nominal coverage, in percent"),
    ("interval_coverage", "the share of the observations that it held"),
    ("overprediction", "the mean penalty for being too high"),
    ("underprediction", "that for being too low"),
    ("dispersion", "that for being wide"),
    ("row_label", "the cell's row"),
    ("column_label", "its column"),
    ("value", "the number that gives it its colour"),
];

fn title() -> Param<Text> {
    option("title", "")
}

/// A number whose NULL does not cost its row a place in the chart.
fn maybe(name: &'static str) -> Param<Nullable<f64>> {
    param(name)
}

/// The NaN is positive, so that it sorts last.
fn or_nan(number: Option<f64>) -> f64 {
    number.filter(|number| !number.is_nan()).unwrap_or(f64::NAN)
}

/// A scalar that draws an aggregate's result, which is NULL for no rows.
macro_rules! of_result {
    ($of:ty, $name:literal, |$given:pat_param| $draw:expr) => {
        row_by_row((param::<Nullable<$of>>($name), title()), |(given, title)| {
            given.map_or_else(nothing_to_draw, |$given| $draw).titled(title)
        })
    };
}

/// An aggregate that keeps a `$row` for each of its own, and gives them all to `$draw`.
macro_rules! chart {
    ($params:expr, |$values:pat_param| $row:expr, $draw:expr) => {
        Aggregate {
            observed: (),
            row: $params,
            options: title(),
            push: |rows: &mut Vec<_>, (), $values, _| rows.push($row),
            merge: |ours, theirs| ours.extend_from_slice(theirs),
            finish: |rows, (), title| $draw(rows).map(|figure| Svg(figure.titled(title))),
            on_fault: None,
        }
    };
}

pub fn declare() -> Vec<Function> {
    let of_rows = [ranking(), series(), forecast(), coverage(), wis(), cells()];
    of_results().into_iter().chain(of_rows.into_iter().flatten()).map(|chart| chart.meanings(OF_CHARTS)).collect()
}

fn of_results() -> [Function; 5] {
    let events = "[false, true, false, true], [0.2, 0.4, 0.6, 0.8]";
    [
        Function::new(
            "plot_histogram",
            "An SVG chart of the result of `pit_histogram` or `rank_histogram`.",
            "SELECT plot_histogram([{lower: 0, upper: 0.5, density: 1.2}, {lower: 0.5, upper: 1, density: 0.8}], 'PIT')",
        )
        .with(of_result!(List<BinInput>, "bins", |bins| bars::histogram(bins.present()))),
        Function::new(
            "plot_kendall",
            "An SVG chart of the result of `kendall_calibration` or `kendall_calibration_copula`.",
            "SELECT plot_kendall([{w: 0, observed: 0, predicted: 0}, {w: 0.5, observed: 0.7, predicted: 0.8}])",
        )
        .with(of_result!(List<KendallPointInput>, "points", |points| {
            curves::kendall(points.present().map(|point| [point.predicted, point.observed]))
        })),
        Function::new(
            "plot_reliability",
            "An SVG chart of the result of `reliability`.",
            &format!("SELECT plot_reliability(list_reliability({events}))"),
        )
        .with(of_result!(ReliabilityCurve, "reliability", |given| {
            let ReliabilityCurve { score, miscalibration, discrimination, uncertainty, curve } = given;
            let parts = format!("Brier score {score:.3} = miscalibration {miscalibration:.3} − discrimination {discrimination:.3} + uncertainty {uncertainty:.3}");
            curves::reliability(curve.present(), false).headed(&parts, 0)
        })),
        Function::new(
            "plot_roc",
            "An SVG chart of the result of `roc`.",
            &format!("SELECT plot_roc(list_roc({events}))"),
        )
        .with(of_result!(RocCurve, "roc", |given| {
            let points = given.curve.present().map(|point| [point.false_alarm_rate, point.hit_rate]).collect();
            curves::roc(&[Line { name: &format!("area under the curve {:.3}", given.auc), colour: 0, points }])
        })),
        Function::new(
            "plot_murphy",
            "An SVG chart of the result of `murphy`.",
            &format!("SELECT plot_murphy(list_murphy({events}, 50))"),
        )
        .with(of_result!(List<MurphyPointInput>, "points", |points| {
            let points = points.present().map(|point| [point.threshold, point.score]).collect();
            curves::murphy(&[Line { name: "", colour: 0, points }])
        })),
    ]
}

fn ranking() -> [Function; 2] {
    fn row(model: &str, value: f64, ends: [Option<f64>; 2]) -> (String, Estimate) {
        let [lower, upper] = ends.map(|end| end.filter(|end| !end.is_nan()));
        (model.into(), Estimate::of_ratio(value, lower.zip(upper).map(Into::into)))
    }
    chart!(
        (text("model"), maybe("ratio"), maybe("lower"), maybe("upper")),
        |(model, ratio, lower, upper)| row(model, or_nan(ratio), [lower, upper]),
        estimates::ranking
    )
    .with_twin(
        "plot_ranking",
        "An SVG chart of each model's ratio to the baseline, with its interval if it has one, from the rows of `ranking`.",
        &["['ours', 'baseline']", "[0.8, 1]", "[0.7, 1]", "[0.9, 1]"],
    )
}

fn series() -> [Function; 2] {
    macro_rules! of_points {
        ($x:ty, ($y:ty)) => {
            chart!(
                (text("series"), param::<$x>("x"), param::<Nullable<$y>>("y")),
                |(series, x, y)| (
                    str::to_owned(series),
                    [<$x>::on_axis(x), Option::map_or(y, f64::NAN, <$y>::on_axis)]
                ),
                |rows| lines::of_rows(rows, [<$x>::UNITS, <$y>::UNITS])
            )
        };
    }
    let mut functions = of_points!(f64, (f64)).with_twin(
        "plot_lines",
        "An SVG chart with a line for each series, through its points in order of x. Either axis takes dates, and x takes intervals. A NULL y is a gap.",
        &["['a', 'a', 'b', 'b']", "[1, 2, 1, 2]", "[3, 5, 4, 2]"],
    );
    add_for_times!(functions, [Timestamp, TimestampWithZone, Interval], of_points!(f64));
    add_for_times!(functions, [f64, Timestamp], of_points!(Timestamp));
    functions
}

fn forecast() -> [Function; 2] {
    fn row(time: f64, [level, predicted, observed]: [Option<f64>; 3]) -> fans::Row {
        fans::Row { time, quantile: level.zip(predicted).map(Into::into), observed }
    }
    macro_rules! over_time {
        ($time:ty, ()) => {
            chart!(
                (param::<$time>("time"), maybe("level"), maybe("predicted"), maybe("observed")),
                |(time, level, predicted, observed)| row(<$time>::on_axis(time), [level, predicted, observed]),
                |rows| fans::of_rows(rows, <$time>::UNITS)
            )
        };
    }
    let mut functions = over_time!(f64, ()).with_twin(
        "plot_forecast",
        "An SVG chart of one series' quantile forecasts as a fan, against its observations. Each time has one forecast. \
         A row may have only an observation, or none.",
        &["[1, 2, 2, 2]", "[NULL, 0.1, 0.5, 0.9]", "[NULL, 8, 10, 13]", "[9, 12, 12, 12]"],
    );
    add_for_times!(functions, [Timestamp, TimestampWithZone, Interval], over_time!());
    functions
}

fn coverage() -> [Function; 2] {
    chart!(
        (text("model"), number("interval_range"), maybe("interval_coverage")),
        |(model, range, share)| (str::to_owned(model), [range, or_nan(share)]),
        curves::coverage
    )
    .with_twin(
        "plot_coverage",
        "An SVG chart of observed against nominal coverage, with a panel for each model, from the rows of `coverage`.",
        &["['ours', 'ours']", "[50, 90]", "[0.42, 0.81]"],
    )
}

fn wis() -> [Function; 2] {
    chart!(
        (text("model"), maybe("overprediction"), maybe("underprediction"), maybe("dispersion")),
        |(model, over, under, dispersion)| (str::to_owned(model), [over, under, dispersion].map(or_nan)),
        bars::wis_parts
    )
    .with_twin(
        "plot_wis",
        "An SVG chart of each model's WIS in its three parts, from the rows of `leaderboard`.",
        &["['ours', 'baseline']", "[2, 5]", "[4, 6]", "[3, 1]"],
    )
}

fn cells() -> [Function; 2] {
    macro_rules! of_cells {
        ($column:ty, ($row:ty, $row_label:path, $column_label:path)) => {
            chart!(
                (param::<$row>("row_label"), param::<$column>("column_label"), maybe("value")),
                |(row, column, value)| ([$row_label(row), $column_label(column)], or_nan(value)),
                heatmap::of_rows
            )
        };
    }
    let mut functions = of_cells!(Text, (Text, str::to_owned, str::to_owned)).with_twin(
        "plot_heatmap",
        "An SVG heat map with a cell for each row, such as those of `pairwise` or `similarity`.",
        &["['a', 'a', 'b']", "['north', 'south', 'north']", "[0.8, 1.1, 0.9]"],
    );
    add_for_times!(
        functions,
        [f64, Timestamp, TimestampWithZone, Interval],
        of_cells!(Text, str::to_owned, OnAxis::label)
    );
    add_for_times!(functions, [Text], of_cells!(Timestamp, OnAxis::label, str::to_owned));
    add_for_times!(functions, [f64, Timestamp], of_cells!(Timestamp, OnAxis::label, OnAxis::label));
    functions
}
