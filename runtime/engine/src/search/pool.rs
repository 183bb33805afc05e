//! Keeps the engines' arrays from one query to the next, without knowing what they are.
//!
//! Each engine defines its own memory and leases it while it runs. So a router holds only what it has needed, and a new
//! engine changes no shared struct.

use alloc::{boxed::Box, vec::Vec};
use core::{
    any::Any,
    cell::Cell,
    ops::{Deref, DerefMut},
    panic::{RefUnwindSafe, UnwindSafe},
};

/// Anything that can be kept. The bounds are those that a router has.
pub trait Reusable: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe> Reusable for T {}

/// The values that are not leased.
#[derive(Default)]
pub struct FreeList(Vec<Box<dyn Reusable>>);

impl FreeList {
    /// Everything of one type, as its last user left it.
    pub fn all<T: Reusable>(&self) -> impl Iterator<Item = &T> {
        self.0.iter().filter_map(|kept| (&**kept as &dyn Any).downcast_ref())
    }
}

/// A free list during one query.
#[derive(Clone, Copy)]
pub struct Pool<'a>(&'a Cell<FreeList>);

impl<'a> Pool<'a> {
    pub fn new(free_list: &'a mut FreeList) -> Self {
        Self(Cell::from_mut(free_list))
    }

    /// Takes the value of that type that was returned last, with its old contents, or else makes a new one.
    pub fn lease<T: Reusable + Default>(self) -> Lease<'a, T> {
        let mut free_list = self.0.take();
        let position = free_list.0.iter().rposition(|kept| (&**kept as &dyn Any).is::<T>());
        let kept = position.map(|position| free_list.0.remove(position) as Box<dyn Any>);
        self.0.set(free_list);
        let value = kept.and_then(|kept| kept.downcast().ok()).unwrap_or_default();
        Lease { value: Some(value), pool: self }
    }
}

/// Goes back to its pool when it is dropped.
pub struct Lease<'a, T: Reusable> {
    /// `None` only while it is dropped.
    value: Option<Box<T>>,
    pool: Pool<'a>,
}

impl<T: Reusable> Deref for Lease<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.as_deref().expect("a lease holds its value until it is dropped")
    }
}

impl<T: Reusable> DerefMut for Lease<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_deref_mut().expect("a lease holds its value until it is dropped")
    }
}

impl<T: Reusable> Drop for Lease<'_, T> {
    fn drop(&mut self) {
        if let Some(value) = self.value.take() {
            let mut free_list = self.pool.0.take();
            free_list.0.push(value);
            self.pool.0.set(free_list);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_comes_back_as_it_was_left_and_is_never_leased_twice() {
        let mut free_list = FreeList::default();
        let pool = Pool::new(&mut free_list);
        pool.lease::<Vec<u8>>().push(7);
        let first = pool.lease::<Vec<u8>>();
        let second = pool.lease::<Vec<u8>>();
        assert_eq!((&first[..], &second[..]), (&[7][..], &[][..]));
        assert!(pool.lease::<Vec<u16>>().is_empty());
    }
}
