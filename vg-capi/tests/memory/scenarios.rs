//! Uses of the interface whose inputs are large enough for each list on their way to grow.
//!
//! They run while memory is short, so their own data is on the stack.

use OpenVG::{vg::*, vgu::*};
use std::array::from_fn;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

/// Wide enough for one row to be a large allocation, and more than one band high.
pub const WIDTH: i32 = 576;
pub const HEIGHT: i32 = 40;

const FILL: u32 = VG_FILL_PATH as u32;
const STROKE: u32 = VG_STROKE_PATH as u32;
const ALL_QUALITIES: u32 = (VG_IMAGE_QUALITY_NONANTIALIASED | VG_IMAGE_QUALITY_FASTER | VG_IMAGE_QUALITY_BETTER) as u32;

pub type Handles = [VGHandle; 2];

pub struct Scenario {
    pub name: &'static str,
    pub make: fn() -> Handles,
    /// Gives the same pixels each time, whatever became of the time before.
    pub draw: fn(Handles),
}

pub const SCENARIOS: [Scenario; 12] = [
    Scenario { name: "path data", make: || [zigzag(300), loops(60)], draw: derive_paths },
    Scenario { name: "fills", make: || [zigzag(600), loops(60)], draw: fill_at_each_quality },
    Scenario { name: "strokes", make: || [zigzag(200), loops(40)], draw: stroke },
    Scenario { name: "many draws", make: || [vgCreatePaint(), image(4, 4)], draw: draw_many },
    Scenario { name: "gradients", make: || [vgCreatePaint(), rectangle()], draw: draw_gradients },
    Scenario { name: "images", make: || [image(WIDTH, HEIGHT), vgCreatePaint()], draw: draw_images },
    Scenario { name: "filters", make: || [image(WIDTH, 4), image(WIDTH, 4)], draw: filter },
    Scenario { name: "masks", make: || [vgCreateMaskLayer(WIDTH, HEIGHT), image(WIDTH, 8)], draw: mask },
    Scenario { name: "scissors", make: || [loops(20), rectangle()], draw: scissor },
    Scenario { name: "pixels", make: || [image(WIDTH, HEIGHT), loops(20)], draw: copy_pixels },
    Scenario { name: "glyphs", make: || [font(), vgCreatePaint()], draw: draw_glyphs },
    Scenario { name: "tables", make: || [0; 2], draw: fill_tables },
];

/// Costs enough for threads to share both the path and the bands.
pub const SHARED: Scenario = Scenario { name: "shared work", make: || [steps(), rectangle()], draw: share_work };

/// Each makes an object, with all the small allocations that it can come to have.
pub const SMALL_OBJECTS: [(&str, fn()); 10] = [
    ("paths", || _ = new_path()),
    ("drawn paths", || vgDrawPath(loops(2), FILL | STROKE)),
    ("gradients", || draw_gradient(vgCreatePaint(), rectangle(), &[0.5; 10])),
    ("patterns", || draw_pattern(vgCreatePaint(), image(2, 2))),
    ("images", || draw_in_perspective(vgChildImage(image(2, 2), 0, 0, 1, 1))),
    ("mask layers", || vgMask(vgCreateMaskLayer(2, 2), VG_UNION_MASK, 0, 0, 2, 2)),
    ("fonts", || set_glyph(vgCreateFont(0), 0, rectangle())),
    ("scissors", change_scissor),
    ("longest dashes", change_dashes),
    ("cached strokes", draw_twice),
];

/// The first error of VGU, which does not use the context's.
static UTILITY_ERROR: AtomicI32 = AtomicI32::new(VGU_NO_ERROR);

fn note(error: VGUErrorCode) {
    _ = UTILITY_ERROR.compare_exchange(VGU_NO_ERROR, error, Relaxed, Relaxed);
}

/// Whether the calls since the last time ran out of memory. Only that may be their first error.
pub fn ran_out() -> bool {
    match (vgGetError(), UTILITY_ERROR.swap(VGU_NO_ERROR, Relaxed)) {
        (VG_NO_ERROR, VGU_NO_ERROR) => false,
        (VG_OUT_OF_MEMORY_ERROR, _) | (VG_NO_ERROR, VGU_OUT_OF_MEMORY_ERROR) => true,
        errors => panic!("the errors are {errors:x?}"),
    }
}

