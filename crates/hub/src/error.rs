//! Why a hub cannot be read. Each message names the file or the argument at fault, and the remedy.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// A line of a file, counted from 1.
#[derive(Debug)]
pub struct Line {
    pub file: String,
    pub number: usize,
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} of {}", self.number, self.file)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    // Finding the files.
    #[error("{argument} is '{path}', but must name a file or a folder other than the root")]
    EmptyPath { argument: &'static str, path: String },

    #[error("path is '{path}', but must be a hub's folder, with CSV, parquet or Arrow files in {path}/{folder}/MODEL")]
    NoForecastFiles { path: String, folder: String },

    #[error(
        "cannot read {file}; a forecast must be a .csv, .parquet or .arrow file in {folder}/MODEL, so convert or move it"
    )]
    StrayFile { file: String, folder: String },

    #[error("models names '{model}', but must name some of the hub's models [{known}]")]
    UnknownModel { model: String, known: String },

    #[error(
        "first_round and last_round need a date at the start of each file's name, but {file} has none; rename it, or leave them out"
    )]
    RoundIsNoDate { file: String },

    #[error(
        "no file is of these models and rounds, and no tasks.json says which columns they would have; widen first_round and last_round"
    )]
    NothingSelected,

    #[error("path is '{path}', but must be a hub's folder, with the rounds to check against in hub-config/tasks.json")]
    NoTasks { path: String },

    #[error("file is '{file}', but must be a file that exists")]
    NoSuchFile { file: String },

    #[error("file names the one file to check, so models, first_round and last_round must be left out")]
    FileAndSelection,

    // Reading one file.
    #[error("cannot decompress {file}: {cause}")]
    Decompressing { file: String, cause: std::io::Error },

    #[error("cannot read {file}: {cause}")]
    Unreadable { file: String, cause: String },

    #[error("{file} has more than {most} {of}, which is the limit; {remedy}")]
    PastLimit { file: String, most: u64, of: &'static str, remedy: &'static str },

    #[error("{file} is empty, but must hold forecasts; submit it again, or remove it")]
    EmptySubmission { file: String },

    #[error("{file} is a link to a file that is not there; fetch that file, or remove the link")]
    BrokenLink { file: String },

    #[error("{file} is not valid JSON, or not a hub's tasks: {cause}")]
    Json { file: String, cause: String },

    #[error("{0} is not UTF-8; save the file as UTF-8")]
    NotUtf8(Line),

    #[error(
        "{line} has {cells} cells, but the header has {columns}; complete it, and quote any cell that holds the separator"
    )]
    RowLength { line: Line, cells: usize, columns: usize },

    #[error("{file} has the column {column} twice; remove one")]
    RepeatedColumn { file: String, column: String },

    #[error("{file} has no column {column}; its first line must be a header with it")]
    MissingColumn { file: String, column: &'static str },

    #[error(
        "{file} has a column {column}, which is none of the hub's task ids; add it to tasks.json (on DuckDB 1.x, to task_ids), or remove it"
    )]
    UnknownColumn { file: String, column: String },

    #[error(
        "{column} is '{text}' in {file}, whose other numbers do not show that its '{mark}' marks decimals and not thousands; \
         save the file with commas between its cells, decimal points, and no thousands separator"
    )]
    AmbiguousNumber { file: String, column: String, text: String, mark: char },

    #[error("{column} is '{text}' in {file}, but must be {wanted}, or NA")]
    UnreadableCell { file: String, column: String, text: String, wanted: &'static str },

    // The forecasts as a whole.
    #[error("a row of {file} has no output_type; fill it in, or remove the row")]
    NoOutputType { file: String },

    #[error("output_type is '{name}' in {file}, but must be one of {known}")]
    UnknownOutputType { file: String, name: String, known: String },

    #[error("{file} has a column {column} that {other_file} lacks for the same task; give them the same columns")]
    UnevenTaskIds { file: String, other_file: String, column: String },

    #[error("target is '{target}', but must be one of the {output_type} targets [{known}]")]
    UnknownTarget { target: String, output_type: &'static str, known: String },

    #[error("{argument} has '{value}', but must list some of the hub's values of {column} [{known}]")]
    UnknownValue { argument: &'static str, value: String, column: &'static str, known: String },

    // The truth.
    #[error(
        "found no observations in {path}/target-data/oracle-output or time-series (.csv, .parquet or a folder); \
         name a file with truth := '...'"
    )]
    NoTruth { path: String },

    #[error(
        "truth is '{truth}', but must be a CSV, parquet or Arrow file with observations, or a folder or glob of them"
    )]
    EmptyTruth { truth: String },

    #[error("truth_table is '{table}', but must have rows of observations")]
    EmptyTruthTable { table: String },

    #[error("{file} has no column oracle_value, observation or value; its first line must be a header with one")]
    NoObservationColumn { file: String },

    #[error("{file} has none of the forecasts' task ids [{task_ids}]; give its columns those names")]
    NoSharedTaskId { file: String, task_ids: String },

    #[error(
        "{file} has no column {column}, but the observable_unit of hub-config/target-data.json has it; \
         give the file that column, or name it with truth := '...' to use it as it is"
    )]
    LacksObservableUnit { file: String, column: String },

    #[error("{file} has a column {column}, but the forecasts have no date to match it; give them a target_end_date")]
    NoDateToMatch { file: String, column: String },

    #[error("{file} has no column {column}, and would fit the targets [{targets}]; choose one with target := '...'")]
    TruthFitsSeveralTargets { file: String, column: String, targets: String },

    #[error(
        "the truth is ambiguous: {files} has both {} and {} where {task}; \
         remove one, or give the forecasts the task ids that tell them apart",
        values[0], values[1]
    )]
    AmbiguousTruth { files: String, values: [String; 2], task: String },

    #[error("as_of is {as_of}, but {file} has no column as_of; leave as_of out, or name a versioned truth")]
    NoVersions { file: String, as_of: String },

    #[error("a row of {file} has no as_of; fill it in, or leave as_of out")]
    RowWithoutVersion { file: String },
}
