//! The distinct tasks that a hub's models forecast.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use smol_str::SmolStr;

use super::{Result, cell};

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
                    let name = self.names[column];
                    return Err(format!(
                        "{file} has a column {name} that {other} lacks for the same task; give them the same columns"
                    ));
                }
            }
        }
        Ok(())
    }
}

/// The best spelling of each id in each column: 01 before 1, 5 before 5.0, and else the truth's.
#[derive(Default)]
pub(super) struct Spellings(HashMap<(usize, SmolStr), Offer>);

/// A spelling, after what ranks it. The least is the best.
type Offer = (bool, Reverse<usize>, bool, SmolStr);

impl Spellings {
    pub fn offer(&mut self, column: usize, text: &str, from_truth: bool) {
        let offer = (text.ends_with(".0"), Reverse(text.len()), !from_truth, SmolStr::from(text));
        let best = self.0.entry((column, cell::key(text).into())).or_insert_with(|| offer.clone());
        if offer < *best {
            *best = offer;
        }
    }

    pub fn best(&self, column: usize, text: &str) -> SmolStr {
        self.0.get(&(column, cell::key(text).into())).map_or(text.into(), |best| best.3.clone())
    }
}
