//! Sixteen lanes of 16 bits, in whatever vector instructions every processor of the target has.

use wide::u16x16;

use super::lanes::Lanes;

const OWN_BITS: u16x16 =
    u16x16::from_array([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]);

#[derive(Clone, Copy)]
pub(super) struct Portable(u16x16);

macro_rules! lane_by_lane {
    ($($name:ident($a:ident, $b:ident) = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let $a = self.0;
            let $b = other.0;
            Self($value)
        }
    )*};
}

impl Lanes for Portable {
    const WIDTH: usize = 16;
    const MAX: u32 = u16::MAX as u32;

    #[inline(always)]
    fn with_instructions<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    fn from_fn(lane: &dyn Fn(usize) -> u32) -> Self {
        Self(u16x16::from_array(std::array::from_fn(|index| lane(index) as u16)))
    }

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self(u16x16::splat(value as u16))
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        Self::splat(bits).and(Self(OWN_BITS)).equal(Self(OWN_BITS))
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.0.to_bitmask()
    }

    #[inline(always)]
    fn lane(&self, index: usize) -> u32 {
        self.0.as_array()[index % Self::WIDTH].into()
    }

    #[inline(always)]
    fn permute(&self, indices: Self) -> Self {
        Self(u16x16::from_array(indices.0.to_array().map(|index| self.lane(index.into()) as u16)))
    }

    lane_by_lane! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        mul_high(a, b) = a.mul_keep_high(b);
        min(a, b) = a.min(b);
        max(a, b) = a.max(b);
        and(a, b) = a & b;
        or(a, b) = a | b;
        equal(a, b) = a.simd_eq(b);
        greater(a, b) = a.cast_signed().simd_gt(b.cast_signed()).cast_unsigned();
    }

    #[inline(always)]
    fn halve(self) -> Self {
        Self(self.0 >> 1)
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        Self(self.0.select(yes.0, no.0))
    }

    #[inline(always)]
    fn least(self) -> Self {
        Self(u16x16::splat(self.0.reduce_min()))
    }

    #[inline(always)]
    fn sum(self) -> u32 {
        self.0.reduce_add().into()
    }
}
