//! Turning a panic into an error.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and makes a panic an error. A panic that unwound into DuckDB would abort the host.
///
/// So would a C++ exception that unwound into this function, so `work` must not write to a DuckDB vector.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("scorecast panicked, which is a bug in it: {}", cause.unwrap_or("no message")))
    })
}

#[cfg(test)]
mod tests {
    use super::guarded;

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        let literal = guarded::<()>(|| panic!("plain"));
        let formatted = guarded::<()>(|| panic!("row {}", std::hint::black_box(7)));
        assert!(literal.unwrap_err().ends_with("bug in it: plain"));
        assert!(formatted.unwrap_err().ends_with("bug in it: row 7"));
    }
}
