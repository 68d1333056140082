//! The mixture families, whose parameters are lists.

use super::parametric::FamilyText;
use scorecast_bridge::params::{number, vector};
use scorecast_bridge::{Documented, Function, batch};
use scorecast_kernel::parametric::mixture::{mixlognorm, mixnorm};
use scorecast_kernel::parametric::mixture_columns::{self, Score};
use scorecast_kernel::parametric::scores::{self, cdf, icdf, log_score, pit};

/// Adds both overloads, with and without weights. It is a macro since a mixture borrows its lists, which makes its type
/// depend on their lifetime.
macro_rules! overloads {
    ($function:ident, $first:literal, $names:ident, $score:path, $new:path) => {
        $function
            .scalar((number($first), $names()), |(x, (means, sds))| $score(x, $new((means, sds, None))?.as_ref()))
            .scalar((number($first), $names(), vector("weights")), |(x, (means, sds), weights)| {
                $score(x, $new((means, sds, Some(weights)))?.as_ref())
            })
    };
}

pub fn declare() -> Vec<Function> {
    let all = [
        normal()
            .defined("F(x) = Σ weight Φ((x − mean) / sd)", "Grimit and others (2006)")
            .meanings(&[("means", "each component's mean"), ("sds", "its standard deviation")]),
        log_normal()
            .defined("F(x) = Σ weight Φ((ln x − meanlog) / sdlog)", "Baran and Lerch (2015), for one component")
            .meanings(&[("meanlogs", "the mean of each component's logarithm"), ("sdlogs", "its standard deviation")]),
    ];
    all.into_iter().flat_map(|family| family.meanings(&[("weights", "its weight")])).collect()
}

fn normal() -> [Function; 5] {
    let what = "a mixture of normal distributions. Weights are normalised, and equal by default";
    let [crps, logs, cdfs, pits, icdfs] =
        FamilyText { name: "mixnorm", what, example: "[0, 3], [1, 2], [0.7, 0.3]" }.functions();
    let lists = || (vector("means"), vector("sds"));
    let in_columns = |function: Function, kind: Score| {
        let equal = batch((number("observed"), lists()), move |rows| {
            mixture_columns::scores(kind, rows, |&(y, (means, sds))| (y, (means, sds, None)))
        });
        let weighted = batch((number("observed"), lists(), vector("weights")), move |rows| {
            mixture_columns::scores(kind, rows, |&(y, (means, sds), weights)| (y, (means, sds, Some(weights))))
        });
        function.with(equal).with(weighted)
    };
    [
        in_columns(crps, Score::Crps),
        in_columns(logs, Score::Log),
        overloads!(cdfs, "x", lists, cdf, mixnorm),
        overloads!(pits, "observed", lists, pit, mixnorm),
        overloads!(icdfs, "p", lists, icdf, mixnorm),
    ]
}

fn log_normal() -> [Function; 5] {
    let what = "a mixture of log-normal distributions. Weights are normalised, and equal by default";
    let [crps, logs, cdfs, pits, icdfs] =
        FamilyText { name: "mixlognorm", what, example: "[0, 1], [0.3, 0.6], [0.7, 0.3]" }.functions();
    let lists = || (vector("meanlogs"), vector("sdlogs"));
    [
        overloads!(crps, "observed", lists, scores::crps, mixlognorm),
        overloads!(logs, "observed", lists, log_score, mixlognorm),
        overloads!(cdfs, "x", lists, cdf, mixlognorm),
        overloads!(pits, "observed", lists, pit, mixlognorm),
        overloads!(icdfs, "p", lists, icdf, mixlognorm),
    ]
}
