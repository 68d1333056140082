//! The scales on which forecasts and observations can be scored.

use super::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Transform {
    None,
    Log1p,
    Sqrt,
}

impl Transform {
    const ALL: [(&str, Self); 3] = [("none", Self::None), ("log1p", Self::Log1p), ("sqrt", Self::Sqrt)];

    pub fn named(name: &str) -> Result<Self> {
        Error::choose("transform", name, &Self::ALL)
    }

    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, transform)| *transform == self).map_or("", |(name, _)| name)
    }

    /// A number that stands for it, which is quicker than its name to pass with every row.
    pub fn code(self) -> i64 {
        Self::ALL.iter().take_while(|(_, transform)| *transform != self).count() as i64
    }

    #[inline]
    pub fn from_code(code: i64) -> Self {
        Self::ALL.get(code as usize).map_or(Self::None, |&(_, transform)| transform)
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
