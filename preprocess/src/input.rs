//! Opening input files: compression, text encodings, and telling what a wrong file really is.

use crate::Error;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::{
    borrow::Cow,
    fs::{self, File},
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

/// Compressed input may grow by this factor, past a first allowance. Real files grow 5 to 40 times.
const MAX_EXPANSION: u64 = 200;
const FREE_BYTES: u64 = 64 << 20;
/// For files that are read whole: configs and GBFS.
const MAX_TEXT_BYTES: u64 = 256 << 20;

pub type Stream<'a> = Box<dyn BufRead + 'a>;

pub fn open(path: &Path) -> Result<BufReader<File>, Error> {
    let mut reader =
        BufReader::with_capacity(1 << 16, File::open(path).map_err(|cause| Error::unreadable(path, &cause))?);
    reader.fill_buf().map_err(|cause| Error::unreadable(path, &cause))?;
    Ok(reader)
}

/// Opens a file that may be gzipped.
pub fn open_unpacked(path: &Path) -> Result<Box<dyn BufRead + Send>, Error> {
    let file = open(path)?;
    if !file.buffer().starts_with(&[0x1f, 0x8b]) {
        return Ok(Box::new(file));
    }
    let packed = file.get_ref().metadata().map_or(0, |metadata| metadata.len());
    Ok(Box::new(expanding(flate2::bufread::MultiGzDecoder::new(file), packed)))
}

/// Refuses a decompression bomb before it fills the memory.
pub fn expanding(inner: impl Read, packed_bytes: u64) -> impl BufRead {
    struct Limited<R>(io::Take<R>);

    impl<R: Read> Read for Limited<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if self.0.limit() == 0 {
                return Err(io::Error::other(format!("it expands past the limit of {MAX_EXPANSION} times its size")));
            }
            self.0.read(buffer)
        }
    }
    let limit = packed_bytes.saturating_mul(MAX_EXPANSION).saturating_add(FREE_BYTES);
    BufReader::with_capacity(1 << 16, Limited(inner.take(limit)))
}

/// What a file is, if its first bytes show that it is not text.
pub fn binary_kind(start: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"PK\x03\x04", "a zip archive or a spreadsheet"),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
        (b"7z\xbc\xaf", "a 7z archive"),
        (b"\xfd7zXZ", "compressed with xz"),
        (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
        (b"\x1f\x8b", "compressed with gzip"),
        (b"\xff\xe0\x04o5m", "in the o5m format"),
        (b"WAYWORD\0", "a wayword blob"),
    ];
    let signed = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|&(_, kind)| kind);
    let is_bzip2 = matches!(start, [b'B', b'Z', b'h', b'1'..=b'9', ..]);
    signed.or(is_bzip2.then_some("compressed with bzip2")).or(is_pbf(start).then_some("an OSM PBF file"))
}

pub fn is_pbf(start: &[u8]) -> bool {
    start.get(6..15) == Some(b"OSMHeader")
}

/// Turns UTF-16 into UTF-8 and drops a byte-order mark. Other bytes pass as they are.
pub fn without_utf16(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let unmarked = match stream.fill_buf()? {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0xef, ..] => None,
        [1..=255, 0, 1..=255, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(encoding_rs::UTF_16BE),
        _ => return Ok(stream),
    };
    let decoder = DecodeReaderBytesBuilder::new().encoding(unmarked).utf8_passthru(true).strip_bom(true).build(stream);
    Ok(Box::new(BufReader::with_capacity(1 << 16, decoder)))
}

/// UTF-8, with any other byte read as Windows-1252, which is what spreadsheets save by default.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let mixed = || bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect();
    str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed()), Cow::Borrowed)
}

/// Whether text is in the code page of another script. Western text has its accents among plain letters.
pub fn is_in_another_code_page(bytes: &[u8]) -> bool {
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    strays >= 2 && bytes.windows(5).any(|run| run.iter().filter(|byte| !byte.is_ascii()).count() >= 4)
}

/// Reads a small text file whole. `wanted` completes "this is …, not …".
pub fn read_text(path: &Path, wanted: &str) -> Result<String, Error> {
    let file = open(path)?;
    if let Some(kind) = binary_kind(file.buffer()) {
        return Err(Error::in_file(path.display(), format!("this is {kind}, not {wanted}")));
    }
    let mut bytes = Vec::new();
    without_utf16(Box::new(file))
        .and_then(|stream| stream.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::unreadable(path, &cause))?;
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        return Err(Error::in_file(path.display(), format!("this is over 256 MiB, too large to be {wanted}")));
    }
    Ok(decode(&bytes).into_owned())
}

pub fn file_name(path: &Path) -> String {
    let path = if path.file_name().is_some() { path.into() } else { path.canonicalize().unwrap_or_default() };
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// The files of a folder and of the folders in it, in order of name.
pub fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let list = |folder: &Path| fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>();
    let mut files = list(folder)?;
    for inner in files.extract_if(.., |path| path.is_dir()).collect::<Vec<_>>() {
        files.extend(list(&inner).unwrap_or_default().into_iter().filter(|path| path.is_file()));
    }
    files.sort();
    Ok(files)
}

/// The files of a folder that may be tables of a feed.
pub fn tables_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = files_in(folder)?;
    files.retain(|file| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt")));
    Ok(files)
}

/// A feed's label: its file's name up to the first dot, with its number if an earlier feed has that label.
pub fn label<'a>(path: &Path, mut earlier: impl ExactSizeIterator<Item = &'a str>) -> String {
    let number = earlier.len() + 1;
    let name = file_name(path);
    let label = name.split(['.', ':']).next().unwrap_or_default();
    if earlier.any(|taken| taken == label) { format!("{label}-{number}") } else { label.into() }
}
