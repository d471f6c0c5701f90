//! The program's Xlib display. Xlib is never linked or loaded here: a program that has a display has loaded it.

use crate::support::lock;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

type Display = *mut c_void;
type CloseHook = extern "C" fn(Display, *mut c_void) -> c_int;

/// The displays that are known to be open, each with the flag that is set when it closes.
static OPEN: Mutex<Vec<(usize, Arc<AtomicBool>)>> = Mutex::new(Vec::new());

/// No `Display *` points into the first page. Old drivers numbered their displays from 1.
pub(super) fn is_address(native: usize) -> bool {
    native >= 0x1000
}

/// A function or variable of a library, which is loaded only if `may_load`.
///
/// # Safety
/// `T` must be a pointer of the symbol's type.
unsafe fn symbol<T>(library: &CStr, name: &CStr, may_load: bool) -> Option<T> {
    let flags = libc::RTLD_LAZY | if may_load { 0 } else { libc::RTLD_NOLOAD };
    // SAFETY: both names are C strings, and the library is never closed.
    unsafe {
        let library = Some(libc::dlopen(library.as_ptr(), flags)).filter(|library| !library.is_null())?;
        let address = Some(libc::dlsym(library, name.as_ptr())).filter(|address| !address.is_null())?;
        Some(std::mem::transmute_copy(&address))
    }
}

/// As [`symbol`], in Xlib.
unsafe fn of_xlib<T>(name: &CStr) -> Option<T> {
    unsafe { symbol(c"libX11.so.6", name, false) }
}

extern "C" fn on_close(display: Display, _: *mut c_void) -> c_int {
    for (_, is_closed) in lock(&OPEN).extract_if(.., |(address, _)| *address == display.addr()) {
        is_closed.store(true, Ordering::Release);
    }
    0
}

/// A display that was open when this was made. Programs often close theirs before they end EGL.
pub(super) struct Xlib {
    address: usize,
    is_closed: Arc<AtomicBool>,
    sync: extern "C" fn(Display, c_int) -> c_int,
}

impl Xlib {
    /// `None` for the default display, or if the program has not loaded Xlib. Where it has, EGL requires that any
    /// other native display be a live `Display *`.
    pub(super) fn find(native: usize) -> Option<Self> {
        if !is_address(native) {
            return None;
        }
        // SAFETY: these are Xlib's signatures. The first field of an extension's codes is its number.
        let (sync, add_extension, set_close_hook) = unsafe {
            (
                of_xlib(c"XSync")?,
                of_xlib::<extern "C" fn(Display) -> *const c_int>(c"XAddExtension")?,
                of_xlib::<extern "C" fn(Display, c_int, CloseHook) -> *mut c_void>(c"XESetCloseDisplay")?,
            )
        };
        let known = lock(&OPEN).iter().find(|(address, _)| *address == native).map(|(_, flag)| flag.clone());
        let this = Self { address: native, is_closed: known.clone().unwrap_or_default(), sync };
        if known.is_none() {
            // SAFETY: it is null, or codes that last as long as the display.
            let extension = *unsafe { add_extension(this.display()).as_ref() }?;
            set_close_hook(this.display(), extension, on_close);
            lock(&OPEN).push((native, this.is_closed.clone()));
        }
        Some(this)
    }

    fn display(&self) -> Display {
        std::ptr::with_exposed_provenance_mut(self.address)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Acquire)
    }

    /// Waits until the server has done what the program has queued.
    pub(super) fn sync(&self) {
        if !self.is_closed() {
            (self.sync)(self.display(), 0);
        }
    }

    /// The name of the server, for opening another connection to it.
    pub(super) fn name(&self) -> Option<String> {
        // SAFETY: this is Xlib's signature, and it returns a C string.
        let name = unsafe {
            CStr::from_ptr(of_xlib::<extern "C" fn(Display) -> *const c_char>(c"XDisplayString")?(self.display()))
        };
        Some(name.to_string_lossy().into_owned())
    }

    /// The connection under the display, with its socket and its default screen. Requests on it come after those that
    /// Xlib has queued, since XCB has Xlib send them first.
    ///
    /// That runs Xlib's code on whichever thread swaps, so there is none unless Xlib has been made thread-safe.
    pub(super) fn connection(&self) -> Option<(XCBConnection, RawFd, usize)> {
        // SAFETY: these are Xlib's signatures. `XInitThreads` sets the variable, before any display is opened.
        // The connection is not owned, and the caller stops using it once the display is closed.
        unsafe {
            if of_xlib::<*const *const c_void>(c"_Xglobal_lock")?.read().is_null() {
                return None;
            }
            let get: extern "C" fn(Display) -> *mut c_void = symbol(c"libX11-xcb.so.1", c"XGetXCBConnection", true)?;
            let socket = of_xlib::<extern "C" fn(Display) -> c_int>(c"XConnectionNumber")?(self.display());
            let screen = of_xlib::<extern "C" fn(Display) -> c_int>(c"XDefaultScreen")?(self.display());
            load_libxcb().ok()?;
            Some((XCBConnection::from_raw_xcb_connection(get(self.display()), false).ok()?, socket, screen as usize))
        }
    }
}
