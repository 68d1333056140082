//! Student's t distribution.

use std::f64::consts::PI;

use super::bounded::closed::{ClosedForm, ScaledTail};
use super::bounded::{Bounded, Truncatable};
use super::symmetric::{Placed, Symmetric};
use super::{Density, Distribution, check};
use crate::kernel::Result;
use crate::kernel::special::gamma::half_step;
use crate::kernel::special::{normal, roots, vector};

#[derive(Clone, Copy)]
pub struct Student {
    df: f64,
    /// The density at 0.
    peak: f64,
}

impl Student {
    pub fn new(df: f64) -> Result<Self> {
        check::that(df > 0.0, "df", df, "above 0").map(Self::of)
    }

    /// For the closed forms, which then give NaN unless df > 1.
    #[inline(always)]
    pub fn unchecked(df: f64) -> Self {
        let student = Self::of(df);
        Self { peak: if df > 1.0 { student.peak } else { f64::NAN }, ..student }
    }

    #[inline(always)]
    fn of(df: f64) -> Self {
        // This many degrees of freedom are the normal limit to the last bit.
        let df = vector::at_most(df, 1e100);
        Self { df, peak: normal::PEAK * half_step(0.5 * df) }
    }

    /// (df + x^2) f(x)^2 is, but for a factor, the density of this t at this multiple of x.
    #[inline(always)]
    fn doubled(self) -> (Self, f64) {
        (Self::of(2.0 * self.df - 1.0), (2.0 - 1.0 / self.df).sqrt())
    }

    fn pdf(self, x: f64) -> f64 {
        self.peak * self.ln_pdf_ratio(0.0, x).exp()
    }

    /// Whether the series converges sooner than the continued fraction.
    #[inline(always)]
    fn is_central(self, x: f64) -> bool {
        x * x <= vector::at_most(0.5 * self.df, 7.0)
    }

    /// Mills' ratio, given the density at x. A library's incomplete beta function is slower, and underflows far out.
    ///
    /// Near the centre it is 1 / (2 f) less the series x 2F1((df + 1) / 2, 1; 3/2; x^2 / (df + x^2)). Elsewhere it comes
    /// from Gauss's continued fraction for 2F1(1, 1/2; df / 2 + 1; -df / x^2). All terms are positive, and 48 are
    /// enough of either. Both are computed, so that there is no branch.
    #[inline(always)]
    fn mills_given(self, x: f64, density: f64) -> f64 {
        let share = x * x / (self.df + x * x);
        let (first_ratio, unit) = (share * (self.df + 1.0), 1.0 / (1.0 + self.df));
        // The fraction is in units of df + 1, and from its far end.
        let df = self.df * unit;
        let reach = df / vector::at_least(x * x, vector::at_most(0.5 * self.df, 7.0));
        let (mut n, mut series, mut top, mut bottom) = (48.0, 1.0, 1.0, 0.0);
        let mut eight_terms = std::convert::identity(
            #[inline(always)]
            || {
                for _ in 0..8 {
                    (top, bottom) = ((df + 2.0 * n * unit) * top + (n + 1.0) * reach * (df + n * unit) * bottom, top);
                    n -= 1.0;
                    series = 1.0 + (first_ratio + 2.0 * n * share) * (1.0 / (3.0 + 2.0 * n)) * series;
                }
            },
        );
        // A loop here would keep the compiler from working on several rows at once.
        let _ = [eight_terms(), eight_terms(), eight_terms(), eight_terms(), eight_terms(), eight_terms()];
        if self.is_central(x) {
            0.5 / density - x * series
        } else {
            (1.0 / x + x / self.df) * top / (top + reach * bottom)
        }
    }
}

impl Symmetric for Student {
    fn ln_pdf(self, x: f64) -> f64 {
        self.peak.ln() + self.ln_pdf_ratio(0.0, x)
    }

    fn tail(self, x: f64) -> f64 {
        if x == 0.0 {
            0.5
        } else if x < 1e100 {
            let density = self.pdf(x);
            density * self.mills_given(x, density)
        } else {
            // The density underflows long before a heavy tail does.
            (self.ln_pdf(x) + x.min(f64::MAX).ln() - self.df.ln()).exp()
        }
    }

