//! Checking submissions against `tasks.json`. A fault in a file is a finding here, and never an error.

mod dates;
mod findings;
mod forecasts;
mod naming;
mod required;
mod round;
mod rows;
mod samples;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::config::schema::Round;
use crate::error::{Error, Result};
use crate::format::{Format, ReadFile};
use crate::layout::is_forecast_header;
use crate::opening::Hub;
use crate::paths::file_name;
use crate::selection::Submissions;
use crate::table::Table;
use dates::DateRule;
pub use findings::Finding;
use findings::{Findings, Rule};
use naming::Name;
use round::RoundRules;

/// All that is needed to check any one file.
#[derive(Serialize, Deserialize)]
pub struct Checker {
    hub: Hub,
    /// The one file to check, in place of those that the hub has.
    only: Option<String>,
    date_rule: Option<DateRule>,
}

impl Checker {
    /// `listed` has the files in the hub's output folder, and `matched` those that the argument `file` names.
    pub fn new(hub: Hub, only: Option<String>, listed: &[&str], matched: &[&str]) -> Result<Self> {
        hub.check_tasks_are_valid()?;
        if hub.config.tasks.rounds.is_empty() {
            return Err(Error::NoTasks { path: hub.path.0 });
        }
        hub.submissions.selection.check_models(listed.iter().filter_map(|file| hub.submissions.model_of(file)))?;
        match only {
            Some(_) if hub.submissions.selection.is_partial() => Err(Error::FileAndSelection),
            Some(file) if matched.is_empty() => Err(Error::NoSuchFile { file }),
            None if listed.is_empty() => Err(hub.no_forecast_files()),
            only => Ok(Self { date_rule: DateRule::new(&hub.config), hub, only }),
        }
    }

    pub fn scope(&self) -> Scope {
        Scope(self.only.is_none().then(|| self.hub.submissions.clone()))
    }

    /// A finding for each file whose model has another for the same round.
    pub fn second_files(&self, listed: &[&str]) -> Vec<Finding> {
        let mut by_round = BTreeMap::<_, Vec<&str>>::new();
        let is_submission = |file: &&&str| matches!(self.hub.submissions.choose(file), Ok(Some(_)));
        for &file in listed.iter().filter(is_submission) {
            let name = Name::of(file, &self.hub.submissions);
            by_round.entry((name.model, name.round)).or_default().push(file);
        }
        let finding = |file: &str| {
            let name = Name::of(file, &self.hub.submissions);
            let others =
                by_round.get(&(name.model, name.round)).filter(|_| self.hub.submissions.model_of(file).is_some())?;
            let other = others.iter().map(|other| file_name(other)).filter(|&other| other != file_name(file)).min()?;
            let mut findings = Findings::default();
            findings.of_file(Rule::File, || format!("the model also has {other} for this round; keep one file"));
            findings.finish(file, [name.model, name.round], None).pop()
        };
        match &self.only {
            Some(file) => finding(file).into_iter().collect(),
            None => by_round.values().flatten().filter_map(|file| finding(file)).collect(),
        }
    }

    pub fn check(&self, file: &str, read: ReadFile<'_>) -> Vec<Finding> {
        let (name, mut findings) = (Name::of(file, &self.hub.submissions), Findings::default());
        let round = self.round_of(&name, &mut findings);
        let formats = round.and_then(|round| round.file_format.as_ref()).or(self.hub.config.admin.file_format.as_ref());
        name.check(formats.map(Vec::as_slice), self.hub.config.tasks.schema_version.is_some(), &mut findings);
        let Some(format) = Format::of(file) else { return findings.finish(file, [name.model, name.round], None) };
        let content = findings.unless_unreadable(format.read(file, read));
        let table = content
            .as_ref()
            .and_then(|content| findings.unless_unreadable(Table::open(file, format, content, is_forecast_header)));
        match table.as_ref().zip(round) {
            Some((table, _)) if table.header.is_empty() => findings.of_file(Rule::File, || "it is empty".into()),
            Some((table, round)) => self.check_rows(table, round, &name, &mut findings),
            None => {}
        }
        findings.finish(file, [name.model, name.round], table.as_ref())
    }

    /// A hub that has one set of rules for all its rounds holds a file of an unknown round to those.
    fn round_of(&self, name: &Name<'_>, findings: &mut Findings) -> Option<&Round> {
        let rounds = &self.hub.config.tasks.rounds;
        rounds.iter().find(|round| name.round.is_some_and(|id| round::has_id(round, id))).or_else(|| {
            if let Some(id) = name.round {
                findings
                    .of_file(Rule::Round, || format!("its name has the round '{id}', which tasks.json does not have"));
            }
            rounds.first().filter(|_| rounds.len() == 1)
        })
    }

    fn check_rows(&self, table: &Table<'_>, round: &Round, name: &Name<'_>, findings: &mut Findings) {
        if let Some(departure) = table.departure() {
            findings.of_file(Rule::File, || departure);
        }
        let mut rules = RoundRules::new(&self.hub.config, round);
        let Some(columns) = rows::find_columns(table, &rules, findings) else { return };
        let read = rows::read(table, &columns, &mut rules, name.round, findings);
        let Some(mut submission) = findings.unless_unreadable(read) else { return };
        if submission.tasks.is_empty() {
            return findings.of_file(Rule::File, || "it has no rows".into());
        }
        if let Some(rule) = &self.date_rule {
            rule.check(&submission, &rules, findings);
        }
        forecasts::check(&mut submission, &rules, findings);
        required::check(&submission, &rules, findings);
        samples::check(&submission, &rules, findings);
    }
}

/// Which files are checked. `None` is whichever one is given.
#[derive(Serialize, Deserialize)]
pub struct Scope(Option<Submissions>);

impl Scope {
    /// A file that holds data is checked even if it cannot be read as a forecast.
    pub fn has(&self, file: &str) -> Result<bool> {
        let Some(submissions) = &self.0 else { return Ok(true) };
        match submissions.choose(file) {
            Ok(chosen) => Ok(chosen.is_some()),
            Err(error @ Error::RoundIsNoDate { .. }) if !submissions.named_rounds.is_empty() => Err(error),
            Err(_) => Ok(true),
        }
    }
}
