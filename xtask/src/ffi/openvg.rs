//! An OpenVG library that exports EGL too.
//!
//! OpenVG checks every handle and enumerant, and does nothing without a current context. So a call can do harm only
//! through a pointer. Functions that take a count with one are wrapped here, and get both from one slice.

pub mod constants;

use crate::process::Result;
use crate::scene::Rgba;
use constants::*;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;
use vg_api::geom::kurbo::{BezPath, PathEl};

type Handle = u32;
/// A display, config, surface or context.
type EglHandle = *mut c_void;

super::functions! {
    eglGetDisplay: unsafe extern "C" fn(*mut c_void) -> EglHandle,
    eglInitialize: unsafe extern "C" fn(EglHandle, *mut i32, *mut i32) -> u32,
    eglBindAPI: extern "C" fn(u32) -> u32,
    eglChooseConfig: unsafe extern "C" fn(EglHandle, *const i32, &mut EglHandle, i32, &mut i32) -> u32,
    eglCreatePbufferSurface: unsafe extern "C" fn(EglHandle, EglHandle, *const i32) -> EglHandle,
    eglCreateContext: unsafe extern "C" fn(EglHandle, EglHandle, EglHandle, *const i32) -> EglHandle,
    eglMakeCurrent: unsafe extern "C" fn(EglHandle, EglHandle, EglHandle, EglHandle) -> u32,
    vgGetString: extern "C" fn(i32) -> *const c_char,
    vgSetfv: unsafe extern "C" fn(i32, i32, *const f32),
    vgSetParameterfv: unsafe extern "C" fn(Handle, i32, i32, *const f32),
    vgCreatePath: extern "C" fn(i32, i32, f32, f32, i32, i32, u32) -> Handle,
    vgAppendPathData: unsafe extern "C" fn(Handle, i32, *const u8, *const f32),
    vgDestroyPath: extern "C" fn(Handle),
    vgCreatePaint: extern "C" fn() -> Handle,
    vgDestroyPaint: extern "C" fn(Handle),
    vgCreateImage: extern "C" fn(i32, i32, i32, u32) -> Handle,
    vgImageSubData: unsafe extern "C" fn(Handle, *const u32, i32, i32, i32, i32, i32, i32),
    vgDestroyImage: extern "C" fn(Handle),
    vgCreateFont: extern "C" fn(i32) -> Handle,
    vgDrawGlyphs: unsafe extern "C" fn(Handle, i32, *const u32, *const f32, *const f32, u32, u32),
    vgDestroyFont: extern "C" fn(Handle),
    vgReadPixels: unsafe extern "C" fn(*mut u32, i32, i32, i32, i32, i32, i32),
    pub vgGetError: extern "C" fn() -> i32,
    pub vgSeti: extern "C" fn(i32, i32),
    pub vgSetf: extern "C" fn(i32, f32),
    pub vgSetParameteri: extern "C" fn(Handle, i32, i32),
    pub vgLoadMatrix: extern "C" fn(&[f32; 9]),
    pub vgSetColor: extern "C" fn(Handle, u32),
    pub vgPaintPattern: extern "C" fn(Handle, Handle),
    pub vgSetPaint: extern "C" fn(Handle, u32),
    pub vgSetGlyphToPath: extern "C" fn(Handle, u32, Handle, u32, &[f32; 2], &[f32; 2]),
    pub vgClear: extern "C" fn(i32, i32, i32, i32),
    pub vgDrawPath: extern "C" fn(Handle, u32),
    pub vgDrawImage: extern "C" fn(Handle),
    pub vgFinish: extern "C" fn(),
}

/// A path, paint, image or font.
pub struct Object {
    pub handle: Handle,
    destroy: extern "C" fn(Handle),
}

impl Drop for Object {
    fn drop(&mut self) {
        (self.destroy)(self.handle);
    }
}

/// Room for a path in OpenVG's form, to be used again and again.
#[derive(Default)]
pub struct PathData {
    commands: Vec<u8>,
    coordinates: Vec<f32>,
}

impl PathData {
    fn encode(&mut self, path: &BezPath) {
        self.commands.clear();
        self.coordinates.clear();
        for element in path.elements() {
            match *element {
                PathEl::MoveTo(end) => self.push(VG_MOVE_TO_ABS, [end.x, end.y]),
                PathEl::LineTo(end) => self.push(VG_LINE_TO_ABS, [end.x, end.y]),
                PathEl::QuadTo(control, end) => self.push(VG_QUAD_TO_ABS, [control.x, control.y, end.x, end.y]),
                PathEl::CurveTo(first, second, end) => {
                    self.push(VG_CUBIC_TO_ABS, [first.x, first.y, second.x, second.y, end.x, end.y]);
                }
                PathEl::ClosePath => self.push(VG_CLOSE_PATH, []),
            }
        }
    }

    fn push<const N: usize>(&mut self, command: u8, coordinates: [f64; N]) {
        self.commands.push(command);
        self.coordinates.extend(coordinates.map(|coordinate| coordinate as f32));
    }
}

fn count<T>(values: &[T]) -> i32 {
    values.len().try_into().expect("no scene has 2³¹ of anything")
}

/// OpenVG wants a null pointer with a count of 0.
fn first(values: &[f32]) -> *const f32 {
    if values.is_empty() { std::ptr::null() } else { values.as_ptr() }
}

