//! The table macros. Each has a file here with its arguments, and a query in `sql/`.
//!
//! While a statement binds, the macro passes its arguments to Rust, which checks them and fills in the query.

mod arguments;
mod benchmark;
mod columns;
mod compare;
mod coverage;
mod coverage_columns;
mod definition;
mod error;
mod hub_quantiles;
mod hub_report;
mod hub_samples;
mod leaderboard;
mod listing;
mod long_ensembles;
mod long_quantiles;
mod metric_names;
mod output_type;
mod pairwise;
mod parts;
mod quantile_pit;
mod ranking;
mod read_hub;
mod report;
mod score_ensembles;
mod score_hub;
mod score_quantiles;
mod similarity;
mod sql;
mod step;

use crate::bridge::{Extension, Function, Host};

/// Adds the macros, and the private functions that they call, to the scalars and aggregates.
pub fn declare(mut functions: Vec<Function>, host: &Host) -> Extension {
    let definitions = [
        read_hub::define(),
        hub_quantiles::define(),
        hub_samples::define(),
        score_hub::define(),
        long_quantiles::define(),
        long_ensembles::define(),
        score_quantiles::define(),
        score_ensembles::define(),
        leaderboard::define(),
        pairwise::define(),
        ranking::define(),
        compare::define(),
        benchmark::define(),
        coverage::define(),
        quantile_pit::define(),
        similarity::define(),
        report::define(),
        hub_report::define(),
    ];
    let (listing, reference) = listing::of(&functions, &definitions);
    let mut macros = vec![listing];
    functions.push(reference);
    for definition in definitions {
        macros.push(definition.table_macro());
        functions.extend(definition.private_functions(host));
    }
    Extension { functions, macros }
}
