//! Runs work without the GIL, shows its progress, and stops it on Ctrl-C.

use crate::failure::{Failure, guard, no_threads};
use pyo3::prelude::*;
use std::{
    io::{self, ErrorKind},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

const LOOK_EVERY: Duration = Duration::from_millis(50);

/// A `wayword._progress.Bar`, if progress is to be shown.
pub type Bar = Option<Py<PyAny>>;

/// What work shares with the thread that waits for it.
#[derive(Default)]
pub struct Watch {
    pub is_stopped: Arc<AtomicBool>,
    /// The stage's name and total, once the work has reported one.
    stage: Mutex<Option<(String, u64)>>,
    done: AtomicU64,
}

impl Watch {
    /// Whether the result is no longer wanted.
    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    pub fn begin(&self, stage: &str, total: u64) {
        let mut current = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        *current = Some((stage.into(), total));
        self.done.store(0, Relaxed);
    }

    /// Fails once the work is stopped, which ends a job.
    pub fn advance(&self, amount: u64) -> Result<(), wayword_jobs::Error> {
        self.done.fetch_add(amount, Relaxed);
        if self.is_stopped() { Err(io::Error::from(ErrorKind::Interrupted).into()) } else { Ok(()) }
    }

    fn show(&self, py: Python<'_>, bar: &Bar) -> PyResult<()> {
        let stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match bar {
            Some(bar) => bar.call_method1(py, "show", (stage, self.done.load(Relaxed))).map(drop),
            None => Ok(()),
        }
    }
}

/// Runs short work on the caller's thread, without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    Ok(py.detach(|| guard(work))?)
}

/// Runs long work on another thread. Python runs signal handlers only on its main thread, so the caller stays behind to
/// check for them.
pub fn watched<T: Send>(
    py: Python<'_>,
    bar: &Bar,
    work: impl FnOnce(&Watch) -> Result<T, Failure> + Send,
) -> Result<T, Failure> {
    let watch = &Watch::default();
    let result = py.detach(|| {
        thread::scope(|scope| {
            let (sender, outcome) = mpsc::channel();
            let work = move || _ = sender.send(guard(|| work(watch)));
            thread::Builder::new().spawn_scoped(scope, work).map_err(no_threads)?;
            loop {
                match outcome.recv_timeout(LOOK_EVERY) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Disconnected) => return Err(Failure::Panic),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                let look = |py: Python<'_>| py.check_signals().and_then(|()| watch.show(py, bar));
                if let Some(Err(interrupt)) = Python::try_attach(look) {
                    watch.is_stopped.store(true, Relaxed);
                    return Err(Failure::Python(interrupt));
                }
            }
        })
    })?;
    watch.show(py, bar).map_err(Failure::Python)?;
    Ok(result)
}
