//! Each task's observation, once all the truth has been read.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::Truth;
use super::bounds;
use super::filters::Filters;
use super::observation::Observation;
use super::place_names::PLACE;
use super::thresholds;
use super::versions::Value;
use crate::date_offset::DateCheck;
use crate::error::{Error, Result};
use crate::model_tasks::{Categories, ModelTasks};
use crate::output_type::OutputType;
use crate::paths::file_name;
use crate::roles::{Roles, order_of_round};
use crate::task_id::IdType;
use crate::tasks::{SeenIn, Spellings, Task};
use scorecast_kernel::forecast::packed;
use scorecast_kernel::shortened;

pub struct Matches {
    /// For each task that was given, its place in `tasks` from 1, or `None` if it is not wanted. Tasks that
    /// differ only in their spelling have the same place.
    pub numbers: Vec<Option<i64>>,
    pub tasks: Vec<ObservedTask>,
    pub roles: Roles,
    /// The files that the observations are from, and their latest version.
    pub truth: String,
    /// The locations that have a name, and their names.
    pub places: Vec<String>,
    pub place_names: Vec<String>,
}

pub struct ObservedTask {
    /// The task ids, [`packed`], each spelt alike throughout the hub.
    pub task: Vec<u8>,
    pub target: Option<String>,
    /// The same ids, with the date forecast filled in where it had to be worked out.
    pub labels: Vec<u8>,
    /// A number that gives the order of the rounds.
    pub round: Option<i64>,
    pub truth: Observation,
    /// What is wrong with the task, though its forecasts can be scored.
    pub note: Option<String>,
}

impl Truth {
    pub fn matches(&self) -> Result<Matches> {
        let (tasks, ids) = (&self.tasks, &self.tasks.ids);
        let target_places: Vec<_> = self.targets.columns.iter().map(|column| tasks.place(&column.name)).collect();
        let target_cells = |task: &'_ Task| -> Vec<Option<String>> {
            target_places.iter().map(|place| place.map(|place| task.text(place).into())).collect()
        };
        let is_wanted = |task: &Task| {
            let cells = target_cells(task);
            let cells: Vec<_> = cells.iter().map(Option::as_deref).collect();
            self.request.target.as_ref().is_none_or(|wanted| self.targets.is_wanted(wanted, &cells))
        };
        let label = |texts: &[&str]| {
            self.targets.label(&target_places.iter().map(|place| place.map(|place| texts[place])).collect::<Vec<_>>())
        };
        if !self.found.has_rows {
            return Err(self.request.no_observations(&self.hub.path));
        }
        self.check_target(self.targets.are_in_forecasts.then(|| tasks.tasks.iter().any(is_wanted)), || {
            tasks.tasks.iter().filter_map(|task| label(&task.texts())).collect()
        })?;

