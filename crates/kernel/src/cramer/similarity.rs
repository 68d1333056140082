//! The mean distance between each pair of models, over the tasks that both forecast.

use crate::Result;
use crate::contest::{ModelId, Pairs};

/// `model_a` is the one with the lower id.
pub struct Similarity {
    pub model_a: ModelId,
    pub model_b: ModelId,
    pub n: i64,
    pub cramer_distance: f64,
}

/// For each pair of models, the number of tasks and the sum of the distances.
#[derive(Default)]
pub struct Similarities(Pairs<ModelId, [f64; 2]>);

impl Similarities {
    /// Adds one task. `distance` compares two models' forecasts of it, and may leave the pair out by giving `None`.
    pub fn add_task<F, E: From<crate::Error>>(
        &mut self,
        forecasts: &mut [(ModelId, F)],
        mut distance: impl FnMut(&F, &F) -> std::result::Result<Option<f64>, E>,
    ) -> std::result::Result<(), E> {
        forecasts.sort_unstable_by_key(|(model, _)| *model);
        let places = forecasts.iter().map(|(model, _)| self.0.place(*model)).collect::<Result<Vec<_>>>()?;
        for (index, (_, own)) in forecasts.iter().enumerate() {
            let row = self.0.row(places[index]);
            for ((_, other), &place) in forecasts.iter().zip(&places).skip(index + 1) {
                if let Some(distance) = distance(own, other)? {
                    row[place] = [row[place][0] + 1.0, row[place][1] + distance];
                }
            }
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.0.merge(&other.0, |ours, theirs| *ours = [ours[0] + theirs[0], ours[1] + theirs[1]]).map(drop)
    }

    /// A row for each pair that shares a task.
    pub fn means(&self) -> Vec<Similarity> {
        let models = self.0.models();
        let pairs = (0..models.len()).flat_map(|a| (0..models.len()).map(move |b| (a, b, self.0.get(a, b))));
        let describe = |(a, b, [count, sum]): (usize, usize, [f64; 2])| Similarity {
            model_a: models[a],
            model_b: models[b],
            n: count as i64,
            cramer_distance: sum / count,
        };
        pairs.filter(|(_, _, [count, _])| *count > 0.0).map(describe).collect()
    }
}
