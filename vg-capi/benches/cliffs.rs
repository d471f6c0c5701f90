//! Looks for cost cliffs: times each operation beside a twin that should cost about as much, on one thread.
//!
//! Most twins do the same to a small object, and the others take the commonest way through the kernels. An argument
//! picks the rows whose names contain it.

#[path = "cliffs/calls.rs"]
mod calls;

use OpenVG::{egl::*, vg::*};
use calls::*;
use std::time::Instant;

const TURNS: i32 = 25;

/// One frame, by its number. No two frames draw the same, so that none is spared as a still one.
type Frame = Box<dyn Fn(i32)>;

/// Sets up a surface and the frames on it: for the operation, or else for its twin.
type Setup = fn(bool) -> Frame;

const CLIFFS: &[(&str, Setup)] = &[
    ("a scissor on a long path", scissored_trace),
    ("a new scissor of two rectangles for each draw", two_panes),
    ("a clip path on a large surface", |large| clipped(large, 24.0)),
    ("a large draw under a small clip path", |large| clipped(large, 4000.0)),
    ("a small mask from a large image", |large| masked_by(image(VG_sRGBA_8888, side(large)), |_, _| {})),
    ("a small change to a large mask layer", |large| {
        masked_by(mask_layer(side(large)), |layer, n| vgFillMaskLayer(layer, n % 9, 0, 8, 8, 0.5))
    }),
    ("a small upload to a large image", |large| changed(large, |image, n| upload(image, VG_sRGBA_8888, n, 16), false)),
    ("a small clear of a large pattern", |large| changed(large, |image, n| vgClearImage(image, n, 0, 16, 16), true)),
    ("a small read into a large image", |large| {
        changed(large, |image, n| vgGetPixels(image, n, 0, 0, 0, 16, 16), false)
    }),
    ("a small blur of a large image", |large| small_blur(large, VG_TILE_PAD)),
    ("the same, if it repeats", |large| small_blur(large, VG_TILE_REPEAT)),
    ("a scissor on a copy of the whole surface", scissored_copy),
    ("two small draws far apart", far_apart),
    ("a small draw into a large image", drawn_into),
    ("part of a huge 1-bit image", |huge| drawn(image(VG_BW_1, if huge { 8192 } else { 1024 }), 1.0, || {})),
    ("the length of one segment of a long path", |long| on_trace(long, |path, at| _ = vgPathLength(path, at, 1))),
    ("a point along a long path", |long| on_trace(long, point_along)),
    ("a change to one segment of a long path", |long| on_trace(long, move_point)),
    ("such a change, and the length of another segment", |long| {
        on_trace(long, |path, at| {
            move_point(path, at / 9);
            vgPathLength(path, at, 1);
        })
    }),
    ("the bounds of a long path, once more", |long| on_trace(long, |path, _| bounds(path))),
    ("an upload of premultiplied pixels", |other| uploaded(if other { VG_sRGBA_8888_PRE } else { VG_sRGBA_8888 })),
    ("an upload of linear pixels", |other| uploaded(if other { VG_lRGBA_8888 } else { VG_sRGBA_8888 })),
    ("an upload of linear premultiplied pixels", |other| {
        uploaded(if other { VG_lRGBA_8888_PRE } else { VG_sRGBA_8888 })
    }),
    ("an upload of grey pixels", |other| uploaded(if other { VG_lL_8 } else { VG_sRGBA_8888 })),
    ("an image in the source mode", |other| picture(1.0, move || set_if(other, VG_BLEND_MODE, VG_BLEND_SRC))),
    ("an enlarged image in the source mode", |other| picture(1.3, move || set_if(other, VG_BLEND_MODE, VG_BLEND_SRC))),
    ("a colour in the source mode", |other| discs(1.0, move || set_if(other, VG_BLEND_MODE, VG_BLEND_SRC))),
    ("a tinted image", |other| picture(1.0, move || tint_if(other))),
    ("an image that is shrunk a little", |other| picture(if other { 0.9 } else { 1.1 }, || {})),
    ("a colour on a transparent surface", |other| discs(if other { 0.0 } else { 1.0 }, || {})),
];

fn side(large: bool) -> i32 {
    if large { 2048 } else { 128 }
}

fn scissored_trace(long: bool) -> Frame {
    enter(2048, 128);
    let path = trace(if long { 20_000 } else { 1000 });
    Box::new(move |n| {
        scissor(&[10 + n, 0, 64, 128]);
        vgDrawPath(path, STROKE);
    })
}

fn two_panes(two: bool) -> Frame {
    enter(2048, 1024);
    let dot = disc(10.0);
    repeated(300, move |n| {
        scissor(&[0, 0, 100 + n % 900, 1024, 1500, 0, 500, 1024][..if two { 8 } else { 4 }]);
        draw_at(dot, 100 + n % 900, n * 7 % 1000);
    })
}

fn clipped(large: bool, radius: f32) -> Frame {
    enter(side(large), side(large));
    let (clip, shape) = (disc(20.0), disc(radius));
    vgSeti(VG_MASKING, VG_TRUE);
    repeated(50, move |n| {
        move_to(VG_MATRIX_PATH_USER_TO_SURFACE, 30 + n % 60, 40);
        vgRenderToMask(clip, FILL, VG_SET_MASK);
        vgDrawPath(shape, FILL);
    })
}