/// Clears the surface, and undoes the settings that a scenario leaves behind.
pub fn reset() {
    for flag in [VG_MASKING, VG_SCISSORING, VG_COLOR_TRANSFORM] {
        vgSeti(flag, VG_FALSE);
    }
    vgSeti(VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_BETTER);
    vgSetPaint(VG_INVALID_HANDLE, FILL | STROKE);
    set_floats(VG_STROKE_DASH_PATTERN, &[]);
    set_floats(VG_CLEAR_COLOR, &[1.0; 4]);
    vgClear(0, 0, WIDTH, HEIGHT);
    vgMask(VG_INVALID_HANDLE, VG_FILL_MASK, 0, 0, WIDTH, HEIGHT);
}

fn set_floats(parameter: VGParamType, values: &[f32]) {
    unsafe { vgSetfv(parameter, values.len() as i32, values.as_ptr()) }
}

fn set_scissor(rects: &[[i32; 4]]) {
    unsafe { vgSetiv(VG_SCISSOR_RECTS, 4 * rects.len() as i32, rects.as_ptr().cast()) };
    vgSeti(VG_SCISSORING, VG_TRUE);
}

/// Runs `draw` under a matrix that is otherwise the identity.
fn with_matrix(mode: VGMatrixMode, matrix: [f32; 9], draw: impl FnOnce()) {
    vgSeti(VG_MATRIX_MODE, mode);
    unsafe { vgLoadMatrix(matrix.as_ptr()) };
    draw();
    vgLoadIdentity();
}

fn scaling(x: f32, y: f32) -> [f32; 9] {
    [x, 0.0, 0.0, 0.0, y, 0.0, 0.0, 0.0, 1.0]
}

fn new_path() -> VGPath {
    vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1.0, 0.0, 0, 0, VG_PATH_CAPABILITY_ALL as u32)
}

fn append(path: VGPath, command: VGPathCommand, coordinates: &[f32]) {
    unsafe { vgAppendPathData(path, 1, &(command as u8), coordinates.as_ptr().cast()) }
}

fn rectangle() -> VGPath {
    let path = new_path();
    note(vguRect(path, 1.5, 1.5, WIDTH as f32 - 3.0, HEIGHT as f32 - 3.0));
    path
}

/// Absolute lines that cross one another.
fn zigzag(lines: usize) -> VGPath {
    let points: [[f32; 2]; 600] = from_fn(|i| [(i * 37 % 601) as f32, (i % 2 * 50) as f32 - 4.5]);
    let path = new_path();
    note(unsafe { vguPolygon(path, points.as_ptr().cast(), lines as i32, VG_TRUE) });
    path
}

/// Relative curves that are tighter than a pen, and arcs.
fn loops(count: usize) -> VGPath {
    let path = new_path();
    let step = WIDTH as f32 / count as f32 / 2.0;
    append(path, VG_MOVE_TO_ABS, &[0.0, 15.0]);
    for _ in 0..count {
        append(path, VG_CUBIC_TO_REL, &[20.0, 25.0, -20.0, 25.0, step, 0.0]);
        append(path, VG_LCCWARC_TO_REL, &[5.0, 5.0, 0.0, step, 0.0]);
    }
    path
}

/// Many lines that are quick to draw.
fn steps() -> VGPath {
    let path = new_path();
    for i in 0..3000 {
        append(path, VG_LINE_TO_ABS, &[i as f32 / 6.0, i as f32 / 80.0]);
    }
    path
}

fn image(width: i32, height: i32) -> VGImage {
    let image = vgCreateImage(VG_sRGBA_8888, width, height, ALL_QUALITIES);
    let words: [u32; 1024] = from_fn(|i| (i as u32).wrapping_mul(0x9e37_79b9));
    // Each row starts one pixel further on.
    unsafe { vgImageSubData(image, words.as_ptr().cast(), 4, VG_sRGBA_8888, 0, 0, width, height) };
    image
}

