//! The macro `quantile_pit`.

use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Bytes};
use scorecast_kernel::quantile::QuantilePits;

use super::plan::{Definition, Part, Query, Signature, Step, template};
use super::steps::sound_forecasts::{self, Arguments, FIRST_PARAMETERS, observed_quantiles};

static PART: Part =
    Part { template: template!("quantile_pit.sql"), uses: &[&sound_forecasts::PART], steps: || vec![pit_bins()] };

pub fn define() -> Definition {
    Definition {
        name: "quantile_pit",
        description: "From a long table of quantiles, the PIT histogram with the levels as edges: the `by` columns, \
                      lower, upper, density and a text bar.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.quantile_pit('rows')",
        formula: "density = the share of the observations between two neighbouring quantiles, over the difference of their levels. One that equals some quantiles is spread from the next level below them to the next above",
        source: "Bosse and others (2022)",
        meanings: &[],
        signature: Signature { first: FIRST_PARAMETERS, left_out: &["member"], ..Signature::default() },
        query: Query::new(&PART, |arguments: &Arguments| Ok(arguments.values())),
    }
}

fn pit_bins() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (number("observed"), param::<Bytes>("forecast"), number("weight")),
        options: (),
        push: |pits: &mut QuantilePits, (), (observed, rows, weight), ()| {
            if let Some((forecast, observed)) = observed_quantiles(observed, rows) {
                pits.add(&forecast, observed, weight);
            }
        },
        merge: QuantilePits::merge,
        finish: |pits, (), ()| pits.bins(),
        on_fault: None,
    };
    Step::aggregate("pit_bins", aggregate)
}
