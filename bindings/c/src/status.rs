//! Turns errors and panics into a status and a message.

use std::{
    cell::{Cell, RefCell},
    ffi::{CString, c_char},
    panic::{self, AssertUnwindSafe, PanicHookInfo},
    sync::OnceLock,
};
use wayword_runtime::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
pub enum Status {
    Ok = 0,
    NoRoute = 1,
    Argument = -1,
    File = -2,
    Blob = -3,
    Pattern = -4,
    Query = -5,
    Limit = -6,
    Location = -7,
    #[cfg(feature = "live")]
    Snapshot = -8,
    #[cfg(feature = "patch")]
    Patch = -9,
}

pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn argument(message: impl Into<String>) -> Self {
        Self { status: Status::Argument, message: message.into() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Io(_) => Status::File,
            Error::Blob { .. } => Status::Blob,
            Error::Pattern(_) => Status::Pattern,
            Error::Limit { .. } => Status::Limit,
            #[cfg(feature = "live")]
            Error::Snapshot { .. } => Status::Snapshot,
            Error::BadLocation { .. } | Error::UnknownLocation { .. } | Error::OffTheMap { .. } => Status::Location,
            _ => Status::Query,
        };
        Self { status, message: error.to_string() }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Keeps our panics off the host's standard error. Other Rust code in the process may share the hook, and keeps its own.
fn silence_guarded_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    static EARLIER: OnceLock<Hook> = OnceLock::new();
    EARLIER.get_or_init(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(|info| {
            if let (false, Some(earlier)) = (IS_GUARDED.get(), EARLIER.get()) {
                earlier(info);
            }
        }));
        earlier
    });
}

/// Runs the body of an exported function. Opening scans nothing, so damage can surface as an index out of bounds.
pub fn guard(body: impl FnOnce() -> Result<Status, Failure>) -> Status {
    silence_guarded_panics();
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    IS_GUARDED.set(false);
    let Failure { status, message } = match outcome {
        Ok(Ok(status)) => return status,
        Ok(Err(failure)) => failure,
        Err(_) => Failure {
            status: Status::Blob,
            message: "the blob looks damaged; check it with wayword_atlas_verify() or `wayword verify`".into(),
        },
    };
    // A thread that is exiting has no place left for the message.
    _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message.replace('\0', " ")).ok()));
    status
}

#[unsafe(no_mangle)]
extern "C" fn wayword_last_error() -> *const c_char {
    let message = LAST_ERROR.try_with(|last| last.borrow().as_ref().map(|message| message.as_ptr()));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}