fn derive_paths([lines, curves]: Handles) {
    let path = new_path();
    vgAppendPath(path, lines);
    vgAppendPath(path, path);
    vgTransformPath(path, curves);
    vgInterpolatePath(path, curves, curves, 0.5);
    note(vguArc(path, 20.0, 20.0, 30.0, 30.0, 0.0, 180.0 * 50.0, VGU_ARC_PIE));
    note(vguRoundRect(path, 5.0, 5.0, 50.0, 20.0, 4.0, 4.0));
    let closes = [VG_CLOSE_PATH as u8; 3000];
    unsafe { vgAppendPathData(path, closes.len() as i32, closes.as_ptr(), [0.0f32].as_ptr().cast()) };

    let mut answers = [0.0; 10];
    let [x, y, a, b, c, d, e, f, g, h] = answers.each_mut();
    let length = vgPathLength(path, 0, 800);
    unsafe {
        vgPointAlongPath(path, 0, 800, length / 3.0, x, y, null_mut(), null_mut());
        vgPathBounds(path, a, b, c, d);
        vgModifyPathCoords(path, 0, 1, [7.0f32, 9.0].as_ptr().cast());
        vgPathTransformedBounds(path, e, f, g, h);
    }
    vgSeti(VG_RENDERING_QUALITY, VG_RENDERING_QUALITY_FASTER);
    vgDrawPath(path, FILL);
    vgDestroyPath(path);
    // The answers become pixels, and so are compared too.
    unsafe { vgWritePixels(answers.as_ptr().cast(), 0, VG_sRGBA_8888, 0, 0, answers.len() as i32, 1) };
}

fn fill_at_each_quality(paths: Handles) {
    for quality in [VG_RENDERING_QUALITY_NONANTIALIASED, VG_RENDERING_QUALITY_FASTER, VG_RENDERING_QUALITY_BETTER] {
        vgSeti(VG_RENDERING_QUALITY, quality);
        paths.into_iter().for_each(|path| vgDrawPath(path, FILL));
    }
    // Its outline is now in the cache, if there was room.
    vgFinish();
    vgDrawPath(paths[1], FILL);
}

fn stroke([lines, curves]: Handles) {
    vgSeti(VG_STROKE_JOIN_STYLE, VG_JOIN_ROUND);
    vgSeti(VG_STROKE_CAP_STYLE, VG_CAP_ROUND);
    vgSetf(VG_STROKE_LINE_WIDTH, 9.0);
    vgDrawPath(curves, STROKE);

    // The first dash, which is held back, has many segments.
    vgSetf(VG_STROKE_LINE_WIDTH, 0.2);
    set_floats(VG_STROKE_DASH_PATTERN, &from_fn::<_, 200, _>(|i| if i == 0 { 6000.0 } else { 20.0 }));
    vgDrawPath(lines, STROKE);

    // So wide a pen takes a copy of the path.
    set_floats(VG_STROKE_DASH_PATTERN, &[]);
    vgSeti(VG_STROKE_JOIN_STYLE, VG_JOIN_BEVEL);
    vgSetf(VG_STROKE_LINE_WIDTH, 1e12);
    set_scissor(&[[0, 0, 8, 8]]);
    vgDrawPath(lines, STROKE);
}

/// A dash pattern is probed for and then allocated, so this is no scenario: the second of those must not fail alone.
fn change_dashes() {
    for length in [5.0, 6.0] {
        set_floats(VG_STROKE_DASH_PATTERN, &[length; 1024]);
        vgDrawPath(rectangle(), STROKE);
    }
}

fn share_work([steps, rectangle]: Handles) {
    draw_gradient(vgCreatePaint(), rectangle, &[0.5, 1.0, 0.0, 0.0, 0.1]);
    (0..16).for_each(|_| vgDrawPath(rectangle, FILL));
    vgDrawPath(steps, STROKE);
}

