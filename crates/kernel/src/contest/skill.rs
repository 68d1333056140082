//! Relative skill, from pairwise comparisons on the tasks that both models scored.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::pairs::check_model_count;
use super::{ModelId, Pairs};
use crate::Result;

/// With fewer models, looking at every pair takes no time.
const MANY_MODELS: usize = 64;

pub struct Skill {
    pub model: ModelId,
    pub relative_skill: Option<f64>,
    pub scaled_relative_skill: Option<f64>,
}

/// A group's tasks, from which its models' skills are computed.
///
/// The sums take memory in the square of the number of models, so the tasks are kept as they are while that is less.
/// Many groups of a few tasks then take no more memory than their rows.
#[derive(Default)]
pub struct SharedSums {
    /// The models and scores of the tasks that are not in the sums yet, and where each task ends.
    waiting: Vec<(ModelId, f64)>,
    ends: Vec<usize>,
    sums: Option<Sums>,
    any_negative: bool,
}

impl SharedSums {
    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task(&mut self, scores: impl Iterator<Item = (ModelId, f64)>) -> Result<()> {
        let scores = scores.inspect(|&(_, score)| self.any_negative |= score < 0.0);
        if let Some(sums) = &mut self.sums {
            return sums.add_task(scores);
        }
        let before = self.waiting.len();
        self.waiting.extend(scores);
        self.ends.push(self.waiting.len());
        // The models are counted whenever the rows have doubled.
        if (before + 1).ilog2() < (self.waiting.len() + 1).ilog2() {
            let models = self.waiting.iter().map(|row| row.0).collect::<HashSet<_>>().len();
            check_model_count(models)?;
            if models * models <= 2 * self.waiting.len() {
                self.start_sums()?;
            }
        }
        Ok(())
    }

    fn waiting_tasks(&self) -> impl Iterator<Item = impl Iterator<Item = (ModelId, f64)>> {
        [&0].into_iter()
            .chain(&self.ends)
            .zip(&self.ends)
            .map(|(&start, &end)| self.waiting[start..end].iter().copied())
    }

    fn sums_of_waiting(&self) -> Result<Sums> {
        let mut sums = Sums::default();
        self.waiting_tasks().try_for_each(|task| sums.add_task(task)).map(|()| sums)
    }

    fn start_sums(&mut self) -> Result<&mut Sums> {
        let sums = self.sums.take().map_or_else(|| self.sums_of_waiting(), Ok)?;
        (self.waiting, self.ends) = (Vec::new(), Vec::new());
        Ok(self.sums.insert(sums))
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.any_negative |= other.any_negative;
        match &other.sums {
            Some(theirs) => self.start_sums()?.sums.merge(&theirs.sums, |ours, theirs| *ours += theirs),
            None => other.waiting_tasks().try_for_each(|task| self.add_task(task)),
        }
    }

    pub fn has_negative_score(&self) -> bool {
        self.any_negative
    }

    /// See [`Sums::skills`].
    pub fn skills(&self, baseline: Option<ModelId>) -> Result<Vec<Skill>> {
        Ok(match &self.sums {
            Some(sums) => sums.skills(baseline, self.any_negative),
            None => match self.skills_of_many_complete(baseline) {
                Some(skills) => skills,
                None => self.sums_of_waiting()?.skills(baseline, self.any_negative),
            },
        })
    }

    /// If every model has every task, the skills are in proportion to the sums, and no pair need be looked at.
    fn skills_of_many_complete(&self, baseline: Option<ModelId>) -> Option<Vec<Skill>> {
        let mut sums = IndexMap::<ModelId, f64, RandomState>::default();
        self.waiting.iter().for_each(|&(model, score)| *sums.entry(model).or_default() += score);
        let is_complete = sums.len() * self.ends.len() == self.waiting.len();
        let are_usual = !self.any_negative && sums.values().all(|sum| (1e-100..1e100).contains(sum));
        (sums.len() >= MANY_MODELS && is_complete && are_usual && check_model_count(sums.len()).is_ok()).then(|| {
            let middle = (sums.values().map(|sum| (sum / sums[0]).ln()).sum::<f64>() / sums.len() as f64).exp();
            let divisor = baseline.and_then(|baseline| sums.get(&baseline));
            let skill = |(&model, sum): (&ModelId, &f64)| Skill {
                model,
                relative_skill: Some(sum / sums[0] / middle),
                scaled_relative_skill: divisor.map(|divisor| sum / divisor),
            };
            sums.iter().map(skill).collect()
        })
    }
}

