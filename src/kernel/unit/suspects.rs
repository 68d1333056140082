//! Finding columns that keep models from sharing tasks, and are not needed to tell any model's rows apart.

use super::labels::{Merged, Suspects, Unit, blamed};
use super::tasks::Tasks;

/// Mislabelled tasks are few if they cost no model more than this share of its own comparisons,
const FEW_OF_ITS_OWN: f64 = 0.5;
/// nor more than this share of the comparisons of the model that has the most.
const FEW_OF_THE_MOST: f64 = 0.25;

/// A column stands in for another if it tells apart this share of the rows that only the other told apart.
const STANDS_IN: f64 = 0.75;

/// Up to this share of the rows may be duplicates that only a stray column tells apart.
const FEW_DUPLICATES: f64 = 0.1;

/// For each model, how often one of its scores meets another model's score on the same task: on all tasks, and on
/// those where the scores are not all equal. A user's own score leaves only the ties shared, however many there are.
#[derive(Clone, PartialEq)]
struct Comparisons {
    all: Vec<usize>,
    untied: Vec<usize>,
}

impl Comparisons {
    fn total(&self) -> usize {
        self.all.iter().sum()
    }

    fn are_nearly(&self, more: &Self) -> bool {
        [(&self.all, &more.all), (&self.untied, &more.untied)].into_iter().all(|(fewer, more)| {
            let most = more.iter().copied().max().unwrap_or(0) as f64;
            let allowed = |own: usize| (FEW_OF_ITS_OWN * own as f64).min(FEW_OF_THE_MOST * most);
            fewer.iter().zip(more).all(|(&fewer, &more)| (more - fewer) as f64 <= allowed(more))
        })
    }
}

impl Tasks {
    /// The suspect columns, in order. `is_date` says which columns hold dates.
    pub fn suspects(&self, is_date: &[bool]) -> Vec<usize> {
        let has_every_model = |task| self.scored(task).count() == self.model_count();
        if (0..self.labels.len()).all(has_every_model) {
            return Vec::new();
        }
        let search = Search { tasks: self, is_date, as_inferred: self.comparisons_as_inferred() };
        let mut suspects = self.labels.find_suspects(|unit| search.try_unit(unit));
        suspects.push(search.suspects_hidden_by_duplicates());
        blamed(suspects)
    }

    pub fn any_task_is_shared(&self) -> bool {
        (0..self.labels.len()).any(|task| self.scored(task).count() > 1)
    }

    /// The models that have a score for a task.
    fn scored(&self, task: usize) -> impl Iterator<Item = usize> + Clone {
        self.rows(task).iter().filter(|row| row.is_scored).map(|row| row.model as usize)
    }

    fn comparisons_as_inferred(&self) -> Comparisons {
        let mut counts = Comparisons { all: vec![0; self.model_count()], untied: vec![0; self.model_count()] };
        (0..self.labels.len()).for_each(|task| self.count(&mut counts, std::iter::once(task), usize::wrapping_add));
        counts
    }

    /// Adds or subtracts the comparisons within a set of tasks that are taken as one.
    fn count(
        &self,
        counts: &mut Comparisons,
        set: impl Iterator<Item = usize> + Clone,
        change: fn(usize, usize) -> usize,
    ) {
        let models = set.clone().flat_map(|task| self.scored(task));
        let others = models.clone().count().saturating_sub(1);
        let ranges = set.map(|task| self.ranges[task]);
        let is_untied = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).is_some_and(|[low, high]| low < high);
        for model in models {
            counts.all[model] = change(counts.all[model], others);
            counts.untied[model] = change(counts.untied[model], others * usize::from(is_untied));
        }
    }
}

struct Search<'a> {
    tasks: &'a Tasks,
    is_date: &'a [bool],
    /// With every column in the unit.
    as_inferred: Comparisons,
}

impl Search<'_> {
    fn try_unit(&self, unit: &Unit) -> Option<Suspects> {
        if self.comparisons_after(&self.merged_without_repeats(unit)?) == self.as_inferred {
            return Some(Suspects::default());
        }
        let mut smallest = unit.clone();
        for column in self.tasks.labels.most_varied_first(unit.kept()) {
            if self.merged_without_repeats(&smallest.without(column)).is_some() {
                smallest = smallest.without(column);
            }
        }
        Some(self.suspects_outside(&smallest))
    }

    /// Of the columns outside a unit that has none to spare, those that keep models apart. A column that names the
    /// task is excused if it is wrong in only a few rows, and so is any other that is wrong in the same rows.
    fn suspects_outside(&self, smallest: &Unit) -> Suspects {
        let (best, mut excused) = (self.comparisons(smallest), smallest.clone());
        for column in smallest.dropped() {
            let comparisons = self.comparisons(&smallest.with(column));
            if comparisons == best || (comparisons.are_nearly(&best) && self.names_the_task(column, smallest)) {
                excused = excused.with(column);
            }
        }
        let left = self.comparisons(&excused);
        let columns = excused.dropped().filter(|&column| self.comparisons(&excused.with(column)) != left).collect();
        Suspects { columns, gain: best.total() - self.as_inferred.total() }
    }

    /// Whether a column is a date, or could stand in for one of the unit's, as the date forecast can for the horizon.
    fn names_the_task(&self, column: usize, unit: &Unit) -> bool {
        let repeats = |unit: &Unit| self.tasks.repeats(&self.tasks.labels.merged(unit)) as f64;
        let stands_in_for = |other| {
            let without = unit.without(other);
            repeats(&without.with(column)) <= (1.0 - STANDS_IN) * repeats(&without)
        };
        self.is_date.get(column) == Some(&true) || unit.kept().any(stands_in_for)
    }

    /// One duplicated row makes a user's own score needed, since nothing else tells the two rows apart. Such a column
    /// still shows itself: it has a new value in most rows, and without it far more tasks are shared.
    fn suspects_hidden_by_duplicates(&self) -> Suspects {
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

    /// The tasks that a unit merges, unless a model would then have a task twice.
    fn merged_without_repeats(&self, unit: &Unit) -> Option<Merged> {
        let tasks = self.tasks;
        let share_a_model = |a, b| tasks.rows(a).iter().any(|a| tasks.rows(b).iter().any(|b| a.model == b.model));
        tasks.labels.merged_unless(unit, share_a_model).filter(|merged| tasks.repeats(merged) == 0)
    }

    fn comparisons(&self, unit: &Unit) -> Comparisons {
        self.comparisons_after(&self.tasks.labels.merged(unit))
    }

    fn comparisons_after(&self, merged: &Merged) -> Comparisons {
        let mut counts = self.as_inferred.clone();
        for set in merged.sets() {
            set.clone().for_each(|task| self.tasks.count(&mut counts, std::iter::once(task), usize::wrapping_sub));
            self.tasks.count(&mut counts, set, usize::wrapping_add);
        }
        counts
    }
}
