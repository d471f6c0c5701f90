//! A scene on the other renderers. Each gets its paths and paints ready-made, as ours does.

use super::Frame;
use super::scene::{Ink, PICTURE, Rgba, Scene, picture};
use crate::process::Result;
use vg_api::geom::kurbo::{self, Affine, PathEl, Point};
use vg_api::{FillRule, Style};

pub fn vello(scene: &Scene, threads: u16) -> Frame<'_> {
    use vello_cpu::color::AlphaColor;
    use vello_cpu::peniko::{Extend, Fill, Gradient, ImageQuality, ImageSampler};
    use vello_cpu::*;
    let mut tile = Pixmap::new(PICTURE, PICTURE);
    tile.data_as_u8_slice_mut().copy_from_slice(picture().as_flattened());
    tile.recompute_may_have_transparency();
    let tile = ImageSource::Pixmap(tile.into());
    let color = |[r, g, b, a]: Rgba| AlphaColor::from_rgba8(r, g, b, a);
    let shaded = |gradient: Gradient, stops: &[(f32, Rgba)]| {
        gradient.with_stops(&stops.iter().map(|&(offset, bytes)| (offset, color(bytes))).collect::<Vec<_>>()[..]).into()
    };
    let image = |extend| {
        Image {
            image: tile.clone(),
            sampler: ImageSampler::new().with_extend(extend).with_quality(ImageQuality::Medium),
        }
        .into()
    };
    let prepare = |draw: &super::scene::Draw| {
        let paint: PaintType = match &draw.ink {
            Ink::Solid(bytes) => color(*bytes).into(),
            Ink::Linear(from, to, stops) => shaded(Gradient::new_linear(*from, *to), stops),
            Ink::Radial(center, radius, stops) => shaded(Gradient::new_radial(*center, *radius as f32), stops),
            Ink::Pattern => image(Extend::Repeat),
            Ink::Sprite => image(Extend::Pad),
        };
        let Style::Stroke(pen) = &draw.style else { return (paint, None) };
        let mut stroke = kurbo::Stroke::new(pen.width)
            .with_caps([kurbo::Cap::Butt, kurbo::Cap::Round, kurbo::Cap::Square][pen.cap as usize])
            .with_join([kurbo::Join::Miter, kurbo::Join::Round, kurbo::Join::Bevel][pen.join as usize])
            .with_miter_limit(pen.miter_limit);
        if let Some(dash) = &pen.dash {
            stroke = stroke.with_dashes(dash.phase, dash.pattern.iter());
        }
        (paint, Some(stroke))
    };
    let prepared: Vec<_> = scene.draws.iter().map(prepare).collect();
    // No worker threads is how it is told to do everything on the caller's.
    let settings = RenderSettings { num_threads: if threads == 1 { 0 } else { threads }, ..Default::default() };
    let mut context = RenderContext::new_with(scene.side, scene.side, settings);
    let (mut resources, mut surface) = (Resources::new(), Pixmap::new(scene.side, scene.side));
    Box::new(move |view| {
        context.reset();
        for (draw, (paint, stroke)) in scene.draws.iter().zip(&prepared) {
            context.set_transform(view * draw.transform);
            context.set_paint_transform(draw.ink_transform);
            context.set_paint(paint.clone());
            match (stroke, &draw.ink) {
                (Some(stroke), _) => {
                    context.set_stroke(stroke.clone());
                    context.stroke_path(&scene.paths[draw.path]);
                }
                (None, Ink::Sprite) => context.fill_rect(&kurbo::Rect::new(0.0, 0.0, PICTURE.into(), PICTURE.into())),
                (None, _) => {
                    context.set_fill_rule(if draw.style == Style::Fill(FillRule::EvenOdd) {
                        Fill::EvenOdd
                    } else {
                        Fill::NonZero
                    });
                    context.fill_path(&scene.paths[draw.path]);
                }
            }
        }
        context.flush();
        let cleared = RasterizerSettings { target_init: TargetInit::Clear(AlphaColor::WHITE), ..Default::default() };
        context.render_with(&mut surface, &mut resources, cleared);
        Ok(())
    })
}

