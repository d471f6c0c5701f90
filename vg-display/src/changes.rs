//! The part of the screen in which one picture differs from the one before.

use crate::ages::Stamp;
use crate::error::Result;
use crate::geometry::{Crop, Orientation, Rect};
use crate::picture::{Picture, Placed};
use std::ops::Range;
use vg_image::geom::memory::collect;

/// Columns and rows of the screen, from the top left.
pub(crate) type Area = [Range<usize>; 2];

pub(crate) enum Changes {
    All,
    /// For each row, the columns from the first that has changed to the last.
    Rows(Vec<Range<usize>>),
}

impl Changes {
    /// Areas that do not overlap, and hold all that has changed on a screen of `size`.
    pub(crate) fn areas(&self, (width, height): (u32, u32)) -> impl Iterator<Item = Area> {
        let (rows, all) = match self {
            Self::All => (&[][..], Some([0..width as usize, 0..height as usize])),
            Self::Rows(rows) => (&rows[..], None),
        };
        let mut end = 0;
        let areas = rows.chunk_by(PartialEq::eq).map(move |alike| {
            end += alike.len();
            [alike[0].clone(), end - alike.len()..end]
        });
        areas.filter(|[columns, _]| !columns.is_empty()).chain(all)
    }
}

/// All that decides a picture. Unlike a picture, it does not keep the frames' memory from being used again.
pub(crate) struct Sketch {
    background: u32,
    layers: Vec<(Placement, Stamp)>,
}

type Placement = ((u32, u32), Crop, Orientation, Rect, u8);

fn placement(layer: &Placed) -> Placement {
    (layer.frame.size(), layer.crop, layer.orientation, layer.destination, layer.opacity)
}

impl Sketch {
    pub(crate) fn of(picture: &Picture) -> Result<Self> {
        let layers = collect(picture.layers.iter().map(|layer| (placement(layer), layer.frame.stamp())))?;
        Ok(Self { background: picture.background, layers })
    }

    /// Where `picture`, which is on the same screen, differs.
    pub(crate) fn changes_in(&self, picture: &Picture) -> Result<Changes> {
        let placements = picture.layers.iter().map(placement);
        if self.background != picture.background || !placements.eq(self.layers.iter().map(|(placement, _)| *placement))
        {
            return Ok(Changes::All);
        }
        let mut rows = collect(std::iter::repeat_n(0..0, picture.size.1 as usize))?;
        let mut add = |area: Rect| {
            let [columns, changed] = area.within(picture.size);
            for row in rows[changed].iter_mut().filter(|_| !columns.is_empty()) {
                *row = if Range::is_empty(row) {
                    columns.clone()
                } else {
                    row.start.min(columns.start)..row.end.max(columns.end)
                };
            }
        };
        for (layer, &(_, earlier)) in picture.layers.iter().zip(&self.layers) {
            let Rect { x, y, width, height } = layer.destination;
            let is_one_to_one = layer.frame.size() == (width, height)
                && Some(layer.crop) == Crop::ALL.within((width, height))
                && layer.orientation == Orientation::default();
            match layer.frame.ages() {
                _ if layer.frame.stamp() == earlier => {}
                Some(ages) if is_one_to_one => ages.changed_since(Some(earlier)).for_each(|part| {
                    let top = height as i32 - part.max.y;
                    add(Rect::new(
                        x.saturating_add(part.min.x),
                        y.saturating_add(top),
                        part.width() as u32,
                        part.height() as u32,
                    ));
                }),
                _ => add(layer.destination),
            }
        }
        Ok(Changes::Rows(rows))
    }
}
