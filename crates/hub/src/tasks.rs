//! The distinct tasks that a hub's models forecast. There may be millions, so each holds only a number for each of its cells.

use std::collections::BTreeSet;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;
use scorecast_kernel::forecast::packed;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::config::Config;
use super::error::{Error, Result};
use super::task_id::TaskId;

/// A number for each of some task ids.
pub type Numbers = SmallVec<[u32; 4]>;

/// The distinct cells of one task id.
#[derive(Default)]
pub struct Cells {
    /// `None` stands for a file that lacks the column.
    texts: IndexSet<Option<SmolStr>, RandomState>,
    /// What all spellings of a value have in common, and the place there of each text's.
    keys: IndexSet<SmolStr, RandomState>,
    key_places: Vec<u32>,
}

impl Cells {
    pub fn add(&mut self, text: Option<&str>) -> u32 {
        self.texts.insert_full(text.map(SmolStr::from)).0 as u32
    }

    /// Gives a key to each text that has none yet.
    pub fn add_keys(&mut self, id: &TaskId) {
        for text in &self.texts[self.key_places.len()..] {
            self.key_places.push(self.keys.insert_full(id.key(text.as_deref().unwrap_or_default()).into()).0 as u32);
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| text.as_deref().unwrap_or_default())
    }

    pub fn key_count(&self) -> usize {
        self.keys.len()
    }

    /// `None` if no task has this key.
    pub fn key_number(&self, key: &str) -> Option<u32> {
        self.keys.get_index_of(key).map(|place| place as u32)
    }
}

/// The tasks that were first seen in one file.
pub struct TasksOfFile<'a, T> {
    /// As in [`Submitted`](crate::Submitted).
    pub file: &'a [u8],
    /// Each is [`packed`], and comes with whether a model may have it in several files.
    pub tasks: T,
}

pub struct Tasks {
    pub ids: Vec<TaskId>,
    pub cells: Vec<Cells>,
    /// For each id, the number of each task's cell.
    pub(super) columns: Vec<Vec<u32>>,
    /// Each file, and how many tasks there are up to its last.
    files: Vec<(SmolStr, usize)>,
    may_repeat: Vec<bool>,
    /// The date forecast of each task that lacks one in the hub's usual column for it, as a cell of that column.
    pub(super) found_dates: Vec<Option<u32>>,
    /// The place of the origin, if the last id is the date forecast and has been worked out from it.
    pub origin_of_date: Option<usize>,
    /// The place of the date forecast.
    pub(super) date: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    all: &'a Tasks,
    pub index: usize,
}

impl<'a> Task<'a> {
    /// The number of its cell among the id's.
    #[inline]
    pub fn number(self, place: usize) -> u32 {
        self.all.columns[place][self.index]
    }

    #[inline]
    pub fn cell(self, place: usize) -> Option<&'a str> {
        self.all.cells[place].texts[self.number(place) as usize].as_deref()
    }

    #[inline]
    pub fn text(self, place: usize) -> &'a str {
        self.cell(place).unwrap_or_default()
    }

    #[inline]
    pub fn key_number(self, place: usize) -> u32 {
        self.all.cells[place].key_places[self.number(place) as usize]
    }

    pub fn key(self, place: usize) -> &'a str {
        &self.all.cells[place].keys[self.key_number(place) as usize]
    }

    /// The number of its date forecast, if this is that id and the date had to be found elsewhere.
    fn found_date(self, place: usize) -> Option<usize> {
        self.all
            .found_dates
            .get(self.index)
            .copied()?
            .filter(|_| Some(place) == self.all.date)
            .map(|date| date as usize)
    }

    /// Its date forecast, if that is not in the hub's usual column for it.
    pub fn date_found_elsewhere(self) -> Option<&'a str> {
        let place = self.all.date?;
        if self.all.origin_of_date.is_some() {
            self.cell(place)
        } else {
            self.all.cells[place].texts[self.found_date(place)?].as_deref()
        }
    }

    /// What identifies it on the ids at some places.
    #[inline]
    pub fn keys(self, places: &[usize]) -> Numbers {
        let key = |&place: &usize| {
            self.found_date(place).map_or(self.key_number(place), |date| self.all.cells[place].key_places[date])
        };
        places.iter().map(key).collect()
    }

    /// A file that has it.
    pub fn file(self) -> &'a str {
        &self.all.files[self.all.files.partition_point(|file| file.1 <= self.index)].0
    }

    /// Whether a model may have it in several files.
    pub fn may_repeat(self) -> bool {
        self.all.may_repeat[self.index]
    }
}

