//! Any sequence of OpenVG calls ends without a panic, and leaves the context able to draw.
#![no_main]

use OpenVG::{egl::*, vg::*, vgu::*};
use std::ptr::{null, null_mut};
use vg_fuzz::Input;

const SIDE: i32 = 48;

/// One of the `count` values from `first` on, or now and then the one after them.
fn choice(input: &mut Input, first: i32, count: u8) -> i32 {
    let byte = input.byte();
    first + i32::from(if byte == 255 { count } else { byte % count })
}

fn format(input: &mut Input) -> VGImageFormat {
    choice(input, 0, 15) | input.pick(&[0, 0, 0, 64, 128, 192])
}

/// The handles of each kind so far, destroyed ones included.
#[derive(Default)]
struct Handles {
    paths: Vec<VGHandle>,
    paints: Vec<VGHandle>,
    images: Vec<VGHandle>,
    layers: Vec<VGHandle>,
    fonts: Vec<VGHandle>,
}

fn one(input: &mut Input, handles: &[VGHandle]) -> VGHandle {
    match input.byte() {
        255 => input.word(),
        index => handles.get(usize::from(index) % handles.len().max(1)).copied().unwrap_or(0),
    }
}

fn set_state(i: &mut Input) {
    const CHOICES: [(VGParamType, i32, u8); 16] = [
        (VG_MATRIX_MODE, VG_MATRIX_PATH_USER_TO_SURFACE, 5),
        (VG_FILL_RULE, VG_EVEN_ODD, 2),
        (VG_IMAGE_QUALITY, 1, 4),
        (VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_NONANTIALIASED, 3),
        (VG_BLEND_MODE, VG_BLEND_SRC, 10),
        (VG_BLEND_MODE, 0x2010, 22),
        (VG_IMAGE_MODE, VG_DRAW_IMAGE_NORMAL, 3),
        (VG_STROKE_CAP_STYLE, VG_CAP_BUTT, 3),
        (VG_STROKE_JOIN_STYLE, VG_JOIN_MITER, 3),
        (VG_STROKE_DASH_PHASE_RESET, 0, 2),
        (VG_MASKING, 0, 2),
        (VG_SCISSORING, 0, 2),
        (VG_COLOR_TRANSFORM, 0, 2),
        (VG_PIXEL_LAYOUT, VG_PIXEL_LAYOUT_UNKNOWN, 5),
        (VG_FILTER_FORMAT_LINEAR, 0, 2),
        (VG_FILTER_CHANNEL_MASK, 0, 16),
    ];
    let (name, first, count) = i.pick(&CHOICES);
    vgSeti(name, choice(i, first, count));
}

fn floats(input: &mut Input, count: i32) -> Vec<f32> {
    (0..count).map(|_| input.float()).collect()
}

unsafe fn paths_and_paints(i: &mut Input, h: &mut Handles) {
    let [path, other, third] = [(); 3].map(|()| one(i, &h.paths));
    let paint = one(i, &h.paints);
    // Paths appended to themselves double in size, which would only make runs slow.
    let short = vgGetParameteri(other, VG_PATH_NUM_SEGMENTS) < 100;
    let mut out = [0f32; 4];
    let [a, b, c, d] = [0, 1, 2, 3].map(|at| out.as_mut_ptr().wrapping_add(at));
    unsafe {
        match i.byte() % 24 {
            0 => h.paths.push(vgCreatePath(0, choice(i, 0, 4), i.float(), i.float(), i.int(), i.int(), i.word())),
            1 | 2 => {
                let commands: Vec<_> = (0..i.byte() % 4).map(|_| i.byte() % 27).collect();
                let data = floats(i, 6 * commands.len() as i32);
                vgAppendPathData(path, commands.len() as i32, commands.as_ptr(), data.as_ptr().cast());
            }
            3 => vgModifyPathCoords(path, i.int(), 1, floats(i, 6).as_ptr().cast()),
            4 if short => vgAppendPath(path, other),
            5 if short => vgTransformPath(path, other),
            6 if short => _ = vgInterpolatePath(path, other, third, i.float()),
            7 => vgPointAlongPath(path, i.int(), i.int(), i.float(), a, b, c, d),
            8 => vgPathTransformedBounds(path, a, b, c, d),
            9 => vgClearPath(path, VG_PATH_CAPABILITY_ALL as u32),
            10 => vgDestroyPath(path),
            11 => _ = vguRoundRect(path, i.float(), i.float(), i.float(), i.float(), i.float(), i.float()),
            12 => {
                let [x, y, width, height, start] = [(); 5].map(|()| i.float());
                vguArc(path, x, y, width, height, start, i.float() % 1e4, choice(i, VGU_ARC_OPEN, 3));
            }
            13 => h.paints.push(vgCreatePaint()),
            14 => vgDestroyPaint(paint),
            15 => vgSetPaint(paint, u32::from(i.byte() % 4)),
            16 => vgPaintPattern(paint, one(i, &h.images)),
            17 | 18 => {
                let (name, first, count) = i.pick(&[
                    (VG_PAINT_TYPE, VG_PAINT_TYPE_COLOR, 4),
                    (VG_PAINT_COLOR_RAMP_SPREAD_MODE, VG_COLOR_RAMP_SPREAD_PAD, 3),
                    (VG_PAINT_COLOR_RAMP_PREMULTIPLIED, 0, 2),
                    (VG_PAINT_PATTERN_TILING_MODE, VG_TILE_FILL, 4),
                ]);
                vgSetParameteri(paint, name, choice(i, first, count));
            }
            19 => {
                let (name, count) = i.pick(&[
                    (VG_PAINT_COLOR, 4),
                    (VG_PAINT_LINEAR_GRADIENT, 4),
                    (VG_PAINT_RADIAL_GRADIENT, 5),
                    (VG_PAINT_COLOR_RAMP_STOPS, 15),
                ]);
                vgSetParameterfv(paint, name, count, floats(i, count).as_ptr());
            }
            20 => vgRenderToMask(path, u32::from(i.byte() % 4), choice(i, VG_CLEAR_MASK, 6)),
            _ => vgDrawPath(path, u32::from(i.byte() % 4)),
        }
    }
}

