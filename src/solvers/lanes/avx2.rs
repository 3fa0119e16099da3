//! Short lanes in one AVX2 register, and medium lanes in two.
//!
//! # Safety
//!
//! The intrinsics touch no memory, and need only a processor that has AVX2. A solver chooses these lanes only in
//! a match on [`Instructions::Avx2`](crate::solvers::Instructions::Avx2), which is proof of that. Lanes are as large as
//! the sixteen times that they are transmuted to, and any bits are a value of either.

use std::arch::x86_64::*;

use super::{LANES, Lanes};
use crate::problem::Cost;
use crate::solvers::instructions::with_avx2;

#[derive(Clone, Copy, Debug)]
pub struct Short([__m256i; 1]);

#[derive(Clone, Copy, Debug)]
pub struct Medium([__m256i; 2]);

// SAFETY, for each block from here on: see the top of the file.
macro_rules! in_each_register {
    ($($name:ident = $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $name(mut self, other: Self) -> Self {
            for (own, other) in self.0.iter_mut().zip(other.0) {
                *own = unsafe { $intrinsic(*own, other) };
            }
            self
        }
    )*};
}

macro_rules! for_any_time {
    ($time:ty, $splat:ident) => {
        type Time = $time;
        const MAX: $time = <$time>::MAX;

        #[inline(always)]
        fn with_instructions<T>(work: impl FnOnce() -> T) -> T {
            unsafe { with_avx2(work) }
        }
        #[inline(always)]
        fn time(value: Cost) -> $time {
            value as $time
        }
        #[inline(always)]
        fn new(lanes: [$time; LANES]) -> Self {
            Self(unsafe { std::mem::transmute::<[$time; LANES], [__m256i; _]>(lanes) })
        }
        #[inline(always)]
        fn to_array(self) -> [$time; LANES] {
            unsafe { std::mem::transmute::<[__m256i; _], [$time; LANES]>(self.0) }
        }
        #[inline(always)]
        fn splat(value: $time) -> Self {
            Self([unsafe { $splat(value) }; _])
        }
        #[inline(always)]
        fn except(self, mask: Self) -> Self {
            self.only(Self::splat(-1).minus(mask))
        }
        #[inline(always)]
        fn mask(bits: u16) -> Self {
            let own_bit = Self::new(std::array::from_fn(|lane| 1 << lane));
            Self::splat(bits as $time).only(own_bit).equal(own_bit)
        }
        in_each_register! { only = _mm256_and_si256; }
    };
}

impl Lanes for Short {
    for_any_time!(i16, _mm256_set1_epi16);
    const IS_SHORT: bool = true;

    in_each_register! {
        plus = _mm256_add_epi16;
        minus = _mm256_sub_epi16;
        max = _mm256_max_epi16;
        min = _mm256_min_epi16;
        above = _mm256_cmpgt_epi16;
    }

    #[inline(always)]
    fn least(self) -> i16 {
        self.least_unsigned_after_flipping(i16::MIN)
    }
    #[inline(always)]
    fn greatest(self) -> i16 {
        self.least_unsigned_after_flipping(i16::MAX)
    }
    #[inline(always)]
    fn bits(self) -> u16 {
        let [low, high] = halves(self.0[0]);
        unsafe { _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u16 }
    }
}

impl Short {
    in_each_register! { equal = _mm256_cmpeq_epi16; }

    /// The one instruction that looks across lanes finds the least unsigned. Flipping `bits` maps another order to that.
    #[inline(always)]
    fn least_unsigned_after_flipping(self, bits: i16) -> i16 {
        let [low, high] = halves(unsafe { _mm256_xor_si256(self.0[0], Self::splat(bits).0[0]) });
        unsafe { _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(low, high))) as i16 ^ bits }
    }
}

impl Lanes for Medium {
    for_any_time!(i32, _mm256_set1_epi32);
    const IS_SHORT: bool = false;

    in_each_register! {
        plus = _mm256_add_epi32;
        minus = _mm256_sub_epi32;
        max = _mm256_max_epi32;
        min = _mm256_min_epi32;
        above = _mm256_cmpgt_epi32;
    }

    #[inline(always)]
    fn least(self) -> i32 {
        unsafe {
            let [low, high] = halves(_mm256_min_epi32(self.0[0], self.0[1]));
            let four = _mm_min_epi32(low, high);
            let two = _mm_min_epi32(four, _mm_srli_si128::<8>(four));
            _mm_cvtsi128_si32(_mm_min_epi32(two, _mm_srli_si128::<4>(two)))
        }
    }
    #[inline(always)]
    fn greatest(self) -> i32 {
        !Self::splat(-1).minus(self).least()
    }
    #[inline(always)]
    fn bits(self) -> u16 {
        let [low, high] = self.0;
        unsafe {
            (_mm256_movemask_ps(_mm256_castsi256_ps(low)) | _mm256_movemask_ps(_mm256_castsi256_ps(high)) << 8) as u16
        }
    }
}

impl Medium {
    in_each_register! { equal = _mm256_cmpeq_epi32; }
}

impl Default for Short {
    #[inline(always)]
    fn default() -> Self {
        Self::new([0; LANES])
    }
}

impl Default for Medium {
    #[inline(always)]
    fn default() -> Self {
        Self::new([0; LANES])
    }
}

#[inline(always)]
fn halves(register: __m256i) -> [__m128i; 2] {
    unsafe { [_mm256_castsi256_si128(register), _mm256_extracti128_si256::<1>(register)] }
}
