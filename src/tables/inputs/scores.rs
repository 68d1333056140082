//! A table of scores, which has a row for each forecast.

use minijinja::{Value, context};

use super::unit::task_check;
use crate::tables::plan::{Choice, Column, Part, Source, arguments, names, template};

pub static PART: Part =
    Part { template: template!("inputs/scores.sql"), uses: &[], steps: || task_check::steps().into() };

arguments!(Arguments {
    /// the name of a table, view, CTE or data frame
    source: Source,
    /// the column of the score to rank on
    metric: Column = "'wis'",
} with {
    layout: Layout,
});

arguments!(
    /// What a table's other columns are.
    Layout {
        /// the columns that split the source into separate contests
        by: Vec<Column> = "[]",
        /// the column that names the model
        model: Column = "'model'",
        /// the columns that identify a task, in place of [those inferred](leaderboard.md#which-rows-are-one-task)
        unit: Option<Vec<Column>> = "NULL",
        /// other columns of scores, which identify no task
        metrics: Option<Vec<Column>> = "NULL",
    }
);

/// A table of scores as one macro reads it.
pub struct Table<'a> {
    source: &'a str,
    metric: Column,
    layout: &'a Layout,
    /// The columns that identify a task.
    pub unit: Choice,
}

impl Arguments {
    pub fn table(&self) -> Table<'_> {
        self.layout.table(&self.source.0, self.metric.clone())
    }
}

impl Layout {
    /// `source` is the table's name in messages.
    pub fn table<'a>(&'a self, source: &'a str, metric: Column) -> Table<'a> {
        let unit = match &self.unit {
            // R's forecast unit includes the model, which is no part of a task.
            Some(unit) => Choice::listed(unit, Vec::new()).without(names([&self.model])),
            None => self.other_columns(&metric, false),
        };
        Table { source, metric, layout: self, unit }
    }

    /// The columns that no argument names, and that are or are not named like one of our scores.
    fn other_columns(&self, metric: &Column, like_scores: bool) -> Choice {
        let mut taken = names([&self.model, metric].into_iter().chain(self.metrics.iter().flatten()));
        taken.extend(["observed", "problem"].map(String::from));
        Choice::NamedLikeScores(Box::new(Choice::AllBut(taken)), like_scores)
    }
}

impl Table<'_> {
    /// Makes it an error if one of these columns is no part of the unit.
    pub fn requiring_in_unit<'c>(self, columns: impl IntoIterator<Item = &'c Column>) -> Self {
        let unit = columns.into_iter().fold(self.unit, |unit, column| Choice::UnitWith(Box::new(unit), column.clone()));
        Self { unit, ..self }
    }

    /// A query that shows each metric's mean sets `with_means`, and one that keeps each forecast's details sets `for_report`.
    pub fn values(self) -> Value {
        let Self { source, metric, layout, unit } = self;
        let other_metrics = match &layout.metrics {
            Some(metrics) => Choice::listed(metrics, Vec::new()),
            None => layout.other_columns(&metric, true),
        };
        context! {
            with_means => false,
            for_report => false,
            source => source.to_owned(),
            by => names(&layout.by),
            contest => Choice::listed(&layout.by, names([&layout.model])),
            model => Choice::one(&layout.model),
            averaged => Choice::AnyOf(vec![Choice::one(&metric), other_metrics]),
            metric => Choice::one(&metric),
            problem => Choice::IfPresent("problem".into()),
            unit,
            infers_unit => layout.unit.is_none(),
        }
    }
}
