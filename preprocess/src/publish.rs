//! Puts a blob in place whole or not at all: written beside its target, checked, then renamed.

use crate::{Error, Progress, overwrite::behind_links, spill::Spill};
use std::{
    fs::{self, File, TryLockError},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};
use wayword_engine::{Atlas, FeedInfo};
use wayword_formats::container::{Part, write_blob};

/// The locked draft of a blob. Dropping it unpublished removes it.
///
/// Its name follows from the target's, so a run finds whatever a killed one left behind.
pub struct Output {
    target: PathBuf,
    draft: PathBuf,
    file: File,
    is_published: bool,
}

pub struct Published {
    pub bytes: u64,
    pub feeds: Vec<FeedInfo>,
}

fn busy() -> io::Error {
    io::Error::other("another build is writing it; wait for that one")
}

/// Whether `path` still names the open `file`.
#[cfg(unix)]
fn names(path: &Path, file: &File) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((path.symlink_metadata(), file.metadata()), (Ok(named), Ok(open)) if named.ino() == open.ino())
}

#[cfg(not(unix))]
fn names(path: &Path, _: &File) -> bool {
    path.exists()
}

fn lock(path: &Path, file: File) -> io::Result<File> {
    // A file system without locks still gets an atomic rename.
    let is_taken = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    // Another build may have published or removed this very file between the open and the lock.
    if is_taken || !names(path, &file) { Err(busy()) } else { Ok(file) }
}

/// An old draft is removed and not reused: it may be read-only, another user's, or a link to some other file.
fn create_draft(path: &Path) -> io::Result<File> {
    if let Ok(debris) = path.symlink_metadata() {
        // NFS locks only what is open for writing.
        let open = || File::options().write(true).open(path).or_else(|_| File::open(path));
        let _held = debris.is_file().then(|| lock(path, open()?)).transpose()?;
        fs::remove_file(path)
            .map_err(|cause| io::Error::other(format!("{} is in the way ({cause}); remove it", path.display())))?;
    }
    match File::create_new(path) {
        Ok(file) => lock(path, file),
        Err(cause) => Err(match cause.kind() {
            ErrorKind::AlreadyExists => busy(),
            ErrorKind::NotFound => io::Error::other("its folder does not exist; create it first"),
            _ => cause,
        }),
    }
}

/// Gives the draft the owner and permissions of the blob that it replaces.
fn inherit_access(file: &File, target: &Path) -> io::Result<()> {
    let Ok(earlier) = target.metadata() else { return Ok(()) };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may set the owner, and only a member the group.
        _ = fchown(file, Some(earlier.uid()), Some(earlier.gid())).or_else(|_| fchown(file, None, Some(earlier.gid())));
    }
    let is_same = file.metadata()?.permissions() == earlier.permissions();
    if is_same { Ok(()) } else { file.set_permissions(earlier.permissions()) }
}

impl Output {
    /// Fails now, not after the work, if the target cannot be written.
    pub fn prepare(target: &Path) -> Result<Self, Error> {
        let failed = |cause| Error::Output { file: target.display().to_string(), cause };
        // What a link points to is replaced, not the link.
        let real = behind_links(target);
        let is_folder = real.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
        let is_replaceable = !is_folder && real.symlink_metadata().map_or(true, |found| found.is_file());
        // A link such as /dev/stdout can lead to a pipe, which has no path.
        let name = real.file_name().filter(|_| is_replaceable && (target.is_file() || !target.exists()));
        let name = name.ok_or_else(|| failed(io::Error::other("it is not a regular file; give a file's name")))?;
        let draft = real.with_file_name(format!(".{}.partial", name.display()));
        let file = create_draft(&draft).map_err(failed)?;
        let output = Self { target: real, draft, file, is_published: false };
        inherit_access(&output.file, &output.target).map_err(failed)?;
        Ok(output)
    }

    fn folder(&self) -> &Path {
        self.target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    pub fn spill(&self) -> Spill {
        Spill { folder: self.folder().into(), output: self.target.clone() }
    }

    fn failed(&self, cause: io::Error) -> Error {
        Error::Output { file: self.target.display().to_string(), cause }
    }

    pub fn write_with(&self, write: impl FnOnce(&File) -> io::Result<()>) -> Result<(), Error> {
        write(&self.file).map_err(|cause| self.failed(cause))
    }

    pub fn append(&self, bytes: &[u8]) -> Result<(), Error> {
        self.write_with(|mut file| file.write_all(bytes))
    }

    pub fn write(&self, parts: &[Part<'_>], progress: &dyn Progress) -> Result<(), Error> {
        progress.stage("writing the blob", 0);
        write_blob(parts, |bytes| self.append(bytes))
    }

    fn check_draft_is_ours(&self) -> Result<(), Error> {
        match names(&self.draft, &self.file) {
            true => Ok(()),
            false => Err(self.failed(io::Error::other("its draft was removed meanwhile; run it again"))),
        }
    }

    /// Verifies the draft as a blob, and puts it in place.
    pub fn publish(self, check: impl FnOnce(&Atlas) -> Result<(), Error>) -> Result<Published, Error> {
        self.check_draft_is_ours()?;
        let atlas = Atlas::open(&self.draft)?;
        atlas.verify()?;
        check(&atlas)?;
        let feeds = wayword_engine::summary::feeds(&atlas.view())?;
        drop(atlas);
        Ok(Published { bytes: self.replace_target()?, feeds })
    }

    /// Puts the draft in place as it is, and returns its size.
    pub fn replace_target(mut self) -> Result<u64, Error> {
        let failed = |cause| self.failed(cause);
        self.file.sync_all().map_err(failed)?;
        let bytes = self.file.metadata().map_err(failed)?.len();
        self.check_draft_is_ours()?;
        fs::rename(&self.draft, &self.target).map_err(failed)?;
        self.is_published = true;
        // Makes the rename survive a power cut, where a folder can be synced at all.
        _ = File::open(self.folder()).and_then(|folder| folder.sync_all());
        Ok(bytes)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if !self.is_published && names(&self.draft, &self.file) {
            _ = fs::remove_file(&self.draft);
        }
    }
}
