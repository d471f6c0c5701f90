//! Composition in software, a row at a time.
//!
//! Each row is finished in the cache and then handed over once, since a device's memory is quick to write in order
//! and very slow to read. Colours mix as they are stored, in sRGB, which is what display hardware does.

mod axis;
mod rows;

use crate::buffer::Pool;
use crate::changes::Changes;
use crate::error::{Result, zeroed};
use crate::frame::Frame;
use crate::picture::Picture;
use crate::pixel::{Alpha, over, scale};
use crate::series::Series;
use rows::Rows;
use std::ops::Range;
use std::sync::Arc;
use vg_image::Encoding;
use vg_image::geom::{memory::room_for, pixel_rect};

/// Hands each of the `wanted` rows of the picture to `take`, with its number.
pub(crate) fn each_row(picture: &Picture, wanted: Range<usize>, mut take: impl FnMut(usize, &[u32])) -> Result {
    if let Some(frame) = picture.sole_frame(true) {
        wanted.for_each(|y| take(y, frame.buffer().row(y)));
        return Ok(());
    }
    let mut layers = room_for(picture.layers.len())?;
    for layer in &picture.layers {
        layers.push(Rows::new(layer, picture.size)?);
    }
    let mut row = zeroed(picture.size.0 as usize)?;
    for y in wanted {
        row.fill(picture.background);
        for layer in layers.iter_mut().filter(|layer| layer.rows.contains(&y)) {
            blend(layer, y, &mut row);
        }
        take(y, &row);
    }
    Ok(())
}

fn blend(rows: &mut Rows<'_>, y: usize, row: &mut [u32]) {
    let layer = rows.layer;
    let below = &mut row[rows.columns.clone()];
    let above = rows.at(y);
    if layer.is_opaque() {
        return below.copy_from_slice(above);
    }
    let pairs = below.iter_mut().zip(above);
    match layer.opacity {
        u8::MAX => pairs.for_each(|(below, &above)| *below = over(above, *below)),
        opacity => pairs.for_each(|(below, &above)| *below = over(scale(above, opacity), *below)),
    }
}

/// Makes the pictures of a screen into frames, and composes only the rows that those lack.
#[derive(Default)]
pub(crate) struct Composer(Series);

impl Composer {
    /// Notes the changes in a picture that is shown without it.
    pub(crate) fn pass(&mut self, picture: &Picture, changes: &Changes) {
        let (width, height) = picture.size;
        for [_, rows] in changes.areas(picture.size) {
            self.0.note_change(pixel_rect(0, (height as usize - rows.end) as i32, width as i32, rows.len() as i32));
        }
    }

    /// The picture as one frame: its only layer if that will do, or else a new one.
    pub(crate) fn flatten(
        &mut self,
        picture: &Picture,
        changes: &Changes,
        pool: &Arc<Pool>,
        screen_has_alpha: bool,
    ) -> Result<Arc<Frame>> {
        self.pass(picture, changes);
        picture.sole_frame(screen_has_alpha).cloned().map_or_else(|| self.compose(picture, pool), Ok)
    }

    /// The same for a screen that can show only memory of its own. A layer lacks that if none was left for it.
    pub(crate) fn flatten_for_device(
        &mut self,
        picture: &Picture,
        changes: &Changes,
        pool: &Arc<Pool>,
    ) -> Result<Arc<Frame>> {
        self.pass(picture, changes);
        let sole = picture.sole_frame(false).filter(|frame| frame.buffer().token().is_some());
        sole.cloned().map_or_else(|| self.compose(picture, pool), Ok)
    }

    /// A new frame of the picture, whose changes have been noted.
    pub(crate) fn compose(&mut self, picture: &Picture, pool: &Arc<Pool>) -> Result<Arc<Frame>> {
        let alpha = if picture.is_opaque() { Alpha::Opaque } else { Alpha::Premultiplied };
        let height = picture.size.1 as usize;
        let frame = self.0.next_in(pool, (picture.size, alpha, Encoding::SRGB_PRE), |frame, part| {
            let rows = height - part.max.y as usize..height - part.min.y as usize;
            each_row(picture, rows, |y, row| frame.buffer_mut().row_mut(y).copy_from_slice(row))
        })?;
        Ok(frame.finish())
    }
}
