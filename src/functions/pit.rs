//! PIT intervals and their histograms.

use super::deferred::Deferred;
use crate::bridge::params::{number, param};
use crate::bridge::{Aggregate, Function, number_struct};
use crate::kernel::histogram::{Bin, Histogram};
use crate::kernel::pit::Interval;

number_struct!(Interval { lower, upper });
number_struct!(Bin { lower, upper, density });

/// Builds an aggregate overload that adds its first argument, of the type `$of`, to a histogram.
macro_rules! histogram {
    ($of:ty, $name:literal, $size:literal, $add:path) => {
        Aggregate {
            observed: (),
            row: param::<$of>($name),
            options: number($size),
            push: |histogram: &mut Deferred<Histogram>, (), value, size| {
                histogram.update(|all| $add(all, value.into(), size))
            },
            merge: |ours, theirs| ours.update(|ours| theirs.get().map(|theirs| ours.merge(theirs))),
            finish: |histogram, (), _| histogram.get().map(Histogram::bins),
            on_fault: None,
        }
        .overload()
    };
}

pub fn declare() -> Vec<Function> {
    vec![
        Function::new(
            "randomize_pit",
            "A point in a PIT interval, lower + v (upper - lower), for a uniform draw v.",
            "SELECT randomize_pit(pit_poisson(2, 3), 0.5)",
        )
        .scalar((param::<Interval>("interval"), number("v")), |(interval, v)| interval.at(v)),
        Function::new(
            "pit_histogram",
            "The histogram of many forecasts' PITs, which integrates to 1. An interval's mass is spread evenly. \
             Bins are closed on the right, and the first on both sides.",
            "SELECT pit_histogram(pit_poisson(y, 3), 5) FROM range(7) t(y)",
        )
        .with(histogram!(f64, "pit", "bins", Histogram::add_pit))
        .with(histogram!(Interval, "pit", "bins", Histogram::add_pit)),
        Function::new(
            "rank_histogram",
            "The histogram of many ensembles' ranks, as members + 1 equal bins of [0, 1]. Ties are spread evenly. \
             Every ensemble must have that many members, or even calibrated ones give no flat histogram.",
            "SELECT rank_histogram(list_rank_ensemble(y, [1, 2, 4]), 3) FROM range(7) t(y)",
        )
        .with(histogram!(f64, "rank", "members", Histogram::add_rank))
        .with(histogram!(Interval, "rank", "members", Histogram::add_rank)),
    ]
}
