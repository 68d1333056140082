//! Student's t distribution.

use std::f64::consts::PI;

use super::bounded::closed::{ClosedForm, ScaledTail};
use super::bounded::{Bounded, Truncatable};
use super::scores::nan_unless;
use super::symmetric::{LocationScale, Symmetric};
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::gamma::half_gamma_ratio;
use crate::special::{TINY, normal, roots, student, vector};

#[derive(Clone, Copy)]
pub struct Student {
    df: f64,
    /// The density at 0.
    peak: f64,
}

impl Student {
    pub fn new(df: f64) -> Result<Self> {
        check::that(df > 0.0, "df", df, "above 0").map(Self::with_df)
    }

    /// Skips the check of df, for the closed forms. Unless df > 1 the peak is NaN, which makes their result NaN.
    #[inline(always)]
    pub fn unchecked(df: f64) -> Self {
        let student = Self::with_df(df);
        Self { peak: if df > 1.0 { student.peak } else { f64::NAN }, ..student }
    }

    /// For a df that is known to be above 0.
    #[inline(always)]
    pub fn with_df(df: f64) -> Self {
        // With this many degrees of freedom, the t equals the normal distribution to the last bit.
        let df = vector::at_most(df, 1e100);
        Self { df, peak: normal::PEAK * half_gamma_ratio(0.5 * df) }
    }

    /// Gives the degrees of freedom and the stretch for which (df + x^2) f(x)^2 is proportional to the density of that
    /// other t distribution at stretch times x.
    #[inline(always)]
    fn squared_density_t(self) -> (f64, f64) {
        (2.0 * self.df - 1.0, (2.0 - 1.0 / self.df).sqrt())
    }

    fn pdf(self, x: f64) -> f64 {
        self.peak * self.ln_pdf_ratio(0.0, x).exp()
    }

    /// f(x + further) / f(x), down to about 1e-300.
    #[inline(always)]
    fn pdf_ratio(self, x: f64, further: f64) -> f64 {
        vector::exp(-0.5 * (self.df + 1.0) * vector::ln_1p(further * (2.0 * x + further) / (self.df + x * x)))
    }

    /// E max(T - x, 0), given the density at x.
    #[inline(always)]
    fn excess(self, x: f64, density: f64) -> f64 {
        density * (self.moment(x) - x * student::mills(self.df, x))
    }

    /// E[T; T > x] over the density at x.
    #[inline(always)]
    fn moment(self, x: f64) -> f64 {
        (self.df + x * x) / (self.df - 1.0)
    }

    /// E |T - T'| / 4.
    #[inline(always)]
    fn quarter_spread(self) -> f64 {
        let (df, stretch) = self.squared_density_t();
        self.peak * self.moment(0.0) * self.peak / (Self::with_df(df).peak * stretch)
    }
}

impl Symmetric for Student {
    fn ln_pdf(self, x: f64) -> f64 {
        self.peak.ln() + self.ln_pdf_ratio(0.0, x)
    }

    fn tail(self, x: f64) -> f64 {
        if x == 0.0 || self.df < TINY {
            0.5
        } else if x < 1e100 {
            self.pdf(x) * self.mills(x)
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
        let density = self.pdf(x);
        self.peak * self.moment(0.0) - if density > 1e-300 && x < 1e100 { self.excess(x, density) } else { 0.0 }
    }

    fn squared_tail_integral(self) -> f64 {
        self.peak * self.moment(0.0) - self.quarter_spread()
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
        // Far out, this uses the asymptotic series. Its next term is smaller by a factor of x^2.
        if x < 1e10 { student::mills(self.df, x) } else { 1.0 / x + x / self.df }
    }

    fn panel_width(self, x: f64) -> f64 {
        // The density's poles in the complex plane are this far from x.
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
    fn quick_pdf(self, x: f64) -> f64 {
        self.peak * self.pdf_ratio(0.0, x)
    }

    #[inline(always)]
    fn quick_tail(self, x: f64) -> f64 {
        self.quick_pdf(x) * student::mills(self.df, x)
    }

    #[inline(always)]
    fn tail_beyond(self, x: f64, further: f64) -> ScaledTail {
        self.scaled_tail(x + further).times(self.pdf_ratio(x, further))
    }

    #[inline(always)]
    fn scaled_tail(self, x: f64) -> ScaledTail {
        let (df, stretch) = self.squared_density_t();
        let weighted = self.moment(x) * student::mills(df, stretch * x) * (1.0 / stretch);
        ScaledTail::by_parts(x, student::mills(self.df, x), self.moment(x), weighted)
    }
}

/// Below this df, the closed form's terms, which grow as 1 / (df - 1), cancel too much.
const LEAST_CLOSED_DF: f64 = 1.001;

#[inline(always)]
pub fn quick_crps(y: f64, [df, location, scale]: [f64; 3]) -> f64 {
    let (t, distance) = (Student::with_df(df), (y - location).abs());
    let z = distance / scale;
    let score = distance + 2.0 * scale * (t.excess(z, t.quick_pdf(z)) - t.quarter_spread());
    nan_unless((df >= LEAST_CLOSED_DF) & (scale > 0.0) & (scale < f64::INFINITY) & (z < 1e10), score)
}

pub struct T(LocationScale<Student>);

/// The CRPS is as in Jordan, Krüger and Lerch (2019).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, student::t};
/// assert!((t([2.0, 0.0, 1.0])?.crps(0.0)? - 0.303493).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn t([df, location, scale]: [f64; 3]) -> Result<T> {
    LocationScale::new(Student::new(df)?, ["location", "scale"], [location, scale]).map(T)
}

impl Distribution for T {
    fn crps(&self, y: f64) -> Result<f64> {
        if self.0.base.df < LEAST_CLOSED_DF { Bounded::unbounded(self.0).crps(y) } else { self.0.crps(y) }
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
