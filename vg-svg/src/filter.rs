//! SVG filters: a group is drawn off the surface, changed there, and drawn as an image.

mod canvas;
mod primitive;

use crate::build::rect;
use crate::draw::{self, Drawn, Painter, axis_scales};
use crate::scene::Group;
use crate::warnings::warn;
use canvas::Canvas;
use primitive::Primitive;
use usvg::filtra_types::{ColorInterpolation, Input};
use vg_api::geom::kurbo::{Affine, Size};
use vg_api::image::{MAX_SIDE, MAX_STD_DEVIATION};
use vg_api::{ImageStyle, Rect, Texture, Vec2};

/// The most pixels in all of a filter's results together: 1 GiB.
const MOST_KEPT_PIXELS: f64 = (1 << 28) as f64;

#[derive(Debug)]
pub(crate) struct Filter {
    region: Rect,
    steps: Vec<Step>,
}

#[derive(Debug)]
struct Step {
    primitive: Primitive,
    inputs: Vec<Input>,
    region: Rect,
    /// Whether it works in linear light.
    linear: bool,
}

impl Filter {
    /// `None`, with a warning, unless every primitive is supported. Part of a filter would look worse than none.
    pub(crate) fn new(source: &usvg::filter::Filter) -> Option<Self> {
        let mut steps = Vec::new();
        for (node, region) in source.nodes().iter().zip(source.subregions()) {
            let unsupported = |name| warn(format_args!("<{name}> is not supported; filters that use it are ignored"));
            steps.push(Primitive::new(&node.primitive).map_err(unsupported).ok().map(|primitive| Step {
                primitive,
                inputs: node.inputs.clone(),
                region: Rect::from_origin_size(
                    (f64::from(region.x), f64::from(region.y)),
                    (f64::from(region.width), f64::from(region.height)),
                ),
                linear: node.color_interpolation == ColorInterpolation::LinearRgb,
            }));
        }
        Some(Self { region: rect(source.rect()), steps: steps.into_iter().collect::<Option<_>>()? })
    }

    fn apply(&self, mut source: Canvas) -> Drawn<Canvas> {
        source.keep_only(self.region);
        let mut results: Vec<Canvas> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let input = |input: &Input| match *input {
                Input::SourceGraphic => source.copy(),
                Input::SourceAlpha => source.copy().map(Canvas::into_alpha),
                Input::Result(index) => results[index].copy(),
            };
            let mut inputs = step.inputs.iter().map(input);
            let mut result = step.primitive.apply(&mut inputs, &source, step.linear)?;
            result.keep_only(step.region.intersect(self.region));
            results.push(result);
        }
        results.pop().map_or_else(|| source.blank(), Ok)
    }
}

/// The grid of pixels in which a group is filtered: the way there from the group's space, and the part that is needed.
///
/// Blurs and offsets run along the group's own axes, so the grid does too. Where those are the surface's, so is the grid.
fn grid(painter: &Painter<'_, '_>, group: &Group, to_surface: Affine) -> Option<(Affine, Size)> {
    let steps = || group.filters.iter().flat_map(|filter| &filter.steps);
    let region = group.filters.iter().map(|filter| filter.region).reduce(|a, b| a.union(b))?;
    let reach = steps().fold(Vec2::ZERO, |sum, step| sum + step.primitive.reach());
    let surface = Rect::new(0.0, 0.0, painter.context.width().into(), painter.context.height().into());
    let seen = to_surface.inverse().transform_rect_bbox(surface.inflate(1.0, 1.0));
    let needed = seen.inflate(reach.x, reach.y).intersect(region);
    if !(seen.is_finite() && seen.overlaps(region) && needed.area() > 0.0) {
        return None;
    }

    let scale = axis_scales(to_surface);
    let size = Size::new(needed.width() * scale.x, needed.height() * scale.y);
    let most = painter.offscreen_pixels().min(MOST_KEPT_PIXELS / (steps().count() + 3) as f64);
    let blur = steps()
        .map(|step| step.primitive.deviation())
        .fold(0.0, |most, d| (d.x * scale.x).max(d.y * scale.y).max(most));
    let limits = [
        (most / size.area()).sqrt(),
        f64::from(MAX_SIDE - 2) / size.max_side(),
        f64::from(MAX_STD_DEVIATION - 1.0) / blur,
    ];
    let shrink = limits.into_iter().fold(1.0, f64::min);
    let upright = matches!(to_surface.as_coeffs(), [_, 0.0, 0.0, ..]);
    let to_grid =
        Affine::scale(shrink) * if upright { to_surface } else { Affine::scale_non_uniform(scale.x, scale.y) };
    let area = to_grid.transform_rect_bbox(needed).expand();
    (area.is_finite() && area.area() > 0.0).then(|| (to_grid.then_translate(-area.origin().to_vec2()), area.size()))
}

/// Draws a group's children through its filters.
#[inline(never)]
pub(crate) fn draw(painter: &mut Painter<'_, '_>, group: &Group, to_surface: Affine) -> Drawn {
    let Some((to_grid, size)) = grid(painter, group, to_surface) else { return Ok(()) };
    let mut canvas = Canvas::new(size.width as u32, size.height as u32, to_grid)?;
    painter.offscreen(canvas.view_mut()?, |painter| draw::children(painter, group, to_grid))?;
    finish(painter, group, canvas, to_surface * to_grid.inverse())
}

#[inline(never)]
fn finish(painter: &mut Painter<'_, '_>, group: &Group, source: Canvas, to_surface: Affine) -> Drawn {
    let result = group.filters.iter().try_fold(source, |canvas, filter| filter.apply(canvas))?;
    // Where the grid is the surface's, only rounding keeps this from being a move by whole pixels.
    let snapped = to_surface.as_coeffs().map(|v| if (v - v.round()).abs() < 1e-9 { v.round() } else { v });
    painter.image(&Texture::new(result.view()?)?, &ImageStyle::default(), Affine::new(snapped))
}
