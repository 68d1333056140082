//! Choosing among the rows of the truth that fit one task.

use std::collections::HashMap;

use smol_str::SmolStr;

use super::columns::Row;
use crate::hub::{Result, cell};

/// An observation as a number, or as a category.
type Value = (Option<f64>, Option<SmolStr>);

/// One row that fits a task.
pub struct Report {
    file: SmolStr,
    /// How far its output type is from the one being scored. Only the closest rows count.
    distance: u8,
    /// Its text in the columns that the forecasts lack. Only a row of the same series can replace it.
    series: SmolStr,
    version: SmolStr,
    value: Value,
}

impl Report {
    /// `None` if the row is of no use for this output type, or is newer than `as_of`.
    pub fn new<'r>(
        row: &Row<'r, impl Fn(usize) -> &'r str>,
        output_type: &str,
        as_of: Option<&str>,
    ) -> Result<Option<Self>> {
        let columns = row.columns;
        let distance = match row.text(columns.output_type).unwrap_or_default().to_lowercase().as_str() {
            own if own.is_empty() || own == output_type => 0,
            "quantile" if output_type != "pmf" => 1,
            "mean" | "median" | "sample" if output_type != "pmf" => 2,
            _ => return Ok(None),
        };
        let version = columns.as_of.map(|column| row.task_id(column)).transpose()?.unwrap_or_default();
        match as_of {
            Some(_) if version.is_empty() => {
                return Err(format!("a row of {} has no as_of; fill it in, or leave as_of out", columns.file));
            }
            Some(as_of) if *version > *as_of => return Ok(None),
            _ => {}
        }
        let text = row.numeral(columns.value);
        let number = || cell::number(&columns.header[columns.value], &text, &columns.file);
        let value = match (output_type, row.text(columns.id).filter(|id| !id.is_empty())) {
            ("pmf", Some(category)) => (None, (number()? == Some(1.0)).then(|| category.into())),
            ("pmf", None) => (None, (!text.is_empty()).then(|| text.as_ref().into())),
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
pub fn keep_current(reports: &mut Vec<Report>) {
    let closest = reports.iter().map(|report| report.distance).min();
    reports.retain(|report| Some(report.distance) == closest);
    let mut latest = HashMap::<SmolStr, SmolStr>::new();
    for report in reports.iter() {
        let version = latest.entry(report.series.clone()).or_default();
        *version = report.version.clone().max(version.clone());
    }
    reports.retain(|report| report.version == latest[&report.series] && report.value != (None, None));
    reports.dedup_by(|a, b| same(&a.value, &b.value));
}

fn same(a: &Value, b: &Value) -> bool {
    a == b || [a, b].iter().all(|value| value.0.is_some_and(f64::is_nan))
}

/// The one value that the reports agree on, if they have any. `task` describes the task for an error.
pub fn settle<'a>(mut reports: impl Iterator<Item = &'a Report>, task: impl Fn() -> String) -> Result<Value> {
    let Some(first) = reports.next() else { return Ok((None, None)) };
    let show = |(number, category): &Value| {
        number.map_or_else(|| category.clone().unwrap_or_default().into(), |number| number.to_string())
    };
    match reports.find(|report| !same(&report.value, &first.value)) {
        None => Ok(first.value.clone()),
        Some(other) => Err(format!(
            "the truth is ambiguous: {} has both {} and {} where {}; remove one, or give the forecasts the task ids that tell them apart",
            if first.file == other.file {
                first.file.to_string()
            } else {
                format!("{}, with {},", first.file, other.file)
            },
            show(&first.value),
            show(&other.value),
            task(),
        )),
    }
}
