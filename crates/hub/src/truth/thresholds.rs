//! A cdf's thresholds: their order, and which of them the observation has reached.

use foldhash::HashMap;

use super::observation::Observation;
use crate::cell::{self, Position};
use scorecast_kernel::forecast::packed;

/// What all spellings of a threshold have in common.
pub fn threshold_key(text: &str) -> String {
    Position::of(text).map_or_else(|| cell::key(text).into(), Position::key)
}

pub struct Thresholds<'a> {
    /// The place of each that the hub lists, if the list has an order.
    places: HashMap<String, usize>,
    /// The oracle's 0 or 1 for each.
    indicators: HashMap<&'a str, f64>,
    observed: Option<&'a str>,
}

impl<'a> Thresholds<'a> {
    pub fn new(truth: &Observation<&'a str, &'a [u8]>) -> Self {
        let listed = packed::cells(truth.listed).flatten().filter(|_| truth.is_ordered);
        Self {
            places: listed.map(threshold_key).zip(0..).collect(),
            indicators: packed::rows(truth.indicators).filter_map(|(key, value)| key.zip(value)).collect(),
            observed: truth.text,
        }
    }

    fn place(&self, text: &str) -> Option<usize> {
        self.places.get(&threshold_key(text)).copied()
    }

    /// A number by which a threshold is put in order: its place in the hub's list, or without one its value.
    pub fn position(&self, text: &str) -> Option<f64> {
        if !self.places.is_empty() {
            return self.place(text).map(|place| place as f64);
        }
        Position::of(text).map(|position| match position {
            Position::Number(number) => number,
            Position::Date(date) => date.to_epoch_days().into(),
        })
    }

    /// Whether the observation is at most the threshold, if that is known.
    pub fn is_reached(&self, threshold: &str) -> Option<bool> {
        if !self.indicators.is_empty() {
            return self.indicators.get(threshold_key(threshold).as_str()).map(|&value| value == 1.0);
        }
        match self.place(self.observed?).zip(self.place(threshold)) {
            Some((observed, threshold)) => Some(observed <= threshold),
            None => Position::of(self.observed?)?.is_at_most(Position::of(threshold)?),
        }
    }
}

/// What the oracle's rows for a cdf say of the observation, such as `<= 20`. Without an order they say less.
pub fn in_words(truth: &Observation) -> Option<String> {
    let (indicators, listed) = (&truth.indicators[..], &truth.listed[..]);
    if indicators.is_empty() {
        return None;
    }
    let all = Thresholds::new(&Observation { indicators, listed, is_ordered: truth.is_ordered, ..Default::default() });
    let placed = |wanted: bool| {
        let keys = all.indicators.iter().filter(move |&(_, &value)| (value == 1.0) == wanted);
        keys.filter_map(|(&key, _)| Some((all.position(key)?, key)))
    };
    let as_listed = |key| packed::cells(listed).flatten().find(|text| threshold_key(text) == key).unwrap_or(key);
    let reached = all.indicators.values().filter(|&&value| value == 1.0).count();
    Some(match (placed(true).min_by(|a, b| a.0.total_cmp(&b.0)), placed(false).max_by(|a, b| a.0.total_cmp(&b.0))) {
        (Some((_, lowest)), _) => format!("<= {}", as_listed(lowest)),
        (None, Some((_, highest))) => format!("> {}", as_listed(highest)),
        (None, None) => format!("<= {reached} of {} thresholds", all.indicators.len()),
    })
}
