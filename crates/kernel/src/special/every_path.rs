//! Running a test with each set of vector instructions.

use std::fmt::Debug;

use super::dispatch::{self, FORCED_PATH};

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
