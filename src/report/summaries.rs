//! What a report is written from. Each row names its target, which is `None` in a hub that has no such column.

/// The arguments that the page states.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub path: &'a str,
    pub target: Option<&'a str>,
    pub transform: &'a str,
    pub baseline: Option<&'a str>,
    pub as_of: Option<&'a str>,
    pub models: Option<&'a str>,
    pub first_round: Option<&'a str>,
    pub last_round: Option<&'a str>,
}

/// A row of `leaderboard`.
#[derive(Clone, Copy)]
pub struct Standing<'a> {
    pub target: Option<&'a str>,
    pub model: &'a str,
    pub n: i64,
    pub n_unscored: i64,
    pub relative_skill: Option<f64>,
    pub scaled_relative_skill: Option<f64>,
    pub wis: Option<f64>,
    pub overprediction: Option<f64>,
    pub underprediction: Option<f64>,
    pub dispersion: Option<f64>,
    pub ae_median: Option<f64>,
    pub bias: Option<f64>,
    pub interval_coverage_50: Option<f64>,
    pub interval_coverage_90: Option<f64>,
}

/// A row of `leaderboard` by horizon.
#[derive(Clone, Copy)]
pub struct HorizonSkill<'a> {
    pub target: Option<&'a str>,
    pub model: &'a str,
    pub horizon: Option<&'a str>,
    pub relative_skill: Option<f64>,
}

/// A row of `coverage`.
#[derive(Clone, Copy)]
pub struct IntervalCoverage<'a> {
    pub target: Option<&'a str>,
    pub model: &'a str,
    pub interval_range: f64,
    pub interval_coverage: Option<f64>,
}

/// A row of `quantile_pit`.
#[derive(Clone, Copy)]
pub struct PitBin<'a> {
    pub target: Option<&'a str>,
    pub model: &'a str,
    pub lower: f64,
    pub upper: f64,
    pub density: f64,
}

/// A row of `similarity`.
#[derive(Clone, Copy)]
pub struct Distance<'a> {
    pub target: Option<&'a str>,
    pub model_a: &'a str,
    pub model_b: &'a str,
    pub cramer_distance: f64,
}

/// A model's forecasts that have one kind of problem. `varies` says whether their numbers differ from the example's.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub target: Option<&'a str>,
    pub model: &'a str,
    pub forecasts: i64,
    pub is_scored: bool,
    pub example: &'a str,
    pub varies: bool,
}

pub struct Summaries<'a> {
    /// Best first.
    pub standings: Vec<Standing<'a>>,
    pub horizons: Vec<HorizonSkill<'a>>,
    pub intervals: Vec<IntervalCoverage<'a>>,
    /// By model, and then from left to right.
    pub bins: Vec<PitBin<'a>>,
    pub distances: Vec<Distance<'a>>,
    /// By model.
    pub problems: Vec<Problem<'a>>,
}

impl Summaries<'_> {
    pub(super) fn of_target(&self, target: Option<&str>) -> Self {
        macro_rules! filtered {
            ($($rows:ident),+) => {
                Self { $($rows: self.$rows.iter().filter(|row| row.target == target).copied().collect()),+ }
            };
        }
        filtered!(standings, horizons, intervals, bins, distances, problems)
    }
}
