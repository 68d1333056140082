//! Finding columns that keep models from sharing tasks, and are not needed to tell any model's rows apart.

use std::cell::OnceCell;

use foldhash::HashSet;

use super::labels::{Merged, Suspects, Unit, blamed};
use super::tasks::{Row, TaskRows};
use scorecast_kernel::contest::{Rules, SharedSums};

/// Mislabelled tasks are few if they cost no model more than this share of its own comparisons,
const FEW_OF_ITS_OWN: f64 = 0.5;
/// nor more than this share of the comparisons of the model that has the most.
const FEW_OF_THE_MOST: f64 = 0.2;

/// The most by which a few mislabelled dates may change the busiest model's skill, as a share of it. A model with a
/// quarter of its comparisons has twice the sampling error, and so may change twice as much.
const SMALL_CHANGE: f64 = 0.1;
/// Any other column may change it only by rounding.
const NO_CHANGE: f64 = 1e-10;

/// A column stands in for another if it tells apart this share of the rows that only the other told apart.
const STANDS_IN: f64 = 0.75;

/// Up to this share of the rows may be duplicates that only a stray column tells apart.
const FEW_DUPLICATES: f64 = 0.1;

/// For each model, how often one of its scores meets another model's score on the same task.
#[derive(Clone, PartialEq)]
struct Comparisons(Vec<usize>);

impl Comparisons {
    fn total(&self) -> usize {
        self.0.iter().sum()
    }

    fn are_nearly(&self, more: &Self) -> bool {
        let most = more.0.iter().copied().max().unwrap_or(0) as f64;
        let allowed = |own: usize| (FEW_OF_ITS_OWN * own as f64).min(FEW_OF_THE_MOST * most);
        self.0.iter().zip(&more.0).all(|(&fewer, &more)| (more - fewer) as f64 <= allowed(more))
    }
}

impl TaskRows {
    /// The suspect columns, in order. `holds_times` says which columns hold dates or times.
    pub fn suspects(&self, holds_times: &[bool]) -> Vec<usize> {
        let has_every_model = |task| self.scored(task).count() == self.model_count();
        if (0..self.labels.len()).all(has_every_model) {
            return Vec::new();
        }
        let mut as_inferred = Comparisons(vec![0; self.model_count()]);
        for task in 0..self.labels.len() {
            let others = self.scored(task).count().saturating_sub(1);
            self.scored(task).for_each(|row| as_inferred.0[row.model as usize] += others);
        }
        let search = Search { tasks: self, holds_times, as_inferred, scores_are_varied: OnceCell::new() };
        let mut suspects = self.labels.find_suspects(|unit| search.try_unit(unit));
        suspects.push(search.own_scores_beside_duplicates());
        blamed(suspects)
    }

    pub fn any_task_is_shared(&self) -> bool {
        (0..self.labels.len()).any(|task| self.scored(task).count() > 1)
    }

    fn scored(&self, task: usize) -> impl Iterator<Item = &Row> + Clone {
        self.rows(task).iter().filter(|row| !row.score.is_nan())
    }
}

struct Search<'a> {
    tasks: &'a TaskRows,
    holds_times: &'a [bool],
    /// With every column in the unit.
    as_inferred: Comparisons,
    scores_are_varied: OnceCell<bool>,
}

