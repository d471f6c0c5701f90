//! Finds the images that a document embeds or links to.

use super::options::LoadOptions;
use super::text::read_limited;
use crate::error::Error;
use crate::warnings::warn;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use usvg::{ImageHrefResolver, ImageKind};

/// How deep SVG images may be embedded in each other.
const MAX_LEVELS: usize = 4;

/// Parses an image that is itself SVG.
type Parser = fn(Vec<u8>, &Links<'_>) -> Result<usvg::Tree, Error>;

pub(super) struct Links<'a> {
    /// `None` within an image, which the SVG specification forbids to link to anything.
    options: Option<&'a LoadOptions>,
    parse: Parser,
    /// How many SVG images this document lies within.
    level: usize,
    /// Each file is read once, however often it is linked.
    files: Mutex<HashMap<PathBuf, Result<ImageKind, String>>>,
}

impl<'a> Links<'a> {
    pub(super) fn new(options: &'a LoadOptions, parse: Parser) -> Self {
        Self { options: Some(options), parse, level: 0, files: Mutex::default() }
    }

    pub(super) fn resolver(&self) -> ImageHrefResolver<'_> {
        ImageHrefResolver {
            resolve_data: Box::new(|mime, data, _, _| {
                let left_out = |cause| warn(format_args!("an embedded {mime} image is left out: {cause}"));
                self.image(data).map_err(left_out).ok()
            }),
            resolve_string: Box::new(|link, _, _| {
                self.file(link).map_err(|cause| warn(format_args!("the image {link} is left out: {cause}"))).ok()
            }),
        }
    }

    fn file(&self, link: &str) -> Result<ImageKind, String> {
        let path = locate(link, self.options.ok_or("an SVG image cannot link to other files")?)?;
        let read = |path: &PathBuf| {
            let bytes = std::fs::File::open(path).map_err(Into::into).and_then(read_limited);
            self.image(Arc::new(bytes.map_err(|error| error.to_string())?))
        };
        self.files.lock().unwrap_or_else(PoisonError::into_inner).entry(path).or_insert_with_key(read).clone()
    }

    /// Goes by the content, since names and media types are often wrong.
    fn image(&self, data: Arc<Vec<u8>>) -> Result<ImageKind, String> {
        Ok(match data[..] {
            [0x89, b'P', b'N', b'G', ..] => ImageKind::PNG(data),
            [0xff, 0xd8, 0xff, ..] => ImageKind::JPEG(data),
            [b'G', b'I', b'F', b'8', ..] => ImageKind::GIF(data),
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => ImageKind::WEBP(data),
            _ if self.level == MAX_LEVELS => return Err(format!("SVG images are limited to {MAX_LEVELS} levels")),
            _ => {
                let inner = Links { options: None, parse: self.parse, level: self.level + 1, files: Mutex::default() };
                let tree = (self.parse)(Arc::unwrap_or_clone(data), &inner);
                ImageKind::SVG(tree.map_err(|error| format!("it is not PNG, JPEG, GIF or WebP, and as SVG: {error}"))?)
            }
        })
    }
}

/// The file that a link stands for, if it may be read.
fn locate(link: &str, options: &LoadOptions) -> Result<PathBuf, String> {
    let name = link.strip_prefix("file://").unwrap_or(link);
    if name.contains("://") || name.starts_with("//") || name.starts_with(r"\\") {
        return Err("the network is never used".into());
    }
    // A link is a URL, but editors also write plain file names, which may hold a percent sign.
    let decoded = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
    let resolve = |name: &str| options.base.join(name).canonicalize();
    let path = resolve(&decoded).or_else(|_| resolve(name)).map_err(|error| error.to_string())?;
    let holds = |folder: &Path| folder.canonicalize().is_ok_and(|folder| path.starts_with(folder));
    if !options.allowed_folders.iter().any(|folder| holds(folder)) {
        return Err("it lies outside the folders that may be read (see --allow-folder)".into());
    }
    if path.is_file() { Ok(path) } else { Err("it is not a plain file".into()) }
}
