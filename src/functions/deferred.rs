//! State for an aggregate that may meet an invalid row.

use crate::kernel::{Error, Result};

/// An aggregate's state and the first error that it met. The error is kept because an aggregate can raise one only when
/// it finishes.
#[derive(Default)]
pub struct Deferred<S> {
    state: S,
    error: Option<Error>,
}

impl<S> Deferred<S> {
    pub fn update(&mut self, change: impl FnOnce(&mut S) -> Result<()>) {
        if self.error.is_none() {
            self.error = change(&mut self.state).err();
        }
    }

    pub fn get(&self) -> Result<&S> {
        self.error.clone().map_or(Ok(&self.state), Err)
    }
}
