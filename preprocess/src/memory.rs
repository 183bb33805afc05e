//! Keeps a build's peak memory to that of its largest stage.

use rayon::prelude::*;

/// Returns freed memory to the system. glibc would keep the many small blocks of one stage, which the next, with its few
/// large arrays, cannot use.
pub fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's own signature, and the call has no precondition.
        #[allow(unsafe_code)]
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// The threads share this many small items at a time, so that the results of all are never held twice.
pub const BATCH: usize = 1 << 16;

/// From this many vertices on, one order or overlay is built at a time. Each then has enough work for all threads.
const MANY_VERTICES: usize = 1_000_000;

/// Maps items to results in order: in parallel on a small network, and otherwise one after the other.
pub fn map_within_bounds<T: Send, R: Send>(
    vertices: usize,
    items: Vec<T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    if vertices < MANY_VERTICES {
        return items.into_par_iter().map(work).collect();
    }
    let mut results = Vec::new();
    for item in items {
        results.push(work(item));
        release_freed();
    }
    results
}
