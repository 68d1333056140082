//! From each task's models and forecasts to a report's page.

use minijinja::{Value, context};
use scorecast_bridge::params::param;
use scorecast_bridge::{Aggregate, Bytes, Elements, List, Nullable, Text, sql_struct, struct_input};
use scorecast_hub::file_name;
use scorecast_kernel::contest::ModelId;
use scorecast_kernel::forecast::Checked;
use scorecast_kernel::problem::Problem;
use scorecast_report::{ForecastSummary, GatheredContests, GivenForecast, Kind, Request, Settings, Task};

use super::common_levels::{self, common, common_param};
use super::scoring::ScaleArguments;
use super::{lineup, times};
use crate::functions::Deferred;
use crate::tables::inputs::{forecast_params, given, scores};
use crate::tables::plan::{
    Error, NO_COLUMN, Part, Result, Step, arguments, from_bytes, names, sql, template, unit_names,
};

pub static PART: Part = Part {
    template: template!("steps/page.sql"),
    uses: &[&lineup::PART, &common_levels::PART],
    steps: || vec![summarise_quantiles(), write_page()],
};

/// The whole page, from a table of scores that has each forecast's details.
pub static OF_SUMMARIES: Part =
    Part { template: template!("steps/page_of_summaries.sql"), uses: &[&times::PART, &PART], steps: Vec::new };

/// The columns that a report adds to a table of forecasts.
pub const SCORE: &str = "_sc_score";
const DETAILS: &str = "_sc_details";

const MOST_CONTESTS: i64 = 100;

arguments!(Arguments {
    /// the page's heading
    title: Option<String> = "NULL",
} with {
    rules: lineup::Arguments,
    scale: ScaleArguments,
    common: common_levels::Arguments,
});

impl Arguments {
    /// What these arguments ask for. A macro adds what its own do.
    pub fn request(&self, source: &str, kind: Kind, metric: &str) -> Request {
        Request {
            title: self.title.clone(),
            scale: self.scale.get(),
            levels: self.common.levels.clone(),
            cluster: names(&self.rules.cluster),
            ..Request::new(file_name(source.trim_end_matches(['/', '\\'])), kind, metric)
        }
    }

    /// `scores` is the table of scores that the page is made from.
    pub fn values(&self, request: &Request, mut scores: scores::Table<'_>) -> Result<Value> {
        scores.unit = scores.unit.without(vec![DETAILS.into()]);
        let (of_rules, of_levels) = (self.rules.values_for(!request.cluster.is_empty())?, self.common.values());
        Ok(
            context! { for_report => true, page_request => sql::settings(request), ..context! { ..of_rules, ..of_levels, ..scores.values() } },
        )
    }
}

sql_struct!(ForecastSummary { score: Option<f64>, details: Vec<u8>, problem: Problem });

fn summarise_quantiles() -> Step {
    Step::with_settings(
        "summarise_quantile",
        (forecast_params(), common_param()),
        |(forecast, levels), request: &Request| {
            let checked = Checked::new(given(forecast), request.scale);
            Ok(ForecastSummary::of_quantiles(&checked, common(levels)?.as_ref(), &request.metric)?)
        },
    )
}

/// What is the same for the whole page. It comes in a row of its own, so that there is one even without a forecast.
#[derive(Clone, Copy)]
struct Heading<'a> {
    request: &'a [u8],
    rules: &'a [u8],
    models: Elements<'a, Text>,
    columns: Elements<'a, Text>,
    time_column: Option<&'a str>,
    target_time: Option<&'a str>,
    across: Elements<'a, Text>,
    of_hub: Option<OfHub<'a>>,
    rows_without_model: i64,
    sizes_differ: bool,
    of_series: Option<OfSeries<'a>>,
}

/// The files of a hub's truth, the models that have any file, and the names of its places.
#[derive(Clone, Copy)]
struct OfHub<'a> {
    truth: &'a str,
    models: Elements<'a, Text>,
    places: Elements<'a, Text>,
    place_names: Elements<'a, Text>,
}

struct_input!(OfHub<'a> { truth: Text, models: List<Text>, places: List<Text>, place_names: List<Text> });

/// What a wide table's columns have shown.
#[derive(Clone, Copy)]
struct OfSeries<'a> {
    metric: &'a str,
    point_models: Option<Elements<'a, Text>>,
}

