//! The tracks and routes of a GPX file. Each segment of a track is a trace.

use super::{Trace, times};
use crate::{Error, input};
use quick_xml::{
    NsReader,
    events::{BytesStart, Event},
    name::{Namespace, ResolveResult},
};
use std::{io::Read, path::Path};
use wayword_engine::{Coordinate, Fix};

/// About ten million points.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Default)]
struct Tracks {
    traces: Vec<Trace>,
    /// The name of the track that is being read.
    name: String,
    segments: usize,
    tracks: usize,
    point: Option<Fix>,
    /// The namespace of the root element.
    namespace: String,
    /// The elements that are open.
    path: Vec<String>,
    text: String,
}

fn point(element: &BytesStart<'_>) -> Result<Fix, String> {
    let degrees = |name: &str| {
        let value =
            element.try_get_attribute(name).ok().flatten().and_then(|attribute| attribute.value.trim().parse().ok());
        value.ok_or_else(|| format!("a point has no {name} in degrees; write one such as {name}=\"45.4642\""))
    };
    Coordinate::new(degrees("lat")?, degrees("lon")?).map(Fix::new).map_err(|fault| fault.to_string())
}

impl Tracks {
    /// Whether an element is some program's own, and so no part of a track, whatever its name.
    fn is_extension(&mut self, namespace: &ResolveResult<'_>, element: &BytesStart<'_>) -> bool {
        let namespace = match namespace {
            ResolveResult::Bound(Namespace(name)) => name,
            ResolveResult::Unknown(prefix) => prefix.as_str(),
            ResolveResult::Unbound => "",
        };
        if self.path.is_empty() {
            self.namespace = namespace.into();
            return false;
        }
        // Some writers drop the namespace below the root, or mix GPX's two versions.
        let is_gpx = namespace == self.namespace || namespace.is_empty() || namespace.contains("topografix.com/GPX/1/");
        !is_gpx || element.local_name().into_inner() == "extensions"
    }

    fn open(&mut self, element: &BytesStart<'_>, accuracy: Option<f64>) -> Result<(), String> {
        let name = String::from(element.local_name().into_inner());
        match name.as_str() {
            other if self.path.is_empty() && other != "gpx" => {
                return Err("this is no GPX file; give one, or a table with lat and lon".into());
            }
            "trk" | "rte" => {
                self.tracks += 1;
                self.name = self.tracks.to_string();
                self.segments = 0;
            }
            "trkpt" | "rtept" => {
                let mut fix = point(element)?;
                fix.accuracy = accuracy.unwrap_or(fix.accuracy);
                self.point = Some(fix);
            }
            _ => {}
        }
        self.path.push(name);
        self.text.clear();
        Ok(())
    }

    fn close(&mut self, trace: &mut Trace) -> Result<(), String> {
        let name = self.path.pop().unwrap_or_default();
        let text = self.text.trim();
        match (self.path.last().map(String::as_str), name.as_str(), &mut self.point) {
            (Some("trk" | "rte"), "name", _) if !text.is_empty() => self.name = text.into(),
            // The time of a route's point only says when it was edited.
            (Some("trkpt"), "time", Some(fix)) if !text.is_empty() => fix.seconds = Some(times::read(text)?.seconds),
            (_, "trkpt" | "rtept", fix) => trace.fixes.extend(fix.take()),
            (_, "trkseg" | "trk" | "rte", _) if !trace.fixes.is_empty() => {
                self.segments += 1;
                trace.name =
                    if self.segments == 1 { self.name.clone() } else { format!("{} ({})", self.name, self.segments) };
                self.traces.push(std::mem::take(trace));
            }
            _ => {}
        }
        Ok(())
    }

    fn read_all(&mut self, reader: &mut NsReader<&[u8]>, accuracy: Option<f64>) -> Result<(), String> {
        let mut trace = Trace::default();
        reader.config_mut().expand_empty_elements = true;
        let malformed = |fault| format!("this is not well-formed XML ({fault}); export it again");
        loop {
            let (namespace, event) = reader.read_resolved_event().map_err(malformed)?;
            match event {
                Event::Start(element) if self.is_extension(&namespace, &element) => {
                    reader.read_to_end(element.name()).map_err(malformed)?;
                }
                Event::Start(element) => self.open(&element, accuracy)?,
                Event::End(_) => self.close(&mut trace)?,
                Event::Text(text) => self.text.push_str(&text),
                Event::CData(text) => self.text.push_str(&text),
                Event::GeneralRef(name) => {
                    self.text.push_str(&quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap_or_default())
                }
                Event::Eof if self.path.is_empty() => return Ok(()),
                Event::Eof => return Err("the file is cut short; export it again".into()),
                _ => {}
            }
        }
    }
}

pub fn read(path: &Path, stream: input::Stream<'_>, accuracy: Option<f64>) -> Result<Vec<Trace>, Error> {
    let mut bytes = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|cause| Error::unreadable(path, &cause))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::in_file(path.display(), "a GPX file may have 1 GiB at most; split it"));
    }
    let text = input::decode(&bytes);
    let mut reader = NsReader::from_str(&text);
    let mut tracks = Tracks::default();
    tracks.read_all(&mut reader, accuracy).map_err(|message| {
        let line = 1 + text.bytes().take(reader.buffer_position() as usize).filter(|&byte| byte == b'\n').count();
        Error::at_line(path.display(), line as u64, message)
    })?;
    Ok(tracks.traces)
}
