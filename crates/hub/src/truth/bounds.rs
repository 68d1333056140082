//! Observations that are on another scale than the forecasts, as counts are where shares were forecast.

use std::fmt;

use scorecast_kernel::Number;
use serde::{Deserialize, Serialize};

/// If at least so many of a target's observations are above its maximum, and at least this share of them, then its small
/// ones are on that other scale too.
const MANY: usize = 20;
const MANY_AS_A_SHARE: f64 = 0.01;

/// One target's observations.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Tally {
    above: usize,
    observed: usize,
}

/// Why an observation is not used.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct OtherScale {
    /// The observation if it is itself outside the bounds, and else its target's tally.
    sign: Result<f64, Tally>,
    bounds: [f64; 2],
}

impl Tally {
    pub fn add(&mut self, number: f64, [_, maximum]: [f64; 2]) {
        (self.above, self.observed) = (self.above + usize::from(number > maximum), self.observed + 1);
    }

    /// `bounds` are those of the task's forecasts.
    pub fn other_scale(self, number: f64, bounds: [f64; 2]) -> Option<OtherScale> {
        if number < bounds[0] || number > bounds[1] {
            return Some(OtherScale { sign: Ok(number), bounds });
        }
        let are_many = self.above >= MANY && self.above as f64 >= MANY_AS_A_SHARE * self.observed as f64;
        are_many.then_some(OtherScale { sign: Err(self), bounds })
    }
}

impl fmt::Display for OtherScale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sign {
            Ok(number) => write!(f, "the observation {} is", Number(number))?,
            Err(Tally { above, observed }) => write!(f, "{above} of this target's {observed} observations are")?,
        }
        let [minimum, maximum] = self.bounds.map(Number);
        write!(
            f,
            " outside the forecasts' range in hub-config/tasks.json, {minimum} to {maximum}, so the truth is on another scale"
        )
    }
}
