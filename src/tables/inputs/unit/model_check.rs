//! The step that checks that no column follows from the model, as its team does. Such a column makes each model's forecasts
//! tasks of their own, so that models with different levels would get scores that cannot be compared.

use foldhash::HashMap;

use super::forecast_check::{self, ForecastCheck};
use super::labels::Labels;
use crate::tables::plan::{Error, Part, template};

pub static PART: Part = Part {
    template: template!("inputs/model_check.sql"),
    uses: &[],
    steps: || vec![forecast_check::step::<Forecasts>("check_model_columns")],
};

/// Two unrelated tasks can have the same observation by chance.
const LEAST_TASKS: usize = 2;

#[derive(Default)]
struct Forecasts {
    labels: Labels,
    /// For each forecast, a hash of its observation and one of its levels.
    observations: Vec<u64>,
    levels: Vec<u64>,
}

impl Forecasts {
    /// Whether each model has one value of the column, and not all have the same.
    fn follows_from(&self, model: usize, column: usize) -> bool {
        let mut by_model = HashMap::default();
        let mut pairs = self.labels.hashes(model).iter().zip(self.labels.hashes(column));
        pairs.all(|(model, value)| *by_model.entry(model).or_insert(value) == value)
            && self.labels.distinct_values(column) > 1
    }

    /// Whether these columns keep apart forecasts that have different levels, but mostly the same observation. Two targets
    /// have different observations.
    fn keep_levels_apart(&self, model: usize, columns: &[usize]) -> bool {
        let task = columns.iter().fold(self.labels.all_columns().without(model), |unit, &column| unit.without(column));
        let (tasks, mut by_agreement) = (self.labels.merged(&task), [0; 2]);
        for forecasts in tasks.sets() {
            let differ = |hashes: &[u64]| {
                let own = forecasts.clone().map(|forecast| hashes[forecast]);
                own.clone().min() != own.max()
            };
            if differ(&self.levels) && columns.iter().any(|&column| differ(self.labels.hashes(column))) {
                by_agreement[usize::from(!differ(&self.observations))] += 1;
            }
        }
        let [disagreeing, agreeing] = by_agreement;
        agreeing >= LEAST_TASKS && agreeing > disagreeing
    }
}

impl ForecastCheck for Forecasts {
    type Detail = u64;

    fn push(&mut self, hashes: impl Iterator<Item = u64>, observation: u64, levels: u64) {
        self.labels.push(0, hashes);
        self.observations.push(observation);
        self.levels.push(levels);
    }

    fn merge(&mut self, other: &Self) {
        self.labels.append(&other.labels);
        self.observations.extend(&other.observations);
        self.levels.extend(&other.levels);
    }

    fn suspects(&self, columns: usize, model: Option<usize>) -> Vec<usize> {
        let Some(model) = model else { return Vec::new() };
        let suspects: Vec<usize> =
            (0..columns).filter(|&column| column != model && self.follows_from(model, column)).collect();
        if !suspects.is_empty() && self.keep_levels_apart(model, &suspects) { suspects } else { Vec::new() }
    }

    fn error(suspects: String, unit: String) -> Error {
        Error::LevelsKeptApart { suspects, unit }
    }
}
