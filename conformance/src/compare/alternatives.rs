//! Other crates' stages behind the engine's traits. Each can be put into a context with `Stages`.

use tiny_skia_path as skia;
use vg_api::geom::kurbo::{self, PathEl};
use vg_api::geom::{Element, LineSink, Outline, View, largest_scale, pixels_touched};
use vg_api::raster::{Job, Tiles};
use vg_api::stages::{Flattener, Rasterizer, Stroker};
use vg_api::stroke::StrokeError;
use vg_api::{Cap, FillRule, Join, Path, Point, Stroke};

/// The tolerance of tiny-skia's stroker at a resolution of 1. It is divided by the resolution.
const SKIA_TOLERANCE: f64 = 0.25;

/// The tolerance in the path's own space.
fn own_tolerance(view: &View) -> f64 {
    view.tolerance / largest_scale(&view.transform)
}

/// Neither kurbo nor tiny-skia has conics, so a path with arcs is converted first. Others cost nothing to hand over.
fn without_arcs<'a>(path: &'a Path, view: &View, converted: &'a mut Option<Path>) -> impl Iterator<Item = PathEl> {
    let has_arcs = path.elements().any(|element| matches!(element, Element::ConicTo(.., weight) if weight != 1.0));
    let path = if has_arcs { converted.insert(path.to_kurbo(own_tolerance(view) / 10.0).into()) } else { path };
    // A path that does not begin with a move starts at the origin.
    let start = path.elements().next().filter(|first| !matches!(first, Element::MoveTo(_)));
    start.map(|_| PathEl::MoveTo(Point::ZERO)).into_iter().chain(path.elements().map(|element| match element {
        Element::MoveTo(a) => PathEl::MoveTo(a),
        Element::LineTo(a) => PathEl::LineTo(a),
        Element::ConicTo(a, b, _) => PathEl::QuadTo(a, b),
        Element::CubicTo(a, b, c) => PathEl::CurveTo(a, b, c),
        Element::Close => PathEl::ClosePath,
    }))
}

fn flatten_by_kurbo(elements: impl Iterator<Item = PathEl>, view: &View, out: &mut Outline) {
    kurbo::flatten(elements.map(|element| view.transform * element), view.tolerance, |element| match element {
        PathEl::MoveTo(point) => out.move_to(point),
        PathEl::LineTo(point) => out.line_to(point),
        _ => out.close(),
    });
}

/// `kurbo::flatten`.
#[derive(Clone, Copy, Debug, Default)]
pub struct KurboFlattener;

impl Flattener for KurboFlattener {
    fn flatten(&mut self, path: &Path, view: &View, out: &mut Outline) {
        flatten_by_kurbo(without_arcs(path, view, &mut None), view, out);
    }
}

/// `kurbo::stroke_with`, then `kurbo::flatten`, each with the whole tolerance. Dashes restart on every subpath.
#[derive(Default)]
pub struct KurboStroker(kurbo::StrokeCtx);

