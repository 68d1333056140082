//! The checks on parameters. Each gives back the value that it has checked.

use crate::{Error, Result};

/// Beyond this size, doubles can no longer hold every count, nor resolve a distribution's width.
const LARGEST_SIZE: f64 = 1e15;

/// Fails unless `possible`, with an error that gives the argument's name, its value and what is `allowed`.
#[inline]
pub fn that(possible: bool, name: &'static str, value: f64, allowed: &'static str) -> Result<f64> {
    Error::refuse(!possible, name, value, allowed).map(|()| value)
}

#[inline]
pub fn finite(name: &'static str, value: f64) -> Result<f64> {
    that(value.is_finite(), name, value, "finite")
}

#[inline]
pub fn positive(name: &'static str, value: f64) -> Result<f64> {
    that(value > 0.0 && value.is_finite(), name, value, "above 0 and finite")
}

#[inline]
pub fn not_negative(name: &'static str, value: f64) -> Result<f64> {
    that(value >= 0.0 && value.is_finite(), name, value, "at least 0 and finite")
}

#[inline]
pub fn probability(name: &'static str, value: f64) -> Result<f64> {
    that((0.0..=1.0).contains(&value), name, value, "between 0 and 1")
}

/// Checks the outcome of an event, and gives whether it happened.
#[inline]
pub fn event(observed: f64) -> Result<bool> {
    that(observed == 0.0 || observed == 1.0, "observed", observed, "0, 1 or a BOOLEAN").map(|outcome| outcome == 1.0)
}

/// Checks a shape parameter, or the mean of a count.
#[inline]
pub fn size(name: &'static str, value: f64) -> Result<f64> {
    that(value > 0.0 && value <= LARGEST_SIZE, name, value, "above 0 and at most 1e15")
}

#[inline]
pub fn count(name: &'static str, value: f64) -> Result<f64> {
    that((0.0..=LARGEST_SIZE).contains(&value) && value.fract() == 0.0, name, value, "a whole number from 0 to 1e15")
}

/// Checks that a number of bins, dimensions or the like is a whole number from 1 to `most`.
#[inline]
pub fn whole(argument: &'static str, value: f64, most: usize) -> Result<usize> {
    let whole = value as usize;
    if whole as f64 == value && (1..=most).contains(&whole) {
        Ok(whole)
    } else {
        Err(Error::NotWhole { argument, value, most })
    }
}

#[inline]
pub fn ascending([low, high]: [&'static str; 2], values: [f64; 2]) -> Result<[f64; 2]> {
    if values[0] < values[1] { Ok(values) } else { Err(Error::Order { low, high, values, relation: "below" }) }
}

#[inline]
pub fn finite_range(names: [&'static str; 2], [low, high]: [f64; 2]) -> Result<[f64; 2]> {
    ascending(names, [finite(names[0], low)?, finite(names[1], high)?])
}

/// Checks the point masses on the two ends of a range, and gives the probability that is left between them.
#[inline]
pub fn end_masses(lmass: f64, umass: f64) -> Result<f64> {
    let sum = probability("lmass", lmass)? + probability("umass", umass)?;
    that(sum < 1.0, "lmass + umass", sum, "below 1")?;
    Ok(1.0 - lmass.max(umass) - lmass.min(umass))
}

/// Checks that the shape of an extreme-value family is one for which the CRPS can be computed.
#[inline]
pub fn tail_shape(shape: f64) -> Result<f64> {
    that((-100.0..1.0).contains(&shape), "shape", shape, "at least -100 and below 1 for the CRPS")
}
