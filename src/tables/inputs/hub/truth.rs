//! Matching a hub's truth, from its files or from a table, to its tasks.

use scorecast_bridge::params::{Param, param, text};
use scorecast_bridge::{Aggregate, Bytes, Elements, List, Nullable, Text, reading_files, sql_struct, struct_input};
use scorecast_hub::{HubPath, Matches, Observation, ObservedTask, Request, Roles, Truth};
use smol_str::SmolStr;

use super::setup::unpack_setup;
use crate::tables::plan::{Part, Result, Step, from_json, reader, strings, template, texts};

pub static PART: Part = Part {
    template: template!("inputs/hub/truth.sql"),
    uses: &[],
    steps: || vec![check_truth_exists(), match_truth_files(), match_truth_table()],
};

sql_struct!(Matches { tasks: Vec<Vec<u8>>, repeatable: Vec<Vec<u8>>, first_spellings: Vec<Vec<u8>>, roles: Roles, has_rounds: bool, truth: String, places: Vec<String>, place_names: Vec<String> });
sql_struct!(Roles { columns: Vec<String>, round: Option<String>, date: Option<String>, across: Vec<String> });
sql_struct!(ObservedTask { task_number: i64, given: Vec<u8>, cells: Vec<Option<SmolStr>>, target: Option<SmolStr>, round: Option<i64>, truth: Observation, note: Option<String> });
sql_struct!(Observation {
    number: Option<f64>,
    text: Option<String>,
    indicators: Vec<u8>,
    listed: Vec<u8>,
    is_ordered: bool,
    problem: Option<String>,
    doubt: Option<String>,
});

/// A task's observation as a step receives it.
pub type GivenObservation<'a> = Observation<&'a str, &'a [u8]>;

struct_input!(pub ObservationInput => GivenObservation<'a> {
    number: Nullable<f64>,
    text: Nullable<Text>,
    indicators: Bytes,
    listed: Bytes,
    is_ordered: bool,
    problem: Nullable<Text>,
    doubt: Nullable<Text>,
});

/// The parameters by which a step takes the files that the truth's globs have found.
pub fn listing() -> (Param<List<i64>>, Param<List<Text>>) {
    (param("groups"), texts("files"))
}

pub fn check_truth_exists() -> Step {
    Step::scalar(
        "check_truth_exists",
        (text("path"), text("request"), listing()),
        |(path, request, files)| -> Result<_> {
            Ok(from_json::<Request>(request)?.choose(&HubPath(path.into()), &listed(files)).map(|_| true)?)
        },
    )
}

fn match_truth_files() -> Step {
    let overload = reading_files((param::<Bytes>("setup"), listing()), |files, (setup, truth_files)| -> Result<_> {
        let mut truth = unpack_setup(setup)?;
        truth.add_files(&listed(truth_files), &reader(files))?;
        Ok(truth.matches()?)
    });
    Step::new("match_truth_files", overload)
}

/// Each file, and the group of globs that found it.
pub fn listed<'a>((groups, files): (Elements<'a, i64>, Elements<'a, Text>)) -> Vec<(usize, &'a str)> {
    groups.zip(files).map(|(group, file)| (group as usize, file)).collect()
}

pub fn unpack_observed() -> Step {
    Step::scalar("unpack_observed", param::<Bytes>("packed"), ObservedTask::unpack)
}

/// What one thread has taken from `truth_table`.
#[derive(Default)]
struct TableTruth {
    setup: Vec<u8>,
    truth: Option<std::result::Result<Truth, String>>,
}

impl TableTruth {
    fn update(&mut self, setup: &[u8], change: impl FnOnce(&mut Truth) -> std::result::Result<(), String>) {
        let truth = self.truth.get_or_insert_with(|| {
            self.setup = setup.into();
            unpack_setup(setup).map_err(|error| error.to_string())
        });
        if let Some(Err(message)) = truth.as_mut().ok().map(change) {
            *truth = Err(message);
        }
    }
}

fn match_truth_table() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<Bytes>("setup"), texts("names"), texts("cells")),
        options: (),
        push: |table: &mut TableTruth, (), (setup, names, cells), ()| {
            let names = || strings(names).into_iter().map(String::from).collect();
            table.update(setup, |truth| truth.add_table_row(names, &strings(cells)).map_err(|error| error.to_string()))
        },
        merge: |ours, theirs| {
            if let Some(other) = &theirs.truth {
                ours.update(&theirs.setup, |truth| {
                    other.as_ref().map(|other| truth.merge(other)).map_err(String::clone)
                });
            }
        },
        finish: |table, (), ()| {
            let truth = table.truth.as_ref().map(|truth| truth.as_ref().map_err(String::clone));
            truth.map(|truth| truth?.matches().map_err(|error| error.to_string())).transpose()
        },
        on_fault: None,
    };
    Step::new("match_truth_table", aggregate.overload())
}
