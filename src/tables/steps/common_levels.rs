//! Finding the levels on which each task's quantile forecasts are scored.

use minijinja::{Value, context};
use scorecast_bridge::params::{Param, param};
use scorecast_bridge::{Bytes, List, Nullable};
use scorecast_kernel::forecast::packed;
use scorecast_kernel::quantile::{CommonLevels, Quantiles};

use crate::tables::plan::{
    Argument, Given, Part, Passing, Result, Step, arguments, from_bytes, sql, template, to_bytes,
};

pub static PART: Part =
    Part { template: template!("steps/common_levels.sql"), uses: &[], steps: || vec![common_levels()] };

arguments!(Arguments {
    /// the levels on which the WIS is taken, in place of [those that most of a task's forecasts have](quantiles.md#models-with-different-levels)
    levels: Option<CommonLevels> = "NULL",
});

impl Argument for CommonLevels {
    const PASSING: Passing = Passing::List;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let levels = given.iter().flatten().map(|&text| f64::parse(argument, &Some(vec![text])));
        Ok(Self::named(levels.collect::<Result<_>>()?)?)
    }
}

impl Arguments {
    /// A query that scores each forecast on its own levels unsets `compares_levels`.
    pub fn values(&self) -> Value {
        context! { compares_levels => true, named_levels => self.levels.as_ref().map(sql::settings) }
    }
}

/// The parameter by which a step takes the column `common`.
pub fn common_param() -> Param<Nullable<Bytes>> {
    param("common")
}

/// From the value of [`common_param`].
#[inline]
pub fn common(bytes: Option<&[u8]>) -> Result<Option<CommonLevels>> {
    bytes.map(from_bytes).transpose()
}

/// Takes one of a task's forecasts for each set of levels, and how many have that set. A forecast whose levels are
/// impossible cannot be scored, and so has no say.
fn common_levels() -> Step {
    Step::scalar(
        "common_levels",
        (param::<List<Bytes>>("forecasts"), param::<List<i64>>("counts")),
        |(forecasts, counts)| {
            let sorted = |(rows, count): (&[u8], i64)| {
                let quantiles: Quantiles =
                    packed::quantiles(rows).filter_map(|(level, value)| value.zip(level)).collect();
                Some((quantiles.sorted().ok()?, count as usize))
            };
            to_bytes(&CommonLevels::of_task(forecasts.zip(counts).filter_map(sorted)))
        },
    )
}
