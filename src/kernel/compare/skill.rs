//! Relative skill, from pairwise comparisons on the tasks that both models scored.

use super::Pairs;
use crate::kernel::Result;

pub struct Skill {
    pub model: String,
    pub relative_skill: Option<f64>,
    pub scaled_relative_skill: Option<f64>,
}

/// For each ordered pair of models, the sum of the first one's scores on their shared tasks.
#[derive(Default)]
pub struct Tournament {
    sums: Pairs<f64>,
    any_negative: bool,
}

impl Tournament {
    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task<'a>(&mut self, scores: impl Iterator<Item = (&'a str, f64)>) -> Result<()> {
        let task = scores.map(|(model, score)| Ok((self.sums.place(model)?, score))).collect::<Result<Vec<_>>>()?;
        for &(model, score) in &task {
            self.any_negative |= score < 0.0;
            let sums = self.sums.row(model);
            task.iter().for_each(|&(other, _)| sums[other] += score);
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.any_negative |= other.any_negative;
        self.sums.merge(&other.sums, |ours, theirs| *ours += theirs)
    }

    /// Each model's geometric mean of its ratios of sums against every model, itself included, and
    /// that over the baseline's (Cramer and others, 2022). A pair whose ratio is undefined is left out.
    ///
    /// With any negative score there is no skill, since a smaller ratio would no longer be better.
    ///
    /// For a = (1, 2) on tasks 1 and 2, b = (2, 6, 4) on 1 to 3, and c = 8 on 3, the skill of a is 0.612372.
    pub fn skills(&self, baseline: Option<&str>) -> Vec<Skill> {
        let skill = |place: usize| (!self.any_negative).then(|| self.skill(place));
        let baseline = baseline.and_then(|name| skill(self.sums.models().iter().position(|model| model == name)?));
        let describe = |(place, model): (usize, &String)| {
            let relative_skill = skill(place);
            let scaled_relative_skill = relative_skill.zip(baseline).map(|(own, baseline)| own / baseline);
            Skill { model: model.to_owned(), relative_skill, scaled_relative_skill }
        };
        self.sums.models().iter().enumerate().map(describe).collect()
    }

    fn skill(&self, model: usize) -> f64 {
        let sum = |a: usize, b: usize| self.sums.get(a, b);
        let log_ratio = |other| if other == model { 0.0 } else { (sum(model, other) / sum(other, model)).ln() };
        let defined = (0..self.sums.models().len()).map(log_ratio).filter(|ratio| !ratio.is_nan());
        let (total, count) = defined.fold((0.0, 0.0), |(total, count), ratio| (total + ratio, count + 1.0));
        (total / count).exp()
    }
}
