//! Columns and lists that are archived in as few bits as their values need, and still read in place by index.
//!
//! A field asks for it with `#[rkyv(with = Narrow)]` or `#[rkyv(with = Framed)]`. The builder's side stays a plain
//! [`Column`] or [`Ragged`].

mod arcs;
pub mod bits;
mod overlay;

pub use arcs::*;
pub use overlay::*;

use crate::{
    Column, Id, Ragged,
    arrays::{Array, Arrays, arrays},
};
use bits::{ArchivedBits, Bits, FRAME_ROWS, Frame, MAX_FIELDS};
use core::{marker::PhantomData, ops::Range};
use rkyv::{
    Archive, Place, Serialize,
    rancor::Fallible,
    with::{ArchiveWith, SerializeWith},
};

/// A value made of a few 32-bit numbers, any of which make a valid one.
pub trait Fields: Copy {
    const COUNT: usize;
    fn split(self) -> [u32; MAX_FIELDS];
    fn join(numbers: [u32; MAX_FIELDS]) -> Self;
}

/// Implements [`Fields`], given how a value is taken apart and put together.
macro_rules! fields {
    ($type:ty: |$value:ident| [$($part:expr),+], |[$($name:ident),+]| $whole:expr) => {
        impl $crate::Fields for $type {
            const COUNT: usize = [$(stringify!($name)),+].len();

            #[inline]
            fn split(self) -> [u32; 4] {
                let $value = self;
                let mut numbers = [0; 4];
                numbers[..Self::COUNT].copy_from_slice(&[$($part),+]);
                numbers
            }

            #[inline(always)]
            fn join([$($name),+, ..]: [u32; 4]) -> Self {
                $whole
            }
        }
    };
}
pub(crate) use fields;

fields!(u32: |number| [number], |[number]| number);

pub struct Pack<const FRAMED: bool>;
/// One width for the whole array, which is quickest to read.
pub type Narrow = Pack<false>;
/// Widths and bases for every few rows, which is smaller where neighbours are alike.
pub type Framed = Pack<true>;

#[derive(Archive, Serialize)]
pub struct Packed<I, T, const FRAMED: bool> {
    bits: Bits,
    kinds: PhantomData<(I, T)>,
}

#[derive(Archive, Serialize)]
pub struct PackedLists<I, T, const FRAMED: bool> {
    pub starts: Packed<I, u32, FRAMED>,
    pub items: Packed<usize, T, FRAMED>,
}

impl<I: Id, T: Fields, const FRAMED: bool> From<&Column<I, T>> for Packed<I, T, FRAMED> {
    fn from(column: &Column<I, T>) -> Self {
        Self { bits: Bits::new(column.as_slice(), T::COUNT, FRAMED, T::split), kinds: PhantomData }
    }
}

impl<I: Id, T: Fields, const FRAMED: bool> From<&Ragged<I, T>> for PackedLists<I, T, FRAMED> {
    fn from(lists: &Ragged<I, T>) -> Self {
        Self { starts: (&lists.starts).into(), items: (&lists.items).into() }
    }
}

macro_rules! archive_as {
    ($plain:ident as $packed:ident) => {
        impl<I: Id, T: Fields, const FRAMED: bool> ArchiveWith<$plain<I, T>> for Pack<FRAMED> {
            type Archived = <$packed<I, T, FRAMED> as Archive>::Archived;
            type Resolver = ($packed<I, T, FRAMED>, <$packed<I, T, FRAMED> as Archive>::Resolver);

            fn resolve_with(_: &$plain<I, T>, (packed, resolver): Self::Resolver, out: Place<Self::Archived>) {
                packed.resolve(resolver, out);
            }
        }

        impl<I: Id, T: Fields, S: Fallible + ?Sized, const FRAMED: bool> SerializeWith<$plain<I, T>, S> for Pack<FRAMED>
        where
            $packed<I, T, FRAMED>: Serialize<S>,
        {
            fn serialize_with(plain: &$plain<I, T>, serializer: &mut S) -> Result<Self::Resolver, S::Error> {
                let packed = $packed::from(plain);
                packed.serialize(serializer).map(|resolver| (packed, resolver))
            }
        }
    };
}

archive_as!(Column as Packed);
archive_as!(Ragged as PackedLists);

impl<I, T: Fields, const FRAMED: bool> Arrays for ArchivedPacked<I, T, FRAMED> {
    fn list(&self, found: &mut alloc::vec::Vec<Array>) {
        found.extend(self.bits.array(T::COUNT, FRAMED));
    }
}

arrays!(impl[I, T: Fields, const FRAMED: bool] ArchivedPackedLists<I, T, FRAMED>: starts, items);

/// The frame of an index, and its row there.
#[inline(always)]
fn place<const FRAMED: bool>(index: usize) -> (usize, usize) {
    if FRAMED { (index / FRAME_ROWS, index % FRAME_ROWS) } else { (0, index) }
}

/// A run of packed values. It decodes each frame's header once.
#[derive(Clone)]
pub struct Rows<'a, T, const FRAMED: bool> {
    bits: &'a ArchivedBits,
    frame: Frame<'a>,
    number: usize,
    range: Range<usize>,
    kind: PhantomData<T>,
}

impl<T: Fields, const FRAMED: bool> Iterator for Rows<'_, T, FRAMED> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let (number, row) = place::<FRAMED>(self.range.next()?);
        if FRAMED && number != self.number {
            self.frame = self.bits.frame(number, T::COUNT);
            self.number = number;
        }
        Some(T::join(self.frame.row(row, T::COUNT)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.range.size_hint()
    }
}

impl<T: Fields, const FRAMED: bool> ExactSizeIterator for Rows<'_, T, FRAMED> {}

