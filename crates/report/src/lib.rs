//! The report: forecasts in, HTML out. Each part of the page has a file here that works out its numbers, and the
//! templates have its sentences. They escape every value but the charts, which escape their own text.

mod alike;
mod answer;
mod breakdown;
mod distortion;
mod evaluated;
mod examples;
mod gather;
mod kind;
mod markup;
mod mismatches;
pub mod plot;
mod problems;
mod ranked;
mod ranking_table;
mod settings;
mod summary;
#[cfg(test)]
mod tests;
mod times;
mod why;
mod worst;

pub use gather::{GatheredContests, GivenForecast, Task};
pub use kind::{Kind, is_scaled};
use minijinja::{Environment, UndefinedBehavior, Value, context};
use plot::Result;
use ranked::RankedContest;
pub use settings::{Request, Settings};
pub use summary::{Details, ForecastSummary};

const TEMPLATES: [(&str, &str); 3] = [
    ("page.html", include_str!("../templates/page.html")),
    ("contest.html", include_str!("../templates/contest.html")),
    ("parts.html", include_str!("../templates/parts.html")),
];

/// Contests without a score come last. A hub's come in order of their size, so that its main target is first.
pub fn page(settings: &Settings, contests: &GatheredContests) -> Result<String> {
    let ranked = contests.by_place.values().map(|contest| RankedContest::new(contest, settings));
    let mut ranked = ranked.collect::<scorecast_kernel::Result<Vec<_>>>()?;
    let size = |contest: &RankedContest<'_>| contest.tasks.iter().map(|task| task.forecasts.len()).sum::<usize>();
    ranked.sort_by_key(|contest| {
        std::cmp::Reverse(if settings.request.is_hub { size(contest) } else { size(contest).min(1) })
    });
    let values = context! {
        title => settings.request.title.clone().unwrap_or_else(|| format!("Forecast evaluation: {}", settings.request.source)),
        is_hub => settings.request.is_hub,
        model_column => settings.request.model_column.clone(),
        has_scale => settings.request.kind.has_scale(),
        is_weighted => settings.request.weight.is_some(),
        metric => settings.metric(),
        contests => ranked.iter().map(section).collect::<Result<Vec<_>>>()?,
        rows_without_model => (settings.rows_without_model > 0).then(|| markup::counted(settings.rows_without_model as usize, "row")),
        style => Value::from_safe_string(include_str!("../templates/style.css").into()),
        script => Value::from_safe_string(include_str!("../templates/script.js").into()),
    };
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    TEMPLATES.into_iter().try_for_each(|(name, template)| environment.add_template(name, template))?;
    Ok(environment.get_template("page.html")?.render(values)?.trim().into())
}

/// The values of `contest.html`.
fn section(contest: &RankedContest<'_>) -> Result<Value> {
    let Request { by, is_hub, .. } = &contest.settings.request;
    let name = |(column, text): (&String, &Option<String>)| match text {
        Some(text) if *is_hub => text.clone(),
        Some(text) => format!("{column} {text}"),
        None => format!("no {column}"),
    };
    let distortion = distortion::find(contest)?;
    Ok(context! {
        name => by.iter().zip(&contest.gathered.label).map(name).collect::<Vec<_>>().join(", "),
        has_name => contest.gathered.label.iter().any(Option::is_some),
        models => contest.models.len(),
        charted => contest.charted().len(),
        reference => contest.reference_name(),
        facts => evaluated::facts(contest),
        answer => answer::of(contest, distortion.as_ref()),
        distortion => distortion.map(|found| found.in_template(contest)),
        other_observations => mismatches::other_observations(contest),
        breakdown => breakdown::of(contest),
        why => why::of(contest)?,
        examples => examples::of(contest),
        worst => worst::of(contest),
        alike => alike::of(contest)?,
        ..problems::of(contest)
    })
}
