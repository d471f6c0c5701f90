//! A scene from an SVG file.
//!
//! It has the file's paths with their colours and gradients. Clips, masks, filters and dashes are left out, since not
//! every engine has them, and a group's opacity is applied to each of its paths.

use super::{Brush, Draw, Figure, Ink, Motion, SIDE, Scene, Stop};
use crate::process::Result;
use std::path::Path;
use vg_api::geom::kurbo::{Affine, BezPath, Point};
use vg_api::{Cap, FillRule, Join, Stroke, Style};

/// The file's picture, fitted to the surface.
pub fn load(file: &Path) -> Result<Scene> {
    let named = |error: &dyn std::fmt::Display| format!("{}: {error}", file.display());
    let data = std::fs::read(file).map_err(|error| named(&error))?;
    let tree = usvg::Tree::from_data(&data, &usvg::Options::default(), &usvg::Resolvers::default())
        .map_err(|error| named(&error))?;
    let longer_side = tree.size().width().max(tree.size().height());
    let fit = Affine::scale(f64::from(SIDE) / f64::from(longer_side));
    let mut draws = Vec::new();
    add_group(&mut draws, tree.root(), fit, 1.0);
    Ok(Scene::new(&file.file_stem().unwrap_or_default().to_string_lossy(), Motion::Free, draws))
}

fn add_group(draws: &mut Vec<Draw>, group: &usvg::Group, fit: Affine, outer_opacity: f32) {
    let opacity = outer_opacity * group.opacity().get();
    for node in group.children() {
        match node {
            usvg::Node::Group(inner) => add_group(draws, inner, fit, opacity),
            usvg::Node::Path(path) => add_path(draws, path, fit, opacity),
            _ => {}
        }
    }
}

fn add_path(draws: &mut Vec<Draw>, path: &usvg::Path, fit: Affine, opacity: f32) {
    let transform = fit * affine(path.abs_transform());
    let mut add = |brush| draws.push(Draw { figure: Figure::Path(outline(path.data())), brush, transform });
    if let Some(fill) = path.fill() {
        let rule = if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
        add(brush(Style::Fill(rule), fill.paint(), opacity * fill.opacity().get()));
    }
    if let Some(stroke) = path.stroke() {
        add(brush(Style::Stroke(pen(stroke)), stroke.paint(), opacity * stroke.opacity().get()));
    }
}

fn affine(usvg::Transform { sx, kx, ky, sy, tx, ty }: usvg::Transform) -> Affine {
    Affine::new([sx.into(), ky.into(), kx.into(), sy.into(), tx.into(), ty.into()])
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

fn outline(data: &usvg::tiny_skia_path::Path) -> BezPath {
    use usvg::tiny_skia_path::PathVerb;
    let mut points = data.points().iter().map(|at| point(at.x, at.y));
    let mut next = || points.next().unwrap_or_default();
    let mut out = BezPath::new();
    for verb in data.verbs() {
        match verb {
            PathVerb::Move => out.move_to(next()),
            PathVerb::Line => out.line_to(next()),
            PathVerb::Quad => out.quad_to(next(), next()),
            PathVerb::Cubic => out.curve_to(next(), next(), next()),
            PathVerb::Close => out.close_path(),
        }
    }
    out
}

fn pen(stroke: &usvg::Stroke) -> Stroke {
    let cap = match stroke.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    let join = match stroke.linejoin() {
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
        _ => Join::Miter,
    };
    let miter_limit = stroke.miterlimit().get().into();
    Stroke::new(stroke.width().get().into()).with_cap(cap).with_join(join).with_miter_limit(miter_limit)
}

fn brush(style: Style, paint: &usvg::Paint, opacity: f32) -> Brush {
    let bytes =
        |color: usvg::Color, alpha: f32| [color.red, color.green, color.blue, (alpha * opacity * 255.0 + 0.5) as u8];
    let stop =
        |stop: &usvg::Stop| Stop { offset: stop.offset().get(), color: bytes(stop.color(), stop.opacity().get()) };
    let (ink, placement) = match paint {
        usvg::Paint::Color(color) => (Ink::Solid(bytes(*color, 1.0)), usvg::Transform::identity()),
        usvg::Paint::LinearGradient(linear) => {
            let start = point(linear.x1(), linear.y1());
            let end = point(linear.x2(), linear.y2());
            (Ink::Linear { start, end, stops: linear.stops().iter().map(stop).collect() }, linear.transform())
        }
        usvg::Paint::RadialGradient(radial) => {
            let center = point(radial.cx(), radial.cy());
            let radius = radial.r().get().into();
            (Ink::Radial { center, radius, stops: radial.stops().iter().map(stop).collect() }, radial.transform())
        }
        usvg::Paint::Pattern(pattern) => (Ink::Pattern, pattern.transform()),
    };
    Brush { style, ink, ink_transform: affine(placement) }
}