fn skia_path(path: &kurbo::BezPath) -> Option<tiny_skia::Path> {
    let (mut out, xy) = (tiny_skia::PathBuilder::new(), |p: Point| [p.x as f32, p.y as f32]);
    for element in path.elements() {
        match *element {
            PathEl::MoveTo(a) => out.move_to(xy(a)[0], xy(a)[1]),
            PathEl::LineTo(a) => out.line_to(xy(a)[0], xy(a)[1]),
            PathEl::QuadTo(a, b) => out.quad_to(xy(a)[0], xy(a)[1], xy(b)[0], xy(b)[1]),
            PathEl::CurveTo(a, b, c) => out.cubic_to(xy(a)[0], xy(a)[1], xy(b)[0], xy(b)[1], xy(c)[0], xy(c)[1]),
            PathEl::ClosePath => out.close(),
        }
    }
    out.finish()
}

fn skia_transform(affine: Affine) -> tiny_skia::Transform {
    let [a, b, c, d, e, f] = affine.as_coeffs().map(|v| v as f32);
    tiny_skia::Transform::from_row(a, b, c, d, e, f)
}

pub fn tiny_skia(scene: &Scene) -> Result<Frame<'_>> {
    use tiny_skia::*;
    static TILE: std::sync::LazyLock<Vec<u8>> = std::sync::LazyLock::new(|| picture().into_flattened());
    let tile = PixmapRef::from_bytes(&TILE, PICTURE.into(), PICTURE.into()).ok_or("no picture")?;
    let color = |[r, g, b, a]: Rgba| Color::from_rgba8(r, g, b, a);
    let ramp =
        |stops: &[(f32, Rgba)]| stops.iter().map(|&(offset, bytes)| GradientStop::new(offset, color(bytes))).collect();
    let point = |p: &kurbo::Point| tiny_skia::Point::from_xy(p.x as f32, p.y as f32);
    let prepare = |draw: &super::scene::Draw| {
        let placed = skia_transform(draw.ink_transform);
        let shader = match &draw.ink {
            Ink::Solid(bytes) => Shader::SolidColor(color(*bytes)),
            Ink::Linear(from, to, stops) => {
                LinearGradient::new(point(from), point(to), ramp(stops), SpreadMode::Pad, placed)?
            }
            Ink::Radial(at, radius, stops) => {
                RadialGradient::new(point(at), 0.0, point(at), *radius as f32, ramp(stops), SpreadMode::Pad, placed)?
            }
            Ink::Pattern => Pattern::new(tile, SpreadMode::Repeat, FilterQuality::Bilinear, 1.0, placed),
            Ink::Sprite => Pattern::new(tile, SpreadMode::Pad, FilterQuality::Bilinear, 1.0, placed),
        };
        let (rule, stroke) = match &draw.style {
            Style::Fill(vg_api::FillRule::EvenOdd) => (tiny_skia::FillRule::EvenOdd, None),
            Style::Fill(_) => (tiny_skia::FillRule::Winding, None),
            Style::Stroke(pen) => {
                let stroke = Stroke {
                    width: pen.width as f32,
                    miter_limit: pen.miter_limit as f32,
                    line_cap: [LineCap::Butt, LineCap::Round, LineCap::Square][pen.cap as usize],
                    line_join: [LineJoin::Miter, LineJoin::Round, LineJoin::Bevel][pen.join as usize],
                    dash: pen.dash.as_ref().and_then(|dash| {
                        StrokeDash::new(dash.pattern.iter().map(|&v| v as f32).collect(), dash.phase as f32)
                    }),
                };
                (tiny_skia::FillRule::Winding, Some(stroke))
            }
        };
        Some((skia_path(&scene.paths[draw.path])?, Paint { shader, ..Paint::default() }, rule, stroke, draw.transform))
    };
    let prepared: Vec<_> = scene.draws.iter().filter_map(prepare).collect();
    let mut surface = Pixmap::new(scene.side.into(), scene.side.into()).ok_or("no surface")?;
    Ok(Box::new(move |view| {
        surface.fill(Color::WHITE);
        for (path, paint, rule, stroke, transform) in &prepared {
            match stroke {
                Some(stroke) => surface.stroke_path(path, paint, stroke, skia_transform(view * *transform), None),
                None => surface.fill_path(path, paint, *rule, skia_transform(view * *transform), None),
            }
        }
        Ok(())
    }))
}
