//! Forecasts given as samples, or members.

use crate::bridge::params::{number, option, param, vector};
use crate::bridge::{Aggregate, Elements, Function, List, batch, sql_struct};
use crate::kernel::Result;
use crate::kernel::ensemble::{self, EnsembleMetrics, Estimator, Matrix, Members, Rank, Tally, Vectors};
use crate::kernel::screening::Metrics;

const MEMBERS: &str = "[1.5, 2.5, 4, 7.25]";
pub(super) const VECTORS: &str = "[[0, 1], [2, 2], [3, 1]]";

sql_struct!(Rank { lower: i64, upper: i64 });

sql_struct!(EnsembleMetrics {
    crps: Option<f64>,
    overprediction: Option<f64>,
    underprediction: Option<f64>,
    dispersion: Option<f64>,
    log_score: Option<f64>,
    dss: Option<f64>,
    bias: Option<f64>,
    mad: Option<f64>,
    ae_median: Option<f64>,
    se_mean: Option<f64>,
    problem: Option<String>,
});

/// An aggregate that gathers members that are numbers, and then scores them.
macro_rules! members_aggregate {
    ($options:expr, $finish:expr) => {
        Aggregate {
            observed: number("observed"),
            row: number("member"),
            options: $options,
            push: |members: &mut Members, _, member, _| members.push(member),
            merge: |ours, theirs| ours.extend_from_slice(theirs),
            finish: $finish,
            on_fault: None,
        }
    };
}

/// An aggregate that gathers members that are vectors, and then scores them.
macro_rules! vectors_aggregate {
    ($observed:expr, $options:expr, $finish:expr) => {
        Aggregate {
            observed: $observed,
            row: param::<List<f64>>("member"),
            options: $options,
            push: |members: &mut Vectors, _, member, _| members.push(member.whole()),
            merge: Vectors::merge,
            finish: $finish,
            on_fault: None,
        }
    };
}

pub(super) use vectors_aggregate;

pub fn declare() -> Vec<Function> {
    let all = [crps(), weighted(), threshold(), outcome(), rescaled(), metrics(), pit(), rank(), energy(), variogram()];
    all.into_iter().flatten().collect()
}

fn crps() -> [Function; 2] {
    let estimator = || option("estimator", "empirical");
    let [by_rows, by_lists] = members_aggregate!(estimator(), |members, observed, estimator| {
        Estimator::named(estimator).map(|estimator| ensemble::crps(observed, members, estimator))
    })
    .with_twin("crps_ensemble", "The CRPS of an ensemble. `estimator` is 'empirical' or 'fair'.", &["4", MEMBERS]);
    // The `list_` function gets its own overload, which scores many ensembles at once without copying their members.
    let column = batch((number("observed"), param::<List<f64>>("member"), estimator()), |rows| {
        let mut named = Vec::with_capacity(rows.len());
        for &(observed, members, estimator) in rows {
            named.push((observed, members.numbers(), Estimator::named(estimator)?));
        }
        Result::Ok(ensemble::crps_column(&named))
    });
    [by_rows, by_lists.without_overloads().with(column)]
}

fn weighted() -> [Function; 2] {
    Aggregate {
        observed: number("observed"),
        row: (number("member"), number("weight")),
        options: (),
        push: |members: &mut Members<(f64, f64)>, _, member, ()| members.push(member),
        merge: |ours, theirs| ours.extend_from_slice(theirs),
        finish: |members, observed, ()| ensemble::weighted(observed, members),
        on_fault: None,
    }
    .with_twin(
        "crps_weighted_ensemble",
        "The CRPS of an ensemble whose members have weights, which are normalised.",
        &["4", MEMBERS, "[2, 1, 1, 4]"],
    )
}

fn threshold() -> [Function; 2] {
    let options = (number("lower"), number("upper"), option("estimator", "empirical"));
    members_aggregate!(options, |members, observed, (lower, upper, estimator)| {
        ensemble::threshold_weighted(observed, members, [lower, upper], Estimator::named(estimator)?)
    })
    .with_twin(
        "twcrps_ensemble",
        "The threshold-weighted CRPS of an ensemble: its integral over [lower, upper] alone.",
        &["4", MEMBERS, "2", "5"],
    )
}

