//! The spread of ensembles against the error of their means (Fortin, Abaza, Anctil and Turcotte, 2014).

use crate::special::minus;

#[derive(Clone, Copy)]
pub struct SpreadError {
    pub spread: f64,
    pub rmse: f64,
    /// `None` if both are 0.
    pub ratio: Option<f64>,
}

#[derive(Default)]
pub struct SpreadSums {
    count: f64,
    /// Each of m members' variance is multiplied by (m + 1)/m, since their mean is not quite that of their distribution.
    variance: f64,
    squared_error: f64,
}

impl SpreadSums {
    /// An ensemble with fewer than two members, or without an observation, is skipped.
    #[inline]
    pub fn add(&mut self, observed: f64, members: &[f64]) {
        if members.iter().fold(false, |any, member| any | member.is_nan()) {
            return self.add(observed, &members.iter().copied().filter(|member| !member.is_nan()).collect::<Vec<_>>());
        }
        let (&[origin, _, ..], false) = (members, observed.is_nan()) else { return };
        // Measuring from one member keeps a large common offset from costing digits.
        let size = members.len() as f64;
        let mean = members.iter().map(|member| member - origin).sum::<f64>() / size;
        let squares: f64 = members.iter().map(|member| (member - origin - mean).powi(2)).sum();
        let variance = squares / (size - 1.0) * (size + 1.0) / size;
        self.merge(&Self { count: 1.0, variance, squared_error: minus(observed - origin, mean).powi(2) });
    }

    #[inline]
    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.variance += other.variance;
        self.squared_error += other.squared_error;
    }

    /// `None` if every ensemble was skipped.
    ///
    /// ```
    /// # use scorecast_kernel::diagnostics::SpreadSums;
    /// let mut sums = SpreadSums::default();
    /// sums.add(4.0, &[0.0, 2.0]);
    /// assert_eq!(sums.result().map(|found| (found.spread, found.rmse)), Some((3f64.sqrt(), 3.0)));
    /// ```
    pub fn result(&self) -> Option<SpreadError> {
        let [spread, rmse] = [self.variance, self.squared_error].map(|sum| (sum / self.count).sqrt());
        (self.count > 0.0).then(|| SpreadError { spread, rmse, ratio: (spread + rmse != 0.0).then_some(spread / rmse) })
    }
}