        let (spellings, model_tasks) =
            (self.spellings(), ModelTasks::new(&self.hub.config, ids, self.request.output_type));
        let roles = tasks.roles(&self.hub.config, &self.targets);
        let (round, named_rounds) =
            (roles.round.as_deref().and_then(|name| tasks.place(name)), self.hub.config.named_rounds());
        let mut matches = Matches {
            numbers: Vec::new(),
            tasks: Vec::new(),
            roles,
            truth: self.files_and_version(),
            places: Vec::new(),
            place_names: Vec::new(),
        };
        let filters = Filters::new(&self.request, tasks, &self.hub.config)?;
        let (mut numbers, mut all_bounds) = (HashMap::default(), Vec::new());
        let date_check = DateCheck::new(tasks, &model_tasks, &self.hub.config);
        let (mut observed_targets, mut first_conflict) = (BTreeSet::new(), None);
        for task in &tasks.tasks {
            if !is_wanted(task) || !filters.keep(task) {
                matches.numbers.push(None);
                continue;
            }
            let configured = model_tasks.spellings(&task.texts());
            let spelt =
                |place: usize| configured[place].unwrap_or_else(|| spellings.chosen(ids, place, task.text(place)));
            let texts: Vec<&str> = (0..ids.len()).map(spelt).collect();
            let mut cells = Vec::new();
            texts[..tasks.own_ids()].iter().for_each(|&text| packed::push_cell(&mut cells, Some(text)));
            let number = *numbers.entry(cells.clone()).or_insert(matches.tasks.len() as i64 + 1);
            matches.numbers.push(Some(number));
            if number <= matches.tasks.len() as i64 {
                continue;
            }
            let mut truth = self.observation(task).unwrap_or_else(|conflict| {
                let problem = Some(conflict.to_string());
                first_conflict.get_or_insert(conflict);
                Observation { problem, ..Observation::default() }
            });
            self.add_configuration(&mut truth, &texts, &model_tasks);
            truth.text = truth.text.take().or_else(|| thresholds::in_words(&truth));
            if truth.number.is_some() || truth.text.is_some() {
                observed_targets.insert(label(&texts));
            }
            let (labels, round) =
                (tasks.labels(task, &texts), round.and_then(|place| order_of_round(texts[place], &named_rounds)));
            let note = date_check.as_ref().and_then(|check| check.note(task));
            all_bounds.push(model_tasks.bounds(&texts));
            matches.tasks.push(ObservedTask { task: cells, target: label(&texts), labels, round, truth, note });
        }
        if let Some(place) = tasks.place(PLACE).filter(|_| self.request.wants_place_names) {
            let places = matches.tasks.iter().filter_map(|own| packed::cells(&own.labels).nth(place)?);
            (matches.places, matches.place_names) = self.found.place_names.of(places);
        }
        let bounded = matches.tasks.iter_mut().zip(all_bounds);
        bounds::remove_those_on_another_scale(
            bounded.map(|(task, bounds)| (&mut task.truth, task.target.as_deref(), bounds)).collect(),
        );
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
            _ => Ok(matches),
        }
    }

    /// A file's folders are left out, since they may say where the user's machine keeps it.
    fn files_and_version(&self) -> String {
        let each = || self.found.candidates.iter().flat_map(|candidates| candidates.by_key.values());
        let files = each().flat_map(|versions| versions.values()).map(|(.., file)| file_name(file));
        let files = shortened(files.collect::<BTreeSet<_>>().iter());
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
            self.tasks.tasks.iter().for_each(|task| spellings.add(ids, place, task.text(place), SeenIn::Forecast));
        }
        spellings
    }

    /// What the current rows agree on. The error is that they do not.
    fn observation(&self, task: &Task) -> Result<Observation> {
        let each = self
            .found
            .candidates
            .iter()
            .map(|candidates| &candidates.by_key[&self.tasks.key(task, &candidates.places)]);
        let mut by_threshold = BTreeMap::new();
        for (threshold, value, file) in each.flat_map(|versions| versions.values()) {
            let (first, first_file) = *by_threshold.entry(threshold).or_insert((value, file));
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
        match by_threshold.remove("") {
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
    fn add_configuration(&self, truth: &mut Observation, cells: &[&str], model_tasks: &ModelTasks<'_>) {
        let Categories { listed, is_ordered, doubt } = match &self.request.categories {
            Some(listed) => Categories { listed: listed.clone(), is_ordered: true, doubt: None },
            None if self.request.output_type.observes_a_number() => Categories::default(),
            None => model_tasks.categories(cells),
        };
        listed.iter().for_each(|category| packed::push_cell(&mut truth.listed, Some(category)));
        truth.is_ordered = is_ordered && (doubt.is_none() || self.request.output_type == OutputType::Pmf);
        truth.doubt = doubt.filter(|_| self.request.output_type == OutputType::Pmf).map(|reason| {
            format!("the order of the categories, and so the rps, is a guess, since {reason}; give it with categories := [...]")
        });
    }
}
