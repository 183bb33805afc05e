//! Streams the rows of a CSV file, however it was saved.

use super::{
    Field, Header, Row,
    header::{Found, is_blank, split},
    layout::Layout,
    lines::Lines,
};
use crate::{
    Error,
    input::{self, Stream},
};
use std::{
    cell::Cell,
    io::{self, BufRead, BufReader, Cursor, Read},
    path::Path,
};

const MAX_TITLE_LINES: usize = 30;

pub struct Table<'a> {
    reader: csv::Reader<io::Chain<Cursor<Vec<u8>>, BufReader<Lines<'a>>>>,
    record: csv::StringRecord,
    lines_above: u64,
    layout: Layout,
    /// The number and the values of the last line of any title, if no header was found below it.
    pub(crate) title: Option<(u64, Vec<String>)>,
}

pub(super) fn failure(file: &str, line: u64, cause: &dyn std::fmt::Display) -> Error {
    Error::at_line(file, line, format!("cannot read on: {cause}; the file may be damaged or cut short"))
}

/// Finds the header, or the first row of a table without one, and puts the lines before it in `above`. `None` if all
/// lines are blank.
fn find_start(
    file: &str,
    lines: &mut impl BufRead,
    header: Header,
    above: &mut Vec<Vec<u8>>,
) -> Result<Option<Found>, Error> {
    let mut has_text = false;
    while !has_text || above.len() <= MAX_TITLE_LINES {
        let lines_above = above.len() as u64;
        let mut line = Vec::new();
        if lines.read_until(b'\n', &mut line).map_err(|cause| failure(file, lines_above + 1, &cause))? == 0 {
            break;
        }
        if !is_blank(&line) {
            has_text = true;
            if let Some(found) = header.recognize(&line) {
                return Ok(Some(found));
            }
        }
        above.push(line);
    }
    if !has_text {
        return Ok(None);
    }
    let (at, message) = header.complain(above);
    Err(Error::at_line(file, at as u64 + 1, message))
}

impl<'a> Table<'a> {
    pub fn open(path: &Path, header: Header) -> Result<Self, Error> {
        Self::new(path.display().to_string(), input::open_unpacked(path)?, header)
    }

    /// `None` if the file has nothing in it, not even a header.
    pub(crate) fn open_unless_blank(path: &Path, header: Header) -> Result<Option<Self>, Error> {
        Self::unless_blank(path.display().to_string(), input::open_unpacked(path)?, header)
    }

    pub fn new(file: String, stream: Box<dyn BufRead + 'a>, header: Header) -> Result<Self, Error> {
        let table = Self::unless_blank(file.clone(), stream, header)?;
        table.ok_or_else(|| Error::at_line(file, 1, header.complain(&[]).1))
    }

    pub(crate) fn unless_blank(file: String, mut stream: Stream<'a>, header: Header) -> Result<Option<Self>, Error> {
        if let Some(kind) = input::binary_kind(stream.fill_buf().map_err(|cause| failure(&file, 1, &cause))?) {
            return Err(Error::in_file(file, format!("this is {kind}, not a table; give a CSV file")));
        }
        let inner = input::without_utf16(stream).map_err(|cause| failure(&file, 1, &cause))?;
        let mut lines = BufReader::new(Lines::new(inner));
        let mut above = Vec::new();
        let Some(found) = find_start(&file, &mut lines, header, &mut above)? else { return Ok(None) };
        let is_headerless = found.first_row.is_some();
        let first_row = Cursor::new(found.first_row.unwrap_or_default());
        let mut builder = csv::ReaderBuilder::new();
        let reader =
            builder.has_headers(false).flexible(true).delimiter(found.delimiter).from_reader(first_row.chain(lines));
        let layout = Layout {
            file,
            is_read: vec![Cell::new(false); found.names.len()],
            names: found.names,
            delimiter: found.delimiter,
            is_headerless,
            marks: Cell::default(),
        };
        let lines_above = above.len() as u64 + u64::from(!is_headerless);
        let title = above.iter().rposition(|line| !is_blank(line)).filter(|_| is_headerless);
        let title = title.map(|at| (at as u64 + 1, split(&above[at], found.delimiter)));
        Ok(Some(Self { reader, record: csv::StringRecord::new(), lines_above, layout, title }))
    }

