//! Runs a scene's operations one pixel at a time.
//!
//! A pixel holds the colours that it may have, not a range for each channel: blending mixes the channels, and the
//! corners of such a box need not be colours at all. A draw blends every source that the pixel may get onto each of
//! them, at each coverage that is allowed. Only the results that are extreme in some channel are kept: at most eight.

use super::blend::blend;
use super::brush;
use super::color::{Shade, stored};
use super::coverage::Area;
use super::curve::contours;
use super::grid::{self, center, pixels};
use super::paint::shade;
use super::precision::Precision;
use super::range::{COVERED, EMPTY, Range, combine, loosen};
use super::texture::sample;
use crate::figure::Figure;
use crate::picture::Picture;
use crate::rgba::{ALPHA, FULL, Rgba, TRANSPARENT, lerp};
use crate::scene::{Art, Brush, Glyph, Image, Ink, Layer, Op, SIDE, Tint};
use std::array::from_fn;
use std::mem;
use vg_api::geom::kurbo::Affine;
use vg_api::image::Encoding;
use vg_api::{BlendMode, EdgeBlend, FillRule, ImageMode, MaskOp, PixelFormat, PixelPoint, PixelRect, Point};
use vg_api::{Sampling, Style, Tiling, Vec2};

const WINDOW: PixelRect = PixelRect::new(PixelPoint::new(0, 0), PixelPoint::new(SIDE as i32, SIDE as i32));

/// Paint may be taken this far from a pixel's centre, which settles ties at hard stops and between texels. It is a
/// thousandth of a pixel, in a direction that no scene's stops or texels run along.
const NUDGE: Vec2 = Vec2::new(0.0009, 0.0004);

/// Mixing in linear light is not always monotonic, so a range of coverage is tried in steps of at most one over this.
const COVERAGE_STEPS: f64 = 8.0;

/// A colour on its way to blending.
#[derive(Clone, Copy)]
struct Source {
    shade: Shade,
    /// How much of each channel is let through.
    stencil: Rgba,
}

impl From<Shade> for Source {
    fn from(shade: Shade) -> Self {
        Self { shade, stencil: [1.0; 4] }
    }
}

/// Of the colours that a pixel may have, those that are the least or the greatest in some channel.
type Outcomes = Vec<Rgba>;

#[derive(Clone)]
struct State {
    transform: Affine,
    blend: BlendMode,
    tint: Option<Tint>,
    scissor: Option<Vec<PixelRect>>,
    masking: bool,
}

impl State {
    const INITIAL: Self =
        Self { transform: Affine::IDENTITY, blend: BlendMode::SrcOver, tint: None, scissor: None, masking: false };

    fn scissor_allows(&self, pixel: PixelPoint) -> bool {
        self.scissor.as_ref().is_none_or(|rects| rects.iter().any(|rect| rect.contains(pixel)))
    }
}

pub(super) struct Canvas {
    precision: Precision,
    state: State,
    format: PixelFormat,
    surface: Vec<Outcomes>,
    mask: Vec<Range>,
}

impl Canvas {
    pub(super) fn new(format: PixelFormat, precision: Precision) -> Self {
        Self { precision, state: State::INITIAL, format, surface: blank(format), mask: vec![COVERED; SIDE * SIDE] }
    }

    /// The least and the greatest value of each channel of each pixel.
    pub(super) fn ranges(&self) -> Vec<[Rgba; 2]> {
        let bound =
            |all: &Outcomes, pick: fn(f64, f64) -> f64| from_fn(|c| all.iter().fold(all[0][c], |a, b| pick(a, b[c])));
        self.surface.iter().map(|all| [bound(all, f64::min), bound(all, f64::max)]).collect()
    }

