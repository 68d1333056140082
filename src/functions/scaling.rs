//! Putting the errors of series of different sizes on one scale.

use super::deferred::Deferred;
use super::times::add_for_times;
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Date, Documented, Function, Nullable, Timestamp, TimestampWithZone};
use scorecast_kernel::quantile::WeightedLoss;
use scorecast_kernel::seasonal::History;

pub fn declare() -> Vec<Function> {
    let all = [
        weighted_quantile_loss()
            .defined("the mean over the levels t of Σ 2([y ≤ q] − t)(q − y) / Σ |y|", "Alexandrov and others (2020)"),
        seasonal_error().defined("the mean of |value(i) − value(i − season)|", "Hyndman and Koehler (2006)").meanings(
            &[
                ("value", "one value of the series' history"),
                ("season", "the number of rows in a season, such as 12 for months"),
            ],
        ),
    ];
    all.into_iter().flatten().collect()
}

fn weighted_quantile_loss() -> [Function; 2] {
    Aggregate {
        observed: (),
        row: (number("observed"), number("predicted"), number("level")),
        options: (),
        push: |loss: &mut Deferred<WeightedLoss>, (), (observed, predicted, level), ()| {
            loss.update(|loss| loss.add(observed, predicted, level))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |loss, (), ()| loss.get().map(WeightedLoss::mean),
        on_fault: None,
    }
    .with_twin(
        "weighted_quantile_loss",
        "Over many forecasts, the mean over the levels of (the sum of `quantile_score`) / (the sum of abs(observed)), \
         as in GluonTS and AutoGluon. NULL if that sum is 0.",
        &["[10, 30]", "[9, 35]", "[0.5, 0.5]"],
    )
}

/// The aggregate for one type of time.
macro_rules! of_history {
    ($time:ty, ()) => {
        Aggregate {
            observed: (),
            row: (param::<Nullable<f64>>("value"), param::<Nullable<$time>>("time")),
            options: number("season").or(1.0),
            push: |history: &mut Deferred<History>, (), (value, time): (_, Option<$time>), _| {
                history.update(|history| history.add(value, time.map(f64::from)))
            },
            merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
            finish: |history, (), season| history.get()?.seasonal_error(season),
            on_fault: None,
        }
    };
}

fn seasonal_error() -> [Function; 2] {
    let mut functions = of_history!(f64, ()).with_twin(
        "seasonal_error",
        "Over one series, the mean of abs(value - the value `season` rows earlier), in time order: the divisor of the \
         MASE and of scaled losses. A NULL or NaN value keeps its place, but a missing row does not. NULL for too short a series.",
        &["[1, 4, 2, 8]", "[1, 2, 3, 4]", "2"],
    );
    add_for_times!(functions, [Date, Timestamp, TimestampWithZone], of_history!());
    functions
}
