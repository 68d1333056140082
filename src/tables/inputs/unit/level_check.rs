//! The steps that check that no column follows from the level, as `interval_range` does. Such a column splits each
//! forecast into pieces that would each be scored as a forecast.

use std::collections::BTreeSet;

use foldhash::HashMap;
use scorecast_bridge::params::param;
use scorecast_bridge::{Bytes, List};
use scorecast_kernel::forecast::packed;
use scorecast_kernel::quantile::level::millionths;

use super::forecast_check::{self, ForecastCheck};
use crate::tables::plan::{Error, Part, Step, template};

pub static PART: Part = Part {
    template: template!("inputs/level_check.sql"),
    uses: &[],
    steps: || vec![share_no_level(), forecast_check::step::<Pieces>("check_level_columns")],
};

fn levels(rows: &[u8]) -> impl Iterator<Item = u32> {
    packed::quantiles(rows).filter_map(|(level, value)| value.and(level)).map(millionths)
}

fn share_no_level() -> Step {
    Step::scalar("share_no_level", param::<List<Bytes>>("forecasts"), |forecasts| {
        let sets = forecasts.present().map(|rows| levels(rows).collect::<BTreeSet<u32>>());
        sets.reduce(|shared, own| &shared & &own).is_some_and(|shared| shared.is_empty())
    })
}

#[derive(Default)]
struct Pieces {
    /// For each level, the hash that each column has with it, or `None` if that column has several.
    by_level: HashMap<u32, Vec<Option<u64>>>,
    /// For each piece, the hash of each column and then that of its observation.
    hashes: Vec<u64>,
}

impl Pieces {
    fn add_level(&mut self, level: u32, hashes: impl Iterator<Item = Option<u64>> + Clone) {
        let known = self.by_level.entry(level).or_insert_with(|| hashes.clone().collect());
        known.iter_mut().zip(hashes).for_each(|(known, hash)| *known = known.filter(|_| *known == hash));
    }

    /// Whether each level has one value of the column, and not all have the same.
    fn follows_from_level(&self, column: usize) -> bool {
        let values: Option<BTreeSet<u64>> = self.by_level.values().map(|hashes| *hashes.get(column)?).collect();
        values.is_some_and(|values| values.len() > 1)
    }

    /// Whether most of the forecasts that the pieces would make without these columns have one observation. Two targets
    /// with different levels do not.
    fn would_join_without(&self, columns: &[usize], all_columns: usize) -> bool {
        let mut observations = HashMap::<Vec<u64>, Vec<u64>>::default();
        for (observation, hashes) in self.hashes.chunks(all_columns + 1).filter_map(<[u64]>::split_last) {
            let kept = hashes.iter().enumerate().filter(|(column, _)| !columns.contains(column));
            observations.entry(kept.map(|(_, &hash)| hash).collect()).or_default().push(*observation);
        }
        let joined = || observations.values().filter(|all| all.len() > 1);
        2 * joined().filter(|all| all.iter().all(|observation| *observation == all[0])).count() > joined().count()
    }
}

impl ForecastCheck for Pieces {
    type Detail = Bytes;

    fn push(&mut self, hashes: impl Iterator<Item = u64>, observation: u64, rows: &[u8]) {
        let hashes: Vec<u64> = hashes.collect();
        levels(rows).for_each(|level| self.add_level(level, hashes.iter().copied().map(Some)));
        self.hashes.extend(hashes.into_iter().chain([observation]));
    }

    fn merge(&mut self, other: &Self) {
        other.by_level.iter().for_each(|(&level, hashes)| self.add_level(level, hashes.iter().copied()));
        self.hashes.extend(&other.hashes);
    }

    fn suspects(&self, columns: usize, model: Option<usize>) -> Vec<usize> {
        let suspects: Vec<usize> =
            (0..columns).filter(|&column| Some(column) != model && self.follows_from_level(column)).collect();
        if !suspects.is_empty() && self.would_join_without(&suspects, columns) { suspects } else { Vec::new() }
    }

    fn error(suspects: String, unit: String) -> Error {
        Error::SplitByLevel { suspects, unit }
    }
}
