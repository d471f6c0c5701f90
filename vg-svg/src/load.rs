//! From bytes to a usvg tree.

mod fonts;
mod links;
mod survey;
mod text;

pub(crate) use text::read_limited;

use crate::error::Result;
use crate::{Error, MAX_ELEMENTS, MAX_NESTING};
use std::path::PathBuf;
use usvg::roxmltree;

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

pub(crate) fn parse(bytes: Vec<u8>, options: &LoadOptions) -> Result<usvg::Tree> {
    parse_with(bytes, &links::Links::new(options))
}

fn parse_with(bytes: Vec<u8>, links: &links::Links<'_>) -> Result<usvg::Tree> {
    let text = text::decode(bytes)?;
    // The white space and comments between elements are nodes too.
    let xml_options =
        roxmltree::ParsingOptions { allow_dtd: true, nodes_limit: 8 * MAX_ELEMENTS as u32, ..Default::default() };
    let xml =
        roxmltree::Document::parse_with_options(&text, xml_options).map_err(usvg::Error::from).map_err(explain)?;
    survey::check(&xml)?;
    // The survey has judged the depth already, and usvg counts a `use` as two levels.
    let max_depth = 2 * MAX_NESTING as u32 + 2;
    let options = usvg::Options { font_family: fonts::DEFAULT_FAMILY.into(), max_depth, ..Default::default() };
    let resolvers = usvg::Resolvers { image_href: links.resolver(), font: &fonts::SystemFonts };
    usvg::Tree::from_xmltree(&xml, &options, &resolvers).map_err(explain)
}

fn explain(error: usvg::Error) -> Error {
    match error {
        usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) | usvg::Error::ElementsLimitReached => {
            Error::TooManyElements
        }
        usvg::Error::ParsingFailed(error) => Error::Malformed(error.to_string().replace(char::is_control, " ")),
        usvg::Error::InvalidSize => Error::Malformed("its width, height or viewBox is not a positive size".into()),
        other => Error::Malformed(other.to_string()),
    }
}
