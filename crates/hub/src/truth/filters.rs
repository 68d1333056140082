//! Keeping only some horizons, and leaving out some locations.

use std::collections::BTreeSet;

use foldhash::HashSet;
use scorecast_kernel::shortened;

use super::place_names::PLACE;
use super::request::Request;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::tasks::{Task, Tasks};

/// The place of a task id, and the keys of the values that an argument lists.
type Listed = Option<(usize, HashSet<String>)>;

pub struct Filters {
    horizons: Listed,
    excluded: Listed,
}

impl Filters {
    /// It is an error to list a value that neither the forecasts nor `tasks.json` have, since that is a slip.
    pub fn new(request: &Request, tasks: &Tasks, config: &Config) -> Result<Self> {
        let listed = |argument: &'static str, column: &'static str, values: &[String]| -> Result<Listed> {
            let Some(first) = values.first() else { return Ok(None) };
            let unknown = |value: &String, known| Error::UnknownValue { argument, value: value.clone(), column, known };
            let place = tasks.place(column).ok_or_else(|| unknown(first, String::new()))?;
            let forecast: BTreeSet<&str> = tasks.cells[place].texts().collect();
            let known: BTreeSet<String> = forecast
                .into_iter()
                .map(String::from)
                .chain(config.lists_of(column).flat_map(|list| list.texts()))
                .collect();
            let key = |text: &String| tasks.ids[place].key(text).into_owned();
            let keys: HashSet<String> = known.iter().map(key).collect();
            match values.iter().find(|value| !keys.contains(&key(value))) {
                Some(value) => Err(unknown(value, shortened(known.iter()))),
                None => Ok(Some((place, values.iter().map(key).collect()))),
            }
        };
        let horizons = listed("horizons", "horizon", request.horizons.as_deref().unwrap_or_default())?;
        Ok(Self { horizons, excluded: listed("exclude_locations", PLACE, &request.excluded_locations)? })
    }

    /// A task without a horizon, such as a season's peak, is kept.
    pub fn keep(&self, task: Task<'_>) -> bool {
        let is_listed = |(place, keys): &(usize, HashSet<String>)| keys.contains(task.key(*place));
        self.horizons.as_ref().is_none_or(|own| task.text(own.0).is_empty() || is_listed(own))
            && !self.excluded.as_ref().is_some_and(is_listed)
    }
}
