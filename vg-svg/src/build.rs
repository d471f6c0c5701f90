//! From a usvg tree to a scene.

use crate::error::Result;
use crate::filter::Filter;
use crate::paint::{self, Ink, Tile};
use crate::scene::{Draw, Group, Mask, Node};
use crate::warnings::warn;
use crate::{Error, MAX_NESTING, raster};
use std::{collections::HashMap, ptr, sync::Arc};
use usvg::tiny_skia_path::PathSegment;
use usvg::{ImageKind, ImageRendering};
use vg_api::geom::kurbo::Affine;
use vg_api::{
    BlendMode, Cap, Dash, FillRule, ImageStyle, Join, Path, Point, Rect, Sampling, Shape, Stroke, Style, Texture,
};

pub(crate) fn affine(t: usvg::Transform) -> Affine {
    Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from))
}

pub(crate) fn rect(rect: usvg::NonZeroRect) -> Rect {
    Rect::new(rect.left().into(), rect.top().into(), rect.right().into(), rect.bottom().into())
}

/// Remembers what several elements may share, by its address in the tree or, for images, by content.
#[derive(Default)]
pub(crate) struct Builder {
    shapes: HashMap<*const usvg::tiny_skia_path::Path, Shape>,
    tiles: HashMap<*const usvg::Pattern, Arc<Tile>>,
    clips: HashMap<*const usvg::ClipPath, Arc<Mask>>,
    masks: HashMap<*const usvg::Mask, Arc<Mask>>,
    textures: HashMap<Arc<Vec<u8>>, Option<Texture>>,
    depth: usize,
    /// Whether any group has a blend mode.
    blends: bool,
}

impl Builder {
    pub(crate) fn tree(&mut self, tree: &usvg::Tree) -> Result<Group> {
        let root = self.group(tree.root())?;
        Ok(Group { isolated: root.isolated || self.blends, ..root })
    }

    fn group(&mut self, source: &usvg::Group) -> Result<Group> {
        // usvg makes up to two groups of one element, and adds a few of its own.
        if self.depth > 2 * MAX_NESTING + 8 {
            return Err(Error::TooDeep);
        }
        self.depth += 1;
        let mut group = Group {
            filters: source.filters().iter().filter_map(|filter| Filter::new(filter)).map(Arc::new).collect(),
            opacity: source.opacity().get(),
            transform: affine(source.transform()),
            blend: blend_mode(source.blend_mode()),
            isolated: source.isolate(),
            ..Group::default()
        };
        self.blends |= group.blend != BlendMode::SrcOver;
        for clip in std::iter::successors(source.clip_path(), |clip| clip.clip_path()) {
            let mask = self.clip(clip)?;
            match lone_shape(&mask.content) {
                Some(shape) if group.clip.is_none() => group.clip = Some(shape),
                _ => group.masks.push(mask),
            }
        }
        for mask in std::iter::successors(source.mask(), |mask| mask.mask()) {
            group.masks.push(self.mask(mask)?);
        }
        for child in source.children() {
            match child {
                usvg::Node::Group(child) => group.children.push(Node::Group(Box::new(self.group(child)?))),
                usvg::Node::Text(text) => group.children.push(Node::Group(Box::new(self.group(text.flattened())?))),
                usvg::Node::Path(path) if path.is_visible() => self.path(path, &mut group.children)?,
                usvg::Node::Image(image) if image.is_visible() => group.children.extend(self.image(image)?),
                usvg::Node::Path(_) | usvg::Node::Image(_) => {}
            }
        }
        self.depth -= 1;
        Ok(group)
    }

    fn clip(&mut self, clip: &usvg::ClipPath) -> Result<Arc<Mask>> {
        if let Some(known) = self.clips.get(&ptr::from_ref(clip)) {
            return Ok(known.clone());
        }
        let mut content = self.group(clip.root())?;
        content.transform = affine(clip.transform()) * content.transform;
        bake_transforms(&mut content);
        let mask = Arc::new(Mask { content, region: None, by_luminance: false });
        self.clips.insert(clip, mask.clone());
        Ok(mask)
    }

    fn mask(&mut self, source: &usvg::Mask) -> Result<Arc<Mask>> {
        if let Some(known) = self.masks.get(&ptr::from_ref(source)) {
            return Ok(known.clone());
        }
        let by_luminance = source.kind() == usvg::MaskType::Luminance;
        if by_luminance && source.color_interpolation() == usvg::ColorInterpolation::LinearRGB {
            warn("color-interpolation=\"linearRGB\" is not supported on a mask; sRGB is used");
        }
        let mut content = self.group(source.root())?;
        content.isolated |= self.blends;
        let mask = Arc::new(Mask { content, region: Some(rect(source.rect())), by_luminance });
        self.masks.insert(source, mask.clone());
        Ok(mask)
    }

