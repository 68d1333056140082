//! The SQL surface: each function's name, arguments, description, example and kernel call.

mod families;
mod helpers;
mod macros;
mod mixtures;
mod parametric;
mod quantile;

use crate::bridge::Extension;

pub fn declare() -> Extension {
    let functions = [families::declare(), mixtures::declare(), quantile::declare(), helpers::declare()]
        .into_iter()
        .flatten()
        .collect();
    Extension { functions, helpers: macros::HELPERS, macros: macros::PUBLIC }
}
