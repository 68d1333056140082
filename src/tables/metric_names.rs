//! Which column names are those of our scores.

use std::sync::LazyLock;

use super::output_type::Scorer;

/// Scores that no output type gives, but that users compute with our functions or bring from R.
const OTHER_SCORES: &[&str] = &[
    "ape",
    "brier_score",
    "cramer_distance",
    "energy_score",
    "interval_coverage",
    "interval_score",
    "kernel_score",
    "owcrps",
    "owenergy_score",
    "owvariogram_score",
    "pinball_loss",
    "twcrps",
    "twenergy_score",
    "twvariogram_score",
    "variogram_score",
    "vrcrps",
    "weighted_quantile_loss",
];

/// Each starts the names of a family of scores, such as `crps_normal`.
const FAMILIES: [&str; 5] = ["crps_", "logs_", "owcrps_", "twcrps_", "vrcrps_"];

/// Followed by a number, this names the coverage of any interval.
pub const COVERAGE: &str = "interval_coverage_";

static OF_OUTPUT_TYPES: LazyLock<Vec<&str>> =
    LazyLock::new(|| Scorer::all().flat_map(|scorer| scorer.metric_names()).collect());

pub fn is_named_like_a_score(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let continues = |start: &str, is_allowed: fn(u8) -> bool| {
        name.strip_prefix(start).is_some_and(|rest| !rest.is_empty() && rest.bytes().all(is_allowed))
    };
    OF_OUTPUT_TYPES.iter().chain(OTHER_SCORES).any(|known| *known == name)
        || FAMILIES.iter().any(|family| continues(family, |byte| byte.is_ascii_alphanumeric() || byte == b'_'))
        || continues(COVERAGE, |byte| byte.is_ascii_digit() || byte == b'.')
}
