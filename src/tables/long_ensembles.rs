//! The macro `long_ensembles`.

use minijinja::{Value, context};
use scorecast_bridge::params::text;
use scorecast_bridge::{Elements, Text};

use super::inputs::wide::{self, Members};
use super::plan::{
    Argument, Definition, Error, Given, Part, Passing, Query, Result, Signature, Source, Step, arguments, from_json,
    template, texts, to_json,
};

static PART: Part = Part {
    template: template!("long_ensembles.sql"),
    uses: &[],
    steps: || vec![member_columns(), other_columns(), is_one_list(), member_ids()],
};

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

fn member_columns() -> Step {
    Step::scalar("member_columns", (text("members"), texts("present")), |(members, present)| -> Result<Vec<String>> {
        let (members, _) = from_json::<Members>(members)?.split(&wide::own_columns(present.present()))?;
        Ok(members.into_iter().map(String::from).collect())
    })
}

fn other_columns() -> Step {
    Step::scalar("other_columns", (text("members"), texts("present")), |(members, present)| {
        let (_, others) = from_json::<Members>(members)?.split(&wide::own_columns(present.present()))?;
        wide::other_columns(&others, &["sample_id", "predicted"])
    })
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
