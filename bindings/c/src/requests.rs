//! The server's requests, without HTTP.

use crate::{
    arguments::{Out, hand_over, required, sized, string, utf8},
    router::Handle,
    status::{Failure, Status},
};
use std::ffi::{CString, c_char};
use wayword_runtime::answer::Request;

/// It grows by the same rules as a query.
#[derive(Clone, Copy)]
#[repr(C)]
struct RawRequest {
    size: u32,
    path: *const c_char,
    parameters: *const *const c_char,
    body: *const c_char,
    max_memory_bytes: u64,
    max_work: u64,
}

#[repr(C)]
struct RawReply {
    body: *const c_char,
    status: u32,
    /// What `body` points into.
    text: CString,
}

/// # Safety
/// `list` is NULL, or an array of C strings that ends in NULL. All of it lives for `'a`.
unsafe fn pairs<'a>(list: *const *const c_char) -> Result<Vec<(&'a str, &'a str)>, Failure> {
    let mut texts = Vec::new();
    // SAFETY: no entry is read past the first NULL, and the caller promises the rest.
    while let Some(text) = (!list.is_null()).then(|| unsafe { string(*list.add(texts.len())) }).flatten() {
        texts.push(utf8(text, "parameters")?);
    }
    match texts.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&[name, value]| (name, value)).collect()),
        (_, [name, ..]) => Err(Failure::argument(format!("the parameter {name:?} has no value"))),
    }
}

/// # Safety
/// `pointer` is NULL or a request as the header describes it.
unsafe fn read(pointer: *const RawRequest) -> Result<Request, Failure> {
    // SAFETY: the caller promises the request, and with it C strings and a list of them, none of which is kept.
    let (raw, path, parameters, body) = unsafe {
        let raw = sized(pointer, "request")?;
        (raw, string(raw.path), pairs(raw.parameters)?, string(raw.body))
    };
    let path = utf8(required(path, "path")?, "path")?;
    let body = utf8(body.unwrap_or_default(), "body")?;
    let mut request = Request::new(path).parameters(parameters).body(body);
    if raw.max_memory_bytes != 0 {
        request = request.max_memory_bytes(raw.max_memory_bytes);
    }
    if raw.max_work != 0 {
        request = request.max_work(raw.max_work);
    }
    Ok(request)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_request(
    router: Option<&mut Handle>,
    request: *const RawRequest,
    reply: Out<'_, Option<Box<RawReply>>>,
) -> Status {
    hand_over(reply, "reply", || {
        let handle = required(router, "router")?;
        // SAFETY: the header asks for such a request.
        let request = unsafe { read(request) }?;
        let atlas = handle.atlas.clone();
        let reply = handle.with(|router| request.answer(&atlas, router, atlas.now()));
        // Neither JSON nor GPX has a zero byte.
        let text = CString::new(reply.body).unwrap_or_default();
        Ok(Some(RawReply { body: text.as_ptr(), status: reply.status.into(), text }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_reply_free(reply: Option<Box<RawReply>>) {
    drop(reply);
}
