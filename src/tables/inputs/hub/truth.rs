//! Matching a hub's truth, from its files or from a table, to its tasks.

use scorecast_bridge::params::{Param, param, text};
use scorecast_bridge::{Aggregate, Bytes, Elements, List, Nullable, Text, reading_files, sql_struct, struct_input};
use scorecast_hub::{HubPath, Matches, Observation, ObservedTask, Request, Roles, Truth};

use crate::tables::plan::{Part, Result, Step, from_json, reader, strings, template, texts};

pub static PART: Part = Part {
    template: template!("inputs/hub/truth.sql"),
    uses: &[],
    steps: || vec![check_truth_exists(), pack_setup(), match_truth_files(), match_truth_table()],
};

sql_struct!(Matches { numbers: Vec<Option<i64>>, tasks: Vec<ObservedTask>, roles: Roles, truth: String, places: Vec<String>, place_names: Vec<String> });
sql_struct!(Roles { columns: Vec<String>, round: Option<String>, date: Option<String>, across: Vec<String> });
sql_struct!(ObservedTask { task: Vec<u8>, target: Option<String>, labels: Vec<u8>, round: Option<i64>, truth: Observation, note: Option<String> });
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

/// Puts all that a [`Truth`] starts from into one value, which is cheap to pass with every row of a table. Each piece
/// comes after its length: the hub, the layout and the request as JSON, and then each task and its file.
pub fn pack_setup() -> Step {
    let settings = (text("hub"), text("layout"), text("request"));
    Step::scalar(
        "pack_setup",
        (settings, param::<List<Bytes>>("tasks"), texts("files")),
        |((hub, layout, request), tasks, files)| {
            let mut setup = Vec::new();
            let tasks = tasks.zip(files).flat_map(|(task, file)| [task, file.as_bytes()]);
            for piece in [hub, layout, request].map(str::as_bytes).into_iter().chain(tasks) {
                setup.extend_from_slice(&(piece.len() as u32).to_ne_bytes());
                setup.extend_from_slice(piece);
            }
            setup
        },
    )
}

pub fn unpack_setup(mut setup: &[u8]) -> Result<Truth> {
    let pieces: Vec<&[u8]> = std::iter::from_fn(|| {
        let (length, rest) = setup.split_first_chunk()?;
        let piece;
        (piece, setup) = rest.split_at_checked(u32::from_ne_bytes(*length) as usize)?;
        Some(piece)
    })
    .collect();
    let text = |piece| std::str::from_utf8(piece).unwrap_or_default();
    let setting = |place: usize| pieces.get(place).map_or("", |piece| text(piece));
    let tasks = pieces.get(3..).unwrap_or_default().chunks_exact(2).map(|pair| (pair[0], text(pair[1])));
    Ok(Truth::new(from_json(setting(0))?, from_json(setting(1))?, from_json(setting(2))?, tasks)?)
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
