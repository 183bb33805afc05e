//! Runs work without the GIL, and stops it on Ctrl-C.

use crate::failure::{Failure, guard, no_threads};
use pyo3::prelude::*;
use std::{
    sync::{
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
