//! Which of a task's rows count for each model, once some models are left out and missing tasks are filled in.

use super::ModelId;
use super::pairs::check_model_count;
use crate::kernel::{Error, Result};

/// What a model gets for a task that it has no score for.
#[derive(Clone, Copy, PartialEq)]
pub enum Missing {
    Skip,
    Baseline,
    Worst,
}

const NAMES: [(&str, Missing); 3] =
    [("skip", Missing::Skip), ("baseline", Missing::Baseline), ("worst", Missing::Worst)];

impl Missing {
    pub fn named(name: &str) -> Result<Self> {
        Error::choose("missing", name, &NAMES)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }
}

pub struct CountedRows {
    pub models: Vec<ModelId>,
    /// For each of them, the place from 1 of the row that counts.
    pub places: Vec<i64>,
}

impl CountedRows {
    /// `rows` has the model and the score of each of the task's rows. Only the `entrants` are kept, and are drawn on.
    /// Of several that are the worst, the first by name gives its row.
    pub fn new(
        rows: impl Iterator<Item = (ModelId, Option<f64>)>,
        entrants: &[ModelId],
        missing: Missing,
        baseline: Option<ModelId>,
    ) -> Result<Self> {
        check_model_count(entrants.len())?;
        let mut own_rows = vec![None; entrants.len()];
        for ((model, score), place) in rows.zip(1..) {
            // A model may have a row without a score beside the one that has it.
            let own = entrants.binary_search(&model).ok().map(|entrant| &mut own_rows[entrant]);
            if let Some(own) = own.filter(|own| own.is_none() || score.is_some()) {
                *own = Some((place, score));
            }
        }
        let mut scored = entrants.iter().zip(&own_rows).filter_map(|(&model, row)| {
            let (place, score) = (*row)?;
            Some((model, place, score?))
        });
        let stand_in = match missing {
            Missing::Skip => None,
            Missing::Baseline => scored.find(|&(model, ..)| Some(model) == baseline),
            Missing::Worst => scored.rev().max_by(|a, b| a.2.total_cmp(&b.2)),
        };
        let counted = |(&model, row): (&ModelId, &Option<(i64, Option<f64>)>)| match (*row, stand_in) {
            (Some((place, Some(_))), _) | (_, Some((_, place, _))) | (Some((place, None)), None) => {
                Some((model, place))
            }
            (None, None) => None,
        };
        let (models, places) = entrants.iter().zip(&own_rows).filter_map(counted).unzip();
        Ok(Self { models, places })
    }
}
