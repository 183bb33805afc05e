//! Makes and applies patches between blobs, as files.

mod align;
mod blocks;
mod encode;

use crate::{Error, Progress, blob, input, publish::Output, would_replace};
use rayon::prelude::*;
use std::{
    cell::RefCell,
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::Path,
};
use wayword_patch::{Header, Identity, PatchError, Source};

fn patch_between(
    old: &wayword_engine::View<'_>,
    new: &wayword_engine::View<'_>,
    progress: &dyn Progress,
) -> Result<Vec<u8>, PatchError> {
    let blobs = [old.bytes(), new.bytes()];
    let pairs = blocks::pair_up(old, new);
    progress.stage("comparing the blobs", pairs.len() as u64);
    let encode = |pair| {
        progress.advance(1);
        encode::block(blobs, pair)
    };
    let blocks: Vec<Vec<u8>> = pairs.par_iter().with_max_len(1).map(encode).collect::<Result<_, _>>()?;
    let (old, new) = rayon::join(|| Identity::of(&blobs[0]), || Identity::of(&blobs[1]));
    let patch = Header { old: old?, new: new? }.followed_by(&blocks.concat());
    progress.stage("checking the patch", 0);
    wayword_patch::apply(&blobs[0], &&patch[..], &mut |_| Ok(()))?;
    Ok(patch)
}

/// Writes a patch that turns the blob `old` into the blob `new`, and returns its size.
///
/// It is small if `new` was built with `old` as its [`Config::previous`](crate::Config::previous), or updated from it.
pub fn diff(
    old: impl AsRef<Path>,
    new: impl AsRef<Path>,
    output: impl AsRef<Path>,
    progress: &dyn Progress,
) -> Result<u64, Error> {
    let [old, new, output] = [old.as_ref(), new.as_ref(), output.as_ref()];
    if would_replace(output, old) || would_replace(output, new) {
        return Err(Error::config("the patch would replace one of the blobs; give another --output"));
    }
    let [old_blob, new_blob] = [blob::open_checked(old)?, blob::open_checked(new)?];
    let output = Output::prepare(output)?;
    let patch = patch_between(&old_blob.view(), &new_blob.view(), progress);
    output.append(&patch.map_err(|_| Error::in_file(new.display(), "no patch gives this blob; publish it whole"))?)?;
    output.replace_target()
}

/// A file that is read piece by piece, so that its size costs no memory.
struct FileSource<'a> {
    path: &'a Path,
    file: File,
    size: u64,
    fault: RefCell<Option<io::Error>>,
}

impl<'a> FileSource<'a> {
    fn open(path: &'a Path) -> Result<Self, Error> {
        let file = input::open(path)?.into_inner();
        let metadata = file.metadata().map_err(|cause| Error::unreadable(path, &cause))?;
        if !metadata.is_file() {
            return Err(Error::in_file(path.display(), "this is not a regular file; save it as one first"));
        }
        Ok(Self { path, file, size: metadata.len(), fault: RefCell::default() })
    }

    fn fault(&self) -> Option<Error> {
        self.fault.take().map(|cause| Error::unreadable(self.path, &cause))
    }
}

impl Source for FileSource<'_> {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), PatchError> {
        let read = (&self.file).seek(SeekFrom::Start(offset)).and_then(|_| (&self.file).read_exact(buffer));
        read.map_err(|cause| {
            self.fault.replace(Some(cause));
            PatchError::Io
        })
    }
}

/// Writes the blob that a patch makes of `old`, and returns its size. `output` may be `old`.
///
/// The output is replaced only by a whole blob that has the hash which the patch names.
pub fn patch(
    old: impl AsRef<Path>,
    patch: impl AsRef<Path>,
    output: impl AsRef<Path>,
    progress: &dyn Progress,
) -> Result<u64, Error> {
    if would_replace(output.as_ref(), patch.as_ref()) {
        return Err(Error::config("the blob would replace the patch; give another --output"));
    }
    let old = FileSource::open(old.as_ref())?;
    let patch = FileSource::open(patch.as_ref())?;
    let output = Output::prepare(output.as_ref())?;
    progress.stage("applying the patch", 0);
    let mut unwritten = None;
    let outcome = wayword_patch::apply(&old, &patch, &mut |bytes| {
        unwritten = output.append(bytes).err();
        if unwritten.is_some() { Err(PatchError::Io) } else { Ok(()) }
    });
    if let Err(fault) = outcome {
        let refused = || Error::in_file(patch.path.display(), format!("{fault}. {} is unchanged", old.path.display()));
        return Err(unwritten.or_else(|| old.fault()).or_else(|| patch.fault()).unwrap_or_else(refused));
    }
    drop(old);
    output.replace_target()
}
