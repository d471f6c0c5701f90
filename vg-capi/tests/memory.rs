//! Running out of memory is an error and never an abort, and drawing works afterwards.
//!
//! Each large allocation of each scenario is failed in turn. The calls must then either report that or give the right
//! pixels, and the same objects must give the right pixels once there is memory again.

#[path = "memory/allocator.rs"]
mod allocator;
#[path = "memory/scenarios.rs"]
mod scenarios;

use OpenVG::{egl::*, vg::*};
use allocator::{Shortage, during};
use scenarios::{HEIGHT, Handles, SCENARIOS, SHARED, SMALL_OBJECTS, Scenario, WIDTH, ran_out, reset};
use std::ptr::{null, null_mut};

/// An initialised display, and one of its configs.
struct Display {
    handle: EGLDisplay,
    config: EGLConfig,
}

impl Display {
    fn new(threads: &str, samples: EGLint) -> Self {
        let handle = eglGetDisplay(EGL_DEFAULT_DISPLAY);
        let wanted = [EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_SAMPLES, samples, EGL_NONE];
        let mut config = null_mut();
        // SAFETY: there is only one test, so no other thread reads the environment.
        unsafe {
            std::env::set_var("VG_EXECUTOR", "cpu");
            std::env::set_var("VG_THREADS", threads);
            assert_eq!(eglInitialize(handle, null_mut(), null_mut()), EGL_TRUE);
            assert_eq!(eglChooseConfig(handle, wanted.as_ptr(), &mut config, 1, &mut 0), EGL_TRUE);
        }
        eglBindAPI(EGL_OPENVG_API as EGLenum);
        Self { handle, config }
    }

    fn pbuffer(&self, width: EGLint, height: EGLint) -> EGLSurface {
        let size = [EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE];
        unsafe { eglCreatePbufferSurface(self.handle, self.config, size.as_ptr()) }
    }

    /// Runs `body` with a new context and surface, which have allocated nothing for drawing yet.
    fn afresh<T>(&self, body: impl FnOnce() -> T) -> T {
        let surface = self.pbuffer(WIDTH, HEIGHT);
        let context = unsafe { eglCreateContext(self.handle, self.config, EGL_NO_CONTEXT, null()) };
        assert_eq!(eglMakeCurrent(self.handle, surface, surface, context), EGL_TRUE);
        let outcome = body();
        eglMakeCurrent(self.handle, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(self.handle, context);
        eglDestroySurface(self.handle, surface);
        outcome
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        eglTerminate(self.handle);
    }
}

fn blank() -> Vec<u32> {
    vec![0; (WIDTH * HEIGHT) as usize]
}

fn render(scenario: &Scenario, handles: Handles, pixels: &mut [u32]) {
    reset();
    (scenario.draw)(handles);
    unsafe { vgReadPixels(pixels.as_mut_ptr().cast(), 4 * WIDTH, VG_sRGBA_8888, 0, 0, WIDTH, HEIGHT) };
}

/// The pixels of a scenario with memory to spare, and with new objects unless there are `handles`.
fn picture(scenario: &Scenario, handles: Option<Handles>) -> Vec<u32> {
    let mut pixels = blank();
    render(scenario, handles.unwrap_or_else(scenario.make), &mut pixels);
    assert!(!ran_out(), "{} fails with memory to spare", scenario.name);
    pixels
}

/// Returns whether an allocation failed.
fn survives(scenario: &Scenario, shortage: Shortage, expected: &[u32]) -> bool {
    let name = scenario.name;
    let mut handles = None;
    let mut pixels = blank();
    let has_failed = during(shortage, || {
        handles = Some((scenario.make)()).filter(|_| !ran_out());
        if let Some(handles) = handles {
            render(scenario, handles, &mut pixels);
        }
    });
    if ran_out() || handles.is_none() {
        assert!(has_failed, "{name} reports a failure that did not happen");
    } else {
        assert!(pixels == expected, "{name} is wrong without an error under {shortage:?}");
    }
    assert!(picture(scenario, handles) == expected, "{name} is wrong after {shortage:?}");
    has_failed
}

fn fail_each_allocation(display: &Display, scenario: &Scenario, shortage: fn(usize) -> Shortage) {
    let expected = display.afresh(|| picture(scenario, None));
    let fails = |&index: &usize| display.afresh(|| survives(scenario, shortage(index), &expected));
    let count = (0..).take_while(fails).count();
    assert!(count > 0);
    println!("{}: up to {:?}", scenario.name, shortage(count));
}

/// Memory ends at many different places in the making of an object.
fn make_objects_until_memory_runs_out(display: &Display) {
    let later = &SCENARIOS[0];
    let expected = display.afresh(|| picture(later, None));
    for (name, make) in SMALL_OBJECTS {
        for bytes in (0..20).map(|step| 1500 * step * step + 8 * step) {
            display.afresh(|| {
                during(Shortage::After(bytes), || {
                    while !ran_out() {
                        make();
                    }
                    vgFinish();
                });
                ran_out();
                assert!(picture(later, None) == expected, "drawing is wrong after {bytes} bytes of {name}");
            });
        }
    }
}

fn fail_to_make_surfaces(display: &Display) {
    // Tall enough for the list of its bands to be large.
    let fails = |&index: &usize| {
        let mut surface = EGL_NO_SURFACE;
        let has_failed = during(Shortage::Once(index), || surface = display.pbuffer(8, 1000));
        assert_eq!(surface == EGL_NO_SURFACE, has_failed);
        assert_eq!(eglGetError(), if has_failed { EGL_BAD_ALLOC } else { EGL_SUCCESS });
        has_failed
    };
    assert!((0..).take_while(fails).count() > 0);

    let context = || unsafe { eglCreateContext(display.handle, display.config, EGL_NO_CONTEXT, null()) };
    for bytes in [0, 20_000, 300_000] {
        during(Shortage::After(bytes), || while display.pbuffer(1, 1) != EGL_NO_SURFACE {});
        assert_eq!(eglGetError(), EGL_BAD_ALLOC);
        during(Shortage::After(bytes), || while context() != EGL_NO_CONTEXT {});
        assert_eq!(eglGetError(), EGL_BAD_ALLOC);
    }
}

/// The allocator is that of the whole process, so nothing else may run beside this.
#[test]
fn running_out_of_memory_is_an_error() {
    let display = Display::new("1", 0);
    for scenario in &SCENARIOS {
        fail_each_allocation(&display, scenario, Shortage::Once);
        fail_each_allocation(&display, scenario, Shortage::From);
    }
    make_objects_until_memory_runs_out(&display);
    fail_to_make_surfaces(&display);
    drop(display);

    let display = Display::new("1", 4);
    for scenario in SCENARIOS.iter().filter(|scenario| ["masks", "scissors", "pixels"].contains(&scenario.name)) {
        fail_each_allocation(&display, scenario, Shortage::Once);
        fail_each_allocation(&display, scenario, Shortage::From);
    }
    fail_to_make_surfaces(&display);
    drop(display);

    // Under a shortage that lasts, one thread may take the room that another has probed for.
    fail_each_allocation(&Display::new("3", 0), &SHARED, Shortage::OnceWithThreads);
}
