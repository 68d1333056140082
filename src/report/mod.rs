//! The report: forecasts in, HTML out. Each part of the page has a file here that works out its numbers, and the
//! templates have its sentences. They escape every value but the charts, which escape their own text.

mod answer;
mod breakdown;
mod distortion;
mod evaluated;
mod examples;
mod field;
mod forecast;
mod gather;
mod kind;
mod leads;
mod markup;
mod settings;
mod times;
mod unlike;
mod why;

use field::Field;
pub use forecast::{Assessed, Details};
pub use gather::{Contests, Given, Task};
pub use kind::Kind;
use minijinja::{Environment, UndefinedBehavior, Value, context};
pub use settings::{Request, Settings};

use crate::plot::Result;

const TEMPLATES: [(&str, &str); 3] = [
    ("page.html", include_str!("templates/page.html")),
    ("contest.html", include_str!("templates/contest.html")),
    ("parts.html", include_str!("templates/parts.html")),
];

/// Contests without a score come last. A hub's come in order of their size, so that its main target is first.
pub fn page(settings: &Settings, contests: &Contests) -> Result<String> {
    let fields = contests.by_place.values().map(|contest| Field::new(contest, settings));
    let mut fields = fields.collect::<crate::kernel::Result<Vec<_>>>()?;
    let size = |field: &Field<'_>| field.tasks.iter().map(|task| task.entries.len()).sum::<usize>();
    fields
        .sort_by_key(|field| std::cmp::Reverse(if settings.request.is_hub { size(field) } else { size(field).min(1) }));
    let values = context! {
        title => settings.title.clone().unwrap_or_else(|| format!("Forecast evaluation: {}", settings.request.source)),
        is_hub => settings.request.is_hub,
        model_column => settings.request.model_column.clone(),
        has_scale => settings.request.kind.has_scale(),
        metric => settings.metric(),
        contests => fields.iter().map(contest).collect::<Result<Vec<_>>>()?,
        rows_without_model => (settings.rows_without_model > 0).then(|| markup::counted(settings.rows_without_model as usize, "row")),
        style => Value::from_safe_string(include_str!("templates/style.css").into()),
        script => Value::from_safe_string(include_str!("templates/script.js").into()),
    };
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    TEMPLATES.into_iter().try_for_each(|(name, template)| environment.add_template(name, template))?;
    Ok(environment.get_template("page.html")?.render(values)?.trim().into())
}

fn contest(field: &Field<'_>) -> Result<Value> {
    let Request { by, is_hub, .. } = &field.settings.request;
    let name = |(column, text): (&String, &Option<String>)| match text {
        Some(text) if *is_hub => text.clone(),
        Some(text) => format!("{column} {text}"),
        None => format!("no {column}"),
    };
    let distortion = distortion::find(field)?;
    Ok(context! {
        name => by.iter().zip(&field.contest.label).map(name).collect::<Vec<_>>().join(", "),
        has_name => field.contest.label.iter().any(Option::is_some),
        models => field.entrants.len(),
        charted => field.charted().len(),
        reference => field.reference_name(),
        facts => evaluated::facts(field),
        answer => answer::of(field, distortion.as_ref()),
        distortion => distortion.map(|found| found.in_template(field)),
        unlike_levels => unlike::levels(field),
        unlike_observations => unlike::observations(field),
        breakdown => breakdown::of(field),
        why => why::of(field)?,
        examples => examples::of(field),
        leads => leads::of(field)?,
    })
}
