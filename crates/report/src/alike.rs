//! The most alike models.

use minijinja::Value;
use scorecast_kernel::Result;
use scorecast_kernel::contest::ModelId;
use scorecast_kernel::cramer::{Curve, Method, Similarities};
use scorecast_kernel::quantile::Quantiles;
use scorecast_kernel::quantile::level::MEDIAN;

use super::kind::Kind;
use super::markup::{self, column, percent_cell, text_cell};
use super::ranked::RankedContest;
use super::summary::ForecastNumbers;

const MOST_PAIRS: usize = 5;

/// Likeness is judged on at most so many tasks, evenly spread.
const MOST_TASKS: usize = 1_500;

/// A pair must share so many of those, or half of them.
const FEWEST_SHARED_TASKS: usize = 30;

enum Shape {
    Probability(f64),
    /// The median and the ends of the fan's intervals.
    Quantiles(Box<Curve>),
}

/// What a forecast is compared by, and the size of its own error in the same units.
struct Compared {
    shape: Shape,
    error: f64,
}

impl Compared {
    fn new(numbers: &ForecastNumbers, kind: Kind) -> Result<Option<Self>> {
        if kind == Kind::Probability {
            let error = (numbers.centre - numbers.observed).powi(2);
            return Ok(Some(Self { shape: Shape::Probability(numbers.centre), error }));
        }
        let [outer, inner] = numbers.intervals;
        // A forecast with one interval has it as both the outer and the inner.
        let intervals = [Some(outer), (inner.range != outer.range).then_some(inner)].into_iter().flatten();
        let ends = intervals.flat_map(|interval| {
            let tail = (100.0 - f64::from(interval.range)) / 200.0;
            interval.ends.into_iter().zip([tail, 1.0 - tail])
        });
        let quantiles: Quantiles =
            ends.chain([(numbers.centre, MEDIAN)]).filter(|(value, _)| value.is_finite()).collect();
        let error = numbers.parts.iter().sum::<f64>();
        let curve = Curve::new(&quantiles)?.filter(|_| error.is_finite());
        Ok(curve.map(|curve| Self { shape: Shape::Quantiles(Box::new(curve)), error }))
    }

    fn distance(&self, other: &Self) -> Result<Option<f64>> {
        match (&self.shape, &other.shape) {
            (Shape::Probability(own), Shape::Probability(other)) => Ok(Some((own - other).powi(2))),
            (Shape::Quantiles(own), Shape::Quantiles(other)) => own.distance(other, Method::Trapezoid).map(Some),
            _ => Ok(None),
        }
    }
}

/// A distance is set against the pair's own scores, since a pair that shares only small tasks is close in any case.
pub fn of(contest: &RankedContest<'_>) -> Result<Option<Value>> {
    let (names, kind) = (contest.charted(), contest.settings.request.kind);
    // A multiple of the golden ratio picks tasks evenly, and never keeps step with the horizons or the places.
    let share = MOST_TASKS as f64 / contest.tasks.len() as f64;
    let sample =
        contest.tasks.iter().enumerate().filter(|(index, _)| (*index as f64 * 0.618_033_988_749_895).fract() < share);
    let (mut distances, mut errors) = (Similarities::default(), Similarities::default());
    for (_, task) in sample.clone() {
        let mut compared = Vec::new();
        for &(place, forecast) in task.forecasts.iter().filter(|(place, _)| *place < names.len()) {
            compared.extend(Compared::new(&forecast.numbers, kind)?.map(|own| (place as ModelId, own)));
        }
        distances.add_task(&mut compared, Compared::distance)?;
        errors.add_task(&mut compared, |a, b| Result::Ok(Some(a.error.midpoint(b.error))))?;
    }
    let fewest = FEWEST_SHARED_TASKS.min(sample.count().div_ceil(2)) as i64;
    let pairs = distances.means().into_iter().zip(errors.means()).filter(|(pair, _)| pair.n >= fewest);
    let pairs = pairs.map(|(pair, error)| (pair.cramer_distance / error.cramer_distance, [pair.model_a, pair.model_b]));
    let mut pairs: Vec<(f64, [ModelId; 2])> = pairs.filter(|(ratio, _)| (0.0..10.0).contains(ratio)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let row = |&(ratio, places): &(f64, [ModelId; 2])| {
        let [first, second] = places.map(|place| names[place as usize]);
        markup::row(first, vec![text_cell(first), text_cell(second), percent_cell(ratio)])
    };
    let meaning = "The mean Cramér distance between their forecasts, as a share of their mean score";
    let columns =
        vec![column("model", "", "text name"), column("other model", "", "text"), column("distance", meaning, "")];
    Ok((!pairs.is_empty()).then(|| markup::table(columns, pairs.iter().take(MOST_PAIRS).map(row))))
}
