//! Sections in memory, on their way into a blob.

use crate::Error;
use std::convert::Infallible;
use wayword_formats::container::{Buffer, Entry, Part, Section, write_blob};
use wayword_runtime::Atlas;

#[derive(Default)]
pub struct Sections(Vec<([u8; 4], u32, u32, Buffer)>);

impl Sections {
    pub fn add<S: Section>(&mut self, key: u32, section: &S) -> Result<(), Error> {
        let bytes = section.archive().ok_or_else(|| {
            Error::limit(format!(
                "section {} would pass the limit of 2 GiB; use a smaller region or fewer --layers",
                S::NAME
            ))
        })?;
        self.0.push((S::KIND, S::VERSION, key, bytes));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn append(&mut self, mut more: Self) {
        self.0.append(&mut more.0);
    }

    /// The kinds and archives, whatever their keys.
    pub fn into_archives(self) -> impl Iterator<Item = ([u8; 4], Buffer)> {
        self.0.into_iter().map(|(kind, _, _, bytes)| (kind, bytes))
    }

    pub fn parts(&self) -> Vec<Part<'_>> {
        self.0
            .iter()
            .map(|(kind, version, key, bytes)| Part { kind: *kind, version: *version, key: *key, bytes })
            .collect()
    }

    /// The sections of `base` that are to be kept, then these.
    pub fn after<'a>(&'a self, base: &'a Atlas, keep: impl Fn(&Entry) -> bool) -> Vec<Part<'a>> {
        let view = base.view();
        let kept = view.directory().entries.iter().filter(|entry| keep(entry));
        let part = |entry: &Entry| Part {
            kind: entry.kind,
            version: entry.version,
            key: entry.key,
            bytes: &view.bytes()[entry.bytes.clone()],
        };
        kept.map(part).chain(self.parts()).collect()
    }

    /// Indexes are built from an open blob, so that they see exactly the graph that queries will.
    pub fn open(parts: &[Part<'_>]) -> Result<Atlas, Error> {
        let mut blob = Buffer::with_capacity(parts.iter().map(|part| part.bytes.len() + 128).sum());
        let Ok(()) = write_blob(parts, |bytes| {
            blob.extend_from_slice(bytes);
            Ok::<(), Infallible>(())
        });
        Ok(Atlas::from_bytes(blob)?)
    }
}
