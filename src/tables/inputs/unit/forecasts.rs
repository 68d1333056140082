//! Finding a leftover column, such as a row number, that splits each forecast of a long table into single rows.

use super::labels::{Labels, Merged, Suspects, Unit, blamed};

/// Up to this share of the rows that a unit joins may repeat a level or a member, as duplicated rows would.
const FEW_DUPLICATES: f64 = 0.1;

/// And up to this share may have another observation, as a mistyped one would.
const FEW_OTHER_OBSERVATIONS: f64 = 0.01;

/// With fewer forecasts than this, it may be chance that each has one value in all its rows.
const MANY_FORECASTS: i64 = 10;

/// What the check needs to know of one forecast.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rows: i64,
    /// If all its rows have the same value, the lowest of their ids, each as a number. Otherwise `None`. A leftover copy of
    /// `predicted` splits a forecast into such pieces.
    pub lowest_id_if_tied: Option<u64>,
}

impl Shape {
    /// From the number of rows, and each one's value and id. `None` if there are none.
    pub fn new(count: usize, mut rows: impl Iterator<Item = (f64, u64)>) -> Option<Self> {
        let (first_value, first_id) = rows.next()?;
        let lowest_id_if_tied =
            rows.try_fold(first_id, |lowest, (value, id)| (value == first_value).then(|| lowest.min(id)));
        Some(Self { rows: count as i64, lowest_id_if_tied })
    }
}

/// A first look at all forecasts, in constant memory, which clears nearly every table.
#[derive(Default)]
pub struct ShapeTally {
    rows: i64,
    forecasts: i64,
    single_rows: i64,
    any_has_two_values: bool,
    first_id: Option<u64>,
    ids_differ: bool,
}

impl ShapeTally {
    pub fn push(&mut self, Shape { rows, lowest_id_if_tied }: Shape) {
        let single_rows = i64::from(rows == 1);
        self.merge(&Self {
            rows,
            forecasts: 1,
            single_rows,
            any_has_two_values: lowest_id_if_tied.is_none(),
            first_id: lowest_id_if_tied,
            ids_differ: false,
        });
    }

    pub fn merge(&mut self, other: &Self) {
        self.rows += other.rows;
        self.forecasts += other.forecasts;
        self.single_rows += other.single_rows;
        self.any_has_two_values |= other.any_has_two_values;
        self.ids_differ |= other.ids_differ || self.first_id.zip(other.first_id).is_some_and(|(a, b)| a != b);
        self.first_id = self.first_id.or(other.first_id);
    }

    /// Whether most rows stand alone, or every forecast has one value in all its rows. Rows that all have one level,
    /// such as medians, cannot be parts of longer forecasts.
    pub fn may_be_split(&self) -> bool {
        let are_all_ties = !self.any_has_two_values && (self.single_rows > 0 || self.forecasts >= MANY_FORECASTS);
        self.ids_differ && (2 * self.single_rows > self.rows || are_all_ties)
    }
}

#[derive(Default)]
pub struct Forecasts {
    labels: Labels,
    /// The hash of each one's observation.
    observations: Vec<u64>,
    shapes: Vec<Shape>,
}

impl Forecasts {
    pub fn push(&mut self, hashes: impl Iterator<Item = u64>, observation: u64, shape: Shape) {
        self.labels.push(0, hashes);
        self.observations.push(observation);
        self.shapes.push(shape);
    }

    pub fn merge(&mut self, other: &Self) {
        self.labels.append(&other.labels);
        self.observations.extend_from_slice(&other.observations);
        self.shapes.extend_from_slice(&other.shapes);
    }

    /// The columns without which there are longer forecasts, each with one observation and no repeated level or member.
    /// The column `exempt` is never among them.
    pub fn suspects(&self, exempt: Option<usize>) -> Vec<usize> {
        // Where some forecasts are longer already, a few that could be joined show nothing.
        let enough = if self.shapes.iter().all(|shape| shape.rows == 1) { 1 } else { self.labels.len().div_ceil(3) };
        let try_unit = |unit: &Unit| {
            let joined = unit.dropped().all(|column| Some(column) != exempt).then(|| self.joined(unit))??.lost_items();
            let splits =
                |&column: &usize| joined >= enough && self.labels.merged(&unit.with(column)).lost_items() < joined;
            Some(Suspects { columns: unit.dropped().filter(splits).collect(), gain: joined })
        };
        blamed(self.labels.find_suspects(try_unit))
    }

    /// The forecasts that a unit joins, if the joined ones are proper forecasts.
    fn joined(&self, unit: &Unit) -> Option<Merged> {
        let merged = self.labels.merged(unit);
        let beyond_the_first = |mut values: Vec<u64>| {
            values.sort_unstable();
            values.dedup();
            values.len() - 1
        };
        let observations = merged.sets().map(|set| set.map(|forecast| self.observations[forecast]).collect());
        if observations.map(beyond_the_first).sum::<usize>() as f64
            > FEW_OTHER_OBSERVATIONS * merged.lost_items() as f64
        {
            return None;
        }
        let repeats_in_each = merged.sets().map(|set| {
            let mut ids: Vec<u64> = set.filter_map(|forecast| self.shapes[forecast].lowest_id_if_tied).collect();
            ids.sort_unstable();
            ids.windows(2).filter(|pair| pair[0] == pair[1]).count()
        });
        (repeats_in_each.sum::<usize>() as f64 <= FEW_DUPLICATES * merged.lost_items() as f64).then_some(merged)
    }
}
