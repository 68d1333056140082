//! Scoring a hub's pmfs and cdfs, whose observations are categories and thresholds.

use std::collections::{BTreeMap, BTreeSet};

use scorecast_bridge::params::param;
use scorecast_bridge::{Bytes, List};
use scorecast_hub::{self as hub, Keys, Thresholds};
use scorecast_kernel::category::CategoryMetrics;
use scorecast_kernel::cdf::{CdfMetrics, Threshold};
use scorecast_kernel::forecast::{RowCount, packed};
use scorecast_kernel::is_common;
use scorecast_kernel::problem::{Fault, Metrics};

use crate::tables::inputs::hub::truth::{GivenObservation, ObservationInput};
use crate::tables::plan::Step;

pub fn steps() -> Vec<Step> {
    let params = || (param::<ObservationInput>("truth"), param::<Bytes>("forecast"));
    vec![
        Step::scalar("score_pmf", params(), |(truth, rows)| of_categories(truth, rows)),
        Step::scalar("score_cdf", (params(), param::<Bytes>("common")), |((truth, rows), common)| {
            of_thresholds(truth, rows, common)
        }),
        common_thresholds(),
    ]
}

/// The observation, or why there is none.
fn observed(truth: GivenObservation<'_>) -> Result<&str, Fault> {
    truth.problem.map_or(truth.text.ok_or(Fault::NoObservation), |problem| Err(Fault::OfInput(problem.into())))
}

/// Categories match whatever their letter case, and numbers and dates by their value, unless the hub lists two that would
/// then be one.
fn of_categories(truth: GivenObservation<'_>, given: &[u8]) -> CategoryMetrics {
    let (listed, mut keys) = (|| packed::cells(truth.listed).flatten(), Keys::default());
    keys.add_list(listed());
    let are_distinct_values = listed().map(hub::threshold_key).collect::<BTreeSet<_>>().len() == listed().count();
    let key = |name: &str| if are_distinct_values { hub::threshold_key(name) } else { keys.key(name).into_owned() };
    let keyed: Vec<_> = packed::rows(given).filter_map(|(name, p)| name.map(key).zip(p)).collect();
    let rows: Vec<(&str, f64)> = keyed.iter().map(|(key, p)| (&**key, *p)).collect();
    let order: Vec<_> = listed().map(key).collect();
    let order: Vec<&str> = order.iter().map(|key| &**key).collect();
    let count = RowCount { all: packed::rows(given).count(), usable: rows.len() };
    count.metrics_or_problem("category", observed(truth).map(key), |observed| {
        let category = observed.as_deref().unwrap_or(rows[0].0);
        let metrics = CategoryMetrics::new(category, rows, truth.is_ordered.then_some(&order));
        let doubt = observed.and(metrics.rps).and(truth.doubt).map(|doubt| Fault::OfInput(doubt.into()));
        metrics.with_faults(doubt)
    })
}

fn of_thresholds(truth: GivenObservation<'_>, given: &[u8], common: &[u8]) -> CdfMetrics {
    let (known, is_observed) = (Thresholds::new(&truth), observed(truth).is_ok());
    let threshold = |(text, probability)| {
        let is_reached = if is_observed { known.is_reached(text) } else { Some(true) };
        Threshold { name: hub::threshold_key(text), position: known.position(text), probability, is_reached }
    };
    let thresholds: Vec<Threshold> = packed::rows(given).filter_map(|(text, p)| text.zip(p)).map(threshold).collect();
    let common = packed::cells(common).flatten().map(String::from).collect();
    let listed: Vec<String> = packed::cells(truth.listed).flatten().map(hub::threshold_key).collect();
    let count = RowCount { all: packed::rows(given).count(), usable: thresholds.len() };
    count.metrics_or_problem("threshold", observed(truth), |_| CdfMetrics::new(thresholds, &common, &listed))
}

/// Takes a task's forecasts, and gives the keys of the thresholds that most of them have, as packed cells.
fn common_thresholds() -> Step {
    Step::scalar("common_thresholds", param::<List<Bytes>>("forecasts"), |forecasts| {
        let (mut counts, mut all, mut common) = (BTreeMap::<String, usize>::new(), 0, Vec::new());
        for rows in forecasts.present() {
            let own = packed::rows(rows).filter_map(|(threshold, value)| value.and(threshold)).map(hub::threshold_key);
            let own: BTreeSet<String> = own.collect();
            all += usize::from(!own.is_empty());
            own.into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
        }
        counts.retain(|_, count| is_common(*count, all));
        counts.keys().for_each(|key| packed::push_cell(&mut common, Some(key)));
        common
    })
}
