//! Which of a hub's task ids play which part in its report.

use chrono::{Datelike, NaiveDate};

use super::cell::read_iso_date;
use super::config::Config;
use super::targets::Targets;
use super::task_id::{IdType, ROUND_ID};
use super::tasks::Tasks;

pub struct Roles {
    /// The names of all the ids.
    pub columns: Vec<String>,
    /// The id along which scores depend on each other.
    pub round: Option<String>,
    /// The id that holds the date forecast.
    pub date: Option<String>,
    /// The ids to break the scores down by, with the horizon first.
    pub across: Vec<String>,
}

impl Tasks {
    /// A hub with no round but the date forecast has that as its round.
    pub(super) fn roles(&self, config: &Config, targets: &Targets) -> Roles {
        let name = |place: usize| self.ids[place].name.clone();
        let (round, derived) = (self.origin(config).or(self.date), config.derived_task_ids());
        let is_across = |&place: &usize| {
            let id = &self.ids[place];
            let is_a_time =
                id.id_type == IdType::Date || id.name == ROUND_ID || [round, self.date].contains(&Some(place));
            !(is_a_time || derived.contains(&id.name) || targets.columns.iter().any(|target| target.name == id.name))
        };
        let mut across: Vec<String> = (0..self.ids.len()).filter(is_across).map(name).collect();
        across.sort_by_key(|name| name != "horizon");
        Roles {
            columns: (0..self.ids.len()).map(name).collect(),
            round: round.map(name),
            date: self.date.map(name),
            across,
        }
    }
}

/// Rounds are in the order of their dates or numbers, or else in that of `tasks.json`.
pub fn order_of_round(round: &str, named: &[String]) -> Option<i64> {
    let of_date =
        read_iso_date(round).or_else(|| round.parse::<NaiveDate>().ok()).map(|date| date.num_days_from_ce().into());
    of_date
        .or_else(|| round.parse().ok())
        .or_else(|| named.iter().position(|name| name == round).map(|place| place as i64))
}
