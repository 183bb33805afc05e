//! Flat arrays indexed by typed ids. Their archived forms hand out plain values, read in place.

use crate::{
    Id,
    arrays::{Array, Arrays, addresses, arrays},
    far::Far,
};
use alloc::{vec, vec::Vec};
use core::{
    marker::PhantomData,
    ops::{Index, IndexMut, Range},
};
use rkyv::{Archive, Deserialize, Serialize, api::low::LowDeserializer, rancor::Infallible};

/// A value made of integers alone: any bytes are a valid one, so opening an array of them scans nothing.
pub trait Plain: Archive + Copy {
    fn load(archived: &Self::Archived) -> Self;
}

impl<T: Archive + Copy> Plain for T
where
    T::Archived: Deserialize<T, LowDeserializer<Infallible>>,
{
    #[inline(always)]
    fn load(archived: &T::Archived) -> T {
        rkyv::rancor::ResultExt::always_ok(rkyv::api::low::deserialize(archived))
    }
}

/// The ids `0..count`.
pub fn ids<I: Id>(count: usize) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
    (0..count).map(I::new)
}

/// The first position at which `is_before` fails. It must hold for a prefix of the range only.
pub fn partition_point(mut range: Range<usize>, mut is_before: impl FnMut(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if is_before(middle) { range.start = middle + 1 } else { range.end = middle }
    }
    range.start
}

