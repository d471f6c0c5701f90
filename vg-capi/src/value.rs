//! Parameter values, which may be given and asked for as integers or floats, alone or in arrays (section 5.2 of the
//! specification).

use crate::fault::{Result, require};
use crate::memory;
use crate::platform::{VGfloat, VGint};
use vg_api::geom::memory::reserve;

/// One of the two types in which parameters travel.
pub(crate) trait Number: Copy + Default {
    /// Rounds down, and saturates.
    fn int(self) -> VGint;
    fn float(self) -> VGfloat;
    fn from_number(number: impl Number) -> Self;
}

impl Number for VGint {
    fn int(self) -> VGint {
        self
    }

    fn float(self) -> VGfloat {
        self as VGfloat
    }

    fn from_number(number: impl Number) -> Self {
        number.int()
    }
}

impl Number for VGfloat {
    fn int(self) -> VGint {
        self.floor() as VGint
    }

    fn float(self) -> VGfloat {
        self
    }

    fn from_number(number: impl Number) -> Self {
        number.float()
    }
}

/// What a caller sets a parameter to.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a, T> {
    values: &'a [T],
    /// Whether it came through a function that takes an array.
    is_vector: bool,
    /// How many the caller has, of which `values` may be only the first.
    count: usize,
}

/// More values than any parameter keeps. Those beyond are not read, so the caller need not have them.
const MOST_VALUES: usize = 1 << 15;

impl<'a, T: Number> Input<'a, T> {
    #[inline]
    pub(crate) fn scalar(value: &'a T) -> Self {
        Self { values: std::slice::from_ref(value), is_vector: false, count: 1 }
    }

    /// # Safety
    /// As for [`memory::slice`].
    #[inline]
    pub(crate) unsafe fn vector(count: VGint, values: *const T) -> Result<Self> {
        require(count >= 0 && values.is_aligned())?;
        let count = count as usize;
        let values = if count == 0 { &[] } else { unsafe { memory::slice(values, count.min(MOST_VALUES))? } };
        Ok(Self { values, is_vector: true, count })
    }

    /// The value of a scalar parameter, which may also come as an array of one.
    #[inline]
    pub(crate) fn one(self) -> Result<T> {
        require(self.count == 1)?;
        Ok(self.values[0])
    }

    /// An integer for which `check` succeeds.
    #[inline]
    pub(crate) fn checked<U>(self, check: impl FnOnce(VGint) -> Result<U>) -> Result<VGint> {
        let value = self.one()?.int();
        check(value)?;
        Ok(value)
    }

    pub(crate) fn flag(self) -> Result<bool> {
        Ok(self.one()?.int() != 0)
    }

    /// The value of a vector parameter of fixed size.
    pub(crate) fn floats<const N: usize>(self) -> Result<[VGfloat; N]> {
        require(self.is_vector && self.count == N)?;
        Ok(std::array::from_fn(|i| self.values[i].float()))
    }

    /// Groups of `group` values, of which the first `most` are kept. Returns whether `list` changed.
    #[inline]
    pub(crate) fn store<U: Number + PartialEq>(self, list: &mut Vec<U>, group: usize, most: usize) -> Result<bool> {
        require(self.is_vector && self.count.is_multiple_of(group))?;
        debug_assert!(most * group <= MOST_VALUES, "every value that is kept has been read");
        let kept = self.values.iter().take(most * group).map(|&value| U::from_number(value));
        let changed = !list.iter().copied().eq(kept.clone());
        if changed {
            // Room comes first, so that a failure leaves the old values.
            reserve(list, kept.len().saturating_sub(list.len()))?;
            list.clear();
            list.extend(kept);
        }
        Ok(changed)
    }
}

/// What a parameter is set to.
pub(crate) enum Output<'a> {
    Int(VGint),
    Float(VGfloat),
    Ints(&'a [VGint]),
    Floats(&'a [VGfloat]),
}

impl Output<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Int(_) | Self::Float(_) => 1,
            Self::Ints(values) => values.len(),
            Self::Floats(values) => values.len(),
        }
    }

    fn at<T: Number>(&self, index: usize) -> T {
        match self {
            Self::Int(value) => T::from_number(*value),
            Self::Float(value) => T::from_number(*value),
            Self::Ints(values) => T::from_number(values[index]),
            Self::Floats(values) => T::from_number(values[index]),
        }
    }

    pub(crate) fn scalar<T: Number>(&self) -> Result<T> {
        require(matches!(self, Self::Int(_) | Self::Float(_)))?;
        Ok(self.at(0))
    }

    /// # Safety
    /// As for [`memory::write`].
    pub(crate) unsafe fn write<T: Number>(&self, count: VGint, values: *mut T) -> Result {
        require(count > 0 && count as usize <= self.len())?;
        unsafe { memory::write(values, (0..count as usize).map(|index| self.at(index))) }
    }
}