/// Each draw adds to each table of the command list.
fn draw_many([paint, image]: Handles) {
    vgSeti(VG_COLOR_TRANSFORM, VG_TRUE);
    vgSeti(VG_PIXEL_LAYOUT, VG_PIXEL_LAYOUT_RGB_VERTICAL);
    for i in 0..36 {
        let share = i as f32 / 36.0;
        set_floats(VG_COLOR_TRANSFORM_VALUES, &[1.0, 1.0, 1.0, 1.0, share, 0.0, 0.0, 0.0]);
        vgSetf(VG_STROKE_LINE_WIDTH, 1.0 + share);
        let path = new_path();
        note(vguEllipse(path, share * WIDTH as f32, 30.0, 8.0, 8.0));
        draw_gradient(paint, path, &[share; 5]);
        vgDrawPath(path, STROKE);
        vgDrawPath(path, STROKE);
        vgDestroyPath(path);
        vgDrawImage(image);
    }
}

fn draw_gradient(paint: VGPaint, path: VGPath, stops: &[f32]) {
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_LINEAR_GRADIENT);
    unsafe {
        vgSetParameterfv(paint, VG_PAINT_LINEAR_GRADIENT, 4, [0.0, 0.0, WIDTH as f32, 0.0].as_ptr());
        vgSetParameterfv(paint, VG_PAINT_COLOR_RAMP_STOPS, stops.len() as i32, stops.as_ptr());
    }
    vgSetPaint(paint, FILL);
    vgDrawPath(path, FILL);
}

fn draw_gradients([paint, path]: Handles) {
    let stops: [[f32; 5]; 4096] = from_fn(|i| [i as f32 / 4096.0, (i % 9) as f32 / 8.0, 0.5, 0.0, 0.5]);
    draw_gradient(paint, path, stops.as_flattened());
}

fn draw_pattern(paint: VGPaint, image: VGImage) {
    vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_PATTERN);
    vgSetParameteri(paint, VG_PAINT_PATTERN_TILING_MODE, VG_TILE_REPEAT);
    vgPaintPattern(paint, image);
    vgSetPaint(paint, FILL);
    vgDrawPath(rectangle(), FILL);
}

