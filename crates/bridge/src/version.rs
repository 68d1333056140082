//! Which DuckDB is loading the extension.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Version {
    pub major: u32,
    pub minor: u32,
    /// As DuckDB gives it, such as `v2.0.1` or `v2.1.0-dev77`.
    text: String,
}

impl Version {
    /// Text that is no version is an error. A guess could register functions that crash an older DuckDB.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut numbers = text.strip_prefix('v').unwrap_or(text).split('.').map(|number| number.parse().ok());
        match (numbers.next().flatten(), numbers.next().flatten()) {
            (Some(major), Some(minor)) => Ok(Self { major, minor, text: text.into() }),
            _ => Err(format!("DuckDB's version is '{text}', but must be one such as v2.0.1; use a released DuckDB")),
        }
    }

    /// Whether its C API lets a function open files.
    pub fn has_file_system(&self) -> bool {
        self.major >= 2
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::Version;

    #[test]
    fn releases_and_nightly_builds_are_read() {
        let numbers = |text| Version::parse(text).map(|version| (version.major, version.minor));
        assert_eq!(numbers("v1.4.5"), Ok((1, 4)));
        assert_eq!(numbers("v10.12.0-dev77"), Ok((10, 12)));
    }

    #[test]
    fn an_unknown_version_is_not_taken_for_a_new_one() {
        for text in ["", "a1b2c3d", "v2", "vX.0.1"] {
            assert!(Version::parse(text).unwrap_err().contains("use a released DuckDB"));
        }
    }
}
