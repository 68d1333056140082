//! The scales on which forecasts and observations can be scored.

use serde::{Deserialize, Serialize};

use super::{Error, Result};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Transform {
    None,
    Log1p,
    Sqrt,
    Log,
    Log10,
    Log2,
}

impl Transform {
    const ALL: [(&str, Self); 6] = [
        ("none", Self::None),
        ("log1p", Self::Log1p),
        ("sqrt", Self::Sqrt),
        ("log", Self::Log),
        ("log10", Self::Log10),
        ("log2", Self::Log2),
    ];

    pub fn named(name: &str) -> Result<Self> {
        Error::choose("transform", name, &Self::ALL)
    }

    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, transform)| *transform == self).map_or("", |(name, _)| name)
    }

    /// The transformed value or, for one outside the domain, that domain in words.
    #[inline]
    fn apply(self, value: f64) -> std::result::Result<f64, &'static str> {
        match self {
            Self::None => Ok(value),
            Self::Log1p if value <= -1.0 => Err("above -1"),
            Self::Log1p => Ok(value.ln_1p()),
            Self::Sqrt if value < 0.0 => Err("at least 0"),
            Self::Sqrt => Ok(value.sqrt()),
            Self::Log | Self::Log10 | Self::Log2 if value <= 0.0 => Err("above 0"),
            Self::Log => Ok(value.ln()),
            Self::Log10 => Ok(value.log10()),
            Self::Log2 => Ok(value.log2()),
        }
    }
}

/// A transform, and the number that is added to each value before it.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    pub transform: Transform,
    pub shift: f64,
}

impl Scale {
    /// The values as they are.
    pub const NATURAL: Self = Self { transform: Transform::None, shift: 0.0 };

    /// The value on this scale, or `None` if it lies outside the domain.
    #[inline]
    pub fn of(self, value: f64) -> Option<f64> {
        self.transform.apply(value + self.shift).ok()
    }

    /// Whether a forecast's negative values count as 0, since the scale is one for counts: it takes 0 but not -1. Left
    /// unscored, such forecasts would spare their model the hardest tasks. A negative observation shows that the values
    /// are no counts.
    #[inline]
    pub fn raises_negatives(self, observed: Option<f64>) -> bool {
        self.transform != Transform::None
            && self.of(0.0).is_some()
            && self.of(-1.0).is_none()
            && !observed.is_some_and(|observed| observed < 0.0)
    }

    /// The inverse of [`Self::of`].
    pub fn undo(self, value: f64) -> f64 {
        let shifted = match self.transform {
            Transform::None => value,
            Transform::Log1p => value.exp_m1(),
            Transform::Sqrt => value * value,
            Transform::Log => value.exp(),
            Transform::Log10 => 10f64.powf(value),
            Transform::Log2 => value.exp2(),
        };
        shifted - self.shift
    }

    /// The value on this scale. `argument` names it, should it lie outside the domain.
    #[inline]
    pub fn apply(self, argument: &'static str, value: f64) -> Result<f64> {
        let (value, is_shifted, transform) = (value + self.shift, self.shift != 0.0, self.transform);
        transform.apply(value).map_err(|allowed| Error::OutsideTransform {
            argument,
            is_shifted,
            value,
            allowed,
            transform: transform.name(),
        })
    }
}
