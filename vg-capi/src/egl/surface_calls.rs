//! Making, querying and showing surfaces (sections 3.5 and 3.9 of the EGL specification).

use super::config::{Config, MAX_SWAP_INTERVAL};
use super::constants::*;
use super::display::{Display, register, with_display};
use super::surface::{Backing, Description, Surface};
use super::window::Window;
use super::{Fault, Result, answer, attempt, attributes, call, ensure};
use crate::context::current;
use crate::vg::VGImage;
use crate::{lock, memory};
use std::ffi::c_void;
use vg_api::image::{Encoding, MAX_SIDE};
use vg_api::{Context, ExecutorKind, PixelPoint};

const ENCODING: [EGLint; 2] = [EGL_VG_COLORSPACE, EGL_VG_ALPHA_FORMAT];
const SIZE: [EGLint; 2] = [EGL_WIDTH, EGL_HEIGHT];
const TEXTURE: [EGLint; 3] = [EGL_TEXTURE_FORMAT, EGL_TEXTURE_TARGET, EGL_MIPMAP_TEXTURE];

/// Reads an attribute list that may hold only the names in `allowed`.
unsafe fn describe(config: EGLConfig, list: *const EGLint, allowed: &[&[EGLint]]) -> Result<Description> {
    let mut description = Description {
        config: Config::find(config)?,
        width: 0,
        height: 0,
        encoding: Encoding::SRGB,
        window: None,
        largest: false,
        render_buffer: EGL_BACK_BUFFER,
        swap_behavior: EGL_BUFFER_PRESERVED,
        resolve: EGL_MULTISAMPLE_RESOLVE_DEFAULT,
    };
    for (name, value) in unsafe { attributes(list)? } {
        ensure(allowed.iter().any(|names| names.contains(&name)), Fault::Attribute)?;
        match (name, value) {
            (EGL_WIDTH | EGL_HEIGHT, ..0) => return Err(Fault::Parameter),
            (EGL_WIDTH, _) => description.width = value,
            (EGL_HEIGHT, _) => description.height = value,
            (EGL_LARGEST_PBUFFER, _) => description.largest = value != 0,
            (EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB | EGL_VG_COLORSPACE_LINEAR) => {
                description.encoding.linear = value == EGL_VG_COLORSPACE_LINEAR
            }
            (EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE | EGL_VG_ALPHA_FORMAT_PRE) => {
                description.encoding.premultiplied = value == EGL_VG_ALPHA_FORMAT_PRE
            }
            (EGL_RENDER_BUFFER, EGL_BACK_BUFFER | EGL_SINGLE_BUFFER) => description.render_buffer = value,
            // The standard refuses these without OpenGL ES, but programs from drivers that have it spell out defaults.
            (EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE) | (EGL_MIPMAP_TEXTURE, 0) => {}
            _ => return Err(Fault::Attribute),
        }
    }
    Ok(description)
}

