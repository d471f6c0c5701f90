//! Starting and stopping, and displays. Every display number means the one screen.

use super::arguments::{SNAPSHOT_NO_RGB, SNAPSHOT_SWAP_RED_BLUE, orientation, write};
use super::call::{Callback, NO_HANDLE, SUCCESS, bind, call, status_call, tidying_status_call};
use crate::resources::host::{Handle, Refusal, Result, host};
use std::ffi::{c_int, c_void};

/// `DISPMANX_ID_MAX`.
const LAST_DEVICE: u32 = 8;

/// `VCOS_DISPLAY_INPUT_FORMAT_RGB888`.
const RGB888: u32 = 1;

/// `DISPMANX_MODEINFO_T`.
#[repr(C)]
struct ModeInfo {
    width: u32,
    height: u32,
    transform: u32,
    input_format: u32,
    display_number: u32,
}

fn check_device(device: u32) -> Result {
    (device <= LAST_DEVICE).then_some(()).ok_or(Refusal::Argument("there is no display of that number"))
}

/// The screen is not opened yet, so a program that draws only off it needs none.
#[unsafe(no_mangle)]
extern "C" fn bcm_host_init() {
    call((), || {
        host().is_initialised = true;
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_deinit() {
    call((), || {
        // Dropping it waits for its thread, which must not happen under the lock.
        let screen = host().take_unused_screen();
        drop(screen);
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispman_init() -> c_int {
    bcm_host_init();
    SUCCESS
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_stop() {
    bcm_host_deinit();
}

/// Runs after the program's own exit handlers. Other screens are given back by the kernel or the display server, but a
/// framebuffer would keep the last frame. `exit` may have interrupted any call, so no lock is waited for.
#[cfg(target_os = "linux")]
extern "C" fn restore_framebuffer() {
    let screen = crate::resources::host::HOST.try_lock().ok().and_then(|host| host.open_screen());
    if let Some(screen) = screen.filter(|screen| screen.kind() == vg_display::ScreenKind::Fbdev) {
        crate::guest::uncancelled(|| screen.vacate(std::time::Duration::from_secs(1)));
    }
}

#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_EXIT: extern "C" fn() = restore_framebuffer;

#[unsafe(no_mangle)]
unsafe extern "C" fn graphics_get_display_size(device: u16, width: *mut u32, height: *mut u32) -> i32 {
    status_call(|| {
        check_device(device.into())?;
        let mode = host().screen()?.mode();
        // Either may be null.
        let _ = unsafe { write(width, mode.width) };
        let _ = unsafe { write(height, mode.height) };
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_display_open(device: u32) -> Handle {
    call(NO_HANDLE, || {
        check_device(device)?;
        let mut host = host();
        host.screen()?;
        let handle = host.new_handle()?;
        host.displays.insert(handle);
        Ok(handle)
    })
}

/// The screen keeps its mode, which is mode 0.
#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_display_open_mode(device: u32, mode: u32) -> Handle {
    match mode {
        0 => vc_dispmanx_display_open(device),
        _ => call(NO_HANDLE, || Err(Refusal::Argument("a display's mode cannot be changed"))),
    }
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_display_close(display: Handle) -> c_int {
    tidying_status_call(|| host().displays.remove(&display).then_some(()).ok_or(Refusal::Handle("open display")))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_display_get_info(display: Handle, info: *mut ModeInfo) -> c_int {
    status_call(|| {
        let mode = host().screen_of(display)?.mode();
        let found =
            ModeInfo { width: mode.width, height: mode.height, transform: 0, input_format: RGB888, display_number: 0 };
        unsafe { write(info, found) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_vsync_callback(
    display: Handle,
    callback: Option<Callback>,
    argument: *mut c_void,
) -> c_int {
    tidying_status_call(|| {
        let screen = host().screen_of(display)?;
        match callback {
            Some(callback) => Ok(screen.on_blank(unsafe { bind(callback, NO_HANDLE, argument) })?),
            None => Ok(screen.cancel_on_blank()?),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_snapshot(display: Handle, resource: Handle, transform: u32) -> c_int {
    status_call(|| {
        if transform & (SNAPSHOT_NO_RGB | SNAPSHOT_SWAP_RED_BLUE) != 0 {
            return Err(Refusal::Argument("a snapshot can neither leave out RGB nor swap red and blue"));
        }
        let (screen, scene, target) = {
            let mut host = host();
            let screen = host.screen_of(display)?;
            let scene = host.scene(&screen)?;
            (screen, scene, host.resource(resource)?.bitmap.clone())
        };
        screen.snapshot(&scene, orientation(transform), &target)?;
        host().show_if_visible(&target)
    })
}
