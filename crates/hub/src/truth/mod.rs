//! Matching a hub's truth, in any layout, to its tasks. The rows are taken one at a time, and only those that fit a
//! task and are its latest version are kept.

mod bounds;
mod columns;
mod filters;
mod matched_task;
mod matches;
mod observation;
mod place_names;
mod request;
mod row;
mod task_targets;
mod thresholds;
mod versions;

use std::collections::BTreeSet;

use columns::{Columns, Header, is_truth_header};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
pub use matched_task::ObservedTask;
pub use matches::Matches;
pub use observation::Observation;
use place_names::PlaceNames;
pub use request::{Request, TruthPath, TruthSource};
use request::{TruthFile, data_set};
use row::RowReader;
use smallvec::SmallVec;
use smol_str::SmolStr;
pub use thresholds::{Thresholds, threshold_key};
use versions::Versions;

use super::error::{Error, Result};
use super::format::{Format, ReadFile};
use super::layout::Layout;
use super::opening::Hub;
use super::spellings::{SeenIn, Spellings};
use super::table::{NumberReader, Row, Table};
use super::targets::Targets;
use super::tasks::{Numbers, Tasks, TasksOfFile};

pub struct Truth {
    hub: Hub,
    request: Request,
    tasks: Tasks,
    targets: Targets,
    found: Found,
    /// The columns of `truth_table`, and the index of its candidates.
    table: Option<(Columns, usize)>,
    /// For each matched column of the file that is being read, what its cells have been found to be.
    known_cells: Vec<IndexMap<SmolStr, KnownCell, RandomState>>,
}

struct KnownCell {
    /// The number of its key, if any task has that.
    key: Option<u32>,
    is_spelling_noted: bool,
}

/// What the rows so far have shown.
#[derive(Default)]
struct Found {
    candidates: Vec<Candidates>,
    spellings: Spellings,
    /// Each distinct value in the columns that make a target.
    targets: BTreeSet<SmolStr>,
    /// A file with rows but none of those columns.
    without_target: Option<SmolStr>,
    has_rows: bool,
    place_names: PlaceNames,
}

/// The rows of all truth files that have the same set of task ids.
struct Candidates {
    /// The places of those ids among the hub's.
    places: Vec<usize>,
    /// The rows that fit each distinct key on those ids, and the place there of each key's and of each task's.
    versions: Vec<Versions>,
    by_key: HashMap<Numbers, u32>,
    of_task: Vec<u32>,
}

