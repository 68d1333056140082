//! Aggregates over many forecasts, which say why they score as they do.

use super::category::OF_EVENTS;
use super::deferred::Deferred;
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Documented, Elements, Expanded, Function, List, number_struct, sql_struct};
use scorecast_kernel::diagnostics::{
    CrpsParts, Events, Gaps, Murphy, MurphyPoint, QuantileRows, Reliability, ReliabilityStep, RocPoint, ScoreParts,
    SpreadError, SpreadSums,
};

sql_struct!(ScoreParts { score: f64, miscalibration: f64, discrimination: f64, uncertainty: f64 });
sql_struct!(ReliabilityStep { lower: f64, upper: f64, frequency: f64, n: i64 });
sql_struct!(Reliability { score: f64, miscalibration: f64, discrimination: f64, uncertainty: f64, curve: Vec<ReliabilityStep> });
number_struct!(pub RocPointInput => RocPoint { false_alarm_rate, hit_rate });
sql_struct!(RocCurve { auc: f64, curve: Expanded<[u32; 2], RocPoint> });
number_struct!(pub MurphyPointInput => MurphyPoint { threshold, score });
sql_struct!(CrpsParts { crps: f64, reliability: f64, resolution: f64, uncertainty: f64 });
sql_struct!(SpreadError { spread: f64, rmse: f64, ratio: Option<f64> });

struct RocCurve {
    auc: f64,
    curve: Expanded<[u32; 2], RocPoint>,
}

fn roc_curve(events: &Events) -> Option<RocCurve> {
    events
        .roc()
        .map(|roc| RocCurve { auc: roc.auc, curve: Expanded { expand: Box::new(roc.to_point()), compact: roc.counts } })
}

const OUTCOMES: &str = "[false, true, false, true]";
const PROBABILITIES: &str = "[0.2, 0.4, 0.6, 0.8]";
const ENSEMBLES: [&str; 2] = ["[1, 3]", "[[0, 2], [0, 2]]"];

pub fn declare() -> Vec<Function> {
    let all = [reliability().defined("with S the mean Brier score, miscalibration = S(given) − S(isotonic fit), discrimination = S(base rate) − S(isotonic fit), and uncertainty = S(base rate)", "Dimitriadis, Gneiting and Jordan (2021)").meanings(OF_EVENTS),
roc().defined("auc = P(p₁ > p₀) + P(p₁ = p₀) / 2, for the probabilities of a row with the event and of one without", "Dimitriadis, Gneiting, Jordan and Vogel (2024)").meanings(OF_EVENTS),
murphy().defined("at the threshold h, a false alarm costs 2h, a miss 2(1 − h), and a probability of exactly h costs 2h(1 − h)", "Ehm, Gneiting, Jordan and Krüger (2016)").meanings(&[("points", "the number of thresholds")]).meanings(OF_EVENTS),
quantile_decomposition().defined("as for `reliability`, with the quantile score for S, and the observations' own quantile for the base rate", "Gneiting, Wolffram and others (2023)"),
crps_decomposition().defined("reliability = Σ g(i)(o(i) − i/m)², where g(i) is the mean gap above the i-th of m sorted members, and o(i) the share of it that lies above y; uncertainty = the CRPS of the observations themselves", "Hersbach (2000)"),
spread_error().defined("spread² = the mean of (m + 1)/m times the m members' variance, rmse² = the mean of (E X − y)², and ratio = spread / rmse", "Fortin and others (2014)"),
];
    all.into_iter().flatten().collect()
}

/// Declares an aggregate and its twin, for outcomes that are BOOLEAN and for those that are numbers. `$aggregate` is a
/// macro that takes the outcome's type, and then the `$arguments`.
macro_rules! for_outcomes {
    ($aggregate:ident! $arguments:tt, $name:literal, $description:literal, $example:expr) => {{
        let description = concat!($description, " `observed` is a BOOLEAN, 0 or 1.");
        $aggregate!(f64, $arguments).added_to($aggregate!(bool, $arguments).with_twin($name, description, $example))
    }};
}

