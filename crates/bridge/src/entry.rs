//! Adding to a function's entry in the reference.

use super::declaration::{Function, Meanings};

/// One function, or several that share an entry.
pub trait Documented: Sized {
    fn functions(&mut self) -> &mut [Function];

    fn defined(mut self, formula: &'static str, source: &'static str) -> Self {
        self.functions()
            .iter_mut()
            .for_each(|function| (function.entry.formula, function.entry.source) = (formula, source));
        self
    }

    /// Gives these arguments a meaning, unless they have one already.
    fn meanings(mut self, meanings: Meanings) -> Self {
        self.functions().iter_mut().for_each(|function| function.entry.meanings.extend(meanings));
        self
    }
}

impl Documented for Function {
    fn functions(&mut self) -> &mut [Function] {
        std::slice::from_mut(self)
    }
}

impl<const N: usize> Documented for [Function; N] {
    fn functions(&mut self) -> &mut [Function] {
        self
    }
}

impl Documented for Vec<Function> {
    fn functions(&mut self) -> &mut [Function] {
        self
    }
}
