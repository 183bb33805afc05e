//! Where a snapshot comes from. A URL and a header may hold a key, so no message ever quotes either.

use super::fetch::{self, Failure, Validators, read_capped};
use crate::error::Error;
use flate2::read::MultiGzDecoder;
use reqwest::{
    Url,
    header::{HeaderMap, HeaderName, HeaderValue},
};
use std::{
    fmt::Display,
    fs::File,
    io,
    path::{Path, PathBuf},
    time::Duration,
};
use wayword_live::Snapshot;

const GZIP: [u8; 2] = [0x1f, 0x8b];

#[derive(Clone)]
enum Place {
    File(PathBuf),
    Url(Url),
}

#[derive(Clone)]
pub struct Source {
    /// What messages call it.
    name: String,
    feed: Option<String>,
    place: Place,
    headers: HeaderMap,
    timeout: Duration,
}

/// The sources of a command line, while it is read from left to right.
pub struct Sources {
    pub all: Vec<Source>,
    timeout: Duration,
}

/// Decompresses gzip, whether the server or the file's maker applied it.
fn unpacked(mut bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    // A packed file may be packed again for its transfer.
    for _ in 0..2 {
        if bytes.starts_with(&GZIP) && bytes.len() <= Snapshot::MAX_BYTES {
            bytes = read_capped(MultiGzDecoder::new(&bytes[..]))
                .map_err(|_| "its gzip is cut short or damaged; fetch it again")?;
        }
    }
    Ok(bytes)
}

fn split_feed(text: &str) -> (Option<&str>, &str) {
    let is_a_name = |name: &str| !name.is_empty() && !name.contains(['/', '\\', ':', '?', '.']);
    match text.split_once('=') {
        Some((feed, place)) if is_a_name(feed) && !Path::new(text).exists() => (Some(feed), place),
        _ => (None, text),
    }
}

/// `NAME: VALUE`, or `@FILE` with one on each line.
fn headers_of(text: &str) -> Result<Vec<(HeaderName, HeaderValue)>, String> {
    let lines = match text.strip_prefix('@') {
        Some(path) => wayword_preprocess::read_text(Path::new(path), "a list of headers; give a text file")
            .map_err(|fault| fault.to_string())?,
        None => text.into(),
    };
    let header = |line: &str| {
        let (name, value) = line.split_once(':')?;
        let mut value = HeaderValue::from_str(value.trim()).ok()?;
        value.set_sensitive(true);
        Some((name.trim().parse().ok()?, value))
    };
    let headers = lines.lines().filter(|line| !line.trim().is_empty()).map(header).collect::<Option<Vec<_>>>();
    headers.filter(|headers| !headers.is_empty()).ok_or_else(|| "it is no header; write 'NAME: VALUE', or @FILE".into())
}

impl Sources {
    pub const DEFAULT_TIMEOUT_SECONDS: u32 = 20;

    pub fn new(timeout: Duration) -> Self {
        Self { all: Vec::new(), timeout }
    }

    /// `[FEED=]FILE` or `[FEED=]URL`.
    pub fn add(&mut self, text: &str) -> Result<(), Error> {
        let (feed, place) = split_feed(text);
        let flag = format!("--realtime number {}", self.all.len() + 1);
        let has_query = place.contains('?') && !Path::new(place).exists();
        let (name, place) = if place.contains("://") || has_query {
            let malformed = || Error::Other(format!("{flag} is no file and no HTTP URL; begin it with https://"));
            let url = Url::parse(place).ok().filter(fetch::is_http).ok_or_else(malformed)?;
            (format!("{flag} (from {})", url.host_str().unwrap_or_default()), Place::Url(url))
        } else {
            (place.into(), Place::File(place.into()))
        };
        self.all.push(Source {
            name,
            feed: feed.map(String::from),
            place,
            headers: HeaderMap::new(),
            timeout: self.timeout,
        });
        Ok(())
    }

    /// A header applies to the preceding source alone, so that one agency never gets another's key.
    pub fn add_header(&mut self, text: &str) -> Result<(), Error> {
        let blame = |cause: &str| Error::Other(format!("--realtime-header: {cause}"));
        let source = self.all.last_mut().filter(|source| source.is_remote());
        let source =
            source.ok_or_else(|| blame("it has no URL before it; put it after the --realtime that it is for"))?;
        source.headers.extend(headers_of(text).map_err(|cause| blame(&cause))?);
        Ok(())
    }
}

impl Source {
    pub fn is_remote(&self) -> bool {
        matches!(self.place, Place::Url(_))
    }

    pub fn file(&self) -> Option<&Path> {
        if let Place::File(path) = &self.place { Some(path) } else { None }
    }

    pub fn blame(&self, cause: &dyn Display) -> Error {
        Error::Other(format!("{self}: {cause}"))
    }

    /// Returns `None` if the validators show that the bytes have not changed.
    fn bytes(&self, known: &Validators) -> Result<Option<(Vec<u8>, Validators)>, Failure> {
        match &self.place {
            Place::Url(url) => fetch::get(url, &self.headers, known, self.timeout),
            Place::File(path) => match File::open(path).and_then(read_capped) {
                Ok(bytes) => Ok(Some((bytes, Validators::default()))),
                Err(cause) if cause.kind() == io::ErrorKind::NotFound => Err("no such file; check the path".into()),
                Err(cause) => Err(format!("it cannot be read ({cause}); give a file or a URL").into()),
            },
        }
    }

    /// Returns `None` if the snapshot has not changed.
    pub(super) fn read_if_changed(&self, known: &Validators) -> Result<Option<(Snapshot, Validators)>, Failure> {
        let Some((bytes, validators)) = self.bytes(known)? else { return Ok(None) };
        let snapshot = Snapshot::new(unpacked(bytes)?)?;
        Ok(Some((self.feed.iter().fold(snapshot, |snapshot, feed| snapshot.for_feed(feed)), validators)))
    }

    pub(super) fn read(&self) -> Result<Snapshot, Error> {
        let read = self.read_if_changed(&Validators::default()).map_err(|failure| self.blame(&failure.cause))?;
        read.map(|(snapshot, _)| snapshot).ok_or_else(|| self.blame(&"the server has sent nothing; check the URL"))
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}
