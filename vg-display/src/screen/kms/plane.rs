//! A plane: one layer that the display hardware composes itself.

use super::card::{Dumb, Object};
use crate::geometry::{Orientation, Rotation};
use crate::picture::Placed;
use drm::control::atomic::AtomicModeReq;

/// What says which pixels a plane shows, and where.
const PLACEMENT: [&str; 10] =
    ["FB_ID", "CRTC_ID", "SRC_X", "SRC_Y", "SRC_W", "SRC_H", "CRTC_X", "CRTC_Y", "CRTC_W", "CRTC_H"];

/// The values of `alpha` and `rotation` that change nothing.
const FULL_ALPHA: u64 = 0xffff;
const UPRIGHT: u64 = 1;

/// Source coordinates have 16 bits of fraction.
const SOURCE_UNIT: f64 = 65_536.0;

pub(super) struct Plane(pub(super) Object);

impl Plane {
    /// Asks that the plane show `layer`. `None` if it is plain already that it cannot.
    pub(super) fn show(
        &self,
        request: &mut AtomicModeReq,
        crtc: &Object,
        layer: &Placed,
        has_alpha: bool,
    ) -> Option<()> {
        let Placed { crop, destination, .. } = layer;
        let source = |pixels: f64| (pixels * SOURCE_UNIT) as u64;
        // Drivers refuse less than a pixel, which is how programs stretch one colour over the screen.
        let span = |start: f64, length: f64| if length < 1.0 { [start.floor(), 1.0] } else { [start, length] };
        let [x, width] = span(crop.x, crop.width).map(source);
        let [y, height] = span(crop.y, crop.height).map(source);
        let signed = |pixels: i32| i64::from(pixels).cast_unsigned();
        let values = [
            Dumb::framebuffer(layer.frame.buffer(), has_alpha)?,
            crtc.id.get().into(),
            x,
            y,
            width,
            height,
            signed(destination.x),
            signed(destination.y),
            destination.width.into(),
            destination.height.into(),
        ];
        PLACEMENT.into_iter().zip(values).try_for_each(|(name, value)| self.0.set(request, name, value))?;
        self.set_optional(request, "alpha", u64::from(layer.opacity) * (FULL_ALPHA / 255), FULL_ALPHA)?;
        self.set_optional(request, "rotation", rotation(layer.orientation), UPRIGHT)
    }

    /// A plane that lacks the property can only have its `neutral` value.
    fn set_optional(&self, request: &mut AtomicModeReq, name: &str, value: u64, neutral: u64) -> Option<()> {
        self.0.set(request, name, value).or((value == neutral).then_some(()))
    }

    /// Asks that the plane be as it was found: off, or showing the console.
    pub(super) fn restore(&self, request: &mut AtomicModeReq) {
        for name in PLACEMENT.into_iter().chain(["alpha", "rotation"]) {
            self.0.found(name).and_then(|value| self.0.set(request, name, value));
        }
    }

    /// Whether it showed something when it was found.
    pub(super) fn was_lit(&self) -> bool {
        self.0.found("FB_ID").is_some_and(|framebuffer| framebuffer != 0)
    }
}

/// The `rotation` property has a bit for each quarter turn, counterclockwise, and then one for each flip.
fn rotation(orientation: Orientation) -> u64 {
    let turn = match orientation.rotation {
        Rotation::None => UPRIGHT,
        Rotation::ThreeQuarters => 1 << 1,
        Rotation::Half => 1 << 2,
        Rotation::Quarter => 1 << 3,
    };
    turn | u64::from(orientation.flip_horizontal) << 4 | u64::from(orientation.flip_vertical) << 5
}
