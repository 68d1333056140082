//! Who is best, and whether that is more than luck.

use minijinja::{Value, context};

use super::distortion::Distortion;
use super::markup::{
    self, cell, chart, column, count_cell, listed, number_cell, percent_cell, share_in_words, text_cell,
};
use super::ranked::{LOW_SHARE, RankedContest, RankedModel};
use crate::plot::estimates::{Estimate, Scale};
use crate::plot::text::{number, percent};
use scorecast_kernel::contest::ROUNDING;

/// With fewer times, the test has one degree of freedom.
const FEWEST_TIMES_FOR_POWER: usize = 12;

/// A model's ratio to the baseline or, where there are no ratios, its difference.
fn against_baseline(contest: &RankedContest<'_>, place: usize) -> Option<Estimate> {
    if place == contest.baseline? {
        return Some(Estimate { value: contest.has_ratios().into(), interval: None });
    }
    let pair = contest.models[place].tally.against_baseline.as_ref()?;
    let [value, lower, upper] = match contest.has_ratios() {
        true => [pair.ratio, pair.ratio_lower, pair.ratio_upper],
        false => [pair.difference, pair.difference_lower, pair.difference_upper],
    };
    Some(Estimate { value: value?, interval: lower.zip(upper).filter(|_| contest.has_intervals()).map(Into::into) })
}

/// `None` if no model has a score.
pub fn of(contest: &RankedContest<'_>, distortion: Option<&Distortion>) -> Option<Value> {
    let (leader, places) = (contest.models.first()?, 0..contest.models.len());
    let names = |is_wanted: &dyn Fn(usize, &RankedModel<'_>) -> bool| -> Vec<&str> {
        contest
            .models
            .iter()
            .enumerate()
            .filter(|&(place, model)| is_wanted(place, model))
            .map(|(_, model)| model.name)
            .collect()
    };
    let is_tied = |model: &RankedModel<'_>| match model.standing.relative_skill.zip(leader.standing.relative_skill) {
        Some((own, best)) => own == best || (own / best - 1.0).abs() < ROUNDING,
        None => model.score() == leader.score(),
    };
    let is_tested = |own: usize, other: usize| contest.pair(own, other).is_some_and(|pair| pair.pval.is_some());
    let rivals = names(&|place, _| is_tested(0, place) && !contest.clearly_beats(0, place));
    let change = |share: f64| {
        if (0.095..0.995).contains(&share) || share >= 1.0 { percent(share) } else { format!("{:.1}%", 100.0 * share) }
    };
    let in_words = |estimate: Estimate| match contest.has_ratios() {
        true if estimate.value <= 1.0 => format!("{} lower than", change(1.0 - estimate.value)),
        true if estimate.value < 10.0 => format!("{} higher than", change(estimate.value - 1.0)),
        true => format!("{} times", number(estimate.value)),
        false => {
            format!("{} {} than", number(estimate.value.abs()), if estimate.value > 0.0 { "higher" } else { "lower" })
        }
    };
    let margin = against_baseline(contest, 0).filter(|_| {
        contest.baseline.is_some_and(|baseline| {
            baseline > 0 && contest.pair(0, baseline).and_then(|pair| pair.difference).is_some_and(f64::is_finite)
        })
    });
    Some(context! {
        leader => leader.standing.rank.map(|_| leader.name),
        tied => listed(&names(&|place, model| place > 0 && model.standing.rank.is_some() && is_tied(model)), 5),
        leader_score => number(leader.score()),
        leader_share => (leader.share() < LOW_SHARE).then(|| share_in_words(leader.share())),
        fuller_leader => names(&|_, model| model.share() >= LOW_SHARE && model.standing.rank.is_some()).first().copied(),
        margin => margin.map(in_words),
        margin_is_tested => contest.baseline.is_some_and(|baseline| is_tested(0, baseline)),
        margin_is_clear => contest.baseline.is_some_and(|baseline| contest.clearly_beats(0, baseline)),
        rivals => listed(&rivals, 4),
        beaten_by => listed(&names(&|place, _| contest.clearly_beats(place, 0)), 4),
        beaten => leader.tally.beats,
        untested => listed(&names(&|place, _| place > 0 && !is_tested(0, place)), 4),
        ranked => names(&|_, model| model.standing.rank.is_some()).len(),
        beat_baseline => contest.baseline.filter(|&baseline| places.clone().any(|place| is_tested(place, baseline))).map(|baseline| places.filter(|&place| contest.clearly_beats(place, baseline)).count()),
        unranked => listed(&names(&|_, model| model.standing.rank.is_none()), 8),
        infinite => listed(&names(&|_, model| model.score().is_infinite()), 8),
        lacks_baseline => contest.settings.rules.baseline.is_some() && contest.baseline.is_none(),
        baseline_share => contest.lineup.short_share_of_baseline().map(share_in_words),
        has_baseline => contest.baseline.is_some(),
        has_ratios => contest.has_ratios(),
        level => contest.settings.level_of_tests(),
        has_intervals => contest.has_intervals(),
        times => contest.times,
        has_few_times => contest.times < FEWEST_TIMES_FOR_POWER,
        time_column => contest.settings.time.map(|column| contest.settings.columns[column].clone()),
        table => table(contest, distortion),
    })
}

