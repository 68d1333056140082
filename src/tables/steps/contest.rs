//! From each task's models and scores to the standings, and a test of every pair of models.

use minijinja::{Value, context};
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Bytes, Nullable, Output, batch, sql_struct, sql_text, struct_input};
use scorecast_kernel::contest::{
    BothWays, Contest, ModelId, PairInterval, PairTester, Standing, Task, TimedSeries, Verdict,
};

use super::lineup::{self, task_params, task_rows};
use super::times;
use crate::functions::Deferred;
use crate::tables::inputs::scores;
use crate::tables::plan::{Part, Result, Step, arguments, from_bytes, template};

/// A macro that uses it adds the step `test_pair`, from [`pair_step`].
pub static PART: Part =
    Part { template: template!("steps/contest.sql"), uses: &[&lineup::PART, &times::PART], steps: || vec![contest()] };

arguments!(Arguments {} with { scores: scores::Arguments, rules: lineup::Arguments, times: times::Arguments });

pub fn values(Arguments { scores, rules, times }: &Arguments) -> Result<Value> {
    let (of_rules, of_times) = (rules.values()?, times.values(rules)?);
    Ok(
        context! { ..of_rules, ..of_times, ..scores.table().requiring_in_unit(times.time_column.iter().chain(&rules.cluster)).values() },
    )
}

sql_struct!(Standing {
    model: ModelId,
    rank: Option<i64>,
    n: i64,
    share: Option<f64>,
    score: Option<f64>,
    relative_skill: Option<f64>,
    win_rate: Option<f64>,
});
sql_struct!(TimedSeries { model: ModelId, scores: Vec<u8>, weights: Vec<u8>, sizes: Vec<u8>, is_ranked: bool, has_ratios: bool });
sql_struct!(PairInterval {
    model: ModelId,
    compare_against: ModelId,
    n: i64,
    n_times: i64,
    difference: Option<f64>,
    difference_lower: Option<f64>,
    difference_upper: Option<f64>,
    ratio: Option<f64>,
    ratio_lower: Option<f64>,
    ratio_upper: Option<f64>,
    pval: Option<f64>,
    times_won: i64,
    balanced_ratio: Option<f64>,
    balanced_lower: Option<f64>,
    balanced_upper: Option<f64>,
    balanced_pval: Option<f64>,
    verdict: Option<Verdict>,
});
sql_text!(Verdict, |verdict: &Verdict| Some(verdict.name().into()));
sql_struct!(BothWays<T> where T { pval: Option<f64>, forth: T, back: T });

type GivenSeries<'a> = TimedSeries<&'a [u8]>;

struct_input!(SeriesInput => GivenSeries<'a> { model: ModelId, scores: Bytes, weights: Bytes, sizes: Bytes, is_ranked: bool, has_ratios: bool });

/// One model of a contest.
struct EntrantRow {
    /// Its place in the order of the standings, ranked or not.
    position: i64,
    standing: Standing,
    /// `None` if it has no score.
    series: Option<TimedSeries>,
}

sql_struct!(EntrantRow { position: i64, standing: Standing, series: Option<TimedSeries> });

fn entrant_rows(contest: &Contest) -> scorecast_kernel::Result<Vec<EntrantRow>> {
    let standings = contest.standings()?;
    let mut series: foldhash::HashMap<ModelId, TimedSeries> =
        contest.series(&standings)?.into_iter().map(|own| (own.model, own)).collect();
    let row = |(position, standing): (i64, Standing)| EntrantRow {
        position,
        series: series.remove(&standing.model),
        standing,
    };
    Ok((1..).zip(standings).map(row).collect())
}

/// Takes a row for each task, with its contest's lineup, the place of its time or cluster, and its weight.
fn contest() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<Bytes>("lineup"), param::<Nullable<i64>>("time"), number("weight"), task_params()),
        options: (),
        push: |state: &mut Deferred<Option<Contest>, String>, (), (lineup, time, weight, task), ()| {
            let add = |contest: &mut Option<Contest>| -> Result<()> {
                let contest = match contest {
                    Some(contest) => contest,
                    None => contest.insert(Contest::new(from_bytes(lineup)?)),
                };
                Ok(contest.add_task(Task { time, weight, rows: task_rows(task) })?)
            };
            state.update(|contest| add(contest).map_err(|error| error.to_string()))
        },
        merge: |ours, theirs| {
            ours.update(|ours| {
                let Some(theirs) = theirs.get()? else { return Ok(()) };
                let ours = ours.get_or_insert_with(|| Contest::new(theirs.lineup().clone()));
                ours.merge(theirs).map_err(|error| error.to_string())
            })
        },
        finish: |state, (), ()| state.get()?.as_ref().map(entrant_rows).transpose().map_err(|error| error.to_string()),
        on_fault: None,
    };
    Step::aggregate("contest", aggregate)
}

/// The step that tests a pair of models. `test` gives what a macro wants to know of them.
pub fn pair_step<T: Output<D>, D: 'static>(test: fn(&mut PairTester, [GivenSeries<'_>; 2]) -> T) -> Step {
    let series = param::<SeriesInput>;
    // The rules are the same in every row.
    let overload = batch((series("own"), series("other"), param::<Bytes>("rules")), move |rows| -> Result<Vec<T>> {
        let Some(&(.., rules)) = rows.first() else { return Ok(Vec::new()) };
        let mut tester = PairTester::new(from_bytes(rules)?);
        Ok(rows.iter().map(|&(own, other, _)| test(&mut tester, [own, other])).collect())
    });
    Step::new("test_pair", overload)
}
