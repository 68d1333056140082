//! Each task's target, and what has been observed of each target.

use std::collections::BTreeSet;

use foldhash::HashMap;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::bounds::Tally;
use crate::targets::Targets;
use crate::tasks::{Numbers, Task, Tasks};

/// A task's text in each column that makes a target, if the forecasts have that column.
type Cells<'a> = SmallVec<[Option<&'a str>; 2]>;

#[derive(Default)]
pub struct Observed {
    pub has_any: bool,
    pub tally: Tally,
}

pub struct TaskTargets<'a> {
    targets: &'a Targets,
    places: Vec<Option<usize>>,
    /// By the numbers of a task's cells.
    is_wanted: HashMap<Numbers, bool>,
    /// Each target by its label, and the place there of each spelling.
    pub by_label: IndexMap<Option<String>, Observed>,
    by_spelling: HashMap<Cells<'a>, usize>,
}

impl<'a> TaskTargets<'a> {
    /// `wanted` is the argument `target`.
    pub fn new(targets: &'a Targets, tasks: &'a Tasks, wanted: Option<&str>) -> Self {
        let places = targets.columns.iter().map(|column| tasks.place(&column.name)).collect();
        let mut own = Self {
            targets,
            places,
            is_wanted: HashMap::default(),
            by_label: IndexMap::new(),
            by_spelling: HashMap::default(),
        };
        for task in tasks.iter() {
            let (numbers, cells) = (own.numbers(task), own.cells(|place| task.text(place)));
            own.is_wanted
                .entry(numbers)
                .or_insert_with(|| wanted.is_none_or(|wanted| targets.is_wanted(wanted, &cells)));
        }
        own
    }

    fn numbers(&self, task: Task<'_>) -> Numbers {
        self.places.iter().flatten().map(|&place| task.number(place)).collect()
    }

    fn cells(&self, text: impl Fn(usize) -> &'a str) -> Cells<'a> {
        self.places.iter().map(|place| place.map(&text)).collect()
    }

    pub fn is_wanted(&self, task: Task<'_>) -> bool {
        self.is_wanted[&self.numbers(task)]
    }

    pub fn any_is_wanted(&self) -> bool {
        self.is_wanted.values().any(|&is_wanted| is_wanted)
    }

    /// The labels of all the tasks' targets, as their files spell them.
    pub fn all_labels(&self, tasks: &'a Tasks) -> BTreeSet<String> {
        tasks.iter().filter_map(|task| self.targets.label(&self.cells(|place| task.text(place)))).collect()
    }

    /// The place in `by_label` of the target of a task that has this `text` for each id.
    pub fn place_of(&mut self, text: impl Fn(usize) -> &'a str) -> usize {
        let cells = self.cells(text);
        *self.by_spelling.entry(cells).or_insert_with_key(|cells| {
            let entry = self.by_label.entry(self.targets.label(cells));
            let place = entry.index();
            entry.or_default();
            place
        })
    }
}
