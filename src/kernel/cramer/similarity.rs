//! The mean distance between each pair of models, over the tasks that both forecast.

use smol_str::SmolStr;

use super::{Curve, Method};
use crate::kernel::compare::Pairs;
use crate::kernel::quantile::Quantiles;
use crate::kernel::{Error, Result};

pub struct Similarity {
    pub model_a: String,
    pub model_b: String,
    pub n: i64,
    pub cramer_distance: f64,
}

/// For each pair, the number of tasks and the sum of the distances.
#[derive(Default)]
pub struct Similarities(Pairs<SmolStr, [f64; 2]>);

impl Similarities {
    /// Adds one task, which `task` describes for an error. Each forecast is sorted once, however many others it meets.
    ///
    /// With `skip_bad`, a forecast that is impossible or has a NaN is left out, and so is a pair that the method refuses.
    pub fn add_task<'a>(
        &mut self,
        task: &str,
        forecasts: impl Iterator<Item = (&'a str, Result<Quantiles>)>,
        method: Method,
        skip_bad: bool,
    ) -> Result<()> {
        let located = |error: Error, place| Error::InTask { task: task.into(), cause: Box::new(error.within(place)) };
        let mut curves = Vec::new();
        for (model, quantiles) in forecasts {
            match quantiles.and_then(|quantiles| Curve::new(&quantiles)) {
                Ok(Some(curve)) if !(skip_bad && curve.has_nan) => {
                    curves.push((model, self.0.place(model.into())?, curve));
                }
                Err(error) if !skip_bad => return Err(located(error, format!("the model '{model}'"))),
                _ => {}
            }
        }
        curves.sort_unstable_by_key(|(model, ..)| *model);
        for (index, (a, row, f)) in curves.iter().enumerate() {
            for (b, column, g) in &curves[index + 1..] {
                match f.distance(g, method) {
                    Ok(distance) => {
                        let [count, sum] = &mut self.0.row(*row)[*column];
                        (*count, *sum) = (*count + 1.0, *sum + distance);
                    }
                    Err(_) if skip_bad => {}
                    Err(error) => return Err(located(error, format!("the models '{a}' and '{b}'"))),
                }
            }
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.0.merge(&other.0, |ours, theirs| *ours = [ours[0] + theirs[0], ours[1] + theirs[1]])
    }

    pub fn means(&self) -> Vec<Similarity> {
        let names = self.0.models();
        let pairs = (0..names.len()).flat_map(|a| (0..names.len()).map(move |b| (a, b, self.0.get(a, b))));
        let describe = |(a, b, [count, sum]): (usize, usize, [f64; 2])| Similarity {
            model_a: names[a].to_string(),
            model_b: names[b].to_string(),
            n: count as i64,
            cramer_distance: sum / count,
        };
        pairs.filter(|(_, _, [count, _])| *count > 0.0).map(describe).collect()
    }
}
