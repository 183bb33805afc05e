//! wayword as a WebAssembly module. `lib/instance.js` is its only caller.
//!
//! An instance holds one blob. A call first writes its arguments, then gets whether it has succeeded, and reads the answer or
//! the refusal. A panic traps, and the caller replaces the instance.

#![cfg_attr(target_family = "wasm", no_std)]
// SAFETY: of each `no_mangle`: a module's exports are its own.
#![allow(unsafe_code, reason = "this is the WebAssembly boundary")]
#![deny(clippy::undocumented_unsafe_blocks)]

extern crate alloc;

mod session;

use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use core::cell::RefCell;
use session::Session;
use wayword_answer::requests::{Cause, Refusal, limits::Caps};
use wayword_formats::container::Buffer;

#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

#[cfg(target_family = "wasm")]
#[panic_handler]
fn trap(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}

struct State {
    arguments: Vec<Buffer>,
    output: Vec<u8>,
    session: Option<Session>,
}

struct OneThread(RefCell<State>);

// SAFETY: the module's memory is not shared, so an instance has one thread.
unsafe impl Sync for OneThread {}

static STATE: OneThread = OneThread(RefCell::new(State { arguments: Vec::new(), output: Vec::new(), session: None }));

fn call(work: impl FnOnce(&mut Option<Session>, Vec<Buffer>) -> Result<Vec<u8>, Refusal>) -> bool {
    let state = &mut *STATE.0.borrow_mut();
    let outcome = work(&mut state.session, core::mem::take(&mut state.arguments));
    let is_answer = outcome.is_ok();
    state.output = outcome.unwrap_or_else(|refusal| refusal.json().into());
    is_answer
}

fn opened(session: &mut Option<Session>) -> Result<&mut Session, Refusal> {
    session.as_mut().ok_or_else(|| Refusal::new(Cause::Internal, "no blob is open"))
}

fn text(argument: &Buffer) -> String {
    String::from_utf8_lossy(argument).into()
}

/// Allocates the next argument, and returns where to write it. The blob stays in its buffer while it is open.
#[unsafe(no_mangle)]
extern "C" fn argument(length: usize) -> *mut u8 {
    let mut buffer = Buffer::with_capacity(length);
    buffer.resize(length, 0);
    let place = buffer.as_mut_ptr();
    STATE.0.borrow_mut().arguments.push(buffer);
    place
}

#[unsafe(no_mangle)]
extern "C" fn output() -> *const u8 {
    STATE.0.borrow().output.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn output_length() -> usize {
    STATE.0.borrow().output.len()
}

/// The argument is the blob. A cap of 0 is the server's usual one. It answers whether the blob has a time zone.
#[unsafe(no_mangle)]
extern "C" fn open(max_work: f64, max_memory_mib: u32) -> bool {
    let caps = Caps {
        max_work: if max_work > 0.0 { max_work as u64 } else { Caps::USUAL.max_work },
        max_memory_mib: if max_memory_mib > 0 { max_memory_mib } else { Caps::USUAL.max_memory_mib },
    };
    call(|session, mut arguments| {
        let session = session.insert(Session::open(arguments.pop().unwrap_or_default(), caps)?);
        Ok(if session.has_zone() { "true" } else { "false" }.into())
    })
}

/// The arguments are a blob and a patch for it. It answers with the new blob.
#[unsafe(no_mangle)]
extern "C" fn apply_patch() -> bool {
    call(|_, arguments| {
        let mut new = Vec::new();
        let outcome = wayword_patch::apply(&&arguments[0][..], &&arguments[1][..], &mut |piece| {
            new.extend(piece);
            Ok(())
        });
        outcome.map(|()| new).map_err(|fault| Refusal::bad(fault.to_string()))
    })
}

/// The arguments are each snapshot's feed, which may be empty, and its bytes.
#[unsafe(no_mangle)]
extern "C" fn set_live() -> bool {
    call(|session, arguments| {
        let sources = arguments.chunks_exact(2).map(|source| (text(&source[0]), &source[1][..]));
        opened(session)?.set_live(sources).map(Vec::from)
    })
}

/// The arguments are a path of the server's, a body, and each parameter's name and value. `utc_offset` is that of the
/// caller's clock, in seconds.
#[unsafe(no_mangle)]
extern "C" fn request(unix_seconds: f64, utc_offset: i32) -> bool {
    call(|session, arguments| {
        let session = opened(session)?;
        session.set_clock(unix_seconds as i64, utc_offset);
        let pairs = arguments[2..].chunks_exact(2).map(|pair| (text(&pair[0]), text(&pair[1]))).collect();
        session.answer(&text(&arguments[0]), &text(&arguments[1]), pairs)
    })
}
