//! Items, such as tasks, that are labelled by a value in each column, and which of them merge when columns are dropped.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};

/// For each column, whether it is part of the unit.
#[derive(Clone)]
pub struct Unit(pub Vec<bool>);

impl Unit {
    pub fn with(&self, column: usize) -> Self {
        self.changed(column, true)
    }

    pub fn without(&self, column: usize) -> Self {
        self.changed(column, false)
    }

    fn changed(&self, column: usize, is_kept: bool) -> Self {
        let mut unit = self.clone();
        unit.0[column] = is_kept;
        unit
    }

    pub fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&column| self.0[column])
    }

    pub fn dropped(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&column| !self.0[column])
    }
}

/// The sets of two or more items that a unit does not tell apart.
pub struct Merged {
    /// The first item of a set and another of its items, in order.
    pairs: Vec<(usize, usize)>,
}

impl Merged {
    /// How many fewer items there are once each set counts as one.
    pub fn lost_items(&self) -> usize {
        self.pairs.len()
    }

    pub fn sets(&self) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
        let same_set = self.pairs.chunk_by(|a, b| a.0 == b.0);
        same_set.map(|pairs| std::iter::once(pairs[0].0).chain(pairs.iter().map(|pair| pair.1)))
    }
}

/// Columns that do not belong in the unit, and how much is gained without them. The default has none.
#[derive(Default)]
pub struct Suspects {
    pub columns: Vec<usize>,
    pub gain: usize,
}

/// The columns to blame, where several sets would each explain it: a row number can stand in for the true task, just
/// as the task can for the row number. Of the sets that gain at least half as much as the best, the smallest are blamed.
pub fn blamed(mut candidates: Vec<Suspects>) -> Vec<usize> {
    candidates.retain(|suspects| !suspects.columns.is_empty());
    let best = candidates.iter().map(|suspects| suspects.gain).max().unwrap_or(0);
    candidates.retain(|suspects| 2 * suspects.gain >= best);
    let fewest = candidates.iter().map(|suspects| suspects.columns.len()).min().unwrap_or(0);
    let smallest = candidates.into_iter().filter(|suspects| suspects.columns.len() == fewest);
    smallest.flat_map(|suspects| suspects.columns).collect::<BTreeSet<_>>().into_iter().collect()
}

#[derive(Default)]
pub struct Labels {
    /// A hash for each column and item.
    columns: Vec<Vec<u64>>,
    /// For each item, the sum of its hashes in all columns. Dropping a column subtracts one of them.
    sums: Vec<u64>,
}

impl Labels {
    /// Adds an item. `fixed` is the hash of what no unit leaves out. Every item has the same number of `hashes`.
    pub fn push(&mut self, fixed: u64, hashes: impl Iterator<Item = u64>) {
        let mut sum = fixed;
        for (column, hash) in hashes.enumerate() {
            // Without this, two columns that swap their values would give the same sum.
            let hash = FixedState::with_seed(0).hash_one((column, hash));
            if column == self.columns.len() {
                self.columns.push(Vec::new());
            }
            self.columns[column].push(hash);
            sum = sum.wrapping_add(hash);
        }
        self.sums.push(sum);
    }

    pub fn append(&mut self, other: &Self) {
        self.columns.resize(self.columns.len().max(other.columns.len()), Vec::new());
        self.columns.iter_mut().zip(&other.columns).for_each(|(ours, theirs)| ours.extend_from_slice(theirs));
        self.sums.extend_from_slice(&other.sums);
    }

    pub fn len(&self) -> usize {
        self.sums.len()
    }

    pub fn all_columns(&self) -> Unit {
        Unit(vec![true; self.columns.len()])
    }

    /// One for each item.
    pub fn hashes(&self, column: usize) -> &[u64] {
        &self.columns[column]
    }

    pub fn distinct_values(&self, column: usize) -> usize {
        let mut values = HashSet::default();
        self.columns[column].iter().filter(|&&hash| values.insert(hash)).count()
    }

    pub fn merged(&self, unit: &Unit) -> Merged {
        self.merged_unless(unit, |_, _| false).unwrap_or(Merged { pairs: Vec::new() })
    }

    /// The same, but it gives up as soon as an item `clashes` with the first of its set, which spares most of the work
    /// for a unit that is too small.
    pub fn merged_unless(&self, unit: &Unit, clashes: impl Fn(usize, usize) -> bool) -> Option<Merged> {
        let dropped: Vec<&[u64]> = unit.dropped().map(|column| &self.columns[column][..]).collect();
        let key = |item: usize| dropped.iter().fold(self.sums[item], |sum, hashes| sum.wrapping_sub(hashes[item]));
        let may_recur = recurring_keys((0..self.len()).map(key));
        let (mut first_items, mut pairs) = (HashMap::default(), Vec::new());
        for item in (0..self.len()).filter(|&item| may_recur(key(item))) {
            match first_items.entry(key(item)) {
                Entry::Vacant(entry) => _ = entry.insert(item),
                Entry::Occupied(first) if clashes(*first.get(), item) => return None,
                Entry::Occupied(first) => pairs.push((*first.get(), item)),
            }
        }
        pairs.sort_unstable();
        Some(Merged { pairs })
    }

    /// These columns, those with the most distinct values first.
    pub fn most_varied_first(&self, columns: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut columns: Vec<usize> = columns.collect();
        columns.sort_by_cached_key(|&column| Reverse((self.distinct_values(column), column)));
        columns
    }

    /// Tries smaller units, and gives what each of them shows. `try_unit` gives `None` for a unit that merges
    /// items that must stay apart.
    ///
    /// Each column is first dropped alone. That misses two stray columns that hide each other, such as two of a user's
    /// own scores. So the columns are then dropped one after another, with the likeliest strays first: those with the
    /// most distinct values, and in a second round those that stand last in the table.
    pub fn find_suspects(&self, try_unit: impl Fn(&Unit) -> Option<Suspects>) -> Vec<Suspects> {
        let (all, mut found) = (self.all_columns(), Vec::new());
        let mut is_possible = |unit: &Unit| try_unit(unit).map(|suspects| found.push(suspects)).is_some();
        let varies = |&column: &usize| self.columns[column].windows(2).any(|pair| pair[0] != pair[1]);
        let optional: Vec<usize> =
            all.kept().filter(varies).filter(|&column| is_possible(&all.without(column))).collect();
        if optional.len() > 1 {
            for order in [self.most_varied_first(optional.iter().copied()), optional.into_iter().rev().collect()] {
                let mut unit = all.without(order[0]);
                for &column in &order[1..] {
                    if is_possible(&unit.without(column)) {
                        unit = unit.without(column);
                    }
                }
            }
        }
        found
    }
}

/// A test that is true of every key that occurs twice, and of about one in ten others. It takes two bits for each of
/// its slots, so it stays in the processor's cache where a table of all the keys would not.
fn recurring_keys(keys: impl ExactSizeIterator<Item = u64>) -> impl Fn(u64) -> bool {
    let words = keys.len().div_ceil(8).next_power_of_two();
    let slot = move |key: u64| ((key >> 6) as usize & (words - 1), 1u64 << (key % 64));
    let mut seen = vec![(0u64, 0u64); words];
    for (word, bit) in keys.map(slot) {
        let (once, twice) = seen[word];
        seen[word] = (once | bit, twice | once & bit);
    }
    move |key| {
        let (word, bit) = slot(key);
        seen[word].1 & bit != 0
    }
}
