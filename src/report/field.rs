//! One contest's models in order of rank, and their scores on its tasks. The ranking is that of the macro `ranking`.

use std::collections::{BTreeMap, BTreeSet};

use super::gather::{Contest, Entry, Task};
use super::settings::Settings;
use crate::kernel::Result;
use crate::kernel::compare::{
    BothWays, Confidence, Dependence, ModelId, PairInterval, PairTester, Panel, Standing, Standings,
};
use crate::plot::lines::COLOURS;

pub const CONFIDENCE: f64 = 0.95;

/// A model with less than this share of the tasks has skipped most.
pub const LOW_SHARE: f64 = 0.5;

pub struct Entrant<'a> {
    pub name: &'a str,
    pub standing: Standing,
    pub share: f64,
}

/// A task that some entrant has a score for.
pub struct ScoredTask<'a> {
    pub task: &'a Task,
    /// Each such entrant's place in the ranking, and its entry. The lowest score comes first.
    pub entries: Vec<(usize, &'a Entry)>,
}

impl ScoredTask<'_> {
    pub fn entry(&self, place: usize) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.0 == place).map(|entry| entry.1)
    }

    /// The median of the other entrants' scores, or the lower of the two middle ones. `index` is in `entries`.
    pub fn typical_of_others(&self, index: usize) -> Option<f64> {
        let middle = self.entries.len().checked_sub(2)? / 2;
        Some(self.entries[middle + usize::from(index <= middle)].1.score)
    }
}

pub struct Field<'a> {
    pub settings: &'a Settings,
    pub contest: &'a Contest,
    /// Also those without a score.
    pub all_tasks: Vec<&'a Task>,
    pub tasks: Vec<ScoredTask<'a>>,
    /// Best first.
    pub entrants: Vec<Entrant<'a>>,
    /// The models below `min_share`, each with its share, which may be 0.
    pub left_out: Vec<(&'a str, f64)>,
    /// The baseline's place, if it has a score here.
    pub baseline: Option<usize>,
    /// The number of different times, or 0 if the tasks have none.
    pub times: usize,
    /// By the ids of the two models.
    pairs: BTreeMap<[ModelId; 2], PairInterval>,
}

fn scored<'a>(task: &'a Task, kept: &BTreeSet<ModelId>) -> impl Iterator<Item = &'a Entry> {
    task.entries.iter().filter(|entry| !entry.score.is_nan() && kept.contains(&entry.model))
}

/// Ranks only the `kept` models. Those without a rank come last.
pub fn standings(tasks: &[&Task], kept: &BTreeSet<ModelId>, baseline: Option<ModelId>) -> Result<Vec<Standing>> {
    let mut all = Standings::default();
    tasks.iter().try_for_each(|task| all.add_task(scored(task, kept).map(|entry| (entry.model, entry.score))))?;
    let mut standings = all.standings(baseline)?;
    let rank = |standing: &Standing| standing.rank.unwrap_or(i64::MAX);
    standings.sort_by(|a, b| rank(a).cmp(&rank(b)).then(a.score.total_cmp(&b.score)).then(a.model.cmp(&b.model)));
    Ok(standings)
}