/// An aggregate that holds every outcome and probability.
macro_rules! of_events {
    ($outcome:ty, ($finish:path)) => {
        Aggregate {
            observed: (),
            row: (param::<$outcome>("observed"), number("probability")),
            options: (),
            push: |events: &mut Deferred<Events>, (), (observed, probability): ($outcome, _), ()| {
                events.update(|events| events.add(observed.into(), probability))
            },
            merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
            finish: |events, (), ()| events.get().map($finish),
            on_fault: None,
        }
    };
}

fn reliability() -> [Function; 2] {
    for_outcomes!(
        of_events!(Events::reliability),
        "reliability",
        "The CORP reliability diagram of an event's probabilities, and their mean Brier score as \
         miscalibration - discrimination + uncertainty. The curve has a step for each value of the isotonic regression.",
        &[OUTCOMES, PROBABILITIES]
    )
}

fn roc() -> [Function; 2] {
    for_outcomes!(
        of_events!(roc_curve),
        "roc",
        "The ROC curve of an event's probabilities, with a point for each distinct one, and the area under it. \
         NULL if there is only one outcome.",
        &[OUTCOMES, PROBABILITIES]
    )
}

fn murphy() -> [Function; 2] {
    macro_rules! of_counts {
        ($outcome:ty, ()) => {
            Aggregate {
                observed: (),
                row: (param::<$outcome>("observed"), number("probability")),
                options: number("points"),
                push: |murphy: &mut Deferred<Murphy>, (), (observed, probability): ($outcome, _), points| {
                    murphy.update(|murphy| murphy.add(observed.into(), probability, points))
                },
                merge: |ours, theirs| ours.update(|ours| theirs.get().map(|theirs| ours.merge(theirs))),
                finish: |murphy, (), _| murphy.get().map(Murphy::curve),
                on_fault: None,
            }
        };
    }
    for_outcomes!(
        of_counts!(),
        "murphy",
        "The Murphy curve of an event's probabilities: the mean cost of acting whenever the probability is above a \
         threshold, at the thresholds (i - 1/2) / points. Its area is the Brier score.",
        &[OUTCOMES, PROBABILITIES, "4"]
    )
}

fn quantile_decomposition() -> [Function; 2] {
    Aggregate {
        observed: (),
        row: (number("observed"), number("predicted"), number("level")),
        options: (),
        push: |rows: &mut Deferred<QuantileRows>, (), (observed, predicted, level), ()| {
            rows.update(|rows| rows.add(observed, predicted, level))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |rows, (), ()| rows.get().map(QuantileRows::parts),
        on_fault: None,
    }
    .with_twin(
        "quantile_decomposition",
        "Over many forecasts, the mean `quantile_score` as miscalibration - discrimination + uncertainty, by an isotonic \
         quantile regression at each level. If all have the same paired levels, the score is the mean WIS.",
        &["[1, 3, 2]", "[2, 3, 4]", "[0.5, 0.5, 0.5]"],
    )
}

fn crps_decomposition() -> [Function; 2] {
    Aggregate {
        observed: (),
        row: (number("observed"), param::<List<f64>>("members")),
        options: (),
        push: |gaps: &mut Deferred<Gaps>, (), (observed, members): (_, Elements<'_, f64>), ()| {
            gaps.update(|gaps| gaps.add(observed, &members.numbers()))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |gaps, (), ()| gaps.get().map(Gaps::parts),
        on_fault: None,
    }
    .with_twin(
        "crps_decomposition",
        "Over many ensembles of one size, one to a row, the mean CRPS as reliability - resolution + uncertainty \
         (Hersbach, 2000). The resolution may be negative.",
        &ENSEMBLES,
    )
}

fn spread_error() -> [Function; 2] {
    Aggregate {
        observed: (),
        row: (number("observed"), param::<List<f64>>("members")),
        options: (),
        push: |sums: &mut SpreadSums, (), (observed, members): (_, Elements<'_, f64>), ()| {
            sums.add(observed, &members.numbers())
        },
        merge: SpreadSums::merge,
        finish: |sums, (), ()| sums.result(),
        on_fault: None,
    }
    .with_twin(
        "spread_error",
        "Over many ensembles, one to a row, their spread, the root mean squared error of their means, and the ratio of \
         the two. That is 1 for calibrated ensembles of any size. One with a single member is skipped.",
        &ENSEMBLES,
    )
}
