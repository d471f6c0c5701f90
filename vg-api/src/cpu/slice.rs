//! What the geometry phase hands to the pixel phase.

use super::setup::Setup;
use crate::command::{Action, Command, CommandList, Draw, Source};
use crate::zones::BAND_ROWS;
use crate::{BlendMode, EdgeBlend, PixelRect};
use std::ops::Range;
use vg_blend::SolidColor;
use vg_image::Encoding;

/// The tiles that one command has in one band.
///
/// It repeats what a band needs to know of the commonest commands. A band's commands lie far apart in the list, and
/// looking each up would miss the cache.
#[derive(Clone, Debug)]
pub(super) struct Slice {
    pub(super) command: u32,
    pub(super) band: u16,
    /// The geometry worker that holds the tiles, and which of its tiles they are.
    pub(super) worker: u16,
    pub(super) tiles: Range<u32>,
    pub(super) target: Target,
    /// The columns of the surface's blocks that may change.
    pub(super) columns: Range<u16>,
    /// Whether every pixel of the band is set whatever was there, so that no draw before this one can be seen.
    pub(super) occludes: bool,
    /// Set if the command is no more than source-over of this colour onto the surface.
    pub(super) solid: Option<(SolidColor, EdgeBlend)>,
}

/// What a slice's tiles hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    /// The coverage of one plane.
    Plane(u8),
    /// For each pixel, a bit for each plane that is covered.
    SampleMasks,
}

impl Target {
    /// What the rasterizer gives.
    #[inline]
    pub(super) fn of(setup: &Setup) -> Self {
        if setup.sample_pattern.is_some() { Self::SampleMasks } else { Self::Plane(0) }
    }
}

/// The columns of blocks that hold `bounds`.
#[inline]
pub(super) fn block_columns(bounds: &PixelRect) -> Range<usize> {
    bounds.min.x as usize / 4..(bounds.max.x as usize).div_ceil(4)
}

/// The rows of `band` in some `columns` of blocks.
#[inline]
pub(super) fn in_columns(mut band: PixelRect, columns: &Range<usize>) -> PixelRect {
    band.min.x = 4 * columns.start as i32;
    band.max.x = 4 * columns.end as i32;
    band
}

/// The bands that hold `bounds`.
#[inline]
pub(super) fn bands(bounds: &PixelRect) -> Range<u16> {
    (bounds.min.y as usize / BAND_ROWS) as u16..(bounds.max.y as usize).div_ceil(BAND_ROWS) as u16
}

/// The pixels of a band.
#[inline]
pub(super) fn band_area(band: usize, setup: &Setup) -> PixelRect {
    let mut area = setup.bounds;
    area.min.y = (band * BAND_ROWS) as i32;
    area.max.y = area.max.y.min(area.min.y + BAND_ROWS as i32);
    area
}

/// See [`Slice::columns`].
#[inline]
pub(super) fn changed_columns(command: &Command, setup: &Setup) -> Range<u16> {
    let columns = block_columns(&command.reach().intersection_unchecked(&setup.bounds));
    if command.changes_surface() { columns.start as u16..columns.end as u16 } else { 0..0 }
}

/// See [`Slice::solid`].
#[inline]
pub(super) fn solid(command: &Command, setup: &Setup) -> Option<(SolidColor, EdgeBlend)> {
    let Action::Draw(Draw { source: Source::Solid(color), blend: BlendMode::SrcOver, edge, .. }) = command.action
    else {
        return None;
    };
    let encoding = Encoding { premultiplied: false, ..setup.format.encoding() };
    (command.is_unaltered_draw() && setup.blends_in_bytes).then(|| (SolidColor::new(color.encoded(encoding)), edge))
}

/// See [`Slice::occludes`].
#[inline]
pub(super) fn occludes(command: &Command, band: usize, list: &CommandList, setup: &Setup) -> bool {
    let area = band_area(band, setup);
    command.bounds.contains_box(&area)
        && list.replaced_by(command).is_some_and(|replaced| replaced.contains_box(&area))
        && (setup.options.stages.blender.is_none() || matches!(command.action, Action::Clear(_)))
        && !setup.options.plain
}
