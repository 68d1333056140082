//! The unit's columns in an error message. A query passes their names with the prefix `unit:`.

use super::columns::NO_COLUMN;

/// The user's name for a column, or `None` for the column that stands in for none.
pub fn own(name: &str) -> Option<&str> {
    name.strip_prefix("unit:").filter(|&name| name != NO_COLUMN)
}

/// Whether it is the column that the user calls `wanted`.
pub fn is(name: &str, wanted: &str) -> bool {
    own(name).is_some_and(|name| name.eq_ignore_ascii_case(wanted))
}

/// As in `[week, location]`.
pub fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    format!("[{}]", names.filter_map(own).collect::<Vec<_>>().join(", "))
}

/// As in `{'week': 3, 'location': NULL}`.
pub fn with_values<'a>(names: impl Iterator<Item = &'a str>, texts: impl Iterator<Item = Option<&'a str>>) -> String {
    let fields =
        names.zip(texts).filter_map(|(name, text)| Some(format!("'{}': {}", own(name)?, text.unwrap_or("NULL"))));
    format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
}

/// The columns at these places, as in `the column 'rank'`.
pub fn at(names: &[String], places: &[usize]) -> String {
    let quoted: Vec<String> =
        places.iter().filter_map(|&place| Some(format!("'{}'", own(names.get(place)?)?))).collect();
    format!("the column{} {}", if quoted.len() > 1 { "s" } else { "" }, quoted.join(", "))
}
