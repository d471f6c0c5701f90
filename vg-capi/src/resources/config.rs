//! The configs and their attributes.

use super::fault::{Fault, Result};
use crate::egl::constants::*;
use vg_api::PixelFormat::{self, *};
use vg_api::image::{Encoding, MAX_SIDE, Model};

#[derive(Debug, PartialEq)]
pub(crate) struct Config {
    pub(crate) id: EGLint,
    /// Straight sRGB, premultiplied sRGB, straight linear and premultiplied linear.
    formats: [PixelFormat; 4],
    pub(crate) samples: u32,
}

const TRUE_COLOR: [PixelFormat; 4] = [Sabgr8888, Sabgr8888Pre, Labgr8888, Labgr8888Pre];

/// Each config's id, which is also its handle, is its index plus one.
pub(crate) static CONFIGS: [Config; 10] = [
    Config { id: 1, formats: TRUE_COLOR, samples: 1 },
    Config { id: 2, formats: [Sxbgr8888, Sxbgr8888Pre, Lxbgr8888, Lxbgr8888Pre], samples: 1 },
    Config { id: 3, formats: [Srgb565, Srgb565Pre, Lrgb565, Lrgb565Pre], samples: 1 },
    Config { id: 4, formats: [Srgba5551, Srgba5551Pre, Lrgba5551, Lrgba5551Pre], samples: 1 },
    Config { id: 5, formats: [Srgba4444, Srgba4444Pre, Lrgba4444, Lrgba4444Pre], samples: 1 },
    Config { id: 6, formats: [Sl8, Sl8Pre, Ll8, Ll8Pre], samples: 1 },
    Config { id: 7, formats: [A8; 4], samples: 1 },
    Config { id: 8, formats: [Sbw1, Sbw1Pre, Bw1, Bw1Pre], samples: 1 },
    Config { id: 9, formats: TRUE_COLOR, samples: 4 },
    Config { id: 10, formats: TRUE_COLOR, samples: 16 },
];

/// The longest swap interval, in sixtieths of a second.
pub(crate) const MAX_SWAP_INTERVAL: EGLint = 10;

/// The bits of `EGL_SURFACE_TYPE` that every config has.
const COMMON_SURFACE_TYPE: EGLint = EGL_PBUFFER_BIT
    | EGL_VG_COLORSPACE_LINEAR_BIT
    | EGL_VG_ALPHA_FORMAT_PRE_BIT
    | EGL_SWAP_BEHAVIOR_PRESERVED_BIT
    | EGL_MULTISAMPLE_RESOLVE_BOX_BIT;

impl Config {
    pub(crate) fn find(config: EGLConfig) -> Result<&'static Self> {
        CONFIGS.get(config.addr().wrapping_sub(1)).ok_or(Fault::Config)
    }

    pub(crate) fn format(&self, encoding: Encoding) -> PixelFormat {
        self.formats[usize::from(encoding.linear) * 2 + usize::from(encoding.premultiplied)]
    }

    /// Whether pixels of `format` have the same channels at the same depths.
    pub(crate) fn fits(&self, format: PixelFormat) -> bool {
        let own = self.formats[0].layout();
        let other = format.layout();
        own.model == other.model && own.widths == other.widths
    }

    pub(crate) fn suits_windows(&self) -> bool {
        self.formats[0].layout().model == Model::Color
    }

    pub(crate) fn attribute(&self, name: EGLint) -> Result<EGLint> {
        let layout = self.formats[0].layout();
        let is_color = layout.model == Model::Color;
        let [first, second, third, alpha] = layout.widths.map(|bits| bits as EGLint);
        let [red, green, blue] = if is_color { [first, second, third] } else { [0; 3] };
        let luminance = if layout.model == Model::Luminance { first } else { 0 };
        Ok(match name {
            EGL_CONFIG_ID => self.id,
            EGL_RED_SIZE => red,
            EGL_GREEN_SIZE => green,
            EGL_BLUE_SIZE => blue,
            EGL_ALPHA_SIZE => alpha,
            EGL_LUMINANCE_SIZE => luminance,
            EGL_BUFFER_SIZE => red + green + blue + alpha + luminance,
            EGL_ALPHA_MASK_SIZE => 8,
            EGL_COLOR_BUFFER_TYPE if is_color => EGL_RGB_BUFFER,
            EGL_COLOR_BUFFER_TYPE => EGL_LUMINANCE_BUFFER,
            EGL_SAMPLE_BUFFERS => (self.samples > 1).into(),
            EGL_SAMPLES if self.samples > 1 => self.samples as EGLint,
            EGL_SURFACE_TYPE if self.suits_windows() => COMMON_SURFACE_TYPE | EGL_WINDOW_BIT,
            EGL_SURFACE_TYPE => COMMON_SURFACE_TYPE,
            // Also on the multisampled configs, which miss a few results: the Khronos suite skips a config without it.
            EGL_RENDERABLE_TYPE | EGL_CONFORMANT => EGL_OPENVG_BIT,
            EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => MAX_SIDE as EGLint,
            EGL_MAX_PBUFFER_PIXELS => MAX_SIDE.pow(2) as EGLint,
            EGL_MAX_SWAP_INTERVAL => MAX_SWAP_INTERVAL,
            EGL_CONFIG_CAVEAT | EGL_TRANSPARENT_TYPE | EGL_NATIVE_VISUAL_TYPE => EGL_NONE,
            EGL_SAMPLES
            | EGL_DEPTH_SIZE
            | EGL_STENCIL_SIZE
            | EGL_LEVEL
            | EGL_NATIVE_RENDERABLE
            | EGL_NATIVE_VISUAL_ID => 0,
            EGL_TRANSPARENT_BLUE_VALUE..=EGL_TRANSPARENT_RED_VALUE
            | EGL_BIND_TO_TEXTURE_RGB..=EGL_MIN_SWAP_INTERVAL => 0,
            _ => return Err(Fault::Attribute),
        })
    }
}
