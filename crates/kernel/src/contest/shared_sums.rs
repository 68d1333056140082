//! The sums of each pair of models' scores on the tasks that both have, gathered a task at a time.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::pairs::check_model_count;
use super::rules::Rules;
use super::skill::{self, Record, Skill, Sum};
use super::{ModelId, Pairs};
use crate::Result;

/// With fewer models, looking at every pair takes no time.
const MANY_MODELS: usize = 64;

/// A group's tasks, from which its models' skills are computed.
///
/// The sums take memory in the square of the number of models, so the tasks are kept as they are while that is less.
/// Many groups of a few tasks then take no more memory than their rows.
#[derive(Default)]
pub struct SharedSums {
    /// The models and scores of the tasks that are not in the sums yet. Then for each task, where it ends and its weight.
    waiting: Vec<(ModelId, f64)>,
    ends: Vec<(usize, f64)>,
    sums: Option<Sums>,
    any_negative: bool,
}

impl SharedSums {
    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task(&mut self, weight: f64, scores: impl Iterator<Item = (ModelId, f64)>) -> Result<()> {
        let scores = scores.inspect(|&(_, score)| self.any_negative |= score < 0.0);
        if let Some(sums) = &mut self.sums {
            return sums.add_task(weight, scores);
        }
        let before = self.waiting.len();
        self.waiting.extend(scores);
        self.ends.push((self.waiting.len(), weight));
        // The models are counted whenever the rows have doubled.
        if (before + 1).ilog2() < (self.waiting.len() + 1).ilog2() {
            let models = self.waiting.iter().map(|row| row.0).collect::<HashSet<_>>().len();
            check_model_count(models)?;
            if models * models <= self.waiting.len() {
                self.start_sums()?;
            }
        }
        Ok(())
    }

    fn waiting_tasks(&self) -> impl Iterator<Item = (f64, impl Iterator<Item = (ModelId, f64)>)> {
        let starts = [0].into_iter().chain(self.ends.iter().map(|task| task.0));
        starts.zip(&self.ends).map(|(start, &(end, weight))| (weight, self.waiting[start..end].iter().copied()))
    }

    fn sums_of_waiting(&self) -> Result<Sums> {
        let mut sums = Sums::default();
        self.waiting_tasks().try_for_each(|(weight, scores)| sums.add_task(weight, scores)).map(|()| sums)
    }

    fn start_sums(&mut self) -> Result<&mut Sums> {
        let sums = self.sums.take().map_or_else(|| self.sums_of_waiting(), Ok)?;
        (self.waiting, self.ends) = (Vec::new(), Vec::new());
        Ok(self.sums.insert(sums))
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.any_negative |= other.any_negative;
        match &other.sums {
            Some(theirs) => self.start_sums()?.merge(theirs),
            None => other.waiting_tasks().try_for_each(|(weight, scores)| self.add_task(weight, scores)),
        }
    }

    pub fn has_negative_score(&self) -> bool {
        self.any_negative
    }

    /// A row for each model that has a score: the ranked ones from the best, and then the others.
    pub fn skills(&self, rules: Rules) -> Result<Vec<Skill>> {
        let of_sums = |sums: &Sums| {
            let record = |(place, (&model, &tasks))| Record { model, tasks, sum: sums.shared(place, place) };
            let records: Vec<Record> = sums.pairs.models().iter().zip(&sums.tasks).enumerate().map(record).collect();
            skill::of_pairs(&records, &|model, other| sums.shared(model, other), self.any_negative, rules)
        };
        Ok(match &self.sums {
            Some(sums) => of_sums(sums),
            None => match self.many_complete_records() {
                Some(records) => skill::of_complete(&records, rules),
                None => of_sums(&self.sums_of_waiting()?),
            },
        })
    }

