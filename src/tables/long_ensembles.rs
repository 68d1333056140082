//! The macro `long_ensembles`.

use std::collections::HashSet;

use minijinja::{Value, context};
use scorecast_bridge::params::text;
use scorecast_bridge::sql_struct;

use super::inputs::wide::{self, Members};
use super::plan::{
    Argument, Definition, Error, Given, Holds, Part, Passing, Query, Result, Signature, Source, Step, arguments,
    columns_holding, from_json, own_columns, strings, template, texts, to_json,
};

static PART: Part =
    Part { template: template!("long_ensembles.sql"), uses: &[], steps: || vec![ensemble_columns(), find_members()] };

arguments!(Arguments {
    /// the name of a table, view, CTE or data frame
    source: Source,
    /// the members' columns
    members: Members,
});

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
        meanings: &[],
        signature: Signature::default(),
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { source, members }: &Arguments) -> Result<Value> {
    Ok(context! { source => source.0.clone(), members => to_json(members) })
}

/// Picks the columns that are no members, the members that are not numbers, or the one column of lists.
fn ensemble_columns() -> Step {
    let params = (text("members"), text("role"), texts("present"));
    Step::scalar("ensemble_columns", params, |(members, role, present)| {
        let present = strings(present);
        let (members, others) = from_json::<Members>(members)?.split(&own_columns(&present))?;
        let holding = |holds| {
            let all: HashSet<&str> = columns_holding(&present, holds).into_iter().collect();
            members.iter().copied().filter(|name| all.contains(name)).collect::<Vec<_>>()
        };
        match role {
            "other" => wide::other_columns(&others, &["sample_id", "predicted"]),
            "text" => wide::other_columns(&holding(Holds::Other), &[]),
            _ => wide::other_columns(&holding(Holds::Lists), &[]),
        }
    })
}

#[derive(Clone)]
struct FoundMembers {
    is_one_list: bool,
    /// Each member's place among all the columns, from 1, and its name.
    places: Vec<i64>,
    ids: Vec<String>,
}

sql_struct!(FoundMembers { is_one_list: bool, places: Vec<i64>, ids: Vec<String> });

fn find_members() -> Step {
    Step::of_constants("find_members", (text("members"), texts("present")), |(members, present)| -> Result<_> {
        let present = strings(present);
        let (members, _) = from_json::<Members>(members)?.split(&own_columns(&present))?;
        let is_one_list = Members::are_one_list(&members, &columns_holding(&present, Holds::Lists))?;
        let members: HashSet<&str> = members.into_iter().collect();
        let (places, ids) = (1..)
            .zip(&present)
            .filter(|(_, name)| members.contains(*name))
            .map(|(place, &name)| (place, name.to_owned()))
            .unzip();
        Ok(FoundMembers { is_one_list, places, ids })
    })
}