impl<I: Id, T: Fields> ArchivedPacked<I, T, false> {
    #[inline(always)]
    pub(crate) fn only_frame(&self) -> Frame<'_> {
        self.bits.frame(0, T::COUNT)
    }

    /// Like `at`, but with the header decoded once, for a loop. An id past the end gives some value or a panic.
    #[inline(always)]
    pub fn reader(&self) -> impl Fn(I) -> T + Copy {
        let frame = self.only_frame();
        #[inline(always)]
        move |id| T::join(frame.row(id.index(), T::COUNT))
    }
}

impl<I: Id, const FRAMED: bool> ArchivedPacked<I, u32, FRAMED> {
    /// The range from one number to the next.
    #[inline]
    pub fn span(&self, id: I) -> Range<usize> {
        assert!(id.index() + 1 < self.len());
        let (number, row) = place::<FRAMED>(id.index());
        let frame = self.bits.frame(number, 1);
        let is_last = FRAMED && row + 1 == FRAME_ROWS;
        let end = if is_last { self.at(I::new(id.index() + 1)) } else { frame.row(row + 1, 1)[0] };
        frame.row(row, 1)[0] as usize..end as usize
    }
}

impl<I: Id, T: Fields, const FRAMED: bool> ArchivedPacked<I, T, FRAMED> {
    #[inline]
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn at(&self, id: I) -> T {
        assert!(id.index() < self.len());
        self.peek(id)
    }

    /// Like `at`, for the innermost loops. An id past the end gives some value or a panic.
    #[inline(always)]
    pub fn peek(&self, id: I) -> T {
        let (frame, row) = place::<FRAMED>(id.index());
        T::join(self.bits.frame(frame, T::COUNT).row(row, T::COUNT))
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<T> {
        (id.index() < self.len()).then(|| self.at(id))
    }

    #[inline]
    pub fn range(&self, range: Range<usize>) -> Rows<'_, T, FRAMED> {
        assert!(range.start <= range.end && range.end <= self.len());
        let number = if range.is_empty() { 0 } else { place::<FRAMED>(range.start).0 };
        Rows { bits: &self.bits, frame: self.bits.frame(number, T::COUNT), number, range, kind: PhantomData }
    }

    pub fn iter(&self) -> Rows<'_, T, FRAMED> {
        self.range(0..self.len())
    }

    /// A copy that can be changed.
    pub fn load(&self) -> Column<I, T> {
        self.iter().collect()
    }

    /// Whether reading any value succeeds.
    pub fn is_sound(&self) -> bool {
        self.bits.is_sound(T::COUNT, FRAMED)
    }
}

impl<I: Id, T: Fields, const FRAMED: bool> ArchivedPackedLists<I, T, FRAMED> {
    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The positions of a list in `items`.
    #[inline]
    pub fn span(&self, id: I) -> Range<usize> {
        self.starts.span(id)
    }

    #[inline]
    pub fn of(&self, id: I) -> Rows<'_, T, FRAMED> {
        self.items.range(self.span(id))
    }

    /// A copy that can be changed.
    pub fn load(&self) -> Ragged<I, T> {
        Ragged { starts: self.starts.load(), items: self.items.load() }
    }

    /// The list that holds a position of `items`.
    pub fn owner(&self, position: usize) -> I {
        let next = crate::partition_point(1..self.len(), |list| self.starts.at(I::new(list)) as usize <= position);
        I::new(next - 1)
    }

    /// Whether the lists tile `items`, so that reading any of them succeeds.
    pub fn is_sound(&self) -> bool {
        self.starts.is_sound() && self.items.is_sound() && crate::column::tiles(self.starts.iter(), self.items.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bounds, Point, container};

    #[derive(Archive, Serialize)]
    struct Both {
        #[rkyv(with = Narrow)]
        narrow: Ragged<usize, Bounds>,
        #[rkyv(with = Framed)]
        framed: Ragged<usize, Bounds>,
    }

    fn archived(lists: &Ragged<usize, Bounds>) -> container::Buffer {
        container::archive(&Both { narrow: lists.clone(), framed: lists.clone() }, u64::MAX).unwrap()
    }

    #[test]
    fn values_of_every_width_and_sign_come_back() {
        for (count, bits) in [0, 1, 31, 32, 33, 100].into_iter().flat_map(|n| (0..=32).map(move |bits| (n, bits))) {
            let mut seed = 1u32;
            let mut next = |centre: i32| {
                seed = seed.wrapping_mul(0x0019_660d).wrapping_add(0x3c6e_f35f);
                centre.wrapping_add((seed as i32).checked_shr(32 - bits).unwrap_or(0))
            };
            let mut point = |centre| Point { lat: next(centre), lon: next(7) };
            let mut bounds = || Bounds { min: point(i32::MAX), max: point(-1) };
            let lists: Ragged<usize, Bounds> =
                (0..count).map(|list| (0..list % 3).map(|_| bounds()).collect::<alloc::vec::Vec<_>>()).collect();
            let bytes = archived(&lists);
            let both: &ArchivedBoth = container::access(&bytes).unwrap();
            assert!(both.narrow.is_sound() && both.framed.is_sound());
            assert_eq!((both.narrow.load(), both.framed.load()), (lists.clone(), lists.clone()));
            assert!(lists.entries().enumerate().all(|(position, (list, _))| both.framed.owner(position) == list));
        }
    }

    #[test]
    fn small_numbers_on_both_sides_of_zero_stay_narrow() {
        let point = |at: i32| Point { lat: at % 4 - 2, lon: -1 };
        let lists = [(0..3200).map(|at| Bounds::around([point(at)]))].into_iter().collect();
        // Two fields of two bits, twice, and a header of 24 bytes for each of 100 frames.
        assert!(archived(&lists).len() < 2 * 1600 + 2400 + 400);
    }
}
