//! Takes coverage to the stages that work on images, and back. A mask's values are the pixels of an alpha image.

use crate::error::Result;
use crate::{Context, ExecutorKind, ImageMut, ImageRef, ImageStyle, Mask, PixelFormat, PixelPoint, PixelRect};
use crate::{Sampling, Texture, Tiling, Transform};
use vg_geom::SurfaceSpace;
use vg_image::{Encoding, Filter, FilterOptions};

/// Moves `corner` to the origin.
pub(super) fn from_corner(corner: PixelPoint) -> Transform<SurfaceSpace, SurfaceSpace> {
    Transform::translation(-f64::from(corner.x), -f64::from(corner.y))
}

/// An alpha surface that stands for `area` of the context's. It is boxed to keep deep recursion off the stack.
pub(super) fn alpha_surface(context: &Context<'_>, area: PixelRect) -> Result<Box<Context<'static>>> {
    let options = context.options().clone().with_executor(ExecutorKind::Cpu).with_samples(1);
    Ok(Box::new(Context::new(area.width() as u32, area.height() as u32, PixelFormat::A8, &options)?))
}

fn as_image(mask: &Mask) -> Result<ImageRef<'_>> {
    Ok(ImageRef::new(mask.values(), mask.width(), mask.height(), mask.width() as isize, PixelFormat::A8)?)
}

/// A new mask, which `write` fills as an image.
fn written(width: u32, height: u32, write: impl FnOnce(ImageMut<'_>) -> Result) -> Result<Mask> {
    let mut mask = Mask::new(width, height, 0)?;
    write(ImageMut::new(mask.values_mut(), width, height, width as isize, PixelFormat::A8)?)?;
    Ok(mask)
}

pub(super) fn read_alpha(surface: &mut Context<'_>) -> Result<Mask> {
    written(surface.width(), surface.height(), |out| surface.read_pixels(PixelPoint::zero(), out))
}

pub(super) fn blurred(sharp: &Mask, std_deviation: f32) -> Result<Mask> {
    let filter = Filter::GaussianBlur { std_deviation: (std_deviation, std_deviation), tiling: Tiling::Pad };
    // Coverage is linear.
    let options = FilterOptions::new(Encoding { linear: true, premultiplied: false });
    written(sharp.width(), sharp.height(), |mut out| Ok(out.filter_from(as_image(sharp)?, &filter, options)?))
}

/// `area` of the surface's pixels, from a mask that starts at the cell `corner` of a grid `step` pixels wide.
pub(super) fn enlarged(
    context: &Context<'_>,
    coarse: &Mask,
    corner: PixelPoint,
    step: f64,
    area: PixelRect,
) -> Result<Mask> {
    let mut surface = alpha_surface(context, area)?;
    let placed = Transform::translation(corner.x.into(), corner.y.into()).then_scale(step, step);
    surface.state.transform = placed.then(&from_corner(area.min));
    let texture = Texture::new(as_image(coarse)?)?;
    surface.draw_image(&texture, &ImageStyle::default().with_sampling(Sampling::Bilinear))?;
    read_alpha(&mut surface)
}
