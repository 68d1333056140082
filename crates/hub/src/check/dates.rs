//! The rule that a date forecast is its origin, plus its horizon, plus the hub's own offset.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::findings::{Findings, Rule};
use super::round::RoundRules;
use super::rows::Submission;
use crate::config::{Config, DATE_NAMES};
use crate::date_offset::{dates, departure, fit_of_offsets};

#[derive(Serialize, Deserialize)]
pub struct DateRule {
    /// The columns of the origin, the horizon and the date.
    names: [String; 3],
    /// The offsets in days that fit `tasks.json` best. Where 0 is among them, it is the only one.
    offsets: Vec<i64>,
}

impl DateRule {
    pub fn new(config: &Config) -> Option<Self> {
        let is_listed = |name: &String| config.lists_of(name).next().is_some();
        let origin = config.origin_names().find(is_listed)?;
        let date = DATE_NAMES.into_iter().map(String::from).find(|name| is_listed(name) && *name != origin)?;
        let fits = fit_of_offsets(config, [&origin, "horizon", &date]);
        let best = fits.values().max().copied();
        let offsets: Vec<i64> =
            fits.iter().filter(|(_, fit)| Some(**fit) == best).map(|(offset, _)| offset.num_days()).collect();
        Some(Self {
            names: [origin, "horizon".into(), date],
            offsets: if offsets.contains(&0) { vec![0] } else { offsets },
        })
    }

    /// Among offsets that fit equally well, the file is held to the one that most of its tasks have.
    pub fn check(&self, submission: &Submission, rules: &RoundRules<'_>, findings: &mut Findings) {
        let names = self.names.each_ref().map(String::as_str);
        let [Some(origin), Some(horizon), Some(date)] =
            names.map(|name| rules.ids.iter().position(|id| id.id.name == name))
        else {
            return;
        };
        let dated = submission.tasks.iter().filter_map(|(cells, task)| {
            let text_of = |name: &str| {
                rules.ids.iter().zip(cells).find(|(id, _)| id.id.name == name).map(|(id, &cell)| id.text(cell))
            };
            let targets = &rules.model_tasks[task.nearest?].config.target_metadata;
            let target = targets.iter().find(|target| {
                targets.len() == 1 || target.keys().all(|(name, value)| text_of(&name) == Some(&value))
            })?;
            let unit = target.time_unit.as_deref().filter(|_| target.is_step_ahead == Some(true))?;
            Some((task, dates([origin, horizon, date].map(|place| rules.ids[place].text(cells[place])), unit)?))
        });
        let dated: Vec<_> = dated.collect();
        let mut votes: BTreeMap<i64, usize> = self.offsets.iter().map(|&offset| (offset, 0)).collect();
        for offset in dated.iter().map(|(_, (expected, given))| (*given - *expected).num_days()) {
            if self.offsets.is_empty() || votes.contains_key(&offset) {
                *votes.entry(offset).or_default() += 1;
            }
        }
        let Some((offset, _)) = votes.into_iter().max_by_key(|&(offset, votes)| (votes, -offset.abs())) else { return };
        for (task, dates) in dated {
            if let Some(message) = departure(names, dates, TimeDelta::days(offset)) {
                findings.add(Rule::Date, task.rows, Some(task.first_row), || message);
            }
        }
    }
}