    fn inverse_tail(self, p: f64) -> f64 {
        if p == 0.0 {
            return f64::INFINITY;
        } else if self.df == 1.0 || p == 0.5 {
            return (PI * (0.5 - p)).sin() / (PI * p).sin();
        }
        let z = normal::icdf(p);
        let guess = -(self.df * (z * z / self.df).exp_m1()).sqrt();
        let root = roots::invert(p, (f64::NEG_INFINITY, 0.0), guess, |x| (self.tails(x), self.pdf(-x)));
        if root == f64::MIN { f64::INFINITY } else { -root }
    }

    fn tail_integral(self, x: f64) -> f64 {
        let (density, moment) = (self.pdf(x), |x: f64| (self.df + x * x) / (self.df - 1.0));
        let beyond = if density > 1e-300 { density * (moment(x) - x * self.mills_given(x, density)) } else { 0.0 };
        self.peak * moment(0.0) - beyond
    }

    fn squared_tail_integral(self) -> f64 {
        let (doubled, stretch) = self.doubled();
        self.peak * self.df / (self.df - 1.0) * (1.0 - self.peak / (doubled.peak * stretch))
    }

    fn check_mean(self) -> Result<()> {
        check::that(self.df > 1.0, "df", self.df, "above 1 for the CRPS").map(drop)
    }
}

impl Truncatable for Student {
    fn ln_pdf_ratio(self, x: f64, further: f64) -> f64 {
        let growth = further * (2.0 * x + further) / (self.df + x * x);
        let ln_growth = if growth.is_finite() && x < 1e150 {
            growth.ln_1p()
        } else {
            2.0 * (self.df.sqrt().hypot(x + further).ln() - self.df.sqrt().hypot(x).ln())
        };
        -0.5 * (self.df + 1.0) * ln_growth
    }

    fn mills(self, x: f64) -> f64 {
        self.mills_given(x, self.pdf(x))
    }

    fn panel_width(self, x: f64) -> f64 {
        // The poles of the density are this far away.
        let reach = self.df.sqrt().hypot(x);
        3.0 * reach / ((self.df + 1.0) * (x / reach) + 3.0 * (self.df + 1.0).sqrt())
    }
}

impl ClosedForm for Student {
    #[inline(always)]
    fn peak(self) -> f64 {
        self.peak
    }

    #[inline(always)]
    fn pdf_ratio(self, x: f64, further: f64) -> f64 {
        vector::exp(-0.5 * (self.df + 1.0) * vector::ln_1p(further * (2.0 * x + further) / (self.df + x * x)))
    }

    #[inline(always)]
    fn scaled_tail(self, x: f64) -> ScaledTail {
        let (ratio, moment, (doubled, stretch)) =
            (self.pdf_ratio(0.0, x), (self.df + x * x) / (self.df - 1.0), self.doubled());
        // The ratio only matters near the centre, and far out its square would be subnormal.
        let ratio = vector::at_least(ratio, 1e-50);
        let doubled_density = doubled.peak * ratio * ratio * (1.0 + x * x / self.df);
        let weighted = moment * doubled.mills_given(stretch * x, doubled_density) / stretch;
        let tail = ScaledTail::by_parts(x, self.mills_given(x, self.peak * ratio), moment, weighted);
        // About what taking the series from 1 / (2 f) costs.
        ScaledTail { gross: tail.gross * if self.is_central(x) { 1.0 + x.powi(4) } else { 1.0 }, ..tail }
    }
}

pub struct T(Placed<Student>);

/// The CRPS is as in Jordan, Krüger and Lerch (2019). For y = 0 and df = 2 it is 0.303493.
pub fn t([df, location, scale]: [f64; 3]) -> Result<T> {
    Placed::new(Student::new(df)?, ["location", "scale"], [location, scale]).map(T)
}

impl Distribution for T {
    fn crps(&self, y: f64) -> Result<f64> {
        // The closed form's terms grow as 1 / (df - 1) and cancel, so the definition is integrated.
        if self.0.base.df < 1.001 { Bounded::whole(self.0).crps(y) } else { self.0.crps(y) }
    }

    fn cdf(&self, x: f64) -> f64 {
        self.0.cdf(x)
    }

    fn icdf(&self, p: f64) -> f64 {
        self.0.icdf(p)
    }
}

impl Density for T {
    fn ln_density(&self, x: f64) -> f64 {
        self.0.ln_density(x)
    }
}
