//! The argument `intervals`, which chooses the columns `interval_coverage_50` and so on.

use minijinja::{Value, context};

use scorecast_bridge::{Output, sql_struct};
use scorecast_kernel::forecast::Checked;
use scorecast_kernel::quantile::{CommonLevels, QuantileMetrics, Quantiles};
use scorecast_kernel::{self as kernel, Number};

use crate::tables::plan::metric_names::COVERAGE;
use crate::tables::plan::{Argument, Error, Given, Passing, Result};

const MOST_INTERVALS: usize = 1_000;

/// The metrics, and whether each of the chosen intervals holds the observation.
pub struct WithCoverage {
    pub usual: QuantileMetrics,
    pub covered: Vec<Option<bool>>,
}

sql_struct!(WithCoverage { usual: QuantileMetrics, covered: Vec<Option<bool>> });

impl WithCoverage {
    pub fn new(checked: &Checked<'_, Quantiles>, common: Option<&CommonLevels>, ranges: &[f64]) -> Self {
        let scorable = checked.forecast().ok().and_then(|quantiles| quantiles.sorted().ok()).zip(checked.observed());
        let covers = |&range| scorable.as_ref().and_then(|(forecast, observed)| forecast.covers(*observed, range));
        Self { usual: checked.metrics(common), covered: ranges.iter().map(covers).collect() }
    }
}

/// The ranges of central intervals, in percent.
pub struct Intervals(pub Vec<f64>);

impl Argument for Intervals {
    const PASSING: Passing = Passing::List;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let texts = given.as_ref().ok_or(Error::Null { argument, wanted: "list percentages, such as [50, 90]" })?;
        kernel::Error::limit("the number of intervals", texts.len(), MOST_INTERVALS)?;
        let mut ranges = Vec::new();
        for &text in texts {
            let range = f64::parse(argument, &Some(vec![text]))?;
            kernel::Error::refuse(!(0.0..=100.0).contains(&range), argument, range, "percentages from 0 to 100")?;
            if 0.0 < range && range < 1.0 {
                return Err(kernel::Error::FractionForPercent { argument: "one of intervals", value: range }.into());
            } else if ranges.contains(&range) {
                let value = Number(range).to_string();
                return Err(kernel::Error::Repeated { what: "in intervals, the range", value }.into());
            }
            ranges.push(range.abs());
        }
        Ok(Self(ranges))
    }
}

impl Intervals {
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|&range| format!("{COVERAGE}{}", Number(range)))
    }

    /// Whether they are those that [`QuantileMetrics`] has anyway.
    pub fn are_usual(&self) -> bool {
        self.names().eq(QuantileMetrics::sql_type().field_names().filter(|name| name.starts_with(COVERAGE)))
    }

    /// The other metrics' names: those before the coverage columns, and those after.
    fn other_names() -> [Vec<&'static str>; 2] {
        let names: Vec<_> = QuantileMetrics::sql_type().field_names().collect();
        let mut parts = names.split(|name| name.starts_with(COVERAGE));
        [parts.next(), parts.next_back()].map(|part| part.unwrap_or_default().to_vec())
    }

    /// The columns that follow a forecast's ids.
    pub fn result_names(&self) -> Vec<String> {
        let others = Self::other_names().into_iter().flatten().chain(["observed"]);
        others.map(String::from).chain(self.names()).collect()
    }

    /// For sql/steps/scoring.sql. It is none if the intervals are the usual ones.
    pub fn in_template(&self) -> Value {
        if self.are_usual() {
            return Value::from(());
        }
        let [before, after] = Self::other_names();
        context! { names => self.names().collect::<Vec<_>>(), before, after }
    }
}