impl Functions {
    /// Loads the library, and leaves a context with a premultiplied 8888 pbuffer current on this thread.
    pub fn with_surface(file: &std::path::Path, side: u16, multisampled: bool) -> Result<Self> {
        let vg = Self::open(file)?;
        let config_attributes = [
            [EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT],
            [EGL_SURFACE_TYPE, EGL_PBUFFER_BIT | EGL_VG_ALPHA_FORMAT_PRE_BIT],
            [EGL_RED_SIZE, 8],
            [EGL_ALPHA_SIZE, 8],
            [EGL_SAMPLES, if multisampled { 4 } else { 0 }],
            [EGL_NONE; 2],
        ];
        let surface_attributes = [
            [EGL_WIDTH, side.into()],
            [EGL_HEIGHT, side.into()],
            [EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE],
            [EGL_NONE; 2],
        ];
        let mut config = null_mut();
        let mut configs = 0;
        // SAFETY: both lists end in EGL_NONE, and there is room for the one config that is asked for. Each handle is
        // from EGL or null, so a failed call makes the later ones fail too. The other null pointers are optional.
        let is_current = unsafe {
            let display = (vg.eglGetDisplay)(null_mut());
            (vg.eglInitialize)(display, null_mut(), null_mut());
            (vg.eglBindAPI)(EGL_OPENVG_API);
            (vg.eglChooseConfig)(display, config_attributes.as_ptr().cast(), &mut config, 1, &mut configs);
            let surface = (vg.eglCreatePbufferSurface)(display, config, surface_attributes.as_ptr().cast());
            let context = (vg.eglCreateContext)(display, config, null_mut(), std::ptr::null());
            !context.is_null() && (vg.eglMakeCurrent)(display, surface, surface, context) != 0
        };
        if is_current { Ok(vg) } else { Err(format!("{} gave no OpenVG context on a pbuffer", file.display()).into()) }
    }

    /// For vg, this names the SIMD level and the number of threads.
    pub fn renderer(&self) -> String {
        let name = (self.vgGetString)(VG_RENDERER);
        // SAFETY: what is not null is a C string that the library keeps.
        if name.is_null() { "OpenVG".into() } else { unsafe { CStr::from_ptr(name) }.to_string_lossy().into() }
    }

    pub fn set_floats(&self, parameter: i32, values: &[f32]) {
        // SAFETY: the count is the slice's.
        unsafe { (self.vgSetfv)(parameter, count(values), first(values)) }
    }

    pub fn set_object_floats(&self, object: &Object, parameter: i32, values: &[f32]) {
        // SAFETY: the count is the slice's.
        unsafe { (self.vgSetParameterfv)(object.handle, parameter, count(values), first(values)) }
    }

    pub fn path(&self, path: &BezPath, data: &mut PathData) -> Object {
        data.encode(path);
        let handle = (self.vgCreatePath)(
            VG_PATH_FORMAT_STANDARD,
            VG_PATH_DATATYPE_F,
            1.0,
            0.0,
            0,
            0,
            VG_PATH_CAPABILITY_APPEND_TO,
        );
        // Appending nothing is an error.
        if !data.commands.is_empty() {
            // SAFETY: `encode` gave each command its number of coordinates, and they are floats, as the path's are.
            unsafe {
                (self.vgAppendPathData)(
                    handle,
                    count(&data.commands),
                    data.commands.as_ptr(),
                    data.coordinates.as_ptr(),
                );
            }
        }
        Object { handle, destroy: self.vgDestroyPath }
    }

    pub fn paint(&self) -> Object {
        Object { handle: (self.vgCreatePaint)(), destroy: self.vgDestroyPaint }
    }

    pub fn font(&self) -> Object {
        Object { handle: (self.vgCreateFont)(0), destroy: self.vgDestroyFont }
    }

    /// A square image of premultiplied pixels.
    pub fn image(&self, side: u16, pixels: &[Rgba]) -> Object {
        assert_eq!(pixels.len(), usize::from(side).pow(2));
        let side = i32::from(side);
        // In ABGR, red is a word's lowest byte.
        let words: Vec<_> = pixels.iter().copied().map(u32::from_le_bytes).collect();
        let handle = (self.vgCreateImage)(VG_SABGR_8888_PRE, side, side, VG_IMAGE_QUALITY_FASTER as u32);
        // SAFETY: there are `side` rows of `side` aligned words.
        unsafe { (self.vgImageSubData)(handle, words.as_ptr(), side * 4, VG_SABGR_8888_PRE, 0, 0, side, side) };
        Object { handle, destroy: self.vgDestroyImage }
    }

    pub fn draw_glyphs(&self, font: &Object, indices: &[u32], [x, y]: [&[f32]; 2], paint_mode: u32) {
        assert!(x.len() == indices.len() && y.len() == indices.len());
        // SAFETY: all three slices have the count's length.
        unsafe {
            (self.vgDrawGlyphs)(
                font.handle,
                count(indices),
                indices.as_ptr(),
                first(x),
                first(y),
                paint_mode,
                VG_FALSE,
            );
        }
    }

    /// The premultiplied pixels of a square at the surface's origin.
    pub fn read_pixels(&self, side: u16) -> Vec<Rgba> {
        let mut words = vec![0; usize::from(side).pow(2)];
        let side = i32::from(side);
        // SAFETY: there is room for `side` rows of `side` aligned words.
        unsafe { (self.vgReadPixels)(words.as_mut_ptr(), side * 4, VG_SABGR_8888_PRE, 0, 0, side, side) };
        words.into_iter().map(u32::to_le_bytes).collect()
    }
}
