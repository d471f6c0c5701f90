//! What a document may read besides itself.

use std::path::PathBuf;

/// Where a document may find the images that it links to. By default, nowhere.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Where relative links start. If it is empty, that is the current folder.
    pub base: PathBuf,
    /// A linked file is read only if, with symbolic links resolved, it lies in or below one of these.
    pub allowed_folders: Vec<PathBuf>,
}

impl LoadOptions {
    /// Sets [`Self::base`].
    pub fn with_base(self, base: impl Into<PathBuf>) -> Self {
        Self { base: base.into(), ..self }
    }

    /// Adds to [`Self::allowed_folders`].
    pub fn with_allowed_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.allowed_folders.push(folder.into());
        self
    }
}
