//! The names of a hub's places, from its truth or its list of locations.

use std::collections::BTreeMap;

use crate::cell;
use crate::error::Result;
use crate::format::{Format, ReadFile};
use crate::paths::{HubPath, literal_glob};
use crate::table::Table;

pub const PLACE: &str = "location";
pub const NAME: &str = "location_name";

/// It has a wildcard, since the file need not exist.
pub fn glob(hub: &HubPath) -> String {
    format!("{}/location[s].csv", literal_glob(&hub.join("auxiliary-data")))
}

pub fn is_list_of_places(file: &str) -> bool {
    file.replace('\\', "/").ends_with("auxiliary-data/locations.csv")
}

/// Each name by its place's key.
#[derive(Default)]
pub struct PlaceNames(BTreeMap<String, String>);

impl PlaceNames {
    /// Of two names for one place, the first in the alphabet is kept, whatever the order of the rows.
    pub fn add(&mut self, place: &str, name: &str) {
        let name = cell::text(name);
        if !name.is_empty() {
            let known = self.0.entry(cell::key(cell::trimmed(place)).into()).or_insert_with(|| name.into());
            if name < known.as_str() {
                name.clone_into(known);
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(place, name)| self.add(place, name));
    }

    /// A list without the two columns names nothing.
    pub fn add_file(&mut self, file: &str, read: ReadFile<'_>) -> Result<()> {
        let content = Format::Csv.read(file, read)?;
        let table = Table::open(file, Format::Csv, &content, |header| header.iter().any(|name| name == PLACE))?;
        let [Some(place), Some(name)] = [PLACE, NAME].map(|wanted| table.header.iter().position(|name| name == wanted))
        else {
            return Ok(());
        };
        table.each_row(&[], name, |row| {
            self.add(row.cells[place], row.cells[name]);
            Ok(())
        })
    }

    /// Those of the places that have a name, and their names. One that several have is followed by the place itself.
    pub fn of<'a>(&self, places: impl Iterator<Item = &'a str>) -> (Vec<String>, Vec<String>) {
        let named: BTreeMap<&str, &String> =
            places.filter_map(|place| Some((place, self.0.get(&*cell::key(place))?))).collect();
        let mut counts = BTreeMap::<&String, usize>::new();
        named.values().for_each(|name| *counts.entry(name).or_default() += 1);
        named
            .into_iter()
            .map(|(place, name)| {
                (place.into(), if counts[name] > 1 { format!("{name} ({place})") } else { name.clone() })
            })
            .unzip()
    }
}
