//! One contest's models in order of rank, and their scores on its tasks. The ranks, the shares and the tests are those
//! of the kernel's [`Contest`], as in the macro `ranking`.

use std::collections::{BTreeMap, BTreeSet};

use scorecast_kernel::Result;
use scorecast_kernel::contest::{self, Contest, Entrant, Lineup, ModelId, Rules, Standing, Tally, Tests, Verdict};

use super::gather::{Counts, Forecast, GatheredContest, Task};
use super::settings::Settings;
use crate::plot::lines::COLOURS;

/// A model with less than this share of the tasks has skipped most.
pub const LOW_SHARE: f64 = 0.5;

/// Testing every pair takes time in the square of the number of models, and cannot be interrupted.
pub const MOST_MODELS_FOR_EVERY_PAIR: usize = 150;

pub struct RankedModel<'a> {
    pub name: &'a str,
    pub standing: Standing,
    pub tally: Tally,
    /// Each of its scored forecasts, in the order of the tasks: the task's index, and the forecast's in that.
    forecasts: Vec<[u32; 2]>,
}

impl RankedModel<'_> {
    pub fn share(&self) -> f64 {
        self.standing.share.unwrap_or(0.0)
    }

    pub fn score(&self) -> f64 {
        self.standing.score.unwrap_or(f64::NAN)
    }
}

/// A task that some model has a score for.
pub struct ScoredTask<'a> {
    pub task: &'a Task,
    /// Each such model's place in the ranking, and its forecast. The lowest score comes first.
    pub forecasts: Vec<(usize, &'a Forecast)>,
}

impl ScoredTask<'_> {
    pub fn forecast(&self, place: usize) -> Option<&Forecast> {
        self.forecasts.iter().find(|forecast| forecast.0 == place).map(|forecast| forecast.1)
    }

    /// The median of the other models' scores, or the lower of the two middle ones. `index` is in `forecasts`.
    pub fn typical_of_others(&self, index: usize) -> Option<f64> {
        let middle = self.forecasts.len().checked_sub(2)? / 2;
        Some(self.forecasts[middle + usize::from(index <= middle)].1.score)
    }
}

pub struct RankedContest<'a> {
    pub settings: &'a Settings,
    pub gathered: &'a GatheredContest,
    /// Also those without a score.
    pub all_tasks: Vec<&'a Task>,
    pub tasks: Vec<ScoredTask<'a>>,
    /// Best first.
    pub models: Vec<RankedModel<'a>>,
    /// The models that are below `min_share` or have no score, each with its share.
    pub left_out: Vec<(&'a str, f64)>,
    /// The baseline's place, if it has a score here.
    pub baseline: Option<usize>,
    /// The number of different times or clusters, or 0 if the tasks have none.
    pub times: usize,
    pub lineup: Lineup,
    pub tests: Tests,
    /// Without it, each model is tested only against the leader and the baseline.
    pub tests_every_pair: bool,
}

pub fn contest_on(tasks: &[&Task], rules: Rules) -> Result<Contest> {
    let has_times = tasks.iter().all(|task| task.time.is_some() || !task.has_score());
    let tasks = tasks.iter().map(|task| contest::Task {
        time: task.time.filter(|_| has_times),
        weight: task.weight,
        rows: task.forecasts.iter().map(|own| (own.model, own.score_if_any())),
    });
    Contest::of(rules, tasks)
}

