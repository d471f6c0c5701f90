//! vg through the standard C interface, as an OpenVG program calls it.

use super::Engine;
use crate::ffi::openvg::{Functions, Object, PathData, constants::*};
use crate::process::Result;
use crate::scene::{self, Brush, IMAGE_SIDE, Ink, Rgba, SIDE, Stop, Text};
use vg_api::geom::kurbo::{Affine, BezPath};
use vg_api::{Cap, FillRule, Join, Stroke, Style};

#[derive(Clone, Copy)]
pub enum Quality {
    Faster,
    Better,
}

impl Quality {
    pub const ALL: [Self; 2] = [Self::Faster, Self::Better];

    pub fn name(self) -> &'static str {
        match self {
            Self::Faster => "FASTER",
            Self::Better => "BETTER",
        }
    }
}

/// Draws on the current context, which the engines of both qualities share. Each frame sets all the state it uses.
pub struct OpenVg<'a> {
    vg: &'a Functions,
    quality: Quality,
    image: Object,
    path_data: PathData,
}

pub struct OpenVgFont {
    font: Object,
    indices: Vec<u32>,
    /// The x and the y of each glyph's advance.
    adjustments: [Vec<f32>; 2],
}

pub struct OpenVgBrush {
    style: Style,
    dash_pattern: Vec<f32>,
    paint: Object,
    /// A plain colour has no use for one.
    paint_transform: Option<Affine>,
}

impl<'a> OpenVg<'a> {
    /// The current surface must have a side of [`SIDE`].
    pub fn new(vg: &'a Functions, quality: Quality) -> Self {
        Self { vg, quality, image: vg.image(IMAGE_SIDE, &scene::image()), path_data: PathData::default() }
    }

    fn load_matrix(&self, transform: Affine) {
        let [sx, shy, shx, sy, tx, ty] = transform.as_coeffs().map(|coefficient| coefficient as f32);
        (self.vg.vgLoadMatrix)(&[sx, shy, 0.0, shx, sy, 0.0, tx, ty, 1.0]);
    }

    /// Sets another matrix than the path's. That one stays selected between draws, as most draws need no other.
    fn load_other_matrix(&self, matrix_mode: i32, transform: Affine) {
        (self.vg.vgSeti)(VG_MATRIX_MODE, matrix_mode);
        self.load_matrix(transform);
        (self.vg.vgSeti)(VG_MATRIX_MODE, VG_MATRIX_PATH_USER_TO_SURFACE);
    }

    fn set_ramp(&self, paint: &Object, stops: &[Stop]) {
        let mut values = Vec::new();
        for stop in stops {
            values.push(stop.offset);
            values.extend(stop.color.map(|byte| f32::from(byte) / 255.0));
        }
        self.vg.set_object_floats(paint, VG_PAINT_COLOR_RAMP_STOPS, &values);
    }

    fn set_pen(&self, pen: &Stroke, dash_pattern: &[f32]) {
        let cap = match pen.cap {
            Cap::Butt => VG_CAP_BUTT,
            Cap::Round => VG_CAP_ROUND,
            Cap::Square => VG_CAP_SQUARE,
        };
        let join = match pen.join {
            Join::Round => VG_JOIN_ROUND,
            Join::Bevel => VG_JOIN_BEVEL,
            _ => VG_JOIN_MITER,
        };
        (self.vg.vgSetf)(VG_STROKE_LINE_WIDTH, pen.width as f32);
        (self.vg.vgSeti)(VG_STROKE_CAP_STYLE, cap);
        (self.vg.vgSeti)(VG_STROKE_JOIN_STYLE, join);
        (self.vg.vgSetf)(VG_STROKE_MITER_LIMIT, pen.miter_limit as f32);
        self.vg.set_floats(VG_STROKE_DASH_PATTERN, dash_pattern);
    }

    /// Returns the paint mode to draw with.
    fn set_brush(&self, brush: &OpenVgBrush) -> u32 {
        match &brush.style {
            Style::Fill(FillRule::EvenOdd) => (self.vg.vgSeti)(VG_FILL_RULE, VG_EVEN_ODD),
            Style::Fill(FillRule::NonZero) => (self.vg.vgSeti)(VG_FILL_RULE, VG_NON_ZERO),
            Style::Stroke(pen) => self.set_pen(pen, &brush.dash_pattern),
        }
        let is_fill = matches!(brush.style, Style::Fill(_));
        if let Some(transform) = brush.paint_transform {
            let matrix_mode = if is_fill { VG_MATRIX_FILL_PAINT_TO_USER } else { VG_MATRIX_STROKE_PAINT_TO_USER };
            self.load_other_matrix(matrix_mode, transform);
        }
        let paint_mode = if is_fill { VG_FILL_PATH } else { VG_STROKE_PATH };
        (self.vg.vgSetPaint)(brush.paint.handle, paint_mode);
        paint_mode
    }
}