    /// `None` unless there are many models, each has every task, and their scores are of a usual size.
    fn many_complete_records(&self) -> Option<Vec<Record>> {
        let mut sums = IndexMap::<ModelId, Sum, RandomState>::default();
        for (weight, scores) in self.waiting_tasks() {
            scores.for_each(|(model, score)| sums.entry(model).or_default().add(Sum::of(score, weight)));
        }
        let is_complete = sums.len() * self.ends.len() == self.waiting.len();
        let are_usual = !self.any_negative && sums.values().all(|sum| (1e-100..1e100).contains(&sum.mean()));
        (sums.len() >= MANY_MODELS && is_complete && are_usual && check_model_count(sums.len()).is_ok())
            .then(|| sums.into_iter().map(|(model, sum)| Record { model, tasks: self.ends.len(), sum }).collect())
    }
}

/// Models go by their places in `pairs`.
#[derive(Default)]
struct Sums {
    /// For each ordered pair, the first one's sum on their shared tasks, apart from those in `of_full_tasks`.
    pairs: Pairs<ModelId, Sum>,
    /// For each of the first models, its sum on tasks that just those models have. Most tasks have every model, and so
    /// cost one addition for each model, and not for each pair.
    of_full_tasks: Vec<Sum>,
    /// Each model's number of tasks.
    tasks: Vec<usize>,
}

impl Sums {
    fn add_task(&mut self, weight: f64, scores: impl Iterator<Item = (ModelId, f64)>) -> Result<()> {
        let mut task = SmallVec::<[(usize, Sum); 64]>::new();
        for (model, score) in scores {
            task.push((self.pairs.place(model)?, Sum::of(score, weight)));
        }
        let models = self.pairs.models().len();
        self.tasks.resize(models, 0);
        task.iter().for_each(|&(model, _)| self.tasks[model] += 1);
        if task.len() < models {
            self.add_to_pairs(&task);
            return Ok(());
        }
        if self.of_full_tasks.len() < models {
            let so_far = std::mem::replace(&mut self.of_full_tasks, vec![Sum::default(); models]);
            self.add_to_pairs(&so_far.into_iter().enumerate().collect::<Vec<_>>());
        }
        task.iter().for_each(|&(model, sum)| self.of_full_tasks[model].add(sum));
        Ok(())
    }

    /// Takes each model's sum on tasks that all of these models have.
    fn add_to_pairs(&mut self, sums: &[(usize, Sum)]) {
        for &(model, sum) in sums {
            let row = self.pairs.row(model);
            sums.iter().for_each(|&(other, _)| row[other].add(sum));
        }
    }

    fn merge(&mut self, other: &Self) -> Result<()> {
        let places = self.pairs.merge(&other.pairs, Sum::add)?;
        self.tasks.resize(self.pairs.models().len(), 0);
        places.iter().zip(&other.tasks).for_each(|(&model, tasks)| self.tasks[model] += tasks);
        self.add_to_pairs(&places.into_iter().zip(other.of_full_tasks.iter().copied()).collect::<Vec<_>>());
        Ok(())
    }

    /// The first model's sum on the tasks that both have.
    fn shared(&self, model: usize, other: usize) -> Sum {
        let mut sum = self.pairs.get(model, other);
        if model.max(other) < self.of_full_tasks.len() {
            sum.add(self.of_full_tasks[model]);
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{ModelId, Rules, SharedSums};
    use scorecast_testing::{assert_close, seeded};

    /// The skills by model, from a row for each task.
    fn skills(tasks: &[Vec<Option<f64>>], models: usize) -> Vec<Option<f64>> {
        let mut sums = SharedSums::default();
        for task in tasks {
            sums.add_task(1.0, (0..).zip(task).filter_map(|(model, score)| Some((model, (*score)?)))).unwrap();
        }
        let found = sums.skills(Rules::default()).unwrap();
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
            scores.chunks(70).for_each(|task| sums.add_task(1.0, (0..).zip(task.iter().copied())).unwrap());
            let rules = Rules { baseline: Some(3), ..Rules::default() };
            prop_assert!(sums.many_complete_records().is_some());
            let quick = sums.skills(rules).unwrap();
            sums.start_sums().unwrap();
            for (quick, slow) in quick.iter().zip(sums.skills(rules).unwrap()) {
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
