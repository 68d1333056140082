//! Finding the models whose wildest forecasts distort a ranking.
//!
//! Relative skill multiplies ratios of mean scores. One absurd score makes its model's ratio against every model that has
//! the same task absurd too, and so lifts those models above the ones that skipped it.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::field::{Field, standings};
use super::markup::{counted, listed};
use crate::kernel::Result;
use crate::kernel::compare::ModelId;
use crate::plot::text::{count, number};

/// A forecast is wild if its score is so many times both the other models' typical one on its task, and a high typical
/// score of the whole contest. A model distorts the ranking if its wild forecasts are over half of its total.
const WILD_FACTOR: f64 = 100.0;

#[derive(Clone, Copy, Default)]
struct Wild {
    forecasts: usize,
    total: f64,
    highest: f64,
}

pub struct Distortion {
    /// By their places in the ranking.
    culprits: BTreeMap<usize, Wild>,
    /// The rank of each other model when those are left out.
    pub ranks_without: BTreeMap<ModelId, i64>,
}

/// A model with an infinite score is no culprit, since the others are ranked as if it were absent.
pub fn find(field: &Field<'_>) -> Result<Option<Distortion>> {
    let contested = field.tasks.iter().filter_map(|task| task.typical_of_others(task.entries.len() - 1));
    let mut typical: Vec<f64> = contested.filter(|score| *score > 0.0 && score.is_finite()).collect();
    typical.sort_by(f64::total_cmp);
    let Some(&usual) = typical.get(typical.len() * 3 / 4).filter(|_| field.has_ratios()) else { return Ok(None) };
    let mut culprits = BTreeMap::<usize, Wild>::new();
    for task in &field.tasks {
        for (index, &(place, entry)) in task.entries.iter().enumerate() {
            if task.typical_of_others(index).is_some_and(|others| entry.score > WILD_FACTOR * others.max(usual)) {
                let wild = culprits.entry(place).or_default();
                *wild = Wild {
                    forecasts: wild.forecasts + 1,
                    total: wild.total + entry.score,
                    highest: wild.highest.max(entry.score),
                };
            }
        }
    }
    culprits.retain(|&place, wild| {
        let standing = &field.entrants[place].standing;
        wild.total > 0.5 * standing.score * standing.n as f64
    });
    if culprits.is_empty() {
        return Ok(None);
    }
    let others = field.entrants.iter().enumerate().filter(|(place, _)| !culprits.contains_key(place));
    let without =
        standings(&field.all_tasks, &others.map(|(_, other)| other.standing.model).collect(), field.settings.baseline)?;
    let ranks_without = without.iter().filter_map(|standing| Some((standing.model, standing.rank?))).collect();
    Ok(Some(Distortion { culprits, ranks_without }))
}

impl Distortion {
    pub fn in_template(&self, field: &Field<'_>) -> Value {
        let culprit = |(&place, wild): (&usize, &Wild)| {
            let entrant = &field.entrants[place];
            let all = counted(entrant.standing.n as usize, "forecast");
            context! { model => entrant.name, wild => count(wild.forecasts as i64), all, highest => number(wild.highest) }
        };
        let names: Vec<&str> = self.culprits.keys().map(|&place| field.entrants[place].name).collect();
        let quoted = |names: &mut dyn Iterator<Item = &str>| {
            names.map(|name| format!("'{}'", name.replace('\'', "''"))).collect::<Vec<_>>().join(", ")
        };
        let mut leaders: Vec<(i64, &str)> =
            self.ranks_without.iter().map(|(&model, &rank)| (rank, field.settings.model(model))).collect();
        leaders.sort_unstable();
        context! {
            factor => WILD_FACTOR as i64,
            culprits => self.culprits.iter().map(culprit).collect::<Vec<_>>(),
            leaders => listed(&leaders.iter().take(3).map(|leader| leader.1).collect::<Vec<_>>(), 3),
            quoted => quoted(&mut names.iter().copied()),
            others_quoted => quoted(&mut field.settings.models.iter().map(String::as_str).filter(|name| !names.contains(name))),
        }
    }
}
