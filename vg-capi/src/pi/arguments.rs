//! The structures and flags that dispmanx's functions take, and what they mean.

use crate::resources::host::{Blending, Handle, Refusal, Result};
use std::ffi::c_int;
use vg_display::{Alpha, BitmapFormat, Crop, Orientation, Rect, Rotation};

/// `VC_RECT_T`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct VcRect {
    pub(super) x: i32,
    pub(super) y: i32,
    pub(super) width: i32,
    pub(super) height: i32,
}

impl VcRect {
    /// As a destination, in pixels.
    pub(super) fn destination(self) -> Result<Rect> {
        let (Ok(width), Ok(height)) = (self.width.try_into(), self.height.try_into()) else {
            return Err(Refusal::Argument("a destination's size is negative"));
        };
        Ok(Rect::new(self.x, self.y, width, height))
    }

    /// As a source, with 16 bits of fraction. A side of no length reaches the image's edge.
    pub(super) fn crop(self) -> Crop {
        let pixels = |fixed: i32| f64::from(fixed) / 65_536.0;
        let length = |fixed: i32| if fixed == 0 { f64::INFINITY } else { pixels(fixed) };
        Crop { x: pixels(self.x), y: pixels(self.y), width: length(self.width), height: length(self.height) }
    }
}

/// `VC_DISPMANX_ALPHA_T`. The default is what a null pointer means.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct VcAlpha {
    flags: u32,
    opacity: u32,
    pub(super) mask: Handle,
}

// `DISPMANX_FLAGS_ALPHA_T` is a mode in its two lowest bits, and these.
const MODE: u32 = 3;
const FROM_SOURCE: u32 = 0;
const FIXED_ALL_PIXELS: u32 = 1;
const FIXED_NON_ZERO: u32 = 2;
const PREMULT: u32 = 1 << 16;
const MIX: u32 = 1 << 17;
const DISCARD_LOWER_LAYERS: u32 = 1 << 18;

impl VcAlpha {
    pub(super) fn opacity(self) -> u8 {
        self.opacity.min(255) as u8
    }

    /// The fixed modes put the opacity in place of a pixel's alpha, and `MIX` multiplies the two.
    pub(super) fn blending(self) -> Blending {
        let has = |flag: u32| self.flags & flag != 0;
        let mode = self.flags & MODE;
        let alpha = match mode {
            _ if mode == FROM_SOURCE || has(MIX) => {
                if has(PREMULT) {
                    Alpha::Premultiplied
                } else {
                    Alpha::Straight
                }
            }
            FIXED_ALL_PIXELS => Alpha::Opaque,
            FIXED_NON_ZERO => Alpha::Above(0),
            _ => Alpha::Above(7),
        };
        Blending {
            alpha,
            heeds_opacity: mode != FROM_SOURCE || has(MIX),
            discards_lower_layers: has(DISCARD_LOWER_LAYERS),
        }
    }
}

// `DISPMANX_TRANSFORM_T` is clockwise quarter turns in its two lowest bits, and these.
const FLIP_HORIZONTAL: u32 = 1 << 16;
const FLIP_VERTICAL: u32 = 1 << 17;
pub(super) const SNAPSHOT_NO_RGB: u32 = 1 << 25;
pub(super) const SNAPSHOT_SWAP_RED_BLUE: u32 = 1 << 27;

pub(super) fn orientation(transform: u32) -> Orientation {
    let turns = [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters];
    Orientation {
        flip_horizontal: transform & FLIP_HORIZONTAL != 0,
        flip_vertical: transform & FLIP_VERTICAL != 0,
        rotation: turns[transform as usize % 4],
    }
}

/// The format for a `VC_IMAGE_TYPE_T`.
pub(super) fn bitmap_format(image_type: c_int) -> Result<BitmapFormat> {
    Ok(match image_type {
        1 => BitmapFormat::Rgb565,    // RGB565
        5 => BitmapFormat::Rgb,       // RGB888
        6 => BitmapFormat::Indexed8,  // 8BPP
        7 => BitmapFormat::Indexed4,  // 4BPP
        15 => BitmapFormat::Rgba,     // RGBA32
        18 => BitmapFormat::Rgba4444, // RGBA16
        31 | 32 => BitmapFormat::Bgr, // BGR888 and BGR888_NP
        43 => BitmapFormat::Bgra,     // ARGB8888
        44 => BitmapFormat::Bgrx,     // XRGB8888
        49 => BitmapFormat::Rgbx,     // RGBX32
        _ => return Err(Refusal::Argument("resources of that VC_IMAGE_TYPE_T are not supported")),
    })
}

/// What a pointer leads to, or `None` if it is null.
///
/// # Safety
/// A pointer that is not null must be valid for reading.
pub(super) unsafe fn optional<T>(pointer: *const T) -> Option<T> {
    (!pointer.is_null()).then(|| unsafe { pointer.read_unaligned() })
}

pub(super) const NULL: Refusal = Refusal::Argument("a pointer is null");

/// # Safety
/// A pointer that is not null must be valid for writing.
pub(super) unsafe fn write<T>(pointer: *mut T, value: T) -> Result {
    (!pointer.is_null()).then(|| unsafe { pointer.write_unaligned(value) }).ok_or(NULL)
}