/// Each ordered pair of models, on the tasks that both have.
fn pairs(tasks: &[ScoredTask<'_>], has_times: bool) -> Result<BTreeMap<[ModelId; 2], PairInterval>> {
    let mut panel = Panel::default();
    for ScoredTask { task, entries } in tasks {
        panel.add_task(task.time.filter(|_| has_times), entries.iter().map(|(_, entry)| (entry.model, entry.score)))?;
    }
    let (series, mut pairs) = (panel.series()?, BTreeMap::new());
    let mut tester = PairTester::new(Dependence::Unknown, Confidence::new(CONFIDENCE)?);
    for (index, own) in series.iter().enumerate() {
        for other in &series[..index] {
            let BothWays { forth, back, .. } = tester.test([own.borrowed(), other.borrowed()]);
            pairs.extend([forth, back].map(|pair| ([pair.model, pair.compare_against], pair)));
        }
    }
    Ok(pairs)
}

impl<'a> Field<'a> {
    /// The baseline stays whatever its share, since it may have few tasks in only one of several contests.
    pub fn new(contest: &'a Contest, settings: &'a Settings) -> Result<Self> {
        let all_tasks = contest.sorted_tasks();
        let has_score = |task: &&&Task| task.entries.iter().any(|entry| !entry.score.is_nan());
        let task_count = all_tasks.iter().filter(has_score).count().max(1) as f64;
        let share = |model: ModelId| contest.counts[&model].calibrations.values().sum::<i64>() as f64 / task_count;
        let is_kept = |&model: &ModelId| {
            share(model) > 0.0 && (share(model) >= settings.request.min_share || Some(model) == settings.baseline)
        };
        let (kept, left_out): (BTreeSet<ModelId>, BTreeSet<ModelId>) =
            contest.counts.keys().copied().partition(is_kept);

        let entrant = |standing: Standing| Entrant {
            name: settings.model(standing.model),
            share: share(standing.model),
            standing,
        };
        let entrants: Vec<Entrant<'a>> =
            standings(&all_tasks, &kept, settings.baseline)?.into_iter().map(entrant).collect();
        let places: BTreeMap<ModelId, usize> = entrants.iter().map(|entrant| entrant.standing.model).zip(0..).collect();
        let with_scores = |&task: &&'a Task| {
            let mut entries: Vec<_> = scored(task, &kept).map(|entry| (places[&entry.model], entry)).collect();
            entries.sort_by(|a, b| a.1.score.total_cmp(&b.1.score));
            (!entries.is_empty()).then_some(ScoredTask { task, entries })
        };
        let tasks: Vec<ScoredTask<'a>> = all_tasks.iter().filter_map(with_scores).collect();
        let times = tasks
            .iter()
            .map(|scored| scored.task.time)
            .collect::<Option<BTreeSet<i64>>>()
            .map_or(0, |times| times.len());
        Ok(Self {
            pairs: pairs(&tasks, times > 0)?,
            left_out: left_out.into_iter().map(|model| (settings.model(model), share(model))).collect(),
            baseline: settings.baseline.and_then(|model| places.get(&model).copied()),
            settings,
            contest,
            all_tasks,
            tasks,
            entrants,
            times,
        })
    }

    pub fn has_intervals(&self) -> bool {
        self.times > 1 && self.entrants.len() > 1
    }

    /// They mean nothing with a negative score.
    pub fn has_ratios(&self) -> bool {
        self.entrants.iter().all(|entrant| entrant.standing.has_ratios)
    }

    /// One entrant against another, by their places.
    pub fn pair(&self, own: usize, other: usize) -> Option<&PairInterval> {
        self.pairs.get(&[own, other].map(|place| self.entrants[place].standing.model))
    }

    pub fn clearly_beats(&self, own: usize, other: usize) -> bool {
        let is_clear =
            |pair: &PairInterval| pair.pval.is_some_and(|p| p < 1.0 - CONFIDENCE) && pair.difference < Some(0.0);
        self.has_intervals() && self.pair(own, other).is_some_and(is_clear)
    }

    /// The score that the others on a task are set against: the baseline's or, without one, the median model's. Of two
    /// middle scores that is the lower, so that no outlier enters it.
    pub fn reference(&self, task: &ScoredTask<'_>) -> Option<f64> {
        match self.baseline {
            Some(baseline) => task.entry(baseline).map(|entry| entry.score),
            None => Some(task.entries[(task.entries.len() - 1) / 2].1.score),
        }
        .filter(|score| score.is_finite())
    }

    pub fn reference_name(&self) -> &str {
        match self.baseline {
            Some(baseline) => self.entrants[baseline].name,
            None if self.entrants.len() == 2 => "the better model on each task",
            None => "the median model on each task",
        }
    }

    /// The places of the models to draw where there is room for only a few: the best of those with at least half of
    /// the tasks, and then of the rest. They come in order of rank.
    pub fn leaders(&self, most: usize) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.entrants.len()).collect();
        places.sort_by_key(|&place| self.entrants[place].share < LOW_SHARE);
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
        self.entrants.iter().take(MOST_ROWS).map(|entrant| entrant.name).collect()
    }
}