struct_input!(OfSeries<'a> { metric: Text, point_models: Nullable<List<Text>> });

struct_input!(Heading<'a> {
    request: Bytes,
    rules: Bytes,
    models: List<Text>,
    columns: List<Text>,
    time_column: Nullable<Text>,
    target_time: Nullable<Text>,
    across: List<Text>,
    of_hub: Nullable<OfHub<'static>>,
    rows_without_model: i64,
    sizes_differ: bool,
    of_series: Nullable<OfSeries<'static>>,
});

impl Heading<'_> {
    fn settings(self) -> Result<Settings> {
        let mut request: Request = from_bytes(self.request)?;
        if let Some(of_series) = self.of_series {
            request.metric = of_series.metric.into();
        }
        let own_name = |name| if request.is_hub { name } else { unit_names::own(name).unwrap_or(NO_COLUMN) };
        let columns: Vec<String> = self.columns.present().map(own_name).map(String::from).collect();
        let place = |name: &str| columns.iter().position(|column| column.eq_ignore_ascii_case(name));
        Ok(Settings {
            rules: from_bytes(self.rules)?,
            submitting_models: self.of_hub.into_iter().flat_map(|own| own.models.present()).map(String::from).collect(),
            place_names: self
                .of_hub
                .into_iter()
                .flat_map(|own| own.places.zip(own.place_names))
                .map(|(place, name)| (place.into(), name.into()))
                .collect(),
            truth: self.of_hub.map(|own| own.truth.into()),
            models: self.models.present().map(String::from).collect(),
            time: self.time_column.and_then(place),
            target_time: self.target_time.and_then(place),
            across: self.across.present().filter_map(place).collect(),
            rows_without_model: self.rows_without_model,
            sizes_differ: self.sizes_differ,
            point_models: self
                .of_series
                .and_then(|own| own.point_models)
                .into_iter()
                .flat_map(Elements::present)
                .map(String::from)
                .collect(),
            series: request.series.iter().filter_map(|name| place(name)).collect(),
            origin: request.origin.as_deref().or(self.time_column).and_then(place),
            columns,
            request,
        })
    }
}

#[derive(Default)]
struct Page {
    settings: Option<std::result::Result<Settings, String>>,
    contests: Deferred<GatheredContests, String>,
}

fn write_page() -> Step {
    let texts = param::<Nullable<List<Text>>>;
    let task = (param::<Nullable<i64>>("contest"), texts("label"), texts("cells"), param::<Nullable<i64>>("time"));
    let numbers = (
        param::<Nullable<f64>>("weight"),
        param::<Nullable<List<ModelId>>>("models"),
        param::<Nullable<List<f64>>>("scores"),
    );
    let aggregate = Aggregate {
        observed: (),
        row: (
            param::<Nullable<Heading>>("heading"),
            task,
            numbers,
            param::<Nullable<List<Bytes>>>("details"),
            texts("problems"),
        ),
        options: (),
        push: |page: &mut Page,
               (),
               (heading, (contest, label, cells, time), (weight, models, scores), details, problems),
               ()| {
            if let Some(heading) = heading {
                page.settings = Some(Heading::settings(heading).map_err(|error| error.to_string()));
            }
            let (Some(contest), Some(label), Some(cells), Some(models), Some(scores), Some(details), Some(problems)) =
                (contest, label, cells, models, scores, details, problems)
            else {
                return;
            };
            let cells = cells.iter().map(|cell| cell.map(Into::into)).collect();
            let task = Task { cells, time, weight: weight.unwrap_or(1.0), forecasts: Vec::new() };
            let rows =
                (0..models.len().min(scores.len()).min(details.len()).min(problems.len())).map(|index| GivenForecast {
                    model: models.get(index).unwrap_or_default(),
                    score: scores.get(index),
                    details: details.get(index).unwrap_or_default(),
                    problem: problems.get(index),
                });
            let label = || label.iter().map(|text| text.map(String::from)).collect();
            page.contests.update(|contests| match contest > MOST_CONTESTS {
                true => Err(Error::TooManyContests(MOST_CONTESTS).to_string()),
                false => contests.add_task((contest, label), task, rows).map_err(|error| error.to_string()),
            });
        },
        merge: |ours, theirs| {
            ours.settings = ours.settings.take().or_else(|| theirs.settings.clone());
            ours.contests.update(|ours| ours.merge(theirs.contests.get()?).map_err(|error| error.to_string()));
        },
        finish: |page, (), ()| -> scorecast_report::plot::Result<_> {
            let contests = page.contests.get()?;
            page.settings.clone().transpose()?.map(|settings| scorecast_report::page(&settings, contests)).transpose()
        },
        on_fault: None,
    };
    Step::aggregate("write_page", aggregate)
}
