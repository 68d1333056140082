//! Each task's observation, once all the truth has been read.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Truth;
use super::filters::Filters;
use super::matched_task::Record;
use super::observation::Observation;
use super::place_names::PLACE;
use super::task_targets::TaskTargets;
use super::thresholds;
use super::versions::Value;
use crate::date_offset::DateCheck;
use crate::error::{Error, Result};
use crate::model_tasks::{Categories, Found, ModelTasks};
use crate::output_type::OutputType;
use crate::paths::file_name;
use crate::roles::{Roles, order_of_round};
use crate::spellings::{SeenIn, Spellings};
use crate::task_id::IdType;
use crate::tasks::Task;
use scorecast_kernel::forecast::packed;
use scorecast_kernel::shortened;

pub struct Matches {
    /// Each task that is wanted, for [`ObservedTask::unpack`](super::ObservedTask::unpack). Tasks that differ only in their
    /// spelling are one.
    pub tasks: Vec<Vec<u8>>,
    /// Each spelling of the tasks that a model may have in several pieces, and the spelling that stands for it in `tasks`.
    pub repeatable: Vec<Vec<u8>>,
    pub first_spellings: Vec<Vec<u8>>,
    pub roles: Roles,
    /// Whether the rounds of all tasks have an order.
    pub has_rounds: bool,
    /// The files that the observations are from, and their latest version.
    pub truth: String,
    /// The locations that have a name, and their names.
    pub places: Vec<String>,
    pub place_names: Vec<String>,
}

impl Truth {
    /// A task's ids, packed, as its file has them.
    fn given(&self, task: Task<'_>, bytes: &mut Vec<u8>) {
        bytes.clear();
        (0..self.tasks.own_ids()).for_each(|place| packed::push_cell(bytes, task.cell(place)));
    }

    /// For each task, the one that stands for all that differ from it only in their spelling, and whether there are several. That is the
    /// last, or the last whose date could be found. It is empty if there are no such tasks.
    fn alike_tasks<'a, 'b>(&'a self, spelt: impl Fn(Task<'a>) -> SmallVec<[&'b str; 8]>) -> Vec<(Task<'a>, bool)> {
        let (tasks, mut alike) = (self.tasks.iter().take_while(|_| self.tasks.has_respellings()), HashMap::default());
        for task in tasks.clone() {
            let replace = |(known, _): &mut (Task<'a>, bool)| {
                std::cmp::max_by_key(*known, task, |own| own.date_found_elsewhere().is_some())
            };
            alike.entry(spelt(task)).and_modify(|own| *own = (replace(own), true)).or_insert((task, false));
        }
        tasks.map(|task| alike[&spelt(task)]).collect()
    }

