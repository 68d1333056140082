//! The macro `score_hub`.

use minijinja::{Value, context};
use scorecast_hub::{OutputType, ReadFile, Request};
use scorecast_kernel as kernel;
use scorecast_kernel::ensemble::Estimator;
use scorecast_kernel::transform::Transform;

use super::inputs::hub::forecasts;
use super::plan::{
    Argument, Definition, Error, Given, Part, Query, Result, Signature, Texts, arguments, option, template,
};
use super::steps::{categories, paths, scoring};

pub static PART: Part = Part {
    template: template!("score_hub.sql"),
    uses: &[&forecasts::PART, &scoring::PART, &paths::PART],
    steps: categories::steps,
};

arguments!(Arguments {
    /// the kind of forecast to score
    output_type: OutputType = "'quantile'",
    /// a pmf's categories in order, in place of the configuration's
    categories: Option<Texts> = "NULL",
} with {
    hub: forecasts::Arguments,
    scoring: scoring::Arguments,
    paths: paths::Arguments,
});

impl Argument for OutputType {
    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(kernel::Error::choose(name, option(given), &Self::ALL.map(|known| (known.name(), known)))?)
    }
}

pub fn define() -> Definition {
    Definition {
        name: "score_hub",
        description: "One row for each of a hub's forecasts: model, the task ids, observed, the metrics and problem. \
                      `output_type` is 'quantile', 'sample', 'pmf', 'cdf', 'mean' or 'median'. With `joint_across`, \
                      there is a row for each path of samples.",
        example: "FROM scorecast.score_hub('hub', transform := 'log1p')",
        formula: "[that of each metric](hubs.md)",
        source: "the hubverse's data standard, and Bosse and others (2022)",
        meanings: &[],
        signature: Signature {
            first: "path output_type transform target truth as_of models first_round last_round truth_table categories \
                    joint_across intervals shift task_ids levels estimator",
            ..Signature::default()
        },
        query: Query::reading_files(&PART, |arguments: &Arguments, read| arguments.values(read, |request| request)),
    }
}

impl Arguments {
    /// Refuses the arguments that do not suit the output type.
    fn check(&self) -> Result<()> {
        let (output_type, scale) = (self.output_type, self.scoring.scale.get());
        let only_for = |argument, is_given: bool, suited: OutputType| match is_given && output_type != suited {
            true => Err(Error::WrongOutputType { argument, given: output_type.name(), suited: suited.name() }),
            false => Ok(()),
        };
        only_for("categories", self.categories.is_some(), OutputType::Pmf)?;
        only_for("joint_across", self.paths.are_given(), OutputType::Sample)?;
        only_for("intervals", !self.scoring.intervals.are_usual(), OutputType::Quantile)?;
        only_for("levels", self.scoring.common.levels.is_some(), OutputType::Quantile)?;
        only_for("estimator", self.scoring.estimator != Estimator::Empirical, OutputType::Sample)?;
        let shifts_probabilities = !output_type.observes_a_number() && scale.shift != 0.0;
        kernel::Error::refuse(shifts_probabilities, "shift", scale.shift, "0 for a pmf or a cdf")?;
        if !output_type.observes_a_number() && scale.transform != Transform::None {
            return Err(Error::TransformOfProbabilities {
                output_type: output_type.name(),
                transform: scale.transform.name(),
            });
        }
        let categories = self.categories.as_ref().map_or(&[][..], |categories| &categories.0);
        match categories.iter().enumerate().find(|(place, name)| categories[..*place].contains(name)) {
            Some((_, name)) => {
                Err(kernel::Error::Repeated { what: "in categories, the category", value: name.clone() }.into())
            }
            None => Ok(()),
        }
    }

    /// `narrow` may change what is asked of the truth.
    pub fn values(&self, read: Option<ReadFile<'_>>, narrow: impl Fn(Request) -> Request) -> Result<Value> {
        self.check()?;
        let Arguments { output_type, categories, hub, scoring, paths } = self;
        let request = Request {
            categories: categories.clone().map(|categories| categories.0),
            joint_across: paths.joint_across.iter().map(|column| column.name.to_lowercase()).collect(),
            ..hub.request(*output_type)?
        };
        let opened = hub.open(narrow(request), read)?;
        let (own, results) = match paths.are_given() {
            true => (
                paths.values(scoring.scale.get(), scoring.estimator, &["model"], &opened.hub.derived_task_ids()),
                paths::result_names(),
            ),
            false => (scoring.values(*output_type), scoring.result_names(*output_type)),
        };
        Ok(context! { ..own, ..opened.values(results) })
    }
}
