//! Packing a forecast that comes in one row, with its quantiles or members in a list.

use scorecast_bridge::params::param;
use scorecast_bridge::{Elements, Input, List, Nullable, Text, sql_struct};
use scorecast_kernel::forecast::{Kind, Samples, packed};
use scorecast_kernel::problem::Fault;
use scorecast_kernel::quantile::{Quantiles, key_of_levels, level};
use smol_str::ToSmolStr;

use crate::tables::plan::Step;

/// These columns of `forecasts`.
#[derive(Default)]
struct Listed {
    forecast: Vec<u8>,
    problem: Option<String>,
    levels: Option<u64>,
}

sql_struct!(Listed { forecast: Vec<u8>, problem: Option<String>, levels: Option<u64> });

/// The forecast, if there are not as many ids as values. `id` is what one is called.
fn if_lengths_differ<T: Input>(values: Elements<'_, f64>, ids: Elements<'_, T>, id: &'static str) -> Option<Listed> {
    let fault = (values.len() != ids.len()).then(|| Fault::ListsDiffer { id, values: values.len(), ids: ids.len() })?;
    Some(Listed { problem: Some(fault.to_string()), ..Listed::default() })
}

/// A NULL list is a forecast with no rows.
pub fn pack_quantiles() -> Step {
    let list = param::<Nullable<List<f64>>>;
    Step::scalar("pack_quantiles", (list("values"), list("levels")), |(values, levels)| {
        let Some((values, levels)) = values.zip(levels) else { return Listed::default() };
        if_lengths_differ(values, levels, Quantiles::ID).unwrap_or_else(|| {
            let mut forecast = Vec::with_capacity(10 * values.len());
            for (value, level) in values.iter().zip(levels.iter()) {
                match value.zip(level) {
                    Some((value, level)) => packed::push_quantile(&mut forecast, level, value),
                    None => packed::push_row(&mut forecast, "", None),
                }
            }
            let levels = key_of_levels(values.zip(levels).map(|(_, level)| level::snap(level)));
            Listed { forecast, problem: None, levels }
        })
    })
}

/// Where a query `needs_ids` and none are given, each member's id is its place in the list.
pub fn pack_members() -> Step {
    let params =
        (param::<Nullable<List<f64>>>("values"), param::<Nullable<List<Text>>>("ids"), param::<bool>("needs_ids"));
    Step::scalar("pack_members", params, |(values, ids, needs_ids)| {
        let Some(values) = values else { return Listed::default() };
        if ids.is_none() && !needs_ids {
            // A member of NaN is a missing one.
            let with_nan = || values.iter().map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<_>>();
            let forecast =
                values.whole().map_or_else(|| packed::of_listed_members(&with_nan()), packed::of_listed_members);
            return Listed { forecast, ..Listed::default() };
        }
        ids.and_then(|ids| if_lengths_differ(values, ids, Samples::ID)).unwrap_or_else(|| {
            let mut forecast = Vec::new();
            for (place, value) in values.iter().enumerate() {
                match ids {
                    Some(ids) => packed::push_row(&mut forecast, ids.get(place).unwrap_or_default(), value),
                    None => packed::push_row(&mut forecast, &(place + 1).to_smolstr(), value),
                }
            }
            Listed { forecast, ..Listed::default() }
        })
    })
}