/// A column that would be empty, or the same for all, is left out.
fn table(contest: &RankedContest<'_>, distortion: Option<&Distortion>) -> Value {
    let (models, metric) = (&contest.models, contest.settings.metric());
    let (mut columns, mut rows) = (Vec::new(), vec![Vec::new(); models.len()]);
    let mut add = |column: Value, cell: &dyn Fn(usize, &RankedModel<'_>) -> Value| {
        columns.push(column);
        rows.iter_mut().enumerate().for_each(|(place, row)| row.push(cell(place, &models[place])));
    };
    if models.len() > 1 && models[0].standing.rank.is_some() {
        add(column("rank", "The place by relative skill", ""), &|_, own| count_cell(own.standing.rank));
    }
    if let Some(Distortion { ranks_without, .. }) = distortion {
        let rank = column("rank without outliers", "The rank when the models named above are left out", "");
        add(rank, &|_, own| count_cell(ranks_without.get(&own.standing.model).copied()));
    }
    add(column("model", "", "text name"), &|_, own| text_cell(own.name));
    if contest.baseline.is_some() && models.len() > 1 {
        let estimates: Vec<Option<Estimate>> =
            (0..models.len()).map(|place| against_baseline(contest, place)).collect();
        let scale = Scale::new(&estimates.iter().flatten().copied().collect::<Vec<_>>(), contest.has_ratios().into());
        let (name, meaning) = match contest.has_ratios() {
            true => {
                ("ratio to baseline", format!("Its mean {metric} over the baseline's, on the tasks that both have"))
            }
            false => (
                "difference from baseline",
                format!("Its mean {metric} less the baseline's, on the tasks that both have"),
            ),
        };
        let value = |place: usize| estimates[place].map(|estimate| estimate.value);
        add(column(name, &meaning, ""), &|place, _| number_cell(value(place)));
        if contest.has_intervals() {
            add(
                column(
                    &format!("{} interval", contest.settings.confidence()),
                    "It allows for dependence over time",
                    "interval",
                ),
                &|place, _| {
                    let [lower, upper] =
                        estimates[place].and_then(|estimate| estimate.interval).unwrap_or([f64::NAN; 2]);
                    cell(Some(upper), |_| format!("{} to {}", number(lower), number(upper)).into())
                },
            );
        }
        let head = context! { name => chart(scale.strip(None), ""), meaning, class => "strip" };
        add(head, &|place, own| {
            cell(value(place), |_| chart(scale.strip(estimates[place].map(|estimate| (own.name, estimate))), ""))
        });
    }
    if models.len() > 1 && models.iter().any(|own| own.standing.relative_skill.is_some()) {
        let meaning = "The geometric mean of its ratios to every model, each on the tasks that the two share";
        add(column("relative skill", meaning, ""), &|_, own| number_cell(own.standing.relative_skill));
    }
    add(
        column(&format!("mean {metric}"), "Over its own tasks, which may be easier or harder than another model's", ""),
        &|_, own| number_cell(own.score()),
    );
    add(column("scored", "Its number of scored forecasts", "minor"), &|_, own| count_cell(own.standing.n));
    add(column("share of tasks", "Of the tasks that any model has a score for", ""), &|_, own| {
        percent_cell(own.share())
    });
    if models.iter().any(|own| own.standing.win_rate.is_some()) {
        add(column("win rate", "The mean share of the other models that it beats on a task", "minor"), &|_, own| {
            percent_cell(own.standing.win_rate)
        });
    }
    if contest.has_intervals() {
        let meaning = format!("So many models, at the {} level", contest.settings.level_of_tests());
        add(column("clearly beats", &meaning, "minor"), &|_, own| count_cell(own.tally.beats));
        add(column("clearly loses to", &meaning, "minor"), &|_, own| count_cell(own.tally.beaten_by));
    }
    markup::table(columns, models.iter().zip(rows).map(|(own, cells)| markup::row(own.name, cells)))
}