unsafe fn pixels(i: &mut Input, h: &mut Handles) {
    let [image, other] = [(); 2].map(|()| one(i, &h.images));
    let layer = one(i, &h.layers);
    let [x, y, width, height] = [(); 4].map(|()| i.int());
    // Holds 72 rows of 72 pixels on either side of its middle.
    let mut buffer = vec![i.word(); 2 * 72 * 73];
    let middle = buffer.as_mut_ptr().wrapping_add(72 * 72).cast();
    let (stride, columns, rows) = (i.pick(&[288, -288, 0, 4]), width.min(72), height.min(72));
    let tiling = choice(i, VG_TILE_FILL, 4);
    unsafe {
        match i.byte() % 26 {
            0 => h.images.push(vgCreateImage(format(i), width, height, 7)),
            1 => h.images.push(vgChildImage(image, x, y, width, height)),
            2 => vgDestroyImage(image),
            3 => vgClearImage(image, x, y, width, height),
            4 => vgImageSubData(image, middle, stride, format(i), x, y, columns, rows),
            5 => vgGetImageSubData(image, middle, stride, format(i), x, y, columns, rows),
            6 => vgCopyImage(image, i.int(), i.int(), other, x, y, width, height, i.flag().into()),
            7 => vgSetPixels(i.int(), i.int(), image, x, y, width, height),
            8 => vgGetPixels(image, i.int(), i.int(), x, y, width, height),
            9 => vgWritePixels(middle, stride, format(i), x, y, columns, rows),
            10 => vgReadPixels(middle, stride, format(i), x, y, columns, rows),
            11 => vgCopyPixels(i.int(), i.int(), x, y, width, height),
            12 => vgClear(x, y, width, height),
            13 => vgColorMatrix(image, other, floats(i, 20).as_ptr()),
            14 => vgConvolve(image, other, width % 9, height % 9, x, y, middle.cast(), i.float(), i.float(), tiling),
            15 => {
                let (kernel, scale) = (middle.cast(), i.float());
                vgSeparableConvolve(image, other, width, height, x, y, kernel, kernel, scale, i.float(), tiling);
            }
            16 => vgGaussianBlur(image, other, i.float(), i.float(), tiling),
            17 => vgLookupSingle(image, other, middle.cast(), choice(i, 1, 8), i.flag().into(), i.flag().into()),
            18 => h.layers.push(vgCreateMaskLayer(width, height)),
            19 => vgDestroyMaskLayer(layer),
            20 => vgFillMaskLayer(layer, x, y, width, height, i.float()),
            21 => vgCopyMask(layer, i.int(), i.int(), x, y, width, height),
            22 => vgMask(i.pick(&[layer, image]), choice(i, VG_CLEAR_MASK, 6), x, y, width, height),
            _ => vgDrawImage(image),
        }
    }
}

