//! Opening the blob that a subcommand names.

use anyhow::{Context, anyhow};
use std::path::Path;
use wayword_runtime::{Atlas, Error, Time};

pub fn open(path: &Path) -> anyhow::Result<Atlas> {
    Atlas::open(path).map_err(|fault| match fault {
        Error::Io(cause) if cause.kind() == std::io::ErrorKind::NotFound => {
            anyhow!("{}: no such file; check the path, or make the blob with `wayword build`", path.display())
        }
        fault => anyhow!("{}: {fault}", path.display()),
    })
}

/// For long runs, which can afford to read the whole file first.
pub fn open_checked(path: &Path) -> anyhow::Result<Atlas> {
    let atlas = open(path)?;
    atlas.verify_checksums().with_context(|| path.display().to_string())?;
    Ok(atlas)
}

/// A blob without a timetable has no zone, so its now is what this machine's clock shows.
pub fn now(atlas: &Atlas) -> Time {
    let now = jiff::Timestamp::now();
    let shift =
        if atlas.view().timetable.is_some() { 0 } else { jiff::tz::TimeZone::system().to_offset(now).seconds() };
    atlas.time_at(now.as_second() + i64::from(shift))
}

/// For the formats that draw.
pub fn need_coordinates(atlas: &Atlas) -> anyhow::Result<()> {
    anyhow::ensure!(
        atlas.view().has_coordinates(),
        "the blob has no coordinates; build it with --nodes, or choose another --format"
    );
    Ok(())
}
