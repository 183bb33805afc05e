//! Cuts the new blob into blocks, and finds the part of the old blob that each comes from.

use std::ops::Range;
use wayword_engine::View;
use wayword_formats::{
    arrays::{self, Array, Packing},
    container::Entry,
};
use wayword_patch::rows::{Pass, RowReader, RowWriter, field_count};

/// An array, with all the bytes that it takes.
#[derive(Clone)]
pub struct Placed {
    pub array: Array,
    pub bytes: Range<usize>,
}

impl Placed {
    pub fn of_bytes(bytes: Range<usize>) -> Self {
        Self { array: Array::of_bytes(bytes.clone()), bytes }
    }

    /// `None` unless writing the array's rows again gives just its bytes.
    fn new(blob: &[u8], array: Array) -> Option<Self> {
        let start = match array.packing {
            Packing::Fixed(ref fields) => fields.first().filter(|&&(width, _)| width > 0).map(|_| array.start)?,
            Packing::Framed { headers, .. } | Packing::Halves { headers } => headers,
        };
        let mut row = vec![0; field_count(&array.packing)];
        let mut written = Vec::new();
        for &pass in Pass::all_for(&array.packing) {
            let mut reader = RowReader::new(&blob, &array);
            let mut writer = RowWriter::new(&array.packing, pass);
            for number in 0..array.rows {
                reader.read(number, &mut row).ok()?;
                writer.push(&row, &mut written);
            }
            writer.finish(&mut written);
        }
        blob[start..].starts_with(&written).then(|| Self { bytes: start..start + written.len(), array })
    }
}

pub enum Pair {
    /// The bytes of the old blob that are the same.
    Same(Range<usize>),
    Changed {
        old: Placed,
        new: Placed,
    },
}

struct Pairs<'a> {
    blobs: [&'a [u8]; 2],
    list: Vec<Pair>,
}

impl Pairs<'_> {
    fn add(&mut self, old: Placed, new: Placed) {
        if new.bytes.is_empty() {
            return;
        }
        if self.blobs[0][old.bytes.clone()] != self.blobs[1][new.bytes.clone()] {
            return self.list.push(Pair::Changed { old, new });
        }
        match self.list.last_mut() {
            Some(Pair::Same(last)) if last.end == old.bytes.start => last.end = old.bytes.end,
            _ => self.list.push(Pair::Same(old.bytes)),
        }
    }

    fn add_bytes(&mut self, old: Range<usize>, new: Range<usize>) {
        self.add(Placed::of_bytes(old), Placed::of_bytes(new));
    }

    /// Pairs the arrays of two sections in their order, and likewise the bytes between those.
    fn add_section(&mut self, entries: [&Entry; 2]) {
        let [old_blob, new_blob] = self.blobs;
        let [old_bytes, new_bytes] = entries.map(|entry| entry.bytes.clone());
        if old_blob[old_bytes.clone()] == new_blob[new_bytes.clone()] {
            return self.add_bytes(old_bytes, new_bytes);
        }
        let mut done = [old_bytes.start, new_bytes.start];
        for (old, new) in
            arrays::of_section(old_blob, entries[0]).into_iter().zip(arrays::of_section(new_blob, entries[1]))
        {
            let are_alike = field_count(&old.packing) == field_count(&new.packing);
            if let (Some(old), Some(new)) = rayon::join(|| Placed::new(old_blob, old), || Placed::new(new_blob, new))
                && are_alike
                && done[0] <= old.bytes.start
                && done[1] <= new.bytes.start
            {
                self.add_bytes(done[0]..old.bytes.start, done[1]..new.bytes.start);
                done = [old.bytes.end, new.bytes.end];
                self.add(old, new);
            }
        }
        self.add_bytes(done[0]..old_bytes.end.max(done[0]), done[1]..new_bytes.end.max(done[1]));
    }
}

/// The blocks that make up the new blob, in order.
pub fn pair_up(old: &View<'_>, new: &View<'_>) -> Vec<Pair> {
    let mut pairs = Pairs { blobs: [old.bytes(), new.bytes()], list: Vec::new() };
    let mut done = [0, 0];
    for entry in &new.directory().entries {
        let earlier = old.directory().entry(entry.kind, entry.version, entry.key);
        let before = earlier
            .map(|earlier| done[0]..earlier.bytes.start)
            .filter(|before| before.len() <= entry.bytes.start - done[1]);
        pairs.add_bytes(before.filter(|before| !before.is_empty()).unwrap_or(0..0), done[1]..entry.bytes.start);
        match earlier {
            Some(earlier) => pairs.add_section([earlier, entry]),
            None => pairs.add_bytes(0..0, entry.bytes.clone()),
        }
        done = [earlier.map_or(done[0], |earlier| earlier.bytes.end), entry.bytes.end];
    }
    pairs.add_bytes(0..0, done[1]..new.bytes().len());
    pairs.list
}
