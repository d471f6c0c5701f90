use crate::{Coverage, FillRule, Job, MAX_SIDE, RasterError, Rasterizer, Tiles};
use alloc::vec::Vec;
use vg_geom::{LineSink, Outline, PixelPoint, PixelRect, Point, Rect, memory, pixel_rect};

/// A union of pixel rectangles: a scissor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region {
    rects: Vec<PixelRect>,
    bounds: PixelRect,
}

impl Region {
    /// The most rectangles that a region is made from. Its size can be the square of their number.
    pub const MAX_RECTS: usize = 1024;

    /// The union of `rects`, which may overlap or be empty.
    pub fn new(rects: impl IntoIterator<Item = PixelRect>) -> Result<Self, RasterError> {
        let mut given = Vec::new();
        for rect in rects.into_iter().filter(|rect| !rect.is_empty()).take(Self::MAX_RECTS + 1) {
            memory::push(&mut given, rect)?;
        }
        if given.len() > Self::MAX_RECTS {
            return Err(RasterError::TooManyRects);
        }
        let bounds = given.iter().copied().reduce(|a, b| a.union(&b)).unwrap_or_default();
        if given.len() < 2 {
            return Ok(Self { rects: given, bounds });
        }
        given.sort_unstable_by_key(|rect| rect.min.x);
        let mut heights = memory::room_for(2 * given.len())?;
        heights.extend(given.iter().flat_map(|rect| [rect.min.y, rect.max.y]));
        heights.sort_unstable();
        heights.dedup();
        let mut rects = Vec::<PixelRect>::new();
        for band in heights.windows(2) {
            for rect in given.iter().filter(|rect| rect.y_range().contains(&band[0])) {
                match rects.last_mut() {
                    Some(last) if last.min.y == band[0] && last.max.x >= rect.min.x => {
                        last.max.x = last.max.x.max(rect.max.x);
                    }
                    _ => {
                        let min = PixelPoint::new(rect.min.x, band[0]);
                        let max = PixelPoint::new(rect.max.x, band[1]);
                        memory::push(&mut rects, PixelRect::new(min, max))?;
                    }
                }
            }
        }
        Ok(Self { rects, bounds })
    }

    /// Rectangles that do not overlap and together make up the region.
    pub fn rects(&self) -> &[PixelRect] {
        &self.rects
    }

    /// The rectangle around the region.
    pub fn bounds(&self) -> PixelRect {
        self.bounds
    }

    /// Whether one of the region's rectangles holds all of `rect`.
    #[inline]
    pub fn surrounds(&self, rect: &PixelRect) -> bool {
        self.above(rect.min.y).take_while(|r| r.min.y <= rect.min.y).any(|r| r.contains_box(rect))
    }

    /// The rectangles that reach above `y`. They lie in strips of one height, the lowest first.
    #[inline]
    fn above(&self, y: i32) -> impl Iterator<Item = &PixelRect> + Clone {
        self.rects[self.rects.partition_point(|rect| rect.max.y <= y)..].iter()
    }
}

impl Rasterizer {
    /// Appends the coverage of the part of `region` that lies within `width` by `height` pixels.
    pub fn rasterize_region(&mut self, region: &Region, width: u32, height: u32, tiles: &mut Tiles) {
        let area = pixel_rect(0, 0, width.min(MAX_SIDE) as i32, height.min(MAX_SIDE) as i32);
        self.rasterize_region_within(region, area, tiles);
    }

    /// Appends the coverage of the part of `region` that lies within `area`, for a cost that follows that part.
    pub fn rasterize_region_within(&mut self, region: &Region, area: PixelRect, tiles: &mut Tiles) {
        let job =
            Job::new(area.max.x.max(0) as u32, area.max.y.max(0) as u32, FillRule::NonZero, Coverage::PixelCenter);
        let Some(area) = area.intersection(&job.area()) else { return };
        let in_rows = region.above(area.min.y).take_while(|rect| rect.min.y < area.max.y);
        let visible = in_rows.filter_map(|rect| {
            let rect = rect.intersection(&area)?.to_f64();
            Some(Rect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y))
        });
        if visible.clone().nth(1).is_none() {
            return visible.for_each(|rect| tiles.push_rect(rect, &job));
        }
        let mut outline = Outline::new();
        for Rect { x0, y0, x1, y1 } in visible {
            outline.move_to(Point::new(x0, y0));
            [(x1, y0), (x1, y1), (x0, y1)].into_iter().for_each(|corner| outline.line_to(corner.into()));
        }
        outline.close();
        if outline.overflowed() {
            return tiles.note_overflow();
        }
        self.rasterize(&outline, &job, tiles);
    }
}
