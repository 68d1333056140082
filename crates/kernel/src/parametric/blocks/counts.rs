//! The CRPS of the Poisson and the negative binomial, by summing its definition up from 0.

use super::{Block, Formula, MOST_TERMS, ROWS, each};
use crate::parametric::scores::nan_unless;
use crate::special::dispatch::inlined;
use crate::special::vector::{self, at_least, at_most, within};

/// So many counts are summed between two tests of whether the rows are done.
const STEPS: usize = 8;

/// The upper tail is 1 minus a sum, which loses its digits when the distribution has almost no spread.
const LEAST_VARIANCE: f64 = 0.1;

/// The mass on 0 has a relative error in proportion to its logarithm.
const LEAST_LN_MASS: f64 = -100.0;

/// The mass on 0 is `mass`, and that on k + 1 is (first + slope k) / (k + 1) times that on k.
#[inline(always)]
fn summed(y: &Block, mut mass: Block, first: &Block, slope: &Block) -> Block {
    let (mut tail, mut sum) = (each(inlined!(|row| 1.0 - mass[row])), each(inlined!(|row| at_least(-y[row], 0.0))));
    for round in 0..2 * MOST_TERMS as usize / STEPS {
        let (start, mut any_left) = ((round * STEPS) as f64, false);
        let per_count: [f64; STEPS] = std::array::from_fn(|step| 1.0 / (start + (step + 1) as f64));
        for row in 0..ROWS {
            let (mut own_mass, mut above, mut own_sum) = (mass[row], tail[row], sum[row]);
            for (step, per_count) in per_count.iter().enumerate() {
                let k = start + step as f64;
                // Below y, the square of the distribution function takes the place of the tail's.
                own_sum += above * above + at_least(at_most(y[row] - k, 1.0), 0.0) * (1.0 - 2.0 * above);
                own_mass *= (first[row] + slope[row] * k) * per_count;
                above -= own_mass;
            }
            // Once the tail is this small, the sum of its squares adds nothing.
            let is_left = (above > 1e-8) | (y[row] > start + STEPS as f64);
            // In that tail a mass below 1e-30 adds nothing either, and would go on to be a subnormal number, which is slow.
            (mass[row], tail[row]) = (
                if is_left & ((above > 1e-8) | (own_mass > 1e-30)) { own_mass } else { 0.0 },
                if is_left { above } else { 0.0 },
            );
            (sum[row], any_left) = (own_sum, any_left | is_left);
        }
        if !any_left {
            break;
        }
    }
    each(inlined!(|row| nan_unless(tail[row] == 0.0, sum[row])))
}

pub struct Poisson;

impl Formula<1> for Poisson {
    #[inline(always)]
    fn terms(y: f64, [mean]: [f64; 1]) -> f64 {
        nan_unless(
            within(mean, LEAST_VARIANCE, -LEAST_LN_MASS) & (y > -1e300),
            at_least(y, mean + 5.6 * mean.sqrt() + 5.0),
        )
    }

    #[inline(always)]
    fn scores(y: &Block, [mean]: &[Block; 1]) -> Block {
        summed(y, each(inlined!(|row| vector::exp(-mean[row]))), mean, &[0.0; ROWS])
    }
}

pub struct NegativeBinomial;

impl Formula<2> for NegativeBinomial {
    #[inline(always)]
    fn terms(y: f64, [n, p]: [f64; 2]) -> f64 {
        let per_p = 1.0 / p;
        let (mean, variance) = (n * (1.0 - p) * per_p, n * (1.0 - p) * per_p * per_p);
        let is_usual = within(n, 0.1, 1e6)
            & within(p, 0.01, 1.0)
            & (variance > LEAST_VARIANCE)
            & (n * vector::ln(p) > LEAST_LN_MASS);
        nan_unless(is_usual & (y > -1e300), at_least(y, mean + 5.6 * variance.sqrt() + 10.0 * per_p - 5.0))
    }

    #[inline(always)]
    fn scores(y: &Block, [n, p]: &[Block; 2]) -> Block {
        let q = each(inlined!(|row| 1.0 - p[row]));
        summed(
            y,
            each(inlined!(|row| vector::exp(n[row] * vector::ln(p[row])))),
            &each(inlined!(|row| n[row] * q[row])),
            &q,
        )
    }
}