fn create(dpy: EGLDisplay, make: impl FnOnce(&Display) -> Result<(Surface, Description)>) -> EGLSurface {
    call(EGL_NO_SURFACE, || {
        with_display(dpy, |display| {
            make(display).map(|(surface, facts)| register(&mut display.surfaces, surface, facts))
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
        let mut description = unsafe { describe(config, attrib_list, &[&ENCODING, &[EGL_RENDER_BUFFER]])? };
        ensure(description.config.suits_windows(), Fault::Match)?;
        ensure(display.surfaces.values().all(|slot| slot.facts.window != Some(win)), Fault::Alloc)?;
        let (window, (width, height)) = Window::open(display.native, win)?;
        (description.width, description.height, description.window) = (width as EGLint, height as EGLint, Some(win));
        let mut surface =
            Surface::new(&description, description.config.format(description.encoding), display.options()?)?;
        surface.backing = Backing::Window(Box::new(window));
        Ok((surface, description))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePbufferSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    attrib_list: *const EGLint,
) -> EGLSurface {
    create(dpy, |display| {
        let mut description =
            unsafe { describe(config, attrib_list, &[&ENCODING, &SIZE, &TEXTURE, &[EGL_LARGEST_PBUFFER]])? };
        let mut most = if description.largest { MAX_SIDE as EGLint } else { EGLint::MAX };
        loop {
            (description.width, description.height) = (description.width.min(most), description.height.min(most));
            match Surface::new(&description, description.config.format(description.encoding), display.options()?) {
                Err(_) if description.largest && most > 1 => most /= 2,
                surface => return Ok((surface?, description)),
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
        let mut description = unsafe { describe(config, attrib_list, &[&TEXTURE])? };
        ensure(buftype == EGL_OPENVG_IMAGE as EGLenum, Fault::Parameter)?;
        let group = current(|current| current.context.group.clone()).ok_or(Fault::Access)?;
        let handle = VGImage::try_from(buffer.addr()).or(Err(Fault::Parameter))?;
        let images = &mut lock(&group).images;
        let (users, image) = (images.users(handle), images.get(handle).or(Err(Fault::Parameter))?);
        ensure(users == 0 && image.parent == crate::vg::VG_INVALID_HANDLE, Fault::Access)?;
        ensure(description.config.fits(image.format) && description.config.samples == 1, Fault::Match)?;
        (description.width, description.height, description.encoding) =
            (image.bounds().width(), image.bounds().height(), image.format.encoding());
        let mut surface = Surface::new(&description, image.format, display.options()?)?;
        images.retain(handle);
        surface.backing = Backing::Image(group.clone(), handle);
        Ok((surface, description))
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
        let mut description = unsafe { describe(config, attrib_list, &[&SIZE])? };
        let format = memory::pixel_format(format).or(Err(Fault::Parameter))?;
        ensure(description.config.fits(format), Fault::Match)?;
        let pixels = unsafe {
            memory::framebuffer(pixels, description.width as u32, description.height as u32, stride as isize, format)
        };
        let (pixels, options) = (pixels.ok_or(Fault::Parameter)?, display.options()?);
        (description.encoding, description.render_buffer) = (format.encoding(), EGL_SINGLE_BUFFER);
        if options.executor == ExecutorKind::Cpu && description.config.samples == 1 {
            let bounds = pixels.bounds();
            return Ok((
                Surface { canvas: Context::borrowing(pixels, options)?, bounds, backing: Backing::Canvas },
                description,
            ));
        }
        let mut surface = Surface::new(&description, format, options)?;
        surface.canvas.write_pixels(PixelPoint::zero(), pixels.view())?;
        surface.backing = Backing::Memory(pixels);
        Ok((surface, description))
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
    create(dpy, |_| Config::find(config).and(Err(Fault::Match)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySurface(dpy: EGLDisplay, surface: EGLSurface) -> EGLBoolean {
    attempt(|| with_display(dpy, |display| display.surfaces.remove(&surface.addr()).map(drop).ok_or(Fault::Surface)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQuerySurface(
    dpy: EGLDisplay,
    surface: EGLSurface,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    attempt(|| {
        let describe = || with_display(dpy, |display| Ok(display.surface(surface)?.facts.clone()));
        // A program that asks for the size on hearing of a resize gets to draw its very next frame at that size.
        if describe()?.window.is_some() && SIZE.contains(&attribute) {
            let _ = update_current(dpy, surface, |_| Ok(()));
        }
        let facts = describe()?;
        let is_pbuffer = facts.window.is_none() && facts.render_buffer == EGL_BACK_BUFFER;
        let found = match attribute {
            EGL_CONFIG_ID => facts.config.id,
            EGL_WIDTH => facts.width,
            EGL_HEIGHT => facts.height,
            EGL_VG_COLORSPACE => EGL_VG_COLORSPACE_sRGB + EGLint::from(facts.encoding.linear),
            EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE + EGLint::from(facts.encoding.premultiplied),
            EGL_RENDER_BUFFER => facts.render_buffer,
            EGL_SWAP_BEHAVIOR => facts.swap_behavior,
            EGL_MULTISAMPLE_RESOLVE => facts.resolve,
            EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => EGL_UNKNOWN,
            // These are no error on other surfaces, but leave the value as it is.
            EGL_LARGEST_PBUFFER | EGL_TEXTURE_FORMAT..=EGL_MIPMAP_LEVEL if !is_pbuffer => return Ok(()),
            EGL_LARGEST_PBUFFER => facts.largest.into(),
            EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET => EGL_NO_TEXTURE,
            EGL_MIPMAP_TEXTURE | EGL_MIPMAP_LEVEL => 0,
            _ => return Err(Fault::Attribute),
        };
        unsafe { answer(value, found) }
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
    attempt(|| {
        with_display(dpy, |display| {
            let facts = &mut display.surface(surface)?.facts;
            match (attribute, value) {
                (EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED | EGL_BUFFER_DESTROYED) => facts.swap_behavior = value,
                (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT | EGL_MULTISAMPLE_RESOLVE_BOX) => {
                    facts.resolve = value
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
    attempt(|| with_display(dpy, |_| Err(Fault::Surface)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseTexImage(dpy: EGLDisplay, surface: EGLSurface, buffer: EGLint) -> EGLBoolean {
    eglBindTexImage(dpy, surface, buffer)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCopyBuffers(dpy: EGLDisplay, surface: EGLSurface, _target: EGLNativePixmapType) -> EGLBoolean {
    attempt(|| with_display(dpy, |display| display.surface(surface).and(Err(Fault::NativePixmap))))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapInterval(dpy: EGLDisplay, interval: EGLint) -> EGLBoolean {
    attempt(|| {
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
        ensure(current.names.surface == surface.addr(), Fault::Surface)?;
        current.finish()?;
        current.surface.follow_window()?;
        let size = current.surface.bounds.size().to_tuple();
        with_display(dpy, |display| display.surface(surface).map(|slot| (slot.facts.width, slot.facts.height) = size))?;
        then(&mut current.surface)
    });
    update.unwrap_or(Err(Fault::Surface))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapBuffers(dpy: EGLDisplay, surface: EGLSurface) -> EGLBoolean {
    attempt(|| {
        with_display(dpy, |display| display.surface(surface).map(drop))?;
        update_current(dpy, surface, Surface::present)
    })
}
