//! Why a macro refuses its arguments or its source. The bridge puts the macro's name in front of each message.

use scorecast_hub as hub;
use scorecast_kernel as kernel;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{argument} is NULL, but must {wanted}")]
    Null { argument: &'static str, wanted: &'static str },

    #[error("{argument} is empty or has a NULL, but must {wanted}")]
    Missing { argument: &'static str, wanted: &'static str },

    #[error("{argument} is empty, but must list at least one value; leave it out to take all")]
    EmptyList { argument: &'static str },

    #[error("{argument} is '{text}', but must be a date written YYYY-MM-DD")]
    NotADate { argument: &'static str, text: String },

    #[error("first_round is {first} and last_round is {last}, but first_round must not be the later")]
    RoundsOutOfOrder { first: String, last: String },

    #[error("truth and truth_table are both given, but there is one truth; leave one out")]
    TwoTruths,

    #[error("{argument} is given and output_type is '{given}', but {argument} needs output_type := '{suited}'")]
    WrongOutputType { argument: &'static str, given: &'static str, suited: &'static str },

    #[error("{argument} is given and kind is '{kind}', but {argument} needs kind := {suited}")]
    WrongKind { argument: &'static str, kind: &'static str, suited: &'static str },

    #[error("transform for a {output_type} is '{transform}', but must be 'none'")]
    TransformOfProbabilities { output_type: &'static str, transform: &'static str },

    #[error("{argument} names the column '{name}', but must name one of the {table}'s columns [{}]", present.join(", "))]
    NoSuchColumn { table: String, argument: String, name: String, present: Vec<String> },

    #[error(
        "{list} holds lists and {other} does not, but both must or neither; give a row for each forecast, or one for each value"
    )]
    OnlyOneList { list: String, other: String },

    #[error("{argument} is '{name}', but must be one of the columns that identify a task [{}], or NULL", unit.join(", "))]
    NotInUnit { argument: String, name: String, unit: Vec<String> },

    #[error(
        "time_column '{column}' has the text '{text}', whose place in time is unclear; cast it to a date or a number"
    )]
    TimeWithoutOrder { column: String, text: String },

    #[error(
        "the history's times are {of_history} and the source's are {of_source}, but they must be of one kind; cast one of them"
    )]
    TimesOfTwoKinds { of_history: String, of_source: String },

    #[error("lags is {lags} and time_column is NULL, but independent tasks have no lags; name a time_column")]
    LagsWithoutTime { lags: f64 },

    #[error(
        "cluster and {0} are both given, but clusters are taken to be independent and to have no order; leave one out"
    )]
    ClusterBeside(&'static str),

    #[error(
        "the column target has the values [{targets}], whose scores may be on different scales; rank each on its own \
         with by := [{with_target}], or pool them with {to_pool}"
    )]
    PooledTargets { targets: String, with_target: String, to_pool: &'static str },

    #[error("weight '{column}' is {found} in the task {task}, but must be {wanted}")]
    BadWeight { column: String, found: String, task: String, wanted: &'static str },

    #[error(
        "min_share is {min_share}, but the baseline '{baseline}' has only {share:.3} of a group's tasks; \
         lower min_share, or keep only the tasks that the baseline has"
    )]
    BaselineLeftOut { baseline: String, share: f64, min_share: f64 },

    #[error("{holder} has a column '{name}', but that is the name of a result; rename it or leave it out")]
    NamedLikeAResult { holder: &'static str, name: String },

    #[error("{column} is '{text}' in {place}, but must be a number such as 1234.5, or NA")]
    NotANumber { column: String, text: String, place: String },

    #[error("baseline is '{baseline}', but must be one of the models [{models}]")]
    NoSuchBaseline { baseline: String, models: String },

    #[error(
        "the model '{model}' has the task {task} twice, where the unit is {unit}; \
         remove the duplicate, or name the columns that identify a task with unit := [...]"
    )]
    RepeatedTask { model: String, task: String, unit: String },

    #[error(
        "{}, where the unit is {unit}. Models are kept apart by {suspects}, which no model needs to tell its tasks apart; \
         {remedy}, or give unit := [...] with every column that does identify a task",
        if *any_shared { "models share fewer tasks than they could" } else { "no two models share a task" }
    )]
    ModelsKeptApart { suspects: String, unit: String, any_shared: bool, remedy: &'static str },

    #[error("the members of the task {task} have both {} and {} as its observation; give them one, or leave that column out", values[0], values[1])]
    MembersObservedDifferently { task: String, values: [String; 2] },

    #[error("no two models share a task, where the unit is {unit}; leave out the columns that do not identify one")]
    NoSharedTask { unit: String },

    #[error(
        "the forecasts are split into single rows by {suspects}, where the unit is {unit}; name the columns that identify a forecast with unit := [...]"
    )]
    SplitForecasts { suspects: String, unit: String },

    #[error(
        "the forecasts are split into pieces by {suspects}, whose values follow from the level, where the unit is {unit}; \
         leave that out, or name the columns that identify a forecast with unit := [...]"
    )]
    SplitByLevel { suspects: String, unit: String },

    #[error(
        "models with different levels are kept apart by {suspects}, whose values follow from the model, where the unit is {unit}, \
         so their scores could not be compared; leave that out, or name the columns that identify a forecast with unit := [...]"
    )]
    LevelsKeptApart { suspects: String, unit: String },

    #[error(
        "the forecast {forecast} cannot be used: {fault}{} Mend it, or leave such forecasts out with skip_bad := true",
        full_stop(fault)
    )]
    BadForecast { forecast: String, fault: String },

    #[error("the models '{}' and '{}' cannot be compared on the task {task}: {cause}. Or leave such pairs out with skip_bad := true", models[0], models[1])]
    BadPair { models: [String; 2], task: String, cause: Box<kernel::Error> },

    #[error("by makes more than {0} contests, which is the limit; give fewer columns, or move one to across")]
    TooManyContests(i64),

    /// From a module that has errors of its own.
    #[error("{0}")]
    Other(String),

    #[error(transparent)]
    Hub(#[from] hub::Error),

    #[error(transparent)]
    Kernel(#[from] kernel::Error),

    #[error("could not write its query, which is a bug in scorecast: {0}")]
    Template(#[from] minijinja::Error),

    #[error("could not read its own settings, which is a bug in scorecast: {0}")]
    Settings(#[from] serde_json::Error),

    #[error("could not read its own settings, which is a bug in scorecast: {0}")]
    PackedSettings(#[from] postcard::Error),
}

/// What it takes to end a sentence with this text.
fn full_stop(text: &str) -> &'static str {
    if text.ends_with('?') { "" } else { "." }
}
