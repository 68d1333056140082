//! Matching a hub's truth, in any layout, to its tasks.

mod columns;
mod request;
mod versions;

use std::collections::{BTreeSet, HashMap};

use columns::Columns;
pub use request::{Request, read_as_of};
use smol_str::SmolStr;
use versions::Candidate;

use super::csv_file::CsvFile;
use super::tasks::Spellings;
use super::{Error, Observation, Result, Tasks, cell, packed};
use crate::kernel::shortened;

/// The rows of all truth files that have the same set of task ids.
struct Candidates {
    /// The places of those ids among the hub's.
    task_ids: Vec<usize>,
    /// The rows that fit each task, by its key on those ids.
    by_key: HashMap<String, Vec<Candidate>>,
}

pub struct Truth<'a> {
    tasks: &'a Tasks<'a>,
    request: Request<'a>,
    candidates: Vec<Candidates>,
    spellings: Spellings,
    targets: BTreeSet<SmolStr>,
    /// A file with rows but no column `target`.
    without_target: Option<SmolStr>,
    has_rows: bool,
}

impl<'a> Truth<'a> {
    pub fn new(tasks: &'a Tasks<'a>, request: Request<'a>) -> Result<Self> {
        tasks.check_columns()?;
        let (candidates, spellings, targets) = Default::default();
        Ok(Self { tasks, request, candidates, spellings, targets, without_target: None, has_rows: false })
    }

    pub fn add_csv(&mut self, file: &str, content: &[u8]) -> Result<()> {
        let csv = CsvFile::open(file, content)?;
        if csv.header.is_empty() {
            return Ok(());
        }
        let (columns, layout) = self.open(file, csv.header.clone(), |_| true)?;
        let decimal_comma = csv.decimal_comma;
        csv.each_row(|row, _| self.add_row(&columns, layout, |column| row[column], decimal_comma))
    }

    /// The rows of a parquet file. DuckDB gives it the columns of all such files, so an empty column counts as absent.
    pub fn add_table(&mut self, file: &str, header: &[&str], rows: &[Vec<&str>]) -> Result<()> {
        let header = header.iter().map(|name| name.trim().to_lowercase()).collect();
        let (columns, layout) = self.open(file, header, |column| rows.iter().any(|row| !row[column].is_empty()))?;
        rows.iter().try_for_each(|row| self.add_row(&columns, layout, |column| row[column], false))
    }

    /// A file's columns, and the index of its candidates.
    fn open(&mut self, file: &str, header: Vec<String>, is_used: impl Fn(usize) -> bool) -> Result<(Columns, usize)> {
        let columns = Columns::new(file, header, is_used, &self.tasks.names, self.request)?;
        let task_ids: Vec<usize> = columns.matched.iter().map(|&(ours, _)| ours).collect();
        let layout = self
            .candidates
            .iter()
            .position(|candidates| candidates.task_ids == task_ids)
            .unwrap_or(self.candidates.len());
        if layout == self.candidates.len() {
            let by_key =
                self.tasks.tasks.iter().map(|task| (Tasks::key(task, task_ids.iter().copied()), Vec::new())).collect();
            self.candidates.push(Candidates { task_ids, by_key });
        }
        Ok((columns, layout))
    }

