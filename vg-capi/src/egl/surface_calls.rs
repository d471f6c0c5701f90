//! Making, querying and showing surfaces (sections 3.5 and 3.9 of the EGL specification).

use super::arguments::{attribute_list, write_out};
use super::constants::*;
use super::thread_error::{boolean_call, call, tidying_call};
use crate::arguments::pixel_format;
use crate::current::current;
use crate::guest::cancellation_point;
use crate::memory;
use crate::resources::config::{Config, MAX_SWAP_INTERVAL};
use crate::resources::display::{Display, register, with_display};
use crate::resources::fault::{Fault, Result, ensure, ensure_room_for_an_object};
use crate::resources::surface::{Backing, Surface, SurfaceAttributes};
use crate::resources::window::{Native, Window};
use crate::support::lock;
use crate::vg::constants::VGImage;
use std::ffi::c_void;
use vg_api::image::MAX_SIDE;

// Groups of attributes, of which each kind of surface accepts some.
const ENCODING: [EGLint; 2] = [EGL_VG_COLORSPACE, EGL_VG_ALPHA_FORMAT];
const SIZE: [EGLint; 2] = [EGL_WIDTH, EGL_HEIGHT];
const TEXTURE: [EGLint; 3] = [EGL_TEXTURE_FORMAT, EGL_TEXTURE_TARGET, EGL_MIPMAP_TEXTURE];

/// Reads an attribute list that may hold only the names in `allowed`.
///
/// # Safety
/// As for [`attribute_list`].
unsafe fn read_attributes(config: EGLConfig, list: *const EGLint, allowed: &[&[EGLint]]) -> Result<SurfaceAttributes> {
    let mut attributes = SurfaceAttributes::new(Config::find(config)?);
    for (name, value) in unsafe { attribute_list(list)? } {
        ensure(allowed.iter().any(|names| names.contains(&name)), Fault::Attribute)?;
        match (name, value) {
            (EGL_WIDTH | EGL_HEIGHT, ..0) => return Err(Fault::Parameter),
            (EGL_WIDTH, _) => attributes.width = value,
            (EGL_HEIGHT, _) => attributes.height = value,
            (EGL_LARGEST_PBUFFER, _) => attributes.largest = value != 0,
            (EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB | EGL_VG_COLORSPACE_LINEAR) => {
                attributes.encoding.linear = value == EGL_VG_COLORSPACE_LINEAR
            }
            (EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE | EGL_VG_ALPHA_FORMAT_PRE) => {
                attributes.encoding.premultiplied = value == EGL_VG_ALPHA_FORMAT_PRE
            }
            (EGL_RENDER_BUFFER, EGL_BACK_BUFFER | EGL_SINGLE_BUFFER) => attributes.render_buffer = value,
            // The standard refuses these without OpenGL ES, but programs from drivers that have it spell out defaults.
            (EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE) | (EGL_MIPMAP_TEXTURE, 0) => {}
            _ => return Err(Fault::Attribute),
        }
    }
    Ok(attributes)
}

