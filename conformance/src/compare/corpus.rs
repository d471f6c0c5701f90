//! The fills and strokes that entrants are measured on.

use super::alternatives::elements;
use crate::error::Result;
use crate::random::Random;
use vg_api::geom::{kurbo::Affine, largest_scale};
use vg_api::{Cap, Dash, FillRule, Join, Path, Point, Stroke, Style, Transform, Vec2};

/// Pixels along each side of the surface.
pub(super) const SIDE: u32 = 1024;

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) name: String,
    pub(super) path: Path,
    pub(super) style: Style,
    /// It enlarges nothing, since the oracle's precision is in the path's own units.
    pub(super) transform: Affine,
}

impl Case {
    pub(super) fn rule(&self) -> FillRule {
        if let Style::Fill(rule) = self.style { rule } else { FillRule::NonZero }
    }
}

/// Fills and strokes on a surface of 1,024 pixels a side.
#[derive(Clone, Debug)]
pub struct Corpus {
    pub(super) cases: Vec<Case>,
}

fn point(random: &mut Random, reach: f64) -> Point {
    Point::new(random.between(-reach, reach), random.between(-reach, reach))
}

/// A smooth closed curve that does not cross itself, like most artwork: a cardinal spline through the ends of spokes.
fn blob(random: &mut Random, size: f64) -> Path {
    const SPOKES: usize = 7;
    let spoke = |i: usize| Vec2::from_angle(i as f64 * std::f64::consts::TAU / SPOKES as f64);
    let points: [Point; SPOKES] = std::array::from_fn(|i| (spoke(i) * size * random.between(0.5, 1.0)).to_point());
    let at = |i: usize| points[i % SPOKES];
    let handle = |i: usize| (at(i + 1) - at(i - 1)) / 5.0;
    let mut path = Path::new();
    path.move_to(at(1));
    for i in 1..=SPOKES {
        path.cubic_to(at(i) + handle(i), at(i + 1) - handle(i + 1), at(i + 1));
    }
    path.close();
    path
}

/// Cubics between any points, with loops, tight turns and corners.
fn scribble(random: &mut Random, size: f64) -> Path {
    let mut path = Path::new();
    path.move_to(point(random, size));
    for _ in 0..3 {
        path.cubic_to(point(random, size), point(random, size), point(random, size));
    }
    path
}

/// Short lines, like a road on a map or a chart.
fn track(random: &mut Random, size: f64) -> Path {
    const STEPS: u32 = 40;
    let mut path = Path::new();
    let mut y = 0.0;
    path.move_to((-size, y));
    for step in 1..=STEPS {
        y += random.between(-size, size) / 10.0;
        path.line_to((size * (f64::from(2 * step) / f64::from(STEPS) - 1.0), y));
    }
    path
}

impl Corpus {
    /// Seeded blobs, scribbles and tracks, from 8 to 250 pixels across. Each is filled once and stroked once, with
    /// every rule, cap and join, pens from half a pixel to 24, and some dashes and uneven scales.
    pub fn builtin() -> Self {
        let mut random = Random(1);
        let mut cases = Vec::new();
        // The periods of the choices have few factors in common, so that they meet in many combinations.
        for index in 0..120 {
            let size = 2f64.powf(random.between(2.0, 7.0));
            let (kind, path) = match index % 4 {
                0 => ("scribble", scribble(&mut random, size)),
                1 => ("track", track(&mut random, size)),
                _ => ("blob", blob(&mut random, size)),
            };
            let squash = if index % 7 == 0 { 0.4 } else { 1.0 };
            let transform = Affine::translate(point(&mut random, 300.0).to_vec2() + Vec2::splat(f64::from(SIDE) / 2.0))
                * Affine::rotate(random.between(0.0, 6.0))
                * Affine::scale_non_uniform(1.0, squash);
            let mut stroke = Stroke::new(2f64.powf(random.between(-1.0, 4.6)).min(size))
                .with_cap([Cap::Butt, Cap::Round, Cap::Square][index % 3])
                .with_join([Join::Miter, Join::Round, Join::Bevel][index / 3 % 3]);
            stroke.dash = (index % 11 == 0).then(|| Dash::new([size / 3.0, size / 5.0]).with_reset(true));
            let rule = if index % 5 == 0 { FillRule::EvenOdd } else { FillRule::NonZero };
            for (verb, style) in [("filled", Style::Fill(rule)), ("stroked", Style::Stroke(stroke))] {
                cases.push(Case { name: format!("{verb} {kind} {index}"), path: path.clone(), style, transform });
            }
        }
        Self { cases }
    }

    /// The fills and strokes of UTF-8 SVG files, each scaled to fit the surface. Text is left out.
    pub fn from_svg_files(files: &[impl AsRef<std::path::Path>]) -> Result<Self> {
        let mut corpus = Self { cases: Vec::new() };
        for file in files.iter().map(AsRef::as_ref) {
            let tree = parse(file).map_err(|error| format!("{}: {error}", file.display()))?;
            let scale = f64::from(SIDE) / f64::from(tree.size().width().max(tree.size().height()));
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            // SVG's y runs down.
            let to_surface = Affine::new([scale, 0.0, 0.0, -scale, 0.0, SIDE.into()]);
            corpus.add_group(tree.root(), to_surface, &name, corpus.cases.len());
        }
        Ok(corpus)
    }

    /// `first` is the index of the file's first case.
    fn add_group(&mut self, group: &usvg::Group, parent: Affine, file: &str, first: usize) {
        let t = group.transform();
        let to_surface = parent * Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from));
        for child in group.children() {
            match child {
                usvg::Node::Group(child) => self.add_group(child, to_surface, file, first),
                usvg::Node::Path(path) if path.is_visible() => self.add_path(path, to_surface, file, first),
                _ => {}
            }
        }
    }

    fn add_path(&mut self, source: &usvg::Path, to_surface: Affine, file: &str, first: usize) {
        let scale = largest_scale(&to_surface);
        if !scale.is_normal() {
            return;
        }
        // The scale moves from the transform into the path and the pen; see `Case::transform`.
        let path = elements(source.data()).collect::<Path>().transformed::<(), ()>(&Transform::scale(scale, scale));
        let transform = to_surface.pre_scale(1.0 / scale);
        let fill = source.fill().map(|fill| match fill.rule() {
            usvg::FillRule::NonZero => Style::Fill(FillRule::NonZero),
            usvg::FillRule::EvenOdd => Style::Fill(FillRule::EvenOdd),
        });
        let stroke = source.stroke().map(|stroke| pen(stroke, scale));
        for style in fill.into_iter().chain(stroke) {
            let name = format!("{file}, draw {}", self.cases.len() - first + 1);
            self.cases.push(Case { name, path: path.clone(), style, transform });
        }
    }
}

/// Reads no file that the SVG refers to.
fn parse(file: &std::path::Path) -> Result<usvg::Tree> {
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    Ok(usvg::Tree::from_data(&std::fs::read(file)?, &Default::default(), &resolvers)?)
}

fn pen(source: &usvg::Stroke, scale: f64) -> Style {
    let length = |value: f32| f64::from(value) * scale;
    let mut pen = Stroke::new(length(source.width().get())).with_miter_limit(source.miterlimit().get().into());
    pen.cap = match source.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    pen.join = match source.linejoin() {
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
    };
    pen.dash = source.dasharray().map(|pattern| {
        let pattern: Vec<_> = pattern.iter().copied().map(length).collect();
        Dash::new(pattern).with_phase(length(source.dashoffset())).with_reset(true)
    });
    Style::Stroke(pen)
}
