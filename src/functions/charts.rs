//! Charts, as SVG text.

use crate::bridge::params::{Param, number, option, param, text};
use crate::bridge::{Aggregate, Function, List, Text};
use crate::kernel::copula::KendallPoint;
use crate::kernel::histogram::Bin;
use crate::plot::{self, Row};

fn title() -> Param<Text> {
    option("title", "")
}

/// Builds an aggregate that turns each input row into a [`Row`] of labels and numbers, and draws them all at the end.
macro_rules! chart_aggregate {
    ($params:expr, |$values:pat_param| ($labels:expr, $numbers:expr), $draw:path) => {
        Aggregate {
            observed: (),
            row: $params,
            options: title(),
            push: |rows: &mut Vec<Row>, (), $values, _| rows.push(($labels.map(|label| label.to_string()), $numbers)),
            merge: |ours, theirs| ours.extend_from_slice(theirs),
            finish: |rows, (), title| $draw(rows, title),
            on_fault: None,
        }
        .overload()
    };
}

pub fn declare() -> Vec<Function> {
    let scores = "WITH scores AS (FROM scorecast.score_hub('hub'))";
    vec![
        Function::new(
            "plot_histogram",
            "An SVG chart of the result of `pit_histogram` or `rank_histogram`.",
            "SELECT plot_histogram([{lower: 0, upper: 0.5, density: 1.2}, {lower: 0.5, upper: 1, density: 0.8}], 'PIT')",
        )
        .scalar((param::<List<Bin>>("bins"), title()), |(bins, title)| {
            plot::histogram(bins.present().map(|bin| [bin.lower, bin.upper, bin.density]), title)
        }),
        Function::new(
            "plot_kendall",
            "An SVG chart of the result of `kendall_calibration` or `kendall_calibration_copula`.",
            "SELECT plot_kendall([{w: 0, observed: 0, predicted: 0}, {w: 0.5, observed: 0.7, predicted: 0.8}])",
        )
        .scalar((param::<List<KendallPoint>>("points"), title()), |(points, title)| {
            plot::kendall(points.present().map(|point| (point.predicted, point.observed)), title)
        }),
        Function::new(
            "plot_coverage",
            "An SVG chart of observed against nominal coverage, with a panel for each model, from the rows of `coverage`.",
            "WITH rows AS (FROM scorecast.hub_quantiles('hub'))\n\
             SELECT plot_coverage(model, interval_range, interval_coverage) FROM scorecast.coverage('rows')",
        )
        .with(chart_aggregate!(
            (text("model"), number("interval_range"), number("interval_coverage")),
            |(model, range, share)| ([model, ""], [range, share, 0.0]),
            plot::coverage
        )),
        Function::new(
            "plot_wis",
            "An SVG chart of each model's WIS in its three parts, from the rows of `leaderboard`.",
            &format!("{scores}\nSELECT plot_wis(model, overprediction, underprediction, dispersion) FROM scorecast.leaderboard('scores')"),
        )
        .with(chart_aggregate!(
            (text("model"), ["overprediction", "underprediction", "dispersion"].map(number)),
            |(model, parts)| ([model, ""], parts),
            plot::wis_parts
        )),
        Function::new(
            "plot_heatmap",
            "An SVG heat map with a cell for each row, such as those of `pairwise` or `similarity`.",
            &format!("{scores}\nSELECT plot_heatmap(model, compare_against, mean_scores_ratio) FROM scorecast.pairwise('scores')"),
        )
        .with(chart_aggregate!(
            (text("row_label"), text("column_label"), number("value")),
            |(row, column, value)| ([row, column], [value, 0.0, 0.0]),
            plot::heatmap
        ))
        .with(chart_aggregate!(
            (text("row_label"), number("column_label"), number("value")),
            |(row, column, value)| ([row.to_owned(), column.to_string()], [value, 0.0, 0.0]),
            plot::heatmap
        )),
    ]
}
