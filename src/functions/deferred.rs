//! State for an aggregate that may meet an invalid row.

/// An aggregate's state and the first error that it met. The error is kept because an aggregate can raise one only when
/// it finishes.
pub struct Deferred<S, E = scorecast_kernel::Error> {
    state: S,
    error: Option<E>,
}

impl<S: Default, E> Default for Deferred<S, E> {
    fn default() -> Self {
        Self { state: S::default(), error: None }
    }
}

impl<S, E: Clone> Deferred<S, E> {
    pub fn update(&mut self, change: impl FnOnce(&mut S) -> Result<(), E>) {
        if self.error.is_none() {
            self.error = change(&mut self.state).err();
        }
    }

    pub fn get(&self) -> Result<&S, E> {
        self.error.clone().map_or(Ok(&self.state), Err)
    }
}
