//! Who is best, and whether that is more than luck.

use minijinja::{Value, context};

use super::distortion::Distortion;
use super::field::{Entrant, Field, LOW_SHARE};
use super::markup::{
    self, cell, chart, column, count_cell, listed, number_cell, percent_cell, share_in_words, text_cell,
};
use crate::kernel::compare::ROUNDING;
use crate::plot::estimates::{Estimate, Scale};
use crate::plot::text::{number, percent};

/// With fewer times, the test has one degree of freedom.
const FEWEST_TIMES_FOR_POWER: usize = 12;

/// A model's ratio to the baseline or, where there are no ratios, its difference.
fn against_baseline(field: &Field<'_>, place: usize) -> Option<Estimate> {
    let baseline = field.baseline?;
    if place == baseline {
        return Some(Estimate { value: field.has_ratios().into(), interval: None });
    }
    let pair = field.pair(place, baseline)?;
    let [value, lower, upper] = match field.has_ratios() {
        true => [pair.ratio, pair.ratio_lower, pair.ratio_upper],
        false => [pair.difference, pair.difference_lower, pair.difference_upper],
    };
    Some(Estimate { value: value?, interval: lower.zip(upper).filter(|_| field.has_intervals()).map(Into::into) })
}

/// `None` if no model has a score.
pub fn of(field: &Field<'_>, distortion: Option<&Distortion>) -> Option<Value> {
    let (leader, places) = (field.entrants.first()?, 0..field.entrants.len());
    let names = |is_wanted: &dyn Fn(usize, &Entrant<'_>) -> bool| -> Vec<&str> {
        field
            .entrants
            .iter()
            .enumerate()
            .filter(|&(place, entrant)| is_wanted(place, entrant))
            .map(|(_, entrant)| entrant.name)
            .collect()
    };
    let is_tied = |entrant: &Entrant<'_>| match entrant.standing.relative_skill.zip(leader.standing.relative_skill) {
        Some((own, best)) => own == best || (own / best - 1.0).abs() < ROUNDING,
        None => entrant.standing.score == leader.standing.score,
    };
    let is_tested = |own: usize, other: usize| field.pair(own, other).is_some_and(|pair| pair.pval.is_some());
    let rivals = names(&|place, _| is_tested(0, place) && !field.clearly_beats(0, place));
    let change = |share: f64| {
        if (0.095..0.995).contains(&share) || share >= 1.0 { percent(share) } else { format!("{:.1}%", 100.0 * share) }
    };
    let in_words = |estimate: Estimate| match field.has_ratios() {
        true if estimate.value <= 1.0 => format!("{} lower than", change(1.0 - estimate.value)),
        true if estimate.value < 10.0 => format!("{} higher than", change(estimate.value - 1.0)),
        true => format!("{} times", number(estimate.value)),
        false => {
            format!("{} {} than", number(estimate.value.abs()), if estimate.value > 0.0 { "higher" } else { "lower" })
        }
    };
    let margin = against_baseline(field, 0).filter(|_| {
        field.baseline.is_some_and(|baseline| {
            baseline > 0 && field.pair(0, baseline).and_then(|pair| pair.difference).is_some_and(f64::is_finite)
        })
    });
    Some(context! {
        leader => leader.standing.rank.map(|_| leader.name),
        tied => listed(&names(&|place, entrant| place > 0 && entrant.standing.rank.is_some() && is_tied(entrant)), 5),
        leader_score => number(leader.standing.score),
        leader_share => (leader.share < LOW_SHARE).then(|| share_in_words(leader.share)),
        fuller_leader => names(&|_, entrant| entrant.share >= LOW_SHARE && entrant.standing.rank.is_some()).first().copied(),
        margin => margin.map(in_words),
        margin_is_tested => field.baseline.is_some_and(|baseline| is_tested(0, baseline)),
        margin_is_clear => field.baseline.is_some_and(|baseline| field.clearly_beats(0, baseline)),
        rivals => listed(&rivals, 4),
        beaten_by => listed(&names(&|place, _| field.clearly_beats(place, 0)), 4),
        beaten => names(&|place, _| field.clearly_beats(0, place)).len(),
        untested => listed(&names(&|place, _| place > 0 && !is_tested(0, place)), 4),
        ranked => names(&|_, entrant| entrant.standing.rank.is_some()).len(),
        beat_baseline => field.baseline.filter(|&baseline| places.clone().any(|place| is_tested(place, baseline))).map(|baseline| places.filter(|&place| field.clearly_beats(place, baseline)).count()),
        unranked => listed(&names(&|_, entrant| entrant.standing.rank.is_none()), 8),
        infinite => listed(&names(&|_, entrant| entrant.standing.score.is_infinite()), 8),
        lacks_baseline => field.settings.baseline.is_some() && field.baseline.is_none(),
        baseline_share => field.baseline.map(|place| field.entrants[place].share).filter(|&share| share < field.settings.request.min_share).map(share_in_words),
        has_baseline => field.baseline.is_some(),
        has_ratios => field.has_ratios(),
        has_intervals => field.has_intervals(),
        times => field.times,
        has_few_times => field.times < FEWEST_TIMES_FOR_POWER,
        time_column => field.settings.time.map(|column| field.settings.columns[column].clone()),
        table => table(field, distortion),
    })
}