fn draw_in_perspective(image: VGImage) {
    let matrix = [1.0, 0.0, 0.001, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
    with_matrix(VG_MATRIX_IMAGE_USER_TO_SURFACE, matrix, || vgDrawImage(image));
}

/// Both the pattern and the image are shrunk so far that they need their mipmaps.
fn draw_images([image, paint]: Handles) {
    vgSeti(VG_IMAGE_QUALITY, VG_IMAGE_QUALITY_BETTER);
    let child = vgChildImage(image, 8, 0, 500, HEIGHT);
    set_scissor(&[[100, 0, 16, 16]]);
    with_matrix(VG_MATRIX_FILL_PAINT_TO_USER, scaling(0.2, 0.2), || draw_pattern(paint, child));
    vgSeti(VG_SCISSORING, VG_FALSE);
    with_matrix(VG_MATRIX_IMAGE_USER_TO_SURFACE, scaling(0.15, 0.2), || vgDrawImage(image));
    draw_in_perspective(child);
}

fn filter([source, target]: Handles) {
    let weights = [1i16; 600];
    let weights = weights.as_ptr();
    let bytes: [u8; 256] = from_fn(|i| !(i as u8));
    let bytes = bytes.as_ptr();
    let words: [u32; 256] = from_fn(|i| i as u32 * 0x0101_0101);
    let filters: [&dyn Fn(); 7] = [
        &|| unsafe { vgColorMatrix(target, source, [0.2; 20].as_ptr()) },
        &|| unsafe { vgConvolve(target, source, 63, 1, 0, 0, weights, 0.002, 0.0, VG_TILE_PAD) },
        &|| unsafe { vgSeparableConvolve(target, source, 600, 2, 0, 0, weights, weights, 0.001, 0.0, VG_TILE_REPEAT) },
        &|| vgGaussianBlur(target, source, 1.0, 1.0, VG_TILE_REFLECT),
        &|| vgGaussianBlur(target, source, 100.0, 3.0, VG_TILE_FILL),
        &|| unsafe { vgLookup(target, source, bytes, bytes, bytes, bytes, VG_TRUE, VG_FALSE) },
        &|| unsafe { vgLookupSingle(target, source, words.as_ptr(), VG_RED, VG_FALSE, VG_FALSE) },
    ];
    for (y, filter) in (0..).step_by(4).zip(filters) {
        filter();
        vgSetPixels(0, y, target, 0, 0, WIDTH, 4);
    }
}

/// The layer is changed twice while a recorded draw uses it.
fn mask([layer, image]: Handles) {
    vgFillMaskLayer(layer, 0, 0, WIDTH, HEIGHT, 0.75);
    vgMask(layer, VG_SET_MASK, 0, 0, WIDTH, HEIGHT);
    vgFillMaskLayer(layer, 10, 10, 100, 20, 0.25);
    vgMask(layer, VG_INTERSECT_MASK, 0, 0, WIDTH, HEIGHT);
    vgMask(image, VG_UNION_MASK, 0, 20, WIDTH, HEIGHT);
    vgRenderToMask(loops(20), FILL | STROKE, VG_SUBTRACT_MASK);
    vgCopyMask(layer, 0, 0, 3, 3, WIDTH, HEIGHT);
    vgMask(layer, VG_INTERSECT_MASK, 0, 0, WIDTH, HEIGHT);
    vgSeti(VG_MASKING, VG_TRUE);
    vgDrawPath(rectangle(), FILL);
}

fn scissor([curves, rectangle]: Handles) {
    set_scissor(&from_fn::<_, 256, _>(|i| [i as i32 * 2, i as i32 % 31, 1, 9]));
    vgDrawPath(rectangle, FILL);
    vgClear(100, 0, 100, HEIGHT);
    vgDrawPath(curves, STROKE);
}

fn change_scissor() {
    for x in [0, 1] {
        set_scissor(&[[x, 0, 2, 2], [4, 1, 2, 2]]);
        vgClear(0, 0, 8, 8);
    }
}

fn draw_twice() {
    let path = loops(1);
    vgDrawPath(path, STROKE);
    vgDrawPath(path, STROKE);
    vgFinish();
}

fn copy_pixels([image, path]: Handles) {
    vgDrawPath(path, FILL);
    vgCopyPixels(3, 5, 0, 0, WIDTH, HEIGHT);
    vgGetPixels(image, 0, 0, 0, 0, WIDTH, HEIGHT);
    vgCopyImage(image, 9, 2, image, 0, 0, WIDTH, HEIGHT, VG_TRUE);
    vgClearImage(image, 0, 0, WIDTH, 3);
    vgSetPixels(0, 0, image, 0, 0, WIDTH, HEIGHT);
}

fn set_glyph(font: VGFont, index: u32, path: VGPath) {
    unsafe { vgSetGlyphToPath(font, index, path, VG_FALSE, [0.0; 2].as_ptr(), [3.0, 0.0].as_ptr()) }
}

fn font() -> VGFont {
    let font = vgCreateFont(0);
    let dot = new_path();
    note(vguEllipse(dot, 1.0, 30.0, 2.0, 9.0));
    (2..200).for_each(|index| set_glyph(font, index, dot));
    set_glyph(font, 0, loops(50));
    unsafe { vgSetGlyphToImage(font, 1, image(30, 30), [0.0; 2].as_ptr(), [3.0, 0.0].as_ptr()) };
    font
}

fn draw_glyphs([font, paint]: Handles) {
    vgSetColor(paint, 0x2060_a080);
    vgSetPaint(paint, FILL);
    set_floats(VG_GLYPH_ORIGIN, &[0.0; 2]);
    let indices: [u32; 200] = from_fn(|i| i as u32);
    unsafe { vgDrawGlyphs(font, 200, indices.as_ptr(), null(), null(), FILL | STROKE, VG_FALSE) };
    vgGetString(VG_RENDERER);
}

fn fill_tables(_: Handles) {
    let paths: [_; 300] = from_fn(|_| new_path());
    let paints: [_; 300] = from_fn(|_| vgCreatePaint());
    let fonts: [_; 300] = from_fn(|_| vgCreateFont(0));
    let image = image(2, 2);
    let children: [_; 300] = from_fn(|_| vgChildImage(image, 0, 0, 1, 1));
    paths.into_iter().for_each(|path| vgDestroyPath(path));
    paints.into_iter().for_each(|paint| vgDestroyPaint(paint));
    fonts.into_iter().for_each(|font| vgDestroyFont(font));
    children.into_iter().for_each(|child| vgDestroyImage(child));
}
