//! The values that the templates take for tables, charts and lists.

use minijinja::{Value, context};

use crate::plot::Figure;
use crate::plot::text::{count, label, number, percent};

/// A chart escapes its own text.
pub fn chart(figure: Figure, title: &str) -> Value {
    Value::from_safe_string(figure.titled(title))
}

/// One model's chart among several.
pub fn panel(model: &str, figure: Figure) -> Value {
    context! { model => label(model), chart => chart(figure, "") }
}

/// `class` is `text` for a column that is aligned left, and `minor` for one that a narrow screen leaves out.
pub fn column(name: &str, meaning: &str, class: &str) -> Value {
    context! { name, meaning, class }
}

pub fn text_cell(text: &str) -> Value {
    context! { text, order => "", is_long => text.chars().count() > 34 }
}

/// A cell that is sorted by its number. `None` and NaN show as a dash.
pub fn cell(value: Option<f64>, text: impl FnOnce(f64) -> Value) -> Value {
    match value.filter(|value| !value.is_nan()) {
        Some(value) => {
            context! { is_long => false, text => text(value), order => format!("{:.5e}", value.clamp(-1e300, 1e300)) }
        }
        None => context! { is_long => false, text => "–", order => "" },
    }
}

pub fn number_cell(value: impl Into<Option<f64>>) -> Value {
    cell(value.into(), |value| number(value).into())
}

pub fn count_cell(value: impl Into<Option<i64>>) -> Value {
    cell(value.into().map(|value| value as f64), |value| count(value as i64).into())
}

pub fn percent_cell(share: impl Into<Option<f64>>) -> Value {
    cell(share.into(), |share| share_in_words(share).into())
}

/// A percentage that is 0% only for none, and 100% only for all.
pub fn share_in_words(share: f64) -> String {
    match percent(share) {
        text if text == "0%" && share > 0.0 => "<1%".into(),
        text if text == "100%" && share < 1.0 => ">99%".into(),
        text => text,
    }
}

pub fn row(model: &str, cells: Vec<Value>) -> Value {
    context! { model => label(model), cells }
}

pub fn table(columns: Vec<Value>, rows: impl IntoIterator<Item = Value>) -> Value {
    context! { columns, rows => rows.into_iter().collect::<Vec<_>>() }
}

/// As in `a, b and c`, or `a, b and 7 more` if there are over `most`. Semicolons part items that have commas.
pub fn listed(items: &[impl AsRef<str>], most: usize) -> String {
    let mut shown: Vec<String> = items.iter().take(most).map(|item| item.as_ref().into()).collect();
    shown.extend((items.len() > most).then(|| format!("{} more", items.len() - most)));
    let separator = if shown.iter().any(|item| item.contains(", ")) { "; " } else { ", " };
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(separator)),
        _ => shown.concat(),
    }
}

pub fn plural(noun: &str) -> String {
    if noun.ends_with('s') { noun.into() } else { format!("{noun}s") }
}

/// As in `1 model` and `1,200 models`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {}", count(number as i64), if number == 1 { noun.into() } else { plural(noun) })
}

/// A range of shares, as in `84% to 96%`.
pub fn shares_in_words([low, high]: [f64; 2]) -> String {
    format!("{} to {}", percent(low), percent(high))
}
