//! The SQL surface: each function's name, arguments, description, example and kernel call.

mod category;
mod charts;
mod copula;
mod copula_ensemble;
mod cramer;
mod deferred;
mod ensemble;
mod families;
mod macros;
mod mixtures;
mod parametric;
mod pit;
mod private;
mod quantile;

use crate::bridge::Extension;
use crate::kernel::vector_path;

pub fn declare() -> Result<Extension, String> {
    vector_path().map_err(|error| error.to_string())?;
    let topics = [
        quantile::declare,
        cramer::declare,
        ensemble::declare,
        category::declare,
        pit::declare,
        copula_ensemble::declare,
        copula::declare,
        charts::declare,
        families::declare,
        mixtures::declare,
        private::declare,
    ];
    Ok(Extension {
        functions: topics.iter().flat_map(|declare| declare()).collect(),
        helpers: macros::HELPERS,
        macros: macros::PUBLIC,
    })
}