/// A column that would be empty, or the same for all, is left out.
fn table(field: &Field<'_>, distortion: Option<&Distortion>) -> Value {
    let (entrants, metric) = (&field.entrants, field.settings.metric());
    let (mut columns, mut rows) = (Vec::new(), vec![Vec::new(); entrants.len()]);
    let mut add = |column: Value, cell: &dyn Fn(usize, &Entrant<'_>) -> Value| {
        columns.push(column);
        rows.iter_mut().enumerate().for_each(|(place, row)| row.push(cell(place, &entrants[place])));
    };
    if entrants.len() > 1 && entrants[0].standing.rank.is_some() {
        add(column("rank", "The place by relative skill", ""), &|_, own| count_cell(own.standing.rank));
    }
    if let Some(Distortion { ranks_without, .. }) = distortion {
        let rank = column("rank without outliers", "The rank when the models named above are left out", "");
        add(rank, &|_, own| count_cell(ranks_without.get(&own.standing.model).copied()));
    }
    add(column("model", "", "text name"), &|_, own| text_cell(own.name));
    if field.baseline.is_some() && entrants.len() > 1 {
        let estimates: Vec<Option<Estimate>> =
            (0..entrants.len()).map(|place| against_baseline(field, place)).collect();
        let scale = Scale::new(&estimates.iter().flatten().copied().collect::<Vec<_>>(), field.has_ratios().into());
        let (name, meaning) = match field.has_ratios() {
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
        if field.has_intervals() {
            add(column("95% interval", "It allows for dependence over time", "interval"), &|place, _| {
                let [lower, upper] = estimates[place].and_then(|estimate| estimate.interval).unwrap_or([f64::NAN; 2]);
                cell(Some(upper), |_| format!("{} to {}", number(lower), number(upper)).into())
            });
        }
        let head = context! { name => chart(scale.strip(None), ""), meaning, class => "strip" };
        add(head, &|place, own| {
            cell(value(place), |_| chart(scale.strip(estimates[place].map(|estimate| (own.name, estimate))), ""))
        });
    }
    if entrants.len() > 1 && entrants.iter().any(|own| own.standing.relative_skill.is_some()) {
        let meaning = "The geometric mean of its ratios to every model, each on the tasks that the two share";
        add(column("relative skill", meaning, ""), &|_, own| number_cell(own.standing.relative_skill));
    }
    add(
        column(&format!("mean {metric}"), "Over its own tasks, which may be easier or harder than another model's", ""),
        &|_, own| number_cell(own.standing.score),
    );
    add(column("scored", "Its number of scored forecasts", "minor"), &|_, own| count_cell(own.standing.n));
    add(column("share of tasks", "Of the tasks that any model has a score for", ""), &|_, own| percent_cell(own.share));
    if entrants.iter().any(|own| own.standing.win_rate.is_some()) {
        add(column("win rate", "The mean share of the other models that it beats on a task", "minor"), &|_, own| {
            percent_cell(own.standing.win_rate)
        });
    }
    if field.has_intervals() {
        let wins = |is_win: &dyn Fn(usize) -> bool| {
            count_cell((0..entrants.len()).filter(|&other| is_win(other)).count() as i64)
        };
        add(column("clearly beats", "So many models, at the 5% level", "minor"), &|own, _| {
            wins(&|other| field.clearly_beats(own, other))
        });
        add(column("clearly loses to", "So many models, at the 5% level", "minor"), &|own, _| {
            wins(&|other| field.clearly_beats(other, own))
        });
    }
    markup::table(columns, entrants.iter().zip(rows).map(|(own, cells)| markup::row(own.name, cells)))
}