unsafe fn call(i: &mut Input, h: &mut Handles) {
    unsafe {
        match i.byte() % 24 {
            0..3 => set_state(i),
            3 => vgSetf(i.pick(&[VG_STROKE_LINE_WIDTH, VG_STROKE_MITER_LIMIT, VG_STROKE_DASH_PHASE]), i.float()),
            4 => {
                let (name, count) = i.pick(&[
                    (VG_STROKE_DASH_PATTERN, 4),
                    (VG_STROKE_DASH_PATTERN, 0),
                    (VG_SCISSOR_RECTS, 8),
                    (VG_COLOR_TRANSFORM_VALUES, 8),
                    (VG_TILE_FILL_COLOR, 4),
                    (VG_CLEAR_COLOR, 4),
                    (VG_GLYPH_ORIGIN, 2),
                ]);
                vgSetfv(name, count, floats(i, count).as_ptr());
            }
            5 => match i.byte() % 5 {
                0 => vgLoadMatrix(floats(i, 9).as_ptr()),
                1 => vgTranslate(i.float(), i.float()),
                2 => vgScale(i.float(), i.float()),
                3 => vgRotate(i.float()),
                _ => vgLoadIdentity(),
            },
            6 | 7 => {
                let (font, glyph, at) = (one(i, &h.fonts), u32::from(i.byte() % 3), floats(i, 4));
                match i.byte() % 8 {
                    0 => h.fonts.push(vgCreateFont(i.int())),
                    1 => vgDestroyFont(font),
                    2 => vgSetGlyphToPath(font, glyph, one(i, &h.paths), 0, &at[0], &at[2]),
                    3 => vgSetGlyphToImage(font, glyph, one(i, &h.images), &at[0], &at[2]),
                    4 => vgClearGlyph(font, glyph),
                    _ => vgDrawGlyphs(font, 2, [glyph, 0].as_ptr(), at.as_ptr(), null(), u32::from(i.byte() % 4), 0),
                }
            }
            8..17 => paths_and_paints(i, h),
            17..23 => pixels(i, h),
            _ => vgFlush(),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unsafe {
    let i = &mut Input(bytes);
    let display = eglGetDisplay(null_mut());
    eglInitialize(display, null_mut(), null_mut());
    eglBindAPI(EGL_OPENVG_API as EGLenum);
    let (mut configs, mut count) = ([null_mut(); 9], 0);
    eglGetConfigs(display, configs.as_mut_ptr(), 9, &mut count);
    let config = i.pick(&configs);
    let space = [EGL_VG_COLORSPACE, choice(i, EGL_VG_COLORSPACE_sRGB, 2).min(EGL_VG_COLORSPACE_LINEAR)];
    let alpha = [EGL_VG_ALPHA_FORMAT, i.pick(&[EGL_VG_ALPHA_FORMAT_NONPRE, EGL_VG_ALPHA_FORMAT_PRE])];
    let attributes = [[EGL_WIDTH, SIDE], [EGL_HEIGHT, SIDE - 7], space, alpha, [EGL_NONE; 2]];
    let surface = eglCreatePbufferSurface(display, config, attributes.as_ptr().cast());
    let context = eglCreateContext(display, config, null_mut(), null());
    assert_eq!(eglMakeCurrent(display, surface, surface, context), EGL_TRUE);

    let mut handles = Handles::default();
    for image_format in [format(i), VG_sRGBA_8888] {
        handles.paths.push(vgCreatePath(0, VG_PATH_DATATYPE_F, 1.0, 0.0, 0, 0, VG_PATH_CAPABILITY_ALL as u32));
        handles.images.push(vgCreateImage(image_format, 9, 20, 7));
        handles.paints.push(vgCreatePaint());
    }
    vguEllipse(handles.paths[0], 20.0, 20.0, 30.0, 20.0);
    vgSetPaint(handles.paints[0], 3);
    handles.fonts.push(vgCreateFont(0));
    while !i.is_empty() {
        call(i, &mut handles);
    }

    let mut pixel = 0u32;
    vgSeti(VG_SCISSORING, VG_FALSE);
    vgFinish();
    vgSetfv(VG_CLEAR_COLOR, 4, [1.0; 4].as_ptr());
    vgClear(5, 5, 1, 1);
    vgReadPixels((&raw mut pixel).cast(), 4, VG_sRGBA_8888, 5, 5, 1, 1);
    assert_eq!(pixel, u32::MAX);
    eglMakeCurrent(display, null_mut(), null_mut(), null_mut());
    eglTerminate(display);
});
