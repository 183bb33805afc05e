//! A folder with a copy of each feed that was last published: `NAME.zip`, and its figures in `NAME.json`.

use crate::{Error, input, publish::Output, report::Notes};
use serde::{Deserialize, Serialize};
use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};
use wayword_formats::FeedFigures;
use zip::{ZipWriter, write::SimpleFileOptions};

/// What tells whether a new feed has collapsed, without reading the copy.
#[derive(Serialize, Deserialize)]
pub struct Remembered {
    pub trips: u32,
    /// In days since 1970.
    pub last_day: i32,
}

#[derive(Default)]
pub struct LastGood {
    /// `None` if no copies are kept.
    folder: Option<PathBuf>,
    /// The feeds to copy once the blob is published, each with its name.
    fresh: Vec<(String, PathBuf, Remembered)>,
}

fn zip_folder(folder: &Path, file: &File) -> io::Result<()> {
    let mut archive = ZipWriter::new(file);
    for table in input::tables_in(folder)? {
        let name = table.strip_prefix(folder).unwrap_or(&table);
        archive.start_file_from_path(name, SimpleFileOptions::default().large_file(true))?;
        io::copy(&mut File::open(&table)?, &mut archive)?;
    }
    Ok(archive.finish().map(drop)?)
}

fn replace(target: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> Result<u64, Error> {
    let output = Output::prepare(target)?;
    output.write_with(write)?;
    output.replace_target()
}

impl LastGood {
    /// Creates the folder now, so that a wrong one is found before the long work.
    pub fn open(folder: Option<&Path>) -> Result<Self, Error> {
        if let Some(folder) = folder {
            let remedy = |cause| format!("cannot be the folder of --last-good ({cause}); give one that can be written");
            fs::create_dir_all(folder).map_err(|cause| Error::in_file(folder.display(), remedy(cause)))?;
        }
        Ok(Self { folder: folder.map(Into::into), fresh: Vec::new() })
    }

    pub fn copy_of(&self, name: &str) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{name}.zip"))).filter(|copy| copy.is_file())
    }

    pub fn remembered(&self, name: &str) -> Option<Remembered> {
        serde_json::from_slice(&fs::read(self.copy_of(name)?.with_extension("json")).ok()?).ok()
    }

    pub fn note_fresh(&mut self, name: &str, path: &Path, figures: FeedFigures) {
        self.fresh.push((name.into(), path.into(), Remembered { trips: figures.trips, last_day: figures.days[1] }));
    }

    /// The blob is published by now, so a copy that cannot be written is a warning.
    pub fn keep_copies(self, notes: &mut Notes) {
        let Some(folder) = &self.folder else { return };
        for (name, path, remembered) in &self.fresh {
            let copy = |mut file: &File| match path.is_dir() {
                true => zip_folder(path, file),
                false => io::copy(&mut File::open(path)?, &mut file).map(drop),
            };
            let describe = |mut file: &File| file.write_all(&serde_json::to_vec(remembered)?);
            let kept = replace(&folder.join(format!("{name}.zip")), copy);
            if let Err(cause) = kept.and_then(|_| replace(&folder.join(format!("{name}.json")), describe)) {
                notes.warn(format!("no copy of {} could be kept in {}: {cause}", path.display(), folder.display()));
            }
        }
    }
}
