//! A row of unsigned numbers that is worked on all at once.

/// A fixed number of unsigned lanes. Arithmetic wraps. A *mask* has all or none of the bits of each lane set.
///
/// Implementations mark every method `#[inline(always)]`, so that it is compiled inside
/// [`with_instructions`](Self::with_instructions).
pub(super) trait Lanes: Copy + Send + Sync + 'static {
    const WIDTH: usize;
    /// The largest value of a lane.
    const MAX: u32;

    /// Runs `work` with the instructions of this type at the compiler's disposal.
    fn with_instructions<T>(work: impl FnOnce() -> T) -> T;
    fn from_fn(lane: &dyn Fn(usize) -> u32) -> Self;
    fn splat(value: u32) -> Self;
    /// The mask of the lanes whose bits are set.
    fn from_bits(bits: u32) -> Self;
    /// One bit for each lane of a mask.
    fn bits(self) -> u32;
    /// The lane at `index`, modulo the width.
    fn lane(&self, index: usize) -> u32;
    /// The [`lane`](Self::lane) at each of `indices`.
    fn permute(&self, indices: Self) -> Self;

    /// The same from a row of twice the width.
    #[inline(always)]
    fn gather([low, high]: &[Self; 2], indices: Self) -> Self {
        let width = Self::splat(Self::WIDTH as u32);
        indices.and(width).equal(width).select(high.permute(indices), low.permute(indices))
    }

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// The upper half of each product.
    fn mul_high(self, other: Self) -> Self;
    fn halve(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    /// Meaningful only for lanes that are both at most `MAX / 2`.
    fn greater(self, other: Self) -> Self;
    /// `yes` where this mask is set, and `no` elsewhere.
    fn select(self, yes: Self, no: Self) -> Self;

    /// The smallest lane, in every lane.
    fn least(self) -> Self;
    /// The sum of the lanes, wrapped as one lane would be.
    fn sum(self) -> u32;
}

/// Twice the lanes of `V`.
#[derive(Clone, Copy)]
pub(super) struct Pair<V>(pub [V; 2]);

macro_rules! half_by_half {
    ($($name:ident($($other:ident),*))*) => {$(
        #[inline(always)]
        fn $name(self, $($other: Self),*) -> Self {
            Self([self.0[0].$name($($other.0[0]),*), self.0[1].$name($($other.0[1]),*)])
        }
    )*};
}

impl<V: Lanes> Lanes for Pair<V> {
    const WIDTH: usize = 2 * V::WIDTH;
    const MAX: u32 = V::MAX;

    #[inline(always)]
    fn with_instructions<T>(work: impl FnOnce() -> T) -> T {
        V::with_instructions(work)
    }

    fn from_fn(lane: &dyn Fn(usize) -> u32) -> Self {
        Self([V::from_fn(lane), V::from_fn(&|index| lane(V::WIDTH + index))])
    }

    #[inline(always)]
    fn splat(value: u32) -> Self {
        Self([V::splat(value); 2])
    }

    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        Self([V::from_bits(bits), V::from_bits(bits >> V::WIDTH)])
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.0[0].bits() | self.0[1].bits() << V::WIDTH
    }

    #[inline(always)]
    fn lane(&self, index: usize) -> u32 {
        self.0[index / V::WIDTH % 2].lane(index)
    }

    #[inline(always)]
    fn permute(&self, indices: Self) -> Self {
        Self([V::gather(&self.0, indices.0[0]), V::gather(&self.0, indices.0[1])])
    }

    half_by_half! {
        add(other) sub(other) mul(other) mul_high(other) halve() min(other) max(other)
        and(other) or(other) equal(other) greater(other) select(yes, no)
    }

    #[inline(always)]
    fn least(self) -> Self {
        Self([self.0[0].min(self.0[1]).least(); 2])
    }

    #[inline(always)]
    fn sum(self) -> u32 {
        self.0[0].add(self.0[1]).sum()
    }
}
