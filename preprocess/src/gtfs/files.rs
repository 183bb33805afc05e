//! The tables of a feed, in a zip or a folder, at its top or one folder down.

use crate::{
    Error, input,
    tables::{Header, Table},
};
use std::{
    fmt::Display,
    fs::File,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
};
use zip::ZipArchive;

pub struct Files {
    path: PathBuf,
    archive: Option<ZipArchive<BufReader<File>>>,
    /// Relative to the zip or folder, with `/` between the parts.
    names: Vec<String>,
    /// The part of a name before the table's own.
    prefix: String,
}

fn split(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('/').map_or(0, |slash| slash + 1))
}

fn open_zip(path: &Path) -> Result<ZipArchive<BufReader<File>>, Error> {
    let file = input::open(path)?;
    let remedy = if file.buffer().starts_with(b"PK") {
        "the zip is damaged or cut short; download it again"
    } else {
        "this is not a GTFS feed; give its zip or its folder"
    };
    ZipArchive::new(file).map_err(|_| Error::in_file(path.display(), remedy))
}

fn names_in_folder(folder: &Path) -> Result<Vec<String>, Error> {
    let files = input::files_in(folder).map_err(|cause| Error::unreadable(folder, &cause))?;
    let relative = files.iter().filter_map(|file| file.strip_prefix(folder).ok());
    Ok(relative.map(|name| name.to_string_lossy().into()).collect())
}

/// The feed lies where its `stops.txt` does.
fn find_prefix(names: &[String]) -> Result<&str, String> {
    let stop_tables = names.iter().map(|name| split(name)).filter(|(_, table)| table.eq_ignore_ascii_case("stops.txt"));
    let prefixes: Vec<&str> = stop_tables.map(|(prefix, _)| prefix).collect();
    match prefixes[..] {
        [] if names.iter().any(|name| split(name).1 == "locations.geojson") => {
            Err("all its service is on demand, which is not read; give a feed with stops.txt".into())
        }
        [] => Err("there is no stops.txt in it, so it is not a GTFS feed; give the feed's own zip or folder".into()),
        [only] => Ok(only),
        _ if prefixes.contains(&"") => Ok(""),
        [one, other, ..] => Err(format!("it holds several feeds, such as {one} and {other}; give each its own --gtfs")),
    }
}

impl Files {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let archive = if path.is_dir() { None } else { Some(open_zip(path)?) };
        let names = match &archive {
            Some(archive) => archive.file_names().map(|name| name.unwrap_or_default().into()).collect(),
            None => names_in_folder(path)?,
        };
        let names: Vec<String> = names.iter().map(|name| name.replace('\\', "/")).collect();
        let prefix = find_prefix(&names).map_err(|message| Error::in_file(path.display(), message))?.into();
        Ok(Self { path: path.into(), archive, names, prefix })
    }

    pub fn name_of(&self, table: &str) -> String {
        self.path.join(&self.prefix).join(table).display().to_string()
    }

    /// `None` if the feed lacks the table, or has it as an empty file.
    pub fn optional(&mut self, table: &str, header: Header) -> Result<Option<Table<'_>>, Error> {
        let is_it = |name: &String| split(name).0 == self.prefix && split(name).1.eq_ignore_ascii_case(table);
        let Some(index) = self.names.iter().position(is_it) else { return Ok(None) };
        let name = self.name_of(table);
        let stream: input::Stream<'_> = match &mut self.archive {
            None => Box::new(input::open(&self.path.join(&self.names[index]))?),
            Some(archive) => {
                let fault = |cause: &dyn Display| {
                    Error::in_file(&name, format!("cannot be unpacked ({cause}); unzip the feed and give its folder"))
                };
                let entry = archive.by_index(index).map_err(|cause| fault(&cause))?;
                let packed = entry.compressed_size().min(self.path.metadata().map_or(0, |metadata| metadata.len()));
                let mut unpacked = input::expanding(entry, packed);
                // An unknown method shows only at the first read.
                unpacked.fill_buf().map_err(|cause| fault(&cause))?;
                Box::new(unpacked)
            }
        };
        Table::unless_blank(name, stream, header)
    }

    pub fn required(&mut self, table: &str, header: Header) -> Result<Table<'_>, Error> {
        let missing = Error::in_file(
            self.path.display(),
            format!("{table} is missing or empty, and every GTFS feed needs it; add it"),
        );
        self.optional(table, header)?.ok_or(missing)
    }
}
