//! The one spelling that a value has in a result, where the hub's files have several.

use std::cmp::Reverse;

use foldhash::HashMap;
use smol_str::SmolStr;

use super::task_id::TaskId;

/// One spelling for each value of each task id, chosen from all that occur.
#[derive(Default)]
pub struct Spellings(HashMap<(usize, SmolStr), Spelling>);

/// Where a spelling was seen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SeenIn {
    Config,
    Truth,
    Forecast,
}

/// One way to spell a value. The fields are compared in order, and the least spelling is chosen: so that of
/// `tasks.json` first, then 5 before 5.0, then 01 before 1, then the truth's before a forecast's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    is_not_configured: bool,
    ends_in_point_zero: bool,
    length: Reverse<usize>,
    seen: SeenIn,
    text: SmolStr,
}

impl Spellings {
    pub fn add(&mut self, ids: &[TaskId], place: usize, text: &str, seen: SeenIn) {
        let spelling = Spelling {
            is_not_configured: seen != SeenIn::Config,
            ends_in_point_zero: text.ends_with(".0"),
            length: Reverse(text.chars().count()),
            seen,
            text: text.into(),
        };
        self.keep_least((place, ids[place].key(text).into()), spelling);
    }

    fn keep_least(&mut self, key: (usize, SmolStr), spelling: Spelling) {
        let chosen = self.0.entry(key).or_insert_with(|| spelling.clone());
        if spelling < *chosen {
            *chosen = spelling;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(key, spelling)| self.keep_least(key.clone(), spelling.clone()));
    }

    /// The chosen spelling of the value that `text` spells. For an id of `tasks.json`, NA and an empty cell stay as they are.
    pub fn chosen<'a>(&'a self, ids: &[TaskId], place: usize, text: &'a str) -> &'a str {
        let key = ids[place].key(text);
        if key.is_empty() && ids[place].is_declared() {
            return text;
        }
        self.0.get(&(place, key.into())).map_or(text, |chosen| &chosen.text)
    }
}
