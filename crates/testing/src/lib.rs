//! What the other crates' tests share.

use proptest::test_runner::{Config, RngSeed};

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
