//! One draw of a document, shown after each stage of the pipeline.
//!
//! The first three panels are diagrams of its geometry. The others are real pixels: the document is cut down to a scene
//! that stops at that stage, and the engine draws that at the surface's own resolution.
//!
//! ```text
//! PATH      STROKED   TRANSFORMED   COVERAGE
//! MASKED    PAINT     BLENDED
//! ```

mod choice;
mod diagram;
mod lettering;

pub use choice::DrawChoice;

use crate::document::{Document, QUALITY};
use crate::draw;
use crate::error::{Drawn, Error, Result};
use crate::geometry::transform;
use crate::scene::{Draw, Group, Node, PaintServer};
use choice::Found;
use diagram::{hairline, show_outline, show_path};
use vg_api::geom::kurbo::Affine;
use vg_api::geom::{View, flatten, largest_scale, pixels_touched};
use vg_api::stroke::Stroker;
use vg_api::{Color, Context, FillRule, Image, ImageStyle, Layer, Options, Path, PixelFormat};
use vg_api::{PixelRect, Point, Quality, Rect, Sampling, Style, Texture, pixel_rect};

#[derive(Clone, Copy)]
enum Stage {
    Path,
    Stroked,
    Transformed,
    Coverage,
    Masked,
    Paint,
    Blended,
}

const STAGES: [(Stage, &str); 7] = [
    (Stage::Path, "PATH"),
    (Stage::Stroked, "STROKED"),
    (Stage::Transformed, "TRANSFORMED"),
    (Stage::Coverage, "COVERAGE"),
    (Stage::Masked, "MASKED"),
    (Stage::Paint, "PAINT"),
    (Stage::Blended, "BLENDED"),
];
const COLUMNS: usize = 4;

// The layout, in pixels. A cell is a square panel, the caption above it, and a gap.
const PANEL: f64 = 320.0;
const GAP: f64 = 16.0;
const CAPTION: f64 = 24.0;
const CELL_WIDTH: f64 = PANEL + GAP;
const CELL_HEIGHT: f64 = PANEL + CAPTION + GAP;
const BASELINE: f64 = PANEL + 8.0;
const LETTER_SCALE: f64 = 1.2;

const BACKGROUND: Color = Color::rgb8(236, 238, 242);
const LETTERS: Color = Color::rgb8(50, 55, 70);

/// A panel's side over that of what it shows.
const MARGIN: f64 = 1.15;

/// How far the polygons that are shown may stray from their curves, in pixels.
const TOLERANCE: f64 = 0.25;

impl Document {
    /// A labelled sheet that shows one draw after each stage: its path, its stroked outline, that transformed to the
    /// surface, its coverage, that under its clips and masks, its paint, and the picture once it is blended.
    ///
    /// The draw is shown as `surface` would get it, with its size, transform, quality and options. That is not changed.
    /// The sheet is for people to look at: its size and layout may differ from one version to the next.
    pub fn stage_sheet(&self, choice: &DrawChoice, surface: &Context<'_>) -> Result<Image> {
        let subject = Subject::new(&self.root, choice, surface)?;
        let width = COLUMNS as f64 * CELL_WIDTH + GAP;
        let height = STAGES.len().div_ceil(COLUMNS) as f64 * CELL_HEIGHT + GAP;
        let mut sheet = Context::new(width as u32, height as u32, PixelFormat::RGBA_PRE, subject.options)?;
        sheet.state.quality = QUALITY;
        sheet.clear(sheet.bounds(), BACKGROUND)?;
        for (index, (stage, name)) in STAGES.into_iter().enumerate() {
            let left = GAP + (index % COLUMNS) as f64 * CELL_WIDTH;
            let bottom = height - (index / COLUMNS + 1) as f64 * CELL_HEIGHT;
            sheet.clear(pixel_rect(left as i32, bottom as i32, PANEL as i32, PANEL as i32), Color::WHITE)?;
            sheet.state.transform = transform(Affine::translate((left, bottom)));
            caption(&mut sheet, name)?;
            let panel = Rect::new(0.0, 0.0, PANEL, PANEL);
            sheet.push_layer(Layer::default().with_clip(panel.into(), FillRule::NonZero))?;
            subject.show(stage, &mut sheet)?;
            sheet.pop_layer()?;
        }
        Ok(sheet.to_image(PixelFormat::RGBA_PRE)?)
    }
}

fn caption(sheet: &mut Context<'_>, name: &str) -> Drawn {
    let top = BASELINE + LETTER_SCALE * lettering::HEIGHT;
    let to_panel = Affine::new([LETTER_SCALE, 0.0, 0.0, -LETTER_SCALE, 1.0, top]);
    hairline(sheet, to_panel * lettering::word(name), 1.5, LETTERS)
}

/// What the panels share: the draw, and the part of the surface around it.
struct Subject<'a> {
    root: &'a Group,
    found: Found<'a>,
    document_to_surface: Affine,
    crop: PixelRect,
    quality: Quality,
    options: &'a Options,
}

