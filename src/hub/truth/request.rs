//! What the user has asked for.

use crate::hub::{Error, OutputType, Result, cell};

/// The arguments of the macro that was called.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub path: &'a str,
    pub output_type: OutputType,
    pub target: Option<&'a str>,
    pub truth: Option<&'a str>,
    /// From [`read_as_of`].
    pub as_of: Option<&'a str>,
}

/// The argument `as_of` as YYYY-MM-DD, in which form dates compare as text.
pub fn read_as_of(text: &str) -> Result<String> {
    cell::date(text).map(String::from).ok_or_else(|| Error::UnreadableAsOf { as_of: text.into() })
}
