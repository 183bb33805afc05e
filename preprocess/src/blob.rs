//! Sections on their way into a blob.

use crate::{
    Error,
    spill::{Bytes, Spill},
};
use std::{io::Write, path::Path};
use wayword_engine::{Atlas, View, metric::IndexKind};
use wayword_formats::{
    LowerBounds, Overlay, OverlayView,
    container::{Entry, Part, Section, write_blob},
};

#[derive(Default)]
pub struct Sections(Vec<([u8; 4], u32, u32, Bytes)>);

impl Sections {
    pub fn add<S: Section>(&mut self, key: u32, section: &S) -> Result<(), Error> {
        let bytes = section.archive().ok_or_else(|| {
            Error::limit(format!(
                "section {} would pass the limit of 8 GiB, or 4 GiB in one array; use a smaller region or fewer --layers",
                S::NAME
            ))
        })?;
        self.0.push((S::KIND, S::VERSION, key, Bytes::Held(bytes)));
        Ok(())
    }

    /// Adds a section and spills it to disk. The value is dropped first, so that only one copy is held meanwhile.
    pub fn store<S: Section>(&mut self, key: u32, section: S, spill: &Spill) -> Result<(), Error> {
        self.add(key, &section)?;
        drop(section);
        self.move_out(spill)
    }

    pub fn store_if_present<S: Section>(&mut self, section: Option<S>, spill: &Spill) -> Result<(), Error> {
        section.map_or(Ok(()), |section| self.store(0, section, spill))
    }

    pub fn move_out(&mut self, spill: &Spill) -> Result<(), Error> {
        self.0.iter_mut().try_for_each(|(.., bytes)| spill.move_out(bytes))?;
        crate::memory::release_freed();
        Ok(())
    }

    /// Removes the sections under a key.
    pub fn remove(&mut self, key: u32) {
        self.0.retain(|&(_, _, own, _)| own != key);
    }

    /// Adds a copy of another blob's section, under a key of its own.
    pub fn copy(&mut self, view: &View<'_>, entry: &Entry, key: u32, spill: &Spill) -> Result<(), Error> {
        let bytes = spill.written_by(|file| file.write_all(&view.bytes()[entry.bytes.clone()]))?;
        self.0.push((entry.kind, entry.version, key, bytes));
        Ok(())
    }

    /// The overlay under a key, or else its lower bounds.
    pub fn overlay(&self, key: u32) -> Option<OverlayView<'_>> {
        let mut own = self.parts().into_iter().filter(|part| part.key == key);
        own.find_map(|Part { kind, version, bytes, .. }| match (kind, version) {
            (Overlay::KIND, Overlay::VERSION) | (LowerBounds::KIND, LowerBounds::VERSION) => OverlayView::whole(bytes),
            (Overlay::KIND | LowerBounds::KIND, _) => OverlayView::upper(bytes),
            _ => None,
        })
    }

    pub fn append(&mut self, mut more: Self) {
        self.0.append(&mut more.0);
    }

    pub fn of_indexes(key: u32, archives: Vec<(IndexKind, Bytes)>) -> Self {
        Self(archives.into_iter().map(|(kind, bytes)| (kind.section, kind.version, key, bytes)).collect())
    }

    pub fn parts(&self) -> Vec<Part<'_>> {
        self.0
            .iter()
            .map(|&(kind, version, key, ref bytes)| Part { kind, version, key, bytes: bytes.as_ref() })
            .collect()
    }

    /// The sections of a blob that `keep` selects, followed by the sections of `self`.
    pub fn after<'a>(&'a self, view: &View<'a>, keep: impl Fn(&Entry) -> bool) -> Vec<Part<'a>> {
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
    pub fn open(parts: &[Part<'_>], spill: &Spill) -> Result<Atlas, Error> {
        let blob = spill.written_by(|file| write_blob(parts, |bytes| file.write_all(bytes)))?;
        Ok(Atlas::from_bytes(blob)?)
    }
}

/// Opens a blob that was given as an input, and checks its sums.
pub fn open_checked(path: &Path) -> Result<Atlas, Error> {
    let checked = Atlas::open(path).and_then(|atlas| atlas.verify_checksums().map(|()| atlas));
    checked.map_err(|cause| Error::in_file(path.display(), cause.to_string()))
}
