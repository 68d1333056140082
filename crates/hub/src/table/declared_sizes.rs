//! What a parquet or Arrow file says of its own size. The libraries set memory aside, and recurse, as far as a file tells
//! them to, so this is read first. Each function gives `None` for a damaged file.

use arrow::ipc::reader::read_footer_length;
use arrow::ipc::{root_as_footer, root_as_message};
use parquet::file::metadata::ParquetMetaData;

use super::thrift::Thrift;

#[derive(Default)]
pub struct Sizes {
    pub unpacked_bytes: u64,
    /// In the longest column.
    pub values: u64,
}

pub fn of_parquet(metadata: &ParquetMetaData) -> Option<Sizes> {
    let mut sizes = Sizes::default();
    for group in metadata.row_groups() {
        let values = group.columns().iter().map(|column| column.num_values()).fold(group.num_rows(), i64::max);
        sizes.values = sizes.values.saturating_add(values.try_into().ok()?);
        for column in group.columns() {
            sizes.unpacked_bytes = sizes.unpacked_bytes.saturating_add(column.uncompressed_size().try_into().ok()?);
        }
    }
    Some(sizes)
}

/// An Arrow file lists its messages in a footer. A stream has one after another.
pub fn of_arrow(content: &[u8]) -> Option<Sizes> {
    let mut sizes = Sizes::default();
    if !content.starts_with(b"ARROW1") {
        let mut rest = content;
        while !rest.is_empty() {
            rest = sizes.add_message(rest)?;
        }
        return Some(sizes);
    }
    let (rest, end) = content.split_last_chunk()?;
    let footer = root_as_footer(&rest[rest.len().checked_sub(read_footer_length(*end).ok()?)?..]).ok()?;
    for block in footer.recordBatches().into_iter().chain(footer.dictionaries()).flatten() {
        let length = usize::try_from(block.bodyLength()).ok()?.checked_add(block.metaDataLength().try_into().ok()?)?;
        sizes.add_message(content.get(block.offset().try_into().ok()?..)?.get(..length)?)?;
    }
    Some(sizes)
}

impl Sizes {
    /// Gives what follows the message, which is nothing after the one that ends a stream.
    fn add_message<'a>(&mut self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        let (length, rest) = bytes.strip_prefix(&[0xff; 4]).unwrap_or(bytes).split_first_chunk()?;
        let (header, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        if header.is_empty() {
            return Some(&[]);
        }
        let message = root_as_message(header).ok()?;
        let (body, rest) = rest.split_at_checked(message.bodyLength().try_into().ok()?)?;
        let Some(batch) = message.header_as_record_batch().or_else(|| message.header_as_dictionary_batch()?.data())
        else {
            return Some(rest);
        };
        let values = batch.nodes().into_iter().flatten().map(|node| node.length()).fold(batch.length(), i64::max);
        self.values = self.values.saturating_add(values.try_into().ok()?);
        // A compressed buffer starts with its unpacked length, or with -1 if it was left as it is.
        for buffer in batch.compression().and(batch.buffers()).into_iter().flatten().filter(|own| own.length() != 0) {
            let unpacked = i64::from_le_bytes(*body.get(buffer.offset().try_into().ok()?..)?.first_chunk()?);
            self.unpacked_bytes = self.unpacked_bytes.saturating_add(unpacked.max(0) as u64);
        }
        Some(rest)
    }
}

/// The number of levels in a parquet file's schema, below its root.
///
/// The schema is a flat list in which each element says how many children it has. The library can only turn it into a
/// tree, by recursion.
pub fn parquet_nesting(content: &[u8]) -> Option<u64> {
    const SCHEMA: i64 = 2;
    const NUMBER_OF_CHILDREN: i64 = 5;
    let (rest, length) = content.strip_suffix(b"PAR1")?.split_last_chunk()?;
    let mut footer = Thrift(&rest[rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?..]);
    // For each open level, how many of its children are still to come.
    let (mut open, mut deepest) = (Vec::<i64>::new(), 0);
    footer.each_field(|footer, id, kind| {
        if id != SCHEMA {
            return footer.skip(kind, 0);
        }
        for _ in 0..footer.list()?.0 {
            deepest = deepest.max(open.len() as u64);
            open.last_mut().into_iter().for_each(|left| *left -= 1);
            footer.each_field(|element, id, kind| match id {
                NUMBER_OF_CHILDREN => element.signed().map(|children| open.push(children)),
                _ => element.skip(kind, 0),
            })?;
            while open.pop_if(|left| *left <= 0).is_some() {}
        }
        Some(())
    })?;
    Some(deepest)
}
