//! Choosing among the rows of the truth that fit one task.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::columns::Row;
use crate::hub::{Error, OutputType, Result, cell};

/// An observation as a number, or as a category.
type Value = (Option<f64>, Option<SmolStr>);

/// One row that fits a task.
pub struct Candidate {
    file: SmolStr,
    /// 0 if it is of the output type being scored, 1 for a quantile row in its place, and 2 for any other that has a
    /// number. Only the rows with the least distance count.
    distance: u8,
    /// Its text in the columns that the forecasts lack. Only a row of the same series can replace it.
    series: SmolStr,
    version: SmolStr,
    value: Value,
}

impl Candidate {
    /// `None` if the row is of no use for this output type, or is newer than `as_of`.
    pub fn new<'r>(
        row: &Row<'r, impl Fn(usize) -> &'r str>,
        output_type: OutputType,
        as_of: Option<&str>,
    ) -> Result<Option<Self>> {
        let columns = row.columns;
        let own = row.text(columns.output_type).unwrap_or_default();
        let distance = match OutputType::named(own) {
            _ if own.is_empty() => 0,
            Some(own) if own == output_type => 0,
            Some(OutputType::Quantile) if output_type.observes_a_number() => 1,
            Some(own) if own.observes_a_number() && output_type.observes_a_number() => 2,
            _ => return Ok(None),
        };
        let version = columns.as_of.map(|column| row.task_id(column)).transpose()?.unwrap_or_default();
        match as_of {
            Some(_) if version.is_empty() => {
                return Err(Error::RowWithoutVersion { file: columns.file.to_string() });
            }
            Some(as_of) if *version > *as_of => return Ok(None),
            _ => {}
        }
        let text = row.numeral(columns.value);
        let number = || cell::number(&columns.header[columns.value], &text, &columns.file);
        let value = match (output_type, row.text(columns.id).filter(|id| !id.is_empty())) {
            (OutputType::Pmf, Some(category)) => (None, (number()? == Some(1.0)).then(|| category.into())),
            (OutputType::Pmf, None) => (None, (!text.is_empty()).then(|| text.as_ref().into())),
            _ => (number()?, None),
        };
        // A number there, such as a rate, is taken to be a measurement that changes with the version.
        let mut series = String::new();
        for text in columns.unmatched.iter().map(|&column| row.numeral(column)) {
            cell::extend_key(&mut series, if text.parse::<f64>().is_ok() { "" } else { &text });
        }
        Ok(Some(Self { file: columns.file.clone(), distance, series: series.into(), version: version.into(), value }))
    }
}

/// Keeps the closest output type, in each series' latest version, without values that repeat the one before.
pub fn keep_current(candidates: &mut Vec<Candidate>) {
    let closest = candidates.iter().map(|candidate| candidate.distance).min();
    candidates.retain(|candidate| Some(candidate.distance) == closest);
    let mut latest = HashMap::<SmolStr, SmolStr>::new();
    for candidate in candidates.iter() {
        let version = latest.entry(candidate.series.clone()).or_default();
        *version = candidate.version.clone().max(version.clone());
    }
    candidates.retain(|candidate| candidate.version == latest[&candidate.series] && candidate.value != (None, None));
    candidates.dedup_by(|a, b| same(&a.value, &b.value));
}

fn same(a: &Value, b: &Value) -> bool {
    a == b || [a, b].iter().all(|value| value.0.is_some_and(f64::is_nan))
}

/// The one value that the candidates agree on, if they have any. `task` describes the task for an error.
pub fn agreed_value<'a>(
    mut candidates: impl Iterator<Item = &'a Candidate>,
    task: impl Fn() -> String,
) -> Result<Value> {
    let Some(first) = candidates.next() else { return Ok((None, None)) };
    let show = |(number, category): &Value| {
        number.map_or_else(|| category.clone().unwrap_or_default().into(), |number| number.to_string())
    };
    match candidates.find(|candidate| !same(&candidate.value, &first.value)) {
        None => Ok(first.value.clone()),
        Some(other) => Err(Error::AmbiguousTruth {
            files: if first.file == other.file {
                first.file.to_string()
            } else {
                format!("{}, with {},", first.file, other.file)
            },
            values: [show(&first.value), show(&other.value)],
            task: task(),
        }),
    }
}
