//! The table macros. Each has a file here and a template in `sql/`, and puts together one of the `inputs` and some of
//! the `steps`. `plan` turns such a definition into what DuckDB is given.

mod benchmark;
mod check_hub;
mod combine;
mod compare;
mod coverage;
mod coverage_columns;
mod duckdb_1;
mod hub_quantiles;
mod hub_ranking;
mod hub_report;
mod hub_samples;
mod inputs;
mod leaderboard;
mod long_ensembles;
mod long_quantiles;
mod pairwise;
mod plan;
mod quantile_pit;
mod ranking;
mod read_hub;
mod report;
mod score_ensembles;
mod score_hub;
mod score_quantiles;
mod score_series;
mod series_report;
mod similarity;
mod steps;

use plan::{Definition, Dialect, listing};
use scorecast_bridge::{Extension, Function, Version};

fn definitions() -> Vec<Definition> {
    vec![
        read_hub::define(),
        hub_quantiles::define(),
        hub_samples::define(),
        score_hub::define(),
        check_hub::define(),
        long_quantiles::define(),
        long_ensembles::define(),
        score_quantiles::define(),
        score_ensembles::define(),
        score_series::define(),
        combine::define(),
        leaderboard::define(),
        pairwise::define(),
        ranking::define(),
        hub_ranking::define(),
        compare::define(),
        benchmark::define(),
        coverage::define(),
        quantile_pit::define(),
        similarity::define(),
        report::define(),
        hub_report::define(),
        series_report::define(),
    ]
}

/// Adds the macros, and the private functions that they call, to the scalars and aggregates.
pub fn declare(mut functions: Vec<Function>, version: &Version) -> Result<Extension, String> {
    let dialect = duckdb_1::adapt(version, &mut functions).unwrap_or(Dialect::USUAL);
    let definitions = definitions();
    let (listing, reference) = listing::of(&functions, &definitions);
    let mut macros = vec![listing];
    functions.push(reference);
    for definition in definitions {
        macros.push(definition.table_macro());
        functions.extend(definition.private_functions(dialect)?);
    }
    Ok(Extension { functions, macros })
}

#[cfg(test)]
mod tests {
    use scorecast_bridge::Version;

    use super::{declare, definitions};

    #[test]
    fn every_macro_can_be_declared_on_each_duckdb() {
        for version in ["v1.4.5", "v2.0.1"] {
            let extension = declare(Vec::new(), &Version::parse(version).unwrap()).unwrap();
            assert_eq!(extension.macros.len(), definitions().len() + 1);
        }
    }

    #[test]
    fn each_signature_names_only_its_own_parameters_and_starts_with_the_required_ones() {
        for definition in definitions() {
            let parameters: Vec<_> = definition.parameters().collect();
            let names = parameters.iter().map(|parameter| parameter.name);
            assert!(
                definition.signature.first.split_whitespace().zip(names).all(|(a, b)| a == b),
                "{}",
                definition.name
            );
            assert!(parameters.is_sorted_by_key(|parameter| parameter.default.is_some()), "{}", definition.name);
        }
    }
}
