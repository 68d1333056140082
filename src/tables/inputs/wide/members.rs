//! Choosing the columns that hold an ensemble's members.

use std::collections::HashSet;

use regex_lite::Regex;
use serde::{Deserialize, Serialize};

use super::error::{Error, Result, owned};

#[derive(Clone, Serialize, Deserialize)]
pub enum Members {
    /// In any letter case.
    Names(Vec<String>),
    /// A regular expression that must match a whole name.
    Pattern(String),
}

/// The pattern is first checked alone, since brackets that are out of order would be valid inside ours.
fn whole_name(pattern: &str) -> Result<Regex> {
    Regex::new(pattern)
        .and_then(|_| Regex::new(&format!("^(?:{pattern})$")))
        .map_err(|cause| Error::InvalidPattern { pattern: pattern.into(), cause })
}

impl Members {
    /// Fails if it is wrong whatever the columns are.
    pub fn checked(self) -> Result<Self> {
        match &self {
            Self::Pattern(pattern) => drop(whole_name(pattern)?),
            Self::Names(names) => {
                let mut seen = HashSet::new();
                if let Some(name) = names.iter().find(|name| !seen.insert(name.to_ascii_lowercase())) {
                    return Err(Error::MemberTwice(name.clone()));
                }
            }
        }
        Ok(self)
    }

    /// The members among the `present` columns, and then the others.
    pub fn split<'a>(&self, present: &[&'a str]) -> Result<(Vec<&'a str>, Vec<&'a str>)> {
        match self {
            Self::Pattern(pattern) => {
                let regex = whole_name(pattern)?;
                let split: (Vec<_>, _) = present.iter().partition(|name| regex.is_match(name));
                if split.0.is_empty() {
                    return Err(Error::NoMatch { pattern: pattern.clone(), present: owned(present) });
                }
                Ok(split)
            }
            Self::Names(names) => {
                let known: HashSet<String> = present.iter().map(|name| name.to_ascii_lowercase()).collect();
                if let Some(name) = names.iter().find(|name| !known.contains(&name.to_ascii_lowercase())) {
                    return Err(Error::NoSuchMember { name: name.clone(), present: owned(present) });
                }
                let wanted: HashSet<String> = names.iter().map(|name| name.to_ascii_lowercase()).collect();
                Ok(present.iter().partition(|name| wanted.contains(&name.to_ascii_lowercase())))
            }
        }
    }

    /// Whether the `members` are one of the columns of `lists`.
    pub fn are_one_list(members: &[&str], lists: &[&str]) -> Result<bool> {
        match lists.iter().find(|name| members.contains(name)) {
            Some(&name) if members.len() > 1 => Err(Error::ListAmongOthers(name.into())),
            list => Ok(list.is_some()),
        }
    }
}
