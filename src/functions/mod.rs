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
pub use pit::IntervalInput;

use scorecast_bridge::{Documented, Function, Meanings, sql_text};
use scorecast_kernel::problem::Problem;
use scorecast_kernel::vector_path;

sql_text!(Problem, Problem::text);

/// What an argument means, unless its function says otherwise.
const USUAL_MEANINGS: Meanings = &[
    ("observed", "the observation, y"),
    ("predicted", "a quantile of the forecast, q"),
    ("level", "its level, t, from 0 to 1"),
    ("weigh", "if false, each term is divided by min(t, 1 − t)"),
    ("member", "one member of the ensemble"),
    ("members", "one ensemble, as a list"),
    ("estimator", "'empirical' takes X and X′ over all pairs of members, and 'fair' over the pairs of different ones"),
    ("lower", "the lower end of the range that matters, which may be '-inf'"),
    ("upper", "its upper end"),
    ("predicted_f", "a quantile of the first forecast, F"),
    ("predicted_g", "that of the second, G"),
    ("method", "how the integral is approximated"),
    ("time", "a number, date or timestamp that puts the rows in order"),
    ("direction", "the cone: 'SW' is X ≤ x and 'NE' is X ≥ x; in two dimensions there are also 'SE' and 'NW'"),
    ("basis", "any cone, as the orthonormal vectors e for which (X − x)·e ≥ 0"),
    ("w", "a probability"),
    ("points", "the number of steps from 0 to 1"),
    ("u", "the marginal PITs, one for each dimension"),
    ("family", "[the copula's family](calibration.md#copulas)"),
    ("params", "its parameters"),
    ("dimension", "the number of dimensions"),
];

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
    topics.iter().flat_map(|declare| declare().meanings(USUAL_MEANINGS)).chain([vectors()]).collect()
}

/// The vector instructions in use, for the tests and the benchmarks.
fn vectors() -> Function {
    Function::private("scorecast", "vectors").scalar((), |()| vector_path().map(str::to_owned))
}
