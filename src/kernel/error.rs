//! Why an input cannot be scored. Each message gives the argument, its value and what is allowed.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{argument} is {}, but must be {allowed}", Number(*value))]
    Domain { argument: &'static str, value: f64, allowed: &'static str },

    #[error("{low} is {} and {high} is {}, but {low} must be {relation} {high}", Number(values[0]), Number(values[1]))]
    Order { low: &'static str, high: &'static str, values: [f64; 2], relation: &'static str },

    #[error("{argument} is '{value}', but must be {allowed}")]
    Choice { argument: &'static str, value: String, allowed: &'static str },

    #[error("{what} is {size}, but the limit is {limit}")]
    TooLarge { what: &'static str, size: usize, limit: usize },

    #[error(
        "level {} is repeated, but a forecast has one quantile at each level; is a row duplicated, or a GROUP BY column missing?",
        Number(*.0)
    )]
    RepeatedLevel(f64),

    #[error(
        "unpaired level {}: WIS needs the level 1 - t beside each level t; add the missing quantile, or use quantile_score",
        Numbers(.0)
    )]
    UnpairedLevels(Vec<f64>),

    #[error(
        "quantiles cross: predicted falls from {} at level {} to {} at level {}",
        Number(values[0]), Number(levels[0]), Number(values[1]), Number(levels[1])
    )]
    Crossing { levels: [f64; 2], values: [f64; 2] },

    #[error("{0} is NaN")]
    NotANumber(&'static str),

    #[error("{0} is empty, but must have at least one element")]
    Empty(&'static str),

    #[error("{} has length {} and {} has length {}, but they must have the same length", names[0], lengths[0], names[1], lengths[1])]
    Lengths { names: [&'static str; 2], lengths: [usize; 2] },

    #[error("the arguments differ too much in size to compute with in double precision; rescale them")]
    Overflow,
}

impl Error {
    /// Fails if a value is `impossible`. Write that test so that NaN passes it: NaN in gives NaN out.
    #[inline]
    pub fn refuse(impossible: bool, argument: &'static str, value: f64, allowed: &'static str) -> Result<()> {
        if impossible { Err(Self::Domain { argument, value, allowed }) } else { Ok(()) }
    }

    #[inline]
    pub fn same_length(names: [&'static str; 2], lengths: [usize; 2]) -> Result<()> {
        if lengths[0] == lengths[1] { Ok(()) } else { Err(Self::Lengths { names, lengths }) }
    }

    #[inline]
    pub fn limit(what: &'static str, size: usize, limit: usize) -> Result<()> {
        if size <= limit { Ok(()) } else { Err(Self::TooLarge { what, size, limit }) }
    }
}

/// A number as a user would write it: `3`, `0.25`, `1e308`.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{:?}", self.0).trim_end_matches(".0"))
    }
}

/// A list of numbers, cut short if it is long.
struct Numbers<'a>(&'a [f64]);

impl fmt::Display for Numbers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST: usize = 25;
        let shown: Vec<String> = self.0.iter().take(MOST).map(|&value| Number(value).to_string()).collect();
        f.write_str(&shown.join(", "))?;
        match self.0.len().saturating_sub(MOST) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