    fn add_row<'r>(
        &mut self,
        columns: &'r Columns,
        layout: usize,
        raw: impl Fn(usize) -> &'r str,
        decimal_comma: bool,
    ) -> Result<()> {
        let row = columns.row(raw, decimal_comma);
        self.has_rows = true;
        match row.text(columns.target) {
            None => self.without_target = Some(columns.file.clone()),
            Some(target) if !self.targets.contains(target) => _ = self.targets.insert(target.into()),
            Some(_) => {}
        }
        let mut key = String::with_capacity(64);
        for &(_, theirs) in &columns.matched {
            cell::extend_key(&mut key, &row.task_id(theirs)?);
        }
        let is_wanted = is_wanted(self.request.target, row.text(columns.target));
        let Some(candidates) = self.candidates[layout].by_key.get_mut(&key).filter(|_| is_wanted) else {
            return Ok(());
        };
        if candidates.is_empty() {
            for &(ours, theirs) in &columns.matched {
                self.spellings.add(ours, &row.task_id(theirs)?, true);
            }
        }
        candidates.extend(Candidate::new(&row, self.request.output_type, self.request.as_of)?);
        Ok(())
    }

    /// Each task with its observation, or `None` if it is of another target than the one asked for.
    pub fn observations(mut self) -> Result<Vec<Option<Observation>>> {
        let Tasks { names, tasks } = self.tasks;
        let target_column = names.iter().position(|&name| name == "target");
        let target = |cells: &[Option<&'a str>]| target_column.map(|column| cells[column].unwrap_or_default());
        self.check_request(target_column.map(|_| tasks.iter().filter_map(|(cells, _)| target(cells)).collect()))?;
        for (column, cell) in tasks.iter().flat_map(|(cells, _)| cells.iter().enumerate()) {
            self.spellings.add(column, cell.unwrap_or_default(), false);
        }
        self.candidates
            .iter_mut()
            .flat_map(|candidates| candidates.by_key.values_mut())
            .for_each(versions::keep_current);

        let (mut observations, mut fitted) = (Vec::new(), BTreeSet::new());
        for task @ (cells, _) in tasks {
            if !is_wanted(self.request.target, target(cells)) {
                observations.push(None);
                continue;
            }
            let candidates = self
                .candidates
                .iter()
                .flat_map(|candidates| &candidates.by_key[&Tasks::key(task, candidates.task_ids.iter().copied())]);
            let describe = || {
                let matched: BTreeSet<usize> =
                    self.candidates.iter().flat_map(|candidates| candidates.task_ids.clone()).collect();
                shortened(
                    matched
                        .iter()
                        .map(|&column| format!("{} is '{}'", names[column], cells[column].unwrap_or_default())),
                )
            };
            let (observed, category) = versions::agreed_value(candidates, describe)?;
            if observed.is_some() || category.is_some() {
                fitted.extend(target(cells).map(cell::key));
            }
            let mut task = Vec::new();
            for (column, cell) in cells.iter().enumerate() {
                packed::push_cell(&mut task, Some(&self.spellings.chosen(column, cell.unwrap_or_default())));
            }
            observations.push(Some(Observation { task, observed, category }));
        }
        match self.without_target {
            Some(file) if fitted.len() > 1 => {
                Err(Error::TruthFitsSeveralTargets { file: file.into(), targets: shortened(fitted.iter()) })
            }
            _ => Ok(observations),
        }
    }

    /// Fails if there is no truth, or no such target. `forecast_targets` is `None` if the forecasts have no such column.
    fn check_request(&self, forecast_targets: Option<BTreeSet<&str>>) -> Result<()> {
        let Request { path, output_type, target, truth, .. } = self.request;
        let targets = forecast_targets.unwrap_or_else(|| self.targets.iter().map(SmolStr::as_str).collect());
        match (truth, target) {
            (Some(truth), _) if !self.has_rows => Err(Error::EmptyTruth { truth: truth.into() }),
            (None, _) if !self.has_rows => Err(Error::NoTruth { path: path.into() }),
            (_, Some(name)) if !targets.iter().any(|known| is_wanted(target, Some(known))) => {
                Err(Error::UnknownTarget {
                    target: name.into(),
                    output_type: output_type.name(),
                    known: shortened(targets.iter()),
                })
            }
            _ => Ok(()),
        }
    }
}

fn is_wanted(wanted: Option<&str>, target: Option<&str>) -> bool {
    wanted.zip(target).is_none_or(|(wanted, target)| cell::key(wanted) == cell::key(target))
}
