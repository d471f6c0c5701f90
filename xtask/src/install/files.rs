//! Putting files in their places.

use crate::process::Result;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// What is to be at a path.
pub enum Entry {
    Copy(PathBuf),
    Text(String),
    Link(String),
}

impl Entry {
    /// Makes it beside its place and then renames it, so that a running program keeps the old file whole.
    pub fn put(&self, path: &Path) -> Result {
        let partial = path.with_file_name(".vg-install");
        let _ = fs::remove_file(&partial);
        let outcome = fs::create_dir_all(path.parent().unwrap_or(path))
            .and_then(|()| self.make(&partial))
            .and_then(|()| fs::rename(&partial, path));
        let _ = fs::remove_file(&partial);
        Ok(outcome.map_err(|error| format!("{}: {error}", path.display()))?)
    }

    fn make(&self, path: &Path) -> io::Result<()> {
        match self {
            Self::Copy(source) => fs::copy(source, path).map(drop),
            Self::Text(text) => fs::write(path, text),
            #[cfg(unix)]
            Self::Link(target) => std::os::unix::fs::symlink(target, path),
            #[cfg(not(unix))]
            Self::Link(_) => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}

/// Where a folder will be when programs run, and where its files are put meanwhile.
pub struct Place {
    pub path: PathBuf,
    pub staged: PathBuf,
}

impl Place {
    pub fn new(path: &Path, stage: Option<&Path>) -> Result<Self> {
        let path = std::path::absolute(path)?;
        let staged = stage.map_or(path.clone(), |stage| stage.join(path.strip_prefix("/").unwrap_or(&path)));
        Ok(Self { path, staged })
    }

    /// The path as pkg-config's files spell it.
    pub fn escaped(&self) -> String {
        self.path.to_string_lossy().replace(' ', "\\ ")
    }
}

/// The files in a folder and below it, relative to it.
pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if entry.file_type()?.is_dir() {
            files.extend(files_below(&entry.path())?.into_iter().map(|file| name.join(file)));
        } else {
            files.push(name);
        }
    }
    files.sort();
    Ok(files)
}