    pub(super) fn run(&mut self, op: &Op) {
        match op {
            Op::Transform(transform) => self.state.transform = *transform,
            Op::Blend(mode) => self.state.blend = *mode,
            Op::Tint(tint) => self.state.tint = *tint,
            Op::Scissor(rects) => self.state.scissor = rects.clone(),
            Op::Masking(on) => self.state.masking = *on,
            Op::Clear(area, color) => self.replace(*area, |_| (*color).into()),
            Op::Write(picture) => self.write(picture),
            Op::Draw(figure, brush) => self.draw_figure(figure, brush),
            Op::Image(image) => self.draw_image(image),
            Op::Glyphs(origin, glyphs, ink) => self.draw_glyphs(*origin, glyphs, ink),
            Op::MaskFigure(op, figure, style) => self.mask_by_figure(*op, figure, style),
            Op::MaskPicture(op, picture, at) => self.mask_by_picture(*op, picture, *at),
            Op::Layer(layer, ops) => self.draw_layer(layer, ops),
        }
    }

    /// Sets pixels without blending. Only the scissor applies.
    fn replace(&mut self, area: PixelRect, color: impl Fn(PixelPoint) -> Shade) {
        for (outcomes, pixel) in self.surface.iter_mut().zip(pixels(WINDOW)) {
            if area.contains(pixel) && self.state.scissor_allows(pixel) {
                *outcomes = vec![stored(color(pixel).for_surface(self.format), self.format)];
            }
        }
    }

    fn write(&mut self, picture: &Picture) {
        let area = extent(picture, PixelPoint::zero());
        let linear = picture.encoding.linear;
        self.replace(area, |pixel| Shade { color: picture.value(grid::index(area, pixel)), linear });
    }

    fn draw_figure(&mut self, figure: &Figure, brush: &Brush) {
        let coverage = brush::cover(&contours(figure), brush, self.state.transform, WINDOW, &self.precision);
        let to_user = self.state.transform.inverse();
        self.paint(&coverage, |at| shade(&brush.ink, to_user, at).into());
    }

    fn draw_image(&mut self, image: &Image) {
        let transform = self.state.transform;
        let (width, height) = (image.picture.width as f64, image.picture.height() as f64);
        let corners = [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)];
        let quadrilateral = corners.map(|corner| transform * project(&image.matrix, corner.into()));
        let coverage = Area::of_polygons(vec![quadrilateral.into()], FillRule::NonZero).cover(WINDOW, &self.precision);

