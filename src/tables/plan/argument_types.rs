//! The types of the macros' arguments. Each is checked as it is parsed, before any table or file is read.

use scorecast_hub::{HubPath, TruthPath, read_date};
use scorecast_kernel as kernel;
use scorecast_kernel::combine::Combination;
use scorecast_kernel::contest::{Confidence, Missing};
use scorecast_kernel::cramer::Method;
use scorecast_kernel::ensemble::Estimator;
use scorecast_kernel::transform::Transform;
use serde::{Deserialize, Serialize};

use super::arguments::{Argument, Given, Passing, option, text};
use super::error::{Error, Result};

/// The name of a table, view, CTE or data frame.
#[derive(Clone)]
pub struct Source(pub String);

impl Argument for Source {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self(text(given).ok_or(Error::Null { argument, wanted: "name a table" })?.into()))
    }
}

/// A column of the source, and the argument that names it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Column {
    pub argument: String,
    pub name: String,
}

impl Column {
    pub fn new(argument: &str, name: &str) -> Self {
        Self { argument: argument.into(), name: name.into() }
    }

    fn named(argument: &'static str, name: Option<&str>) -> Result<Self> {
        match name {
            None => Err(Error::Null { argument, wanted: "name a column" }),
            Some("") => Err(Error::Missing { argument, wanted: "name a column" }),
            Some(name) => Ok(Self::new(argument, name)),
        }
    }
}

impl Argument for Column {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Self::named(argument, text(given))
    }
}

/// NULL is the empty list. A column that is named twice counts once.
impl Argument for Vec<Column> {
    const PASSING: Passing = Passing::List;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let mut columns: Self = Vec::new();
        for &name in given.iter().flatten() {
            let column = Column::named(argument, name)?;
            if !columns.iter().any(|known| known.name.eq_ignore_ascii_case(&column.name)) {
                columns.push(column);
            }
        }
        Ok(columns)
    }
}

impl Argument for String {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(text(given).ok_or(Error::Null { argument, wanted: "be text" })?.into())
    }
}

impl Argument for bool {
    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(kernel::Error::choose(name, option(given), &[("true", true), ("false", false)])?)
    }
}

impl Argument for f64 {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let text = text(given).ok_or(Error::Null { argument, wanted: "be a number" })?;
        text.parse()
            .map_err(|_| kernel::Error::Choice { argument, value: text.into(), allowed: "a number".into() }.into())
    }
}

/// A number from 0 to 1.
#[derive(Clone, Copy)]
pub struct Share(pub f64);

impl Argument for Share {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let share = f64::parse(argument, given)?;
        kernel::Error::refuse(!(0.0..=1.0).contains(&share), argument, share, "from 0 to 1, such as 0.75")?;
        Ok(Self(share))
    }
}

/// A whole number from 1.
#[derive(Clone, Copy)]
pub struct Count(pub usize);

impl Argument for Count {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let count = f64::parse(argument, given)?;
        kernel::Error::refuse(count < 1.0 || count.fract() != 0.0, argument, count, "a whole number, 1 or more")?;
        Ok(Self(count as usize))
    }
}

/// A finite number that is added to each value before its transform.
#[derive(Clone, Copy)]
pub struct Shift(pub f64);

impl Argument for Shift {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let shift = f64::parse(argument, given)?;
        kernel::Error::refuse(!shift.is_finite(), argument, shift, "finite")?;
        Ok(Self(shift))
    }
}

impl Argument for Confidence {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::new(f64::parse(argument, given)?)?)
    }
}

impl Argument for Missing {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

impl Argument for Transform {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

impl Argument for Estimator {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

impl Argument for Method {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

impl Argument for Combination {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

impl Argument for HubPath {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::new(text(given).ok_or(Error::Null { argument, wanted: "name a hub's folder" })?)?)
    }
}

/// One text or a list of them, which is not empty.
#[derive(Clone)]
pub struct Texts(pub Vec<String>);

impl Argument for Texts {
    const PASSING: Passing = Passing::List;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let texts: Option<Vec<String>> = given.iter().flatten().map(|text| text.map(String::from)).collect();
        match texts.ok_or(Error::Null { argument, wanted: "list only text" })? {
            texts if texts.is_empty() => Err(Error::EmptyList { argument }),
            texts => Ok(Self(texts)),
        }
    }
}

impl Argument for Vec<TruthPath> {
    const PASSING: Passing = Passing::List;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Texts::parse(argument, given)?.0.iter().map(|path| Ok(TruthPath::new(path)?)).collect()
    }
}

/// A date as YYYY-MM-DD, in which form dates compare as text.
#[derive(Clone)]
pub struct Date(pub String);

impl Argument for Date {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let text = text(given).unwrap_or_default();
        read_date(text)
            .map(|date| Self(date.to_string()))
            .ok_or_else(|| Error::NotADate { argument, text: text.into() })
    }
}
