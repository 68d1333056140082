//! Giving a source's columns their roles.
//!
//! A query is written before the source's columns are known. So it holds a [`Choice`] for each role, as JSON, and
//! DuckDB passes that back with the columns' names while it binds the query.

use minijinja::Value;
use serde::{Deserialize, Serialize};

use super::argument_types::Column;
use super::error::{Error, Result};
use super::metric_names::is_named_like_a_score;
use super::step::to_json;

/// The column of NULLs that sql/source.sql adds, so that a choice can be empty.
pub const NO_COLUMN: &str = "_sc_none";

/// Starts the name of the column that `with_types` adds, in sql/snippets.sql. A letter follows for each other column.
const TYPES: &str = "_sc_types:";

/// What a choice can know of a column's type.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Holds {
    Floats = b'f',
    /// Whole numbers and decimals.
    ExactNumbers = b'n',
    Lists = b'l',
    Other = b'o',
}

impl Holds {
    pub fn of(sql_type: &str) -> Self {
        match sql_type {
            "DOUBLE" | "FLOAT" => Self::Floats,
            _ if sql_type.ends_with(']') => Self::Lists,
            "INTEGER" | "UINTEGER" => Self::ExactNumbers,
            _ if sql_type.ends_with("INT") || sql_type.starts_with("DECIMAL") => Self::ExactNumbers,
            _ => Self::Other,
        }
    }
}

/// The name of the column that stands for these SQL types.
pub fn name_for_types<'a>(types: impl Iterator<Item = &'a str>) -> String {
    TYPES.chars().chain(types.map(|sql_type| char::from(Holds::of(sql_type) as u8))).collect()
}

/// The source's own columns, from all that a query sees.
pub fn own_columns<'a>(present: &[&'a str]) -> Vec<&'a str> {
    present.iter().copied().filter(|&name| name != NO_COLUMN && !name.starts_with(TYPES)).collect()
}

/// The columns that hold this, among those of a table that has been through `with_types`.
pub fn columns_holding<'a>(present: &[&'a str], wanted: Holds) -> Vec<&'a str> {
    let letters = present.last().and_then(|name| name.strip_prefix(TYPES)).unwrap_or_default();
    present.iter().zip(letters.bytes()).filter(|(_, letter)| *letter == wanted as u8).map(|(&name, _)| name).collect()
}

/// A rule that picks columns by their names, in any letter case. The columns keep the source's order.
#[derive(Clone, Serialize, Deserialize)]
pub enum Choice {
    /// Exactly this one.
    One(Column),
    /// This one if the source has it, and else a column of NULLs.
    IfPresent(String),
    /// These, none of which may be `barred`, since those have another role.
    Listed { columns: Vec<Column>, barred: Vec<String> },
    /// All but these.
    AllBut(Vec<String>),
    /// Those whose names start with this role.
    Prefixed(String),
    /// Those that the inner choice picks, and that are or are not named like one of our scores.
    NamedLikeScores(Box<Choice>, bool),
    /// Those that the inner choice picks, except these.
    Without(Box<Choice>, Vec<String>),
    /// Those that any of these choices picks.
    AnyOf(Vec<Choice>),
    /// Those that the inner choice picks, none of which may have the name of one of these results.
    NotNamedLikeResults(Box<Choice>, Vec<String>),
    /// A unit, which must have this column.
    UnitWith(Box<Choice>, Column),
    /// The `ids` of the `values`. They must be lists if the values are, unless lists `need_no_ids` and there are none.
    IdsOf { values: Column, ids: Column, need_no_ids: bool },
    /// The inner choice, with this sentence after its error.
    Hinted(Box<Choice>, String),
    /// The inner choice, from the table that this argument names, and not from the source.
    InTable(String, Box<Choice>),
}

pub fn names<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Vec<String> {
    columns.into_iter().map(|column| column.name.clone()).collect()
}

pub fn has_name(names: &[impl AsRef<str>], name: &str) -> bool {
    names.iter().any(|known| known.as_ref().eq_ignore_ascii_case(name))
}

impl Choice {
    pub fn one(column: &Column) -> Self {
        Self::One(column.clone())
    }

    /// The column, which may be absent if it has its `usual` name.
    pub fn unless_absent(column: &Column, usual: &str) -> Self {
        if column.name == usual { Self::IfPresent(column.name.clone()) } else { Self::one(column) }
    }

    pub fn listed(columns: &[Column], barred: Vec<String>) -> Self {
        Self::Listed { columns: columns.to_vec(), barred }
    }

