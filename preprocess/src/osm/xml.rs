//! The XML format, as the API, Overpass and JOSM write it.

use super::{
    collect::Collected,
    object::{HISTORY, Kind, Member},
    pass::Pass,
    tags::Tags,
    wanted::Wanted,
};
use crate::{
    Error,
    input::{self, Stream},
};
use quick_xml::{
    Reader, XmlVersion,
    events::{BytesStart, Event},
};
use std::{
    borrow::Cow,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};
use wayword_formats::Point;

const NOT_OSM: &str = "this is not an OSM map; give one as .osm.pbf, .osm or .osm.gz";
const MAX_ELEMENT_BYTES: usize = 16 << 20;

/// Counts the lines that the parser has consumed, and stops an element that has no end.
struct Counted<'a> {
    inner: Stream<'a>,
    line: u64,
    element_bytes: usize,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Counted<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.element_bytes > MAX_ELEMENT_BYTES {
            return Err(io::Error::other("an element is longer than the limit of 16 MiB"));
        }
        self.inner.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        if amount > 0 {
            let consumed = self.inner.fill_buf().unwrap_or_default().iter().take(amount);
            self.line += consumed.filter(|&&byte| byte == b'\n').count() as u64;
        }
        self.element_bytes += amount;
        self.inner.consume(amount);
    }
}

/// An element's attributes.
struct Attributes<'a>(Vec<(&'a str, Cow<'a, str>)>);

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart<'_>) -> Result<Self, String> {
        let read = |attribute: quick_xml::events::attributes::Attribute<'a>| {
            Ok((attribute.key.into_inner(), attribute.normalized_value(XmlVersion::Explicit1_0)?))
        };
        let all: Result<_, quick_xml::Error> = element.attributes().map(|attribute| read(attribute?)).collect();
        all.map(Self).map_err(|cause| format!("{cause}; mend the XML"))
    }

    fn text(&self, name: &str) -> &str {
        self.0.iter().find(|(key, _)| *key == name).map_or("", |(_, value)| value.as_ref())
    }

    fn number<T: std::str::FromStr>(&self, name: &str) -> Result<T, String> {
        self.text(name).trim().parse().map_err(|_| format!("{name}={:?} is not a number; mend it", self.text(name)))
    }

    /// In Unix seconds: when an object was edited, or a file or an Overpass answer was drawn.
    fn timestamp(&self) -> Option<i64> {
        let (_, text) = self.0.iter().find(|(key, _)| matches!(*key, "timestamp" | "osm_base"))?;
        text.trim().parse().ok().map(jiff::Timestamp::as_second)
    }

    fn point(&self) -> Result<Option<Point>, String> {
        Ok(Point::from_degrees(self.number("lat")?, self.number("lon")?))
    }
}

/// The node, way or relation that is being read.
#[derive(Default)]
struct Object {
    /// `None` between objects, and inside a deleted one.
    kind: Option<Kind>,
    id: i64,
    point: Option<Point>,
    tags: Vec<(String, String)>,
    refs: Vec<i64>,
    members: Vec<(Kind, i64, String)>,
}

fn kind_of(name: &str) -> Option<Kind> {
    [Kind::Node, Kind::Way, Kind::Relation].into_iter().find(|kind| kind.name() == name)
}

#[derive(Default)]
struct Parser {
    collected: Collected,
    object: Object,
    /// The kind, id and version of the object before. History files list an object's versions in a row.
    previous: Option<(Kind, i64, String)>,
    depth: usize,
    has_root: bool,
}

