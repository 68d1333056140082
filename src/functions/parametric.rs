//! The five functions that each parametric family gives.

use crate::bridge::params::{Param, number};
use crate::bridge::{Function, columnar, row_by_row};
use crate::kernel::Result;
use crate::kernel::parametric::scores::{self, Columns, make};
use crate::kernel::parametric::{Density, Distribution};

/// A family in words.
#[derive(Clone, Copy)]
pub struct About {
    pub name: &'static str,
    /// Ends the sentence "The CRPS of ...".
    pub what: &'static str,
    /// The SQL of an example's parameters.
    pub example: &'static str,
}

impl About {
    /// `crps`, `logs`, `cdf`, `pit` and `icdf`, with no overloads yet.
    pub fn functions(self) -> [Function; 5] {
        [
            ("crps", "The CRPS of", "2"),
            ("logs", "The log score of", "2"),
            ("cdf", "The distribution function of", "2"),
            ("pit", "The PIT interval, from P(X < observed) to P(X <= observed), of", "2"),
            ("icdf", "The quantile function of", "0.9"),
        ]
        .map(|(prefix, lead, first)| {
            let name = format!("{prefix}_{}", self.name);
            Function::new(
                &name,
                &format!("{lead} {}.", self.what),
                &format!("SELECT {name}({first}, {})", self.example),
            )
        })
    }
}

/// A family whose parameters are `N` numbers. `F` checks them and gives the distribution, and `Q` is the quick
/// part of its CRPS.
pub struct Family<const N: usize, F, Q> {
    about: About,
    params: [Param<f64>; N],
    new: F,
    quick: Q,
}

/// Fills in the scores that it can, and says whether that was all.
pub trait Quick<const N: usize>: Fn(Columns<'_, N>, &mut [f64]) -> bool + Copy + Send + Sync + 'static {}

impl<const N: usize, Q: Fn(Columns<'_, N>, &mut [f64]) -> bool + Copy + Send + Sync + 'static> Quick<N> for Q {}

pub fn family<const N: usize, D, F: Fn([f64; N]) -> Result<D>>(
    name: &'static str,
    what: &'static str,
    (params, example): ([Param<f64>; N], &'static str),
    new: F,
) -> Family<N, F, impl Quick<N>> {
    Family { about: About { name, what, example }, params, new, quick: |_: Columns<'_, N>, _: &mut [f64]| false }
}

impl<const N: usize, D, F, Q> Family<N, F, Q>
where
    D: Distribution,
    F: Fn([f64; N]) -> Result<D> + Copy + Send + Sync + 'static,
    Q: Quick<N>,
{
    /// Adds a formula for vectors, for the rows that earlier ones have left. See [`scores::fill_quickly`].
    pub fn quick(
        self,
        formula: impl Fn(f64, [f64; N]) -> f64 + Copy + Send + Sync + 'static,
    ) -> Family<N, F, impl Quick<N>> {
        let earlier = self.quick;
        let quick = move |columns: Columns<'_, N>, scores: &mut [f64]| {
            earlier(columns, scores) || scores::fill_quickly(columns, scores, formula)
        };
        Family { about: self.about, params: self.params, new: self.new, quick }
    }

    /// For a family with a point mass beside a density, which has no log score.
    pub fn without_logs(&self) -> Vec<Function> {
        let Self { new, quick, .. } = *self;
        let after = |first| (number(first), self.params.clone());
        let [crps, _, cdf, pit, icdf] = self.about.functions();
        vec![
            crps.with(columnar(after("observed"), move |y, params, out| {
                scores::crps_columns((y, params), out, quick, new)
            })),
            cdf.scalar(after("x"), move |(x, params)| scores::cdf(x, make(params, new)?.as_ref())),
            pit.scalar(after("observed"), move |(y, params)| scores::pit(y, make(params, new)?.as_ref())),
            icdf.scalar(after("p"), move |(p, params)| scores::icdf(p, make(params, new)?.as_ref())),
        ]
    }

    /// With a log score that does not take the last `masses` parameters.
    pub fn with_logs_but(&self, masses: usize) -> Vec<Function>
    where
        D: Density,
    {
        let (new, [_, logs, ..]) = (self.new, self.about.functions());
        let score = move |(y, params): (f64, [f64; N])| scores::log_score(y, make(params, new)?.as_ref());
        let mut functions = self.without_logs();
        functions
            .insert(1, logs.with(row_by_row((number("observed"), self.params.clone()), score).without_last(masses)));
        functions
    }

    pub fn with_logs(&self) -> Vec<Function>
    where
        D: Density,
    {
        self.with_logs_but(0)
    }
}