    pub fn without(self, names: Vec<String>) -> Self {
        Self::Without(Box::new(self), names)
    }

    pub fn apart_from_results(self, results: Vec<String>) -> Self {
        Self::NotNamedLikeResults(Box::new(self), results)
    }

    /// The chosen names, or [`NO_COLUMN`] if there are none.
    pub fn choose(&self, present: &[&str]) -> Result<Vec<String>> {
        let mut chosen = self.chosen(present)?;
        if chosen.is_empty() {
            chosen.push(NO_COLUMN.into());
        }
        Ok(chosen)
    }

    fn chosen(&self, present: &[&str]) -> Result<Vec<String>> {
        let own = own_columns(present);
        let all_but = |names: &[String]| -> Vec<String> {
            own.iter().filter(|name| !has_name(names, name)).map(|&name| name.into()).collect()
        };
        Ok(match self {
            Self::One(column) => vec![required(column, &all_but(&[]))?],
            Self::IfPresent(name) => has_name(present, name).then(|| name.clone()).into_iter().collect(),
            Self::Listed { columns, barred } => {
                let allowed = all_but(barred);
                columns.iter().map(|column| required(column, &allowed)).collect::<Result<_>>()?
            }
            Self::AllBut(names) => all_but(names),
            Self::Prefixed(role) => all_but(&[]).into_iter().filter(|name| name.starts_with(role)).collect(),
            Self::NamedLikeScores(inner, wanted) => {
                inner.chosen(present)?.into_iter().filter(|name| is_named_like_a_score(name) == *wanted).collect()
            }
            Self::Without(inner, names) => {
                inner.chosen(present)?.into_iter().filter(|name| !has_name(names, name)).collect()
            }
            Self::AnyOf(choices) => {
                choices.iter().map(|choice| choice.chosen(present)).collect::<Result<Vec<_>>>()?.concat()
            }
            Self::NotNamedLikeResults(inner, results) => {
                let chosen = inner.chosen(present)?;
                check_apart_from_results("source", &chosen, results)?;
                chosen
            }
            Self::IdsOf { values, ids, need_no_ids } => {
                let lists = columns_holding(present, Holds::Lists);
                match [values, ids].map(|column| has_name(&lists, &column.name)) {
                    [true, _] if *need_no_ids && !has_name(&own, &ids.name) => Vec::new(),
                    [true, false] if has_name(&own, &ids.name) => return Err(only_one_list(values, ids)),
                    [false, true] => return Err(only_one_list(ids, values)),
                    _ => vec![required(ids, &all_but(&[]))?],
                }
            }
            Self::Hinted(inner, hint) => {
                inner.chosen(present).map_err(|error| Error::Other(format!("{error}. {hint}")))?
            }
            Self::InTable(table, inner) => inner.chosen(present).map_err(|error| match error {
                Error::NoSuchColumn { argument, name, present, .. } => {
                    Error::NoSuchColumn { table: table.clone(), argument, name, present }
                }
                other => other,
            })?,
            Self::UnitWith(inner, Column { argument, name }) => match inner.chosen(present)? {
                unit if has_name(&unit, name) => unit,
                unit => {
                    return Err(Error::NotInUnit {
                        argument: argument.clone(),
                        name: name.clone(),
                        unit: users_own(&unit),
                    });
                }
            },
        })
    }
}

impl From<Choice> for Value {
    fn from(choice: Choice) -> Self {
        to_json(&choice).into()
    }
}

fn only_one_list(list: &Column, other: &Column) -> Error {
    let [list, other] = [list, other].map(|column| format!("{} '{}'", column.argument, column.name));
    Error::OnlyOneList { list, other }
}

fn required(column: &Column, allowed: &[String]) -> Result<String> {
    if has_name(allowed, &column.name) {
        return Ok(column.name.clone());
    }
    Err(Error::NoSuchColumn {
        table: "source".into(),
        argument: column.argument.clone(),
        name: column.name.clone(),
        present: users_own(allowed),
    })
}

/// Without the columns that a report adds to its table of scores.
fn users_own(names: &[String]) -> Vec<String> {
    names.iter().filter(|name| !name.starts_with("_sc_")).cloned().collect()
}

/// Fails if a column that goes into a result has the name of one that we add. `holder` says what has the columns.
pub fn check_apart_from_results(holder: &'static str, names: &[String], results: &[impl AsRef<str>]) -> Result<()> {
    let clash = names.iter().find(|name| has_name(results, name));
    clash.map_or(Ok(()), |name| Err(Error::NamedLikeAResult { holder, name: name.clone() }))
}
