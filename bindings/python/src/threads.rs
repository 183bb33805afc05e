//! Runs work without the GIL, and stops it on Ctrl-C.

use crate::failure::{Failure, guard};
use pyo3::{exceptions::PyOSError, prelude::*};
use std::{
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Tells work that its result is no longer wanted.
#[derive(Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub fn is_set(&self) -> bool {
        self.0.load(Relaxed)
    }

    fn set(&self) {
        self.0.store(true, Relaxed);
    }
}

fn no_threads(cause: impl std::fmt::Display) -> Failure {
    Failure::Python(PyOSError::new_err(format!("cannot start the threads ({cause}); lower `threads`")))
}

/// For short work, on the caller's thread.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    Ok(py.detach(|| guard(work))?)
}

/// For long work. Python runs signal handlers only on its main thread, so the work moves and the caller watches.
pub fn watched<T: Send>(py: Python<'_>, work: impl FnOnce(&Stop) -> Result<T, Failure> + Send) -> Result<T, Failure> {
    let stop = &Stop::default();
    py.detach(|| {
        thread::scope(|scope| {
            let (sender, outcome) = mpsc::channel();
            let work = move || _ = sender.send(guard(|| work(stop)));
            thread::Builder::new().spawn_scoped(scope, work).map_err(no_threads)?;
            loop {
                match outcome.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Disconnected) => return Err(Failure::Panic),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if let Some(Err(interrupt)) = Python::try_attach(|py| py.check_signals()) {
                    stop.set();
                    return Err(Failure::Python(interrupt));
                }
            }
        })
    })
}

/// Each call has its own pool, because a lasting one would hang in a forked process. 0 threads means all cores.
pub fn pool(threads: usize) -> Result<rayon::ThreadPool, Failure> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(no_threads)
}

/// Hands out jobs until they run out, one fails, or `stop` is set. Each thread keeps one workspace.
pub fn share<J, W>(
    (threads, stop): (usize, &Stop),
    jobs: impl ExactSizeIterator<Item = J> + Send,
    workspace: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, J) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = if threads == 0 { cores() } else { threads }.min(jobs.len());
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().ok().filter(|_| !stop.is_set())?.next();
    let drain = || {
        let mut workspace = workspace();
        std::iter::from_fn(next).try_for_each(|job| work(&mut workspace, job))
    };
    let run = || guard(drain).inspect_err(|_| stop.set());
    if threads <= 1 { run() } else { pool(threads)?.broadcast(|_| run()).into_iter().collect() }
}