impl Search<'_> {
    fn try_unit(&self, unit: &Unit) -> Option<Suspects> {
        if self.comparisons_after(&self.merged_if_possible(unit)?) == self.as_inferred {
            return Some(Suspects::default());
        }
        let mut smallest = unit.clone();
        for column in self.tasks.labels.most_varied_first(unit.kept()) {
            if self.merged_if_possible(&smallest.without(column)).is_some() {
                smallest = smallest.without(column);
            }
        }
        Some(self.suspects_outside(&smallest))
    }

    /// Of the columns outside a unit that has none to spare, those that keep models apart. One that is only mislabelled
    /// in a few rows is excused, and so is any other that differs in no further rows.
    fn suspects_outside(&self, smallest: &Unit) -> Suspects {
        let (best, mut excused) = (self.comparisons(smallest), smallest.clone());
        for column in smallest.dropped() {
            let comparisons = self.comparisons(&smallest.with(column));
            if comparisons == best || (comparisons.are_nearly(&best) && self.is_mislabelled(column, smallest)) {
                excused = excused.with(column);
            }
        }
        let left = self.comparisons(&excused);
        let columns = excused.dropped().filter(|&column| self.comparisons(&excused.with(column)) != left).collect();
        Suspects { columns, gain: best.total() - self.as_inferred.total() }
    }

    /// Whether a column that differs between models in a few rows may stay in the unit. A date may if that changes the
    /// skills little, and so may a column that could stand in for a date, as a horizon can. Any other may if it changes
    /// nothing, and could stand in for one of the unit's own columns.
    fn is_mislabelled(&self, column: usize, unit: &Unit) -> bool {
        let repeats = |unit: &Unit| self.tasks.repeats(&self.tasks.labels.merged(unit)) as f64;
        let stands_in_for = |other| {
            let without = unit.without(other);
            repeats(&without.with(column)) <= (1.0 - STANDS_IN) * repeats(&without)
        };
        let is_date = |column: &usize| self.holds_times.get(*column) == Some(&true);
        let holds_times = is_date(&column) || unit.kept().filter(is_date).any(stands_in_for);
        let (allowed, counts) = (if holds_times { SMALL_CHANGE } else { NO_CHANGE }, self.comparisons(unit).0);
        let most = counts.iter().copied().max().unwrap_or(0) as f64;
        let is_alike = |((model, with), (_, without)): ((usize, Option<f64>), (usize, Option<f64>))| {
            let allowed = allowed * (most / counts[model] as f64).sqrt();
            with == without
                || with.zip(without).is_some_and(|(with, without)| (with - without).abs() <= allowed * without)
        };
        (holds_times || unit.kept().any(stands_in_for))
            && self.skills(&unit.with(column)).into_iter().zip(self.skills(unit)).all(is_alike)
    }

    /// Each model's index and relative skill under a unit, over all contests together. It is empty if there are too many models.
    fn skills(&self, unit: &Unit) -> Vec<(usize, Option<f64>)> {
        let (tasks, merged) = (self.tasks, self.tasks.labels.merged(unit));
        let scores = |task| tasks.scored(task).map(|row| (i64::from(row.model), row.score));
        let is_merged: HashSet<usize> = merged.sets().flatten().collect();
        let mut sums = SharedSums::default();
        let mut alone = (0..tasks.labels.len()).filter(|task| !is_merged.contains(task));
        let added = alone.try_for_each(|task| sums.add_task(1.0, scores(task)));
        if added.and(merged.sets().try_for_each(|set| sums.add_task(1.0, set.flat_map(scores)))).is_err() {
            return Vec::new();
        }
        let mut skills = sums.skills(Rules::default()).unwrap_or_default();
        skills.sort_unstable_by_key(|skill| skill.model);
        skills.into_iter().map(|skill| (skill.model as usize, skill.relative_skill)).collect()
    }

    /// A task that one model ran twice makes a user's own score needed, since nothing else tells the two rows apart.
    /// Such a column still shows itself: it has a new value in most rows, and without it far more tasks are shared.
    fn own_scores_beside_duplicates(&self) -> Suspects {
        let (labels, rows) = (&self.tasks.labels, self.tasks.row_count());
        let far_more = 2 * self.as_inferred.total() + rows / 2;
        if 2 * labels.len() <= rows || far_more >= rows * (self.tasks.model_count() - 1) {
            return Suspects::default();
        }
        let distinct: Vec<usize> = labels.all_columns().kept().map(|column| labels.distinct_values(column)).collect();
        let unit = Unit(distinct.iter().map(|&count| 2 * count <= rows).collect());
        if unit.dropped().count() == 0 || unit.kept().all(|column| distinct[column] == 1) {
            return Suspects::default();
        }
        let merged = labels.merged(&unit);
        let comparisons = self.comparisons_after(&merged).total();
        if self.tasks.repeats(&merged) as f64 > FEW_DUPLICATES * rows as f64 || comparisons <= far_more {
            return Suspects::default();
        }
        Suspects { columns: unit.dropped().collect(), gain: comparisons - self.as_inferred.total() }
    }

    /// The tasks that a unit merges, unless a model would then have a task twice. A few rows may be repeated if they
    /// are copies, or if no task is shared at all, since the column that tells them apart is stray even so.
    fn merged_if_possible(&self, unit: &Unit) -> Option<Merged> {
        let (tasks, any_shared) = (self.tasks, self.as_inferred.total() > 0);
        let clash = |a: &Row, b: &Row| a.model == b.model && !self.are_copies(a, b);
        let clashes = |a, b| any_shared && tasks.rows(a).iter().any(|a| tasks.rows(b).iter().any(|b| clash(a, b)));
        let merged = tasks.labels.merged_unless(unit, clashes)?;
        let mut repeats = 0;
        for [first, second] in tasks.repeated_rows(&merged) {
            if any_shared && clash(first, second) {
                return None;
            }
            repeats += 1;
        }
        (f64::from(repeats) <= FEW_DUPLICATES * tasks.row_count() as f64).then_some(merged)
    }

    /// Whether two rows have the same score, in a table where that is unlikely to be chance.
    fn are_copies(&self, a: &Row, b: &Row) -> bool {
        let are_varied = || {
            let scores = (0..self.tasks.labels.len()).flat_map(|task| self.tasks.scored(task));
            2 * scores.clone().map(|row| row.score.to_bits()).collect::<HashSet<_>>().len() > scores.count()
        };
        a.score == b.score && a.score.is_normal() && *self.scores_are_varied.get_or_init(are_varied)
    }

    fn comparisons(&self, unit: &Unit) -> Comparisons {
        self.comparisons_after(&self.tasks.labels.merged(unit))
    }

    fn comparisons_after(&self, merged: &Merged) -> Comparisons {
        let mut counts = self.as_inferred.clone();
        for set in merged.sets() {
            let in_set = set.clone().flat_map(|task| self.tasks.scored(task)).count();
            for task in set {
                let in_other_tasks = in_set - self.tasks.scored(task).count();
                self.tasks.scored(task).for_each(|row| counts.0[row.model as usize] += in_other_tasks);
            }
        }
        counts
    }
}
