//! Failures as pictures on a page.

use crate::check::Mismatch;
use crate::error::Result;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

const HEAD: &str = "<!doctype html><meta charset=utf-8><title>Scenes out of tolerance</title>
<style>body{font-family:sans-serif}img{width:320px;image-rendering:pixelated;margin-right:8px;
background:repeating-conic-gradient(#ccc 0 25%,#fff 0 50%) 0 0/20px 20px}</style>
<h1>Scenes out of tolerance</h1><p>Expected, actual and difference. Red marks the pixels that fail.</p>\n";

/// A folder of failures, with a page that shows them. Nothing is written until there is one.
#[derive(Debug)]
pub struct Report {
    folder: PathBuf,
    page: Mutex<String>,
}

impl Report {
    /// A report that starts its page afresh.
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, page: Mutex::new(HEAD.into()) }
    }

    /// Writes the three images of a failure, and returns the path of the page.
    pub fn add(&self, name: &str, mismatch: &Mismatch) -> Result<PathBuf> {
        let mut page = self.page.lock().unwrap_or_else(PoisonError::into_inner);
        std::fs::create_dir_all(&self.folder)?;
        *page += &format!("<h2>{name}</h2><p>{mismatch}</p>\n");
        let Mismatch { expected, actual, difference, .. } = mismatch;
        for (kind, picture) in [("expected", expected), ("actual", actual), ("difference", difference)] {
            std::fs::write(self.folder.join(format!("{name}-{kind}.png")), picture.to_png()?)?;
            *page += &format!("<img src=\"{name}-{kind}.png\" alt=\"{kind}\">\n");
        }
        let path = self.folder.join("index.html");
        std::fs::write(&path, &*page)?;
        Ok(path)
    }
}
