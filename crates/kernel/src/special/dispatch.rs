//! Running a loop with the vector instructions that this processor has.
//!
//! A path is one set of vector instructions, such as AVX2. No loop uses a fused multiply-add, or an order of sums that
//! depends on the width of a vector. So all paths give the same bits.

use std::sync::LazyLock;

use pulp::{Arch, Simd, WithSimd};

use crate::{Error, Result};

/// The environment variable that picks narrower instructions than the widest.
const PATH_VARIABLE: &str = "SCORECAST_VECTORS";

/// A set of vector instructions, with the name by which it is chosen.
type Path = (&'static str, Arch);

static CHOSEN_PATH: LazyLock<Result<Path>> = LazyLock::new(|| {
    let paths = available();
    match std::env::var_os(PATH_VARIABLE).filter(|name| !name.is_empty()) {
        Some(name) => Error::choose(
            PATH_VARIABLE,
            &name.to_string_lossy(),
            &paths.iter().map(|&path| (path.0, path)).collect::<Vec<_>>(),
        ),
        None => Ok(paths[paths.len() - 1]),
    }
});

#[cfg(test)]
thread_local!(pub static FORCED_PATH: std::cell::Cell<Option<Arch>> = const { std::cell::Cell::new(None) });

/// The paths that this processor can run, narrowest first.
pub(crate) fn available() -> Vec<Path> {
    let paths = [
        Some(("portable", Arch::Scalar)),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V3::try_new().map(|simd| ("avx2", Arch::V3(simd))),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V4::try_new().map(|simd| ("avx512", Arch::V4(simd))),
        #[cfg(target_arch = "aarch64")]
        pulp::aarch64::Neon::try_new().map(|simd| ("neon", Arch::Neon(simd))),
    ];
    paths.into_iter().flatten().collect()
}

/// The name of the path in use, or an error if the one asked for is not available.
pub fn vector_path() -> Result<&'static str> {
    CHOSEN_PATH.clone().map(|(name, _)| name)
}

/// A loop to compile once for each path. Mark it, and all that it calls, `#[inline(always)]`: what is not inlined
/// gets the portable instructions.
pub trait Work {
    type Output;

    fn run<S: Simd>(&mut self, simd: S) -> Self::Output;
}

/// A closure serves for a loop that the compiler vectorises by itself. pulp accepts closures too, but calls them as
/// `FnOnce`, through a shim that is not inlined.
impl<T, F: FnMut() -> T> Work for F {
    type Output = T;

    #[inline(always)]
    fn run<S: Simd>(&mut self, _: S) -> T {
        self()
    }
}

/// Marks a closure so that it is always compiled into the loop that calls it, with that loop's vector instructions. The
/// macro can be used only as an argument of a call.
#[macro_export]
macro_rules! inlined {
    ($($closure:tt)*) => {
        #[inline(always)]
        $($closure)*
    };
}

pub(crate) use crate::inlined;

struct Job<W>(W);

impl<W: Work> WithSimd for Job<W> {
    type Output = W::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> W::Output {
        self.0.run(simd)
    }
}

/// Runs `work` with the chosen vector instructions.
#[inline(always)]
pub fn dispatch<W: Work>(work: W) -> W::Output {
    let arch = CHOSEN_PATH.as_ref().map_or(Arch::Scalar, |&(_, arch)| arch);
    #[cfg(test)]
    let arch = FORCED_PATH.get().unwrap_or(arch);
    arch.dispatch(Job(work))
}
