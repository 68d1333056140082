//! The scales on which forecasts and observations can be scored.

use super::{Error, Result};

#[derive(Clone, Copy)]
pub enum Transform {
    None,
    Log1p,
    Sqrt,
}

impl Transform {
    pub fn named(name: &str) -> Result<Self> {
        let known = [("none", Self::None), ("log1p", Self::Log1p), ("sqrt", Self::Sqrt)];
        let found = known.into_iter().find(|(known, _)| name.eq_ignore_ascii_case(known));
        found.map(|(_, transform)| transform).ok_or_else(|| Error::Choice {
            argument: "transform",
            value: name.to_owned(),
            allowed: "'none', 'log1p' or 'sqrt'",
        })
    }

    /// The value on this scale. `argument` names it, should it lie outside the domain.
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