impl Clone for KurboStroker {
    /// There is only scratch memory to copy.
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Stroker for KurboStroker {
    fn stroke(&mut self, path: &Path, stroke: &Stroke, view: &View, out: &mut Outline) -> Result<(), StrokeError> {
        let mut style = kurbo::Stroke::new(stroke.width).with_miter_limit(stroke.miter_limit);
        style = style.with_caps(match stroke.cap {
            Cap::Butt => kurbo::Cap::Butt,
            Cap::Round => kurbo::Cap::Round,
            Cap::Square => kurbo::Cap::Square,
        });
        style = style.with_join(match stroke.join {
            Join::Miter => kurbo::Join::Miter,
            Join::Round => kurbo::Join::Round,
            _ => kurbo::Join::Bevel,
        });
        if let Some((pattern, phase)) = dashes(stroke) {
            style = style.with_dashes(phase, pattern);
        }
        let options = kurbo::StrokeOpts::default();
        kurbo::stroke_with(without_arcs(path, view, &mut None), &style, &options, own_tolerance(view), &mut self.0);
        flatten_by_kurbo(self.0.output().iter(), view, out);
        Ok(())
    }
}

/// The pattern and phase without the odd entries, negative numbers and empty patterns that OpenVG allows.
fn dashes(stroke: &Stroke) -> Option<(Vec<f64>, f64)> {
    let dash = stroke.dash.as_ref()?;
    let pattern: Vec<_> = dash.pattern.chunks_exact(2).flatten().map(|length| length.max(0.0)).collect();
    let period: f64 = pattern.iter().sum();
    (period > 0.0).then(|| (pattern, dash.phase.rem_euclid(period)))
}

/// tiny-skia's `PathStroker`, then `kurbo::flatten`, each with the whole tolerance. Dashes restart on every subpath.
#[derive(Clone, Default)]
pub struct TinySkiaStroker(skia::PathStroker);

impl TinySkiaStroker {
    /// `None` if there is nothing to draw.
    fn widen(&mut self, path: &Path, stroke: &Stroke, view: &View) -> Option<skia::Path> {
        let resolution = (SKIA_TOLERANCE / own_tolerance(view)) as f32;
        let mut path = to_skia_path(path, view)?;
        if let Some((pattern, phase)) = dashes(stroke) {
            let dash = skia::StrokeDash::new(pattern.into_iter().map(|length| length as f32).collect(), phase as f32)?;
            path = path.dash(&dash, resolution)?;
        }
        self.0.stroke(&path, &to_skia_stroke(stroke), resolution)
    }
}

/// `None` if the path is empty.
fn to_skia_path(path: &Path, view: &View) -> Option<skia::Path> {
    let mut builder = skia::PathBuilder::with_capacity(path.len(), path.len() * 3);
    for element in without_arcs(path, view, &mut None) {
        match element {
            PathEl::MoveTo(a) => builder.move_to(a.x as f32, a.y as f32),
            PathEl::LineTo(a) => builder.line_to(a.x as f32, a.y as f32),
            PathEl::QuadTo(a, b) => builder.quad_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32),
            PathEl::CurveTo(a, b, c) => {
                builder.cubic_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, c.x as f32, c.y as f32);
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

/// Without the dashes.
fn to_skia_stroke(stroke: &Stroke) -> skia::Stroke {
    skia::Stroke {
        width: stroke.width as f32,
        miter_limit: stroke.miter_limit as f32,
        line_cap: match stroke.cap {
            Cap::Butt => skia::LineCap::Butt,
            Cap::Round => skia::LineCap::Round,
            Cap::Square => skia::LineCap::Square,
        },
        line_join: match stroke.join {
            Join::Miter => skia::LineJoin::Miter,
            Join::Round => skia::LineJoin::Round,
            _ => skia::LineJoin::Bevel,
        },
        dash: None,
    }
}

impl Stroker for TinySkiaStroker {
    fn stroke(&mut self, path: &Path, stroke: &Stroke, view: &View, out: &mut Outline) -> Result<(), StrokeError> {
        if let Some(widened) = self.widen(path, stroke, view) {
            flatten_by_kurbo(elements(&widened), view, out);
        }
        Ok(())
    }
}

pub(super) fn elements(path: &skia::Path) -> impl Iterator<Item = PathEl> {
    let point = |p: skia::Point| Point::new(p.x.into(), p.y.into());
    path.segments().map(move |segment| match segment {
        skia::PathSegment::MoveTo(a) => PathEl::MoveTo(point(a)),
        skia::PathSegment::LineTo(a) => PathEl::LineTo(point(a)),
        skia::PathSegment::QuadTo(a, b) => PathEl::QuadTo(point(a), point(b)),
        skia::PathSegment::CubicTo(a, b, c) => PathEl::CurveTo(point(a), point(b), point(c)),
        skia::PathSegment::Close => PathEl::ClosePath,
    })
}

/// zeno's signed-area rasterizer, whatever coverage is asked for. It fills a dense mask, which is then cut into tiles.
#[derive(Default)]
pub struct ZenoRasterizer {
    scratch: zeno::Scratch,
    commands: Vec<zeno::Command>,
    rows: Vec<u8>,
}

impl Clone for ZenoRasterizer {
    /// There is only scratch memory to copy.
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Rasterizer for ZenoRasterizer {
    fn rasterize(&mut self, outline: &Outline, job: &Job, out: &mut Tiles) {
        let Some(area) = outline.bounds().and_then(|bounds| pixels_touched(bounds, job.area())) else { return };
        let local =
            |p: Point| zeno::Point::new((p.x - f64::from(area.min.x)) as f32, (p.y - f64::from(area.min.y)) as f32);
        self.commands.clear();
        let mut last = None;
        for [from, to] in outline.lines() {
            if last.replace(to) != Some(from) {
                self.commands.push(zeno::Command::MoveTo(local(from)));
            }
            self.commands.push(zeno::Command::LineTo(local(to)));
        }
        self.rows.clear();
        self.rows.resize(area.area() as usize, 0);
        zeno::Mask::with_scratch(&self.commands, &mut self.scratch)
            .style(if job.rule == FillRule::NonZero { zeno::Fill::NonZero } else { zeno::Fill::EvenOdd })
            .size(area.width() as u32, area.height() as u32)
            .render_into(&mut self.rows, None);
        out.push_rows(area, &self.rows, area.width() as isize).expect("the rows are the area's size");
    }
}
