//! Why each model scores as it does: the parts of its score, and its calibration.

use minijinja::{Value, context};
use scorecast_kernel::Result;

use super::kind::{Kind, has_parts};
use super::markup::{self, chart, column, number_cell, text_cell};
use super::ranked::RankedContest;
use super::{calibration, events};
use crate::plot::axis::Axis;
use crate::plot::lines::{self, COLOURS, Line, Reference};
use crate::plot::{Frame, bars};

pub fn of(contest: &RankedContest<'_>) -> Result<Value> {
    let kind = contest.settings.request.kind;
    Ok(context! {
        parts => parts(contest),
        coverage => calibration::coverage(contest),
        histograms => calibration::histograms(contest),
        kendall => calibration::kendall_diagrams(contest),
        kind => kind.name(),
        spread => if kind == Kind::Sample { spread(contest) } else { None },
        events => (kind == Kind::Probability && !contest.tasks.is_empty()).then(|| events::of(contest)).transpose()?,
    })
}

/// Means over different tasks cannot be compared, so with several models each is divided by the reference's on its tasks.
fn parts(contest: &RankedContest<'_>) -> Option<Value> {
    let (models, metric, is_relative) = (contest.charted(), contest.settings.metric(), contest.models.len() > 1);
    let mut sums = vec![([0.0; 3], 0.0); models.len()];
    for task in contest.tasks.iter().filter(|_| has_parts(&contest.settings.request.metric)) {
        let Some(divisor) = (if is_relative { contest.reference(task) } else { Some(1.0) }) else { continue };
        for &(place, forecast) in
            task.forecasts.iter().filter(|forecast| forecast.0 < models.len() && !forecast.1.numbers.parts[0].is_nan())
        {
            let ((parts, total), scaling) = (&mut sums[place], forecast.scaling(&contest.settings.request.metric));
            parts
                .iter_mut()
                .zip(forecast.numbers.parts)
                .for_each(|(sum, part)| *sum += task.task.weight * scaling * part);
            *total += task.task.weight * divisor;
        }
    }
    let rows = models.into_iter().zip(sums).filter(|(_, (_, total))| *total > 0.0);
    let rows: Vec<(&str, [f64; 3])> =
        rows.map(|(model, (parts, total))| (model, parts.map(|part| part / total))).collect();
    let axis_name = if is_relative { format!("ratio of {metric}") } else { format!("mean {metric}") };
    (!rows.is_empty()).then(|| {
        chart(
            bars::parts(&rows, &axis_name, if contest.settings.request.kind == Kind::Sample { 480.0 } else { 270.0 }),
            "",
        )
    })
}

/// Each model's spread against its error: in all, and within groups of forecasts that have about the same spread.
fn spread(contest: &RankedContest<'_>) -> Option<Value> {
    const GROUPS: usize = 8;
    let root_mean_square = |rows: &[([f64; 2], f64)]| {
        let squares = |side: usize| rows.iter().map(|(pair, weight)| weight * pair[side].powi(2)).sum::<f64>();
        [0, 1].map(|side| (squares(side) / rows.iter().map(|row| row.1).sum::<f64>()).sqrt())
    };
    let (mut rows, mut lines, leaders) = (Vec::new(), Vec::new(), contest.leaders(COLOURS));
    for (place, name) in contest.charted().into_iter().enumerate() {
        let own = contest.forecasts_of(place).map(|(task, forecast)| (forecast.numbers.spread_and_error, task.weight));
        let mut own: Vec<([f64; 2], f64)> = own.filter(|(pair, _)| !pair[0].is_nan()).collect();
        own.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
        if !own.is_empty() {
            let [spread, error] = root_mean_square(&own);
            rows.push(markup::row(
                name,
                vec![text_cell(name), number_cell(spread), number_cell(error), number_cell(spread / error)],
            ));
            let points = own.chunks(own.len().div_ceil(GROUPS).max(10)).map(root_mean_square).collect();
            lines.extend(leaders.contains(&place).then(|| Line { name, colour: contest.colour(place), points }));
        }
    }
    let values = || lines.iter().flat_map(|line| &line.points).flatten().copied();
    let [x, y] = ["spread", "error of the mean"].map(|name| Axis::of_numbers(name, values().chain([0.0])).padded());
    let columns = vec![
        column("model", "", "text name"),
        column("spread", "The root of the members' mean variance, allowing for their number", ""),
        column("error", "The root mean squared error of the members' mean", ""),
        column("ratio", "1 for a calibrated ensemble", ""),
    ];
    let figure = lines::draw(&Frame { size: [400.0, 320.0], x, y }, &lines, Reference::Diagonal);
    (!rows.is_empty()).then(|| context! { chart => chart(figure, ""), table => markup::table(columns, rows) })
}
