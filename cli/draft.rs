//! A side file, such as a report, that appears whole or not at all.

use anyhow::{Context, ensure};
use std::{
    io::Write,
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;
use wayword_preprocess::would_replace;

pub struct Draft {
    target: PathBuf,
}

impl Draft {
    /// Fails now, not after the work, if the file cannot be written or would replace one of `others`.
    pub fn new<'a>(target: &Path, others: impl IntoIterator<Item = &'a Path>) -> anyhow::Result<Self> {
        let is_needed = others.into_iter().any(|other| would_replace(target, other));
        ensure!(!is_needed, "{} is needed for something else; choose another name", target.display());
        let exists =
            target.try_exists().with_context(|| format!("cannot write {}; check its name", target.display()))?;
        let ends_in_name =
            target.file_name().is_some_and(|name| target.to_string_lossy().ends_with(&*name.to_string_lossy()));
        ensure!(
            target.is_file() || !exists && ends_in_name,
            "{} is not a regular file; give a file's name",
            target.display()
        );
        let draft = Self { target: target.into() };
        draft.beside().map(|_| draft)
    }

    fn beside(&self) -> anyhow::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        builder.tempfile_in(folder).with_context(|| format!("cannot write {}; check its folder", self.target.display()))
    }

    pub fn publish(self, bytes: &[u8]) -> anyhow::Result<()> {
        let mut file = self.beside()?;
        let written = file.write_all(bytes).and_then(|()| Ok(file.persist(&self.target)?));
        written.map(drop).with_context(|| format!("cannot write {}", self.target.display()))
    }
}
