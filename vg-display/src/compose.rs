//! Composition in software, a row at a time.
//!
//! Each row is finished in the cache and then handed over once, since a device's memory is quick to write in order
//! and very slow to read. Colours mix as they are stored, in sRGB, which is what display hardware does.

mod axis;
mod rows;

use crate::buffer::Pool;
use crate::error::{Result, zeroed};
use crate::frame::Frame;
use crate::picture::Picture;
use crate::pixel::{Alpha, over, scale};
use rows::Rows;
use std::sync::Arc;
use vg_image::geom::memory::room_for;

/// Hands each row of the picture to `take`, with its number.
pub(crate) fn each_row(picture: &Picture, mut take: impl FnMut(usize, &[u32])) -> Result {
    let (width, height) = picture.size;
    if let Some(frame) = picture.sole_frame(true) {
        (0..height as usize).for_each(|y| take(y, frame.buffer().row(y)));
        return Ok(());
    }
    let mut layers = room_for(picture.layers.len())?;
    for layer in &picture.layers {
        layers.push(Rows::new(layer, picture.size)?);
    }
    let mut row = zeroed(width as usize)?;
    for y in 0..height as usize {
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

/// The picture as one frame: its only layer if that will do, or else a new one.
pub(crate) fn flatten(picture: &Picture, pool: &Arc<Pool>, screen_has_alpha: bool) -> Result<Arc<Frame>> {
    match picture.sole_frame(screen_has_alpha) {
        Some(frame) => Ok(frame.clone()),
        None => into_new_frame(picture, pool),
    }
}

/// As [`flatten`], for a screen that can show only memory of its own. A layer lacks that if none was left for it.
pub(crate) fn flatten_for_device(picture: &Picture, pool: &Arc<Pool>) -> Result<Arc<Frame>> {
    match picture.sole_frame(false).filter(|frame| frame.buffer().token().is_some()) {
        Some(frame) => Ok(frame.clone()),
        None => into_new_frame(picture, pool),
    }
}

pub(crate) fn into_new_frame(picture: &Picture, pool: &Arc<Pool>) -> Result<Arc<Frame>> {
    let alpha = if picture.is_opaque() { Alpha::Opaque } else { Alpha::Premultiplied };
    let mut frame = Frame::new(pool, picture.size, alpha)?;
    each_row(picture, |y, row| frame.buffer_mut().row_mut(y).copy_from_slice(row))?;
    Ok(frame.finish())
}