/// For each ordered pair of models, the sum of the first one's scores on their shared tasks. A model paired with
/// itself has the sum of all its scores.
#[derive(Default)]
struct Sums {
    sums: Pairs<ModelId, f64>,
}

impl Sums {
    fn add_task(&mut self, scores: impl Iterator<Item = (ModelId, f64)>) -> Result<()> {
        let mut task = SmallVec::<[(usize, f64); 64]>::new();
        for (model, score) in scores {
            task.push((self.sums.place(model)?, score));
        }
        let has_every_model = task.len() == self.sums.models().len();
        for &(model, score) in &task {
            let sums = self.sums.row(model);
            if has_every_model {
                // The same sums, in a loop that runs on vectors.
                sums.iter_mut().for_each(|sum| *sum += score);
            } else {
                task.iter().for_each(|&(other, _)| sums[other] += score);
            }
        }
        Ok(())
    }

    /// Each model's geometric mean of its ratios of sums against every model, itself included, and that over the
    /// baseline's (Cramer and others, 2022). Where that formula says nothing:
    ///
    /// - With any negative score there is no skill, since a smaller ratio would no longer be better.
    /// - A model whose scores sum to 0 or to infinity has that as its skill, and the others are ranked without it.
    /// - Any other pair whose ratio is 0, infinite or 0/0 is left out, like a pair that shares no task.
    /// - The remaining pairs link the models into sets. Skills of different sets cannot be compared, so only one set
    ///   has them: the baseline's or, if the baseline is linked to no model, the one that is larger than all others.
    ///
    /// For a = (1, 2) on tasks 1 and 2, b = (2, 6, 4) on 1 to 3, and c = 8 on 3, the skill of a is 0.612372.
    fn skills(&self, baseline: Option<ModelId>, any_negative: bool) -> Vec<Skill> {
        let models = self.sums.models();
        let baseline = models.iter().position(|&model| Some(model) == baseline);
        let mut skills = vec![None; models.len()];
        if !any_negative {
            let is_ranked = |&model: &usize| models.len() == 1 || is_positive_and_finite(self.sums.get(model, model));
            let (ranked, extreme): (Vec<usize>, Vec<usize>) = (0..models.len()).partition(is_ranked);
            for model in extreme {
                skills[model] = Some(self.sums.get(model, model));
            }
            let set = comparable_set(self.linked_sets(ranked), baseline);
            for &model in &set {
                skills[model] = Some(self.skill(model, &set));
            }
        }
        let divisor = baseline.and_then(|baseline| skills[baseline]).filter(|&skill| is_positive_and_finite(skill));
        let describe = |(&model, relative_skill): (&ModelId, Option<f64>)| {
            let scaled_relative_skill = relative_skill.zip(divisor).map(|(own, divisor)| own / divisor);
            Skill { model, relative_skill, scaled_relative_skill }
        };
        models.iter().zip(skills).map(describe).collect()
    }

    /// The ratio of two models' sums, if it is usable.
    fn ratio(&self, model: usize, other: usize) -> Option<f64> {
        let (own, others) = (self.sums.get(model, other), self.sums.get(other, model));
        [own / others, others / own].into_iter().all(is_positive_and_finite).then_some(own / others)
    }

    fn skill(&self, model: usize, set: &[usize]) -> f64 {
        let ratios = set.iter().filter_map(|&other| if other == model { Some(1.0) } else { self.ratio(model, other) });
        let (total, count) = ratios.fold((0.0, 0.0), |(total, count), ratio| (total + ratio.ln(), count + 1.0));
        (total / count).exp()
    }

