//! The scales on which forecasts and observations can be scored.

use super::{Error, Result};

#[derive(Clone, Copy)]
pub enum Transform {
    None,
    Log1p,
    Sqrt,
}

impl Transform {
    #[inline]
    pub fn named(name: &str) -> Result<Self> {
        Error::choose("transform", name, &[("none", Self::None), ("log1p", Self::Log1p), ("sqrt", Self::Sqrt)])
    }

    /// The value on this scale. `argument` names it, should it lie outside the domain.
    #[inline]
    pub fn apply(self, argument: &'static str, value: f64) -> Result<f64> {
        match self {
            Self::None => Ok(value),
            Self::Log1p => Error::refuse(value <= -1.0, argument, value, "above -1 for the transform 'log1p'")
                .map(|()| value.ln_1p()),
            Self::Sqrt => Error::refuse(value < 0.0, argument, value, "at least 0 for the transform 'sqrt'")
                .map(|()| value.sqrt()),
        }
    }
}
