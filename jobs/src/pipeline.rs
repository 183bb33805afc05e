//! Works through a stream on several threads, in bounded memory, and keeps its order.

use crate::error::Error;
use std::{
    sync::{Mutex, mpsc},
    thread,
};

/// 0 stands for all cores.
pub fn thread_count(threads: usize) -> usize {
    if threads > 0 { threads } else { thread::available_parallelism().map_or(1, usize::from) }
}

/// `read` runs on this thread until it gives `None`, `work` on `threads` others or all cores, and `write` on one more.
/// Whatever was read before an error is still written.
pub fn in_order<Job: Send, Done: Send, State>(
    threads: usize,
    mut read: impl FnMut() -> Result<Option<Job>, Error>,
    state: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Job) -> Done + Sync,
    mut write: impl FnMut(Done) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let threads = thread_count(threads);
    let (jobs, queue) = mpsc::channel::<(Job, mpsc::SyncSender<Done>)>();
    let (promises, awaited) = mpsc::sync_channel::<mpsc::Receiver<Done>>(8 * threads);
    let queue = Mutex::new(queue);
    thread::scope(|scope| {
        for _ in 0..threads {
            thread::Builder::new().spawn_scoped(scope, || {
                let mut state = state();
                while let Some((job, done)) = queue.lock().ok().and_then(|queue| queue.recv().ok()) {
                    _ = done.send(work(&mut state, job));
                }
            })?;
        }
        // A broken promise means that a worker has panicked, which the scope passes on.
        let writer =
            scope.spawn(move || awaited.into_iter().map_while(|promise| promise.recv().ok()).try_for_each(&mut write));
        let mut feed = move || {
            while let Some(job) = read()? {
                let (done, promise) = mpsc::sync_channel(1);
                if promises.send(promise).is_err() || jobs.send((job, done)).is_err() {
                    break;
                }
            }
            Ok(())
        };
        let fed = feed();
        drop(feed);
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        fed
    })
}
