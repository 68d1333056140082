//! A set of levels that are multiples of 0.005, as a bit mask.

use super::level::Step;

#[derive(Clone, Copy, Default)]
pub struct StepSet([u64; 4]);

impl StepSet {
    /// Adds a step, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, Step(step): Step) -> bool {
        let (word, bit) = (&mut self.0[usize::from(step / 64)], 1 << (step % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    /// Adds the steps, and gives those that were there already, if any.
    #[inline]
    pub fn add(&mut self, other: Self) -> Option<Self> {
        let repeats = Self(std::array::from_fn(|word| self.0[word] & other.0[word]));
        self.0 = std::array::from_fn(|word| self.0[word] | other.0[word]);
        (repeats.0.iter().fold(0, |any, bits| any | bits) != 0).then_some(repeats)
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// Whether each level t has its 1 - t.
    pub fn is_paired(self) -> bool {
        let [a, b, c, d] = self.0.map(u128::from);
        // This compares the 101 bits from the median down to level 0 with the 101 from the median up to level 1.
        (a | b << 64).reverse_bits() >> 27 == b >> 36 | c << 28 | d << 92
    }

    /// The levels, ascending.
    pub fn levels(self) -> impl Iterator<Item = f64> {
        (0..=u8::MAX)
            .filter(move |bit| self.0[usize::from(bit / 64)] >> (bit % 64) & 1 == 1)
            .map(|bit| Step(bit).level())
    }
}
