//! Maxima and minima that are the same on every CPU.
//!
//! Kernels count on a NaN, as from `inf - inf`, giving way to the limit. x86's instructions do that,
//! but NEON's hand the NaN on.

use fearless_simd::{SimdInto, f32x8, f32x16, f64x8, prelude::*};

const IS_X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

pub trait Limited<S: Simd>: Sized {
    fn at_least(self, limit: impl SimdInto<Self, S>) -> Self;
    fn at_most(self, limit: impl SimdInto<Self, S>) -> Self;
}

macro_rules! limited {
    ($($vector:ident),*) => {$(
        #[allow(clippy::disallowed_methods)]
        impl<S: Simd> Limited<S> for $vector<S> {
            #[inline(always)]
            fn at_least(self, limit: impl SimdInto<Self, S>) -> Self {
                let limit: Self = limit.simd_into(self.simd);
                if IS_X86 { self.max(limit) } else { self.simd_gt(limit).select(self, limit) }
            }

            #[inline(always)]
            fn at_most(self, limit: impl SimdInto<Self, S>) -> Self {
                let limit: Self = limit.simd_into(self.simd);
                if IS_X86 { self.min(limit) } else { self.simd_lt(limit).select(self, limit) }
            }
        }
    )*};
}
limited!(f32x8, f32x16, f64x8);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{splat, vectorised};

    #[test]
    fn nan_gives_way_to_the_limit() {
        let limited = vectorised!(simd => {
            let nan = splat(simd, std::hint::black_box(f64::NAN));
            [nan.at_least(2.0).to_array(), nan.at_most(2.0).to_array()]
        });
        assert_eq!(limited, [[2.0; 8]; 2]);
    }
}