fn masked_by(mask: VGHandle, change: fn(VGHandle, i32)) -> Frame {
    enter(128, 128);
    let dot = disc(20.0);
    vgSeti(VG_MASKING, VG_TRUE);
    repeated(10, move |n| {
        change(mask, n);
        vgMask(mask, VG_SET_MASK, n % 60, 0, 48, 48);
        draw_at(dot, 24 + n % 60, 24);
    })
}

fn changed(large: bool, change: fn(VGImage, i32), as_pattern: bool) -> Frame {
    enter(128, 128);
    let (image, shape) = (image(VG_sRGBA_8888, side(large)), disc(200.0));
    use_pattern(image);
    repeated(5, move |n| {
        change(image, n % 100);
        if as_pattern { vgDrawPath(shape, FILL) } else { vgDrawImage(image) }
    })
}

fn scissored_copy(large: bool) -> Frame {
    enter(side(large), side(large));
    repeated(50, move |n| {
        scissor(&[n % 9, 0, 64, 64]);
        vgCopyPixels(0, 0, 1, 0, side(large), side(large));
    })
}

fn far_apart(far: bool) -> Frame {
    enter(2048, 64);
    let dot = disc(20.0);
    repeated(50, move |n| {
        draw_at(dot, 20 + n % 9, 32);
        draw_at(dot, if far { 2000 } else { 60 }, 32);
        vgFinish();
    })
}

fn small_blur(large: bool, tiling: VGTilingMode) -> Frame {
    enter(16, 16);
    let (from, to) = (image(VG_sRGBA_8888, side(large)), image(VG_sRGBA_8888, 64));
    Box::new(move |_| vgGaussianBlur(to, from, 3.0, 3.0, tiling))
}

fn drawn_into(large: bool) -> Frame {
    let screen = enter(128, 128);
    let (image, dot) = (image(VG_sRGBA_8888, side(large)), disc(20.0));
    let layer = pbuffer_of(image);
    Box::new(move |n| {
        make_current(layer);
        draw_at(dot, 30 + n, 60);
        make_current(screen);
        vgDrawImage(image);
    })
}

fn on_trace(long: bool, operate: fn(VGPath, i32)) -> Frame {
    enter(16, 16);
    let count = if long { 20_000 } else { 200 };
    let path = trace(count);
    repeated(2000, move |n| operate(path, n * 37 % count))
}

fn uploaded(format: VGImageFormat) -> Frame {
    enter(16, 16);
    let image = image(VG_sRGBA_8888, 1024);
    Box::new(move |_| upload(image, format, 0, 1024))
}

fn drawn(image: VGImage, scale: f32, set_state: impl Fn()) -> Frame {
    enter(800, 800);
    vgSeti(VG_IMAGE_QUALITY, VG_IMAGE_QUALITY_BETTER);
    set_state();
    Box::new(move |n| {
        clear(1.0);
        move_to(VG_MATRIX_IMAGE_USER_TO_SURFACE, -n, 0);
        vgScale(scale, scale);
        vgDrawImage(image);
    })
}

fn picture(scale: f32, set_state: impl Fn()) -> Frame {
    drawn(image(VG_sRGBA_8888, 1024), scale, set_state)
}

fn discs(background_alpha: f32, set_state: impl Fn()) -> Frame {
    enter(800, 800);
    set_state();
    let shape = disc(90.0);
    Box::new(move |n| {
        clear(background_alpha);
        (0..40).for_each(|i| draw_at(shape, (i * 97 + n) % 800, i * 211 % 800));
    })
}

/// A frame of `count` steps, each with a number of its own.
fn repeated(count: i32, step: impl Fn(i32) + 'static) -> Frame {
    Box::new(move |n| (n * count..(n + 1) * count).for_each(&step))
}

/// The best time of a frame, in milliseconds, for the operation and for its twin. They take turns.
fn race(setup: Setup) -> [f64; 2] {
    let players = [true, false].map(|is_operation| {
        new_context();
        (setup(is_operation), eglGetCurrentSurface(EGL_DRAW), eglGetCurrentContext())
    });
    let mut best = [f64::INFINITY; 2];
    for number in 0..TURNS {
        for ((frame, surface, context), best) in players.iter().zip(&mut best) {
            eglMakeCurrent(display(), *surface, *surface, *context);
            let start = Instant::now();
            frame(number);
            vgFinish();
            *best = best.min(start.elapsed().as_secs_f64() * 1e3);
            assert_eq!(vgGetError(), VG_NO_ERROR);
        }
    }
    eglReleaseThread();
    eglTerminate(display());
    best
}

fn main() {
    // SAFETY: there is no other thread yet.
    unsafe { std::env::set_var("VG_THREADS", "1") };
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!("| Operation | ms | ms of its twin | ratio |\n|---|---|---|---|");
    for (name, setup) in CLIFFS.iter().filter(|(name, _)| name.contains(&filter)) {
        let [own, twin] = race(*setup);
        println!("| {name} | {own:.2} | {twin:.2} | {:.1} |", own / twin);
    }
}
