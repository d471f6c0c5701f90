//! Runs a scene's operations one pixel at a time.

use super::blend::blend;
use super::color::{Rgba, Shade, lerp, stored};
use super::coverage::{self, Area, Precision, Range, center, combine, loosen, pixels};
use super::curve::contours;
use super::paint::{sample, shade};
use crate::Picture;
use crate::scene::{Art, Brush, Image, Layer, Op, SIDE, Tint};
use std::array::from_fn;
use vg_api::geom::kurbo::Affine;
use vg_api::image::Encoding;
use vg_api::{BlendMode, EdgeBlend, FillRule, ImageMode, MaskOp, PixelFormat, PixelPoint, PixelRect, Point};
use vg_api::{Sampling, Style, Tiling, Vec2};

pub(super) const WINDOW: PixelRect = PixelRect::new(PixelPoint::new(0, 0), PixelPoint::new(SIDE as i32, SIDE as i32));

/// Paint may be taken this far from a pixel's centre, which settles ties at hard stops and between texels.
const NUDGE: Vec2 = Vec2::new(0.0009, 0.0004);

/// A colour on its way to blending, with the stencil that it is seen through.
type Source = (Shade, Rgba);

const NO_STENCIL: Rgba = [1.0; 4];

/// Of the colours that a pixel may have, those that are the least or the greatest in some channel.
type Outcomes = Vec<Rgba>;

fn extremes(all: Outcomes) -> Outcomes {
    let mut kept = Vec::new();
    for c in 0..4 {
        let order = |a: &&Rgba, b: &&Rgba| a[c].total_cmp(&b[c]);
        for &color in all.iter().min_by(order).into_iter().chain(all.iter().max_by(order)) {
            if !kept.contains(&color) {
                kept.push(color);
            }
        }
    }
    kept
}

#[derive(Clone)]
struct State {
    transform: Affine,
    blend: BlendMode,
    tint: Option<Tint>,
    scissor: Option<Vec<PixelRect>>,
    masking: bool,
}

impl State {
    fn allows(&self, pixel: (i32, i32)) -> bool {
        self.scissor.as_ref().is_none_or(|rects| rects.iter().any(|rect| rect.contains(pixel.into())))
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
        let state =
            State { transform: Affine::IDENTITY, blend: BlendMode::SrcOver, tint: None, scissor: None, masking: false };
        let (surface, mask) = (vec![vec![stored([0.0; 4], format)]; SIDE * SIDE], vec![[1.0; 2]; SIDE * SIDE]);
        Self { precision, state, format, surface, mask }
    }

    /// The least and the greatest value of each channel of each pixel.
    pub(super) fn ranges(&self) -> Vec<[Rgba; 2]> {
        let bound =
            |all: &Outcomes, pick: fn(f64, f64) -> f64| from_fn(|c| all.iter().fold(all[0][c], |a, b| pick(a, b[c])));
        self.surface.iter().map(|all| [bound(all, f64::min), bound(all, f64::max)]).collect()
    }

    pub(super) fn run(&mut self, op: &Op) {
        let (transform, precision) = (self.state.transform, self.precision);
        match op {
            Op::Transform(transform) => self.state.transform = *transform,
            Op::Blend(mode) => self.state.blend = *mode,
            Op::Tint(tint) => self.state.tint = *tint,
            Op::Scissor(rects) => self.state.scissor = rects.clone(),
            Op::Masking(on) => self.state.masking = *on,
            Op::Clear(area, color) => self.replace(*area, |_| (*color).into()),
            Op::Write(picture) => self.replace(extent(picture, PixelPoint::zero()), |(x, y)| Shade {
                color: picture.value(y as usize * picture.width + x as usize),
                linear: picture.encoding.linear,
            }),
            Op::Draw(figure, brush) => {
                let coverage = coverage::brush(&contours(figure), brush, transform, WINDOW, &precision);
                self.paint(&coverage, |at| (shade(&brush.ink, transform.inverse(), at), NO_STENCIL));
            }
            Op::Image(image) => self.image(image),
            Op::Glyphs(start, glyphs, ink) => {
                let mut pen = *start;
                for (glyph, adjustment) in glyphs {
                    self.state.transform = transform * Affine::translate(pen - glyph.origin);
                    match &glyph.art {
                        Art::Blank => {}
                        Art::Figure(figure) => self.run(&Brush::fill(ink.clone()).draw(figure.clone())),
                        Art::Picture(picture) => {
                            let image = Image::new(picture.clone(), Affine::IDENTITY, Sampling::Bilinear);
                            self.image(&Image { mode: ImageMode::Stencil, ink: ink.clone(), ..image });
                        }
                    }
                    pen += glyph.escapement + *adjustment;
                }
                self.state.transform = transform;
            }
            Op::MaskFigure(op, figure, style) => {
                let coverage = Area::new(&contours(figure), style, transform).cover(WINDOW, &precision);
                for ((old, new), pixel) in self.mask.iter_mut().zip(coverage).zip(pixels(WINDOW)) {
                    *old = combine_mask(*op, *old, if self.state.allows(pixel) { new } else { [0.0; 2] });
                }
            }
            Op::MaskPicture(op, picture, at) => {
                for (index, (x, y)) in pixels(extent(picture, *at)).enumerate() {
                    if WINDOW.contains((x, y).into()) {
                        let old = &mut self.mask[y as usize * SIDE + x as usize];
                        *old = combine_mask(*op, *old, [picture.value(index)[3]; 2]);
                    }
                }
            }
            Op::Layer(layer, ops) => self.layer(layer, ops),
        }
    }

