//! Blend2D, through its C interface. It ignores dashes.

use super::{Engine, draw_glyph_paths, glyph_paths};
use crate::ffi::blend2d::{
    self as bl, Functions, GradientStop, GradientType, StrokeCap, StrokeJoin, TransformOp, argb32,
};
use crate::process::Result;
use crate::scene::{self, Brush, IMAGE_SIDE, Ink, Rgba, Stop, Text};
use vg_api::geom::kurbo::{Affine, BezPath, PathEl};
use vg_api::{Cap, FillRule, Join, Stroke, Style};

const ORIGIN: [f64; 2] = [0.0; 2];

pub struct Blend2d<'a> {
    bl: &'a Functions,
    canvas: bl::Canvas,
    image: bl::Image,
}

pub struct Blend2dBrush {
    style: Style,
    paint: Paint,
}

/// A colour is passed by value, which is Blend2D's quickest way.
enum Paint {
    Argb32(u32),
    Object(bl::Style),
}

impl<'a> Blend2d<'a> {
    pub fn new(bl: &'a Functions, side: u16, threads: u16) -> Result<Self> {
        Ok(Self { bl, canvas: bl.canvas(side, threads)?, image: bl.image(IMAGE_SIDE, &scene::image())? })
    }

    fn set_transform(&mut self, transform: Affine) -> Result {
        (self.bl.bl_context_apply_transform_op)(&mut self.canvas.context, TransformOp::Assign, &transform.as_coeffs())
            .check()
    }

    fn fill(&mut self, path: &bl::Path, rule: FillRule, paint: &Paint) -> Result {
        let context = &mut self.canvas.context;
        let rule = if rule == FillRule::EvenOdd { bl::FillRule::EvenOdd } else { bl::FillRule::NonZero };
        (self.bl.bl_context_set_fill_rule)(context, rule).check()?;
        match paint {
            Paint::Argb32(color) => (self.bl.bl_context_fill_path_d_rgba32)(context, &ORIGIN, path, *color).check(),
            Paint::Object(style) => (self.bl.bl_context_fill_path_d_ext)(context, &ORIGIN, path, style).check(),
        }
    }

    fn stroke(&mut self, path: &bl::Path, pen: &Stroke, paint: &Paint) -> Result {
        let cap = match pen.cap {
            Cap::Butt => StrokeCap::Butt,
            Cap::Round => StrokeCap::Round,
            Cap::Square => StrokeCap::Square,
        };
        let join = match pen.join {
            Join::Round => StrokeJoin::Round,
            Join::Bevel => StrokeJoin::Bevel,
            _ => StrokeJoin::MiterBevel,
        };
        let context = &mut self.canvas.context;
        (self.bl.bl_context_set_stroke_width)(context, pen.width).check()?;
        (self.bl.bl_context_set_stroke_caps)(context, cap).check()?;
        (self.bl.bl_context_set_stroke_join)(context, join).check()?;
        (self.bl.bl_context_set_stroke_miter_limit)(context, pen.miter_limit).check()?;
        match paint {
            Paint::Argb32(color) => (self.bl.bl_context_stroke_path_d_rgba32)(context, &ORIGIN, path, *color).check(),
            Paint::Object(style) => (self.bl.bl_context_stroke_path_d_ext)(context, &ORIGIN, path, style).check(),
        }
    }
}

fn ramp(stops: &[Stop]) -> Vec<GradientStop> {
    let convert = |stop: &Stop| {
        // 257 takes 0xff to 0xffff.
        let [r, g, b, a] = stop.color.map(|byte| u64::from(byte) * 257);
        GradientStop { offset: stop.offset.into(), argb64: a << 48 | r << 32 | g << 16 | b }
    };
    stops.iter().map(convert).collect()
}

impl Engine for Blend2d<'_> {
    type Path = bl::Path;
    type Font = Vec<bl::Path>;
    type Brush = Blend2dBrush;

    fn path(&mut self, path: &BezPath) -> Result<bl::Path> {
        let bl = self.bl;
        let mut out = bl.path()?;
        // No element has more than three vertices, so the path is allocated once.
        (bl.bl_path_reserve)(&mut out, 3 * path.elements().len()).check()?;
        for element in path.elements() {
            let status = match *element {
                PathEl::MoveTo(end) => (bl.bl_path_move_to)(&mut out, end.x, end.y),
                PathEl::LineTo(end) => (bl.bl_path_line_to)(&mut out, end.x, end.y),
                PathEl::QuadTo(control, end) => (bl.bl_path_quad_to)(&mut out, control.x, control.y, end.x, end.y),
                PathEl::CurveTo(first, second, end) => {
                    (bl.bl_path_cubic_to)(&mut out, first.x, first.y, second.x, second.y, end.x, end.y)
                }
                PathEl::ClosePath => (bl.bl_path_close)(&mut out),
            };
            status.check()?;
        }
        Ok(out)
    }

    fn font(&mut self, text: &Text) -> Result<Self::Font> {
        glyph_paths(self, text)
    }

    fn brush(&mut self, brush: &Brush) -> Result<Blend2dBrush> {
        let placement = brush.ink_transform.as_coeffs();
        let paint = match &brush.ink {
            Ink::Solid(bytes) => Paint::Argb32(argb32(*bytes)),
            Ink::Linear { start, end, stops } => {
                let values = [start.x, start.y, end.x, end.y, 0.0, 0.0];
                Paint::Object(self.bl.gradient(GradientType::Linear, &values, &ramp(stops), &placement)?)
            }
            Ink::Radial { center, radius, stops } => {
                let focus = center;
                let values = [center.x, center.y, focus.x, focus.y, *radius, 0.0];
                Paint::Object(self.bl.gradient(GradientType::Radial, &values, &ramp(stops), &placement)?)
            }
            Ink::Pattern => Paint::Object(self.bl.pattern(&self.image, &placement)?),
        };
        Ok(Blend2dBrush { style: brush.style.clone(), paint })
    }

    fn clear(&mut self) -> Result {
        (self.bl.bl_context_fill_all_rgba32)(&mut self.canvas.context, argb32([255; 4])).check()
    }

    fn draw_path(&mut self, path: &bl::Path, brush: &Blend2dBrush, transform: Affine) -> Result {
        self.set_transform(transform)?;
        match &brush.style {
            Style::Fill(rule) => self.fill(path, *rule, &brush.paint),
            Style::Stroke(pen) => self.stroke(path, pen, &brush.paint),
        }
    }

    fn draw_text(&mut self, font: &Self::Font, text: &Text, brush: &Blend2dBrush, transform: Affine) -> Result {
        draw_glyph_paths(self, font, text, brush, transform)
    }

    fn draw_sprite(&mut self, transform: Affine) -> Result {
        self.set_transform(transform)?;
        (self.bl.bl_context_blit_image_d)(&mut self.canvas.context, &ORIGIN, &self.image, None).check()
    }

    fn finish(&mut self) -> Result {
        self.bl.finish(&mut self.canvas)
    }

    fn pixels(&mut self) -> Result<Vec<Rgba>> {
        self.bl.read_pixels(&mut self.canvas)
    }
}
