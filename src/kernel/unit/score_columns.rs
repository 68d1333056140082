//! Deciding whether a column that is named like a score is really part of the unit, as `bias` is in a simulation study.

use super::labels::Unit;
use super::tasks::Tasks;

/// The most of the possible comparisons that such columns may cost.
const MOST_LOST: f64 = 0.5;

impl Tasks {
    /// Here each task is a single row, its contest is the rest of the unit, and its columns are those named like scores.
    /// Gives, for each column, whether it is needed to tell a model's rows apart, or `None` if the rows are duplicates.
    ///
    /// True scores tell duplicates apart too, but differ between models. So the columns must leave the tasks shared,
    /// and the fewer rows they are needed for, the more strictly so. Unless two models repeat the same task, that shows
    /// nothing, and they are taken only if they are `known_not_to_be_scores`.
    pub fn needed_score_columns(&self, known_not_to_be_scores: bool) -> Option<Vec<bool>> {
        let none = Unit(vec![false; self.labels.all_columns().0.len()]);
        let repeats = |unit: &Unit| self.repeats(&self.labels.merged(unit));
        let possible = self.possible_comparisons(&none) as f64;
        let allowed_loss = MOST_LOST.min(repeats(&none) as f64 / self.row_count() as f64);
        let keeps_sharing = |unit: &Unit| self.possible_comparisons(unit) as f64 >= (1.0 - allowed_loss) * possible;

        let mut unit = Unit(none.dropped().map(|column| keeps_sharing(&none.with(column))).collect());
        for column in self.labels.most_varied_first(unit.kept()) {
            if repeats(&unit.without(column)) == 0 {
                unit = unit.without(column);
            }
        }
        let merged = self.labels.merged(&none);
        let is_repeated_by_two = |set| self.rows_of_each_model(set).iter().filter(|&&rows| rows > 1).count() > 1;
        let is_shown = known_not_to_be_scores || merged.sets().any(is_repeated_by_two);
        (is_shown && repeats(&unit) == 0 && keeps_sharing(&unit)).then_some(unit.0)
    }

    /// The most pairs of rows of different models that any unit with these columns could put on one task.
    fn possible_comparisons(&self, unit: &Unit) -> usize {
        let merged = self.labels.merged(unit);
        let in_each_set = merged.sets().map(|set| {
            let counts = self.rows_of_each_model(set);
            // Two models can pair up as many rows as the one with fewer has.
            counts.iter().rev().enumerate().map(|(with_more, count)| with_more * count).sum::<usize>()
        });
        in_each_set.sum()
    }

    /// How many rows each model has in a set of tasks, in ascending order.
    fn rows_of_each_model(&self, set: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut models: Vec<u32> = set.flat_map(|task| self.rows(task)).map(|row| row.model).collect();
        models.sort_unstable();
        let mut counts: Vec<usize> = models.chunk_by(|a, b| a == b).map(<[u32]>::len).collect();
        counts.sort_unstable();
        counts
    }
}
