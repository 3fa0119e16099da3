//! Lanes in AVX2 registers.
//!
//! # Safety
//!
//! The intrinsics touch no memory, and need only a processor that has AVX2. The lane types are private to this file,
//! and reach other code only through [`small_kernel`], which takes an [`Avx2`] as proof of that.

use std::arch::x86_64::*;

use super::lanes::{Lanes, Pair};
use super::{Kernel, small};
use crate::solvers::instructions::{Avx2, with_avx2};
use crate::solvers::qap::QapInstance;

pub(super) fn small_kernel(_: Avx2, instance: &QapInstance) -> Option<Box<dyn Kernel>> {
    small::kernel::<U16x16>(instance).or_else(|| small::kernel::<Pair<U32x8>>(instance))
}

#[derive(Clone, Copy)]
struct U16x16(__m256i);

#[derive(Clone, Copy)]
struct U32x8(__m256i);

macro_rules! one_instruction {
    ($($name:ident = $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            // SAFETY: see the top of the file.
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

macro_rules! for_any_lane {
    ($lane:ty, $width:literal) => {
        const WIDTH: usize = $width;
        const MAX: u32 = <$lane>::MAX as u32;

        #[inline(always)]
        fn with_instructions<T>(work: impl FnOnce() -> T) -> T {
            // SAFETY: see the top of the file.
            unsafe { with_avx2(work) }
        }

        fn from_fn(lane: &dyn Fn(usize) -> u32) -> Self {
            let lanes = std::array::from_fn(|index| lane(index) as $lane);
            // SAFETY: the sizes are equal, and any bits are a value of either type.
            Self(unsafe { std::mem::transmute::<[$lane; $width], __m256i>(lanes) })
        }

        #[inline(always)]
        fn lane(&self, index: usize) -> u32 {
            // SAFETY: as for `from_fn`, and the register is the more strictly aligned.
            let lanes = unsafe { &*std::ptr::from_ref(&self.0).cast::<[$lane; $width]>() };
            lanes[index % $width].into()
        }

        #[inline(always)]
        fn select(self, yes: Self, no: Self) -> Self {
            // SAFETY: see the top of the file.
            Self(unsafe { _mm256_blendv_epi8(no.0, yes.0, self.0) })
        }

        one_instruction! {
            and = _mm256_and_si256;
            or = _mm256_or_si256;
        }
    };
}

// SAFETY, for each block below: see the top of the file.
impl Lanes for U16x16 {
    for_any_lane!(u16, 16);

    one_instruction! {
        add = _mm256_add_epi16;
        sub = _mm256_sub_epi16;
        mul = _mm256_mullo_epi16;
        mul_high = _mm256_mulhi_epu16;
        min = _mm256_min_epu16;
        max = _mm256_max_epu16;
        equal = _mm256_cmpeq_epi16;
        greater = _mm256_cmpgt_epi16;
    }

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self(unsafe { _mm256_set1_epi16(value as i16) })
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        let own_bit = Self(unsafe {
            _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, i16::MIN)
        });
        Self::splat(bits).and(own_bit).equal(own_bit)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        unsafe {
            let bytes = _mm_packs_epi16(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            _mm_movemask_epi8(bytes) as u32
        }
    }

    #[inline(always)]
    fn permute(&self, indices: Self) -> Self {
        // Bytes move only within each half of a register, so each half is offered to both.
        let bytes = indices.and(Self::splat(7)).mul(Self::splat(0x0202)).add(Self::splat(0x0100));
        let (low, high) = unsafe {
            let low = _mm256_broadcastsi128_si256(_mm256_castsi256_si128(self.0));
            let high = _mm256_broadcastsi128_si256(_mm256_extracti128_si256::<1>(self.0));
            (Self(_mm256_shuffle_epi8(low, bytes.0)), Self(_mm256_shuffle_epi8(high, bytes.0)))
        };
        indices.and(Self::splat(8)).equal(Self::splat(0)).select(low, high)
    }

    #[inline(always)]
    fn halve(self) -> Self {
        Self(unsafe { _mm256_srli_epi16::<1>(self.0) })
    }

    #[inline(always)]
    fn least(self) -> Self {
        unsafe {
            let eight = _mm_min_epu16(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            Self(_mm256_broadcastw_epi16(_mm_minpos_epu16(eight)))
        }
    }

    #[inline(always)]
    fn sum(self) -> u32 {
        unsafe {
            let eight = _mm_add_epi16(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            let four = _mm_add_epi16(eight, _mm_srli_si128::<8>(eight));
            let two = _mm_add_epi16(four, _mm_srli_si128::<4>(four));
            _mm_cvtsi128_si32(_mm_add_epi16(two, _mm_srli_si128::<2>(two))) as u32 & Self::MAX
        }
    }
}

// SAFETY, for each block below: see the top of the file.
impl Lanes for U32x8 {
    for_any_lane!(u32, 8);

    one_instruction! {
        add = _mm256_add_epi32;
        sub = _mm256_sub_epi32;
        mul = _mm256_mullo_epi32;
        min = _mm256_min_epu32;
        max = _mm256_max_epu32;
        equal = _mm256_cmpeq_epi32;
        greater = _mm256_cmpgt_epi32;
    }

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self(unsafe { _mm256_set1_epi32(value as i32) })
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        let own_bit = Self(unsafe { _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128) });
        Self::splat(bits).and(own_bit).equal(own_bit)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) as u32 }
    }

    #[inline(always)]
    fn permute(&self, indices: Self) -> Self {
        Self(unsafe { _mm256_permutevar8x32_epi32(self.0, indices.0) })
    }

    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        unsafe {
            let even = _mm256_srli_epi64::<32>(_mm256_mul_epu32(self.0, other.0));
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(self.0), _mm256_srli_epi64::<32>(other.0));
            Self(_mm256_blend_epi32::<0b1010_1010>(even, odd))
        }
    }

    #[inline(always)]
    fn halve(self) -> Self {
        Self(unsafe { _mm256_srli_epi32::<1>(self.0) })
    }

    #[inline(always)]
    fn least(self) -> Self {
        unsafe {
            let four = _mm256_min_epu32(self.0, _mm256_permute2x128_si256::<1>(self.0, self.0));
            let two = _mm256_min_epu32(four, _mm256_shuffle_epi32::<0b0100_1110>(four));
            Self(_mm256_min_epu32(two, _mm256_shuffle_epi32::<0b1011_0001>(two)))
        }
    }

    #[inline(always)]
    fn sum(self) -> u32 {
        unsafe {
            let four = _mm_add_epi32(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
            let two = _mm_add_epi32(four, _mm_srli_si128::<8>(four));
            _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_srli_si128::<4>(two))) as u32
        }
    }
}