        // In perspective there is no paint, so the mode has no effect.
        let [x, y, w] = image.matrix;
        let mode = if w == [0.0, 0.0, 1.0] { image.mode } else { ImageMode::Normal };
        let to_paint = (transform * Affine::new([x[0], y[0], x[1], y[1], x[2], y[2]])).inverse();
        let to_image = |at: Point| unproject(&image.matrix, transform.inverse() * at);
        self.paint(&coverage, |at| {
            let own = sample(&image.picture, Tiling::Pad, image.sampling, to_image, at);
            let paint = shade(&image.ink, to_paint, at);
            match mode {
                ImageMode::Normal => own.into(),
                ImageMode::Multiply => Shade { color: from_fn(|c| own.color[c] * paint.color[c]), ..own }.into(),
                ImageMode::Stencil => Source { shade: paint, stencil: own.color },
            }
        });
    }

    fn draw_glyphs(&mut self, mut origin: Point, glyphs: &[(Glyph, Vec2)], ink: &Ink) {
        let transform = self.state.transform;
        for (glyph, adjustment) in glyphs {
            self.state.transform = transform * Affine::translate(origin - glyph.origin);
            match &glyph.art {
                Art::Blank => {}
                Art::Figure(figure) => self.draw_figure(figure, &Brush::fill(ink.clone())),
                Art::Picture(picture) => {
                    let image = Image::new(picture.clone(), Affine::IDENTITY, Sampling::Bilinear);
                    self.draw_image(&Image { mode: ImageMode::Stencil, ink: ink.clone(), ..image });
                }
            }
            origin += glyph.escapement + *adjustment;
        }
        self.state.transform = transform;
    }

    fn mask_by_figure(&mut self, op: MaskOp, figure: &Figure, style: &Style) {
        let coverage = Area::new(&contours(figure), style, self.state.transform).cover(WINDOW, &self.precision);
        for ((mask, coverage), pixel) in self.mask.iter_mut().zip(coverage).zip(pixels(WINDOW)) {
            let scissored = if self.state.scissor_allows(pixel) { coverage } else { EMPTY };
            *mask = combine_mask(op, *mask, scissored);
        }
    }

    fn mask_by_picture(&mut self, op: MaskOp, picture: &Picture, at: PixelPoint) {
        let area = extent(picture, at);
        for (mask, pixel) in self.mask.iter_mut().zip(pixels(WINDOW)) {
            if area.contains(pixel) {
                let alpha = picture.value(grid::index(area, pixel))[ALPHA];
                *mask = combine_mask(op, *mask, [alpha; 2]);
            }
        }
    }

    /// The layer's clip and scissor are those of the state in which it began.
    fn draw_layer(&mut self, layer: &Layer, ops: &[Op]) {
        let state = self.state.clone();
        let group = self.run_in_layer(layer, ops);
        let clip = layer.clip.as_ref().map(|(figure, rule)| {
            Area::new(&contours(figure), &Style::Fill(*rule), state.transform).cover(WINDOW, &self.precision)
        });

        let linear = self.format.encoding().linear;
        let source = |&color: &Rgba| {
            let tinted = Shade { color, linear }.tinted(layer.tint);
            Source::from(Shade { color: tinted.color.map(|v| v * f64::from(layer.opacity)), linear })
        };
        for (index, pixel) in pixels(WINDOW).enumerate() {
            if state.scissor_allows(pixel) {
                let sources: Vec<_> = group[index].iter().map(source).collect();
                let coverage = clip.as_ref().map_or(COVERED, |clip| clip[index]);
                self.composite(index, coverage, layer.blend, &sources);
            }
        }
    }

    /// What `ops` draw on a premultiplied surface in the same colour space. It starts transparent, but a layer that
    /// only clips must change no edge, so there the draws see what is opaque behind them.
    fn run_in_layer(&mut self, layer: &Layer, ops: &[Op]) -> Vec<Outcomes> {
        let only_clips = layer.opacity == 1.0 && layer.blend == BlendMode::SrcOver && layer.tint.is_none();
        let is_over = |op: &Op| match op {
            Op::Blend(mode) => *mode == BlendMode::SrcOver,
            Op::Layer(inner, _) => inner.blend == BlendMode::SrcOver,
            _ => !matches!(op, Op::Clear(..)),
        };
        let sees_backdrop = only_clips
            && self.precision.edge_blend == EdgeBlend::Linear
            && self.state.blend == BlendMode::SrcOver
            && ops.iter().all(is_over);

        let group_format = Picture::format(Encoding { premultiplied: true, ..self.format.encoding() });
        let format = mem::replace(&mut self.format, group_format);
        let backdrop = mem::replace(&mut self.surface, blank(group_format));
        for (own, behind) in self.surface.iter_mut().zip(&backdrop) {
            if sees_backdrop && behind.iter().all(|color| color[ALPHA] == 1.0) {
                own.clone_from(behind);
            }
        }
        for op in ops {
            self.run(op);
        }
        self.format = format;
        mem::replace(&mut self.surface, backdrop)
    }

    /// Stages 5 to 8 of a draw.
    fn paint(&mut self, coverage: &[Range], source_at: impl Fn(Point) -> Source) {
        debug_assert_eq!(coverage.len(), self.surface.len());
        let nudges = if self.precision.tolerant { &[NUDGE, -NUDGE][..] } else { &[Vec2::ZERO] };
        for (index, pixel) in pixels(WINDOW).enumerate() {
            let mask = if self.state.masking { self.mask[index] } else { COVERED };
            let coverage = combine(coverage[index], mask, |a, b| a * b);
            if coverage[1] > 0.0 && self.state.scissor_allows(pixel) {
                let tinted = |source: Source| Source { shade: source.shade.tinted(self.state.tint), ..source };
                let sources: Vec<_> = nudges.iter().map(|&nudge| tinted(source_at(center(pixel) + nudge))).collect();
                self.composite(index, coverage, self.state.blend, &sources);
            }
        }
    }

    /// Blends each source that the pixel may get with each colour that it may have, at each coverage.
    fn composite(&mut self, index: usize, coverage: Range, mode: BlendMode, sources: &[Source]) {
        // Partial coverage is held in a byte.
        let coverage = loosen(coverage, if self.precision.tolerant { 1.0 / FULL } else { 0.0 });
        let mut outcomes = Vec::new();
        for &old in &self.surface[index] {
            for Source { shade, stencil } in sources {
                let color = shade.for_surface(self.format);
                let stencilled = from_fn(|c| color[c] * stencil[c]);
                let alphas = from_fn(|c| color[ALPHA] * stencil[c]);
                let new = blend(mode, stencilled, alphas, old);
                self.mix(old, new, coverage, &mut outcomes);
            }
        }
        self.surface[index] = extremes(&outcomes);
    }

    /// Adds to `outcomes` what is stored where `new` covers `old`, at each step of a range of coverage.
    fn mix(&self, old: Rgba, new: Rgba, [low, high]: Range, outcomes: &mut Outcomes) {
        if low == 1.0 {
            return outcomes.push(stored(new, self.format));
        }
        let linear = self.format.encoding().linear;
        let mixes_linearly = linear || self.precision.edge_blend == EdgeBlend::Linear;
        let [old, new] = [old, new].map(|color| Shade { color, linear }.in_space(mixes_linearly));
        let steps = ((high - low) * COVERAGE_STEPS).ceil();
        for step in 0..=steps as u32 {
            let coverage = low + (high - low) * f64::from(step) / steps.max(1.0);
            let mixed = Shade { color: lerp(old, new, coverage), linear: mixes_linearly };
            outcomes.push(stored(mixed.in_space(linear), self.format));
        }
    }
}

