//! Leaving out the models that have too few tasks, and filling in the tasks that the others lack.

use crate::bridge::params::{number, param, text};
use crate::bridge::{List, Nullable, Text, sql_struct};
use crate::kernel::compare::{CountedRows, Missing, ModelId};
use crate::tables::error::Error;
use crate::tables::step::Step;

sql_struct!(CountedRows { models: Vec<ModelId>, places: Vec<i64> });

pub fn steps() -> [Step; 3] {
    let rows = (param::<List<ModelId>>("models"), param::<List<f64>>("scores"));
    let params = (rows, param::<List<ModelId>>("entrants"), text("missing"), param::<Nullable<ModelId>>("baseline"));
    let counted_rows = Step::scalar("counted_rows", params, |((models, scores), entrants, missing, baseline)| {
        let entrants: Vec<ModelId> = entrants.present().collect();
        CountedRows::new(models.present().zip(scores.iter()), &entrants, Missing::named(missing)?, baseline)
    });
    let params = (text("baseline"), number("share"), number("min_share"));
    let check_kept = Step::scalar("check_baseline_is_kept", params, |(baseline, share, min_share)| {
        (share >= min_share).then_some(true).ok_or(Error::BaselineLeftOut {
            baseline: baseline.into(),
            share,
            min_share,
        })
    });
    let check_given = Step::scalar("check_baseline_is_given", param::<Nullable<Text>>("baseline"), |baseline| {
        baseline
            .map(|_| true)
            .ok_or(Error::Null { argument: "baseline", wanted: "name the model to stand in or divide by" })
    });
    [counted_rows, check_kept, check_given]
}
