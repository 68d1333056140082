//! PIT intervals and their histograms.

use super::deferred::Deferred;
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Documented, Function, number_struct};
use scorecast_kernel::histogram::{Bin, Histogram};
use scorecast_kernel::pit::Interval;

number_struct!(pub IntervalInput => Interval { lower, upper });
number_struct!(pub BinInput => Bin { lower, upper, density });

/// Builds an aggregate that adds its first argument, of the type `$of`, to a histogram.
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
    };
}

pub fn declare() -> Vec<Function> {
    let randomize = Function::new(
        "randomize_pit",
        "A point in a PIT interval, for a uniform draw v.",
        "SELECT randomize_pit(pit_poisson(2, 3), 0.5)",
    )
    .scalar((param::<IntervalInput>("interval"), number("v")), |(interval, v)| interval.at(v))
    .defined("lower + v (upper − lower)", "Czado, Gneiting and Held (2009)")
    .meanings(&[("interval", "the result of a `pit_` function"), ("v", "a number from 0 to 1, such as `random()`")]);
    let pits = histogram!(f64, "pit", "bins", Histogram::add_pit).with_twin(
        "pit_histogram",
        "The histogram of many forecasts' PITs, which integrates to 1. An interval's mass is spread evenly. \
         Bins are closed on the right, and the first on both sides.",
        &["[0.1, 0.3, 0.4, 0.9]", "2"],
    );
    let pits = histogram!(IntervalInput, "pit", "bins", Histogram::add_pit)
        .added_to(pits)
        .defined("density = bins × the mean share of each PIT that lies in the bin", "Czado, Gneiting and Held (2009)")
        .meanings(&[
            ("pit", "a forecast's PIT, as a number or the result of a `pit_` function"),
            ("bins", "the number of equal bins"),
        ]);
    let ranks = histogram!(f64, "rank", "members", Histogram::add_rank).with_twin(
        "rank_histogram",
        "The histogram of many ensembles' ranks, as members + 1 equal bins of [0, 1]. Ties are spread evenly. \
         Every ensemble must have that many members, or even calibrated ones give no flat histogram.",
        &["[1, 3, 3, 2]", "2"],
    );
    let ranks = histogram!(IntervalInput, "rank", "members", Histogram::add_rank)
        .added_to(ranks)
        .defined("density = (members + 1) × the share of the observations that have the rank", "Hamill (2001)")
        .meanings(&[
            ("rank", "an observation's rank, as a number or the result of `rank_ensemble` or `multivariate_rank`"),
            ("members", "the number of members in each ensemble"),
        ]);
    [randomize].into_iter().chain(pits).chain(ranks).collect()
}