impl Parser {
    fn open(&mut self, element: &BytesStart<'_>) -> Result<(), String> {
        let name = element.name().into_inner();
        let attributes = Attributes::of(element)?;
        self.collected.note_timestamp(attributes.timestamp());
        self.depth += 1;
        match (self.depth, name) {
            (1, "osm") => self.has_root = true,
            (1, "osmChange") => return Err(HISTORY.into()),
            (1, _) => return Err(NOT_OSM.into()),
            (2, name) => self.begin(kind_of(name), &attributes)?,
            _ if self.object.kind.is_none() => {}
            (3, "tag") => self.object.tags.push((attributes.text("k").into(), attributes.text("v").into())),
            (3, "nd") => {
                let id = attributes.number("ref")?;
                self.object.refs.push(id);
                if !attributes.text("lat").is_empty() {
                    self.collected.nodes.extend(attributes.point()?.map(|point| (id, point)));
                }
            }
            (3, "member") => {
                let kind = attributes.text("type");
                let kind = kind_of(kind)
                    .ok_or_else(|| format!("type={kind:?} is no member's; write node, way or relation"))?;
                self.object.members.push((kind, attributes.number("ref")?, attributes.text("role").into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn begin(&mut self, kind: Option<Kind>, attributes: &Attributes<'_>) -> Result<(), String> {
        let Some(kind) = kind else { return Ok(()) };
        let id = attributes.number("id")?;
        let version = attributes.text("version");
        let previous = (!version.is_empty()).then(|| self.previous.replace((kind, id, version.into()))).flatten();
        if previous.is_some_and(|old| (old.0, old.1) == (kind, id) && old.2 != version) {
            return Err(HISTORY.into());
        }
        if attributes.text("action") != "delete" && attributes.text("visible") != "false" {
            let point = if kind == Kind::Node { attributes.point()? } else { None };
            self.object = Object { kind: Some(kind), id, point, ..Object::default() };
        }
        Ok(())
    }

    fn close(&mut self, wanted: &Wanted<'_>) {
        self.depth = self.depth.saturating_sub(1);
        if self.depth != 1 {
            return;
        }
        let Object { kind, id, point, tags, refs, members } = std::mem::take(&mut self.object);
        let tags: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        match kind {
            Some(Kind::Node) => self.collected.node(id, point, Tags(&tags), Pass::Everything(wanted)),
            Some(Kind::Way) => self.collected.way(id, &refs, Tags(&tags), Pass::Everything(wanted)),
            Some(Kind::Relation) if Collected::wants_relation(Tags(&tags)) => {
                let members: Vec<_> =
                    members.iter().map(|(kind, id, role)| Member { kind: *kind, id: *id, role }).collect();
                self.collected.relation(id, &members, Tags(&tags), wanted);
            }
            _ => {}
        }
    }
}

/// UTF-8, from whatever the byte-order mark or the declaration names.
fn decoded(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let mut stream = input::without_utf16(stream)?;
    let start = String::from_utf8_lossy(stream.fill_buf()?.split(|&byte| byte == b'>').next().unwrap_or_default());
    let label = start.split_once("encoding=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    Ok(match label.and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes())) {
        Some(encoding) if encoding.is_single_byte() => Box::new(BufReader::new(
            encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream),
        )),
        _ => stream,
    })
}

pub fn read(path: &Path, stream: Stream<'_>, wanted: &Wanted<'_>) -> Result<Collected, Error> {
    let inner = decoded(stream).map_err(|cause| Error::unreadable(path, &cause))?;
    let mut reader = Reader::from_reader(Counted { inner, line: 1, element_bytes: 0 });
    let mut parser = Parser::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().element_bytes = 0;
        let outcome = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element)) => parser.open(&element),
            Ok(Event::Empty(element)) => parser.open(&element).map(|()| parser.close(wanted)),
            Ok(Event::End(_)) => {
                parser.close(wanted);
                Ok(())
            }
            Ok(Event::Eof) | Err(_) if !parser.has_root => return Err(Error::in_file(path.display(), NOT_OSM)),
            Ok(Event::Eof) if parser.depth == 0 => return Ok(parser.collected),
            Ok(Event::Eof) => Err("the file ends before `</osm>`, so it is cut short; download it again".into()),
            // Overpass closes the file properly after a query that it gave up on.
            Ok(Event::Text(remark)) if remark.trim_start().starts_with("runtime error") => {
                Err("Overpass stopped with a runtime error, so the map is incomplete; ask for a smaller area".into())
            }
            Ok(_) => Ok(()),
            Err(cause) => Err(format!("{cause}; the file is damaged or cut short, so mend it or download it again")),
        };
        outcome.map_err(|message| Error::at_line(path.display(), reader.get_ref().line, message))?;
    }
}
