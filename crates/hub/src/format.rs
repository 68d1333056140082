//! The formats of a hub's files, and getting their bytes.

use std::io::Read;

use bytes::Bytes;
use flate2::read::MultiGzDecoder;

use super::error::{Error, Result};
use super::limits::{BYTES, UNPACKED_BYTES};

/// A CSV file's header is looked for in this many of its first bytes.
const START_BYTES: u64 = 32 * 1024;

pub struct Unreadable {
    /// Whether the database's settings forbid it, whatever the file.
    pub is_denied: bool,
    pub cause: String,
}

/// Gives a file's bytes, or no more than so many of its first.
pub type ReadFile<'a> = &'a dyn Fn(&str, u64) -> std::result::Result<Vec<u8>, Unreadable>;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Csv,
    Parquet,
    Arrow,
}

/// The endings that are read, in the order in which such files' columns appear in a result.
pub const ENDINGS: [(&str, Format); 5] = [
    (".csv", Format::Csv),
    (".csv.gz", Format::Csv),
    (".parquet", Format::Parquet),
    (".pqt", Format::Parquet),
    (".arrow", Format::Arrow),
];

/// In any letter case.
pub fn has_ending(file: &str, ending: &str) -> bool {
    file.len()
        .checked_sub(ending.len())
        .is_some_and(|start| file.as_bytes()[start..].eq_ignore_ascii_case(ending.as_bytes()))
}

impl Format {
    pub fn of(file: &str) -> Option<Self> {
        ENDINGS.iter().find(|(ending, _)| has_ending(file, ending)).map(|&(_, format)| format)
    }

    /// A file's bytes, decompressed if they are gzip.
    pub fn read(self, file: &str, read: ReadFile<'_>) -> Result<Bytes> {
        let content = bytes(file, BYTES.most + 1, read)?;
        BYTES.check(file, content.len() as u64)?;
        if !self.is_gzip(&content) {
            return Ok(content.into());
        }
        let mut plain = Vec::new();
        let unzipped = MultiGzDecoder::new(&content[..]).take(UNPACKED_BYTES.most + 1).read_to_end(&mut plain);
        unzipped.map_err(|cause| Error::Decompressing { file: file.into(), cause })?;
        UNPACKED_BYTES.check(file, plain.len() as u64).map(|()| plain.into())
    }

    /// Enough of them to hold its header.
    pub fn read_start(self, file: &str, read: ReadFile<'_>) -> Result<Bytes> {
        if self != Self::Csv {
            return self.read(file, read);
        }
        let content = bytes(file, START_BYTES, read)?;
        if !self.is_gzip(&content) {
            return Ok(content.into());
        }
        let mut plain = Vec::new();
        // The stream is cut short, so an error at its end is expected.
        let _ = MultiGzDecoder::new(&content[..]).take(START_BYTES).read_to_end(&mut plain);
        Ok(plain.into())
    }

    fn is_gzip(self, content: &[u8]) -> bool {
        self == Self::Csv && content.starts_with(&[0x1f, 0x8b])
    }
}

fn bytes(file: &str, most: u64, read: ReadFile<'_>) -> Result<Vec<u8>> {
    read(file, most).map_err(|Unreadable { cause, .. }| Error::Unreadable { file: file.into(), cause })
}
