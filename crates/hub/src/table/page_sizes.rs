//! The sizes of a parquet file's pages, which need not agree with those in its footer. The library believes each page's
//! header, and with some codecs it unpacks whatever the page holds.

use std::io::{Read, copy, sink};

use parquet::basic::Compression;
use parquet::file::metadata::ParquetMetaData;

use super::declared_sizes::Sizes;
use super::thrift::Thrift;
use crate::limits::UNPACKED_BYTES;

/// What we read of the header that stands before each page.
#[derive(Default)]
struct PageHeader {
    unpacked_bytes: u64,
    packed_bytes: u64,
    values: u64,
    /// In the second version of data pages, so many bytes at the start are never compressed.
    plain_bytes: u64,
    /// Whether each value may start with any part of the one before, at no cost.
    shares_prefixes: bool,
}

impl PageHeader {
    fn read(thrift: &mut Thrift<'_>) -> Option<Self> {
        const UNPACKED_BYTES: i64 = 2;
        const PACKED_BYTES: i64 = 3;
        const DATA: i64 = 5;
        const DICTIONARY: i64 = 7;
        const DATA_2: i64 = 8;
        const VALUES: i64 = 1;
        const ENCODING: i64 = 2;
        const ENCODING_2: i64 = 4;
        const DELTA_BYTE_ARRAY: i32 = 7;
        const DEFINITION_BYTES: i64 = 5;
        const REPETITION_BYTES: i64 = 6;
        let mut header = Self::default();
        // The library reads each as 32 bits, and a field may be given twice.
        let add = |thrift: &mut Thrift<'_>, total: &mut u64| {
            *total += u64::from(u32::try_from(thrift.signed()?).ok()?);
            Some(())
        };
        thrift.each_field(|thrift, page_field, kind| match page_field {
            UNPACKED_BYTES => add(thrift, &mut header.unpacked_bytes),
            PACKED_BYTES if header.packed_bytes == 0 => add(thrift, &mut header.packed_bytes),
            PACKED_BYTES => None,
            DATA | DICTIONARY | DATA_2 => thrift.each_field(|thrift, field, kind| match (page_field, field) {
                (_, VALUES) => add(thrift, &mut header.values),
                (DATA_2, DEFINITION_BYTES | REPETITION_BYTES) => add(thrift, &mut header.plain_bytes),
                (DATA, ENCODING) | (DATA_2, ENCODING_2) => {
                    thrift.signed().map(|encoding| header.shares_prefixes |= encoding as i32 == DELTA_BYTE_ARRAY)
                }
                _ => thrift.skip(kind, 0),
            }),
            _ => thrift.skip(kind, 0),
        })?;
        Some(header)
    }
}

/// `values` are those of the largest page. The count stops once it has passed the limit. `None` for a damaged file.
///
/// With them come the most bytes that one row can take from the rows before it.
pub fn of_pages(content: &[u8], metadata: &ParquetMetaData) -> Option<(Sizes, u64)> {
    let (mut sizes, mut shared_bytes) =
        (Sizes::default(), vec![0; metadata.file_metadata().schema_descr().num_columns()]);
    for (place, column) in metadata.row_groups().iter().flat_map(|group| group.columns().iter().enumerate()) {
        let start = usize::try_from(column.dictionary_page_offset().unwrap_or(column.data_page_offset())).ok()?;
        let mut pages = Thrift(content.get(start..)?.get(..column.compressed_size().try_into().ok()?)?);
        while !pages.0.is_empty() && sizes.unpacked_bytes <= UNPACKED_BYTES.most {
            let header = PageHeader::read(&mut pages)?;
            let packed = pages.0.split_off(..header.packed_bytes as usize)?.get(header.plain_bytes as usize..)?;
            sizes.values = sizes.values.max(header.values);
            // A page counts for at least its header, so that a file cannot name one run of empty pages for ever.
            let bytes = header
                .unpacked_bytes
                .max(streamed_bytes(column.compression(), packed))
                .max(header.packed_bytes)
                .max(16);
            sizes.unpacked_bytes += bytes;
            if header.shares_prefixes {
                *shared_bytes.get_mut(place)? = bytes.max(*shared_bytes.get(place)?);
            }
        }
    }
    Some((sizes, shared_bytes.iter().sum()))
}

/// The unpacked size of a page whose codec the library reads to its end, and 0 for any other.
fn streamed_bytes(codec: Compression, packed: &[u8]) -> u64 {
    let stream: Box<dyn Read> = match codec {
        Compression::GZIP(_) => Box::new(flate2::read::MultiGzDecoder::new(packed)),
        Compression::BROTLI(_) => Box::new(brotli_decompressor::Decompressor::new(packed, 4096)),
        Compression::LZ4 => Box::new(lz4_flex::frame::FrameDecoder::new(packed)),
        _ => return 0,
    };
    let mut stream = stream.take(UNPACKED_BYTES.most + 1);
    // The library reports a damaged stream, when it has unpacked as much of it as we have.
    let _ = copy(&mut stream, &mut sink());
    UNPACKED_BYTES.most + 1 - stream.limit()
}
