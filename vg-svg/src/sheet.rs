//! One draw of a document, shown after each stage of the pipeline.

use crate::draw::{self, Drawn, transform};
use crate::error::Result;
use crate::paint::Ink;
use crate::scene::{Draw, Group, Node};
use crate::{Document, Error, QUALITY, lettering};
use vg_api::geom::kurbo::{Affine, BezPath};
use vg_api::geom::{View, flatten, largest_scale, pixels_touched};
use vg_api::stroke::Stroker;
use vg_api::{BlendMode, Cap, Color, Context, FillRule, Image, ImageStyle, Join, Layer, Options, Path, PixelFormat};
use vg_api::{PixelRect, Point, Quality, Rect, Sampling, Shape, Stroke, Style, Texture, pixel_rect};

const STAGES: [&str; 7] = ["PATH", "STROKED", "TRANSFORMED", "COVERAGE", "MASKED", "PAINT", "BLENDED"];
const COLUMNS: usize = 4;
const PANEL: f64 = 320.0;
const GAP: f64 = 16.0;
const CAPTION: f64 = 24.0;

const LINE: Color = Color::rgb8(25, 60, 150);
const WASH: Color = Color::rgb8(200, 218, 250);
const DOT: Color = Color::rgb8(220, 70, 40);

/// Picks one of a document's draws. A fill and a stroke are a draw each, and those within masks and patterns are not
/// counted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// The first stroke, or without one the first fill.
    #[default]
    First,
    /// By the order of painting, from 1.
    Number(usize),
    /// The stroke of the element with this `id`, or without one its fill.
    Id(String),
}

/// A draw, the way from its space to the document's, and the index of each child on the way down to it.
struct Found<'a> {
    draw: &'a Draw,
    to_document: Affine,
    route: Vec<usize>,
}

fn visit<'a>(
    group: &'a Group,
    parent: Affine,
    route: &mut Vec<usize>,
    each: &mut impl FnMut(&'a Draw, Affine, &[usize]),
) {
    for (index, child) in group.children.iter().enumerate() {
        route.push(index);
        match child {
            Node::Draw(draw) => each(draw, parent * group.transform, route),
            Node::Group(child) => visit(child, parent * group.transform, route, each),
            Node::Image(..) => {}
        }
        route.pop();
    }
}

fn find<'a>(root: &'a Group, choice: &Choice) -> Result<Found<'a>> {
    let (mut found, mut count) = (None::<Found<'a>>, 0);
    visit(root, Affine::IDENTITY, &mut Vec::new(), &mut |draw, to_document, route| {
        count += 1;
        let fits = match choice {
            Choice::First => true,
            Choice::Number(number) => *number == count,
            Choice::Id(id) => **id == *draw.id,
        };
        let is_stroke = |draw: &Draw| matches!(draw.style, Style::Stroke(_));
        if fits && found.as_ref().is_none_or(|found| is_stroke(draw) && !is_stroke(found.draw)) {
            found = Some(Found { draw, to_document, route: route.to_vec() });
        }
    });
    found.ok_or_else(|| {
        Error::NoSuchDraw(match choice {
            Choice::First => "the document has no fill or stroke".into(),
            Choice::Number(number) => format!("there is no draw {number}; the document has {count}, numbered from 1"),
            Choice::Id(id) => format!("no shape that is drawn has the id {id:?}"),
        })
    })
}

/// The document up to the end of `route`, where `last` takes the draw's place. If `alone`, all else is left out but
/// the clips and masks around it.
fn cut(group: &Group, route: &[usize], last: Draw, alone: bool) -> Group {
    let mut children = group.children[if alone { route[0] } else { 0 }..route[0]].to_vec();
    children.push(match &group.children[route[0]] {
        Node::Group(child) => Node::Group(Box::new(cut(child, &route[1..], last, alone))),
        _ => Node::Draw(last),
    });
    let mut out = Group {
        children,
        clip: group.clip.clone(),
        masks: group.masks.clone(),
        filters: group.filters.clone(),
        ..*group
    };
    if alone {
        (out.filters, out.opacity, out.blend) = (Vec::new(), 1.0, BlendMode::SrcOver);
    }
    out
}

