//! Declaring a macro's arguments, alone or in groups that several macros share.

use super::error::Result;

/// How an argument gets from the macro's call to its query.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    /// As a constant, cast to text.
    Text,
    /// As a constant list of text. One value counts as a list of one.
    List,
    /// As a constant list, whose first element is `list` if a list was given, and `text` if one value was.
    TextOrList,
    /// In the one row of `_sc_arguments`, so that it may be a subquery. Rust does not see it while it plans.
    InQuery,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: &'static str,
    /// For the reference.
    pub meaning: &'static str,
    /// As SQL. A parameter without one is required.
    pub default: Option<&'static str>,
    pub passing: Passing,
}

/// One argument's texts, or `None` for a NULL list.
pub type Given<'a> = Option<Vec<Option<&'a str>>>;

/// Each argument of one call of a macro, with its name.
pub struct Call<'a>(pub Vec<(&'static str, Given<'a>)>);

impl Call<'_> {
    pub fn parse<T: Argument>(&self, name: &'static str) -> Result<T> {
        T::parse(name, self.0.iter().find(|(known, _)| *known == name).map_or(&None, |(_, given)| given))
    }
}

/// The type of one argument.
pub trait Argument: Sized {
    const PASSING: Passing = Passing::Text;

    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self>;
}

/// A macro's arguments, or a group of them. [`arguments!`] implements it.
pub trait Arguments: Sized {
    /// Its own parameters, and then those of its groups.
    fn parameters() -> Vec<Parameter>;

    fn parse(call: &Call<'_>) -> Result<Self>;
}

/// Declares a struct with a field for each argument, as `name: Type = "the default, as SQL"`. The field's doc comment is
/// its meaning in the reference. The groups of arguments that it embeds follow `with`.
///
/// Where two groups have an argument of one name, both get its value, and the first gives its default and its meaning.
macro_rules! arguments {
    (
        $(#[$meta:meta])*
        $struct:ident { $($(#[doc = $meaning:literal])+ $name:ident: $of:ty $(= $default:literal)?),* $(,)? }
        $(with { $($group:ident: $group_type:ty),+ $(,)? })?
    ) => {
        $(#[$meta])*
        pub struct $struct {
            $($(#[doc = $meaning])+ pub $name: $of,)*
            $($(pub $group: $group_type,)+)?
        }

        impl $crate::tables::plan::Arguments for $struct {
            fn parameters() -> Vec<$crate::tables::plan::Parameter> {
                let own = vec![$(
                    $crate::tables::plan::Parameter {
                        name: stringify!($name),
                        meaning: concat!($($meaning),+).trim_start(),
                        default: [$(Some($default),)? None][0],
                        passing: <$of as $crate::tables::plan::Argument>::PASSING,
                    }
                ),*];
                [own $($(, <$group_type as $crate::tables::plan::Arguments>::parameters())+)?].concat()
            }

            fn parse(call: &$crate::tables::plan::Call<'_>) -> $crate::tables::plan::Result<Self> {
                Ok(Self {
                    $($name: call.parse(stringify!($name))?,)*
                    $($($group: $crate::tables::plan::Arguments::parse(call)?,)+)?
                })
            }
        }
    };
}

pub(in crate::tables) use arguments;

/// The text of an argument that is one value, or `None` for NULL.
pub fn text<'a>(given: &Given<'a>) -> Option<&'a str> {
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