    fn path(&mut self, path: &usvg::Path, out: &mut Vec<Node>) -> Result {
        let shape = self.shapes.entry(path.data()).or_insert_with(|| outline(path.data()).into()).clone();
        let rule = |fill: &usvg::Fill| match fill.rule() {
            usvg::FillRule::NonZero => FillRule::NonZero,
            usvg::FillRule::EvenOdd => FillRule::EvenOdd,
        };
        let mut passes = [
            path.fill().map(|fill| (Style::Fill(rule(fill)), fill.paint(), fill.opacity())),
            path.stroke().map(|stroke| (Style::Stroke(pen(stroke)), stroke.paint(), stroke.opacity())),
        ];
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            passes.reverse();
        }
        for (style, paint, opacity) in passes.into_iter().flatten() {
            let (ink, crisp) = (self.ink(paint, opacity.get())?, !path.rendering_mode().use_shape_antialiasing());
            out.push(Node::Draw(Draw { id: path.id().into(), shape: shape.clone(), style, ink, crisp }));
        }
        Ok(())
    }

    fn ink(&mut self, source: &usvg::Paint, opacity: f32) -> Result<Ink> {
        Ok(match source {
            usvg::Paint::Color(color) => Ink::Paint(paint::color(*color, opacity).into()),
            usvg::Paint::LinearGradient(gradient) => Ink::Paint(paint::linear(gradient, opacity)),
            usvg::Paint::RadialGradient(gradient) => Ink::Paint(paint::radial(gradient, opacity)),
            usvg::Paint::Pattern(pattern) => {
                let key = Arc::as_ptr(pattern);
                if !self.tiles.contains_key(&key) {
                    let tile =
                        Tile::new(self.group(pattern.root())?, rect(pattern.rect()), affine(pattern.transform()));
                    self.tiles.insert(key, Arc::new(tile));
                }
                Ink::Pattern(self.tiles[&key].clone(), opacity)
            }
        })
    }

    fn image(&mut self, image: &usvg::Image) -> Result<Option<Node>> {
        let size = Rect::new(0.0, 0.0, image.size().width().into(), image.size().height().into());
        let (name, data, decode): (_, _, fn(&[u8]) -> raster::Decoded) = match image.kind() {
            ImageKind::PNG(data) => ("PNG", data, raster::png),
            ImageKind::JPEG(data) => ("JPEG", data, raster::jpeg),
            ImageKind::GIF(data) => ("GIF", data, raster::gif),
            ImageKind::WEBP(data) => ("WebP", data, raster::webp),
            ImageKind::SVG(tree) => {
                let children = vec![Node::Group(Box::new(self.group(tree.root())?))];
                let clip = Some((size.into(), FillRule::NonZero));
                return Ok(Some(Node::Group(Box::new(Group { children, clip, ..Group::default() }))));
            }
        };
        let texture = self.textures.entry(data.clone()).or_insert_with(|| {
            decode(data).map_err(|error| warn(format_args!("a {name} image is left out: {error}"))).ok()
        });
        let sampling = match image.rendering_mode() {
            ImageRendering::OptimizeSpeed | ImageRendering::CrispEdges | ImageRendering::Pixelated => Sampling::Nearest,
            _ => Sampling::Area,
        };
        Ok(texture.clone().map(|texture| Node::Image(texture, Box::new(ImageStyle::default().with_sampling(sampling)))))
    }
}

/// Takes the only child of a clip path out of its groups, if they do no more than move it.
fn bake_transforms(clip: &mut Group) {
    while let [Node::Group(only)] = &mut clip.children[..]
        && !only.needs_layer()
    {
        clip.transform *= only.transform;
        clip.children = std::mem::take(&mut only.children);
    }
    if let [Node::Draw(only)] = &mut clip.children[..] {
        only.shape = only.shape.path().transformed(&crate::draw::transform::<(), ()>(clip.transform)).into();
        clip.transform = Affine::IDENTITY;
    }
}

/// The shape that is all of a clip path, which the engine can apply without a second layer.
fn lone_shape(clip: &Group) -> Option<(Shape, FillRule)> {
    match &clip.children[..] {
        [Node::Draw(Draw { shape, style: Style::Fill(rule), crisp: false, .. })] if shape.path().is_finite() => {
            Some((shape.clone(), *rule))
        }
        _ => None,
    }
}

fn outline(data: &usvg::tiny_skia_path::Path) -> Path {
    let (mut path, point) = (Path::new(), |p: usvg::tiny_skia_path::Point| Point::new(p.x.into(), p.y.into()));
    for segment in data.segments() {
        match segment {
            PathSegment::MoveTo(a) => path.move_to(point(a)),
            PathSegment::LineTo(a) => path.line_to(point(a)),
            PathSegment::QuadTo(a, b) => path.quad_to(point(a), point(b)),
            PathSegment::CubicTo(a, b, c) => path.cubic_to(point(a), point(b), point(c)),
            PathSegment::Close => path.close(),
        };
    }
    path
}

fn pen(source: &usvg::Stroke) -> Stroke {
    let mut pen = Stroke::new(source.width().get().into()).with_miter_limit(source.miterlimit().get().into());
    pen.cap = match source.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    pen.join = match source.linejoin() {
        usvg::LineJoin::Miter => Join::Miter,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
        usvg::LineJoin::MiterClip => {
            warn("stroke-linejoin=\"miter-clip\" is not supported; miter is used");
            Join::Miter
        }
    };
    // usvg has doubled a list of odd length.
    pen.dash = source.dasharray().map(|lengths| {
        let pattern: Vec<f64> = lengths.iter().map(|&length| length.into()).collect();
        Dash::new(pattern).with_phase(source.dashoffset().into()).with_reset(true)
    });
    pen
}

/// Matches one of usvg's two lists of blend modes to the engine's, which has the same names for most.
macro_rules! engine_blend_mode {
    ($mode:expr, $source:ty $(, $extra:pat => $value:expr)?) => {
        $crate::build::engine_blend_mode!(@ $mode, $source, [$($extra => $value)?]
            Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion
            Hue Saturation Color Luminosity)
    };
    (@ $mode:expr, $source:ty, [$($extra:tt)*] $($name:ident)*) => {
        match $mode {
            <$source>::Normal => vg_api::BlendMode::SrcOver,
            $(<$source>::$name => vg_api::BlendMode::$name,)*
            $($extra)*
        }
    };
}
pub(crate) use engine_blend_mode;

fn blend_mode(mode: usvg::BlendMode) -> BlendMode {
    engine_blend_mode!(mode, usvg::BlendMode, usvg::BlendMode::PlusLighter => BlendMode::Additive)
}