    /// Splits the models into sets, within which a chain of usable ratios leads from any model to any other.
    fn linked_sets(&self, mut models: Vec<usize>) -> Vec<Vec<usize>> {
        let mut sets = Vec::new();
        while let Some(first) = models.pop() {
            let (mut set, mut visited) = (vec![first], 0);
            while let Some(&model) = set.get(visited) {
                set.extend(models.extract_if(.., |&mut other| self.ratio(model, other).is_some()));
                visited += 1;
            }
            sets.push(set);
        }
        sets
    }
}

/// The one set whose models get a skill. It is empty if no set stands out.
fn comparable_set(mut sets: Vec<Vec<usize>>, baseline: Option<usize>) -> Vec<usize> {
    let rank = |set: &Vec<usize>| (set.len() > 1 && baseline.is_some_and(|model| set.contains(&model)), set.len());
    sets.sort_by_key(rank);
    let best = sets.pop().unwrap_or_default();
    if sets.last().is_some_and(|second| rank(second) == rank(&best)) { Vec::new() } else { best }
}

fn is_positive_and_finite(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{ModelId, SharedSums};
    use scorecast_testing::{assert_close, seeded};

    /// The skills by model, from a row for each task.
    fn skills(tasks: &[Vec<Option<f64>>], models: usize) -> Vec<Option<f64>> {
        let mut sums = SharedSums::default();
        for task in tasks {
            sums.add_task((0..).zip(task).filter_map(|(model, score)| Some((model, (*score)?)))).unwrap();
        }
        let found = sums.skills(None).unwrap();
        (0..models as ModelId).map(|id| found.iter().find(|skill| skill.model == id)?.relative_skill).collect()
    }

    fn tasks() -> impl Strategy<Value = Vec<Vec<Option<f64>>>> {
        prop::collection::vec(prop::collection::vec(prop::option::weighted(0.7, 0.1..100.0), 4), 1..8)
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_model_whose_mean_is_0_or_infinite_changes_no_other(tasks in tasks(), is_infinite: bool) {
            let extreme = if is_infinite { f64::INFINITY } else { 0.0 };
            let more: Vec<_> = tasks.iter().map(|task| [&task[..], &[Some(extreme)]].concat()).collect();
            let (before, after) = (skills(&tasks, 4), skills(&more, 5));
            prop_assume!(tasks.iter().flatten().any(Option::is_some));
            prop_assert_eq!(after[4], Some(extreme));
            for (after, before) in after.iter().zip(before) {
                prop_assert_eq!(after.is_some(), before.is_some());
                assert_close(after.unwrap_or(0.0), before.unwrap_or(0.0), 1e-12, 0.0);
            }
        }

        #[test]
        fn many_complete_models_get_the_skills_of_their_pairs(scores in prop::collection::vec(0.1..100.0f64, 140)) {
            let mut sums = SharedSums::default();
            scores.chunks(70).for_each(|task| sums.add_task((0..).zip(task.iter().copied())).unwrap());
            let by_pairs = sums.sums_of_waiting().unwrap().skills(Some(3), false);
            for (quick, slow) in sums.skills_of_many_complete(Some(3)).unwrap().iter().zip(by_pairs) {
                assert_close(quick.relative_skill.unwrap(), slow.relative_skill.unwrap(), 1e-13, 0.0);
                assert_close(quick.scaled_relative_skill.unwrap(), slow.scaled_relative_skill.unwrap(), 1e-13, 0.0);
            }
        }

        #[test]
        fn on_complete_data_skills_are_in_proportion_to_the_means(tasks in tasks()) {
            let complete: Vec<Vec<_>> = tasks.iter().map(|task| task.iter().map(|s| s.or(Some(1.0))).collect()).collect();
            let sum = |model: usize| complete.iter().map(|task| task[model].unwrap()).sum::<f64>();
            let geometric_mean = (0..4).map(sum).product::<f64>().powf(0.25);
            for (model, skill) in skills(&complete, 4).into_iter().enumerate() {
                assert_close(skill.unwrap(), sum(model) / geometric_mean, 1e-12, 0.0);
            }
        }
    }
}
