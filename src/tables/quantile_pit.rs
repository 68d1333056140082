//! The macro `quantile_pit`.

use minijinja::context;

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::placings::{self, Arguments};
use super::parts::split_check;
use super::sql::Writer;
use super::step::Step;
use crate::bridge::List;
use crate::bridge::params::param;
use crate::kernel::quantile::pit_bins;

pub fn define() -> Definition {
    Definition {
        name: "quantile_pit",
        description: "From a long table of quantiles, the PIT histogram with the levels as edges: the `by` columns, \
                      lower, upper, density and a text bar.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.quantile_pit('rows')",
        formula: "density = the share of the observations between two neighbouring quantiles, over the difference of their levels",
        source: "Bosse and others (2022)",
        meanings: &[],
        query: Query::new(query),
        steps: placings::steps().into_iter().chain([bins()]).chain(split_check::steps(false)).collect(),
    }
}

/// The levels 0 and 1 are the histogram's edges anyway, so quantiles there are left out.
fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    writer.write("quantile_pit.sql", context! { with_ends => false, ..placings::values(arguments) })
}

fn bins() -> Step {
    let params = (param::<List<List<f64>>>("levels"), param::<List<i64>>("below"), param::<List<i64>>("forecasts"));
    Step::scalar("pit_bins", params, |(levels, below, forecasts)| {
        let counts = levels.present().zip(below.zip(forecasts));
        pit_bins(counts.filter_map(|(levels, (below, count))| Some((levels.whole()?, below as usize, count as u64))))
    })
}
