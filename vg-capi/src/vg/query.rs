//! Errors, flushing, and questions about the implementation (sections 4.1, 4.3, 14 and 15.3 of the specification).

use super::constants::*;
use crate::arguments::pixel_format;
use crate::current::{call, enter_current};
use crate::fault::{drawn, require};
use crate::platform::{VGint, VGubyte};
use crate::support::lock;
use std::{ffi::CString, sync::Mutex};
use vg_api::ExecutorKind;
use vg_api::geom::memory::{SMALL, probe};

#[unsafe(no_mangle)]
pub extern "C" fn vgGetError() -> VGErrorCode {
    match enter_current(|current| current.context.error.take()) {
        Some(Some(fault)) => fault as VGErrorCode,
        Some(None) => VG_NO_ERROR,
        None => VG_NO_CONTEXT_ERROR,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgFlush() {
    vgFinish();
}

#[unsafe(no_mangle)]
pub extern "C" fn vgFinish() {
    call((), |current| drawn(current.surface.finish()));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgHardwareQuery(key: VGHardwareQueryType, setting: VGint) -> VGHardwareQueryResult {
    call(VG_HARDWARE_UNACCELERATED, |current| {
        require(match key {
            VG_IMAGE_FORMAT_QUERY => pixel_format(setting).is_ok(),
            VG_PATH_DATATYPE_QUERY => (VG_PATH_DATATYPE_S_8..=VG_PATH_DATATYPE_F).contains(&setting),
            _ => false,
        })?;
        let on_cpu = current.surface.canvas.options().executor == ExecutorKind::Cpu;
        Ok(if on_cpu { VG_HARDWARE_UNACCELERATED } else { VG_HARDWARE_ACCELERATED })
    })
}

/// A C string that lasts as long as the process. There are only ever a few different ones.
fn interned(text: String) -> *const VGubyte {
    static STRINGS: Mutex<Vec<CString>> = Mutex::new(Vec::new());
    let text = CString::new(text).unwrap_or_default();
    let mut strings = lock(&STRINGS);
    let index = strings.iter().position(|known| *known == text).unwrap_or(strings.len());
    if index == strings.len() {
        strings.push(text);
    }
    strings[index].as_ptr().cast()
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetString(name: VGStringID) -> *const VGubyte {
    call(std::ptr::null(), |current| {
        Ok(match name {
            VG_VENDOR => c"vg".as_ptr().cast(),
            VG_RENDERER => {
                probe(SMALL)?;
                interned(format!("vg {} ({})", env!("CARGO_PKG_VERSION"), current.surface.canvas.renderer()))
            }
            VG_VERSION => c"1.1".as_ptr().cast(),
            VG_EXTENSIONS => c"VG_KHR_advanced_blending".as_ptr().cast(),
            _ => std::ptr::null(),
        })
    })
}
