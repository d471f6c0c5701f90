//! A scene as screens take it: only what can be seen, and all of it in frames.

use crate::buffer::Pool;
use crate::error::Result;
use crate::frame::Frame;
use crate::geometry::{Crop, Orientation, Rect};
use crate::pixel::OPAQUE;
use crate::scene::Scene;
use std::sync::Arc;
use vg_image::geom::memory::room_for;

/// A layer of which something is on the screen.
pub(crate) struct Placed {
    pub(crate) frame: Arc<Frame>,
    /// Within the frame, and not empty.
    pub(crate) crop: Crop,
    pub(crate) orientation: Orientation,
    pub(crate) destination: Rect,
    pub(crate) opacity: u8,
}

impl Placed {
    /// All of a frame, stretched over a screen of `size`.
    pub(crate) fn filling(frame: Arc<Frame>, (width, height): (u32, u32)) -> Self {
        let crop = Crop::ALL.within(frame.size()).expect("a frame is not empty");
        let destination = Rect::new(0, 0, width, height);
        Self { frame, crop, orientation: Orientation::default(), destination, opacity: u8::MAX }
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.frame.is_opaque() && self.opacity == u8::MAX
    }

    fn hides_screen(&self, size @ (width, height): (u32, u32)) -> bool {
        self.is_opaque() && self.destination.within(size) == [0..width as usize, 0..height as usize]
    }
}

pub(crate) struct Picture {
    pub(crate) size: (u32, u32),
    /// A premultiplied word: opaque, or else zero.
    pub(crate) background: u32,
    pub(crate) layers: Vec<Placed>,
}

impl Picture {
    pub(crate) fn new(scene: &Scene, size: (u32, u32), pool: &Arc<Pool>) -> Result<Self> {
        let mut background =
            scene.background.map_or(0, |[red, green, blue]| u32::from_be_bytes([255, red, green, blue]));
        let mut layers = room_for(scene.layers.len())?;
        // From the front, so that hidden bitmaps are not converted.
        for layer in scene.layers.iter().rev() {
            let is_off_screen = layer.destination.within(size).iter().any(|span| span.is_empty());
            if is_off_screen || layer.opacity == 0 {
                continue;
            }
            let frame = layer.content.frame(pool)?;
            let Some(crop) = layer.crop.within(frame.size()) else { continue };
            let placed = Placed {
                frame,
                crop,
                orientation: layer.orientation,
                destination: layer.destination,
                opacity: layer.opacity,
            };
            let hides_the_rest = placed.hides_screen(size);
            layers.push(placed);
            if hides_the_rest {
                background = 0;
                break;
            }
        }
        layers.reverse();
        Ok(Self { size, background, layers })
    }

    /// Whether there is nothing to show, not even a background.
    pub(crate) fn is_empty(&self) -> bool {
        self.layers.is_empty() && self.background == 0
    }

    /// Whether nothing that lies behind the screen's layers can show through.
    pub(crate) fn is_opaque(&self) -> bool {
        self.background != 0 || self.layers.iter().any(|layer| layer.hides_screen(self.size))
    }

    /// The frame whose words are the whole picture already, if there is one.
    ///
    /// A premultiplied colour is also what that colour looks like over black. So where the screen ignores alpha, a
    /// black background changes nothing.
    pub(crate) fn sole_frame(&self, screen_has_alpha: bool) -> Option<&Arc<Frame>> {
        let [layer] = &self.layers[..] else { return None };
        let plain = Placed::filling(layer.frame.clone(), self.size);
        let is_plain = layer.frame.size() == self.size
            && layer.crop == plain.crop
            && layer.orientation == plain.orientation
            && layer.destination == plain.destination
            && layer.opacity == plain.opacity;
        let needs_background = self.background != 0 && (screen_has_alpha || self.background != OPAQUE);
        (is_plain && !needs_background).then_some(&layer.frame)
    }
}