fn outcome() -> [Function; 2] {
    members_aggregate!((number("lower"), number("upper")), |members, observed, region| ensemble::outcome_weighted(
        observed,
        members,
        region.into()
    ))
    .with_twin(
        "owcrps_ensemble",
        "The outcome-weighted CRPS of an ensemble: 0 unless the observation is in [lower, upper], and then the CRPS of \
             the members that are. NULL if none is.",
        &["4", MEMBERS, "2", "5"],
    )
}

fn rescaled() -> [Function; 2] {
    members_aggregate!((number("lower"), number("upper")), |members, observed, region| ensemble::rescaled(
        observed,
        members,
        region.into()
    ))
    .with_twin(
        "vrcrps_ensemble",
        "The vertically rescaled CRPS of an ensemble, for outcomes in [lower, upper].",
        &["4", MEMBERS, "2", "5"],
    )
}

fn metrics() -> [Function; 2] {
    Aggregate {
        on_fault: Some(EnsembleMetrics::failed),
        ..members_aggregate!((), |members, observed, ()| EnsembleMetrics::new(observed, members))
    }
    .with_twin(
        "ensemble_metrics",
        "The CRPS and its parts, the log score, the Dawid-Sebastiani score, bias, spread and point errors of one \
             ensemble. It never fails on a bad forecast: what cannot be computed is NULL, and `problem` says why.",
        &["4", MEMBERS],
    )
}

/// An aggregate that only counts the members on each side of the observation.
macro_rules! tally_aggregate {
    ($finish:path) => {
        Aggregate {
            observed: number("observed"),
            row: number("member"),
            options: (),
            push: |tally: &mut Tally, observed, member, ()| tally.push(observed, member),
            merge: Tally::merge,
            finish: |tally, _, ()| $finish(tally),
            on_fault: None,
        }
    };
}

fn pit() -> [Function; 2] {
    let description =
        "The PIT interval of an ensemble: the shares of members below the observation, and at or below it.";
    tally_aggregate!(Tally::pit).with_twin("pit_ensemble", description, &["4", MEMBERS])
}

fn rank() -> [Function; 2] {
    let description = "The observation's lowest and highest tied rank among m members, from 1 to m + 1.";
    tally_aggregate!(Tally::rank).with_twin("rank_ensemble", description, &["4", MEMBERS])
}

fn energy() -> [Function; 2] {
    fn score(observed: &[f64], members: &Vectors, estimator: Estimator) -> Result<Option<f64>> {
        let score = |members: Matrix<'_>| ensemble::energy_score(observed, members, estimator);
        members.with(Some(("observed", observed)), score).map(Option::flatten)
    }
    let estimator = || option("estimator", "empirical");
    let [by_rows, by_lists] = vectors_aggregate!(vector("observed"), estimator(), |members, observed, estimator| {
        score(observed, members, Estimator::named(estimator)?)
    })
    .with_twin(
        "energy_score",
        "The energy score of an ensemble of vectors. `estimator` is 'empirical' or 'fair'.",
        &["[1, 2]", VECTORS],
    );
    // The `list_` function gets its own overload, which avoids copying the members where it can.
    let params = (vector("observed"), param::<List<List<f64>>>("member"), estimator());
    let by_lists = by_lists.without_overloads().scalar(params, |(observed, members, estimator)| {
        match members.end_to_end().filter(|&(dimension, _)| dimension == observed.len() && dimension > 0) {
            Some((dimension, values)) => {
                ensemble::energy_score(observed, Matrix { dimension, values }, Estimator::named(estimator)?)
            }
            None if members.present().next().is_none() => Ok(None),
            None => score(observed, &members.present().map(Elements::whole).collect(), Estimator::named(estimator)?),
        }
    });
    [by_rows, by_lists]
}

fn variogram() -> [Function; 2] {
    vectors_aggregate!(vector("observed"), number("p").or(0.5), |members, observed, p| {
        members.with(Some(("observed", observed)), |members| ensemble::variogram_score(observed, members, p))
    })
    .with_twin(
        "variogram_score",
        "The variogram score of order p of an ensemble of vectors, over ordered pairs of axes.",
        &["[1, 2]", VECTORS],
    )
}