impl<'a> Subject<'a> {
    fn new(root: &'a Group, choice: &DrawChoice, surface: &'a Context<'_>) -> Result<Self> {
        let found = choice::find(root, choice)?;
        let document_to_surface = vg_api::geom::to_affine(&surface.state.transform);
        let bounds = outline(found.draw, document_to_surface * found.to_document)?.bounds();
        let crop = bounds.and_then(|bounds| pixels_touched(around(bounds).inflate(1.0, 1.0), surface.bounds()));
        let crop = crop.ok_or_else(|| Error::NoSuchDraw("that draw covers no part of the picture".into()))?;
        Ok(Self { root, found, document_to_surface, crop, quality: surface.state.quality, options: surface.options() })
    }

    fn show(&self, stage: Stage, sheet: &mut Context<'_>) -> Drawn {
        let draw = self.found.draw;
        let route = &self.found.route;
        let white = || Draw { paint: PaintServer::Paint(Color::WHITE.into()), ..draw.clone() };
        match stage {
            Stage::Path => show_path(sheet, draw.shape.path().transformed(&transform::<(), ()>(self.user_to_panel()?))),
            Stage::Stroked => show_outline(sheet, outline(draw, self.user_to_panel()?)?, &draw.style),
            Stage::Transformed => {
                let to_panel = transform::<(), ()>(frame(self.crop_rect(), false));
                show_outline(sheet, outline(draw, self.user_to_surface())?.transformed(&to_panel), &draw.style)
            }
            Stage::Coverage => self.show_pixels(&self.alone(white()), Color::BLACK, sheet),
            Stage::Masked => self.show_pixels(&choice::masked_only(self.root, route, white()), Color::BLACK, sheet),
            Stage::Paint => {
                let whole_panel = self.crop_rect().inflate(2.0, 2.0);
                let shape = self.user_to_surface().inverse().transform_rect_bbox(whole_panel).into();
                let flood = Draw { shape, style: Style::Fill(FillRule::NonZero), ..draw.clone() };
                self.show_pixels(&self.alone(flood), Color::TRANSPARENT, sheet)
            }
            Stage::Blended => self.show_pixels(&choice::up_to(self.root, route), Color::TRANSPARENT, sheet),
        }
    }

    fn crop_rect(&self) -> Rect {
        let (min, max) = (self.crop.min.to_f64(), self.crop.max.to_f64());
        Rect::new(min.x, min.y, max.x, max.y)
    }

    fn user_to_surface(&self) -> Affine {
        self.document_to_surface * self.found.to_document
    }

    /// Fits the draw's outline and its control points to a panel, along its own axes.
    fn user_to_panel(&self) -> Drawn<Affine> {
        let draw = self.found.draw;
        // The tolerance is in pixels, so the outline is measured at the surface's scale.
        let scale = largest_scale(&self.user_to_surface());
        let scaled = outline(draw, Affine::scale(scale))?.bounds().unwrap_or_default();
        let bounds = scaled.scale_from_origin(1.0 / scale);
        let with_controls = draw.shape.path().control_bounds().map_or(bounds, |controls| controls.union(bounds));
        Ok(frame(around(with_controls), true))
    }

    /// A scene of nothing but `draw`, in the chosen draw's place.
    fn alone(&self, draw: Draw) -> Group {
        Group { children: vec![Node::Draw(draw)], transform: self.found.to_document, ..Group::default() }
    }

    /// Renders `scene` at the surface's own resolution, and fits those pixels to the panel.
    fn show_pixels(&self, scene: &Group, background: Color, sheet: &mut Context<'_>) -> Drawn {
        let size = self.crop.size().to_u32();
        let crop = self.crop_rect();
        let mut context = Context::new(size.width, size.height, PixelFormat::RGBA_PRE, self.options)?;
        context.clear(context.bounds(), background)?;
        context.state.quality = self.quality;
        context.state.transform = transform(self.document_to_surface.then_translate(-crop.origin().to_vec2()));
        draw::scene(scene, &mut context)?;

        // Pixels that are at least doubled are shown as squares.
        let sampling = if crop.size().max_side() <= PANEL / 2.0 { Sampling::Nearest } else { Sampling::Area };
        let to_panel = transform(frame(Rect::from_origin_size(Point::ZERO, crop.size()), false));
        let style = ImageStyle::default().with_sampling(sampling).with_transform(to_panel);
        sheet.draw_image(&Texture::new(context.to_image(PixelFormat::RGBA_PRE)?.view())?, &style)
    }
}

/// The polygons that stages 2 and 3 make of a draw.
fn outline(draw: &Draw, to_target: Affine) -> Drawn<Path> {
    let view = View::new(TOLERANCE).with_transform(transform::<(), ()>(to_target));
    let mut out = Path::new();
    match &draw.style {
        Style::Fill(_) => flatten(draw.shape.path(), &view, &mut out),
        Style::Stroke(stroke) => Stroker::new().stroke(draw.shape.path(), stroke, &view, &mut out)?,
    }
    Ok(out)
}

/// Puts `subject` in the middle of a panel, with y turned over if `flip`.
fn frame(subject: Rect, flip: bool) -> Affine {
    let scale = PANEL / subject.size().max_side().max(1e-9);
    let to_origin = Affine::translate(-subject.center().to_vec2());
    let resize = Affine::scale_non_uniform(scale, if flip { -scale } else { scale });
    let to_middle = Affine::translate((PANEL / 2.0, PANEL / 2.0));
    to_middle * resize * to_origin
}

/// A square around `rect`, with a margin.
fn around(rect: Rect) -> Rect {
    let side = rect.size().max_side() * MARGIN;
    Rect::from_center_size(rect.center(), (side, side))
}
