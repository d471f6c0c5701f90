//! tiny-skia, which has one thread.

use super::{Engine, draw_glyph_paths, glyph_paths};
use crate::process::Result;
use crate::scene::{self, Brush, IMAGE_SIDE, Ink, Rgba, Stop, Text};
use std::sync::LazyLock;
use tiny_skia::*;
use vg_api::geom::kurbo::{self, Affine, BezPath, PathEl};
use vg_api::{Cap, Join, Style};

pub struct Skia {
    surface: Pixmap,
    image: PixmapRef<'static>,
}

pub struct SkiaBrush {
    style: SkiaStyle,
    paint: Paint<'static>,
}

enum SkiaStyle {
    Fill(FillRule),
    Stroke(Stroke),
}

impl Skia {
    pub fn new(side: u16) -> Result<Self> {
        // A pattern borrows its pixels.
        static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(|| scene::image().into_flattened());
        Ok(Self {
            surface: Pixmap::new(side.into(), side.into()).ok_or("tiny-skia refused the surface")?,
            image: PixmapRef::from_bytes(&IMAGE, IMAGE_SIDE.into(), IMAGE_SIDE.into())
                .ok_or("tiny-skia refused the image")?,
        })
    }
}

fn point(point: kurbo::Point) -> Point {
    Point::from_xy(point.x as f32, point.y as f32)
}

fn matrix(affine: Affine) -> Transform {
    let [a, b, c, d, e, f] = affine.as_coeffs().map(|coefficient| coefficient as f32);
    Transform::from_row(a, b, c, d, e, f)
}

fn color([r, g, b, a]: Rgba) -> Color {
    Color::from_rgba8(r, g, b, a)
}

fn ramp(stops: &[Stop]) -> Vec<GradientStop> {
    stops.iter().map(|stop| GradientStop::new(stop.offset, color(stop.color))).collect()
}

fn stroke(pen: &vg_api::Stroke) -> Stroke {
    let line_cap = match pen.cap {
        Cap::Butt => LineCap::Butt,
        Cap::Round => LineCap::Round,
        Cap::Square => LineCap::Square,
    };
    let line_join = match pen.join {
        Join::Round => LineJoin::Round,
        Join::Bevel => LineJoin::Bevel,
        _ => LineJoin::Miter,
    };
    let dash = pen.dash.as_ref().and_then(|dash| {
        StrokeDash::new(dash.pattern.iter().map(|&length| length as f32).collect(), dash.phase as f32)
    });
    Stroke { width: pen.width as f32, miter_limit: pen.miter_limit as f32, line_cap, line_join, dash }
}

impl Engine for Skia {
    /// tiny-skia has no empty path.
    type Path = Option<Path>;
    type Font = Vec<Self::Path>;
    type Brush = SkiaBrush;

    fn path(&mut self, path: &BezPath) -> Result<Self::Path> {
        let mut out = PathBuilder::new();
        for element in path.elements() {
            match *element {
                PathEl::MoveTo(end) => out.move_to(end.x as f32, end.y as f32),
                PathEl::LineTo(end) => out.line_to(end.x as f32, end.y as f32),
                PathEl::QuadTo(control, end) => {
                    let [control, end] = [control, end].map(point);
                    out.quad_to(control.x, control.y, end.x, end.y);
                }
                PathEl::CurveTo(first, second, end) => {
                    let [first, second, end] = [first, second, end].map(point);
                    out.cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
                }
                PathEl::ClosePath => out.close(),
            }
        }
        Ok(out.finish())
    }

    fn font(&mut self, text: &Text) -> Result<Self::Font> {
        glyph_paths(self, text)
    }

    fn brush(&mut self, brush: &Brush) -> Result<SkiaBrush> {
        let style = match &brush.style {
            Style::Fill(vg_api::FillRule::EvenOdd) => SkiaStyle::Fill(FillRule::EvenOdd),
            Style::Fill(vg_api::FillRule::NonZero) => SkiaStyle::Fill(FillRule::Winding),
            Style::Stroke(pen) => SkiaStyle::Stroke(stroke(pen)),
        };
        let placement = matrix(brush.ink_transform);
        let shader = match &brush.ink {
            Ink::Solid(bytes) => Some(Shader::SolidColor(color(*bytes))),
            Ink::Linear { start, end, stops } => {
                LinearGradient::new(point(*start), point(*end), ramp(stops), SpreadMode::Pad, placement)
            }
            Ink::Radial { center, radius, stops } => {
                let center = point(*center);
                RadialGradient::new(center, 0.0, center, *radius as f32, ramp(stops), SpreadMode::Pad, placement)
            }
            Ink::Pattern => Some(Pattern::new(self.image, SpreadMode::Repeat, FilterQuality::Bilinear, 1.0, placement)),
        };
        // A degenerate gradient paints nothing.
        let shader = shader.unwrap_or(Shader::SolidColor(Color::TRANSPARENT));
        Ok(SkiaBrush { style, paint: Paint { shader, ..Paint::default() } })
    }

    fn clear(&mut self) -> Result {
        self.surface.fill(Color::WHITE);
        Ok(())
    }

    fn draw_path(&mut self, path: &Self::Path, brush: &SkiaBrush, transform: Affine) -> Result {
        let Some(path) = path else { return Ok(()) };
        match &brush.style {
            SkiaStyle::Fill(rule) => self.surface.fill_path(path, &brush.paint, *rule, matrix(transform), None),
            SkiaStyle::Stroke(stroke) => self.surface.stroke_path(path, &brush.paint, stroke, matrix(transform), None),
        }
        Ok(())
    }

    fn draw_text(&mut self, font: &Self::Font, text: &Text, brush: &SkiaBrush, transform: Affine) -> Result {
        draw_glyph_paths(self, font, text, brush, transform)
    }

    fn draw_sprite(&mut self, transform: Affine) -> Result {
        let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
        self.surface.draw_pixmap(0, 0, self.image, &paint, matrix(transform), None);
        Ok(())
    }

    fn finish(&mut self) -> Result {
        Ok(())
    }

    fn pixels(&mut self) -> Result<Vec<Rgba>> {
        Ok(self.surface.data().as_chunks().0.into())
    }
}
