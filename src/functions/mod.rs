//! The SQL surface: each function's name, arguments, description, example and kernel call.

mod helpers;
mod macros;
mod quantile;

use crate::bridge::Extension;

pub fn declare() -> Extension {
    let functions = [quantile::declare(), helpers::declare()].into_iter().flatten().collect();
    Extension { functions, helpers: macros::HELPERS, macros: macros::PUBLIC }
}
