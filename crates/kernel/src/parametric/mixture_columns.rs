//! The scores of a column of normal mixtures.

use super::mixture::{Lists, MOST_COMPONENTS, mixnorm};
use super::normal::HALF_SPREAD;
use super::scores;
use crate::Result;
use crate::special::dispatch::{dispatch, inlined};
use crate::special::normal::LN_SQRT_2PI;
use crate::special::vector::{self, within};

/// Rows are scored this many at a time.
const BLOCK: usize = 64;

type Column = [f64; BLOCK];

#[derive(Clone, Copy)]
pub enum Score {
    Crps,
    Log,
}

/// `parts` gives a row's observation and lists.
///
/// Consecutive rows with the same number of components are scored together by a vector formula. Any row for which that
/// gives NaN is scored again through [`mixnorm`].
pub fn scores<'a, R>(kind: Score, rows: &'a [R], parts: impl Fn(&'a R) -> (f64, Lists<'a>)) -> Result<Vec<f64>> {
    let (mut scores, mut observed, mut components) = (Vec::with_capacity(rows.len()), [0.0; BLOCK], Vec::new());
    while let Some(first) = rows.get(scores.len()) {
        let (start, size) = (scores.len(), parts(first).1.0.len().min(MOST_COMPONENTS));
        let fits = |(_, (means, sds, weights)): (f64, Lists<'_>)| {
            (means.len() == size) & (sds.len() == size) & weights.is_none_or(|weights| weights.len() == size)
        };
        let run = &rows[start..][..rows[start..].iter().take(BLOCK).take_while(|row| fits(parts(row))).count()];
        observed.iter_mut().zip(run).for_each(|(y, row)| *y = parts(row).0);
        components.resize(if run.is_empty() { 0 } else { size }, [[1.0; BLOCK]; 3]);
        for (index, [mean, sd, weight]) in components.iter_mut().enumerate() {
            for (place, (_, (means, sds, weights))) in (0..BLOCK).zip(run.iter().map(&parts)) {
                (mean[place], sd[place], weight[place]) =
                    (means[index], sds[index], weights.map_or(1.0, |weights| weights[index]));
            }
        }
        let block = match kind {
            Score::Crps => dispatch(inlined!(|| quick_crps(&observed[..run.len()], &components))),
            Score::Log => dispatch(inlined!(|| quick_log_score(&observed[..run.len()], &components))),
        };
        scores.extend_from_slice(&block[..run.len().max(1)]);
        for (score, row) in scores[start..].iter_mut().zip(&rows[start..]).filter(|(score, _)| score.is_nan()) {
            let (y, lists) = parts(row);
            let careful = match kind {
                Score::Crps => scores::crps,
                Score::Log => scores::log_score,
            };
            *score = careful(y, mixnorm(lists)?.as_ref())?;
        }
    }
    Ok(scores)
}

/// Each component has a mean, a standard deviation and a weight for every row. The score is NaN for a row
/// with a parameter that is impossible, or whose square might overflow.
#[inline(always)]
fn quick_crps(observed: &[f64], components: &[[Column; 3]]) -> Column {
    /// Adds a weight times E |X|, for a normal X, to each row's sum. `term` gives a row's weight, gap and standard
    /// deviation. The work is split into two loops because in one, each step would wait for the result of the one
    /// before.
    #[inline(always)]
    fn add(sums: &mut [f64], term: impl Fn(usize) -> (f64, f64, f64)) {
        let (mut distances, mut factors) = ([0.0; BLOCK], [0.0; BLOCK]);
        let rows = sums.len().min(BLOCK);
        for row in 0..rows {
            let (weight, gap, sd) = term(row);
            (distances[row], factors[row]) = (gap.abs() / sd, 2.0 * weight * sd);
            sums[row] += weight * gap.abs();
        }
        for row in 0..rows {
            sums[row] += factors[row] * vector::normal_excess(distances[row]);
        }
    }
    let rows = observed.len().min(BLOCK);
    let [mut totals, mut to_observed, mut between] = [[0.0; BLOCK]; 3];
    for (index, [mean, sd, weight]) in components.iter().enumerate() {
        for row in 0..rows {
            let is_usual = (sd[row] > 1e-100) & (sd[row] < 1e100) & (weight[row] >= 0.0);
            totals[row] += scores::nan_unless(is_usual, weight[row]);
            between[row] += weight[row] * weight[row] * sd[row] * HALF_SPREAD;
        }
        add(&mut to_observed[..rows], inlined!(|row| (weight[row], observed[row] - mean[row], sd[row])));
        for [other_mean, other_sd, other_weight] in &components[..index] {
            add(
                &mut between[..rows],
                inlined!(|row| {
                    let joint_sd = (sd[row] * sd[row] + other_sd[row] * other_sd[row]).sqrt();
                    (weight[row] * other_weight[row], mean[row] - other_mean[row], joint_sd)
                }),
            );
        }
    }
    for row in 0..BLOCK {
        let share = 1.0 / totals[row];
        let score = (to_observed[row] - between[row] * share) * share;
        totals[row] = scores::nan_unless((totals[row] > 1e-50) & (score >= 0.0), score);
    }
    totals
}

/// The same for the log score. It is also NaN far in a tail, where the density is too small to add up.
#[inline(always)]
fn quick_log_score(observed: &[f64], components: &[[Column; 3]]) -> Column {
    let rows = observed.len().min(BLOCK);
    let [mut totals, mut densities] = [[0.0; BLOCK]; 2];
    for [mean, sd, weight] in components {
        for row in 0..rows {
            let per_sd = 1.0 / sd[row];
            let z = (observed[row] - mean[row]) * per_sd;
            let is_usual = within(sd[row], 1e-30, 1e30) & within(weight[row], 0.0, 1e30) & (z.abs() < 1e100);
            totals[row] += scores::nan_unless(is_usual, weight[row]);
            densities[row] += weight[row] * per_sd * vector::exp(-0.5 * z * z);
        }
    }
    for row in 0..BLOCK {
        let is_usual = (totals[row] > 1e-30) & (densities[row] > 1e-200);
        totals[row] = scores::nan_unless(is_usual, LN_SQRT_2PI - vector::ln(densities[row] / totals[row]));
    }
    totals
}
