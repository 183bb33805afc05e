//! Notes in a blob which files it was built from.

use crate::{
    Error,
    input::{file_name, tables_in},
};
use sha2::{Digest, Sha256};
use std::{fs, io, path::Path};
use wayword_engine::View;
use wayword_formats::{About, Input};

/// Lists a file among the blob's inputs.
pub fn record(about: &mut About, path: &Path) -> Result<(), Error> {
    about.inputs.push(digest(path).map_err(|cause| Error::unreadable(path, &cause))?);
    about.input_names.push(&file_name(path));
    Ok(())
}

/// A blob's list of inputs, with others in place of those at some positions. The facts are left blank.
pub fn spliced(view: &View<'_>, [start, end]: [u32; 2], others: &[(String, Input)]) -> About {
    let stored = || view.about.input_names.iter().zip(view.about.inputs.iter());
    let others = others.iter().map(|(name, input)| (name.as_str(), *input));
    let (names, inputs): (Vec<_>, Vec<_>) =
        stored().take(start as usize).chain(others).chain(stored().skip(end as usize)).unzip();
    About { input_names: names.into_iter().collect(), inputs: inputs.into(), ..About::default() }
}

/// A folder counts as its `.txt` files joined in order of name. A pipe cannot be read twice, and counts as empty.
pub fn digest(path: &Path) -> io::Result<Input> {
    let mut files = if path.is_dir() { tables_in(path)? } else { vec![path.into()] };
    files.retain(|file| file.is_file());
    let mut hasher = Sha256::new();
    let mut bytes = 0;
    for file in files {
        bytes += io::copy(&mut fs::File::open(file)?, &mut hasher)?;
    }
    Ok(Input { bytes, sha256: hasher.finalize().into() })
}
