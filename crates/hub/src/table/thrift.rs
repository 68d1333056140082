//! Thrift's compact protocol, in which a parquet file describes itself.

/// What is left to read of a value.
pub struct Thrift<'a>(pub &'a [u8]);

impl Thrift<'_> {
    /// Parquet's own structs are nested far less deeply than this.
    const MOST_DEPTH: u32 = 32;
    const BYTE: u8 = 3;

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    pub fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// The number of a list's elements, and their kind. There a boolean is a byte.
    pub fn list(&mut self) -> Option<(u64, u8)> {
        let header = self.byte()?;
        Some((if header >> 4 == 15 { self.unsigned()? } else { (header >> 4).into() }, (header & 15).max(Self::BYTE)))
    }

    /// `visit` gets each field's id and kind, and must read its value.
    pub fn each_field(&mut self, mut visit: impl FnMut(&mut Self, i64, u8) -> Option<()>) -> Option<()> {
        let mut id: i64 = 0;
        loop {
            let header = self.byte()?;
            if header & 15 == 0 {
                return Some(());
            }
            id = if header >> 4 == 0 { (self.signed()? as i16).into() } else { id + i64::from(header >> 4) };
            visit(self, id, header & 15)?;
        }
    }

    pub fn skip(&mut self, kind: u8, depth: u32) -> Option<()> {
        let bytes = match kind {
            _ if depth > Self::MOST_DEPTH => return None,
            // In order: booleans, a byte, integers, a double, bytes, lists and a struct.
            1 | 2 => 0,
            Self::BYTE => 1,
            4..=6 => return self.unsigned().map(drop),
            7 => 8,
            8 => self.unsigned()?,
            9 | 10 => {
                return self.list().and_then(|(count, kind)| (0..count).try_for_each(|_| self.skip(kind, depth + 1)));
            }
            12 => return self.each_field(|own, _, kind| own.skip(kind, depth + 1)),
            _ => return None,
        };
        self.0.split_off(..usize::try_from(bytes).ok()?).map(drop)
    }
}
