//! One file of live data. Its format is recognized by its content.

use super::{
    messages::{FeedEntity, FeedHeader},
    stations::StationStatus,
};
use alloc::{format, string::String, vec::Vec};
use prost::Message;
use wayword_engine::{Error, error::bad_snapshot};

const HEADER: usize = 1;
const ENTITY: usize = 2;
/// Decoding takes up to fifty times an entity's size.
const MAX_ENTITY_BYTES: usize = 1 << 20;

/// GTFS-Realtime trip updates or alerts, or GBFS's `station_status.json`, for [`Atlas::with_live`].
#[derive(Clone, PartialEq, Eq)]
pub struct Snapshot {
    pub(super) content: Content,
    pub(super) feed: Option<String>,
    time: Option<i64>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Content {
    /// A `FeedMessage`. Its entities are decoded one at a time.
    Realtime(Vec<u8>),
    Stations(StationStatus),
}

/// Takes the next field off a message. Returns the field's number and, if the field is length-delimited, its bytes.
fn next_field<'b>(bytes: &mut &'b [u8]) -> Option<(usize, Option<&'b [u8]>)> {
    let key = prost::decode_length_delimiter(&mut *bytes).ok()?;
    let length = match key & 7 {
        0 => bytes.iter().position(|&byte| byte < 0x80)? + 1,
        1 => 8,
        2 => prost::decode_length_delimiter(&mut *bytes).ok()?,
        5 => 4,
        _ => return None,
    };
    Some((key >> 3, Some(bytes.split_off(..length)?).filter(|_| key & 7 == 2)))
}

/// Each entity of a message, or `None` for one that cannot be read.
pub(super) fn entities(mut message: &[u8]) -> impl Iterator<Item = Option<FeedEntity>> {
    let fields = core::iter::from_fn(move || next_field(&mut message)).filter(|&(number, _)| number == ENTITY);
    fields.map(|(_, bytes)| FeedEntity::decode(bytes.filter(|bytes| bytes.len() <= MAX_ENTITY_BYTES)?).ok())
}

fn header_of(mut message: &[u8]) -> Result<FeedHeader, &'static str> {
    const NEITHER: &str = "it is neither GTFS-Realtime nor GBFS's station_status.json; check where it came from";
    const CUT_SHORT: &str = "its GTFS-Realtime is cut short or damaged; fetch it again";
    let mut header = None;
    while !message.is_empty() {
        let field = next_field(&mut message).ok_or(if header.is_some() { CUT_SHORT } else { NEITHER })?;
        if let (HEADER, Some(bytes)) = field {
            header =
                FeedHeader::decode(bytes).ok().filter(|header| header.version.first().is_some_and(u8::is_ascii_digit));
        }
    }
    header.ok_or(NEITHER)
}

impl Snapshot {
    /// The most bytes that a snapshot may have.
    pub const MAX_BYTES: usize = 128 << 20;

    /// Fails on anything else, such as an error page or a file that is cut short.
    pub fn new(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let bytes = bytes.into();
        if bytes.len() > Self::MAX_BYTES {
            return Err(bad_snapshot(format!(
                "it is over the limit of {} MiB; give a part of the feed",
                Self::MAX_BYTES >> 20
            )));
        }
        let as_text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start();
        let (time, content) = match (header_of(&bytes), as_text.first()) {
            (Ok(header), _) if header.incrementality != 0 => {
                return Err(bad_snapshot(
                    "it is DIFFERENTIAL, which GTFS-Realtime leaves undefined; ask for the full dataset",
                ));
            }
            (Ok(header), _) => (Some(header.timestamp), Content::Realtime(bytes)),
            (Err(_), Some(b'{')) => {
                StationStatus::read(as_text).map(|status| (status.time, Content::Stations(status)))?
            }
            (Err(_), Some(b'<')) => {
                return Err(bad_snapshot("it is a web page or XML, and no live data; check where it came from"));
            }
            (Err(_), Some(0xfe | 0xff)) => {
                return Err(bad_snapshot(
                    "it was saved as UTF-16 text; save its bytes as they came, as `curl -o` does",
                ));
            }
            (Err(_), None) => return Err(bad_snapshot("it is empty; fetch it again")),
            (Err(cause), _) => return Err(bad_snapshot(cause)),
        };
        // Some feeds count milliseconds.
        let time = time.filter(|&time| time > 0).map(|time| if time >> 36 > 0 { time / 1000 } else { time });
        Ok(Self { content, feed: None, time: time.filter(|time| time >> 36 == 0) })
    }

    /// Says which feed it is about, where a blob has several. A feed goes by its file's name up to the first dot.
    #[must_use]
    pub fn for_feed(self, name: &str) -> Self {
        Self { feed: Some(name.into()), ..self }
    }

    /// When it was made, in seconds since the start of 1970 in UTC, if it says.
    pub fn unix_seconds(&self) -> Option<i64> {
        self.time
    }

    /// The position of the snapshot's feed among the labels of the blob's feeds.
    pub(super) fn feed_among<'l>(&self, labels: impl Iterator<Item = &'l str>) -> Result<u32, Error> {
        let labels = Vec::from_iter(labels);
        let all = labels.join(", ");
        match &self.feed {
            None if labels.len() == 1 => Ok(0),
            None => Err(bad_snapshot(format!(
                "the blob has several feeds; write FEED= before the source, with one of {all}"
            ))),
            Some(name) => (labels.iter().position(|label| label == name).map(|position| position as u32))
                .ok_or_else(|| bad_snapshot(format!("the blob has no such feed of this kind; name one of {all}"))),
        }
    }
}

impl core::fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Snapshot").field("feed", &self.feed).field("time", &self.time).finish_non_exhaustive()
    }
}
