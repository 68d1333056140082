//! Relative skill, from pairwise comparisons on the tasks that both models scored.

use std::collections::HashMap;

use crate::kernel::{Error, Result};

/// The sums take memory in the square of this.
const MOST_MODELS: usize = 2_000;

pub struct Skill {
    pub model: String,
    pub relative_skill: Option<f64>,
    pub scaled_relative_skill: Option<f64>,
}

/// For each ordered pair of models, the sum of the first one's scores on their shared tasks.
#[derive(Default)]
pub struct Tournament<'a> {
    places: HashMap<&'a str, usize>,
    sums: Vec<Vec<f64>>,
    any_negative: bool,
    /// The current task's models and scores, kept for its allocation.
    task: Vec<(usize, f64)>,
}

impl<'a> Tournament<'a> {
    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task(&mut self, scores: impl Iterator<Item = (&'a str, f64)>) -> Result<()> {
        self.task.clear();
        for (model, score) in scores {
            let next = self.places.len();
            self.task.push((*self.places.entry(model).or_insert(next), score));
            self.any_negative |= score < 0.0;
        }
        let models = self.places.len();
        Error::limit("the number of models in a group", models, MOST_MODELS)?;
        self.sums.resize(models, Vec::new());
        for &(model, score) in &self.task {
            let sums = &mut self.sums[model];
            sums.resize(models, 0.0);
            self.task.iter().for_each(|&(other, _)| sums[other] += score);
        }
        Ok(())
    }

    /// Each model's geometric mean of its ratios of sums against every model, itself included, and
    /// that over the baseline's (Cramer and others, 2022). A pair whose ratio is undefined is left out.
    ///
    /// With any negative score there is no skill, since a smaller ratio would no longer be better.
    ///
    /// For a = (1, 2) on tasks 1 and 2, b = (2, 6, 4) on 1 to 3, and c = 8 on 3, the skill of a is 0.612372.
    pub fn skills(&self, baseline: Option<&str>) -> Vec<Skill> {
        let skill = |place: usize| (!self.any_negative).then(|| self.skill(place));
        let baseline = baseline.and_then(|name| skill(*self.places.get(name)?));
        let describe = |(&model, &place): (&&str, &usize)| {
            let relative_skill = skill(place);
            let scaled_relative_skill = relative_skill.zip(baseline).map(|(own, baseline)| own / baseline);
            Skill { model: model.to_owned(), relative_skill, scaled_relative_skill }
        };
        self.places.iter().map(describe).collect()
    }

    fn skill(&self, model: usize) -> f64 {
        let sum = |a: usize, b: usize| self.sums[a].get(b).copied().unwrap_or(0.0);
        let log_ratio = |other| if other == model { 0.0 } else { (sum(model, other) / sum(other, model)).ln() };
        let defined = (0..self.sums.len()).map(log_ratio).filter(|ratio| !ratio.is_nan());
        let (total, count) = defined.fold((0.0, 0.0), |(total, count), ratio| (total + ratio, count + 1.0));
        (total / count).exp()
    }
}
