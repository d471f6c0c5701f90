//! What the geometry phase hands to the pixel phase.

use super::setup::{BAND_ROWS, Setup};
use crate::command::{Action, Command, Draw, Geometry, Source};
use crate::{BlendMode, EdgeBlend, PixelRect, Rect};
use std::ops::Range;
use vg_blend::{Channels, SolidColor};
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
pub(super) fn changed_columns(command: &Command) -> Range<u16> {
    let columns = block_columns(&command.bounds);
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
    (is_unaltered(command) && setup.blends_in_bytes).then(|| (SolidColor::new(color.encoded(encoding)), edge))
}

/// Whether a command goes straight onto all channels of the surface, through no mask or colour filter.
#[inline]
fn is_unaltered(command: &Command) -> bool {
    command.depth == 0
        && matches!(command.action, Action::Draw(Draw { filter: None, masked: false, channels: Channels::All, .. }))
}

/// See [`Slice::occludes`].
#[inline]
pub(super) fn occludes(command: &Command, band: usize, setup: &Setup) -> bool {
    let Geometry::Rect(rect) = command.geometry else { return false };
    let area = band_area(band, setup);
    if !command.bounds.contains_box(&area) {
        return false;
    }
    let replaces = match command.action {
        Action::Clear(_) => command.depth == 0,
        Action::Draw(Draw { source: Source::Solid(color), blend: BlendMode::Src | BlendMode::SrcOver, .. }) => {
            color.alpha >= 1.0 && is_unaltered(command) && setup.options.stages.blender.is_none()
        }
        _ => false,
    };
    let area = area.to_f64();
    let covers = rect.contains_rect(Rect::new(area.min.x, area.min.y, area.max.x, area.max.y));
    replaces && covers && command.scissor.is_none() && !setup.options.plain
}
