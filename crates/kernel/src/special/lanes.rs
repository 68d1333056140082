//! Eight numbers at once, for inner loops that the compiler would not put on vectors by itself.
//!
//! There are eight lanes whatever the width of the processor's vectors, so that sums come out the same on every path.

use std::ops::{Add, Mul, Sub};

use pulp::Simd;

pub const LANES: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes<S> {
    simd: S,
    pub values: [f64; LANES],
}

/// Defines a method that applies one of pulp's operations to all eight lanes.
macro_rules! lanewise {
    ($visibility:vis $name:ident($($other:ident)?) = $operation:ident) => {
        #[inline(always)]
        $visibility fn $name(mut self $(, $other: Self)?) -> Self {
            for (_index, own) in S::as_mut_simd_f64s(&mut self.values).0.iter_mut().enumerate() {
                *own = self.simd.$operation(*own $(, S::as_simd_f64s(&$other.values).0[_index])?);
            }
            self
        }
    };
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn new(simd: S, values: [f64; LANES]) -> Self {
        Self { simd, values }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        let mut values = [0.0; LANES];
        S::as_mut_simd_f64s(&mut values).0.fill(simd.splat_f64s(value));
        Self { simd, values }
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.values;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    /// The first eight of these values.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        Self::new(simd, std::array::from_fn(|lane| values[..LANES][lane]))
    }

    /// Has 0 in each lane in which `test` has NaN.
    #[inline(always)]
    pub fn zero_where_nan(mut self, test: Self) -> Self {
        let (simd, tests) = (self.simd, S::as_simd_f64s(&test.values).0);
        for (own, &test) in S::as_mut_simd_f64s(&mut self.values).0.iter_mut().zip(tests) {
            *own = simd.select_f64s(simd.equal_f64s(test, test), *own, simd.splat_f64s(0.0));
        }
        self
    }

    lanewise!(pub abs() = abs_f64s);
    lanewise!(pub sqrt() = sqrt_f64s);
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    lanewise!(add(other) = add_f64s);
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    lanewise!(sub(other) = sub_f64s);
}

impl<S: Simd> Mul for Lanes<S> {
    type Output = Self;

    lanewise!(mul(other) = mul_f64s);
}
