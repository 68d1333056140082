//! The distinct tasks that a hub's models forecast.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use smol_str::SmolStr;

use super::cell;
use super::error::{Error, Result};

/// A task's ids, as in [`super::Submitted`], and a file that has it.
pub type Task<'a> = (Vec<Option<&'a str>>, &'a str);

pub struct Tasks<'a> {
    pub names: Vec<&'a str>,
    pub tasks: Vec<Task<'a>>,
}

/// A task with its truth.
pub struct Observation {
    /// The task ids, [`super::packed`], each spelt alike throughout the hub.
    pub task: Vec<u8>,
    pub observed: Option<f64>,
    /// For a pmf, the observed category instead.
    pub category: Option<SmolStr>,
}

impl Tasks<'_> {
    /// What identifies a task on some of the columns.
    pub(super) fn key((cells, _): &Task<'_>, columns: impl Iterator<Item = usize>) -> String {
        let mut key = String::new();
        columns.for_each(|column| cell::extend_key(&mut key, cells[column].unwrap_or_default()));
        key
    }

    /// Fails if one file has a task id that another, with the same task, lacks. Their models would share no task.
    pub(super) fn check_columns(&self) -> Result<()> {
        let present =
            |(cells, _): &Task<'_>| (0..cells.len()).filter(|&column| cells[column].is_some()).collect::<Vec<_>>();
        let partial = self.tasks.iter().filter(|(cells, _)| cells.contains(&None));
        for columns in partial.clone().map(present).collect::<BTreeSet<_>>() {
            let key = |task| Self::key(task, columns.iter().copied());
            let lacking: HashMap<_, _> =
                partial.clone().filter(|task| present(task) == columns).map(|task| (key(task), task.1)).collect();
            for task @ (cells, file) in &self.tasks {
                let extra = (0..cells.len())
                    .find(|column| !columns.contains(column) && cells[*column].is_some_and(|cell| !cell.is_empty()));
                if let Some((column, other)) = extra.and_then(|column| Some((column, lacking.get(&key(task))?))) {
                    return Err(Error::UnevenTaskIds {
                        file: (*file).into(),
                        other_file: (*other).into(),
                        column: self.names[column].into(),
                    });
                }
            }
        }
        Ok(())
    }
}

/// One spelling for each id in each column, chosen from all that occur.
#[derive(Default)]
pub(super) struct Spellings(HashMap<(usize, SmolStr), Spelling>);

/// One way to spell an id. The fields are compared in order, and the least spelling is chosen: so 5 before 5.0, then
/// 01 before 1, then the truth's before a forecast's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    ends_in_point_zero: bool,
    length: Reverse<usize>,
    is_from_a_forecast: bool,
    text: SmolStr,
}

impl Spellings {
    pub fn add(&mut self, column: usize, text: &str, is_from_truth: bool) {
        let spelling = Spelling {
            ends_in_point_zero: text.ends_with(".0"),
            length: Reverse(text.len()),
            is_from_a_forecast: !is_from_truth,
            text: text.into(),
        };
        let chosen = self.0.entry((column, cell::key(text).into())).or_insert_with(|| spelling.clone());
        if spelling < *chosen {
            *chosen = spelling;
        }
    }

    /// The chosen spelling of the id that `text` spells.
    pub fn chosen(&self, column: usize, text: &str) -> SmolStr {
        self.0.get(&(column, cell::key(text).into())).map_or(text.into(), |chosen| chosen.text.clone())
    }
}
