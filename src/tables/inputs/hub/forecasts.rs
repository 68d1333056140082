//! From a hub's folder to its forecasts of one output type, each with its observation.

use minijinja::{Value, context};
use scorecast_bridge::Bytes;
use scorecast_bridge::params::param;
use scorecast_hub::{Hub, OutputType, ReadFile, Request, TruthPath, TruthSource};
use scorecast_kernel::forecast::packed;
use scorecast_kernel::quantile::key_of_levels;

use super::{files, setup, truth};
use crate::tables::plan::{Date, Error, Part, Result, Source, Step, Texts, arguments, template, to_json};

pub static PART: Part = Part {
    template: template!("inputs/hub/forecasts.sql"),
    uses: &[&files::PART, &truth::PART],
    steps: || vec![levels(), setup::pack_tasks(), setup::pack_setup(), truth::unpack_observed()],
};

/// The first parameters of a macro that has just these arguments.
pub const FIRST_PARAMETERS: &str = "path target truth as_of models first_round last_round truth_table task_ids";

arguments!(Arguments {
    /// keeps only this target
    target: Option<String> = "NULL",
    /// the files with the observations, as a path, a glob or a list of them
    truth: Option<Vec<TruthPath>> = "NULL",
    /// takes the observations as they stood on this date
    as_of: Option<Date> = "NULL",
    /// the name of a table with the observations
    truth_table: Option<Source> = "NULL",
} with {
    files: files::Arguments,
});

arguments!(
    /// The tasks that a hub does not score.
    Filters {
        /// keeps only these horizons, and the tasks that have none
        horizons: Option<Texts> = "NULL",
        /// leaves out these values of `location`
        exclude_locations: Option<Texts> = "NULL",
    }
);

impl Filters {
    pub fn added_to(&self, request: Request) -> Request {
        let [horizons, excluded] = [&self.horizons, &self.exclude_locations].map(|texts| Some(texts.clone()?.0));
        Request { horizons, excluded_locations: excluded.unwrap_or_default(), ..request }
    }
}

/// A hub, and what is asked of it.
pub struct Opened<'a> {
    arguments: &'a Arguments,
    pub hub: Hub,
    request: Request,
}

impl Arguments {
    /// What is asked of the truth, unless a macro asks for more.
    pub fn request(&self, output_type: OutputType) -> Result<Request> {
        let source = match (&self.truth, &self.truth_table) {
            (Some(_), Some(_)) => return Err(Error::TwoTruths),
            (Some(paths), None) => TruthSource::Paths(paths.clone()),
            (None, Some(table)) => TruthSource::Table(table.0.clone()),
            (None, None) => TruthSource::OfHub,
        };
        let (target, as_of) = (self.target.clone(), self.as_of.clone().map(|date| date.0));
        Ok(Request { target, as_of, ..Request::new(output_type, source) })
    }

    pub fn open(&self, request: Request, read: Option<ReadFile<'_>>) -> Result<Opened<'_>> {
        let hub = self.files.open(read)?;
        if request.needs_valid_tasks() {
            hub.check_tasks_are_valid()?;
        }
        Ok(Opened { arguments: self, hub, request })
    }
}

impl Opened<'_> {
    /// No task id may be named like one of the `result_names`.
    pub fn values(&self, result_names: Vec<String>) -> Value {
        let Self { arguments, hub, request } = self;
        context! {
            request => to_json(request),
            output_type => request.output_type.name(),
            keeps_order => false,
            observes_a_number => request.output_type.observes_a_number(),
            has_notes => true,
            checks_truth => arguments.truth_table.is_none(),
            truth_globs => request.globs(&hub.path),
            truth_table => arguments.truth_table.clone().map(|table| table.0),
            path => hub.path.0.clone(),
            ..arguments.files.values(hub, result_names)
        }
    }
}

fn levels() -> Step {
    Step::scalar("key_of_levels", param::<Bytes>("forecast"), |rows| {
        key_of_levels(packed::quantiles(rows).filter_map(|(level, value)| value.and(level)))
    })
}