impl<'a> RankedContest<'a> {
    pub fn new(gathered: &'a GatheredContest, settings: &'a Settings) -> Result<Self> {
        let all_tasks = gathered.sorted_tasks();
        let contest = contest_on(&all_tasks, settings.rules)?;
        let lineup = contest.lineup().clone();
        let tests_every_pair = lineup.entrants.len() <= MOST_MODELS_FOR_EVERY_PAIR;
        let tests = contest.tests(tests_every_pair)?;
        let (scored, unscored): (Vec<Standing>, Vec<Standing>) =
            contest.standings()?.into_iter().partition(|own| own.n > 0);
        let ranked = |standing: Standing| RankedModel {
            name: settings.model(standing.model),
            tally: tests.tally(standing.model),
            standing,
            forecasts: Vec::new(),
        };
        let mut models: Vec<RankedModel<'a>> = scored.into_iter().map(ranked).collect();
        let places: BTreeMap<ModelId, usize> = models.iter().map(|own| own.standing.model).zip(0..).collect();
        let with_scores = |&task: &&'a Task| {
            let scored = task.forecasts.iter().filter(|own| !own.score.is_nan());
            let mut forecasts: Vec<_> = scored.filter_map(|own| Some((*places.get(&own.model)?, own))).collect();
            forecasts.sort_by(|a, b| a.1.score.total_cmp(&b.1.score));
            (!forecasts.is_empty()).then_some(ScoredTask { task, forecasts })
        };
        let tasks: Vec<ScoredTask<'a>> = all_tasks.iter().filter_map(with_scores).collect();
        for (task, scored) in (0..).zip(&tasks) {
            (0..).zip(&scored.forecasts).for_each(|(index, &(place, _))| models[place].forecasts.push([task, index]));
        }
        let times: Option<BTreeSet<i64>> = tasks.iter().map(|scored| scored.task.time).collect();
        let unscored = unscored.iter().map(|own| Entrant { model: own.model, share: own.share });
        let left_out = lineup.left_out.iter().copied().chain(unscored);
        Ok(Self {
            left_out: left_out.map(|own| (settings.model(own.model), own.share.unwrap_or(0.0))).collect(),
            baseline: settings.rules.baseline.and_then(|model| places.get(&model).copied()),
            times: times.map_or(0, |times| times.len()),
            settings,
            gathered,
            all_tasks,
            tasks,
            models,
            lineup,
            tests,
            tests_every_pair,
        })
    }

    /// Each task that a model has a score for, in order, and the index of its forecast there.
    pub fn tasks_of(&self, place: usize) -> impl Iterator<Item = (&ScoredTask<'a>, usize)> + Clone {
        self.models[place].forecasts.iter().map(|&[task, index]| (&self.tasks[task as usize], index as usize))
    }

    /// The same with the forecast itself.
    pub fn forecasts_of(&self, place: usize) -> impl Iterator<Item = (&'a Task, &'a Forecast)> + Clone {
        self.tasks_of(place).map(|(scored, index)| (scored.task, scored.forecasts[index].1))
    }

    pub fn counts(&self, place: usize) -> &'a Counts {
        &self.gathered.counts[&self.models[place].standing.model]
    }

    /// Every model that has a forecast: those with a place in its order, and then the others.
    pub fn all_models(&self) -> Vec<(ModelId, Option<usize>)> {
        let placed: Vec<ModelId> = self.models.iter().map(|model| model.standing.model).collect();
        let others = self.gathered.counts.keys().filter(|model| !placed.contains(model)).map(|&model| (model, None));
        placed.iter().copied().zip((0..).map(Some)).chain(others).collect()
    }

    pub fn has_intervals(&self) -> bool {
        self.times > 1 && self.models.len() > 1
    }

    /// They mean nothing with a negative score.
    pub fn has_ratios(&self) -> bool {
        self.models.iter().all(|model| model.standing.has_ratios)
    }

    /// One model's verdict against another, by their places. One must be the leader or the baseline. `None` if the page has no test of them.
    pub fn verdict(&self, own: usize, other: usize) -> Option<Verdict> {
        let [own, other] = [own, other].map(|place| self.models[place].standing.model);
        self.tests.verdict(own, other).filter(|_| self.has_intervals())
    }

    /// Whether there are tests, and enough times for one to be clear.
    pub fn can_tell(&self) -> bool {
        self.has_intervals() && !self.settings.rules.are_too_few(self.times)
    }

    /// The score that the others on a task are set against: the baseline's or, without one, the median model's. Of two
    /// middle scores that is the lower, so that no outlier enters it.
    pub fn reference(&self, task: &ScoredTask<'_>) -> Option<f64> {
        match self.baseline {
            Some(baseline) => task.forecast(baseline).map(|forecast| forecast.score),
            None => Some(task.forecasts[(task.forecasts.len() - 1) / 2].1.score),
        }
        .filter(|score| score.is_finite())
    }

    pub fn reference_name(&self) -> &str {
        match self.baseline {
            Some(baseline) => self.models[baseline].name,
            None if self.models.len() == 2 => "the better model on each task",
            None => "the median model on each task",
        }
    }

    /// The places of the models to draw where there is room for only a few: the best of those with at least half of
    /// the tasks, and then of the rest. They come in order of rank.
    pub fn leaders(&self, most: usize) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.models.len()).collect();
        places.sort_by_key(|&place| self.models[place].share() < LOW_SHARE);
        places.truncate(most);
        places.sort_unstable();
        places
    }

    /// The colour of one of the leaders.
    pub fn colour(&self, place: usize) -> usize {
        self.leaders(COLOURS).iter().position(|&leader| leader == place).unwrap_or(0)
    }

    /// The names of the models that a chart with a row for each has room for.
    pub fn charted(&self) -> Vec<&'a str> {
        const MOST_ROWS: usize = 60;
        self.models.iter().take(MOST_ROWS).map(|model| model.name).collect()
    }
}