fn blank(format: PixelFormat) -> Vec<Outcomes> {
    vec![vec![stored(TRANSPARENT, format)]; SIDE * SIDE]
}

fn extremes(all: &[Rgba]) -> Outcomes {
    debug_assert!(!all.is_empty());
    let mut kept = Vec::new();
    for c in 0..4 {
        let order = |a: &&Rgba, b: &&Rgba| a[c].total_cmp(&b[c]);
        let least = all.iter().min_by(order);
        let greatest = all.iter().max_by(order);
        for &color in least.into_iter().chain(greatest) {
            if !kept.contains(&color) {
                kept.push(color);
            }
        }
    }
    kept
}

fn extent(picture: &Picture, at: PixelPoint) -> PixelRect {
    PixelRect::new(at, PixelPoint::new(at.x + picture.width as i32, at.y + picture.height() as i32))
}

fn project(matrix: &[[f64; 3]; 3], point: Point) -> Point {
    let [x, y, w] = matrix.map(|[a, b, c]| a * point.x + b * point.y + c);
    Point::new(x / w, y / w)
}

/// The inverse of [`project`]. Both x − point.x·w and y − point.y·w vanish at the answer, so it is where those two
/// lines meet: the cross product of their coefficients.
fn unproject([x, y, w]: &[[f64; 3]; 3], point: Point) -> Point {
    let a: [f64; 3] = from_fn(|i| x[i] - point.x * w[i]);
    let b: [f64; 3] = from_fn(|i| y[i] - point.y * w[i]);
    let meeting = Vec2::new(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2]);
    (meeting / (a[0] * b[1] - a[1] * b[0])).to_point()
}

fn combine_mask(op: MaskOp, old: Range, new: Range) -> Range {
    combine(old, new, |old, new| match op {
        MaskOp::Clear => 0.0,
        MaskOp::Fill => 1.0,
        MaskOp::Set => new,
        MaskOp::Union => 1.0 - (1.0 - old) * (1.0 - new),
        MaskOp::Intersect => old * new,
        MaskOp::Subtract => old * (1.0 - new),
    })
}
