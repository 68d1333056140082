//! From a hub's folder to its forecasts of one output type, each with its observation.

use minijinja::{Value, context};

use super::{hub_files, strings, texts};
use crate::bridge::params::{param, text};
use crate::bridge::{Aggregate, Bytes, Elements, List, Nullable, Text, reading_files, row_by_row, sql_struct};
use crate::hub::{
    Hub, HubPath, Matches, Observation, ObservedTask, OutputType, ReadFile, Request, Roles, Truth, TruthPath,
    TruthSource,
};
use crate::tables::arguments::{Date, RunTimeText, Source, Texts, arguments};
use crate::tables::error::{Error, Result};
use crate::tables::step::{Step, from_json, reader, reader_of, to_json};

sql_struct!(Matches { numbers: Vec<Option<i64>>, tasks: Vec<ObservedTask>, roles: Roles, truth: String });
sql_struct!(Roles { columns: Vec<String>, round: Option<String>, date: Option<String>, across: Vec<String> });
sql_struct!(ObservedTask { task: Vec<u8>, target: Option<String>, labels: Vec<u8>, round: Option<i64>, truth: Observation });
sql_struct!(Observation {
    number: Option<f64>,
    text: Option<String>,
    indicators: Vec<u8>,
    listed: Vec<u8>,
    is_ordered: bool,
    problem: Option<String>,
    doubt: Option<String>,
});

arguments!(
    /// Those of `hub_quantiles` and `hub_samples`. The macros that score have them too, among their own.
    Arguments {
        path: HubPath,
        target: RunTimeText = "NULL",
        truth: Option<Vec<TruthPath>> = "NULL",
        as_of: Option<Date> = "NULL",
        models: Option<Texts> = "NULL",
        first_round: Option<Date> = "NULL",
        last_round: Option<Date> = "NULL",
        truth_table: Option<Source> = "NULL",
        task_ids: Option<Texts> = "NULL",
    }
);

/// Takes those [`Arguments`] from a macro's own.
macro_rules! shared_arguments {
    ($own:expr) => {
        $crate::tables::parts::hub_forecasts::Arguments {
            path: $own.path.clone(),
            target: $own.target.clone(),
            truth: $own.truth.clone(),
            as_of: $own.as_of.clone(),
            models: $own.models.clone(),
            first_round: $own.first_round.clone(),
            last_round: $own.last_round.clone(),
            truth_table: $own.truth_table.clone(),
            task_ids: $own.task_ids.clone(),
        }
    };
}

pub(in crate::tables) use shared_arguments;

impl Arguments {
    /// The hub, and what is asked of its truth.
    pub fn open(&self, output_type: OutputType, read: Option<ReadFile<'_>>) -> Result<(Hub, Request)> {
        let source = match (&self.truth, &self.truth_table) {
            (Some(_), Some(_)) => return Err(Error::TwoTruths),
            (Some(paths), None) => TruthSource::Paths(paths.clone()),
            (None, Some(table)) => TruthSource::Table(table.0.clone()),
            (None, None) => TruthSource::OfHub,
        };
        let as_of = self.as_of.clone().map(|date| date.0);
        let hub =
            hub_files::open(&self.path, &self.models, [&self.first_round, &self.last_round], &self.task_ids, read)?;
        Ok((hub, Request { output_type, source, as_of, categories: None, joint_across: Vec::new() }))
    }

    /// No task id may be named like one of the `result_names`.
    pub fn values(&self, hub: &Hub, request: &Request, result_names: Vec<String>) -> Value {
        context! {
            request => to_json(request),
            output_type => request.output_type.name(),
            target => self.target.0.clone(),
            keeps_order => false,
            checks_truth => self.truth_table.is_none(),
            truth_globs => request.globs(&hub.path),
            truth_table => self.truth_table.clone().map(|table| table.0),
            path => hub.path.0.clone(),
            ..hub_files::values(hub, result_names)
        }
    }
}

