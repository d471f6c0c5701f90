//! Listing, choosing and querying configs.

use super::arguments::{attribute_list, write_out};
use super::constants::*;
use super::thread_error::boolean_call;
use crate::memory;
use crate::resources::config::{CONFIGS, Config};
use crate::resources::display::{Display, handle, with_display};
use crate::resources::fault::{Fault, Result, ensure};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The value that is wanted of each attribute.
type Request = BTreeMap<EGLint, EGLint>;

/// How a wanted value is compared with a config's (section 3.4.1).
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
            EGL_MAX_PBUFFER_HEIGHT..=EGL_MAX_PBUFFER_WIDTH | EGL_NATIVE_VISUAL_ID => Self::Ignored,
            _ => Self::Exact,
        }
    }
}

fn satisfies(display: &Display, config: &Config, name: EGLint, wanted: EGLint) -> bool {
    if wanted == EGL_DONT_CARE {
        return true;
    }
    // `EGL_MATCH_NATIVE_PIXMAP` can be asked for, as `EGL_NONE`, but is not an attribute of a config.
    let own = display.attribute(config, name).unwrap_or(EGL_NONE);
    match Criterion::of(name) {
        Criterion::AtLeast => own >= wanted,
        Criterion::Exact => own == wanted,
        Criterion::Mask => own & wanted == wanted,
        Criterion::Ignored => true,
    }
}

/// Whether `value` may be asked of the attribute `name`.
fn check_wanted(name: EGLint, value: EGLint) -> Result {
    if value == EGL_DONT_CARE {
        ensure(!matches!(name, EGL_LEVEL | EGL_MATCH_NATIVE_PIXMAP), Fault::Attribute)?;
    }
    let is_legal = match name {
        EGL_MATCH_NATIVE_PIXMAP => return ensure(value == EGL_NONE, Fault::NativePixmap),
        EGL_COLOR_BUFFER_TYPE => matches!(value, EGL_RGB_BUFFER | EGL_LUMINANCE_BUFFER),
        EGL_CONFIG_CAVEAT => matches!(value, EGL_NONE | EGL_SLOW_CONFIG | EGL_NON_CONFORMANT_CONFIG),
        EGL_TRANSPARENT_TYPE => matches!(value, EGL_NONE | EGL_TRANSPARENT_RGB),
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => matches!(value, 0 | 1),
        _ => {
            // All configs have the same attributes, so any of them can tell an unknown name.
            CONFIGS[0].attribute(name)?;
            value >= 0 || !matches!(Criterion::of(name), Criterion::AtLeast)
        }
    };
    ensure(is_legal || value == EGL_DONT_CARE, Fault::Attribute)
}

/// The attributes that were given, over the defaults, without those that others override (section 3.4.1).
fn request(display: &Display, given: Vec<(EGLint, EGLint)>) -> Result<Request> {
    // The standard's default for the renderable type is OpenGL ES, which old OpenVG programs never meant to ask for.
    let mut wanted = Request::from([
        (EGL_SURFACE_TYPE, EGL_WINDOW_BIT),
        (EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER),
        (EGL_TRANSPARENT_TYPE, EGL_NONE),
    ]);
    for (name, value) in given {
        check_wanted(name, value)?;
        wanted.insert(name, value);
    }
    // OpenVG uses neither buffer, but programs from drivers that also had OpenGL ES ask for them.
    wanted.retain(|&name, _| !matches!(name, EGL_DEPTH_SIZE | EGL_STENCIL_SIZE));
    let wants_windows = wanted[&EGL_SURFACE_TYPE] & EGL_WINDOW_BIT != 0;
    let wants_visual = wanted.get(&EGL_NATIVE_VISUAL_TYPE).is_some_and(|&class| class != EGL_DONT_CARE);
    if !(wants_windows && wants_visual && display.visual().is_some()) {
        wanted.remove(&EGL_NATIVE_VISUAL_TYPE);
    }
    if wanted[&EGL_TRANSPARENT_TYPE] == EGL_NONE {
        wanted.retain(|name, _| !(EGL_TRANSPARENT_BLUE_VALUE..=EGL_TRANSPARENT_RED_VALUE).contains(name));
    }
    if wanted.get(&EGL_CONFIG_ID).is_some_and(|&id| id != EGL_DONT_CARE) {
        wanted.retain(|&name, _| name == EGL_CONFIG_ID);
    }
    Ok(wanted)
}

/// The sort order of section 3.4.1, less the attributes in which no two configs differ. The best is the least.
fn rank(config: &Config, wanted: &Request) -> impl Ord + use<> {
    let value = |name| config.attribute(name).unwrap_or(0);
    // More colour bits are better, but only in the channels that were asked for.
    let channels = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE, EGL_LUMINANCE_SIZE];
    let is_wanted = |name: &EGLint| wanted.get(name).is_some_and(|&size| size > 0);
    let wanted_bits: EGLint = channels.into_iter().filter(is_wanted).map(value).sum();
    (value(EGL_COLOR_BUFFER_TYPE), Reverse(wanted_bits), value(EGL_BUFFER_SIZE), config.samples, config.id)
}

/// The configs that satisfy a request, best first.
fn choose(display: &Display, wanted: &Request) -> Vec<&'static Config> {
    let is_match = |config: &&Config| wanted.iter().all(|(&name, &value)| satisfies(display, config, name, value));
    let mut found: Vec<_> = CONFIGS.iter().filter(is_match).collect();
    found.sort_by_key(|config| rank(config, wanted));
    found
}

/// Writes the handles of as many configs as there is `room` for, and how many that is.
///
/// # Safety
/// As for [`memory::write`], with `room` elements in `configs` and one in `count`.
unsafe fn report(found: Vec<&Config>, configs: *mut EGLConfig, room: EGLint, count: *mut EGLint) -> Result {
    if configs.is_null() {
        // With no array, only the count is wanted.
        return unsafe { write_out(count, found.len() as EGLint) };
    }
    ensure(configs.is_aligned(), Fault::Parameter)?;
    let kept = &found[..found.len().min(room.max(0) as usize)];
    unsafe { write_out(count, kept.len() as EGLint)? };
    let handles = kept.iter().map(|config| handle(config.id as usize));
    unsafe { memory::write(configs, handles) }.or(Err(Fault::Parameter))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetConfigs(
    dpy: EGLDisplay,
    configs: *mut EGLConfig,
    config_size: EGLint,
    num_config: *mut EGLint,
) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |_| unsafe { report(CONFIGS.iter().collect(), configs, config_size, num_config) })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglChooseConfig(
    dpy: EGLDisplay,
    attrib_list: *const EGLint,
    configs: *mut EGLConfig,
    config_size: EGLint,
    num_config: *mut EGLint,
) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |display| {
            let given = unsafe { attribute_list(attrib_list)? };
            let found = choose(display, &request(display, given)?);
            unsafe { report(found, configs, config_size, num_config) }
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetConfigAttrib(
    dpy: EGLDisplay,
    config: EGLConfig,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |display| {
            let found = display.attribute(Config::find(config)?, attribute)?;
            unsafe { write_out(value, found) }
        })
    })
}
