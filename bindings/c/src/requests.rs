//! The server's requests, without HTTP.

use crate::{
    arguments::{Out, hand_over, required, string, utf8},
    router::Handle,
    status::{Failure, Status},
};
use std::ffi::{CString, c_char};
use wayword_runtime::answer;

#[repr(C)]
struct RawReply {
    json: *const c_char,
    status: u32,
    /// What `json` points into.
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

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_request(
    router: Option<&mut Handle>,
    path: *const c_char,
    parameters: *const *const c_char,
    body: *const c_char,
    reply: Out<'_, Option<Box<RawReply>>>,
) -> Status {
    hand_over(reply, "reply", || {
        let handle = required(router, "router")?;
        // SAFETY: the header asks for C strings and a list of them, none of which is kept.
        let (path, parameters, body) = unsafe { (string(path), pairs(parameters)?, string(body)) };
        let path = utf8(required(path, "path")?, "path")?;
        let body = utf8(body.unwrap_or_default(), "body")?;
        let atlas = handle.atlas.clone();
        let reply = handle.with(|router| answer::request(&atlas, router, path, parameters, body, atlas.now()));
        // JSON escapes a zero byte.
        let text = CString::new(reply.json).unwrap_or_default();
        Ok(Some(RawReply { json: text.as_ptr(), status: reply.status.into(), text }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_reply_free(reply: Option<Box<RawReply>>) {
    drop(reply);
}