pub fn steps() -> Vec<Step> {
    let is_output_type =
        Step::scalar("is_output_type", (text("name"), text("wanted"), text("file")), |(name, wanted, file)| {
            OutputType::in_file(name, file).map(|output_type| output_type.name() == wanted)
        });
    let listing = || (param::<List<i64>>("groups"), texts("files"));
    let check = Step::scalar(
        "check_truth_exists",
        (text("path"), text("request"), listing()),
        |(path, request, files)| -> Result<_> {
            Ok(from_json::<Request>(request)?.choose(&HubPath(path.into()), &listed(files)).map(|_| true)?)
        },
    );
    let match_files = reading_files((param::<Bytes>("setup"), listing()), |files, (setup, truth_files)| -> Result<_> {
        let mut truth = unpack_setup(setup)?;
        truth.add_files(&listed(truth_files), &reader(files))?;
        Ok(truth.matches()?)
    });
    let params = (param::<Bytes>("setup"), listing(), param::<List<Bytes>>("contents"));
    let match_contents = row_by_row(params, |(setup, truth_files, contents)| -> Result<_> {
        let (mut truth, contents) = (unpack_setup(setup)?, truth_files.1.zip(contents).collect::<Vec<_>>());
        truth.add_files(&listed(truth_files), &reader_of(&contents))?;
        Ok(truth.matches()?)
    });
    let match_files = Step::new("match_truth_files", match_files).with_twin(match_contents);
    let own = [is_output_type, check, pack_setup(), match_files, match_truth_table()];
    hub_files::steps().into_iter().chain(own).collect()
}

/// Each file, and the group of globs that found it.
fn listed<'a>((groups, files): (Elements<'a, i64>, Elements<'a, Text>)) -> Vec<(usize, &'a str)> {
    groups.zip(files).map(|(group, file)| (group as usize, file)).collect()
}

/// Puts all that a [`Truth`] starts from into one value, which is cheap to pass with every row of a table. Each piece
/// comes after its length: the hub, the layout, the request and the target as JSON, and then each task and its file.
fn pack_setup() -> Step {
    let settings = (text("hub"), text("layout"), text("request"), param::<Nullable<Text>>("target"));
    Step::scalar(
        "pack_setup",
        (settings, param::<List<Bytes>>("tasks"), texts("files")),
        |((hub, layout, request, target), tasks, files)| {
            let (target, mut setup) = (to_json(&target), Vec::new());
            let tasks = tasks.zip(files).flat_map(|(task, file)| [task, file.as_bytes()]);
            for piece in [hub, layout, request, &target].map(str::as_bytes).into_iter().chain(tasks) {
                setup.extend_from_slice(&(piece.len() as u32).to_ne_bytes());
                setup.extend_from_slice(piece);
            }
            setup
        },
    )
}

fn unpack_setup(mut setup: &[u8]) -> Result<Truth> {
    let pieces: Vec<&[u8]> = std::iter::from_fn(|| {
        let (length, rest) = setup.split_first_chunk()?;
        let piece;
        (piece, setup) = rest.split_at_checked(u32::from_ne_bytes(*length) as usize)?;
        Some(piece)
    })
    .collect();
    let text = |piece| std::str::from_utf8(piece).unwrap_or_default();
    let setting = |place: usize| pieces.get(place).map_or("", |piece| text(piece));
    let tasks = pieces.get(4..).unwrap_or_default().chunks_exact(2).map(|pair| (pair[0], text(pair[1])));
    let target: Option<String> = from_json(setting(3))?;
    Ok(Truth::new(from_json(setting(0))?, from_json(setting(1))?, from_json(setting(2))?, target.as_deref(), tasks)?)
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
    // The usual twin would take a copy of the setup for every row.
    let params = (param::<Bytes>("setup"), texts("names"), param::<List<List<Text>>>("rows"));
    let of_lists = row_by_row(params, |(setup, names, rows)| -> Result<_> {
        let (mut truth, names) = (unpack_setup(setup)?, || strings(names).into_iter().map(String::from).collect());
        rows.present().try_for_each(|cells| truth.add_table_row(names, &strings(cells)))?;
        Ok(truth.matches()?)
    });
    Step::new("match_truth_table", aggregate.overload()).with_twin(of_lists)
}