/// The body of a function that makes a surface.
fn create(dpy: EGLDisplay, make: impl FnOnce(&Display) -> Result<(Surface, SurfaceAttributes)>) -> EGLSurface {
    call(EGL_NO_SURFACE, || {
        with_display(dpy, |display| {
            ensure_room_for_an_object()?;
            let (surface, attributes) = make(display)?;
            // Its pixels may have taken the last of it.
            ensure_room_for_an_object()?;
            Ok(register(&mut display.surfaces, surface, attributes))
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateWindowSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    win: EGLNativeWindowType,
    attrib_list: *const EGLint,
) -> EGLSurface {
    create(dpy, |display| {
        let mut attributes = unsafe { read_attributes(config, attrib_list, &[&ENCODING, &[EGL_RENDER_BUFFER]])? };
        ensure(attributes.config.suits_windows(), Fault::Match)?;
        let native = Native::identify(display.native, win)?;
        // A window can have only one surface (section 3.5.1).
        let mut taken = display.surfaces.values().filter_map(|slot| slot.attributes.window);
        ensure(!taken.any(|other| other.is_same_window(&native)), Fault::Alloc)?;
        let mut window = Box::new(Window::open(display.native, native)?);
        let (width, height) = window.size()?;
        attributes.width = width as EGLint;
        attributes.height = height as EGLint;
        attributes.window = Some(native);
        let mut surface = Surface::new(&attributes, attributes.format(), display.options()?)?;
        surface.backing = Backing::Window(window);
        Ok((surface, attributes))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePbufferSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    attrib_list: *const EGLint,
) -> EGLSurface {
    create(dpy, |display| {
        let mut attributes =
            unsafe { read_attributes(config, attrib_list, &[&ENCODING, &SIZE, &TEXTURE, &[EGL_LARGEST_PBUFFER]])? };
        // `EGL_LARGEST_PBUFFER` asks for a smaller surface rather than a failure (section 3.5.2).
        let mut most = if attributes.largest { MAX_SIDE as EGLint } else { EGLint::MAX };
        loop {
            attributes.width = attributes.width.min(most);
            attributes.height = attributes.height.min(most);
            match Surface::new(&attributes, attributes.format(), display.options()?) {
                Err(_) if attributes.largest && most > 1 => most /= 2,
                surface => return Ok((surface?, attributes)),
            }
        }
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePbufferFromClientBuffer(
    dpy: EGLDisplay,
    buftype: EGLenum,
    buffer: EGLClientBuffer,
    config: EGLConfig,
    attrib_list: *const EGLint,
) -> EGLSurface {
    create(dpy, |display| {
        let mut attributes = unsafe { read_attributes(config, attrib_list, &[&TEXTURE])? };
        ensure(buftype == EGL_OPENVG_IMAGE as EGLenum, Fault::Parameter)?;
        let group = current(|current| current.context.group.clone()).ok_or(Fault::Access)?;
        let handle = VGImage::try_from(buffer.addr()).or(Err(Fault::Parameter))?;
        let images = &mut lock(&group).images;
        let image = images.get(handle).or(Err(Fault::Parameter))?;
        // The image may not be a pattern, a glyph or another pbuffer, or share its pixels with a parent or child.
        ensure(images.references(handle) == 0 && !image.is_child(), Fault::Access)?;
        ensure(attributes.config.fits(image.format), Fault::Match)?;
        attributes.set_size(image.bounds());
        attributes.encoding = image.format.encoding();
        let mut surface = Surface::new(&attributes, image.format, display.options()?)?;
        images.retain(handle);
        surface.backing = Backing::Image(group.clone(), handle, None);
        Ok((surface, attributes))
    })
}

/// The extension `EGL_VG_memory_surface`: a surface that is the caller's own memory, such as a framebuffer.
/// `pixels` is the top row, each next one down is `stride` bytes further on, and `format` is a `VGImageFormat` with
/// the depths of `config`. The attributes give `EGL_WIDTH` and `EGL_HEIGHT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateMemorySurfaceVG(
    dpy: EGLDisplay,
    config: EGLConfig,
    pixels: *mut c_void,
    stride: EGLint,
    format: EGLint,
    attrib_list: *const EGLint,
) -> EGLSurface {
    create(dpy, |display| {
        let mut attributes = unsafe { read_attributes(config, attrib_list, &[&SIZE])? };
        let format = pixel_format(format).or(Err(Fault::Parameter))?;
        ensure(attributes.config.fits(format), Fault::Match)?;
        let (width, height) = (attributes.width as u32, attributes.height as u32);
        let pixels = unsafe { memory::framebuffer(pixels, width, height, stride as isize, format) };
        let pixels = pixels.ok_or(Fault::Parameter)?;
        attributes.encoding = format.encoding();
        attributes.render_buffer = EGL_SINGLE_BUFFER;
        let surface = Surface::in_memory(&attributes, pixels, display.options()?)?;
        Ok((surface, attributes))
    })
}

/// No config supports pixmaps; see [`eglCreateMemorySurfaceVG`].
#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePixmapSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    _pixmap: EGLNativePixmapType,
    _attrib_list: *const EGLint,
) -> EGLSurface {
    create(dpy, |_| {
        Config::find(config)?;
        Err(Fault::Match)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySurface(dpy: EGLDisplay, surface: EGLSurface) -> EGLBoolean {
    tidying_call(|| {
        with_display(dpy, |display| {
            display.surfaces.remove(&surface.addr()).ok_or(Fault::Surface)?;
            Ok(())
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQuerySurface(
    dpy: EGLDisplay,
    surface: EGLSurface,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    boolean_call(|| {
        let query = || with_display(dpy, |display| Ok(display.surface(surface)?.attributes.clone()));
        // A program that asks for the size on hearing of a resize gets to draw its very next frame at that size.
        if query()?.window.is_some() && SIZE.contains(&attribute) {
            let _ = update_current(dpy, surface, |_| Ok(()));
        }
        let attributes = query()?;
        let found = match attribute {
            EGL_CONFIG_ID => attributes.config.id,
            EGL_WIDTH => attributes.width,
            EGL_HEIGHT => attributes.height,
            EGL_VG_COLORSPACE if attributes.encoding.linear => EGL_VG_COLORSPACE_LINEAR,
            EGL_VG_COLORSPACE => EGL_VG_COLORSPACE_sRGB,
            EGL_VG_ALPHA_FORMAT if attributes.encoding.premultiplied => EGL_VG_ALPHA_FORMAT_PRE,
            EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE,
            EGL_RENDER_BUFFER => attributes.render_buffer,
            EGL_SWAP_BEHAVIOR => attributes.swap_behavior,
            EGL_MULTISAMPLE_RESOLVE => attributes.resolve,
            EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => EGL_UNKNOWN,
            // These are no error on other surfaces, but leave the value as it is.
            EGL_LARGEST_PBUFFER | EGL_TEXTURE_FORMAT..=EGL_MIPMAP_LEVEL if !attributes.is_pbuffer() => return Ok(()),
            EGL_LARGEST_PBUFFER => attributes.largest.into(),
            EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET => EGL_NO_TEXTURE,
            EGL_MIPMAP_TEXTURE | EGL_MIPMAP_LEVEL => 0,
            _ => return Err(Fault::Attribute),
        };
        unsafe { write_out(value, found) }
    })
}

/// Pixels are always preserved, and samples always resolved with a box, which satisfies either choice of each.
#[unsafe(no_mangle)]
pub extern "C" fn eglSurfaceAttrib(
    dpy: EGLDisplay,
    surface: EGLSurface,
    attribute: EGLint,
    value: EGLint,
) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |display| {
            let attributes = &mut display.surface(surface)?.attributes;
            match (attribute, value) {
                (EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED | EGL_BUFFER_DESTROYED) => attributes.swap_behavior = value,
                (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT | EGL_MULTISAMPLE_RESOLVE_BOX) => {
                    attributes.resolve = value
                }
                (EGL_SWAP_BEHAVIOR | EGL_MULTISAMPLE_RESOLVE | EGL_MIPMAP_LEVEL, _) => return Err(Fault::Parameter),
                _ => return Err(Fault::Attribute),
            }
            Ok(())
        })
    })
}

/// Textures belong to OpenGL ES, which no surface here supports.
#[unsafe(no_mangle)]
pub extern "C" fn eglBindTexImage(dpy: EGLDisplay, _surface: EGLSurface, _buffer: EGLint) -> EGLBoolean {
    boolean_call(|| with_display(dpy, |_| Err(Fault::Surface)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseTexImage(dpy: EGLDisplay, surface: EGLSurface, buffer: EGLint) -> EGLBoolean {
    eglBindTexImage(dpy, surface, buffer)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCopyBuffers(dpy: EGLDisplay, surface: EGLSurface, _target: EGLNativePixmapType) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |display| {
            display.surface(surface)?;
            Err(Fault::NativePixmap)
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapInterval(dpy: EGLDisplay, interval: EGLint) -> EGLBoolean {
    boolean_call(|| {
        with_display(dpy, |_| Ok(()))?;
        let set = current(|current| {
            if let Backing::Window(window) = &mut current.surface.backing {
                window.interval = interval.clamp(0, MAX_SWAP_INTERVAL) as u32;
            }
        });
        set.ok_or(Fault::Context)
    })
}

/// Brings the pixels and size of `surface`, which must be current, up to date, and `then` uses it.
/// The display is not locked meanwhile, so other threads' EGL calls do not wait for this frame.
fn update_current(dpy: EGLDisplay, surface: EGLSurface, then: fn(&mut Surface) -> Result) -> Result {
    let update = current(|current| {
        ensure(current.binding.surface == surface.addr(), Fault::Surface)?;
        current.finish()?;
        current.surface.follow_window()?;
        with_display(dpy, |display| {
            display.surface(surface)?.attributes.set_size(current.surface.bounds);
            Ok(())
        })?;
        then(&mut current.surface)
    });
    update.unwrap_or(Err(Fault::Surface))
}

/// Shows a window that is current on no thread. EGL calls that an error, but old drivers allowed it.
/// It is out of its slot meanwhile, as a current one is.
fn present_idle(dpy: EGLDisplay, handle: EGLSurface, mut surface: Box<Surface>) -> Result {
    let outcome = surface.follow_window().and_then(|()| surface.present());
    with_display(dpy, |display| {
        let slot = display.surface(handle)?;
        slot.attributes.set_size(surface.bounds);
        slot.idle = Some(surface);
        outcome
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapBuffers(dpy: EGLDisplay, surface: EGLSurface) -> EGLBoolean {
    // SAFETY: this is the start of an entry point.
    unsafe { cancellation_point() };
    tidying_call(|| {
        let idle_window = with_display(dpy, |display| {
            let slot = display.surface(surface)?;
            Ok(slot.idle.take_if(|_| slot.attributes.window.is_some()))
        })?;
        match idle_window {
            Some(window) => present_idle(dpy, surface, window),
            None => update_current(dpy, surface, Surface::present),
        }
    })
}
