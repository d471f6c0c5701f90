//! The configs, and choosing among them (section 3.4 of the EGL specification).

use super::constants::*;
use super::display::{handle, with_display};
use super::{Fault, Result, answer, attempt, attributes, ensure};
use vg_api::PixelFormat::{self, *};
use vg_api::image::{Encoding, MAX_SIDE, Model};

#[derive(Debug, PartialEq)]
pub(super) struct Config {
    pub(super) id: EGLint,
    /// Straight sRGB, premultiplied sRGB, straight linear and premultiplied linear.
    formats: [PixelFormat; 4],
    pub(super) samples: u32,
}

const TRUE_COLOR: [PixelFormat; 4] = [Sabgr8888, Sabgr8888Pre, Labgr8888, Labgr8888Pre];

static CONFIGS: [Config; 10] = [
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
pub(super) const MAX_SWAP_INTERVAL: EGLint = 10;

/// How a wanted value is compared with a config's.
enum Criterion {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

impl Criterion {
    fn of(attribute: EGLint) -> Self {
        match attribute {
            EGL_BUFFER_SIZE..=EGL_STENCIL_SIZE
            | EGL_SAMPLES
            | EGL_SAMPLE_BUFFERS
            | EGL_LUMINANCE_SIZE
            | EGL_ALPHA_MASK_SIZE => Self::AtLeast,
            EGL_SURFACE_TYPE | EGL_RENDERABLE_TYPE | EGL_CONFORMANT => Self::Mask,
            EGL_MAX_PBUFFER_HEIGHT..=EGL_MAX_PBUFFER_WIDTH | EGL_NATIVE_VISUAL_ID | EGL_NATIVE_VISUAL_TYPE => {
                Self::Ignored
            }
            _ => Self::Exact,
        }
    }
}

impl Config {
    pub(super) fn find(config: EGLConfig) -> Result<&'static Self> {
        CONFIGS.get(config.addr().wrapping_sub(1)).ok_or(Fault::Config)
    }

    pub(super) fn format(&self, encoding: Encoding) -> PixelFormat {
        self.formats[usize::from(encoding.linear) * 2 + usize::from(encoding.premultiplied)]
    }

    /// Whether pixels of `format` have the same channels at the same depths.
    pub(super) fn fits(&self, format: PixelFormat) -> bool {
        let (own, other) = (self.formats[0].layout(), format.layout());
        (own.model, own.widths) == (other.model, other.widths)
    }

    pub(super) fn suits_windows(&self) -> bool {
        self.formats[0].layout().model == Model::Color
    }

    fn attribute(&self, name: EGLint) -> Result<EGLint> {
        let layout = self.formats[0].layout();
        let width =
            |model: Model, channel: usize| if layout.model == model { layout.widths[channel] as EGLint } else { 0 };
        let sizes = [
            width(Model::Color, 0),
            width(Model::Color, 1),
            width(Model::Color, 2),
            layout.widths[3] as EGLint,
            width(Model::Luminance, 0),
        ];
        let always = EGL_PBUFFER_BIT
            | EGL_VG_COLORSPACE_LINEAR_BIT
            | EGL_VG_ALPHA_FORMAT_PRE_BIT
            | EGL_SWAP_BEHAVIOR_PRESERVED_BIT
            | EGL_MULTISAMPLE_RESOLVE_BOX_BIT;
        Ok(match name {
            EGL_CONFIG_ID => self.id,
            EGL_RED_SIZE => sizes[0],
            EGL_GREEN_SIZE => sizes[1],
            EGL_BLUE_SIZE => sizes[2],
            EGL_ALPHA_SIZE => sizes[3],
            EGL_LUMINANCE_SIZE => sizes[4],
            EGL_BUFFER_SIZE => sizes.iter().sum(),
            EGL_ALPHA_MASK_SIZE => 8,
            EGL_COLOR_BUFFER_TYPE => {
                if layout.model == Model::Color {
                    EGL_RGB_BUFFER
                } else {
                    EGL_LUMINANCE_BUFFER
                }
            }
            EGL_SAMPLE_BUFFERS => (self.samples > 1).into(),
            EGL_SAMPLES if self.samples > 1 => self.samples as EGLint,
            EGL_SURFACE_TYPE => always | if self.suits_windows() { EGL_WINDOW_BIT } else { 0 },
            // The multisampled configs miss a few results of the Khronos test suite.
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

    fn satisfies(&self, name: EGLint, wanted: EGLint) -> bool {
        let own = self.attribute(name).unwrap_or(EGL_NONE);
        wanted == EGL_DONT_CARE
            || match Criterion::of(name) {
                Criterion::AtLeast => own >= wanted,
                Criterion::Exact => own == wanted,
                Criterion::Mask => own & wanted == wanted,
                Criterion::Ignored => true,
            }
    }
}

fn choose(given: Vec<(EGLint, EGLint)>) -> Result<Vec<&'static Config>> {
    // The standard's default for the renderable type is OpenGL ES, which old OpenVG programs never meant to ask for.
    let mut wanted = std::collections::BTreeMap::from([
        (EGL_SURFACE_TYPE, EGL_WINDOW_BIT),
        (EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER),
        (EGL_TRANSPARENT_TYPE, EGL_NONE),
    ]);
    for (name, value) in given {
        ensure(value != EGL_DONT_CARE || !matches!(name, EGL_LEVEL | EGL_MATCH_NATIVE_PIXMAP), Fault::Attribute)?;
        let legal: &[EGLint] = match name {
            EGL_MATCH_NATIVE_PIXMAP => &[EGL_NONE],
            EGL_COLOR_BUFFER_TYPE => &[EGL_RGB_BUFFER, EGL_LUMINANCE_BUFFER],
            EGL_CONFIG_CAVEAT => &[EGL_NONE, EGL_SLOW_CONFIG, EGL_NON_CONFORMANT_CONFIG],
            EGL_TRANSPARENT_TYPE => &[EGL_NONE, EGL_TRANSPARENT_RGB],
            EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => &[0, 1],
            _ => &[CONFIGS[0]
                .attribute(name)
                .map(|_| if let Criterion::AtLeast = Criterion::of(name) { value.max(0) } else { value })?],
        };
        let fault = if name == EGL_MATCH_NATIVE_PIXMAP { Fault::NativePixmap } else { Fault::Attribute };
        ensure(value == EGL_DONT_CARE || legal.contains(&value), fault)?;
        wanted.insert(name, value);
    }
    if wanted[&EGL_TRANSPARENT_TYPE] == EGL_NONE {
        wanted.retain(|name, _| !(EGL_TRANSPARENT_BLUE_VALUE..=EGL_TRANSPARENT_RED_VALUE).contains(name));
    }
    if wanted.get(&EGL_CONFIG_ID).is_some_and(|&id| id != EGL_DONT_CARE) {
        wanted.retain(|&name, _| name == EGL_CONFIG_ID);
    }
    let mut found: Vec<_> =
        CONFIGS.iter().filter(|config| wanted.iter().all(|(&name, &value)| config.satisfies(name, value))).collect();
    found.sort_by_key(|config| {
        let value = |name| config.attribute(name).unwrap_or(0);
        let channels = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE, EGL_LUMINANCE_SIZE].into_iter();
        let asked_bits: EGLint =
            channels.filter(|name| wanted.get(name).is_some_and(|&size| size > 0)).map(value).sum();
        (value(EGL_COLOR_BUFFER_TYPE), -asked_bits, value(EGL_BUFFER_SIZE), config.samples, config.id)
    });
    Ok(found)
}

unsafe fn report(found: Vec<&Config>, configs: *mut EGLConfig, room: EGLint, count: *mut EGLint) -> Result {
    let kept = if configs.is_null() { found.len() } else { found.len().min(room.max(0) as usize) };
    ensure(configs.is_aligned(), Fault::Parameter)?;
    unsafe { answer(count, kept as EGLint)? };
    // With no array, only the count was wanted.
    let _ = unsafe { crate::memory::write(configs, found[..kept].iter().map(|config| handle(config.id as usize))) };
    Ok(())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetConfigs(
    dpy: EGLDisplay,
    configs: *mut EGLConfig,
    config_size: EGLint,
    num_config: *mut EGLint,
) -> EGLBoolean {
    attempt(|| with_display(dpy, |_| unsafe { report(CONFIGS.iter().collect(), configs, config_size, num_config) }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglChooseConfig(
    dpy: EGLDisplay,
    attrib_list: *const EGLint,
    configs: *mut EGLConfig,
    config_size: EGLint,
    num_config: *mut EGLint,
) -> EGLBoolean {
    attempt(|| {
        with_display(dpy, |_| unsafe { report(choose(attributes(attrib_list)?)?, configs, config_size, num_config) })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetConfigAttrib(
    dpy: EGLDisplay,
    config: EGLConfig,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    attempt(|| {
        with_display(dpy, |display| {
            let config = Config::find(config)?;
            let visual = || config.suits_windows().then(|| super::window::default_visual(display.native)).flatten();
            let native = match attribute {
                EGL_NATIVE_VISUAL_ID => visual().map(|(id, _)| id),
                EGL_NATIVE_VISUAL_TYPE => visual().map(|(_, class)| class),
                _ => None,
            };
            unsafe { answer(value, native.map_or(config.attribute(attribute), Ok)?) }
        })
    })
}
