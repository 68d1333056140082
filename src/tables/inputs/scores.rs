//! A table of scores, which has a row for each forecast.

use minijinja::{Value, context};
use scorecast_kernel::shortened;

use super::unit::task_check;
use super::weights;
use crate::tables::plan::{
    Choice, Column, Error, Part, Source, Step, arguments, has_name, names, sql, strings, template, texts,
};

pub static PART: Part = Part {
    template: template!("inputs/scores.sql"),
    uses: &[&weights::PART, &task_check::OF_SCORES],
    steps: || vec![refuse_pooled_targets()],
};

/// The column whose values are not pooled unless the user says so.
const TARGET: &str = "target";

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
        /// the columns that split the source into separate contests. NULL is none, but [does not pool targets](leaderboard.md#targets)
        by: Option<Vec<Column>> = "NULL",
        /// the column that names the model
        model: Column = "'model'",
        /// the columns that identify a task, in place of [those inferred](leaderboard.md#which-rows-are-one-task)
        unit: Option<Vec<Column>> = "NULL",
        /// other columns of scores, which identify no task
        metrics: Option<Vec<Column>> = "NULL",
    } with {
        weights: weights::Arguments,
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
    /// That of the scores which a macro has made from a hub, with a contest for each target.
    pub fn of_hub(unit: &[&str]) -> Self {
        Self {
            by: Some(vec![Column::new("by", TARGET)]),
            model: Column::new("model", "model"),
            unit: Some(unit.iter().map(|name| Column::new("unit", name)).collect()),
            metrics: None,
            weights: weights::Arguments { weight: None },
        }
    }

    pub fn by(&self) -> &[Column] {
        self.by.as_deref().unwrap_or_default()
    }

    /// Whether it is an error if a contest has several targets. The user can pool them with an empty `by`, or beside
    /// other columns by listing the target in the unit.
    fn keeps_targets_apart(&self) -> bool {
        let lists_target = |columns: &[Column]| has_name(&names(columns), TARGET);
        let is_settled =
            |by: &[Column]| by.is_empty() || lists_target(by) || self.unit.as_deref().is_some_and(lists_target);
        !self.by.as_deref().is_some_and(is_settled) && !self.model.name.eq_ignore_ascii_case(TARGET)
    }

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
        let mut taken =
            names([&self.model, metric].into_iter().chain(self.metrics.iter().flatten()).chain(&self.weights.weight));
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
            by => names(layout.by()),
            target => layout.keeps_targets_apart().then(|| Value::from(Choice::IfPresent(TARGET.into()))),
            weight => layout.weights.weight.as_ref().map(|column| Value::from(Choice::one(column))),
            weight_name => layout.weights.weight.clone().map(|column| column.name),
            contest => Choice::listed(layout.by(), names([&layout.model])),
            model => Choice::one(&layout.model),
            averaged => Choice::AnyOf(vec![Choice::one(&metric), other_metrics]),
            metric => Choice::one(&metric),
            problem => Choice::IfPresent("problem".into()),
            unit,
            infers_unit => layout.unit.is_none(),
        }
    }
}

fn refuse_pooled_targets() -> Step {
    Step::scalar("refuse_pooled_targets", (texts("targets"), texts("by")), |(targets, by)| {
        let mut targets = strings(targets);
        targets.sort_unstable();
        Err::<bool, _>(Error::PooledTargets {
            targets: shortened(targets.iter()),
            with_target: [TARGET].into_iter().chain(by.present()).map(sql::literal).collect::<Vec<_>>().join(", "),
            to_pool: if by.is_empty() {
                "by := []"
            } else {
                "by := [], or keep by and give a unit := [...] that lists target"
            },
        })
    })
}
