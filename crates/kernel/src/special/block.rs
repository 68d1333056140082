//! Working on a block of rows in stages.
//!
//! In one long loop, each step of a formula waits for the step before. A short loop for each stage lets the processor
//! work on several vectors at once.

/// Four of the widest vectors.
pub const ROWS: usize = 32;

pub type Block = [f64; ROWS];

/// Computes a value for each row of a block. `value` must have no branch, and be marked for inlining.
#[inline(always)]
pub fn each(mut value: impl FnMut(usize) -> f64) -> Block {
    let mut block = [0.0; ROWS];
    for (row, own) in block.iter_mut().enumerate() {
        *own = value(row);
    }
    block
}
