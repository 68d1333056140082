//! The macro `check_hub`.

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Bytes, Elements, List, Nullable, Text, reading_files, sql_struct};
use scorecast_hub::{Checker, Finding, Hub, ReadFile, Scope, broken_links, literal_glob};

use super::inputs::hub::files;
use super::plan::{
    Definition, Part, Query, Result, Signature, Step, arguments, from_json, reader, strings, template, texts, to_json,
};

static PART: Part =
    Part { template: template!("check_hub.sql"), uses: &[&CHECKING], steps: || vec![checker(), second_files()] };

/// Ends in `checked`, which has a list of findings for each file.
pub static CHECKING: Part =
    Part { template: template!("inputs/hub/checked.sql"), uses: &[], steps: || vec![check_file()] };

sql_struct!(Finding { model: Option<String>, round: Option<String>, file: String, rule: String, n: i64, message: String });

arguments!(Arguments {
    /// the one file to check, which may lie outside the hub
    file: Option<String> = "NULL",
} with {
    hub: files::Arguments,
});

pub fn define() -> Definition {
    Definition {
        name: "check_hub",
        description: "Checks a hub's submissions against its tasks.json. There is a row for each file and rule that it breaks: \
                      model, round, file, rule, n and message.",
        example: "FROM scorecast.check_hub('hub')",
        formula: "",
        source: "the hubverse's data standard, and its package hubValidations",
        meanings: &[],
        signature: Signature { first: "path file", left_out: &["task_ids"], ..Signature::default() },
        query: Query::reading_files(&PART, values),
    }
}

fn values(Arguments { file, hub: arguments }: &Arguments, read: Option<ReadFile<'_>>) -> Result<Value> {
    let (mut hub, is_local) = match read {
        Some(read) => Hub::open_config(&arguments.path, arguments.selection()?, read)?,
        None => (arguments.open(None)?, false),
    };
    if let Some(read) = read.filter(|_| is_local && file.is_none()) {
        hub.share_out_files(read)?;
    }
    let in_output_folder = |read| broken_links(&hub.path.join(&hub.submissions.folders[0]), 1, read);
    let output_globs = hub.output_globs(1).concat();
    Ok(context! {
        checked_hub => to_json(&hub),
        file,
        config_glob => hub.config_glob(),
        globs => file.as_ref().map_or(output_globs.clone(), |file| vec![literal_glob(file)]),
        shares => file.as_ref().map_or_else(|| hub.output_globs(files::readers()), |file| vec![vec![literal_glob(file)]]),
        output_globs,
        broken_links => read.filter(|_| is_local && file.is_none()).map(in_output_folder).unwrap_or_default(),
    })
}

/// It takes the configuration as the query has read it, which works on every DuckDB. It gives a [`Scope`] and a [`Checker`] as JSON.
fn checker() -> Step {
    let config = (texts("config_files"), param::<List<Bytes>>("contents"));
    let params = (text("hub"), param::<Nullable<Text>>("file"), config, texts("listed"), texts("matched"));
    Step::scalar("checker", params, |(hub, file, (config_files, contents), listed, matched)| -> Result<Vec<String>> {
        let hub = from_json::<Hub>(hub)?.with_config_from(&config_files.zip(contents).collect::<Vec<_>>());
        let checker = Checker::new(hub, file.map(String::from), &strings(listed), &strings(matched))?;
        Ok(vec![to_json(&checker.scope()), to_json(&checker)])
    })
}

fn second_files() -> Step {
    Step::scalar("second_files", (text("checker"), texts("listed")), |(checker, listed)| -> Result<_> {
        Ok(from_json::<Checker>(checker)?.second_files(&strings(listed)))
    })
}

/// The configuration is large, so it is parsed only for a file that is asked for.
pub fn check(file: &str, checker: Elements<'_, Text>, read: ReadFile<'_>) -> Result<Vec<Finding>> {
    match strings(checker)[..] {
        [scope, checker] if from_json::<Scope>(scope)?.has(file)? => {
            Ok(from_json::<Checker>(checker)?.check(file, read))
        }
        _ => Ok(Vec::new()),
    }
}

fn check_file() -> Step {
    Step::new(
        "check_file",
        reading_files((text("file"), texts("checker")), |files, (file, checker)| check(file, checker, &reader(files))),
    )
}
