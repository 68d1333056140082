//! One task id: its type in a result, how its cells are read, and when two of them are the same.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::cell::{self, Keys, Position};
use super::config::Config;
use super::error::{Error, Result};

/// The id that tells named rounds apart.
pub const ROUND_ID: &str = "round_id";

/// The type of a task id's column in a result.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum IdType {
    Date,
    Integer,
    Double,
    Text,
}

impl IdType {
    pub fn name(self) -> &'static str {
        match self {
            Self::Date => "date",
            Self::Integer => "integer",
            Self::Double => "double",
            Self::Text => "text",
        }
    }

    /// The type that a name implies, in lower case.
    pub fn of(name: &str) -> Self {
        match name {
            "date" | "as_of" => Self::Date,
            _ if name.ends_with("_date") => Self::Date,
            "horizon" => Self::Integer,
            _ => Self::Text,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct TaskId {
    /// In lower case, as the files have it.
    pub name: String,
    pub id_type: IdType,
    /// Whether it is one of the columns that make a target.
    pub is_target: bool,
    /// Whether `tasks.json` gives it numbers or dates, which then match by their value, whatever their type here.
    matches_by_value: bool,
    keys: Keys,
    /// Whether `tasks.json` lists the text NA, as for Namibia. `None` if it does not have this id.
    lists_na: Option<bool>,
    /// For a text, how `tasks.json` spells each key that it spells in only one way.
    spellings: BTreeMap<String, String>,
}

fn whole(text: &str) -> Option<i32> {
    text.parse::<f64>().ok().filter(|&number| f64::from(number as i32) == number).map(|number| number as i32)
}

impl TaskId {
    /// An id that no configuration speaks of.
    pub fn plain(name: &str) -> Self {
        Self {
            name: name.into(),
            id_type: IdType::of(name),
            is_target: false,
            matches_by_value: false,
            keys: Keys::default(),
            lists_na: None,
            spellings: BTreeMap::new(),
        }
    }

    /// It has the type that its name implies, unless the configured values do not fit that.
    pub fn new(name: &str, config: &Config) -> Self {
        let mut id = Self { is_target: config.is_target_column(name), ..Self::plain(name) };
        for list in config.lists_of(name) {
            let texts: Vec<String> = list.texts().collect();
            id.keys.add_list(texts.iter().map(String::as_str));
            // Before version 4, a list of NA alone says that the column is empty.
            let lists_na = texts.iter().any(|text| text == "NA") && (texts.len() > 1 || !config.is_before_version_4());
            id.lists_na = Some(lists_na || id.lists_na == Some(true));
        }
        for round in config.tasks.rounds.iter().filter(|_| config.is_target_column(name)) {
            let lists = round.model_tasks.iter().filter_map(|model_task| model_task.list_of(name));
            id.keep_apart(lists.flat_map(|list| list.texts()).collect::<Vec<_>>().iter().map(String::as_str));
        }
        if name == ROUND_ID {
            id.keys.add_list(config.named_rounds().iter().map(String::as_str));
        }
        let values: Vec<_> = config.lists_of(name).flat_map(|list| list.all()).filter(|&value| value != "NA").collect();
        let all_are = |fits: fn(&str) -> bool| values.iter().all(|value| fits(&super::config::schema::text(value)));
        let are_numbers = !values.is_empty() && values.iter().all(|value| value.is_number());
        let are_dates = !values.is_empty() && all_are(|text| text.parse::<chrono::NaiveDate>().is_ok());
        id.matches_by_value = are_numbers || are_dates;
        id.id_type = match id.id_type {
            IdType::Date if all_are(|text| cell::read_date(text).is_some()) => IdType::Date,
            IdType::Integer if all_are(|text| whole(text).is_some()) && (are_numbers || !id.keys.keeps_any_apart()) => {
                IdType::Integer
            }
            IdType::Integer if are_numbers => IdType::Double,
            _ => IdType::Text,
        };
        if id.id_type == IdType::Text && !id.is_target {
            let mut by_key = BTreeMap::<String, Option<String>>::new();
            for text in values.into_iter().map(super::config::schema::text) {
                by_key
                    .entry(id.key(&text).into())
                    .or_insert_with(|| Some(text.clone()))
                    .take_if(|known| *known != text);
            }
            id.spellings = by_key.into_iter().filter_map(|(key, text)| Some((key, text?))).collect();
        }
        id
    }

    /// A value as `tasks.json` spells it, such as 01 for 1, if there is no doubt of that.
    pub fn as_configured<'a>(&'a self, text: &'a str) -> &'a str {
        if self.spellings.is_empty() {
            return text;
        }
        self.spellings.get(self.key(text).as_ref()).map_or(text, String::as_str)
    }

    /// These are different values, however alike they are spelt.
    pub fn keep_apart<'a>(&mut self, values: impl Iterator<Item = &'a str>) {
        self.keys.add_list(values);
    }

    pub fn is_declared(&self) -> bool {
        self.lists_na.is_some()
    }

    pub fn lists_na(&self) -> bool {
        self.lists_na == Some(true)
    }

    /// A cell in its standard spelling. A file that `is_typed` has real nulls, so its text NA may be a value.
    pub fn read<'a>(&self, raw: &'a str, is_typed: bool, file: &str) -> Result<Cow<'a, str>> {
        let text = cell::trimmed(raw);
        let unreadable =
            |wanted| Error::UnreadableCell { file: file.into(), column: self.name.clone(), text: text.into(), wanted };
        let date = || if is_typed { cell::read_stored_date(text) } else { cell::read_date(text) };
        match self.id_type {
            IdType::Text if text == "NA" && !self.lists_na.unwrap_or(is_typed) => Ok("".into()),
            IdType::Text if self.matches_by_value && is_typed && text.contains(':') => {
                Ok(date().map_or(text.into(), |date| date.to_string().into()))
            }
            IdType::Text => Ok(text.into()),
            IdType::Date if cell::read_iso_date(text).is_some() => Ok(text.into()),
            IdType::Integer if matches!(text.as_bytes(), [b'0'..=b'9']) => Ok(text.into()),
            _ if cell::is_missing(text) => Ok("".into()),
            IdType::Date => match date() {
                Some(date) => Ok(date.to_string().into()),
                None if cell::read_date(text).is_some() => {
                    Err(unreadable("a DATE, as this time may stand for two days"))
                }
                None => Err(unreadable("a date written YYYY-MM-DD")),
            },
            IdType::Integer => Ok(whole(text).ok_or_else(|| unreadable("a whole number"))?.to_string().into()),
            IdType::Double => {
                let number = text.replace(',', ".").parse().map_err(|_| unreadable("a number"))?;
                Ok(Position::Number(number).key().into())
            }
        }
    }

    /// What all spellings of a value have in common. NA matches an empty cell, since a CSV file cannot tell them apart.
    pub fn key<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let by_value = || Position::of(text).or_else(|| Position::of(&text.replace(',', ".")));
        match self.id_type {
            _ if text == "NA" => "".into(),
            IdType::Date => text.into(),
            _ => self
                .matches_by_value
                .then(by_value)
                .flatten()
                .map_or_else(|| self.keys.key(text), |value| value.key().into()),
        }
    }
}
