//! Why an input cannot be scored. Each message gives the argument, its value and what is allowed.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{argument} is {}, but must be {allowed}", Number(*value))]
    Domain { argument: &'static str, value: f64, allowed: &'static str },

    #[error(
        "{argument}{} is {}, but must be {allowed} for the transform '{transform}'{}",
        if *is_shifted { " + shift" } else { "" },
        Number(*value),
        if *value == 0.0 && !is_shifted { "; to score zeros, give a shift, such as shift := 1" } else { "" }
    )]
    OutsideTransform {
        argument: &'static str,
        is_shifted: bool,
        value: f64,
        allowed: &'static str,
        transform: &'static str,
    },

    #[error("{argument} is {}, but must be in percent; write {} for that interval", Number(*value), Number((value * 1e8).round() / 1e6))]
    FractionForPercent { argument: &'static str, value: f64 },

    #[error(
        "a time is repeated, but a series has one value at each; is a row duplicated, or a GROUP BY column missing?"
    )]
    RepeatedTime,

    #[error("{low} is {} and {high} is {}, but {low} must be {relation} {high}", Number(values[0]), Number(values[1]))]
    Order { low: &'static str, high: &'static str, values: [f64; 2], relation: &'static str },

    #[error("{argument} is '{value}', but must be {allowed}")]
    Choice { argument: &'static str, value: String, allowed: String },

    #[error("{what} '{value}' is repeated, but each may occur once")]
    Repeated { what: &'static str, value: String },

    #[error(
        "the forecasts have different levels, which the methods 'wis' and 'step' do not allow; use 'trapezoid', 'left' or 'smooth'"
    )]
    DifferentLevels,

    #[error("{argument} is {}, but must be a whole number from 1 to {most}", Number(*value))]
    NotWhole { argument: &'static str, value: f64, most: usize },

    #[error("params has length {given}, but in {dimension} dimensions this family takes {wanted}: {what}")]
    Parameters { given: usize, wanted: usize, what: &'static str, dimension: usize },

    #[error(
        "{0} does not give a symmetric, positive definite matrix; check its entries, and that no variable follows from the others"
    )]
    NotPositiveDefinite(&'static str),

    #[error("basis is not orthonormal: the product of its vectors {} and {} is {}, but must be {wanted}", vectors[0], vectors[1], Number(*product))]
    NotOrthonormal { vectors: [usize; 2], product: f64, wanted: f64 },

    #[error("{what} is {size}, but the limit is {limit}")]
    TooLarge { what: &'static str, size: usize, limit: usize },

    #[error(
        "level {} is repeated, but a forecast has one quantile at each level; is a row duplicated, or a GROUP BY column missing?",
        Number(*.0)
    )]
    RepeatedLevel(f64),

    #[error(
        "unpaired level {}: WIS needs the level 1 - t beside each level t; add the missing quantile, or use quantile_score",
        shortened(.0.iter().map(|&level| Number(level)))
    )]
    UnpairedLevels(Vec<f64>),

    #[error(
        "quantiles cross: predicted falls from {} at level {} to {} at level {}",
        Number(values[0]), Number(levels[0]), Number(values[1]), Number(levels[1])
    )]
    Crossing { levels: [f64; 2], values: [f64; 2] },

    #[error(
        "{column} is NULL in a row that has a {holds}, but each must have a time; fill it in, or leave the row out"
    )]
    NoTime { column: String, holds: &'static str },

    #[error(
        "cdf falls from {} at x = {} to {} at x = {}, but must never fall; for the probabilities of bins, give their running sum",
        Number(values[0]), Number(xs[0]), Number(values[1]), Number(xs[1])
    )]
    FallingCdf { xs: [f64; 2], values: [f64; 2] },

    #[error(
        "members has {} values in one row and {} in another, not counting NULLs, but must have the same number in all; \
         group by that number, or leave out the rows that lack a member",
        .0[0], .0[1]
    )]
    DifferentSizes([usize; 2]),

    #[error(
        "predicted_f and predicted_g have different levels, but must have the same; keep only the levels that both have"
    )]
    LevelsNotShared,

    #[error(
        "unpaired level {}: central intervals need the level 1 - t beside each level t; add the missing quantile, or leave this one out",
        shortened(.0.iter().map(|&level| Number(level)))
    )]
    NoCentralInterval(Vec<f64>),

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

    /// The option with this name, in any letter case.
    #[inline]
    pub fn choose<T: Copy>(argument: &'static str, name: &str, known: &[(&str, T)]) -> Result<T> {
        match known.iter().find(|(known, _)| name == *known || name.eq_ignore_ascii_case(known)) {
            Some(&(_, option)) => Ok(option),
            None => Err(Self::choice(argument, name, known.iter().map(|(name, _)| name))),
        }
    }

    #[cold]
    pub fn choice(
        argument: &'static str,
        value: impl fmt::Display,
        allowed: impl IntoIterator<Item: fmt::Display>,
    ) -> Self {
        let allowed = format!("one of {}", shortened(allowed.into_iter().map(|option| format!("'{option}'"))));
        Self::Choice { argument, value: value.to_string(), allowed }
    }

    /// Fails if the first value is above the second. NaN passes.
    #[inline]
    pub fn ordered([low, high]: [&'static str; 2], values: [f64; 2]) -> Result<()> {
        if values[0] > values[1] { Err(Self::Order { low, high, values, relation: "at most" }) } else { Ok(()) }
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
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{:?}", self.0).trim_end_matches(".0"))
    }
}

/// A list, cut short if it is long.
pub fn shortened(mut items: impl Iterator<Item: fmt::Display>) -> String {
    let shown = items.by_ref().take(25).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
