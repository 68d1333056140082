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
        let own: Vec<&str> = present.iter().copied().filter(|&name| name != NO_COLUMN).collect();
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
            Self::UnitWith(inner, Column { argument, name }) => match inner.chosen(present)? {
                unit if has_name(&unit, name) => unit,
                unit => return Err(Error::NotInUnit { argument: argument.clone(), name: name.clone(), unit }),
            },
        })
    }
}

impl From<Choice> for Value {
    fn from(choice: Choice) -> Self {
        to_json(&choice).into()
    }
}

fn required(column: &Column, allowed: &[String]) -> Result<String> {
    if has_name(allowed, &column.name) {
        return Ok(column.name.clone());
    }
    Err(Error::NoSuchColumn { argument: column.argument.clone(), name: column.name.clone(), present: allowed.to_vec() })
}

/// Fails if a column that goes into a result has the name of one that we add. `holder` says what has the columns.
pub fn check_apart_from_results(holder: &'static str, names: &[String], results: &[impl AsRef<str>]) -> Result<()> {
    let clash = names.iter().find(|name| has_name(results, name));
    clash.map_or(Ok(()), |name| Err(Error::NamedLikeAResult { holder, name: name.clone() }))
}
