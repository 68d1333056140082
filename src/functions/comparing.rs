//! Testing the difference between two models.

use super::deferred::Deferred;
use super::times::add_for_times;
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Date, Documented, Function, Nullable, Timestamp, TimestampWithZone, sql_struct};
use scorecast_kernel::contest::{TestResult, TwoSeries};

sql_struct!(TestResult {
    n: i64,
    difference: f64,
    standard_error: Option<f64>,
    statistic: Option<f64>,
    df: Option<i64>,
    pval: Option<f64>,
});

/// The aggregate for one type of time. `$lags` takes the value of the `$options`, and gives the lags, if any.
macro_rules! test {
    ($time:ty, ($options:expr, $lags:expr)) => {
        Aggregate {
            observed: (),
            row: (number("score_a"), number("score_b"), param::<Nullable<$time>>("time")),
            options: $options,
            push: |series: &mut Deferred<TwoSeries>, (), (a, b, time): (_, _, Option<$time>), _| {
                series.update(|series| series.add(a, b, time.map(f64::from)))
            },
            merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
            finish: |series, (), options| series.get()?.test($lags(options)),
            on_fault: None,
        }
    };
}

pub fn declare() -> Vec<Function> {
    let mut functions = test!(f64, ((), |()| None)).with_twin(
        "diebold_mariano",
        "Tests whether the mean of score_a - score_b is 0. Rows of one time count as one observation, and successive \
         times may depend on each other. With `lags`, it is R's dm.test with h = lags + 1 and Bartlett's weights.",
        &["[3, 5, 4, 6]", "[4, 5, 7, 8]", "[1, 2, 3, 4]"],
    );
    add_for_times!(functions, [Date, Timestamp, TimestampWithZone], test!((), |()| None));
    add_for_times!(functions, [f64, Date, Timestamp, TimestampWithZone], test!(number("lags"), Some));
    functions.defined("statistic = the mean difference over its standard error, which [allows for dependence](comparing.md#the-test); pval is from Student's t", "Diebold and Mariano (1995), and Lazarus, Lewis, Stock and Watson (2018)").meanings(&[("score_a", "one model's score on a task"), ("score_b", "the other's on the same task"), ("lags", "how many times apart two errors can still depend on each other")]).into()
}
