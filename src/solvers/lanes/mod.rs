//! Sixteen times at once, in the narrowest integers that an instance allows.

#[cfg(target_arch = "x86_64")]
pub mod avx2;

use std::fmt::Debug;
use std::ops::{Add, Sub};

use wide::{i16x16, i32x16};

use crate::problem::Cost;

pub const LANES: usize = 16;

/// A block of times, one for each of sixteen operations or jobs, or a mask: each lane all ones or all zeros.
pub trait Lanes: Copy + Debug + Default + Send + Sync + 'static {
    type Time: Copy
        + Debug
        + Default
        + Ord
        + Add<Output = Self::Time>
        + Sub<Output = Self::Time>
        + Into<Cost>
        + Send
        + Sync;
    const MAX: Self::Time;
    /// Whether a time has 16 bits.
    const IS_SHORT: bool;

    /// `value` must fit.
    fn time(value: Cost) -> Self::Time;
    fn new(lanes: [Self::Time; LANES]) -> Self;
    fn to_array(self) -> [Self::Time; LANES];
    fn splat(value: Self::Time) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn least(self) -> Self::Time;
    fn greatest(self) -> Self::Time;
    /// The mask of the lanes that are greater than `other`'s.
    fn above(self, other: Self) -> Self;
    /// Zero outside the mask.
    fn only(self, mask: Self) -> Self;
    /// Zero inside the mask.
    fn except(self, mask: Self) -> Self;
    fn mask(bits: u16) -> Self;
    fn bits(self) -> u16;

    /// Runs `work`. As much of it as is inlined may use the instructions that these lanes need. So they are worked on
    /// in plain loops: an iterator's closure that is left out of line is several times as slow.
    #[inline(always)]
    fn with_instructions<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    /// The first sixteen of `times`.
    #[inline(always)]
    fn load(times: &[Self::Time]) -> Self {
        Self::new(*times.first_chunk().expect("times are padded by a block"))
    }

    /// The lanes that are at least `value`.
    #[inline(always)]
    fn reaching(self, value: Self::Time) -> u16 {
        !Self::splat(value).above(self).bits()
    }
}

macro_rules! vector_lanes {
    ($vector:ty, $time:ty, $is_short:expr) => {
        impl Lanes for $vector {
            type Time = $time;
            const MAX: $time = <$time>::MAX;
            const IS_SHORT: bool = $is_short;

            #[inline(always)]
            fn time(value: Cost) -> $time {
                value as $time
            }
            #[inline(always)]
            fn new(lanes: [$time; LANES]) -> Self {
                <$vector>::from_array(lanes)
            }
            #[inline(always)]
            fn to_array(self) -> [$time; LANES] {
                <$vector>::to_array(self)
            }
            #[inline(always)]
            fn splat(value: $time) -> Self {
                <$vector>::splat(value)
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self + other
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self - other
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                <$vector>::max(self, other)
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                <$vector>::min(self, other)
            }
            #[inline(always)]
            fn least(self) -> $time {
                self.reduce_min()
            }
            #[inline(always)]
            fn greatest(self) -> $time {
                self.reduce_max()
            }
            #[inline(always)]
            fn above(self, other: Self) -> Self {
                self.simd_gt(other)
            }
            #[inline(always)]
            fn only(self, mask: Self) -> Self {
                self & mask
            }
            #[inline(always)]
            fn except(self, mask: Self) -> Self {
                self & !mask
            }
            #[inline(always)]
            fn mask(bits: u16) -> Self {
                static MASKS: [[$time; 8]; 256] = {
                    let mut masks = [[0; 8]; 256];
                    let mut cell = 0;
                    while cell < 8 * 256 {
                        masks[cell / 8][cell % 8] = -((cell / 8 >> (cell % 8) & 1) as $time);
                        cell += 1;
                    }
                    masks
                };
                let mut lanes = [0; LANES];
                lanes[..8].copy_from_slice(&MASKS[usize::from(bits & 255)]);
                lanes[8..].copy_from_slice(&MASKS[usize::from(bits >> 8)]);
                <$vector>::from_array(lanes)
            }
            #[inline(always)]
            fn bits(self) -> u16 {
                self.to_bitmask() as u16
            }
        }
    };
}

vector_lanes!(i16x16, i16, true);
vector_lanes!(i32x16, i32, false);

pub type Short = i16x16;
pub type Medium = i32x16;

/// For times past 32 bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Long([Cost; LANES]);

impl Long {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(Cost, Cost) -> Cost) -> Self {
        Self(std::array::from_fn(|lane| combine(self.0[lane], other.0[lane])))
    }
}

impl Lanes for Long {
    type Time = Cost;
    const MAX: Cost = Cost::MAX;
    const IS_SHORT: bool = false;

    fn time(value: Cost) -> Cost {
        value
    }
    fn new(lanes: [Cost; LANES]) -> Self {
        Self(lanes)
    }
    fn to_array(self) -> [Cost; LANES] {
        self.0
    }
    fn splat(value: Cost) -> Self {
        Self([value; LANES])
    }
    fn plus(self, other: Self) -> Self {
        self.zip(other, Cost::add)
    }
    fn minus(self, other: Self) -> Self {
        self.zip(other, Cost::sub)
    }
    fn max(self, other: Self) -> Self {
        self.zip(other, Cost::max)
    }
    fn min(self, other: Self) -> Self {
        self.zip(other, Cost::min)
    }
    fn least(self) -> Cost {
        self.0.into_iter().fold(Cost::MAX, Cost::min)
    }
    fn greatest(self) -> Cost {
        self.0.into_iter().fold(Cost::MIN, Cost::max)
    }
    fn above(self, other: Self) -> Self {
        self.zip(other, |a, b| -Cost::from(a > b))
    }
    fn only(self, mask: Self) -> Self {
        self.zip(mask, |a, mask| a & mask)
    }
    fn except(self, mask: Self) -> Self {
        self.zip(mask, |a, mask| a & !mask)
    }
    fn mask(bits: u16) -> Self {
        Self(std::array::from_fn(|lane| -Cost::from(bits >> lane & 1)))
    }
    fn bits(self) -> u16 {
        self.0.iter().rfold(0, |bits, &lane| bits << 1 | u16::from(lane < 0))
    }
}

/// The positions of the ones in the `block`th word of a set, lowest first.
#[inline(always)]
pub fn ones(block: usize, mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(block * LANES + lane)
    })
}
