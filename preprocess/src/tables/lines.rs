//! Evens out the line ends of a text.

use crate::input::Stream;
use std::io::{self, Read};

const MAX_ROW_BYTES: usize = 1 << 20;

/// Ends every line with one `\n`, the last too, and stops a row that has no end.
pub(super) struct Lines<'a> {
    inner: Stream<'a>,
    last: u8,
    /// The reader sets this to 0 at the start of each row.
    pub row_bytes: usize,
    /// Whether a read has found nothing left.
    pub has_ended: bool,
}

impl<'a> Lines<'a> {
    pub fn new(inner: Stream<'a>) -> Self {
        Self { inner, last: b'\n', row_bytes: 0, has_ended: false }
    }
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.row_bytes > MAX_ROW_BYTES {
            return Err(io::Error::other(
                "a row is longer than the limit of 1 MiB; look for a quote that is not closed",
            ));
        }
        loop {
            let count = self.inner.read(buffer)?;
            if count == 0 {
                let is_open = !matches!(std::mem::replace(&mut self.last, b'\n'), b'\n' | b'\r');
                self.has_ended = !is_open;
                return (&b"\n"[..usize::from(is_open)]).read(buffer);
            }
            let mut kept = 0;
            for at in 0..count {
                let byte = buffer[at];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from((self.last, byte) != (b'\r', b'\n'));
                self.last = byte;
            }
            self.row_bytes += kept;
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