    fn replace(&mut self, area: PixelRect, color: impl Fn((i32, i32)) -> Shade) {
        for (outcomes, pixel) in self.surface.iter_mut().zip(pixels(WINDOW)) {
            if area.contains(pixel.into()) && self.state.allows(pixel) {
                *outcomes = vec![stored(color(pixel).for_surface(self.format), self.format)];
            }
        }
    }

    fn image(&mut self, image: &Image) {
        let (transform, [x, y, w]) = (self.state.transform, image.matrix);
        let project = |p: Point| {
            let [x, y, w] = image.matrix.map(|[a, b, c]| a * p.x + b * p.y + c);
            transform * Point::new(x / w, y / w)
        };
        // A user point p comes from the image point at which both x − p.x·w and y − p.y·w vanish.
        let to_image = |at: Point| {
            let p = transform.inverse() * at;
            let (a, b): ([f64; 3], [f64; 3]) = (from_fn(|i| x[i] - p.x * w[i]), from_fn(|i| y[i] - p.y * w[i]));
            (Vec2::new(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2]) / (a[0] * b[1] - a[1] * b[0])).to_point()
        };
        let (width, height) = (image.picture.width as f64, image.picture.height() as f64);
        let corners = [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)].map(|corner| project(corner.into()));
        let area = Area::of_polygons(vec![corners.to_vec()], FillRule::NonZero);
        let mode = if w == [0.0, 0.0, 1.0] { image.mode } else { ImageMode::Normal };
        let to_paint = (transform * Affine::new([x[0], y[0], x[1], y[1], x[2], y[2]])).inverse();
        self.paint(&area.cover(WINDOW, &self.precision), |at| {
            let own = sample(&image.picture, Tiling::Pad, image.sampling, to_image, at);
            let paint = shade(&image.ink, to_paint, at);
            match mode {
                ImageMode::Normal => (own, NO_STENCIL),
                ImageMode::Multiply => (Shade { color: from_fn(|c| own.color[c] * paint.color[c]), ..own }, NO_STENCIL),
                ImageMode::Stencil => (paint, own.color),
            }
        });
    }

    fn layer(&mut self, layer: &Layer, ops: &[Op]) {
        let (state, format, linear) = (self.state.clone(), self.format, self.format.encoding().linear);
        let below = std::mem::replace(&mut self.surface, vec![vec![[0.0; 4]]; SIDE * SIDE]);
        self.format = Picture::format(Encoding { linear, premultiplied: true });
        ops.iter().for_each(|op| self.run(op));
        self.format = format;
        let group = std::mem::replace(&mut self.surface, below);
        let clip = layer.clip.as_ref().map(|(figure, rule)| {
            Area::new(&contours(figure), &Style::Fill(*rule), state.transform).cover(WINDOW, &self.precision)
        });
        for (index, _) in pixels(WINDOW).enumerate().filter(|&(_, pixel)| state.allows(pixel)) {
            let source = |&color: &Rgba| {
                let color = Shade { color, linear }.tinted(layer.tint).color.map(|v| v * f64::from(layer.opacity));
                (Shade { color, linear }, NO_STENCIL)
            };
            let sources: Vec<_> = group[index].iter().map(source).collect();
            self.put(index, clip.as_ref().map_or([1.0; 2], |clip| clip[index]), layer.blend, &sources);
        }
    }

    /// Stages 5 to 8 of a draw.
    fn paint(&mut self, coverage: &[Range], source: impl Fn(Point) -> Source) {
        let nudges = if self.precision.tolerant { &[NUDGE, -NUDGE][..] } else { &[Vec2::ZERO] };
        for (index, pixel) in pixels(WINDOW).enumerate() {
            let mask = if self.state.masking { self.mask[index] } else { [1.0; 2] };
            let coverage = combine(coverage[index], mask, |a, b| a * b);
            if coverage[1] > 0.0 && self.state.allows(pixel) {
                let tinted = |(shade, stencil): Source| (shade.tinted(self.state.tint), stencil);
                let sources: Vec<_> = nudges.iter().map(|&nudge| tinted(source(center(pixel) + nudge))).collect();
                self.put(index, coverage, self.state.blend, &sources);
            }
        }
    }

    /// Blends each source that the pixel may get with each colour that it may have, at each coverage.
    fn put(&mut self, index: usize, coverage: Range, mode: BlendMode, sources: &[Source]) {
        // Partial coverage is held in a byte.
        let [low, high] = loosen(coverage, if self.precision.tolerant { 1.0 / 255.0 } else { 0.0 });
        // Mixing in linear light is not always monotonic, so a wide range is tried in between too.
        let steps = ((high - low) * 8.0).ceil();
        let linear = self.format.encoding().linear;
        let mixed_linear = linear || self.precision.edge_blend == EdgeBlend::Linear;
        let mut outcomes = Vec::new();
        for &old in &self.surface[index] {
            for (shade, stencil) in sources {
                let color = shade.for_surface(self.format);
                let new = blend(mode, from_fn(|c| color[c] * stencil[c]), from_fn(|c| color[3] * stencil[c]), old);
                if low == 1.0 {
                    outcomes.push(stored(new, self.format));
                    continue;
                }
                let [old, new] = [old, new].map(|color| Shade { color, linear }.in_space(mixed_linear));
                for step in 0..=steps as u32 {
                    let color = lerp(old, new, low + (high - low) * f64::from(step) / steps.max(1.0));
                    outcomes.push(stored(Shade { color, linear: mixed_linear }.in_space(linear), self.format));
                }
            }
        }
        self.surface[index] = extremes(outcomes);
    }
}

fn extent(picture: &Picture, at: PixelPoint) -> PixelRect {
    PixelRect::new(at, PixelPoint::new(at.x + picture.width as i32, at.y + picture.height() as i32))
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
