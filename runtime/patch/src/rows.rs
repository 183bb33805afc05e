//! Reads and writes an array's rows as plain numbers, however they are packed.

use crate::{PatchError, Source, source::Window};
use alloc::vec::Vec;
use wayword_formats::{
    Halves,
    arrays::{Array, Packing},
    bits::{BitWriter, FRAME_ROWS, FrameHeader, MAX_FIELDS},
};

/// The numbers in a row. Halves have three: an edge, an arc and a gap, since edges and arcs move differently.
pub fn field_count(packing: &Packing) -> usize {
    match packing {
        Packing::Fixed(fields) => fields.len(),
        Packing::Framed { fields, .. } => *fields,
        Packing::Halves { .. } => Halves::STORED_FIELDS,
    }
}

pub struct RowReader<'a> {
    array: &'a Array,
    rows: Window<'a>,
    headers: Window<'a>,
    /// The latest frame: its number, where it starts, and the width and the base of each field.
    frame: Option<usize>,
    start: u64,
    fields: Vec<(u8, u32)>,
    row_bits: u64,
}

impl<'a> RowReader<'a> {
    pub fn new(blob: &'a dyn Source, array: &'a Array) -> Self {
        let fields = if let Packing::Fixed(fields) = &array.packing { fields.clone() } else { Vec::new() };
        let row_bits = fields.iter().map(|&(width, _)| u64::from(width)).sum();
        let start = array.start as u64;
        Self { array, rows: Window::new(blob), headers: Window::new(blob), frame: None, start, fields, row_bits }
    }

    fn enter(&mut self, frame: usize, headers: usize, count: usize) -> Result<(), PatchError> {
        let first_word = frame as u64 * (2 + count as u64);
        let mut word = |number: usize| self.headers.bits(headers as u64, 32 * (first_word + number as u64), 32);
        self.start = (self.array.start as u64).saturating_add(4 * u64::from(word(0)?));
        self.fields.clear();
        for (field, width) in word(1)?.to_le_bytes().into_iter().take(count).enumerate() {
            self.fields.push((width.min(32), word(2 + field)?));
        }
        self.row_bits = self.fields.iter().map(|&(width, _)| u64::from(width)).sum();
        self.frame = Some(frame);
        Ok(())
    }

    /// `row` has room for just one row.
    #[inline]
    pub fn read(&mut self, mut number: usize, row: &mut [u32]) -> Result<(), PatchError> {
        if number >= self.array.rows {
            return Err(PatchError::Damaged);
        }
        if let Packing::Framed { headers, .. } | Packing::Halves { headers } = self.array.packing {
            if self.frame != Some(number / FRAME_ROWS) {
                self.enter(number / FRAME_ROWS, headers, row.len())?;
            }
            number %= FRAME_ROWS;
        }
        let mut bit = number as u64 * self.row_bits;
        for (value, &(width, base)) in row.iter_mut().zip(&self.fields) {
            *value = base.wrapping_add(self.rows.bits(self.start, bit, width)?);
            bit += u64::from(width);
        }
        if let (Packing::Halves { .. }, Ok(stored)) = (&self.array.packing, row[..].try_into()) {
            let Halves { first, gap } = Halves::of_stored(stored);
            row.copy_from_slice(&if gap == 0 { [first, 0, 0] } else { [0, first, gap] });
        }
        Ok(())
    }
}

/// All the headers of an array's frames come before its rows, so those are written in two passes.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    Headers,
    Rows,
}

impl Pass {
    pub fn all_for(packing: &Packing) -> &'static [Self] {
        if matches!(packing, Packing::Fixed(_)) { &[Self::Rows] } else { &[Self::Headers, Self::Rows] }
    }
}

pub struct RowWriter<'a> {
    packing: &'a Packing,
    pass: Pass,
    bits: BitWriter,
    frame: Vec<[u32; MAX_FIELDS]>,
    /// How many bytes the rows of the earlier frames take.
    bytes_before: u64,
}

impl<'a> RowWriter<'a> {
    pub fn new(packing: &'a Packing, pass: Pass) -> Self {
        Self { packing, pass, bits: BitWriter::default(), frame: Vec::new(), bytes_before: 0 }
    }

    #[inline]
    pub fn push(&mut self, row: &[u32], bytes: &mut Vec<u8>) {
        if let Packing::Fixed(fields) = self.packing {
            for (&value, &(width, base)) in row.iter().zip(fields) {
                self.bits.push(value.wrapping_sub(base) & ((1u64 << width) - 1) as u32, width, bytes);
            }
            return;
        }
        self.frame.push(core::array::from_fn(|field| row.get(field).copied().unwrap_or(0)));
        if self.frame.len() == FRAME_ROWS {
            self.end_frame(bytes);
        }
    }

    fn end_frame(&mut self, bytes: &mut Vec<u8>) {
        let fields = field_count(self.packing);
        if matches!(self.packing, Packing::Halves { .. }) {
            let halves =
                Vec::from_iter(self.frame.drain(..).map(|[edge, arc, gap, _]| Halves { first: edge | arc, gap }));
            self.frame.extend(Halves::stored(&halves));
        }
        let header = FrameHeader::covering(self.frame.iter().copied(), fields);
        match self.pass {
            Pass::Headers => bytes.extend(header.words(self.bytes_before, fields).flat_map(u32::to_le_bytes)),
            Pass::Rows => header.pack(self.frame.iter().copied(), fields, bytes),
        }
        let row_bits: usize = header.widths.into_iter().map(usize::from).sum();
        self.bytes_before += 4 * (self.frame.len() * row_bits).div_ceil(32) as u64;
        self.frame.clear();
    }

    pub fn finish(mut self, bytes: &mut Vec<u8>) {
        if !self.frame.is_empty() {
            self.end_frame(bytes);
        }
        self.bits.finish(1, bytes);
    }
}
