//! What was evaluated.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::kind::{Kind, uses_estimator};
use super::markup::{counted, listed, share_in_words};
use super::ranked::RankedContest;
use super::settings::Settings;
use super::times::on_axis;
use crate::plot::text::{count, natural_order, short_number};
use scorecast_kernel::Number;
use scorecast_kernel::contest::Missing;
use scorecast_kernel::ensemble::Estimator;

/// Each fact has a heading and a text. One that is long has its `rest` folded away.
pub fn facts(contest: &RankedContest<'_>) -> Vec<Value> {
    let RankedContest { settings, all_tasks, .. } = contest;
    let Settings { request, columns, .. } = settings;
    let forecasts = || all_tasks.iter().flat_map(|task| &task.forecasts);
    let (scored, all) =
        (forecasts().filter(|forecast| !forecast.score.is_nan()).count() as i64, forecasts().count() as i64);
    let kind = if request.kind == Kind::Scores { String::new() } else { format!("{} ", request.kind.name()) };
    let (models, tasks) = (counted(contest.models.len(), "model"), counted(contest.tasks.len(), "task"));
    let ranked = if contest.models.is_empty() { String::new() } else { format!(" Shown: {models} on {tasks}.") };
    let mut facts = vec![
        ("Forecasts".into(), format!("{} of {} {kind}forecasts were scored.{ranked}", count(scored), count(all))),
        ("Score".into(), score(settings)),
    ];
    facts.extend(settings.rules.baseline.map(|baseline| ("Baseline".into(), settings.model(baseline).into())));
    facts
        .extend(request.weight.as_ref().map(|column| ("Weights".into(), format!("Each task counts by its {column}."))));
    let filled_with = match settings.rules.missing {
        Missing::Skip => None,
        Missing::Baseline => Some("the baseline's score"),
        Missing::Worst => Some("the worst score"),
    };
    facts.extend(filled_with.map(|score| {
        ("Missing tasks".into(), format!("In the ranking, a model gets {score} for a task that it lacks."))
    }));
    let with_roles = settings.time.iter().chain(&settings.target_time).chain(&settings.across);
    let mut seen = BTreeSet::new();
    for &column in with_roles.filter(|&&column| seen.insert(column)) {
        facts.extend(values_of(contest, column).map(|text| (columns[column].clone(), text)));
    }
    facts.extend(settings.truth.clone().map(|truth| ("Truth".into(), truth)));
    facts.extend(request.choices.iter().cloned());
    let mut facts: Vec<Value> =
        facts.into_iter().map(|(heading, text): (String, String)| context! { heading, text, rest => "" }).collect();
    facts.extend(left_out(contest));
    facts
}

fn score(settings: &Settings) -> String {
    let shift = if settings.request.scale.shift == 0.0 {
        String::new()
    } else {
        format!(" Shift: {}.", Number(settings.request.scale.shift))
    };
    let scale = settings
        .request
        .kind
        .has_scale()
        .then(|| format!(" Transform: {}.{shift}", settings.request.scale.transform.name()));
    let levels = settings.request.levels.as_ref().map(|levels| format!(" Levels: {}.", levels.in_words()));
    let depends_on_estimator = settings.request.kind == Kind::Sample && uses_estimator(&settings.request.metric);
    let estimator = match settings.request.estimator {
        _ if !depends_on_estimator => "",
        Some(Estimator::Fair) => " It is the fair score, which does not favour larger ensembles.",
        None if settings.sizes_differ => {
            " The ensembles differ in size, so it is the fair score, which does not favour the larger. A single member is \
             scored as a point forecast."
        }
        Some(Estimator::Empirical) if settings.sizes_differ => {
            " It is the empirical score, which favours the larger ensembles."
        }
        _ => "",
    };
    format!(
        "{}; lower is better.{estimator}{}{}",
        settings.metric(),
        scale.unwrap_or_default(),
        levels.unwrap_or_default()
    )
}

/// A column's values among the scored tasks, or among all if none is scored.
fn values_of(contest: &RankedContest<'_>, column: usize) -> Option<String> {
    const MOST_LISTED: usize = 6;
    let tasks = contest
        .tasks
        .iter()
        .map(|scored| scored.task)
        .chain(contest.all_tasks.iter().copied().filter(|_| contest.tasks.is_empty()));
    let (mut seen, mut values) = (BTreeSet::new(), Vec::new());
    values.extend(tasks.filter_map(|task| task.cell(column)).filter(|&text| seen.insert(text)));
    // The tasks are in time order already.
    let is_time = Some(column) == contest.settings.time && contest.times > 0;
    if !is_time {
        values.sort_by(|a, b| natural_order(a, b));
    }
    let has_role_of_time = is_time || Some(column) == contest.settings.target_time;
    let is_range = has_role_of_time
        || values.iter().all(|text| on_axis(text).is_some() && !(text.len() > 1 && text.starts_with('0')));
    let (first, last, total) = (values.first()?, values.last()?, counted(values.len(), "value"));
    Some(match values.len() {
        size if is_range && size > if has_role_of_time { 2 } else { MOST_LISTED } => {
            format!("{first} to {last} ({total})")
        }
        ..=MOST_LISTED => listed(&values, MOST_LISTED),
        _ => format!("{total}: {}", listed(&values, MOST_LISTED - 1)),
    })
}

fn left_out(contest: &RankedContest<'_>) -> Vec<Value> {
    const MOST_UNFOLDED: usize = 3;
    let (unscored, too_few): (Vec<&(&str, f64)>, Vec<_>) = contest.left_out.iter().partition(|model| model.1 == 0.0);
    let groups = [
        (
            format!(
                "with less than {}% of the tasks",
                short_number(100.0 * contest.settings.rules.min_share.unwrap_or(0.0))
            ),
            too_few,
        ),
        ("with no scored forecast".into(), unscored),
    ];
    let fact = |(reason, models): (String, Vec<&(&str, f64)>)| {
        let named = |&&(name, share): &&(&str, f64)| {
            if share > 0.0 { format!("{name} ({})", share_in_words(share)) } else { name.into() }
        };
        let (names, text) = (
            listed(&models.iter().map(named).collect::<Vec<_>>(), usize::MAX),
            format!("{} {reason}", counted(models.len(), "model")),
        );
        let (text, rest) =
            if models.len() > MOST_UNFOLDED { (text, names) } else { (format!("{text}: {names}"), String::new()) };
        context! { heading => "Left out", text, rest }
    };
    groups.into_iter().filter(|group| !group.1.is_empty()).map(fact).collect()
}
