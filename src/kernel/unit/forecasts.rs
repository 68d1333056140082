//! Finding a leftover column, such as a row number, that splits each forecast of a long table into single rows.

use super::labels::{Labels, Merged, Suspects, Unit, blamed};

/// Up to this share of the rows that a unit joins may repeat a level or a member, as duplicated rows would.
const FEW_DUPLICATES: f64 = 0.1;

/// What the check needs to know of one forecast.
#[derive(Clone, Copy)]
pub struct Outline {
    pub rows: i64,
    /// The lowest of its levels or members, if all its rows have one value. An old `predicted` column leaves such
    /// forecasts where values are tied.
    pub flat_id: Option<u64>,
}

impl Outline {
    /// From the number of rows, and each one's value and id. `None` if there are none.
    pub fn new(count: usize, mut rows: impl Iterator<Item = (f64, u64)>) -> Option<Self> {
        let (first_value, first_id) = rows.next()?;
        let flat_id = rows.try_fold(first_id, |lowest, (value, id)| (value == first_value).then(|| lowest.min(id)));
        Some(Self { rows: count as i64, flat_id })
    }
}

/// A first look at all forecasts, in constant memory, which clears nearly every table.
#[derive(Default)]
pub struct OutlineTally {
    rows: i64,
    single_rows: i64,
    any_not_flat: bool,
    first_id: Option<u64>,
    ids_differ: bool,
}

impl OutlineTally {
    pub fn push(&mut self, Outline { rows, flat_id }: Outline) {
        let single_rows = i64::from(rows == 1);
        self.merge(&Self { rows, single_rows, any_not_flat: flat_id.is_none(), first_id: flat_id, ids_differ: false });
    }

    pub fn merge(&mut self, other: &Self) {
        self.rows += other.rows;
        self.single_rows += other.single_rows;
        self.any_not_flat |= other.any_not_flat;
        self.ids_differ |= other.ids_differ || self.first_id.zip(other.first_id).is_some_and(|(a, b)| a != b);
        self.first_id = self.first_id.or(other.first_id);
    }

    /// Whether most rows stand alone, or some do and all others are ties. Rows that all have one level, such as
    /// medians, cannot be parts of longer forecasts.
    pub fn may_be_split(&self) -> bool {
        self.ids_differ && (2 * self.single_rows > self.rows || (self.single_rows > 0 && !self.any_not_flat))
    }
}

#[derive(Default)]
pub struct Forecasts {
    labels: Labels,
    /// The hash of each one's observation.
    observations: Vec<u64>,
    outlines: Vec<Outline>,
}

impl Forecasts {
    pub fn push(&mut self, hashes: impl Iterator<Item = u64>, observation: u64, outline: Outline) {
        self.labels.push(0, hashes);
        self.observations.push(observation);
        self.outlines.push(outline);
    }

    pub fn merge(&mut self, other: &Self) {
        self.labels.append(&other.labels);
        self.observations.extend_from_slice(&other.observations);
        self.outlines.extend_from_slice(&other.outlines);
    }

    /// The columns without which there are longer forecasts, each with one observation and no repeated level or member.
    pub fn suspects(&self) -> Vec<usize> {
        // Where some forecasts are longer already, a few that could be joined show nothing.
        let enough =
            if self.outlines.iter().all(|outline| outline.rows == 1) { 1 } else { self.labels.len().div_ceil(3) };
        let try_unit = |unit: &Unit| {
            let joined = self.joined(unit)?.lost_items();
            let splits =
                |&column: &usize| joined >= enough && self.labels.merged(&unit.with(column)).lost_items() < joined;
            Some(Suspects { columns: unit.dropped().filter(splits).collect(), gain: joined })
        };
        blamed(self.labels.find_suspects(try_unit))
    }

    /// The forecasts that a unit joins, if the joined ones are proper forecasts.
    fn joined(&self, unit: &Unit) -> Option<Merged> {
        let merged = self.labels.merged_unless(unit, |a, b| self.observations[a] != self.observations[b])?;
        let repeats_in_each = merged.sets().map(|set| {
            let mut ids: Vec<u64> = set.filter_map(|forecast| self.outlines[forecast].flat_id).collect();
            ids.sort_unstable();
            ids.windows(2).filter(|pair| pair[0] == pair[1]).count()
        });
        (repeats_in_each.sum::<usize>() as f64 <= FEW_DUPLICATES * merged.lost_items() as f64).then_some(merged)
    }
}
