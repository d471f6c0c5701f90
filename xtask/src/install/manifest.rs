//! Tells the kit's own files from any others that are in their places, such as the old driver's.
//!
//! The file `.vg-kit` has a line for each file that was installed: its fingerprint in hexadecimal, a space, and its
//! path within the kit. The fingerprint is the 64-bit FNV-1a hash of a file's bytes, or of a link's target.

use super::files::Entry;
use crate::process::Result;
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

const NAME: &str = ".vg-kit";

fn line(bytes: &[u8], path: &Path) -> String {
    let hash = bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x} {}\n", path.display())
}

/// The bytes of a file, or the target of a link.
fn contents(path: &Path) -> io::Result<Vec<u8>> {
    if path.symlink_metadata()?.is_symlink() {
        return Ok(path.read_link()?.into_os_string().into_encoded_bytes());
    }
    fs::read(path)
}

fn lines(folder: &Path) -> BTreeSet<String> {
    let text = fs::read_to_string(folder.join(NAME)).unwrap_or_default();
    text.split_inclusive('\n').map(String::from).collect()
}

/// Fails if anything is at one of `paths` that was not put there as part of the kit.
pub fn check<'a>(folder: &Path, paths: impl Iterator<Item = &'a Path>) -> Result {
    let ours = lines(folder);
    let is_foreign = |path: &&Path| match contents(&folder.join(path)) {
        Ok(bytes) => !ours.contains(&line(&bytes, path)),
        Err(error) => error.kind() != ErrorKind::NotFound,
    };
    let foreign: Vec<_> = paths.filter(is_foreign).collect();
    let Some(first) = foreign.first() else { return Ok(()) };
    let others = if foreign.len() > 1 { format!(" and {} more", foreign.len() - 1) } else { String::new() };
    let first = folder.join(first);
    Err(format!(
        "will not overwrite {}{others}, which vg did not install: move that away, or choose another folder",
        first.display()
    )
    .into())
}

/// Puts the entries in place. Meanwhile both the old and the new are listed, so that a run that is cut off can be
/// redone.
pub fn install(folder: &Path, entries: &[(&Path, &Entry)]) -> Result {
    let mut new = BTreeSet::new();
    for (path, entry) in entries {
        new.insert(match entry {
            Entry::Copy(source) => line(&fs::read(source)?, path),
            Entry::Text(text) | Entry::Link(text) => line(text.as_bytes(), path),
        });
    }
    let list =
        |lines: &BTreeSet<String>| Entry::Text(lines.iter().map(String::as_str).collect()).put(&folder.join(NAME));
    list(&(&lines(folder) | &new))?;
    entries.iter().try_for_each(|(path, entry)| entry.put(&folder.join(path)))?;
    list(&new)
}
