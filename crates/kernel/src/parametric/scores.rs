//! The scores and distribution functions that every family offers. NaN and infinite observations are dealt with here,
//! so that the families need not.

use super::{Density, Distribution, check};
use crate::pit::Interval;
use crate::special::block::{self, Block, ROWS};
use crate::special::dispatch::{dispatch, inlined};
use crate::{Error, Result};

/// A distribution from its parameters, or `None` if one of them is NaN.
#[inline(always)]
pub fn distribution_from<const N: usize, D>(
    params: [f64; N],
    family: impl Fn([f64; N]) -> Result<D>,
) -> Result<Option<D>> {
    if params.iter().any(|param| param.is_nan()) { Ok(None) } else { family(params).map(Some) }
}

/// Applies `score`, or gives NaN if x is NaN or there is no forecast because a parameter was NaN. If `score` itself
/// gives NaN, the arithmetic has overflowed, and that is an error.
#[inline(always)]
fn score_unless_nan<D>(x: f64, forecast: Option<&D>, score: impl FnOnce(&D) -> Result<f64>) -> Result<f64> {
    match forecast {
        Some(forecast) if !x.is_nan() => {
            score(forecast).and_then(|value| if value.is_nan() { Err(Error::Overflow) } else { Ok(value) })
        }
        _ => Ok(f64::NAN),
    }
}

#[inline(always)]
pub fn crps<D: Distribution>(y: f64, forecast: Option<&D>) -> Result<f64> {
    score_unless_nan(y, forecast, |forecast| match y.is_finite() {
        true => forecast.crps(y).map(|score| if score < 0.0 { 0.0 } else { score }),
        false => forecast.crps(0.0).map(|_| f64::INFINITY),
    })
}

pub fn log_score<D: Density>(y: f64, forecast: Option<&D>) -> Result<f64> {
    score_unless_nan(y, forecast, |forecast| {
        Ok(if y.is_finite() { 0.0 - forecast.ln_density(y) } else { f64::INFINITY })
    })
}

pub fn cdf<D: Distribution>(x: f64, forecast: Option<&D>) -> Result<f64> {
    score_unless_nan(x, forecast, |forecast| Ok(if x.is_finite() { forecast.cdf(x) } else { x }.clamp(0.0, 1.0)))
}

pub fn pit<D: Distribution>(y: f64, forecast: Option<&D>) -> Result<Interval> {
    let upper = cdf(y, forecast)?;
    let lower = forecast.filter(|_| y.is_finite()).and_then(|forecast| forecast.cdf_before_mass(y));
    Ok(Interval { lower: lower.map_or(upper, |lower| lower.min(upper)), upper })
}

pub fn icdf<D: Distribution>(p: f64, forecast: Option<&D>) -> Result<f64> {
    score_unless_nan(p, forecast, |forecast| Ok(forecast.icdf(check::probability("p", p)?)))
}

/// Columns of observations and of parameters.
pub type Columns<'a, const N: usize> = (&'a [f64], [&'a [f64]; N]);

/// Scores whole columns. `quick` fills in the scores that it can, as [`fill_quickly`] does. Each row that it leaves NaN
/// is scored by `careful`, with the distribution that `family` builds.
pub fn of_columns<const N: usize, D>(
    columns @ (observed, params): Columns<'_, N>,
    scores: &mut [f64],
    quick: impl Fn(Columns<'_, N>, &mut [f64]) -> bool,
    family: impl Fn([f64; N]) -> Result<D>,
    careful: impl Fn(f64, Option<&D>) -> Result<f64>,
) -> Result<()> {
    scores.fill(f64::NAN);
    if quick(columns, scores) {
        return Ok(());
    }
    for (row, score) in scores.iter_mut().enumerate().filter(|(_, score)| score.is_nan()) {
        *score = careful(observed[row], distribution_from(params.map(|column| column[row]), &family)?.as_ref())?;
    }
    Ok(())
}

/// Replaces each score that is NaN with the result of `formula`, using vector instructions. Returns true if no NaN is
/// left.
///
/// The `formula` is free of branches. It gives NaN for a row that it cannot do to full accuracy, or whose parameters
/// are impossible.
pub fn fill_quickly<const N: usize>(
    (observed, params): Columns<'_, N>,
    scores: &mut [f64],
    formula: impl Fn(f64, [f64; N]) -> f64,
) -> bool {
    dispatch(inlined!(|| {
        let rows = scores.len();
        let (observed, mut params, mut values, mut any_left) = (&observed[..rows], params, [0.0; N], false);
        params.iter_mut().for_each(|column| *column = &column[..rows]);
        for row in 0..rows {
            for index in 0..N {
                values[index] = params[index][row];
            }
            // `min` ignores NaN, so it fills in a missing score. An `if` here would become a branch around the formula.
            scores[row] = formula(observed[row], values).min(scores[row]);
            any_left |= scores[row].is_nan();
        }
        !any_left
    }))
}

/// Sets every score as [`fill_quickly`] would, by a `formula` that takes a block of rows in stages.
pub fn fill_in_stages<const N: usize>(
    (observed, params): Columns<'_, N>,
    scores: &mut [f64],
    formula: impl Fn(&Block, [&Block; N]) -> Block,
) -> bool {
    let whole = scores.len() - scores.len() % ROWS;
    let padded = |column: &[f64]| block::each(|row| column.get(whole + row).copied().unwrap_or(1.0));
    let (last_observed, last_params) = (padded(observed), params.map(padded));
    dispatch(inlined!(|| {
        for (index, scores) in scores.chunks_mut(ROWS).enumerate() {
            let params =
                std::array::from_fn(|param| params[param].as_chunks().0.get(index).unwrap_or(&last_params[param]));
            scores.copy_from_slice(
                &formula(observed.as_chunks().0.get(index).unwrap_or(&last_observed), params)[..scores.len()],
            );
        }
        !scores.iter().fold(false, |any, score| any | score.is_nan())
    }))
}

/// Gives `value` if it is `usable` and below infinity, and NaN otherwise. A quick formula uses this to leave a row to
/// the slower, general code.
#[inline(always)]
pub(super) fn nan_unless(usable: bool, score: f64) -> f64 {
    if usable & (score < f64::INFINITY) { score } else { f64::NAN }
}
