//! The step that checks that no column follows from the model, as its team does. Such a column makes each model's forecasts
//! tasks of their own, so that models with different levels would get scores that cannot be compared.

use foldhash::HashMap;
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Aggregate, List};

use super::labels::Labels;
use crate::tables::plan::{Error, Part, Result, Step, template, texts, unit_names};

pub static PART: Part =
    Part { template: template!("inputs/model_check.sql"), uses: &[], steps: || vec![check_model_columns()] };

/// Two unrelated tasks can have the same observation by chance.
const LEAST_TASKS: usize = 2;

#[derive(Default)]
struct Forecasts {
    /// The unit's columns.
    names: Vec<String>,
    labels: Labels,
    /// For each forecast, a hash of its observation and one of its levels.
    observations: Vec<u64>,
    levels: Vec<u64>,
}

impl Forecasts {
    fn merge(&mut self, other: &Self) {
        if self.names.is_empty() {
            self.names.clone_from(&other.names);
        }
        self.labels.append(&other.labels);
        self.observations.extend(&other.observations);
        self.levels.extend(&other.levels);
    }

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

    fn check(&self, model_column: &str) -> Result<bool> {
        let Some(model) = self.names.iter().position(|name| unit_names::is(name, model_column)) else {
            return Ok(true);
        };
        let suspects: Vec<usize> =
            (0..self.names.len()).filter(|&column| column != model && self.follows_from(model, column)).collect();
        if suspects.is_empty() || !self.keep_levels_apart(model, &suspects) {
            return Ok(true);
        }
        Err(Error::LevelsKeptApart {
            suspects: unit_names::at(&self.names, &suspects),
            unit: unit_names::listed(self.names.iter().map(String::as_str)),
        })
    }
}

fn check_model_columns() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<u64>>("hashes"), param::<u64>("observation"), param::<u64>("levels"), texts("names")),
        options: text("model_column"),
        push: |all: &mut Forecasts, (), (hashes, observation, levels, names), _| {
            if all.names.is_empty() {
                all.names.extend(names.present().map(String::from));
            }
            all.labels.push(0, hashes.present());
            all.observations.push(observation);
            all.levels.push(levels);
        },
        merge: Forecasts::merge,
        finish: |all, (), model_column| all.check(model_column),
        on_fault: None,
    };
    Step::aggregate("check_model_columns", aggregate)
}