/// One `T` for each `I`.
#[derive(Archive, Serialize, Clone, Debug, PartialEq, Eq)]
pub struct Column<I, T> {
    #[rkyv(with = Far)]
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I: Id, T> Column<I, T> {
    pub fn filled(value: T, count: usize) -> Self
    where
        T: Clone,
    {
        vec![value; count].into()
    }

    pub fn push(&mut self, item: T) -> I {
        self.items.push(item);
        I::new(self.items.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn as_slice(&self) -> &[T] {
        &self.items
    }

    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        ids(self.len()).zip(&self.items)
    }
}

impl<I, T> Default for Column<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Column<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, index: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Column<I, T> {
    fn from_iter<It: IntoIterator<Item = T>>(items: It) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I: Id, T> Index<I> for Column<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Column<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}

impl<I: Id, T: Plain> ArchivedColumn<I, T> {
    #[inline]
    pub fn at(&self, id: I) -> T {
        T::load(&self.items[id.index()])
    }

    /// A value where it lies, for one that is too large to copy in a loop.
    #[inline]
    pub fn in_place(&self, id: I) -> &T::Archived {
        &self.items[id.index()]
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<T> {
        self.items.get(id.index()).map(T::load)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    #[inline]
    pub fn range(&self, range: Range<usize>) -> Row<'_, T> {
        Row(&self.items[range])
    }

    #[inline]
    pub fn all(&self) -> Row<'_, T> {
        Row(&self.items)
    }

    /// A copy that can be changed.
    pub fn load(&self) -> Column<I, T> {
        self.iter().collect()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone {
        self.all().iter()
    }
}

impl<I, T: Archive> ArchivedColumn<I, T> {
    pub(crate) fn addresses(&self) -> Range<usize> {
        addresses(&self.items)
    }
}

impl<I, T: Archive> Arrays for ArchivedColumn<I, T> {
    fn list(&self, found: &mut Vec<Array>) {
        found.push(Array::of_values(&self.items));
    }
}

arrays!(impl[I, T: Archive] ArchivedRagged<I, T>: starts, items);

/// A run of archived values.
pub struct Row<'a, T: Plain>(&'a [T::Archived]);

impl<T: Plain> Clone for Row<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Plain> Copy for Row<'_, T> {}

impl<'a, T: Plain> Row<'a, T> {
    #[inline(always)]
    pub fn at(self, index: usize) -> T {
        T::load(&self.0[index])
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone + use<'a, T> {
        self.0.iter().map(T::load)
    }

    /// The first index at which `before` fails, given that it holds for a prefix only.
    #[inline]
    pub fn partition_point(self, mut before: impl FnMut(T) -> bool) -> usize {
        self.0.partition_point(|item| before(T::load(item)))
    }
}

/// A list of `T` for each `I`, all in one array.
#[derive(Archive, Serialize, Clone, Debug, PartialEq, Eq)]
pub struct Ragged<I, T> {
    /// Where each list starts in `items`, and last where the final one ends.
    pub(crate) starts: Column<I, u32>,
    pub items: Column<usize, T>,
}

impl<I, T> Default for Ragged<I, T> {
    fn default() -> Self {
        Self { starts: vec![0].into(), items: Column::default() }
    }
}

impl<I: Id, T> Ragged<I, T> {
    /// Sorts `entries` into `count` lists, keeping their order within each.
    pub fn grouped(count: usize, entries: impl Iterator<Item = (I, T)> + Clone) -> Self
    where
        T: Copy,
    {
        let mut starts = vec![0u32; count + 1];
        entries.clone().for_each(|(id, _)| starts[id.index() + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let Some((_, filler)) = entries.clone().next() else {
            return Self { starts: starts.into(), items: Column::default() };
        };
        let mut items = vec![filler; starts[count] as usize];
        entries.for_each(|(id, item)| {
            items[starts[id.index()] as usize] = item;
            starts[id.index()] += 1;
        });
        // Each list's start has moved to the next one's.
        starts.copy_within(..count, 1);
        starts[0] = 0;
        Self { starts: starts.into(), items: items.into() }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.items.extend(list);
        self.starts.items.push(self.items.len() as u32);
        I::new(self.len() - 1)
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The positions of a list in `items`.
    #[inline]
    pub fn span(&self, id: I) -> Range<usize> {
        self.starts[id] as usize..self.starts.items[id.index() + 1] as usize
    }

    /// Where each list starts, and last where the final one ends.
    pub fn into_starts(self) -> Column<I, u32> {
        self.starts
    }

    /// Every item, with the id of its list.
    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        ids(self.len()).flat_map(|id| self[id].iter().map(move |item| (id, item)))
    }
}

impl<I: Id, T> Index<I> for Ragged<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        &self.items.items[self.span(id)]
    }
}

impl<I: Id, T, L: IntoIterator<Item = T>> FromIterator<L> for Ragged<I, T> {
    fn from_iter<It: IntoIterator<Item = L>>(lists: It) -> Self {
        let mut ragged = Self::default();
        for list in lists {
            ragged.push(list);
        }
        ragged
    }
}

impl<I: Id, T: Plain> ArchivedRagged<I, T> {
    /// The number of lists.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The positions of a list in `items`.
    #[inline]
    pub fn span(&self, id: I) -> Range<usize> {
        let ends = self.starts.range(id.index()..id.index() + 2);
        ends.at(0) as usize..ends.at(1) as usize
    }

    #[inline]
    pub fn of(&self, id: I) -> Row<'_, T> {
        self.items.range(self.span(id))
    }

    /// The list that holds a position of `items`.
    pub fn owner(&self, position: usize) -> I {
        I::new(self.starts.all().partition_point(|start| start as usize <= position) - 1)
    }

    /// Whether the lists tile `items`, so that reading any of them succeeds.
    pub fn is_sound(&self) -> bool {
        tiles(self.starts.iter(), self.items.len())
    }
}

/// Whether lists with these starts, and the last one's end, cover `count` items.
pub fn tiles(starts: impl Iterator<Item = u32> + Clone, count: usize) -> bool {
    starts.clone().next() == Some(0) && starts.clone().last() == u32::try_from(count).ok() && starts.is_sorted()
}

impl<I: Id> ArchivedColumn<I, u8> {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.items
    }
}

impl<I: Id> ArchivedRagged<I, u8> {
    pub(crate) fn bytes(&self, id: I) -> &[u8] {
        self.of(id).0
    }
}
