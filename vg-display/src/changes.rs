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

/// No headless screen shows anything, so this plays the part of one.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::buffer::Pool;
    use crate::compose::{Composer, each_row};
    use crate::{Alpha, Error, Layer, Scene, Series};
    use proptest::prelude::*;
    use vg_image::{Color, Encoding, Image, PixelFormat, geom::pixel_rect};

    const SCREEN: (u32, u32) = (150, 110);
    const LAYER: (u32, u32) = (100, 75);

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40,
            rng_seed: prop::test_runner::RngSeed::Fixed(14),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn a_screen_that_takes_only_the_changes_shows_every_picture(
            steps in prop::collection::vec((0..100, 0..75, 1..40, any::<[u8; 3]>()), 12),
            destination in (-20..70, -20..50, 100..102u32).prop_map(|(x, y, width)| Rect::new(x, y, width, LAYER.1)),
            alpha in prop_oneof![Just(Alpha::Opaque), Just(Alpha::Premultiplied)],
        ) {
            let pool = Pool::new(Box::new(|_| None));
            let mut image = Image::new(LAYER.0, LAYER.1, PixelFormat::RGBA_PRE).unwrap();
            let (mut series, mut composer) = (Series::new(), Composer::default());
            let mut screen = vec![vec![0; SCREEN.0 as usize]; SCREEN.1 as usize];
            let mut shown = None::<Sketch>;
            // Frames stay in use for a while, so that buffers come back at different ages.
            let mut held = std::collections::VecDeque::new();
            for (x, y, side, [red, opacity, luck]) in steps {
                let area = pixel_rect(x, y, side, side);
                image.view_mut().crop(area).unwrap().fill(Color::rgba8(red, 9, 200, opacity));
                series.note_change(area);
                let frame = series.next_in(&pool, (LAYER, alpha, Encoding::SRGB_PRE), |frame, part| {
                    frame.words_for(Encoding::SRGB_PRE).crop(part).unwrap().copy_from(image.view().crop(part).unwrap());
                    frame.resolve(part);
                    Ok::<(), Error>(())
                });
                let mut whole = crate::Frame::new(&Pool::new(Box::new(|_| None)), LAYER, alpha).unwrap();
                whole.pixels_for(Encoding::SRGB_PRE).copy_from(image.view());
                let [picture, expected] = [frame.unwrap(), whole].map(|frame| {
                    let scene = Scene { background: Some([1, 2, 3]), layers: vec![Layer::new(frame, destination)] };
                    Picture::new(&scene, SCREEN, &pool).unwrap()
                });
                held.truncate(usize::from(luck % 3));
                if luck % 4 == 0 {
                    // The screen skips this frame.
                    continue;
                }

                let changes = shown.map_or(Changes::All, |shown| shown.changes_in(&picture).unwrap());
                shown = Some(Sketch::of(&picture).unwrap());
                let composed = composer.flatten(&picture, &changes, &pool, true).unwrap();
                for [columns, rows] in changes.areas(SCREEN) {
                    rows.for_each(|y| screen[y][columns.clone()].copy_from_slice(&composed.buffer().row(y)[columns.clone()]));
                }
                let check = |y: usize, row: &[u32]| assert!(screen[y] == row && composed.buffer().row(y) == row, "row {y}");
                each_row(&expected, 0..SCREEN.1 as usize, check).unwrap();
                held.push_front((picture, composed));
            }
        }
    }
}
