//! Checks that programs written against the last release still build and run.

mod examples;
mod semver;

use crate::process::{Result, output, root, run, target_folder};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The one place that names the last released commit.
const RELEASED: &str = include_str!("../../.ci/released");

pub fn check() -> Result {
    let folder = target_folder().join("compat");
    let released = unpack_release(&folder)?;
    examples::check(&released, &folder)?;
    semver::check(&released, &folder)
}

/// The files of the released commit, which are put into `folder` the first time.
fn unpack_release(folder: &Path) -> Result<PathBuf> {
    let commit = RELEASED.trim();
    let tree = folder.join(commit);
    if tree.is_dir() {
        return Ok(tree);
    }
    let git = || {
        let mut command = Command::new("git");
        command.current_dir(root());
        command
    };
    // A shallow clone lacks the commit.
    if output("git", &["-C", &root().to_string_lossy(), "cat-file", "-e", commit]).is_none() {
        run(git().args(["fetch", "--depth=1", "origin", commit]))?;
    }
    let partial = folder.join("unpacking");
    let archive = folder.join("released.tar");
    std::fs::create_dir_all(&partial)?;
    run(git().args(["archive", commit, "--output"]).arg(&archive))?;
    run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&partial))?;
    std::fs::rename(partial, &tree)?;
    Ok(tree)
}
