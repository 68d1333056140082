//! The types of the macros' arguments. Each is checked as it is parsed, before any table or file is read.

use minijinja::Value;
use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::sql::code;
use crate::hub::{HubPath, TruthPath, read_date};
use crate::kernel;
use crate::kernel::compare::{Confidence, Missing};
use crate::kernel::cramer::Method;
use crate::kernel::transform::{Scale, Transform};

/// How an argument gets from the macro's call to its query.
#[derive(Clone, Copy)]
pub enum Passing {
    /// As a constant, cast to text.
    Text,
    /// As a constant list of text. One value counts as a list of one.
    List,
    /// As a constant list, whose first element is `list` if a list was given, and `text` if one value was.
    TextOrList,
    /// Beside the plan, so that it may be a subquery or a lateral column. Rust does not see it while it plans.
    /// `check` names a step that takes the value, and gives true or an error as the query starts.
    Beside { check: Option<&'static str> },
}

pub struct Parameter {
    pub name: &'static str,
    /// As SQL. A parameter without one is required.
    pub default: Option<&'static str>,
    pub passing: Passing,
}

/// One argument's texts, or `None` for a NULL list.
pub type Given<'a> = Option<Vec<Option<&'a str>>>;

/// The type of one argument.
pub trait Argument: Sized {
    const PASSING: Passing = Passing::Text;

    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self>;
}

/// All of a macro's arguments. [`arguments!`] implements it.
pub trait Arguments: Sized {
    const PARAMETERS: &[Parameter];

    fn parse(given: &[Given<'_>]) -> Result<Self>;
}

/// Declares a struct with a field for each of a macro's arguments, in order: `name: Type = "the default, as SQL"`.
macro_rules! arguments {
    ($(#[$meta:meta])* $struct:ident { $($name:ident: $of:ty $(= $default:literal)?),+ $(,)? }) => {
        $(#[$meta])*
        pub struct $struct {
            $(pub $name: $of),+
        }

        impl $crate::tables::arguments::Arguments for $struct {
            const PARAMETERS: &[$crate::tables::arguments::Parameter] = &[$(
                $crate::tables::arguments::Parameter {
                    name: stringify!($name),
                    default: [$(Some($default),)? None][0],
                    passing: <$of as $crate::tables::arguments::Argument>::PASSING,
                }
            ),+];

            fn parse(given: &[$crate::tables::arguments::Given<'_>]) -> $crate::tables::error::Result<Self> {
                let mut given = given.iter();
                Ok(Self {
                    $($name: $crate::tables::arguments::Argument::parse(stringify!($name), given.next().unwrap_or(&None))?),+
                })
            }
        }
    };
}

pub(super) use arguments;

/// The text of an argument that is one value, or `None` for NULL.
fn text<'a>(given: &Given<'a>) -> Option<&'a str> {
    *given.as_ref()?.first()?
}

/// The name of an option, for choosing among the known ones. None of them is called NULL.
pub fn option<'a>(given: &Given<'a>) -> &'a str {
    text(given).unwrap_or("NULL")
}

/// An argument that may be NULL.
impl<T: Argument> Argument for Option<T> {
    const PASSING: Passing = T::PASSING;

    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self> {
        let is_null = if matches!(T::PASSING, Passing::List) { given.is_none() } else { text(given).is_none() };
        if is_null { Ok(None) } else { T::parse(name, given).map(Some) }
    }
}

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
        Ok(Self::new(argument, name.ok_or(Error::Null { argument, wanted: "name a column" })?))
    }
}

impl Argument for Column {
    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        Self::named(argument, text(given))
    }
}

/// NULL is the empty list.
impl Argument for Vec<Column> {
    const PASSING: Passing = Passing::List;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        given.iter().flatten().map(|&name| Column::named(argument, name)).collect()
    }
}

/// SQL for a text that is known only when the query runs, such as a baseline or a target.
#[derive(Clone)]
pub struct RunTimeText(pub Value);

impl Argument for RunTimeText {
    const PASSING: Passing = Passing::Beside { check: None };

    fn parse(name: &'static str, _: &Given<'_>) -> Result<Self> {
        Ok(Self(code(format!("(SELECT _sc_{name} FROM _sc_arguments)"))))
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

/// A finite number that is added to each value before its transform.
#[derive(Clone, Copy)]
pub struct Shift(pub f64);

impl Shift {
    pub fn before(self, transform: Transform) -> Scale {
        Scale { transform, shift: self.0 }
    }
}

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

impl Argument for Method {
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
