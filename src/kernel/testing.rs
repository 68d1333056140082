//! What the kernel's tests share.

use std::cell::Cell;
use std::fmt::Debug;

use proptest::test_runner::{Config, RngSeed};
use pulp::Arch;

use super::special::dispatch;

thread_local!(pub static FORCED_PATH: Cell<Option<Arch>> = const { Cell::new(None) });

/// Asserts that `work` gives the same with each set of vector instructions that this processor has, and with none.
pub fn on_every_path<T: PartialEq + Debug>(work: impl Fn() -> T) -> T {
    let usual = work();
    for (name, arch) in dispatch::available() {
        FORCED_PATH.set(Some(arch));
        let forced = work();
        FORCED_PATH.set(None);
        assert_eq!(forced, usual, "on the path {name}");
    }
    usual
}

/// The same cases on every run, unless `PROPTEST_RNG_SEED` asks for others.
pub fn seeded() -> Config {
    let default = Config::default();
    let rng_seed = if default.rng_seed == RngSeed::Random { RngSeed::Fixed(2014) } else { default.rng_seed };
    Config { rng_seed, failure_persistence: None, ..default }
}

/// Asserts that two numbers differ by at most `tolerance` times the larger of `scale` and the second.
#[track_caller]
pub fn assert_close(got: f64, expected: f64, tolerance: f64, scale: f64) {
    let close = got == expected || (got - expected).abs() <= tolerance * scale.max(expected.abs());
    assert!(close, "got {got:e}, but expected {expected:e}");
}
