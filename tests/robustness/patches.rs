//! A patch comes from a network, and a device may lose its power or its room while it applies one.

use crate::{
    allocator::measure,
    fixtures::{VILLAGE, assert_refused, run_after, succeed},
    patch_forgery::Opened,
    support::{Scratch, sample},
};
use std::fs;
use wayword_runtime::{PatchError, apply_patch};

/// A folder with the blobs `old` and `new`, and the `patch` between them.
fn two_nights() -> (Scratch, [Vec<u8>; 3]) {
    let scratch = Scratch::new();
    let build = ["build", &format!("{VILLAGE}/village.toml"), "--output"];
    succeed(scratch.run(&[&build[..], &["old"]].concat()));
    succeed(scratch.run(&[&build[..], &["new", "--previous", "old", "--walk-speed", "4"]].concat()));
    succeed(scratch.run(&["diff", "old", "new", "--output", "patch"]));
    let files = ["old", "new", "patch"].map(|name| fs::read(scratch.path(name)).unwrap());
    (scratch, files)
}

fn applied(old: &[u8], patch: &[u8]) -> Result<Vec<u8>, PatchError> {
    let mut written: Vec<u8> = Vec::new();
    let append = |bytes: &[u8]| {
        written.extend(bytes);
        Ok::<(), PatchError>(())
    };
    apply_patch(old, patch, append)?;
    Ok(written)
}

#[test]
fn a_patch_gives_the_new_blob_and_any_damage_is_refused() {
    let (_, [old, new, patch]) = two_nights();
    assert!(applied(&old, &patch).unwrap() == new);
    assert_eq!(applied(&new, &patch), Err(PatchError::AlreadyApplied));
    assert_eq!(applied(&old[1..], &patch), Err(PatchError::OtherBlob));
    assert_eq!(applied(&old, &new), Err(PatchError::NotAPatch));
    for at in (0..patch.len()).step_by(7) {
        let mut flipped = patch.clone();
        flipped[at] ^= 1;
        assert!(applied(&old, &patch[..at]).is_err() && applied(&old, &flipped).is_err(), "byte {at}");
    }
}

#[test]
fn a_forged_patch_gives_the_new_blob_or_an_error_in_little_memory() {
    let (_, [old, new, patch]) = two_nights();
    assert!(applied(&old, &Opened::new(&patch).sealed()).unwrap() == new);
    let mut refused = 0;
    for seed in 0..600 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut opened = Opened::new(&patch);
        opened.edit(std::array::from_fn(|_| random.u8(..)));
        let forged = opened.sealed();
        let (outcome, usage) = measure(|| applied(&old, &forged));
        assert!(usage.peak < 16 << 20, "seed {seed}: {usage:?}");
        match outcome {
            Ok(blob) => assert!(blob == new, "seed {seed}"),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 400, "{refused}");
}

#[test]
fn a_kill_or_a_full_disk_leaves_the_old_blob() {
    let (scratch, [old, new, _]) = two_nights();
    let feed = sample("gtfs");
    let commands = [&["update", "device", "--gtfs", &feed][..], &["patch", "device", "patch"]];
    for command in commands.map(|words| [words, &["--output", "device"]].concat()) {
        scratch.write("device", &old);
        // The system kills a process that writes past its limit, unless the process ignores the signal.
        for blocks in [0, 1, 4, 8] {
            assert_eq!(run_after(&scratch, &format!("ulimit -f {blocks}"), &command).status, None);
            let ran = run_after(&scratch, &format!("trap '' XFSZ; ulimit -f {blocks}"), &command);
            assert_refused(&ran, &["cannot write"]);
            assert!(fs::read(scratch.path("device")).unwrap() == old);
        }
        succeed(scratch.run(&command));
    }
    assert!(fs::read(scratch.path("device")).unwrap() == new);
}
