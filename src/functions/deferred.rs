//! State for an aggregate whose rows can be wrong.

use crate::kernel::{Error, Result};

/// A state and its first error, which an aggregate can only raise when it finishes.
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
