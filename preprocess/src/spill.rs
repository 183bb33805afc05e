//! Moves finished bytes out of memory: into a file without a name beside the output, which is then mapped. The system
//! removes such a file however the build ends.

use crate::Error;
use memmap2::Mmap;
use std::{
    fs::File,
    io::{self, Write},
    path::PathBuf,
};
use wayword_formats::container::Buffer;

/// Fewer bytes are not worth a file.
const SMALL: usize = 4096;

pub enum Bytes {
    Held(Buffer),
    Mapped(Mmap),
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Held(buffer) => buffer,
            Self::Mapped(map) => map,
        }
    }
}

#[derive(Clone, Default)]
pub struct Spill {
    pub folder: PathBuf,
    /// The file that error messages name.
    pub output: PathBuf,
}

impl Spill {
    pub fn written_by(&self, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<Bytes, Error> {
        let mapped = tempfile::tempfile_in(&self.folder).and_then(|mut file| {
            write(&mut file)?;
            // SAFETY: the file has no name and is not written again, so its bytes do not change.
            #[allow(unsafe_code)]
            unsafe {
                Mmap::map(&file)
            }
        });
        mapped.map(Bytes::Mapped).map_err(|cause| Error::Output { file: self.output.display().to_string(), cause })
    }

    pub fn move_out(&self, bytes: &mut Bytes) -> Result<(), Error> {
        if let Bytes::Held(buffer) = bytes
            && buffer.len() >= SMALL
        {
            *bytes = self.written_by(|file| file.write_all(buffer))?;
        }
        Ok(())
    }
}