/// The polygons that stages 2 and 3 make of a draw, to within a quarter of a unit.
fn outline(draw: &Draw, to_target: Affine) -> Drawn<Path> {
    let (mut out, view) = (Path::new(), View::new(0.25).with_transform(transform::<(), ()>(to_target)));
    match &draw.style {
        Style::Fill(_) => flatten(draw.shape.path(), &view, &mut out),
        Style::Stroke(stroke) => Stroker::new().stroke(draw.shape.path(), stroke, &view, &mut out)?,
    }
    Ok(out)
}

/// Puts `subject` in the middle of a panel, with y turned over if `flip`.
fn frame(subject: Rect, flip: bool) -> Affine {
    let scale = PANEL / subject.size().max_side().max(1e-9);
    let middle = Affine::translate((PANEL / 2.0, PANEL / 2.0));
    middle
        * Affine::scale_non_uniform(scale, if flip { -scale } else { scale })
        * Affine::translate(-subject.center().to_vec2())
}

/// A square around `rect`, with a margin.
fn around(rect: Rect) -> Rect {
    let side = rect.size().max_side() * 1.15;
    Rect::from_center_size(rect.center(), (side, side))
}

fn hairline(sheet: &mut Context<'_>, path: impl Into<Path>, width: f64, color: Color) -> Drawn {
    sheet.stroke(&Shape::new(path), &Stroke::new(width).with_cap(Cap::Round).with_join(Join::Round), &color.into())
}

fn dots(sheet: &mut Context<'_>, path: &Path, size: f64) -> Drawn {
    let mut dots = BezPath::new();
    for element in path {
        element.map(|point| {
            dots.move_to(point);
            dots.line_to(point);
            point
        });
    }
    hairline(sheet, dots, size, DOT)
}

fn show_outline(sheet: &mut Context<'_>, outline: Path, style: &Style) -> Drawn {
    let rule = if let Style::Fill(rule) = style { *rule } else { FillRule::NonZero };
    sheet.fill(&outline.clone().into(), rule, &WASH.into())?;
    hairline(sheet, outline.clone(), 1.0, LINE)?;
    dots(sheet, &outline, 2.0)
}

/// What the panels share: the draw, and the part of the surface around it.
struct Subject<'a> {
    root: &'a Group,
    found: Found<'a>,
    to_surface: Affine,
    crop: PixelRect,
    quality: Quality,
    options: &'a Options,
}

impl Subject<'_> {
    fn crop_rect(&self) -> Rect {
        let (min, max) = (self.crop.min.to_f64(), self.crop.max.to_f64());
        Rect::new(min.x, min.y, max.x, max.y)
    }

    fn panel(&self, stage: usize, sheet: &mut Context<'_>) -> Drawn {
        let (draw, route) = (self.found.draw, &self.found.route);
        let to_surface = self.to_surface * self.found.to_document;
        let white = Draw { ink: Ink::Paint(Color::WHITE.into()), ..draw.clone() };
        let bare =
            |draw| Group { children: vec![Node::Draw(draw)], transform: self.found.to_document, ..Group::default() };
        match stage {
            0 | 1 => {
                let bounds = outline(draw, Affine::scale(largest_scale(&to_surface)))?.bounds().unwrap_or_default();
                let bounds = bounds.scale_from_origin(1.0 / largest_scale(&to_surface));
                let to_panel =
                    frame(around(draw.shape.path().control_bounds().map_or(bounds, |b| b.union(bounds))), true);
                if stage == 1 {
                    return show_outline(sheet, outline(draw, to_panel)?, &draw.style);
                }
                let path = draw.shape.path().transformed(&transform::<(), ()>(to_panel));
                hairline(sheet, path.clone(), 1.5, LINE)?;
                dots(sheet, &path, 4.0)
            }
            2 => {
                let to_panel = transform::<(), ()>(frame(self.crop_rect(), false));
                show_outline(sheet, outline(draw, to_surface)?.transformed(&to_panel), &draw.style)
            }
            3 => self.pixels(&bare(white), Color::BLACK, sheet),
            4 => self.pixels(&cut(self.root, route, white, true), Color::BLACK, sheet),
            5 => {
                let shape = to_surface.inverse().transform_rect_bbox(self.crop_rect().inflate(2.0, 2.0)).into();
                self.pixels(
                    &bare(Draw { shape, style: Style::Fill(FillRule::NonZero), ..draw.clone() }),
                    Color::TRANSPARENT,
                    sheet,
                )
            }
            _ => self.pixels(&cut(self.root, route, draw.clone(), false), Color::TRANSPARENT, sheet),
        }
    }

    /// Renders `scene` at the surface's own resolution, and fits those pixels to the panel.
    fn pixels(&self, scene: &Group, background: Color, sheet: &mut Context<'_>) -> Drawn {
        let (size, crop) = (self.crop.size().to_u32(), self.crop_rect());
        let mut context = Context::new(size.width, size.height, PixelFormat::RGBA_PRE, self.options)?;
        context.clear(context.bounds(), background)?;
        context.state.quality = self.quality;
        context.state.transform = transform(self.to_surface.then_translate(-crop.origin().to_vec2()));
        draw::root(scene, &mut context)?;
        let sampling = if crop.size().max_side() <= PANEL / 2.0 { Sampling::Nearest } else { Sampling::Area };
        let to_panel = transform(frame(Rect::from_origin_size(Point::ZERO, crop.size()), false));
        let style = ImageStyle::default().with_sampling(sampling).with_transform(to_panel);
        sheet.draw_image(&Texture::new(context.to_image(PixelFormat::RGBA_PRE)?.view())?, &style)
    }
}

