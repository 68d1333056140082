//! Choosing among the rows of the truth that fit one task. Only the current ones are kept, so that memory does not
//! grow with the number of versions.

use std::fmt;

use smallvec::SmallVec;
use smol_str::SmolStr;

#[derive(Clone)]
pub enum Value {
    Number(f64),
    /// A category, or a date.
    Text(SmolStr),
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a == b || (a.is_nan() && b.is_nan()),
            (Self::Text(a), Self::Text(b)) => a == b,
            _ => false,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The latest version of one series of rows.
#[derive(Clone)]
pub struct Series {
    /// For a row that says whether the observation is at most some threshold, that threshold.
    pub threshold: SmolStr,
    /// Its text in the columns that the forecasts lack. Only a row of the same series can replace it.
    pub name: SmolStr,
    pub version: SmolStr,
    /// Each value, and the file that has it. Two are enough to show a conflict.
    pub values: SmallVec<[(Value, SmolStr); 1]>,
}

#[derive(Default)]
pub struct Versions {
    /// 0 for rows of the output type being scored, 1 for quantile rows in their place, and 2 for any others that have a
    /// number. Only the rows with the least distance count.
    distance: u8,
    /// By threshold and name.
    series: Vec<Series>,
}

impl Versions {
    pub fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    pub fn add(&mut self, distance: u8, new: Series) {
        if self.is_empty() || distance < self.distance {
            *self = Self { distance, series: vec![new] };
        } else if distance == self.distance {
            match self
                .series
                .binary_search_by_key(&(&new.threshold, &new.name), |series| (&series.threshold, &series.name))
            {
                Ok(place) => self.series[place].update(new),
                Err(place) => self.series.insert(place, new),
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.series.iter().for_each(|series| self.add(other.distance, series.clone()));
    }

    pub fn latest(&self) -> Option<&str> {
        self.series.iter().map(|series| &*series.version).max()
    }

    /// Each current value, with its threshold and its file.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Value, &str)> {
        self.series
            .iter()
            .flat_map(|series| series.values.iter().map(|(value, file)| (&*series.threshold, value, &**file)))
    }
}

impl Series {
    fn update(&mut self, new: Self) {
        if new.version > self.version {
            *self = new;
        } else if new.version == self.version {
            for (value, file) in new.values {
                if self.values.len() < 2 && self.values.iter().all(|(known, _)| *known != value) {
                    self.values.push((value, file));
                }
            }
        }
    }
}
