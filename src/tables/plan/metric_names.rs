//! Which column names are those of our scores.

use std::sync::LazyLock;

use scorecast_bridge::{Output, sql_struct};
use scorecast_kernel::category::CategoryMetrics;
use scorecast_kernel::cdf::CdfMetrics;
use scorecast_kernel::ensemble::{EnsembleMetrics, PathMetrics};
use scorecast_kernel::forecast::{MeanMetrics, MedianMetrics};
use scorecast_kernel::problem::Problem;
use scorecast_kernel::quantile::QuantileMetrics;
use scorecast_kernel::series::SeriesMetrics;

sql_struct!(CdfMetrics { rps: Option<f64>, problem: Problem });
sql_struct!(MeanMetrics { se_point: Option<f64>, problem: Problem });
sql_struct!(MedianMetrics { ae_point: Option<f64>, problem: Problem });
sql_struct!(CategoryMetrics { log_score: Option<f64>, rps: Option<f64>, problem: Problem });
sql_struct!(PathMetrics { energy_score: Option<f64>, variogram_score: Option<f64>, problem: Problem });
sql_struct!(SeriesMetrics {
 ae_point: Option<f64>, se_point: Option<f64>, quantile_score: Option<f64>, mase: Option<f64>, msse: Option<f64>, scaled_pinball: Option<f64>, problem: Problem });

/// Scores that no macro gives, but that users compute with our functions or bring from R.
const OTHER_SCORES: &[&str] = &[
    "ape",
    "brier_score",
    "cramer_distance",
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
    "vrcrps",
    "weighted_quantile_loss",
];

/// Each starts the names of a family of scores, such as `crps_normal`.
const FAMILIES: [&str; 5] = ["crps_", "logs_", "owcrps_", "twcrps_", "vrcrps_"];

/// Followed by a number, this names the coverage of any interval.
pub const COVERAGE: &str = "interval_coverage_";

static OF_MACROS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let structs = [
        QuantileMetrics::sql_type(),
        EnsembleMetrics::sql_type(),
        CategoryMetrics::sql_type(),
        CdfMetrics::sql_type(),
        MeanMetrics::sql_type(),
        MedianMetrics::sql_type(),
        PathMetrics::sql_type(),
        SeriesMetrics::sql_type(),
    ];
    structs.iter().flat_map(|metrics| metrics.field_names()).filter(|&name| name != "problem").collect()
});

pub fn is_named_like_a_score(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let continues = |start: &str, is_allowed: fn(u8) -> bool| {
        name.strip_prefix(start).is_some_and(|rest| !rest.is_empty() && rest.bytes().all(is_allowed))
    };
    OF_MACROS.iter().chain(OTHER_SCORES).any(|known| *known == name)
        || FAMILIES.iter().any(|family| continues(family, |byte| byte.is_ascii_alphanumeric() || byte == b'_'))
        || continues(COVERAGE, |byte| byte.is_ascii_digit() || byte == b'.')
}
