//! The table of the ranking, with its chart.

use minijinja::{Value, context};
use scorecast_kernel::contest::{Dependence, PairInterval, Verdict};

use super::distortion::Distortion;
use super::markup::{self, cell, chart, column, count_cell, number_cell, percent_cell, text_cell};
use super::ranked::{RankedContest, RankedModel};
use crate::plot::estimates::{Estimate, Scale};
use crate::plot::text::{count, number};

/// A table that has a row for each model, and is built a column at a time.
struct Table<'a> {
    contest: &'a RankedContest<'a>,
    columns: Vec<Value>,
    rows: Vec<Vec<Value>>,
}

impl Table<'_> {
    fn add(&mut self, column: Value, cell: &dyn Fn(&RankedModel<'_>) -> Value) {
        self.columns.push(column);
        self.rows.iter_mut().zip(&self.contest.models).for_each(|(row, model)| row.push(cell(model)));
    }

    /// The chart shows what the verdict is taken from: the balanced ratio or, where there are no ratios, the difference.
    fn add_against_baseline(&mut self) {
        let contest = self.contest;
        let (settings, has_ratios) = (contest.settings, contest.has_ratios());
        let (metric, observation) = (settings.metric(), settings.observation());
        let observations = markup::plural(observation);
        let is_balanced = has_ratios && contest.has_intervals() && settings.rules.dependence != Dependence::None;
        let of_others = |own: &RankedModel<'_>| own.tally.against_baseline.clone().filter(|pair| pair.n > 0);
        let estimate = |own: &RankedModel<'_>| {
            let pair = own.tally.against_baseline.as_ref()?;
            let [value, lower, upper] = match has_ratios {
                true if is_balanced => [pair.balanced_ratio, pair.balanced_lower, pair.balanced_upper],
                true => [pair.ratio, pair.ratio_lower, pair.ratio_upper],
                false => [pair.difference, pair.difference_lower, pair.difference_upper],
            };
            let is_tested = contest.has_intervals() && pair.n > 0;
            let interval = lower.zip(upper).filter(|_| is_tested).map(Into::into);
            Some(Estimate {
                value: value?,
                interval,
                verdict: pair.verdict.filter(|_| is_tested).unwrap_or(Verdict::Unclear),
            })
        };

        let (name, how) = if has_ratios { ("ratio to baseline", "over") } else { ("difference from baseline", "less") };
        let overall = |pair: &PairInterval| if has_ratios { pair.ratio } else { pair.difference };
        let mut meaning = format!("Its mean {metric} {how} the baseline's, on the tasks that both have");
        self.add(column(name, &meaning, ""), &|own| number_cell(own.tally.against_baseline.as_ref().and_then(overall)));
        if contest.has_intervals() {
            let won = format!(
                "Of the {observations} that it shares with the baseline, those in which its {metric} was the lower"
            );
            self.add(column(&format!("{observations} won"), &won, "minor"), &|own| {
                let [won, all] = of_others(own).map_or([0; 2], |pair| [pair.times_won, pair.n_times]);
                cell(Some(won as f64 / all as f64), |_| format!("{} of {}", count(won), count(all)).into())
            });
            self.add(column("verdict", "Whether it is clearly better or worse than the baseline", "text"), &|own| {
                text_cell(match of_others(own).map(|pair| (pair.verdict, pair.n_times)) {
                    Some((_, times)) if settings.rules.are_too_few(times as usize) => "too early",
                    Some((Some(verdict), _)) => verdict.name(),
                    _ => "–",
                })
            });
        }
        if is_balanced {
            meaning = format!(
                "The ratio to the baseline when each {observation} counts alike, whatever the size of its scores"
            );
            self.add(column("balanced ratio", &meaning, "minor"), &|own| {
                number_cell(estimate(own).map(|own| own.value))
            });
        }
        if contest.can_tell() {
            let name = format!("{} interval", settings.confidence());
            self.add(
                column(&name, "Of the figure that the chart shows, from which the verdict is taken", "interval"),
                &|own| {
                    let [lower, upper] = estimate(own).and_then(|estimate| estimate.interval).unwrap_or([f64::NAN; 2]);
                    cell(Some(upper), |_| format!("{} to {}", number(lower), number(upper)).into())
                },
            );
        }
        let scale = Scale::new(&contest.models.iter().filter_map(estimate).collect::<Vec<_>>(), has_ratios.into());
        self.add(
            context! { name => "chart", axis => chart(scale.strip(None), ""), meaning, class => "strip" },
            &|own| {
                let estimate = estimate(own);
                cell(estimate.map(|own| own.value), |_| {
                    chart(scale.strip(estimate.map(|estimate| (own.name, estimate))), "")
                })
            },
        );
    }
}

/// A column that would be empty, or the same for all, is left out.
pub fn of(contest: &RankedContest<'_>, distortion: Option<&Distortion<'_>>) -> Value {
    let (models, metric) = (&contest.models, contest.settings.metric());
    let mut table = Table { contest, columns: Vec::new(), rows: vec![Vec::new(); models.len()] };
    if models.len() > 1 && models[0].standing.rank.is_some() {
        let meaning = if contest.has_ratios() { "The place by relative skill" } else { "The place by mean difference" };
        table.add(column("rank", meaning, ""), &|own| count_cell(own.standing.rank));
    }
    if let Some(Distortion { ranks_without, .. }) = distortion {
        let rank = column("rank without those tasks", "The rank when the tasks named at the top are left out", "minor");
        table.add(rank, &|own| count_cell(ranks_without.get(&own.standing.model).copied()));
    }
    table.add(column("model", "", "text name"), &|own| text_cell(own.name));
    if models.len() > 1 && models.iter().any(|own| own.standing.relative_skill.is_some()) {
        let meaning = "The geometric mean of its ratios to every model, each on the tasks that the two share. Below 1 is better than the typical model";
        table.add(column("relative skill", meaning, ""), &|own| number_cell(own.standing.relative_skill));
    }
    if contest.baseline.is_some() && models.len() > 1 {
        table.add_against_baseline();
    }
    let meaning = "Over its own tasks, which may be easier or harder than another model's";
    table.add(column(&format!("mean {metric}"), meaning, ""), &|own| number_cell(own.score()));
    table.add(column("scored", "Its number of scored forecasts", "minor"), &|own| count_cell(own.standing.n));
    let meaning = "Of the tasks that any model has a score for";
    table.add(column("share of tasks", meaning, ""), &|own| percent_cell(own.share()));
    if models.iter().any(|own| own.standing.win_rate.is_some()) {
        let meaning = "The mean share of the other models that it beats on a task";
        table.add(column("win rate", meaning, "minor"), &|own| percent_cell(own.standing.win_rate));
    }
    if contest.can_tell() && contest.tests_every_pair {
        let meaning = format!("So many ranked models, by a test at the {} level", contest.settings.level_of_tests());
        table.add(column("clearly beats", &meaning, "minor"), &|own| count_cell(own.tally.beats));
        table.add(column("clearly loses to", &meaning, "minor"), &|own| count_cell(own.tally.beaten_by));
    }
    markup::table(table.columns, models.iter().zip(table.rows).map(|(own, cells)| markup::row(own.name, cells)))
}
