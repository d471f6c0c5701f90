//! Creates, draws and destroys a million times through the C functions, and fails if memory grows after the warm-up.

use OpenVG::{egl::*, vg::*, vgu::*};
use std::process::ExitCode;
use std::ptr::{null, null_mut};

const CYCLES: u32 = 1_000_000;
/// Cycles between two readings of the memory. Each such stretch has the same work, and the first two are the warm-up.
const STRETCH: u32 = 100_000;
/// A stretch begins with this many cycles that change context and surface often. Nothing flushes the rest.
const RESTLESS: u32 = 20_000;
/// The allocator's own wandering. A leak of its smallest block in each cycle would come to three times as much.
const SLACK_KIB: u64 = 8192;
const SIDE: i32 = 64;
const FILL: u32 = VG_FILL_PATH as u32;
const STROKE: u32 = VG_STROKE_PATH as u32;

fn resident_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?.parse().ok()
}

/// Replaces the current context and surface, which are destroyed while they are still in use.
unsafe fn renew(display: EGLDisplay, config: EGLConfig) {
    unsafe {
        let surface = eglCreatePbufferSurface(display, config, [EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE].as_ptr());
        let context = eglCreateContext(display, config, EGL_NO_CONTEXT, null());
        // These are never destroyed by name, and must go with their context.
        vgCreateImage(VG_sRGBA_8888, SIDE, SIDE, VG_IMAGE_QUALITY_FASTER as u32);
        vgCreatePaint();
        eglDestroySurface(display, eglGetCurrentSurface(EGL_DRAW));
        eglDestroyContext(display, eglGetCurrentContext());
        assert_eq!(eglMakeCurrent(display, surface, surface, context), EGL_TRUE);
    }
}

/// One object of each kind, tied to the others, drawn, and destroyed before the draws have run.
unsafe fn cycle(index: u32) {
    let (x, y) = ((index % 53) as f32, (index % 47) as f32);
    unsafe {
        let capabilities = VG_PATH_CAPABILITY_ALL as u32;
        let path = vgCreatePath(VG_PATH_FORMAT_STANDARD, VG_PATH_DATATYPE_F, 1.0, 0.0, 0, 0, capabilities);
        vguRoundRect(path, x, y, 9.5, 7.5, 3.0, 3.0);
        let parent = vgCreateImage(VG_sRGBA_8888, 8, 8, VG_IMAGE_QUALITY_FASTER as u32);
        let image = vgChildImage(parent, 2, 2, 4, 4);
        vgImageSubData(image, [index << 8 | 0x80; 16].as_ptr().cast(), 16, VG_sRGBA_8888, 0, 0, 4, 4);

        let paint = vgCreatePaint();
        let stops = [0.0, x / 53.0, 0.0, 1.0, 0.5, 1.0, 0.0, y / 47.0, 0.0, 1.0];
        vgSetParameteri(paint, VG_PAINT_TYPE, VG_PAINT_TYPE_COLOR + (index % 4) as i32);
        vgSetParameterfv(paint, VG_PAINT_COLOR_RAMP_STOPS, 10, stops.as_ptr());
        vgSetColor(paint, index << 8 | 0xc0);
        vgPaintPattern(paint, image);
        vgSetPaint(paint, FILL | STROKE);
        vgDrawPath(path, if index.is_multiple_of(3) { FILL | STROKE } else { FILL });
        vgDrawImage(image);

        let (font, origin) = (vgCreateFont(0), [0.0; 2]);
        vgSetGlyphToPath(font, 0, path, VG_FALSE, origin.as_ptr(), origin.as_ptr());
        vgSetGlyphToImage(font, 1, image, origin.as_ptr(), origin.as_ptr());
        vgDrawGlyphs(font, 2, [0, 1].as_ptr(), null(), null(), FILL, VG_FALSE);

        let layer = vgCreateMaskLayer(8, 8);
        vgFillMaskLayer(layer, 0, 0, 8, 8, 0.5);
        // Changing the mask may flush.
        if index % STRETCH < RESTLESS {
            vgMask(layer, VG_SET_MASK, x as i32, y as i32, 8, 8);
            vgSeti(VG_MASKING, (index % STRETCH % 2) as i32);
        }

        vgDestroyImage(parent);
        vgDestroyImage(image);
        vgDestroyPath(path);
        vgDestroyPaint(paint);
        vgDestroyMaskLayer(layer);
        vgDestroyFont(font);
    }
    assert_eq!(vgGetError(), VG_NO_ERROR, "in cycle {index}");
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let (display, mut config, mut count) = (eglGetDisplay(EGL_DEFAULT_DISPLAY), null_mut(), 0);
    unsafe {
        assert_eq!(eglInitialize(display, null_mut(), null_mut()), EGL_TRUE);
        eglChooseConfig(display, [EGL_ALPHA_SIZE, 8, EGL_NONE].as_ptr(), &mut config, 1, &mut count);
    }
    eglBindAPI(EGL_OPENVG_API as EGLenum);

    let (start, mut readings) = (std::time::Instant::now(), Vec::new());
    println!("{:>9} {:>13} {:>8}", "cycles", "resident KiB", "seconds");
    for index in 0..CYCLES {
        if index % STRETCH <= RESTLESS && index.is_multiple_of(100) {
            unsafe { renew(display, config) };
        }
        unsafe { cycle(index) };
        if (index + 1).is_multiple_of(STRETCH) {
            let resident = resident_kib().expect("the soak reads /proc/self/status, which only Linux has");
            println!("{:>9} {resident:>13} {:>8.1}", index + 1, start.elapsed().as_secs_f64());
            readings.push(resident);
        }
    }
    let most = |readings: &[u64]| readings.iter().copied().max().unwrap_or(0);
    let growth = most(&readings[2..]).saturating_sub(most(&readings[..2]));
    println!("growth after the warm-up: {growth} KiB, of {SLACK_KIB} allowed");
    if growth <= SLACK_KIB { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
