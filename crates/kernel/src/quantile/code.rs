//! Any level in two bytes, which keeps an aggregate's state small.
//!
//! A table of forecasts has few different levels. Those that are no [`Step`] are listed once for the whole process, and
//! a state holds their places in that list. No result depends on the list: a level that finds no room is held in full.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::level::Step;

const PLACE_BITS: u32 = 15;

/// The codes below this are steps.
const FIRST_PLACE: u16 = 256;

/// A level is looked for in so many places, from the one that its hash gives.
const TRIES: usize = 16;

/// The bits of each listed level, which never change once they are set. 0 is an empty place, since the level 0 is a step.
static LISTED: [AtomicU64; 1 << PLACE_BITS] = [const { AtomicU64::new(0) }; 1 << PLACE_BITS];

#[derive(Clone, Copy)]
pub struct Code(pub u16);

impl Code {
    pub fn of(level: f64) -> Option<Self> {
        if let Some(step) = Step::of(level) {
            return Some(Self(step.0.into()));
        }
        let bits = level.to_bits();
        let first = (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PLACE_BITS)) as usize;
        let holds_it = |&place: &usize| match LISTED[place].load(Relaxed) {
            0 => LISTED[place].compare_exchange(0, bits, Relaxed, Relaxed).err().is_none_or(|other| other == bits),
            other => other == bits,
        };
        (first..first + TRIES)
            .map(|place| place % LISTED.len())
            .find(holds_it)
            .map(|place| Self(FIRST_PLACE + place as u16))
    }

    pub fn level(self) -> f64 {
        match self.0.checked_sub(FIRST_PLACE) {
            Some(place) => f64::from_bits(LISTED[usize::from(place)].load(Relaxed)),
            None => Step(self.0 as u8).level(),
        }
    }
}
