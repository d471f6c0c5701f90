//! vello_cpu, on its 8-bit pipeline.

use super::{Engine, draw_glyph_paths, glyph_paths};
use crate::process::Result;
use crate::scene::{self, Brush, IMAGE_SIDE, Ink, Rgba, Stop, Text};
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::peniko::{Extend, Fill, Gradient, ImageQuality, ImageSampler};
use vello_cpu::{
    Image, ImageSource, PaintType, Pixmap, RasterizerSettings, RenderContext, RenderSettings, Resources, TargetInit,
};
use vg_api::geom::kurbo::{self, Affine, BezPath};
use vg_api::{Cap, FillRule, Join, Style};

pub struct Vello {
    context: RenderContext,
    resources: Resources,
    surface: Pixmap,
    image: ImageSource,
}

pub struct VelloBrush {
    style: VelloStyle,
    paint: PaintType,
    paint_transform: Affine,
}

enum VelloStyle {
    Fill(Fill),
    Stroke(kurbo::Stroke),
}

impl Vello {
    pub fn new(side: u16, threads: u16) -> Self {
        let mut image = Pixmap::new(IMAGE_SIDE, IMAGE_SIDE);
        image.data_as_u8_slice_mut().copy_from_slice(scene::image().as_flattened());
        image.recompute_may_have_transparency();
        // No worker threads is how it is told to do everything on the caller's.
        let settings = RenderSettings { num_threads: if threads == 1 { 0 } else { threads }, ..Default::default() };
        Self {
            context: RenderContext::new_with(side, side, settings),
            resources: Resources::new(),
            surface: Pixmap::new(side, side),
            image: ImageSource::Pixmap(image.into()),
        }
    }

    fn image_paint(&self, extend: Extend) -> PaintType {
        let sampler = ImageSampler::new().with_extend(extend).with_quality(ImageQuality::Medium);
        Image { image: self.image.clone(), sampler }.into()
    }
}

fn color([r, g, b, a]: Rgba) -> AlphaColor<Srgb> {
    AlphaColor::from_rgba8(r, g, b, a)
}

fn gradient_paint(gradient: Gradient, stops: &[Stop]) -> PaintType {
    let stops: Vec<_> = stops.iter().map(|stop| (stop.offset, color(stop.color))).collect();
    gradient.with_stops(&stops[..]).into()
}

fn stroke(pen: &vg_api::Stroke) -> kurbo::Stroke {
    let cap = match pen.cap {
        Cap::Butt => kurbo::Cap::Butt,
        Cap::Round => kurbo::Cap::Round,
        Cap::Square => kurbo::Cap::Square,
    };
    let join = match pen.join {
        Join::Round => kurbo::Join::Round,
        Join::Bevel => kurbo::Join::Bevel,
        _ => kurbo::Join::Miter,
    };
    let solid = kurbo::Stroke::new(pen.width).with_caps(cap).with_join(join).with_miter_limit(pen.miter_limit);
    match &pen.dash {
        Some(dash) => solid.with_dashes(dash.phase, dash.pattern.iter()),
        None => solid,
    }
}

impl Engine for Vello {
    type Path = BezPath;
    type Font = Vec<BezPath>;
    type Brush = VelloBrush;

    fn path(&mut self, path: &BezPath) -> Result<BezPath> {
        Ok(path.clone())
    }

    fn font(&mut self, text: &Text) -> Result<Self::Font> {
        glyph_paths(self, text)
    }

    fn brush(&mut self, brush: &Brush) -> Result<VelloBrush> {
        let style = match &brush.style {
            Style::Fill(FillRule::EvenOdd) => VelloStyle::Fill(Fill::EvenOdd),
            Style::Fill(FillRule::NonZero) => VelloStyle::Fill(Fill::NonZero),
            Style::Stroke(pen) => VelloStyle::Stroke(stroke(pen)),
        };
        let paint = match &brush.ink {
            Ink::Solid(bytes) => color(*bytes).into(),
            Ink::Linear { start, end, stops } => gradient_paint(Gradient::new_linear(*start, *end), stops),
            Ink::Radial { center, radius, stops } => {
                gradient_paint(Gradient::new_radial(*center, *radius as f32), stops)
            }
            Ink::Pattern => self.image_paint(Extend::Repeat),
        };
        Ok(VelloBrush { style, paint, paint_transform: brush.ink_transform })
    }

    fn clear(&mut self) -> Result {
        // The pixels themselves are cleared as the frame is rendered.
        self.context.reset();
        Ok(())
    }

    fn draw_path(&mut self, path: &BezPath, brush: &VelloBrush, transform: Affine) -> Result {
        self.context.set_transform(transform);
        self.context.set_paint_transform(brush.paint_transform);
        self.context.set_paint(brush.paint.clone());
        match &brush.style {
            VelloStyle::Fill(rule) => {
                self.context.set_fill_rule(*rule);
                self.context.fill_path(path);
            }
            VelloStyle::Stroke(stroke) => {
                self.context.set_stroke(stroke.clone());
                self.context.stroke_path(path);
            }
        }
        Ok(())
    }

    fn draw_text(&mut self, font: &Self::Font, text: &Text, brush: &VelloBrush, transform: Affine) -> Result {
        draw_glyph_paths(self, font, text, brush, transform)
    }

    fn draw_sprite(&mut self, transform: Affine) -> Result {
        self.context.set_transform(transform);
        self.context.set_paint_transform(Affine::IDENTITY);
        self.context.set_paint(self.image_paint(Extend::Pad));
        self.context.fill_rect(&kurbo::Rect::new(0.0, 0.0, IMAGE_SIDE.into(), IMAGE_SIDE.into()));
        Ok(())
    }

    fn finish(&mut self) -> Result {
        self.context.flush();
        let cleared = RasterizerSettings { target_init: TargetInit::Clear(AlphaColor::WHITE), ..Default::default() };
        self.context.render_with(&mut self.surface, &mut self.resources, cleared);
        Ok(())
    }

    fn pixels(&mut self) -> Result<Vec<Rgba>> {
        Ok(self.surface.data_as_u8_slice().as_chunks().0.into())
    }
}
