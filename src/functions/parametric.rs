//! The five functions that each parametric family gives.

use scorecast_bridge::params::{Param, number};
use scorecast_bridge::{Documented, Function, columnar};
use scorecast_kernel::Block;
use scorecast_kernel::Result;
use scorecast_kernel::parametric::scores::{self, Columns, distribution_from};
use scorecast_kernel::parametric::{Density, Distribution, blocks};

/// The text from which a family's function names, descriptions and examples are made.
#[derive(Clone, Copy)]
pub struct FamilyText {
    pub name: &'static str,
    /// The words that end the sentence "The CRPS of ...".
    pub what: &'static str,
    /// The SQL of an example's parameters.
    pub example: &'static str,
}

impl FamilyText {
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
            let example = format!("SELECT {name}({first}, {})", self.example);
            let mut function = Function::new(&name, &format!("{lead} {}.", self.what), &example);
            function.entry.group =
                Some((format!("The family `{}`", self.name), format!("The forecast is {}.", self.what)));
            function.meanings(&[("x", "any value"), ("p", "a level, from 0 to 1")])
        })
    }
}

/// A family whose parameters are `N` numbers. `F` checks them and gives the distribution, and `Q` runs the family's
/// vector formulas for the CRPS.
pub struct Family<const N: usize, F, Q> {
    about: FamilyText,
    params: [Param<f64>; N],
    new: F,
    quick: Q,
}

/// A function that fills in the scores that it can, and returns true if it has left none NaN.
pub trait Quick<const N: usize>: Fn(Columns<'_, N>, &mut [f64]) -> bool + Copy + Send + Sync + 'static {}

impl<const N: usize, Q: Fn(Columns<'_, N>, &mut [f64]) -> bool + Copy + Send + Sync + 'static> Quick<N> for Q {}

/// A score of one row that has no branch.
pub trait RowFormula<const N: usize>: Fn(f64, [f64; N]) -> f64 + Copy + Send + Sync + 'static {}

impl<const N: usize, R: Fn(f64, [f64; N]) -> f64 + Copy + Send + Sync + 'static> RowFormula<N> for R {}

pub fn family<const N: usize, D, F: Fn([f64; N]) -> Result<D>>(
    name: &'static str,
    what: &'static str,
    (params, example): ([Param<f64>; N], &'static str),
    new: F,
) -> Family<N, F, impl Quick<N>> {
    Family { about: FamilyText { name, what, example }, params, new, quick: |_: Columns<'_, N>, _: &mut [f64]| false }
}

impl<const N: usize, D, F, Q> Family<N, F, Q>
where
    D: Distribution,
    F: Fn([f64; N]) -> Result<D> + Copy + Send + Sync + 'static,
    Q: Quick<N>,
{
    /// Adds a vector formula for the CRPS, which scores the rows that earlier formulas have left NaN. See
    /// [`scores::fill_quickly`].
    pub fn quick(self, formula: impl RowFormula<N>) -> Family<N, F, impl Quick<N>> {
        let earlier = self.quick;
        let quick = move |columns: Columns<'_, N>, scores: &mut [f64]| {
            earlier(columns, scores) || scores::fill_quickly(columns, scores, formula)
        };
        Family { about: self.about, params: self.params, new: self.new, quick }
    }

    /// Takes a formula in stages as the first one for the CRPS.
    pub fn in_stages(
        self,
        formula: impl Fn(&Block, [&Block; N]) -> Block + Copy + Send + Sync + 'static,
    ) -> Family<N, F, impl Quick<N>> {
        let quick = move |columns: Columns<'_, N>, scores: &mut [f64]| scores::fill_in_stages(columns, scores, formula);
        Family { about: self.about, params: self.params, new: self.new, quick }
    }

    /// Takes a formula that sums a series as the only one for the CRPS.
    pub fn in_blocks<B: blocks::Formula<N> + 'static>(self) -> Family<N, F, impl Quick<N>> {
        Family { about: self.about, params: self.params, new: self.new, quick: blocks::fill::<N, B> }
    }

    /// Declares every function but the log score.
    pub fn without_log_score(&self) -> Vec<Function> {
        let Self { new, quick, .. } = *self;
        let params_after = |first| (number(first), self.params.clone());
        let [crps, _, cdf, pit, icdf] = self.about.functions();
        vec![
            crps.with(columnar(params_after("observed"), move |y, params, out| {
                scores::of_columns((y, params), out, quick, new, scores::crps)
            })),
            cdf.scalar(params_after("x"), move |(x, params)| scores::cdf(x, distribution_from(params, new)?.as_ref())),
            pit.scalar(params_after("observed"), move |(y, params)| {
                scores::pit(y, distribution_from(params, new)?.as_ref())
            }),
            icdf.scalar(params_after("p"), move |(p, params)| {
                scores::icdf(p, distribution_from(params, new)?.as_ref())
            }),
        ]
    }

    /// Declares all five functions. `formula` is the log score's vector formula. That score does not take the last
    /// `masses` parameters, which are point masses.
    pub fn with_log_score_omitting(&self, masses: usize, formula: impl RowFormula<N>) -> Vec<Function>
    where
        D: Density,
    {
        let (new, [_, logs, ..]) = (self.new, self.about.functions());
        let quick = move |columns: Columns<'_, N>, scores: &mut [f64]| scores::fill_quickly(columns, scores, formula);
        let overload = columnar((number("observed"), self.params.clone()), move |y, params, out| {
            scores::of_columns((y, params), out, quick, new, scores::log_score)
        });
        let mut functions = self.without_log_score();
        functions.insert(1, logs.with(overload.without_last(masses)));
        functions
    }

    /// Declares all five functions.
    pub fn with_log_score(&self, formula: impl RowFormula<N>) -> Vec<Function>
    where
        D: Density,
    {
        self.with_log_score_omitting(0, formula)
    }
}