impl Tasks {
    pub fn new<'a>(
        ids: Vec<TaskId>,
        given: impl Iterator<Item = TasksOfFile<'a, impl Iterator<Item = (&'a [u8], bool)>>>,
    ) -> Result<Self> {
        let (cells, columns) = ids.iter().map(|_| Default::default()).unzip();
        let mut all = Self {
            ids,
            cells,
            columns,
            files: Vec::new(),
            may_repeat: Vec::new(),
            found_dates: Vec::new(),
            origin_of_date: None,
            date: None,
        };
        for TasksOfFile { file, tasks } in given {
            for (task, may_repeat) in tasks {
                let texts = packed::cells(task).chain(std::iter::repeat(None));
                all.columns
                    .iter_mut()
                    .zip(&mut all.cells)
                    .zip(texts)
                    .for_each(|((column, cells), text)| column.push(cells.add(text)));
                all.may_repeat.push(may_repeat);
            }
            let of_file: Vec<Option<&str>> = packed::cells(file).collect();
            all.files.push((of_file.first().copied().flatten().unwrap_or_default().into(), all.len()));
            // Any two targets that one file spells differently, such as Rt and RT, are two targets.
            for (id, targets) in all.ids.iter_mut().zip(of_file.split(Option::is_none).skip(1)) {
                id.keep_apart(targets.iter().copied().flatten());
            }
        }
        all.cells.iter_mut().zip(&all.ids).for_each(|(cells, id)| cells.add_keys(id));
        all.check_columns().map(|()| all)
    }

    pub fn len(&self) -> usize {
        self.may_repeat.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Task<'_>> + Clone {
        (0..self.len()).map(|index| Task { all: self, index })
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.ids.iter().position(|id| id.name == name)
    }

    /// The place of the id that holds the round, from which the horizon counts.
    pub(super) fn origin(&self, config: &Config) -> Option<usize> {
        config.origin_names().chain(["round_id".into()]).find_map(|name| self.place(&name))
    }

    /// How many of the ids are the hub's own, and so stand in a result.
    pub fn own_ids(&self) -> usize {
        self.ids.len() - usize::from(self.origin_of_date.is_some())
    }

    /// Whether any value has several spellings. If none has, no two tasks are the same.
    pub fn has_respellings(&self) -> bool {
        self.cells.iter().any(|cells| cells.keys.len() < cells.texts.len())
    }

    /// Fails if one file has a task id that another, with the same task, lacks. Their models would share no task.
    fn check_columns(&self) -> Result<()> {
        if !self.cells.iter().any(|cells| cells.texts.contains(&None)) {
            return Ok(());
        }
        let present =
            |task: Task<'_>| (0..self.ids.len()).filter(|&place| task.cell(place).is_some()).collect::<Vec<_>>();
        for places in self.iter().map(present).filter(|places| places.len() < self.ids.len()).collect::<BTreeSet<_>>() {
            let with_just_these = self.iter().filter(|&task| present(task) == places);
            let lacking: HashMap<_, _> = with_just_these.map(|task| (task.keys(&places), task)).collect();
            for task in self.iter() {
                let extra = (0..self.ids.len()).find(|place| !places.contains(place) && !task.text(*place).is_empty());
                if let Some((place, other)) = extra.and_then(|place| Some((place, lacking.get(&task.keys(&places))?))) {
                    let (file, other_file) = (task.file().into(), other.file().into());
                    return Err(Error::UnevenTaskIds { file, other_file, column: self.ids[place].name.clone() });
                }
            }
        }
        Ok(())
    }
}
