//! What was evaluated.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::kind::{Kind, metric_explained, uses_estimator};
use super::markup::{counted, listed, share_in_words};
use super::ranked::RankedContest;
use super::settings::Settings;
use super::times::on_axis;
use crate::plot::text::{count, natural_order, short_number};
use scorecast_kernel::Number;
use scorecast_kernel::contest::Missing;
use scorecast_kernel::ensemble::Estimator;
use scorecast_kernel::transform::{Scale, Transform};

/// Each fact has a heading and a text. One that is long has its `rest` folded away.
pub fn facts(contest: &RankedContest<'_>) -> Vec<Value> {
    let RankedContest { settings, all_tasks, .. } = contest;
    let Settings { request, columns, .. } = settings;
    let forecasts = || all_tasks.iter().flat_map(|task| &task.forecasts);
    let (scored, all) =
        (forecasts().filter(|forecast| !forecast.score.is_nan()).count() as i64, forecasts().count() as i64);
    let kind = if matches!(request.kind, Kind::Scores | Kind::Series) {
        String::new()
    } else {
        format!("{} ", request.kind.name())
    };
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
    if !settings.point_models.is_empty() && !contest.models.is_empty() {
        facts.push((
            "Point forecasts".into(),
            format!("These have no quantiles: {}.", listed(&settings.point_models, 8)),
        ));
    }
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
    let Scale { transform, shift } = settings.request.scale;
    let value = if shift == 0.0 { "x".into() } else { format!("x + {}", Number(shift)) };
    let scale = match transform {
        Transform::None => {
            settings.request.season.map(|season| format!(" A season has {}.", counted(season as usize, "step")))
        }
        Transform::Sqrt => {
            Some(format!(" It is taken on the square root of each value ({value}), so large values count for less."))
        }
        Transform::Log1p => Some(format!(
            " It is taken on log(1 + {value}), the scale 'log1p', so an error counts in proportion to the size of what was forecast."
        )),
        _ => Some(format!(
            " It is taken on {}({value}), so an error counts in proportion to the size of what was forecast.",
            transform.name()
        )),
    };
    let levels = settings.request.levels.as_ref().map(|levels| format!(" Levels: {}.", levels.in_words()));
    let depends_on_estimator = settings.request.kind.has_members() && uses_estimator(&settings.request.metric);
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
        "{}; lower is better. {}{estimator}{}{}",
        settings.metric(),
        metric_explained(&settings.request.metric),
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
    values.extend(tasks.filter_map(|task| contest.settings.text(task, column)).filter(|&text| seen.insert(text)));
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
    let present: BTreeSet<&str> = contest.gathered.counts.keys().map(|&model| contest.settings.model(model)).collect();
    let absent = contest.settings.submitting_models.iter().filter(|name| !present.contains(name.as_str()));
    let absent: Vec<(&str, f64)> = absent.map(|name| (name.as_str(), 0.0)).collect();
    let groups = [
        (
            format!(
                "with less than {}% of the tasks",
                short_number(100.0 * contest.settings.rules.min_share.unwrap_or(0.0))
            ),
            too_few,
        ),
        ("with no scored forecast".into(), unscored),
        ("with files, but no quantiles of this target".into(), absent.iter().collect()),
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