impl Truth {
    /// `given` has each distinct task once.
    pub fn new<'a>(
        hub: Hub,
        layout: Layout,
        request: Request,
        given: impl Iterator<Item = TasksOfFile<'a, impl Iterator<Item = (&'a [u8], bool)>>>,
    ) -> Result<Self> {
        let mut tasks = Tasks::new(layout.ids, given)?;
        let targets = Targets::new(&hub.config, &tasks.ids);
        tasks.add_dates(&hub.config, request.output_type);
        Ok(Self { hub, request, tasks, targets, found: Found::default(), table: None, known_cells: Vec::new() })
    }

    /// Reads the files of the truth, from what the request's globs have `listed`.
    pub fn add_files(&mut self, listed: &[(usize, &str)], read: ReadFile<'_>) -> Result<()> {
        let is_of_hub = matches!(self.request.source, TruthSource::OfHub);
        if let Some(file) = self.hub.broken_truth_links.iter().find(|file| is_of_hub && data_set(file).is_some()) {
            return Err(Error::BrokenLink { file: file.clone() });
        }
        for (_, file) in
            listed.iter().filter(|file| self.request.wants_place_names && place_names::is_list_of_places(file.1))
        {
            self.found.place_names.add_file(file, read)?;
        }
        let owned = |file: &TruthFile<'_>| (file.path.to_owned(), file.format, file.root.to_owned());
        let choices = self.request.choose(&self.hub.path, listed)?;
        let choices: Vec<Vec<_>> = choices.iter().map(|files| files.iter().map(owned).collect()).collect();
        let mut without_versions = Ok(());
        for files in choices {
            match self.add_chosen_files(files, read) {
                Err(error @ Error::NoVersions { .. }) if !self.found.has_rows => {
                    without_versions = without_versions.and(Err(error))
                }
                added => return added,
            }
        }
        without_versions
    }

    /// Each comes with its format and its root.
    fn add_chosen_files(&mut self, files: Vec<(String, Format, String)>, read: ReadFile<'_>) -> Result<()> {
        for (file, format, root) in files {
            let content = format.read(&file, read)?;
            let table = Table::open(&file, format, &content, is_truth_header)?;
            if table.header.is_empty() {
                continue;
            }
            let header =
                Header { file: &file, names: table.header.clone(), is_typed: table.is_typed(), root: Some(&root) };
            let (columns, index) = self.open(header)?;
            let reader = RowReader::new(&columns, table.numbers());
            table.each_row(&columns.used(), columns.value, |row| self.add_row(&reader, index, row))?;
        }
        Ok(())
    }

    /// Adds a row of `truth_table`. `names` gives its columns' names, and is called for the first row only.
    pub fn add_table_row(&mut self, names: impl FnOnce() -> Vec<String>, row: &[&str]) -> Result<()> {
        let (columns, index) = match self.table.take() {
            Some(opened) => opened,
            None => {
                let table = if let TruthSource::Table(table) = &self.request.source { table.as_str() } else { "" };
                let names = names().iter().map(|name| name.trim().to_lowercase()).collect();
                self.open(Header { file: &format!("the table {table}"), names, is_typed: true, root: None })?
            }
        };
        let added = self.add_row(
            &RowReader::new(&columns, NumberReader::of_typed(&columns.file, &columns.header)),
            index,
            Row::of_text(row, 0),
        );
        self.table = Some((columns, index));
        added
    }

    /// Adds the rows that another thread has taken from the same table.
    pub fn merge(&mut self, other: &Self) {
        for theirs in &other.found.candidates {
            let index = self.candidates_on(theirs.places.clone());
            self.found.candidates[index]
                .versions
                .iter_mut()
                .zip(&theirs.versions)
                .for_each(|(ours, theirs)| ours.merge(theirs));
        }
        let (ours, theirs) = (&mut self.found, &other.found);
        ours.spellings.merge(&theirs.spellings);
        ours.targets.extend(theirs.targets.iter().cloned());
        ours.without_target = ours.without_target.take().or(theirs.without_target.clone());
        ours.place_names.merge(&theirs.place_names);
        ours.has_rows |= theirs.has_rows;
    }

    /// The columns' roles, and the index of their candidates.
    fn open(&mut self, header: Header<'_>) -> Result<(Columns, usize)> {
        let columns = Columns::new(header, &self.tasks, &self.targets, &self.hub.config, &self.request)?;
        let index = self.candidates_on(columns.matched.iter().map(|&(ours, _)| ours).collect());
        self.known_cells = columns.matched.iter().map(|_| IndexMap::default()).collect();
        Ok((columns, index))
    }

    fn candidates_on(&mut self, places: Vec<usize>) -> usize {
        let candidates = &mut self.found.candidates;
        candidates.iter().position(|known| known.places == places).unwrap_or_else(|| {
            let mut by_key = HashMap::default();
            let mut place_of = |key: Numbers| {
                let next = by_key.len() as u32;
                *by_key.entry(key).or_insert(next)
            };
            let of_task = self.tasks.iter().map(|task| place_of(task.keys(&places))).collect();
            let versions = std::iter::repeat_with(Versions::default).take(by_key.len()).collect();
            candidates.push(Candidates { places, versions, by_key, of_task });
            candidates.len() - 1
        })
    }

    fn add_row(&mut self, reader: &RowReader<'_>, index: usize, given: Row<'_>) -> Result<()> {
        let row = given.cells;
        let (columns, ids, found) = (reader.columns, &self.tasks.ids, &mut self.found);
        let target_cell = |column: &Option<usize>| column.map(|column| super::cell::text(columns.raw(row, column)));
        let target_cells: SmallVec<[Option<&str>; 2]> = columns.targets.iter().map(target_cell).collect();
        found.has_rows = true;
        if target_cells.iter().all(Option::is_none) {
            found.without_target.get_or_insert_with(|| columns.file.clone());
        }
        for target in target_cells
            .iter()
            .flatten()
            .filter(|&&target| !found.targets.contains(target))
            .collect::<SmallVec<[_; 2]>>()
        {
            found.targets.insert((*target).into());
        }

        let cell = |&(ours, theirs): &(usize, usize)| {
            ids[ours].read(columns.raw(row, theirs), columns.is_typed, &columns.file)
        };
        let (mut key, mut seen) = (Numbers::new(), SmallVec::<[usize; 8]>::new());
        for (pair, known) in columns.matched.iter().zip(&mut self.known_cells) {
            let raw = columns.raw(row, pair.1);
            let place = match known.get_index_of(raw) {
                Some(place) => place,
                None => {
                    let key = self.tasks.cells[pair.0].key_number(&ids[pair.0].key(&cell(pair)?));
                    known.insert_full(raw.into(), KnownCell { key, is_spelling_noted: false }).0
                }
            };
            key.extend(known[place].key);
            seen.push(place);
        }
        // Where the forecasts name their targets, they are chosen, and the truth follows by its key.
        let target = self.request.target.as_ref().filter(|_| !self.targets.are_in_forecasts);
        let is_wanted = || target.is_none_or(|wanted| self.targets.is_wanted(wanted, &target_cells));
        let candidates = &mut found.candidates[index];
        let Some(&place) = candidates.by_key.get(&key).filter(|_| is_wanted()) else { return Ok(()) };
        let versions = &mut candidates.versions[place as usize];
        if let Some([place, name]) =
            columns.place_and_name.filter(|_| self.request.wants_place_names && versions.is_empty())
        {
            found.place_names.add(columns.raw(row, place), columns.raw(row, name));
        }
        for ((pair, known), place) in columns.matched.iter().zip(&mut self.known_cells).zip(seen) {
            if !std::mem::replace(&mut known[place].is_spelling_noted, true) {
                found.spellings.add(ids, pair.0, &cell(pair)?, SeenIn::Truth);
            }
        }
        if let Some((distance, series)) = reader.read(given, &self.request)? {
            versions.add(distance, series);
        }
        Ok(())
    }
}
