//! H, K and the CopPIT of an ensemble, as the parent module defines them. To avoid rounding, this compares counts of
//! members and never their shares.

use super::{Cone, dominance};
use crate::ensemble::{Matrix, Rank, Tally};
use crate::pit::Interval;
use crate::{Result, check};

/// An ensemble's members and one point, transformed to coordinates in which the cone at x is the set X <= x.
pub struct Oriented {
    dimension: usize,
    values: Vec<f64>,
    point: Vec<f64>,
    pub(super) has_nan: bool,
}

fn is_below(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).fold(true, |below, (a, b)| below & (a <= b))
}

impl Oriented {
    /// The point must be as long as a member, or empty if only [`Self::kendall`] is wanted.
    pub fn new(point: &[f64], members: Matrix<'_>, cone: &Cone<'_>) -> Result<Self> {
        let dimension = members.dimension;
        let (values, point) =
            (cone.orient(members.values, dimension, "a member")?, cone.orient(point, dimension, "a member")?);
        Ok(Self { dimension, has_nan: Matrix { dimension, values: &values }.has_nan(&point), values, point })
    }

    pub(super) fn members(&self) -> Matrix<'_> {
        Matrix { dimension: self.dimension, values: &self.values }
    }

    pub(super) fn below_point(&self) -> usize {
        self.members().members().filter(|member| is_below(member, &self.point)).count()
    }

    fn share(&self, count: usize) -> f64 {
        if self.has_nan { f64::NAN } else { count as f64 / self.members().count() as f64 }
    }

    /// H at the point, which is the share of members in its cone.
    pub fn cdf(&self) -> f64 {
        self.share(self.below_point())
    }

    /// The share of members whose own H is at most w.
    pub fn kendall(&self, w: f64) -> Result<f64> {
        if w.is_nan() {
            return Ok(w);
        }
        // The factor just above 1 makes 0.3 of 10 members count as 3, even if w was rounded to a FLOAT.
        let most = (check::probability("w", w)? * self.members().count() as f64 * (1.0 + 1e-7)) as usize;
        Ok(self.share(dominance::counts(self.members())?.into_iter().filter(|&count| count <= most).count()))
    }

    /// ```
    /// # use scorecast_kernel::{copula::{Cone, Oriented}, ensemble::Matrix};
    /// let members = Matrix { dimension: 2, values: &[0.0, 0.0, 2.0, 0.0, 2.0, 2.0] };
    /// let coppit = Oriented::new(&[1.0, 1.0], members, &Cone::Named("SW"))?.coppit()?;
    /// assert_eq!((coppit.lower, coppit.upper), (0.0, 1.0 / 3.0));
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn coppit(&self) -> Result<Interval> {
        let own = if self.has_nan { f64::NAN } else { self.below_point() as f64 };
        Ok(Tally::of(own, dominance::counts(self.members())?.into_iter().map(|count| count as f64)).pit())
    }

    /// The point's multivariate rank (Gneiting and others, 2008). The point and the members are pooled, and ordered by
    /// how many of the pool lie at or below each. Gives `None` if any coordinate is NaN.
    pub fn rank(&self) -> Result<Option<Rank>> {
        let pre_ranks = self.others_below_members()?.map(|count| count as f64);
        Ok(Tally::of(self.below_point() as f64, pre_ranks).rank().filter(|_| !self.has_nan))
    }

    /// For each member, how many others lie in its cone, when the point is pooled with the members.
    pub(super) fn others_below_members(&self) -> Result<impl Iterator<Item = usize>> {
        let counts = dominance::counts(self.members())?.into_iter().zip(self.members().members());
        Ok(counts.map(|(count, member)| (count + usize::from(is_below(&self.point, member))).saturating_sub(1)))
    }
}