impl Engine for OpenVg<'_> {
    type Path = Object;
    type Font = OpenVgFont;
    type Brush = OpenVgBrush;

    fn path(&mut self, path: &BezPath) -> Result<Object> {
        Ok(self.vg.path(path, &mut self.path_data))
    }

    fn font(&mut self, text: &Text) -> Result<OpenVgFont> {
        let font = self.vg.font();
        for (index, outline) in (0..).zip(&text.outlines) {
            // The font keeps the path alive. The escapement is zero, so the adjustments alone place the glyphs.
            let path = self.path(outline)?;
            (self.vg.vgSetGlyphToPath)(font.handle, index, path.handle, VG_FALSE, &[0.0; 2], &[0.0; 2]);
        }
        let indices = text.glyphs.iter().map(|glyph| glyph.index).collect();
        let (x, y) = text.advances().map(|(_, advance)| (advance.x as f32, advance.y as f32)).unzip();
        Ok(OpenVgFont { font, indices, adjustments: [x, y] })
    }

    fn brush(&mut self, brush: &Brush) -> Result<OpenVgBrush> {
        let vg = self.vg;
        let paint = vg.paint();
        match &brush.ink {
            Ink::Solid(bytes) => (vg.vgSetColor)(paint.handle, u32::from_be_bytes(*bytes)),
            Ink::Linear { start, end, stops } => {
                let geometry = [start.x, start.y, end.x, end.y].map(|value| value as f32);
                (vg.vgSetParameteri)(paint.handle, VG_PAINT_TYPE, VG_PAINT_TYPE_LINEAR_GRADIENT);
                vg.set_object_floats(&paint, VG_PAINT_LINEAR_GRADIENT, &geometry);
                self.set_ramp(&paint, stops);
            }
            Ink::Radial { center, radius, stops } => {
                let focus = center;
                let geometry = [center.x, center.y, focus.x, focus.y, *radius].map(|value| value as f32);
                (vg.vgSetParameteri)(paint.handle, VG_PAINT_TYPE, VG_PAINT_TYPE_RADIAL_GRADIENT);
                vg.set_object_floats(&paint, VG_PAINT_RADIAL_GRADIENT, &geometry);
                self.set_ramp(&paint, stops);
            }
            Ink::Pattern => {
                (vg.vgSetParameteri)(paint.handle, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
                (vg.vgSetParameteri)(paint.handle, VG_PAINT_PATTERN_TILING_MODE, VG_TILE_REPEAT);
                (vg.vgPaintPattern)(paint.handle, self.image.handle);
            }
        }
        let dash_pattern = match &brush.style {
            Style::Stroke(Stroke { dash: Some(dash), .. }) => {
                dash.pattern.iter().map(|&length| length as f32).collect()
            }
            _ => Vec::new(),
        };
        let is_solid = matches!(brush.ink, Ink::Solid(_));
        let paint_transform = (!is_solid).then_some(brush.ink_transform);
        Ok(OpenVgBrush { style: brush.style.clone(), dash_pattern, paint, paint_transform })
    }

    fn clear(&mut self) -> Result {
        let quality = match self.quality {
            Quality::Faster => VG_RENDERING_QUALITY_FASTER,
            Quality::Better => VG_RENDERING_QUALITY_BETTER,
        };
        (self.vg.vgSeti)(VG_RENDERING_QUALITY, quality);
        // This is bilinear sampling, which is what the peers do.
        (self.vg.vgSeti)(VG_IMAGE_QUALITY, VG_IMAGE_QUALITY_FASTER);
        self.vg.set_floats(VG_CLEAR_COLOR, &[1.0; 4]);
        (self.vg.vgClear)(0, 0, SIDE.into(), SIDE.into());
        Ok(())
    }

    fn draw_path(&mut self, path: &Object, brush: &OpenVgBrush, transform: Affine) -> Result {
        let paint_mode = self.set_brush(brush);
        self.load_matrix(transform);
        (self.vg.vgDrawPath)(path.handle, paint_mode);
        Ok(())
    }

    fn draw_text(&mut self, font: &OpenVgFont, text: &Text, brush: &OpenVgBrush, transform: Affine) -> Result {
        let paint_mode = self.set_brush(brush);
        self.load_other_matrix(VG_MATRIX_GLYPH_USER_TO_SURFACE, transform);
        let origin = text.origin();
        self.vg.set_floats(VG_GLYPH_ORIGIN, &[origin.x as f32, origin.y as f32]);
        self.vg.draw_glyphs(&font.font, &font.indices, font.adjustments.each_ref().map(Vec::as_slice), paint_mode);
        Ok(())
    }

    fn draw_sprite(&mut self, transform: Affine) -> Result {
        self.load_other_matrix(VG_MATRIX_IMAGE_USER_TO_SURFACE, transform);
        (self.vg.vgDrawImage)(self.image.handle);
        Ok(())
    }

    fn finish(&mut self) -> Result {
        (self.vg.vgFinish)();
        // The context keeps its oldest error, so one question covers the whole frame.
        match (self.vg.vgGetError)() {
            VG_NO_ERROR => Ok(()),
            code => Err(format!("OpenVG reported error {code:#x}").into()),
        }
    }

    fn pixels(&mut self) -> Result<Vec<Rgba>> {
        Ok(self.vg.read_pixels(SIDE))
    }
}
