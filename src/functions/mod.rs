//! The scalars and aggregates: each one's name, arguments, description, example and kernel call.

mod category;
mod charts;
mod comparing;
mod copula;
mod copula_ensemble;
mod cramer;
mod deferred;
mod diagnostics;
mod ensemble;
mod families;
mod mixtures;
mod multivariate;
mod parametric;
mod pit;
mod quantile;
mod scaling;
mod times;

pub use deferred::Deferred;

use crate::bridge::Function;
use crate::kernel::vector_path;

pub fn declare() -> Vec<Function> {
    let topics = [
        quantile::declare,
        scaling::declare,
        cramer::declare,
        ensemble::declare,
        multivariate::declare,
        category::declare,
        diagnostics::declare,
        pit::declare,
        copula_ensemble::declare,
        copula::declare,
        comparing::declare,
        charts::declare,
        families::declare,
        mixtures::declare,
    ];
    topics.iter().flat_map(|declare| declare()).chain([vectors()]).collect()
}

/// The vector instructions in use, for the tests and the benchmarks.
fn vectors() -> Function {
    Function::private("scorecast", "vectors").scalar((), |()| vector_path().map(str::to_owned))
}
