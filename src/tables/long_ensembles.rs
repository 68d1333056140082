//! The macro `long_ensembles`.

use minijinja::context;

use super::arguments::{Argument, Given, Passing, Source, arguments};
use super::columns::Choice;
use super::definition::{Definition, Query};
use super::error::{Error, Result};
use super::parts::{snippets, texts};
use super::sql::Writer;
use super::step::Step;
use crate::bridge::{Elements, Text};
use crate::wide::Members;

arguments!(Arguments { source: Source, members: Members });

impl Argument for Members {
    const PASSING: Passing = Passing::TextOrList;

    fn parse(argument: &'static str, given: &Given<'_>) -> Result<Self> {
        let wanted = "be a list of names, or a regular expression";
        let texts: Option<Vec<&str>> = given.iter().flatten().copied().collect();
        Ok(match texts.as_deref() {
            Some(["text", pattern]) => Self::Pattern((*pattern).into()),
            Some(["list", names @ ..]) if !names.is_empty() => {
                Self::Names(names.iter().map(|&name| name.into()).collect())
            }
            _ => return Err(Error::Missing { argument, wanted }),
        }
        .checked()?)
    }
}

pub fn define() -> Definition {
    Definition {
        name: "long_ensembles",
        description: "A table with a column for each member, as rows: the other columns, sample_id and predicted. \
                      `members` is a list of names, or a regular expression that must match a whole name. One column \
                      of lists is unnested, with ids from 1.",
        example: "WITH wide AS (SELECT 3 AS observed, 1 AS m1, 4 AS m2, 6 AS m3) FROM scorecast.long_ensembles('wide', 'm[0-9]+')",
        formula: "",
        source: "",
        meanings: &[("members", "the members' columns")],
        query: Query::new(query),
        steps: snippets::steps().into_iter().chain([is_one_list(), member_ids()]).collect(),
    }
}

fn query(Arguments { source, members }: &Arguments, writer: &Writer) -> Result<String> {
    let results = ["sample_id", "predicted"].map(String::from).into();
    let others = Choice::NotNamedLikeResults(Box::new(Choice::WideMembers(members.clone(), false)), results);
    let values = context! { source => source.0.clone(), others, members => Choice::WideMembers(members.clone(), true) };
    writer.write("long_ensembles.sql", values)
}

fn without_role(names: Elements<'_, Text>) -> impl Iterator<Item = &str> {
    names.present().filter_map(|name| name.strip_prefix("member:"))
}

fn is_one_list() -> Step {
    Step::scalar("is_one_list", (texts("names"), texts("types")), |(names, types)| {
        Members::are_one_list(&without_role(names).zip(types.present()).collect::<Vec<_>>())
    })
}

fn member_ids() -> Step {
    Step::scalar("member_ids", texts("names"), |names| without_role(names).map(String::from).collect::<Vec<_>>())
}
