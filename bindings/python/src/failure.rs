//! Turns errors and panics into the exceptions of `wayword._errors`.

use pyo3::{call::PyCallArgs, exceptions::PyOSError, prelude::*};
use std::{
    io,
    panic::{self, AssertUnwindSafe},
    sync::Mutex,
};
use wayword_engine::{Error, error::blames_location};
use wayword_jobs::Error as JobError;
use wayword_preprocess::Error as BuildError;

/// Where the latest panic was. It may have come from another thread than the one that catches it.
static PANIC_PLACE: Mutex<String> = Mutex::new(String::new());

/// An error that can be made without the GIL.
pub enum Failure {
    Runtime(Error),
    InTrace(String, Error),
    Build(BuildError),
    /// A file of traces cannot be read.
    Traces(BuildError),
    /// One of several locations is at fault, and this says which.
    Location(String),
    /// One of several snapshots is at fault, and this says which.
    Snapshot(String),
    Python(PyErr),
    Panic,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Runtime(error)
    }
}

impl From<JobError> for Failure {
    fn from(error: JobError) -> Self {
        match error {
            JobError::Runtime(error) => Self::Runtime(error),
            JobError::InTrace { name, fault } => Self::InTrace(name, fault),
            // Jobs read no file here.
            other => no_threads(other),
        }
    }
}

pub fn no_threads(cause: impl std::fmt::Display) -> Failure {
    Failure::Python(PyOSError::new_err(format!("cannot start the threads ({cause}); lower `threads`")))
}

/// An extension module has its own copy of `std`, so this hook sees no other library's panics.
pub fn silence_panics() {
    panic::set_hook(Box::new(|info| {
        if let (Ok(mut place), Some(location)) = (PANIC_PLACE.lock(), info.location()) {
            *place = location.to_string();
        }
    }));
}

/// Opening a blob scans nothing, so damage can surface as an index out of bounds.
pub fn guard<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Failure::Panic))
}

fn panic_place() -> String {
    PANIC_PLACE.lock().map(|place| place.clone()).unwrap_or_default()
}

fn exception(class: &str, arguments: impl for<'py> PyCallArgs<'py>) -> PyErr {
    Python::attach(|py| match py.import("wayword._errors").and_then(|errors| errors.call_method1(class, arguments)) {
        Ok(instance) => PyErr::from_value(instance),
        Err(error) => error,
    })
}

/// Python picks the subclass, such as `PermissionError`, by the number or else by the kind.
fn os_error(cause: &io::Error, message: String) -> PyErr {
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => PyOSError::new_err((number, message)),
        None => io::Error::new(cause.kind(), message).into(),
    }
}

/// `before` is put in front of the error's message.
fn of_query(before: &str, error: Error) -> PyErr {
    let message = format!("{before}{error}");
    match error {
        Error::Io(cause) => os_error(&cause, message),
        Error::Pattern(fault) => exception("PatternError", (message, fault.pattern().to_owned(), fault.column())),
        Error::Blob { .. } => exception("BlobError", (message,)),
        _ if blames_location(&error) => exception("LocationError", (message,)),
        Error::Limit { .. } => exception("LimitError", (message,)),
        Error::Snapshot { .. } => exception("SnapshotError", (message,)),
        Error::Grammar { .. } => exception("QueryError", (format!("grammar {message}"),)),
        _ => exception("QueryError", (message,)),
    }
}

fn of_build(error: BuildError) -> PyErr {
    let whole = error.to_string();
    match error {
        BuildError::Runtime(error) => of_query("", error),
        BuildError::Missing { file, .. } => exception("missing", (file, "no such file; check the path")),
        BuildError::Input { file, line, .. } => exception("BuildError", (whole, file, line)),
        BuildError::Output { cause, .. } => os_error(&cause, whole),
        _ => exception("BuildError", (whole,)),
    }
}

impl Failure {
    /// A build reads no blob that a panic could be blamed on.
    pub fn in_build(self) -> PyErr {
        let Self::Panic = self else { return self.into() };
        let message = format!("internal fault at {}; nothing was published. Please report it", panic_place());
        exception("BuildError", (message,))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Runtime(error) => of_query("", error),
            Failure::InTrace(name, error) => of_query(&format!("trace {name}: "), error),
            Failure::Traces(error @ BuildError::Input { .. }) => exception("QueryError", (error.to_string(),)),
            Failure::Build(error) | Failure::Traces(error) => of_build(error),
            Failure::Location(message) => exception("LocationError", (message,)),
            Failure::Snapshot(message) => exception("SnapshotError", (message,)),
            Failure::Python(error) => error,
            Failure::Panic => {
                let advice = "check it with Atlas.verify(). If it is whole, please report a fault";
                exception("BlobError", (format!("the blob looks damaged; {advice} at {}", panic_place()),))
            }
        }
    }
}
