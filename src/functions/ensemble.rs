//! Forecasts given as samples, or members.

use scorecast_bridge::params::{number, option, param};
use scorecast_bridge::{Aggregate, Documented, Function, List, batch, sql_struct};
use scorecast_kernel::Result;
use scorecast_kernel::ensemble::{self, EnsembleMetrics, Estimator, Members, Rank, Tally};
use scorecast_kernel::problem::{Fault, Metrics, Problem};

const MEMBERS: &str = "[1.5, 2.5, 4, 7.25]";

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
    problem: Problem,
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

pub fn declare() -> Vec<Function> {
    let all = [
        crps().defined("E|X − y| − E|X − X′| / 2", "Gneiting and Raftery (2007), and Ferro (2014) for 'fair'"),
        weighted()
            .defined("E|X − y| − E|X − X′| / 2, with each member drawn by its weight", "Gneiting and Raftery (2007)")
            .meanings(&[("weight", "that member's weight, which is not negative")]),
        threshold().defined("∫ (F(x) − [y ≤ x])² dx, from lower to upper", "Gneiting and Ranjan (2011)"),
        outcome().defined("[lower ≤ y ≤ upper] × the CRPS of the members in that range", "Holzmann and Klar (2017)"),
        rescaled().defined(
            "the CRPS after y and each member are set to 0 if they are outside [lower, upper]",
            "Allen, Ginsbourger and Ziegel (2023)",
        ),
        metrics().defined("[each field has its own](ensembles.md#all-the-usual-metrics)", "Bosse and others (2022)"),
        pit()
            .defined("lower = the mean of [X < y], and upper = the mean of [X ≤ y]", "Czado, Gneiting and Held (2009)"),
        rank().defined("lower = 1 + Σ [X < y], and upper = 1 + Σ [X ≤ y]", "Hamill (2001)"),
    ];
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
        on_fault: Some(|fault| EnsembleMetrics::failed(Fault::OfInput(fault))),
        ..members_aggregate!((), |members, observed, ()| EnsembleMetrics::new(observed, members, Estimator::Empirical))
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
