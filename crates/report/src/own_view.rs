//! What one model's team wants to know: where it stands, where it lost, and what is wrong with its forecasts.

use minijinja::{Value, context};
use scorecast_kernel::contest::{ModelId, Verdict};

use super::answer::margin;
use super::breakdown::Breakdown;
use super::calibration::{chance_of, chance_of_coverage, is_known_at};
use super::gather::Forecast;
use super::kind::has_parts;
use super::markup::{counted, share_in_words, shares_in_words};
use super::ranked::RankedContest;
use super::worst::Worst;
use crate::plot::text::{count, label, number, percent, short_number};

/// Every model has one, also if it is left out.
pub fn of_each(contest: &RankedContest<'_>, breakdown: &Breakdown<'_>, worst: &Worst<'_>) -> Vec<Value> {
    let view = |(model, place): (ModelId, Option<usize>)| {
        let name = contest.settings.model(model);
        let share = contest.left_out.iter().find(|own| own.0 == name).map(|own| own.1).filter(|&share| share > 0.0);
        let ranked = place.map(|place| {
            context! {
                splits => breakdown.of_model(contest, place),
                worst => worst.of_model(place),
                lean => share_of_pits(contest, place, |_| [0.0, 0.5]).filter(|_| is_known_at(contest, place, 0.5)),
                width => width(contest, place),
                parts => parts(contest, place),
                ..standing(contest, place)
            }
        });
        context! { name => label(name), ranked, share_below_minimum => share.map(share_in_words), problems => problems(contest, model) }
    };
    contest.all_models().into_iter().map(view).collect()
}

fn standing(contest: &RankedContest<'_>, place: usize) -> Value {
    let model = &contest.models[place];
    context! {
        rank => model.standing.rank,
        has_few_tasks => model.standing.has_few_tasks,
        is_baseline => contest.baseline == Some(place),
        score => number(model.score()),
        forecasts => counted(model.standing.n as usize, "forecast"),
        share => share_in_words(model.share()),
        margin => model.tally.against_baseline.as_ref().and_then(|pair| margin(contest, pair, true)),
        against_leader => contest.verdict(place, 0).filter(|_| contest.can_tell()).map(Verdict::name),
    }
}

/// The levels at the ends of the outer or the inner interval of a forecast's fan.
fn central_levels<const INTERVAL: usize>(forecast: &Forecast) -> [f64; 2] {
    let tail = (100.0 - f64::from(forecast.numbers.intervals[INTERVAL].range)) / 200.0;
    [tail, 1.0 - tail]
}

/// It is of the outer interval, unless only the inner one is beyond chance.
fn width(contest: &RankedContest<'_>, place: usize) -> Option<Judged> {
    let is_beyond_chance = |own: &Judged| own.side.is_some_and(|side| side != 0);
    match share_of_pits(contest, place, central_levels::<0>) {
        None => widest_coverage(contest, place),
        Some(outer) if is_beyond_chance(&outer) => Some(outer),
        outer => share_of_pits(contest, place, central_levels::<1>).filter(is_beyond_chance).or(outer),
    }
}

/// A share beside the one that is right.
struct Judged {
    share: String,
    nominal: String,
    band: Option<String>,
    /// Which side of chance it is on: -1, 0 or 1. `None` if that cannot be said.
    side: Option<i64>,
}

impl From<Judged> for Value {
    fn from(Judged { share, nominal, band, side }: Judged) -> Self {
        context! { share, nominal, band, side }
    }
}

fn judged(share: f64, nominal: f64, band: Option<[f64; 2]>) -> Judged {
    Judged {
        share: percent(share),
        nominal: format!("{}%", short_number(100.0 * nominal)),
        band: band.map(shares_in_words),
        side: band.map(|[low, high]| i64::from(share > high) - i64::from(share < low)),
    }
}

/// How often the observation lay between two levels. One that equals several quantiles counts in part, so that forecasts of
/// small counts do not look too wide.
fn share_of_pits(contest: &RankedContest<'_>, place: usize, levels: fn(&Forecast) -> [f64; 2]) -> Option<Judged> {
    let share =
        move |forecast: &Forecast| Some([forecast.pit()?.share_between(levels(forecast)[0], levels(forecast)[1])]);
    let (mut found, mut nominal, mut total) = (0.0, 0.0, 0.0);
    for (task, forecast) in contest.forecasts_of(place) {
        let (Some([share]), [from, to]) = (share(forecast), levels(forecast)) else { continue };
        (found, nominal, total) =
            (found + task.weight * share, nominal + task.weight * (to - from), total + task.weight);
    }
    (total > 0.0).then(|| {
        judged(
            found / total,
            nominal / total,
            chance_of(contest, place, share).map(|chance| chance.band(nominal / total)),
        )
    })
}

/// For a table of scores, which has coverage but no PIT.
fn widest_coverage(contest: &RankedContest<'_>, place: usize) -> Option<Judged> {
    let (&range, frequency) = contest.counts(place).coverage.last_key_value()?;
    let nominal = f64::from(range) / 1e6;
    Some(judged(frequency.share()?, nominal, chance_of_coverage(contest, place).map(|chance| chance.band(nominal))))
}

/// The shares of its score that are for being too high, too low and wide.
fn parts(contest: &RankedContest<'_>, place: usize) -> Option<Vec<String>> {
    let (metric, mut sums) = (&contest.settings.request.metric, [0.0; 3]);
    for (task, forecast) in
        contest.forecasts_of(place).filter(|own| has_parts(metric) && !own.1.numbers.parts[0].is_nan())
    {
        sums.iter_mut()
            .zip(forecast.numbers.parts)
            .for_each(|(sum, part)| *sum += task.weight * forecast.scaling(metric) * part);
    }
    let total: f64 = sums.iter().sum();
    total.is_normal().then(|| sums.map(|sum| percent(sum / total)).into())
}

/// The commonest first.
fn problems(contest: &RankedContest<'_>, model: ModelId) -> Vec<Value> {
    const MOST_PROBLEMS: usize = 5;
    let mut all: Vec<_> = contest.gathered.counts[&model].problems.values().collect();
    all.sort_by_key(|problem| -problem.forecasts);
    all.iter()
        .take(MOST_PROBLEMS)
        .map(|problem| context! { count => count(problem.forecasts), text => problem.example.clone() })
        .collect()
}
