//! Matching a hub's truth, in any layout, to its tasks.

mod columns;
mod versions;

use std::collections::{BTreeSet, HashMap};

use columns::Columns;
use smol_str::SmolStr;
use versions::Report;

use super::csv_file::CsvFile;
use super::tasks::Spellings;
use super::{Observation, Result, Tasks, cell, packed};
use crate::kernel::shortened;

/// The arguments of the macro that was called.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub path: &'a str,
    pub output_type: &'a str,
    pub target: Option<&'a str>,
    pub truth: Option<&'a str>,
    pub as_of: Option<&'a str>,
}

/// What the files that have one set of task ids report for each task's key on them.
struct Reports {
    on: Vec<usize>,
    by_key: HashMap<String, Vec<Report>>,
}

pub struct Truth<'a> {
    tasks: &'a Tasks<'a>,
    request: Request<'a>,
    as_of: Option<SmolStr>,
    reports: Vec<Reports>,
    spellings: Spellings,
    targets: BTreeSet<SmolStr>,
    /// A file with rows but no column `target`.
    without_target: Option<SmolStr>,
    has_rows: bool,
}

impl<'a> Truth<'a> {
    pub fn new(tasks: &'a Tasks<'a>, request: Request<'a>) -> Result<Self> {
        tasks.check_columns()?;
        let date = |text| {
            cell::date(text)
                .map(SmolStr::from)
                .ok_or_else(|| format!("as_of is '{text}', but must be a date written YYYY-MM-DD"))
        };
        let (reports, spellings, targets) = Default::default();
        Ok(Self {
            tasks,
            request,
            as_of: request.as_of.map(date).transpose()?,
            reports,
            spellings,
            targets,
            without_target: None,
            has_rows: false,
        })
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

    /// The rows of a parquet file. It has the columns of all such files, so an empty one may not be its own.
    pub fn add_table(&mut self, file: &str, header: &[&str], rows: &[Vec<&str>]) -> Result<()> {
        let header = header.iter().map(|name| name.trim().to_lowercase()).collect();
        let (columns, layout) = self.open(file, header, |column| rows.iter().any(|row| !row[column].is_empty()))?;
        rows.iter().try_for_each(|row| self.add_row(&columns, layout, |column| row[column], false))
    }

    /// A file's columns, and the index of its reports.
    fn open(&mut self, file: &str, header: Vec<String>, is_used: impl Fn(usize) -> bool) -> Result<(Columns, usize)> {
        let columns = Columns::new(file, header, is_used, &self.tasks.names, self.request)?;
        let on: Vec<usize> = columns.matched.iter().map(|&(ours, _)| ours).collect();
        let layout = self.reports.iter().position(|reports| reports.on == on).unwrap_or(self.reports.len());
        if layout == self.reports.len() {
            let by_key =
                self.tasks.tasks.iter().map(|task| (Tasks::key(task, on.iter().copied()), Vec::new())).collect();
            self.reports.push(Reports { on, by_key });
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
        let Some(reports) = self.reports[layout].by_key.get_mut(&key).filter(|_| is_wanted) else { return Ok(()) };
        if reports.is_empty() {
            for &(ours, theirs) in &columns.matched {
                self.spellings.offer(ours, &row.task_id(theirs)?, true);
            }
        }
        reports.extend(Report::new(&row, self.request.output_type, self.as_of.as_deref())?);
        Ok(())
    }

    /// Each task with its observation, or `None` if it is of another target than the one asked for.
    pub fn observations(mut self) -> Result<Vec<Option<Observation>>> {
        let Tasks { names, tasks } = self.tasks;
        let target_column = names.iter().position(|&name| name == "target");
        let target = |cells: &[Option<&'a str>]| target_column.map(|column| cells[column].unwrap_or_default());
        self.check_request(target_column.map(|_| tasks.iter().filter_map(|(cells, _)| target(cells)).collect()))?;
        for (column, cell) in tasks.iter().flat_map(|(cells, _)| cells.iter().enumerate()) {
            self.spellings.offer(column, cell.unwrap_or_default(), false);
        }
        self.reports.iter_mut().flat_map(|reports| reports.by_key.values_mut()).for_each(versions::keep_current);

        let (mut observations, mut fitted) = (Vec::new(), BTreeSet::new());
        for task @ (cells, _) in tasks {
            if !is_wanted(self.request.target, target(cells)) {
                observations.push(None);
                continue;
            }
            let reports =
                self.reports.iter().flat_map(|reports| &reports.by_key[&Tasks::key(task, reports.on.iter().copied())]);
            let describe = || {
                let matched: BTreeSet<usize> = self.reports.iter().flat_map(|reports| reports.on.clone()).collect();
                shortened(
                    matched
                        .iter()
                        .map(|&column| format!("{} is '{}'", names[column], cells[column].unwrap_or_default())),
                )
            };
            let (observed, category) = versions::settle(reports, describe)?;
            if observed.is_some() || category.is_some() {
                fitted.extend(target(cells).map(cell::key));
            }
            let mut task = Vec::new();
            for (column, cell) in cells.iter().enumerate() {
                packed::push_cell(&mut task, Some(&self.spellings.best(column, cell.unwrap_or_default())));
            }
            observations.push(Some(Observation { task, observed, category }));
        }
        match self.without_target {
            Some(file) if fitted.len() > 1 => Err(format!(
                "{file} has no column target, and would fit the targets [{}]; choose one with target := '...'",
                shortened(fitted.iter())
            )),
            _ => Ok(observations),
        }
    }

    /// `forecast` has the forecasts' targets, if they name any.
    fn check_request(&self, forecast: Option<BTreeSet<&str>>) -> Result<()> {
        let Request { path, output_type, target, truth, .. } = self.request;
        let targets = forecast.unwrap_or_else(|| self.targets.iter().map(SmolStr::as_str).collect());
        match (truth, target) {
            (Some(truth), _) if !self.has_rows => Err(format!(
                "truth is '{truth}', but must be a CSV or parquet file with observations, or a folder of them"
            )),
            (None, _) if !self.has_rows => Err(format!(
                "found no observations in {path}/target-data/oracle-output or time-series (.csv, .parquet or a folder); \
                 name a file with truth := '...'"
            )),
            (_, Some(name)) if !targets.iter().any(|known| is_wanted(target, Some(known))) => Err(format!(
                "target is '{name}', but must be one of the {output_type} targets [{}]",
                shortened(targets.iter())
            )),
            _ => Ok(()),
        }
    }
}

fn is_wanted(wanted: Option<&str>, target: Option<&str>) -> bool {
    wanted.zip(target).is_none_or(|(wanted, target)| cell::key(wanted) == cell::key(target))
}
