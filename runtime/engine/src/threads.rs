//! Where work that can be shared runs. The engine starts no thread itself.

use alloc::vec::Vec;

type Job<'j> = &'j mut (dyn FnMut() + Send);

/// Runs two jobs, at once if it can.
#[derive(Clone, Copy)]
pub struct Threads(pub fn(Job<'_>, Job<'_>));

impl Threads {
    pub const ONE: Self = Self(|first, second| {
        first();
        second();
    });

    /// Many shares even out items of different sizes.
    const SHARES: usize = 256;

    /// Calls `work` on slices that cover `items`.
    pub fn for_each<T: Sync>(self, items: &[T], work: impl Fn(&[T]) + Sync) {
        self.flat_map(items, |share| alloc::vec![work(share)]);
    }

    /// Calls `work` on slices that cover `items`, and concatenates the results in order.
    pub fn flat_map<'i, T: Sync, R: Send>(self, items: &'i [T], work: impl Fn(&'i [T]) -> Vec<R> + Sync) -> Vec<R> {
        self.halve(items, items.len().div_ceil(Self::SHARES), &work)
    }

    fn halve<'i, T: Sync, R: Send>(
        self,
        items: &'i [T],
        share: usize,
        work: &(dyn Fn(&'i [T]) -> Vec<R> + Sync),
    ) -> Vec<R> {
        if items.len() <= share {
            return work(items);
        }
        let (front, back) = items.split_at(items.len() / 2);
        let mut results = Vec::new();
        let mut later = Vec::new();
        self.0(&mut || results = self.halve(front, share, work), &mut || later = self.halve(back, share, work));
        results.append(&mut later);
        results
    }
}