    fn lines(&mut self) -> &mut Lines<'a> {
        self.reader.get_mut().get_mut().1.get_mut()
    }

    pub fn file(&self) -> &str {
        &self.layout.file
    }

    /// Finds columns by name. One that the table lacks reads as blank.
    pub fn fields<const N: usize>(&self, names: [&'static str; N]) -> Result<[Field; N], Error> {
        let positions =
            |name| self.layout.names.iter().enumerate().filter(move |(_, column)| *column == name).map(|(at, _)| at);
        if let Some(name) = names.iter().find(|&name| positions(name).count() > 1) {
            return Err(Error::at_line(
                self.file(),
                self.lines_above,
                format!("two columns are named `{name}`; rename one"),
            ));
        }
        names.iter().flat_map(positions).for_each(|at| self.layout.is_read[at].set(true));
        Ok(names.each_ref().map(|name| Field { name, position: positions(name).next() }))
    }

    /// A column that the user has named, in any spelling that a header may have. That name is never freed.
    pub fn field_as_typed(&self, name: &str) -> Result<Field, Error> {
        let [field] = self.fields([super::header::normalize(name).leak()])?;
        let message = || format!("there is no column `{name}`; choose from {}", self.layout.names.join(", "));
        if field.is_present() { Ok(field) } else { Err(Error::at_line(self.file(), self.lines_above, message())) }
    }

    /// A warning if the table lacks one of some optional fields and has a column that no field reads, which may be misnamed.
    pub fn unread_beside(&self, optional: &[Field]) -> Option<String> {
        let columns = self.layout.names.iter().zip(&self.layout.is_read);
        let unread = columns.filter(|(name, is_read)| !name.is_empty() && !is_read.get());
        let unread = Vec::from_iter(unread.map(|(name, _)| name.as_str())).join("`, `");
        let absent = optional.iter().filter(|field| !field.is_present());
        let absent = Vec::from_iter(absent.map(|field| field.name)).join("` or `");
        let message = format!("nothing is read from `{unread}`; rename a column that is meant as `{absent}`");
        (!unread.is_empty() && !absent.is_empty())
            .then(|| Error::at_line(self.file(), self.lines_above, message).to_string())
    }

    /// The next row that is not empty. One that does not fit the header is an error.
    pub fn row(&mut self) -> Result<Option<Row<'_>>, Error> {
        self.any_row()?.map(|row| row.check_shape().map(|()| row)).transpose()
    }

    /// The next row that is not empty, leaving [`Row::check_shape`] to the caller.
    pub fn any_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        loop {
            self.lines().row_bytes = 0;
            let before = self.reader.position().line();
            let mut bytes = std::mem::take(&mut self.record).into_byte_record();
            let found = self.reader.read_byte_record(&mut bytes);
            if !found.map_err(|cause| failure(&self.layout.file, self.lines_above + before, &cause))? {
                return Ok(None);
            }
            let after = self.reader.position().line();
            let is_unclosed = self.lines().has_ended;
            let breaks = if after > before + 1 || is_unclosed {
                bytes.as_slice().iter().filter(|&&b| b == b'\n').count()
            } else {
                0
            };
            let line = self.lines_above + after - breaks as u64 - u64::from(!is_unclosed);
            // Every line ends in a break, so only an open quote runs into the end of the file.
            if is_unclosed {
                return Err(Error::at_line(self.file(), line, "a quote is never closed; add the closing `\"`"));
            }
            let mut garbled = None;
            self.record = csv::StringRecord::from_byte_record(bytes).unwrap_or_else(|fault| {
                let bytes = fault.into_byte_record();
                let mut values = bytes.iter().zip(&self.layout.is_read);
                garbled = values.position(|(value, is_read)| is_read.get() && input::is_in_another_code_page(value));
                bytes.iter().map(input::decode).collect()
            });
            if !self.record.as_slice().trim_matches(|c: char| c.is_whitespace() || c.is_control()).is_empty() {
                return Ok(Some(Row { record: &self.record, layout: &self.layout, garbled, line }));
            }
        }
    }
}
