//! The reliability, discrimination and value of the probabilities of an event.

use std::collections::BTreeMap;

use minijinja::{Value, context};
use scorecast_kernel::Result;
use scorecast_kernel::diagnostics::{Events, Murphy};

use super::gather::GatheredContest;
use super::kind::Kind;
use super::markup::{self, chart, column, counted, number_cell, panel, share_in_words, text_cell};
use super::ranked::{RankedContest, ScoredTask};
use super::settings::Settings;
use crate::plot::lines::{COLOURS, Line};
use crate::plot::{self, curves};

/// A model with more than one number above 1, and at least this share of them, has not given probabilities.
const LEAST_SHARE_ABOVE_ONE: f64 = 0.01;

/// Fails for percentages. Those below 1% could be scored, and a ranking on them alone would mislead.
pub fn check_probabilities(contest: &GatheredContest, settings: &Settings) -> plot::Result<()> {
    let mut counts = BTreeMap::<_, [usize; 2]>::new();
    for forecast in contest.forecasts().filter(|_| settings.request.kind == Kind::Probability) {
        let [above, all] = counts.entry(forecast.model).or_default();
        (*above, *all) = (*above + usize::from(forecast.numbers.centre > 1.0), *all + 1);
    }
    let shares = counts
        .into_iter()
        .filter(|(_, [above, _])| *above > 1)
        .map(|(model, [above, all])| (model, above as f64 / all as f64));
    shares.into_iter().find(|own| own.1 >= LEAST_SHARE_ABOVE_ONE).map_or(Ok(()), |(model, share)| {
        let (model, share) = (settings.model(model), share_in_words(share));
        Err(format!("predicted is above 1 in {share} of the forecasts of '{model}', but must be a probability from 0 to 1; divide percentages by 100").into())
    })
}

/// One model's outcomes and probabilities on these tasks.
fn outcomes<'a>(tasks: impl Iterator<Item = &'a ScoredTask<'a>>, place: usize) -> impl Iterator<Item = (f64, f64)> {
    tasks
        .filter_map(move |task| task.forecast(place))
        .map(|forecast| (forecast.numbers.observed, forecast.numbers.centre))
}

fn held(mut rows: impl Iterator<Item = (f64, f64)>) -> Result<Events> {
    let mut events = Events::default();
    rows.try_for_each(|(observed, probability)| events.add(observed, probability)).map(|()| events)
}

/// The curves that share a chart are on the tasks that all of their models have, if there are any.
pub fn of(contest: &RankedContest<'_>) -> Result<Value> {
    let (mut rows, mut diagrams, models) = (Vec::new(), Vec::new(), contest.charted());
    for (place, &model) in models.iter().enumerate() {
        let events = held(outcomes(contest.tasks_of(place).map(|own| own.0), place))?;
        let Some(found) = events.reliability() else { continue };
        let numbers = [found.score, found.miscalibration, found.discrimination, found.uncertainty].map(number_cell);
        let area = number_cell(events.roc().map(|roc| roc.auc));
        rows.push(markup::row(model, [text_cell(model)].into_iter().chain(numbers).chain([area]).collect()));
        diagrams.push(panel(model, curves::reliability(found.curve.into_iter(), models.len() > 3)));
    }
    let leaders = contest.leaders(COLOURS);
    let has_all = |task: &&ScoredTask<'_>| leaders.iter().all(|&place| task.forecast(place).is_some());
    let shared = contest.tasks.iter().filter(has_all).count();
    // A rare event's curve lies among the lowest thresholds, so it needs finer ones.
    let frequency =
        contest.tasks.iter().map(|task| task.forecasts[0].1.numbers.observed).sum::<f64>() / contest.tasks.len() as f64;
    let thresholds = 10f64.powf((5.0 / frequency).log10().ceil().clamp(2.0, 5.0));
    let (mut rocs, mut murphys) = (Vec::new(), Vec::new());
    for (colour, &place) in leaders.iter().enumerate() {
        let name = contest.models[place].name;
        let own = || outcomes(contest.tasks.iter().filter(|task| shared == 0 || has_all(task)), place);
        let points = held(own())?
            .roc()
            .map(|roc| roc.counts.iter().map(roc.to_point()).map(|at| [at.false_alarm_rate, at.hit_rate]).collect());
        rocs.push(Line { name, colour, points: points.unwrap_or_default() });
        let mut murphy = Murphy::default();
        own().try_for_each(|(observed, probability)| murphy.add(observed, probability, thresholds))?;
        murphys.push(Line {
            name,
            colour,
            points: murphy.curve().iter().flatten().map(|point| [point.threshold, point.score]).collect(),
        });
    }
    let columns = vec![
        column("model", "", "text name"),
        column("Brier score", "Miscalibration − discrimination + uncertainty, on its own tasks", ""),
        column("miscalibration", "What recalibrating would save. Lower is better", ""),
        column("discrimination", "Its gain, once recalibrated, over a constant. Higher is better", ""),
        column("uncertainty", "The score of the best constant", ""),
        column("area under ROC", "0.5 is no better than chance", ""),
    ];
    Ok(context! {
        table => markup::table(columns, rows),
        diagrams,
        shared => (shared > 0).then(|| counted(shared, "task")),
        roc => rocs.iter().any(|line| !line.points.is_empty()).then(|| chart(curves::roc(&rocs), "ROC curves")),
        murphy => chart(curves::murphy(&murphys), "Murphy curves"),
    })
}
