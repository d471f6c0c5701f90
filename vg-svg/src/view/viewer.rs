//! What the window shows, apart from any window.

use crate::{Result, say};
use std::time::Instant;
use vg_api::{
    Color, Context, Coverage, ExecutorKind, ImageMut, Options, PixelFormat, PixelPoint, Point, Quality, Vec2,
};
use vg_svg::Document;

/// How far the picture may be shrunk or enlarged from where it fits the window.
const ZOOM_RANGE: f64 = 1e9;

pub struct Viewer {
    document: Document,
    context: Context<'static>,
    quality: Quality,
    /// Over the size at which the picture fits.
    zoom: f64,
    /// From the window's middle to the picture's, in pixels with y up.
    offset: Vec2,
    /// What went wrong since the last frame.
    problem: Option<String>,
}

impl Viewer {
    pub fn new(document: Document, options: &Options, quality: Quality) -> Result<Self> {
        let context = Context::new(1, 1, PixelFormat::RGBA_PRE, options)?;
        Ok(Self { document, context, quality, zoom: 1.0, offset: Vec2::ZERO, problem: None })
    }

    pub fn pan(&mut self, by: Vec2) {
        self.offset += by;
    }

    /// Keeps the point `fixed`, which is measured like the offset, in its place.
    pub fn zoom(&mut self, factor: f64, fixed: Point) {
        let zoom = (self.zoom * factor).clamp(ZOOM_RANGE.recip(), ZOOM_RANGE);
        self.offset = fixed.to_vec2().lerp(self.offset, zoom / self.zoom);
        self.zoom = zoom;
    }

    pub fn fit(&mut self) {
        (self.zoom, self.offset) = (1.0, Vec2::ZERO);
    }

    pub fn next_quality(&mut self) {
        self.quality.coverage = match self.quality.coverage {
            Coverage::PixelCenter => Coverage::SignedArea,
            Coverage::SignedArea => Coverage::TrueArea,
            _ => Coverage::PixelCenter,
        };
    }

    /// If the other executor cannot be had, this one stays and the next frame's status says why.
    pub fn switch_executor(&mut self) {
        let options = self.context.options();
        let other = if options.executor == ExecutorKind::Cpu { ExecutorKind::Gpu } else { ExecutorKind::Cpu };
        match Context::new(1, 1, PixelFormat::RGBA_PRE, &options.clone().with_executor(other)) {
            Ok(context) => self.context = context,
            Err(error) => {
                say(&error.to_string());
                self.problem = Some(error.to_string());
            }
        }
    }

    /// Draws a frame into words of 0RGB, top row first, and returns a line that describes it.
    pub fn draw(&mut self, width: u32, height: u32, pixels: &mut [u32]) -> Result<String> {
        if (self.context.width(), self.context.height()) != (width, height) {
            self.context = Context::new(width, height, self.context.format(), self.context.options())?;
        }
        let (context, start) = (&mut self.context, Instant::now());
        let shift = Vec2::new(width.into(), height.into()) / 2.0 * (1.0 - self.zoom) + self.offset;
        let fitted = self.document.fit(width, height);
        context.state.transform = fitted.then_scale(self.zoom, self.zoom).then_translate((shift.x, shift.y).into());
        context.state.quality = self.quality;
        context.clear(context.bounds(), Color::WHITE)?;
        // A draw that passes a limit is left out, and the rest is still worth showing.
        let drawn = self.document.draw(context).and(context.finish());
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;

        let rows = ImageMut::new(
            bytemuck::cast_slice_mut(pixels),
            width,
            height,
            width as isize * -4,
            PixelFormat::Sxrgb8888,
        )?;
        context.read_pixels(PixelPoint::zero(), rows)?;
        pixels.iter_mut().for_each(|word| *word &= 0x00ff_ffff);
        let quality = match self.quality.coverage {
            Coverage::PixelCenter => "aliased",
            Coverage::SignedArea => "faster",
            _ => "better",
        };
        let problem = self.problem.take().or(drawn.err().map(|error| error.to_string()));
        let problem = problem.map(|text| format!(" | {text}")).unwrap_or_default();
        Ok(format!("{milliseconds:.1} ms | {:.0}% | {quality} | {}{problem}", self.zoom * 100.0, context.renderer()))
    }
}
