//! Vector formulas for the CRPS that sum a series, whose length depends on the row.
//!
//! A block of rows takes each step together, until the last is done. So the rows are first put in order of their
//! expected lengths. A row that is done adds exactly 0 from then on, so its score does not depend on the others.

mod counts;
mod incomplete;

pub use counts::{NegativeBinomial, Poisson};
pub use incomplete::{Beta, CensoredShifted, Gamma, Gev};

use super::scores::Columns;
use crate::special::block::{Block, ROWS, each};
use crate::special::dispatch::{dispatch, inlined};

/// Beyond this many terms, the general code is quicker.
const MOST_TERMS: f64 = 640.0;

/// Rows whose lengths differ by less than this need not be put in order.
const TERMS_IN_A_CLASS: f64 = 8.0;
const CLASSES: usize = (MOST_TERMS / TERMS_IN_A_CLASS) as usize;

/// The formula of a family that has `N` parameters.
pub trait Formula<const N: usize> {
    /// About how many terms a row needs, or NaN if the formula does not suit it. It has no branch.
    fn terms(y: f64, params: [f64; N]) -> f64;

    /// It gives NaN for a row that turns out to lose too many digits.
    fn scores(y: &Block, params: &[Block; N]) -> Block;
}

/// Fills in the scores that the formula can give, and returns true if it has left none NaN.
pub fn fill<const N: usize, F: Formula<N>>((observed, params): Columns<'_, N>, scores: &mut [f64]) -> bool {
    let mut terms = vec![f64::NAN; scores.len()];
    super::scores::fill_quickly((observed, params), &mut terms, inlined!(|y, params| F::terms(y, params)));
    let order = in_order_of(&terms);
    dispatch(inlined!(|| {
        for rows in order.chunks(ROWS) {
            let (mut y, mut own) = ([0.0; ROWS], [[0.0; ROWS]; N]);
            for lane in 0..ROWS {
                let row = rows[lane.min(rows.len() - 1)];
                y[lane] = observed[row];
                for index in 0..N {
                    own[index][lane] = params[index][row];
                }
            }
            for (&row, score) in rows.iter().zip(F::scores(&y, &own)) {
                scores[row] = score;
            }
        }
    }));
    !scores.iter().fold(false, |any, score| any | score.is_nan())
}

/// The rows that have few enough terms, by a counting sort.
fn in_order_of(terms: &[f64]) -> Vec<usize> {
    let class = |terms: f64| if terms < MOST_TERMS { (terms / TERMS_IN_A_CLASS) as u8 as usize } else { CLASSES };
    let mut starts = [0; CLASSES + 2];
    terms.iter().for_each(|&terms| starts[class(terms) + 1] += 1);
    (1..starts.len()).for_each(|class| starts[class] += starts[class - 1]);
    let (mut order, suited) = (vec![0; terms.len()], starts[CLASSES]);
    for (row, &terms) in terms.iter().enumerate() {
        order[starts[class(terms)]] = row;
        starts[class(terms)] += 1;
    }
    order.truncate(suited);
    order
}
