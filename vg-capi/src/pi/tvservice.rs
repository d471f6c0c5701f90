//! The TV service's questions about the screen, which is always described as HDMI.

use super::arguments::write;
use super::call::status_call;
use crate::resources::host::{Result, host};
use std::ffi::{c_int, c_void};

/// `VC_HDMI_ATTACHED | VC_HDMI_HDMI`.
const ATTACHED_AND_ON: u32 = 2 | 8;

/// `HDMI_RES_GROUP_CUSTOM`: the mode has no number in a standard's table.
const CUSTOM_GROUP: u32 = 4;

/// `TV_GET_STATE_RESP_T`.
#[repr(C)]
struct State {
    state: u32,
    width: u32,
    height: u32,
    frame_rate: u16,
    is_interlaced: u16,
}

/// `TV_DISPLAY_STATE_T`, with HDMI's member of its union.
#[repr(C)]
struct DisplayState {
    state: u32,
    hdmi: State,
    group: u32,
    mode: u32,
    pixel_repetition: u16,
    /// The aspect ratio, bars, encoding and 3D format, for each of which zero is "unknown" or "none".
    rest: [u16; 11],
}

const _: () = assert!(size_of::<DisplayState>() == 52);

fn state() -> Result<State> {
    let mode = host().screen()?.mode();
    let frame_rate = mode.period.as_secs_f64().recip().round() as u16;
    Ok(State { state: ATTACHED_AND_ON, width: mode.width, height: mode.height, frame_rate, is_interlaced: 0 })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_tv_get_state(out: *mut State) -> c_int {
    status_call(|| unsafe { write(out, state()?) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_tv_get_display_state(out: *mut DisplayState) -> c_int {
    status_call(|| {
        let hdmi = state()?;
        let found =
            DisplayState { state: hdmi.state, hdmi, group: CUSTOM_GROUP, mode: 0, pixel_repetition: 1, rest: [0; _] };
        unsafe { write(out, found) }
    })
}

// These callbacks tell of a change of mode. The screen keeps its mode, so there is never one to make.

#[unsafe(no_mangle)]
extern "C" fn vc_tv_register_callback(_callback: *const c_void, _argument: *mut c_void) {}

#[unsafe(no_mangle)]
extern "C" fn vc_tv_unregister_callback(_callback: *const c_void) {}

#[unsafe(no_mangle)]
extern "C" fn vc_tv_unregister_callback_full(_callback: *const c_void, _argument: *mut c_void) {}
