//! Putting the page together. Each contest is ranked, written and dropped before the next, so that memory does not grow with their number.

use minijinja::{Environment, UndefinedBehavior, Value, context};

use super::gather::{GatheredContest, GatheredContests};
use super::plot::Result;
use super::ranked::RankedContest;
use super::series::AllSeries;
use super::settings::{Request, Settings};
use super::{
    alike, answer, breakdown, distortion, evaluated, events, examples, explorer, markup, mismatches, own_view,
    problems, why, worst,
};

macro_rules! files {
    ($folder:literal: $($name:literal),+) => {
        [$(($name, include_str!(concat!("../", $folder, "/", $name)))),+]
    };
}

const TEMPLATES: [(&str, &str); 8] = files!("templates": "page.html", "contest.html", "answer.html", "cautions.html", "ranking.html", "why.html", "own_view.html", "parts.html");

/// Each module comes after those that it imports.
const MODULES: [(&str, &str); 9] = files!("script": "dom.js", "address.js", "tables.js", "tooltips.js", "unpack.js", "bars.js", "fans.js", "explorer.js", "main.js");

/// The modules as one, since the page fetches nothing.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|(_, text)| text.lines()).filter(|line| !line.starts_with("import "));
    lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// Contests without a score come last. A hub's come in order of their size, so that its main target is first.
pub fn page(settings: &Settings, contests: &GatheredContests) -> Result<String> {
    let request = &settings.request;
    let mut in_order: Vec<&GatheredContest> = contests.by_place.values().collect();
    in_order.sort_by_cached_key(|contest| {
        let scored = contest.forecasts().filter(|forecast| !forecast.score.is_nan()).count();
        std::cmp::Reverse(if request.is_hub { scored } else { scored.min(1) })
    });
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    TEMPLATES.into_iter().try_for_each(|(name, template)| environment.add_template(name, template))?;
    let of_page = context! {
        title => request.title.clone().unwrap_or_else(|| format!("Forecast evaluation: {}", request.source)),
        is_hub => request.is_hub,
        is_weighted => request.weight.is_some(),
        metric => settings.metric(),
        observation => settings.observation(),
        observations => markup::plural(settings.observation()),
        contest_count => in_order.len(),
    };
    let mut sections = String::new();
    let mut room = explorer::Room::new(in_order.iter().map(|contest| contest.forecasts().count()).sum());
    for gathered in in_order {
        events::check_probabilities(gathered, settings)?;
        let contest = section(&RankedContest::new(gathered, settings)?, &mut room)?;
        sections += &environment.get_template("contest.html")?.render(context! { contest, ..of_page.clone() })?;
    }
    let values = context! {
        sections => Value::from_safe_string(sections),
        rows_without_model => (settings.rows_without_model > 0).then(|| markup::counted(settings.rows_without_model as usize, "row")),
        style => Value::from_safe_string(include_str!("../templates/style.css").into()),
        script => Value::from_safe_string(script()),
        ..of_page
    };
    Ok(environment.get_template("page.html")?.render(values)?.trim().into())
}

/// The values of `contest.html`.
fn section(contest: &RankedContest<'_>, room: &mut explorer::Room) -> Result<Value> {
    let Request { by, is_hub, .. } = &contest.settings.request;
    let name = |(column, text): (&String, &Option<String>)| match text {
        Some(text) if *is_hub => text.clone(),
        Some(text) => format!("{column} {text}"),
        None => format!("no {column}"),
    };
    let (distortion, series, groups) =
        (distortion::find(contest)?, AllSeries::of(contest), breakdown::Breakdown::of(contest));
    let worst = worst::Worst::new(contest);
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
        has_past_horizons => mismatches::has_past_horizons(contest),
        breakdown => groups.in_template(contest),
        why => why::of(contest)?,
        examples => series.as_ref().and_then(|series| examples::of(contest, series)),
        explorer => series.as_ref().map(|series| explorer::of(contest, series, room)),
        views => own_view::of_each(contest, &groups, &worst),
        group_labels => groups.labels_as_json(),
        worst => worst.of_all(),
        alike => alike::of(contest)?,
        ..problems::of(contest)
    })
}
