//! The C functions that take pointers, in safe forms. Each pointer is to an array that is as long as its call reads.

use OpenVG::{egl::*, vg::*, vgu::*};
use std::ptr::{null, null_mut};
use std::sync::LazyLock;

pub const FILL: u32 = VG_FILL_PATH as u32;
pub const STROKE: u32 = VG_STROKE_PATH as u32;

pub fn display() -> EGLDisplay {
    eglGetDisplay(EGL_DEFAULT_DISPLAY)
}

fn config() -> EGLConfig {
    let mut config = null_mut();
    let wanted = [EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_NONE];
    assert_eq!(unsafe { eglChooseConfig(display(), wanted.as_ptr(), &mut config, 1, &mut 0) }, EGL_TRUE);
    config
}

fn pbuffer(width: i32, height: i32) -> EGLSurface {
    unsafe { eglCreatePbufferSurface(display(), config(), [EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE].as_ptr()) }
}

pub fn pbuffer_of(image: VGImage) -> EGLSurface {
    let buffer = std::ptr::without_provenance_mut(image as usize);
    unsafe { eglCreatePbufferFromClientBuffer(display(), EGL_OPENVG_IMAGE as EGLenum, buffer, config(), null()) }
}

/// Makes a context current that paints in a translucent colour.
pub fn new_context() {
    unsafe { eglInitialize(display(), null_mut(), null_mut()) };
    eglBindAPI(EGL_OPENVG_API as EGLenum);
    let context = unsafe { eglCreateContext(display(), config(), EGL_NO_CONTEXT, null()) };
    let surface = pbuffer(1, 1);
    assert_eq!(eglMakeCurrent(display(), surface, surface, context), EGL_TRUE);
    let paint = vgCreatePaint();
    vgSetColor(paint, 0x3070_c090);
    vgSetPaint(paint, FILL | STROKE);
}

pub fn make_current(surface: EGLSurface) {
    assert_eq!(eglMakeCurrent(display(), surface, surface, eglGetCurrentContext()), EGL_TRUE);
}

/// Makes a new opaque surface current.
pub fn enter(width: i32, height: i32) -> EGLSurface {
    let surface = pbuffer(width, height);
    make_current(surface);
    clear(1.0);
    surface
}

pub fn clear(alpha: f32) {
    unsafe { vgSetfv(VG_CLEAR_COLOR, 4, [0.9, 0.9, 0.8, alpha].as_ptr()) };
    vgClear(0, 0, i32::MAX, i32::MAX);
}

pub fn set_if(condition: bool, name: VGParamType, value: i32) {
    if condition {
        vgSeti(name, value);
    }
}

pub fn tint_if(condition: bool) {
    unsafe { vgSetfv(VG_COLOR_TRANSFORM_VALUES, 8, [0.9, 0.5, 0.4, 0.8, 0.1, 0.0, 0.0, 0.0].as_ptr()) };
    set_if(condition, VG_COLOR_TRANSFORM, VG_TRUE);
}

pub fn scissor(rects: &[i32]) {
    vgSeti(VG_SCISSORING, VG_TRUE);
    unsafe { vgSetiv(VG_SCISSOR_RECTS, rects.len() as i32, rects.as_ptr()) };
}

pub fn move_to(matrix: VGMatrixMode, x: i32, y: i32) {
    vgSeti(VG_MATRIX_MODE, matrix);
    vgLoadIdentity();
    vgTranslate(x as f32, y as f32);
}

pub fn draw_at(path: VGPath, x: i32, y: i32) {
    move_to(VG_MATRIX_PATH_USER_TO_SURFACE, x, y);
    vgDrawPath(path, FILL);
}

fn new_path() -> VGPath {
    vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1.0, 0.0, 0, 0, VG_PATH_CAPABILITY_ALL as u32)
}

pub fn disc(radius: f32) -> VGPath {
    let path = new_path();
    vguEllipse(path, 0.0, 0.0, 2.0 * radius, 2.0 * radius);
    path
}

/// A signal of ten points to a pixel.
pub fn trace(count: i32) -> VGPath {
    let point = |i: i32| [i as f32 / 10.0, 60.0 + 40.0 * (i as f32 / 300.0).sin() + (i * i % 13) as f32];
    let points: Vec<_> = (0..count).map(point).collect();
    let path = new_path();
    unsafe { vguPolygon(path, points.as_flattened().as_ptr(), count, VG_FALSE) };
    path
}

pub fn point_along(path: VGPath, at: i32) {
    let count = vgGetParameteri(path, VG_PATH_NUM_SEGMENTS);
    unsafe { vgPointAlongPath(path, 0, count, at as f32, &mut 0.0, &mut 0.0, &mut 0.0, &mut 0.0) };
}

pub fn move_point(path: VGPath, at: i32) {
    unsafe { vgModifyPathCoords(path, at, 1, [at as f32, 9.0].as_ptr().cast()) };
}

/// Fills a square of at most 2,048 pixels a side, from `x` on, with noise that is more than half opaque.
pub fn upload(image: VGImage, format: VGImageFormat, x: i32, side: i32) {
    static NOISE: LazyLock<Vec<u32>> =
        LazyLock::new(|| (0..2049 * 2048u32).map(|i| i.wrapping_mul(0x9e37_79b9) & 0x7f7f_7f7f | 0x80).collect());
    assert!(side <= 2048);
    unsafe { vgImageSubData(image, NOISE[x as usize..].as_ptr().cast(), 4 * side, format, x, 0, side, side) };
}

pub fn image(format: VGImageFormat, side: i32) -> VGImage {
    let image = vgCreateImage(format, side, side, VG_IMAGE_QUALITY_BETTER as u32);
    upload(image, format, 0, side.min(2048));
    image
}

pub fn mask_layer(side: i32) -> VGMaskLayer {
    vgCreateMaskLayer(side, side)
}

pub fn use_pattern(image: VGImage) {
    let paint = vgGetPaint(VG_FILL_PATH);
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
    vgPaintPattern(paint, image);
}

pub fn bounds(path: VGPath) {
    unsafe { vgPathBounds(path, &mut 0.0, &mut 0.0, &mut 0.0, &mut 0.0) };
}