impl Document {
    /// A labelled sheet that shows one draw after each stage: its path, its stroked outline, that transformed to the
    /// surface, its coverage, that under its clips and masks, its paint, and the picture once it is blended.
    ///
    /// The draw is shown as `surface` would get it, with its size, transform, quality and options. That is not changed.
    #[doc(hidden)]
    pub fn stage_sheet(&self, choice: &Choice, surface: &Context<'_>) -> Result<Image> {
        let (found, to_surface) = (find(&self.root, choice)?, vg_api::geom::to_affine(&surface.state.transform));
        let bounds = outline(found.draw, to_surface * found.to_document)?.bounds();
        let crop = bounds.and_then(|bounds| pixels_touched(around(bounds).inflate(1.0, 1.0), surface.bounds()));
        let crop = crop.ok_or_else(|| Error::NoSuchDraw("that draw covers no part of the picture".into()))?;
        let (quality, options) = (surface.state.quality, surface.options());
        let subject = Subject { root: &self.root, found, to_surface, crop, quality, options };

        let (across, up) = (PANEL + GAP, PANEL + CAPTION + GAP);
        let (width, height) = (COLUMNS as f64 * across + GAP, STAGES.len().div_ceil(COLUMNS) as f64 * up + GAP);
        let mut sheet = Context::new(width as u32, height as u32, PixelFormat::RGBA_PRE, options)?;
        sheet.state.quality = QUALITY;
        sheet.clear(sheet.bounds(), Color::rgb8(236, 238, 242))?;
        for (stage, name) in STAGES.into_iter().enumerate() {
            let corner = (GAP + (stage % COLUMNS) as f64 * across, height - (stage / COLUMNS + 1) as f64 * up);
            sheet.clear(pixel_rect(corner.0 as i32, corner.1 as i32, PANEL as i32, PANEL as i32), Color::WHITE)?;
            sheet.state.transform = transform(Affine::translate(corner));
            let caption = Affine::new([1.2, 0.0, 0.0, -1.2, 1.0, PANEL + 8.0 + 1.2 * lettering::HEIGHT]);
            hairline(&mut sheet, caption * lettering::word(name), 1.5, Color::rgb8(50, 55, 70))?;
            sheet
                .push_layer(Layer::default().with_clip(Rect::new(0.0, 0.0, PANEL, PANEL).into(), FillRule::NonZero))?;
            subject.panel(stage, &mut sheet)?;
            sheet.pop_layer()?;
        }
        Ok(sheet.to_image(PixelFormat::RGBA_PRE)?)
    }
}
