//! Why a wide table's columns cannot be read.

use scorecast_kernel::{Number, shortened};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "source has no quantile column among [{}]; name them as in 0.1, q0.1, quantile_0.1, p10, q10, 10%, \
         MODEL-lo-80, MODEL-hi-80, MODEL-median or MODEL-q-10",
        shortened(.0.iter())
    )]
    NoQuantiles(Vec<String>),

    #[error("source has the level {} twice, as '{}' and '{}'; leave one out", Number(*level), names[0], names[1])]
    LevelTwice { level: f64, names: [String; 2] },

    #[error(
        "source has the column '{0}' and no higher one than q5, so it may be a quarter, a quartile, a quintile or a percentile; \
         name a quantile as in q0.25 or p25, and rename or leave out any other column"
    )]
    MayBeQuartile(String),

    #[error(
        "source has the column '{0}' and no higher one than q9, so it may be a decile or a percentile; \
         name a quantile as in q0.9 or p90"
    )]
    MayBeDecile(String),

    #[error(
        "source has the columns '{lower}' and '{upper}', whose levels may have lost their decimals; \
         name them with a decimal point, as in MODEL-q-2.5 and MODEL-q-97.5"
    )]
    CutShort { lower: String, upper: String },

    #[error("source has the column '{0}', whose level is unclear; name it with a decimal point, as in q0.025 or p97.5")]
    UnclearLevel(String),

    #[error(
        "source has the column '{with}', which names a model, and '{without}', which does not; \
         give it a model as in MODEL-q-10 or, if it is no quantile, rename it or leave it out"
    )]
    SomeWithoutModel { with: String, without: String },

    #[error(
        "source has no model among [{}]; give it DOUBLE columns of forecasts, or list columns of other types in models := [...]",
        shortened(.0.iter())
    )]
    NoModels(Vec<String>),

    #[error("models names '{name}', but must name a column of forecasts or the model of some quantile columns, among [{}]", shortened(present.iter()))]
    NoSuchModel { name: String, present: Vec<String> },

    #[error("members is '{pattern}', but must be a regular expression or a list of names: {cause}")]
    InvalidPattern { pattern: String, cause: regex_lite::Error },

    #[error(
        "members is '{pattern}', but must match the whole name, in the same letter case, of some of the source's columns [{}]",
        shortened(present.iter())
    )]
    NoMatch { pattern: String, present: Vec<String> },

    #[error("members names the column '{name}', but must name some of the source's columns [{}]", shortened(present.iter()))]
    NoSuchMember { name: String, present: Vec<String> },

    #[error("members names the column '{0}' twice, but each member counts once; remove one")]
    MemberTwice(String),

    #[error("members has the column of lists '{0}' among others, but a column of lists must be the only one")]
    ListAmongOthers(String),
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

impl From<Error> for crate::tables::plan::Error {
    fn from(error: Error) -> Self {
        Self::Other(error.to_string())
    }
}
