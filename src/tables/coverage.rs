//! The macro `coverage`.

use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Bytes, sql_struct};
use scorecast_kernel::quantile::{Coverage, CoverageRow};

use super::plan::{Definition, Part, Query, Signature, Step, template};
use super::steps::sound_forecasts::{self, Arguments, FIRST_PARAMETERS, observed_quantiles};

static PART: Part =
    Part { template: template!("coverage.sql"), uses: &[&sound_forecasts::PART], steps: || vec![coverage()] };

sql_struct!(CoverageRow {
    quantile_level: f64,
    interval_range: f64,
    interval_coverage: Option<f64>,
    interval_coverage_deviation: Option<f64>,
    quantile_coverage: Option<f64>,
    quantile_coverage_deviation: Option<f64>,
});

pub fn define() -> Definition {
    Definition {
        name: "coverage",
        description: "From a long table of quantiles, how often each level and its central interval held the \
                      observation, and how far that is from nominal.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.coverage('rows')",
        formula: "quantile_coverage = the mean of [y ≤ q(t)], and interval_coverage = that of [q(t) ≤ y ≤ q(1 − t)]",
        source: "Bosse and others (2022)",
        meanings: &[],
        signature: Signature { first: FIRST_PARAMETERS, left_out: &["member"], ..Signature::default() },
        query: Query::new(&PART, |arguments: &Arguments| Ok(arguments.values())),
    }
}

fn coverage() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (number("observed"), param::<Bytes>("forecast"), number("weight")),
        options: (),
        push: |coverage: &mut Coverage, (), (observed, rows, weight), ()| {
            if let Some((forecast, observed)) = observed_quantiles(observed, rows) {
                coverage.add(&forecast, observed, weight);
            }
        },
        merge: Coverage::merge,
        finish: |coverage, (), ()| coverage.rows(),
        on_fault: None,
    };
    Step::aggregate("coverage", aggregate)
}