    pub fn matches(&self) -> Result<Matches> {
        let (tasks, ids, config) = (&self.tasks, &self.tasks.ids, &self.hub.config);
        let (spellings, model_tasks) = (self.spellings(), ModelTasks::new(config, tasks, self.request.output_type));
        let mut targets = TaskTargets::new(&self.targets, tasks, self.request.target.as_deref());
        if !self.found.has_rows {
            return Err(self.request.no_observations(&self.hub.path));
        }
        self.check_target(self.targets.are_in_forecasts.then(|| targets.any_is_wanted()), || {
            targets.all_labels(tasks)
        })?;

        let chosen = |place: usize| tasks.cells[place].texts().map(|text| spellings.chosen(ids, place, text)).collect();
        let chosen: Vec<Vec<&str>> = (0..tasks.own_ids()).map(chosen).collect();
        let spelt = |task: Task<'_>| -> SmallVec<[&str; 8]> {
            let found = model_tasks.find(task);
            let configured = |place| found.and_then(|found| model_tasks.spelling(found, task, place));
            (0..chosen.len())
                .map(|place| configured(place).unwrap_or(chosen[place][task.number(place) as usize]))
                .collect()
        };
        let roles = tasks.roles(config, &self.targets);
        let (round, named_rounds) = (roles.round.as_deref().and_then(|name| tasks.place(name)), config.named_rounds());
        let mut matches = Matches {
            tasks: Vec::new(),
            repeatable: Vec::new(),
            first_spellings: Vec::new(),
            roles,
            has_rounds: true,
            truth: self.files_and_version(),
            places: Vec::new(),
            place_names: Vec::new(),
        };
        let (filters, date_check) =
            (Filters::new(&self.request, tasks, config)?, DateCheck::new(tasks, &model_tasks, config));
        let alike = self.alike_tasks(spelt);
        let place_of_places = tasks.place(PLACE).filter(|_| self.request.wants_place_names);
        let (mut places, mut bounded, mut first_conflict) = (BTreeSet::new(), Vec::new(), None);
        let (mut given, mut buffer) = (Vec::new(), Vec::new());
        for task in tasks.iter().filter(|&task| filters.keep(task)) {
            if !targets.is_wanted(task) {
                continue;
            }
            let (first, is_respelt) = alike.get(task.index).copied().unwrap_or((task, false));
            self.given(task, &mut given);
            if is_respelt || task.may_repeat() {
                self.given(first, &mut buffer);
                matches.repeatable.push(given.clone());
                matches.first_spellings.push(buffer.clone());
            }
            if first.index != task.index {
                continue;
            }
            let (found, texts) = (model_tasks.find(task), spelt(task));
            let text = |place: usize| texts.get(place).copied().unwrap_or_else(|| task.text(place));
            let mut truth = self.observation(task).unwrap_or_else(|conflict| {
                let problem = Some(conflict.to_string());
                first_conflict.get_or_insert(conflict);
                Observation { problem, ..Observation::default() }
            });
            self.add_configuration(&mut truth, found, &model_tasks);
            truth.text = truth.text.take().or_else(|| thresholds::in_words(&truth));

            let place_of_label = targets.place_of(text);
            let Some((target, observed)) = targets.by_label.get_index_mut(place_of_label) else { continue };
            observed.has_any |= truth.number.is_some() || truth.text.is_some();
            if let Some(number) = truth.number {
                let bounds = found.map_or([f64::NEG_INFINITY, f64::INFINITY], Found::bounds);
                observed.tally.add(number, bounds);
                bounded.push((matches.tasks.len() as u32, place_of_label as u32, number, bounds));
            }
            places.extend(place_of_places.map(text));
            let round = round.and_then(|place| order_of_round(text(place), &named_rounds));
            matches.has_rounds &= round.is_some();
            let record = Record {
                task_number: matches.tasks.len() as i64 + 1,
                given: &given,
                respelt: texts.iter().copied().enumerate().filter(|&(place, text)| text != task.text(place)).collect(),
                found_date: tasks.date.zip(task.date_found_elsewhere()),
                target: target.as_deref(),
                round,
                truth,
                other_scale: None,
                note: date_check.as_ref().and_then(|check| check.note(task)),
            };
            matches.tasks.push(record.pack(&mut buffer));
        }
        (matches.places, matches.place_names) = self.found.place_names.of(places.into_iter());
        for (task, target, number, bounds) in bounded {
            let (packed, other_scale) = (
                &mut matches.tasks[task as usize],
                targets.by_label[target as usize].tally.other_scale(number, bounds),
            );
            if let Some(record) = other_scale.and_then(|_| postcard::from_bytes(packed).ok()) {
                *packed = Record { other_scale, ..record }.pack(&mut buffer);
            }
        }
        let observed_targets =
            targets.by_label.into_iter().filter(|(_, own)| own.has_any).map(|(label, _)| label).collect();
        self.check_observed(observed_targets, first_conflict, &model_tasks).map(|()| matches)
    }

    /// Fails if the truth is in conflict wherever it has anything, or if it could be that of several targets.
    fn check_observed(
        &self,
        mut observed_targets: BTreeSet<Option<String>>,
        first_conflict: Option<Error>,
        model_tasks: &ModelTasks<'_>,
    ) -> Result<()> {
        // The targets that are not being scored could be the ones that such a truth is of.
        if self.found.without_target.is_some() && self.request.target.is_none() && observed_targets.len() == 1 {
            let fitting = self
                .found
                .candidates
                .iter()
                .flat_map(|own| model_tasks.targets_with(&own.places, &self.targets.columns));
            observed_targets = Some(fitting.map(Some).collect::<BTreeSet<_>>())
                .filter(|all| all.len() > 1)
                .unwrap_or(observed_targets);
        }
        match (&self.found.without_target, first_conflict) {
            (_, Some(conflict)) if observed_targets.is_empty() => Err(conflict),
            (Some(file), _) if observed_targets.len() > 1 => Err(Error::TruthFitsSeveralTargets {
                file: file.to_string(),
                column: self.targets.columns[0].name.clone(),
                targets: shortened(observed_targets.iter().flatten()),
            }),
            _ => Ok(()),
        }
    }

    /// A file's folders are left out, since they may say where the user's machine keeps it.
    fn files_and_version(&self) -> String {
        let each = || self.found.candidates.iter().flat_map(|candidates| &candidates.versions);
        let mut last = "";
        let files = each()
            .flat_map(|versions| versions.values())
            .filter(|(.., file)| std::mem::replace(&mut last, file) != *file);
        let files = shortened(files.map(|(.., file)| file_name(file)).collect::<BTreeSet<_>>().iter());
        match each().filter_map(|versions| versions.latest()).max() {
            _ if files.is_empty() => "no observation of these tasks".into(),
            Some(version) if !version.is_empty() => format!("{files}, in the version of {version}"),
            _ => format!("{files}, with no version stated"),
        }
    }

    /// Fails if there is no such target. `is_forecast` says whether a task is of it, if the forecasts name their targets.
    fn check_target(&self, is_forecast: Option<bool>, forecast: impl Fn() -> BTreeSet<String>) -> Result<()> {
        let Some(target) = &self.request.target else { return Ok(()) };
        let is_observed = || self.found.targets.iter().any(|known| self.targets.is_wanted(target, &[Some(known)]));
        // A part of a hub need not have forecasts of each target.
        let may_be_unseen = is_forecast.is_none() || self.hub.submissions.selection.is_partial();
        if is_forecast.unwrap_or_else(is_observed) || (may_be_unseen && self.targets.is_configured(target)) {
            return Ok(());
        }
        let observed =
            || self.found.targets.iter().map(|target| target.to_string()).chain(self.targets.configured_ids());
        let known = shortened(if is_forecast.is_some() { forecast() } else { observed().collect() }.iter());
        Err(Error::UnknownTarget { target: target.clone(), output_type: self.request.output_type.name(), known })
    }

    fn spellings(&self) -> Spellings {
        let (ids, mut spellings) = (&self.tasks.ids, Spellings::default());
        spellings.merge(&self.found.spellings);
        for (place, id) in ids.iter().enumerate() {
            let configured = self.hub.config.lists_of(&id.name).filter(|_| id.id_type == IdType::Text);
            configured.flat_map(|list| list.texts()).for_each(|text| spellings.add(ids, place, &text, SeenIn::Config));
            self.tasks.cells[place].texts().for_each(|text| spellings.add(ids, place, text, SeenIn::Forecast));
        }
        spellings
    }

    /// What the current rows agree on. The error is that they do not.
    fn observation(&self, task: Task<'_>) -> Result<Observation> {
        let each = self
            .found
            .candidates
            .iter()
            .map(|candidates| &candidates.versions[candidates.of_task[task.index] as usize]);
        let (mut whole, mut by_threshold) = (None, BTreeMap::new());
        for (threshold, value, file) in each.flat_map(|versions| versions.values()) {
            let (first, first_file) = *match threshold {
                "" => whole.get_or_insert((value, file)),
                _ => by_threshold.entry(threshold).or_insert((value, file)),
            };
            if first != value {
                let matched: BTreeSet<usize> =
                    self.found.candidates.iter().flat_map(|candidates| candidates.places.clone()).collect();
                return Err(Error::AmbiguousTruth {
                    files: if first_file == file { file.into() } else { format!("{first_file}, with {file},") },
                    values: [first.to_string(), value.to_string()],
                    task: shortened(
                        matched
                            .iter()
                            .map(|&place| format!("{} is '{}'", self.tasks.ids[place].name, task.text(place))),
                    ),
                });
            }
        }
        let mut observation = Observation::default();
        match whole {
            Some((&Value::Number(number), _)) if self.request.output_type.observes_a_number() => {
                observation.number = Some(number)
            }
            other => observation.text = other.map(|(value, _)| value.to_string()),
        }
        for (threshold, (value, _)) in by_threshold {
            packed::push_row(&mut observation.indicators, threshold, Some((*value == Value::Number(1.0)).into()));
        }
        Ok(observation)
    }

    /// Adds what the configuration, or an argument in its place, says of a task.
    fn add_configuration(&self, truth: &mut Observation, found: Option<Found<'_>>, model_tasks: &ModelTasks<'_>) {
        let Categories { listed, is_ordered, doubt } = match &self.request.categories {
            Some(listed) => Categories { listed: listed.clone(), is_ordered: true, doubt: None },
            None if self.request.output_type.observes_a_number() => Categories::default(),
            None => found.map(|found| model_tasks.categories(found)).unwrap_or_default(),
        };
        listed.iter().for_each(|category| packed::push_cell(&mut truth.listed, Some(category)));
        truth.is_ordered = is_ordered && (doubt.is_none() || self.request.output_type == OutputType::Pmf);
        truth.doubt = doubt.filter(|_| self.request.output_type == OutputType::Pmf).map(|reason| {
            format!("the order of the categories, and so the rps, is a guess, since {reason}; give it with categories := [...]")
        });
    }
}
