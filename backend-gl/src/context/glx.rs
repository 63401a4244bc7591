//! GLX, for X servers whose driver has no EGL.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use chiaro_core::Result;
use glutin::display::{Display, DisplayApiPreference};
use raw_window_handle::{RawDisplayHandle, XlibDisplayHandle};
use x11_dl::xlib::{self, Xlib};

use super::unavailable;

/// Says whether an error was glutin's own.
type Hook = Box<dyn Fn(*mut c_void, *mut c_void) -> bool + Send + Sync>;
type Handler = unsafe extern "C" fn(*mut xlib::Display, *mut xlib::XErrorEvent) -> c_int;

static HOOK: OnceLock<Hook> = OnceLock::new();
static EARLIER_HANDLER: OnceLock<Option<Handler>> = OnceLock::new();

/// # Safety
/// The connection must outlive the display, and all that is made from it.
pub unsafe fn open_display(connection: RawDisplayHandle) -> Result<Display> {
    // SAFETY: the caller's promise, and `install` passes errors to glutin.
    let display = unsafe { Display::new(connection, DisplayApiPreference::Glx(Box::new(install))) };
    display.map_err(|error| unavailable("GLX does not start", error))
}

/// A connection to the server that `DISPLAY` names. Drivers keep hooks in it, so it is shared and never closed.
pub fn own_connection() -> Option<RawDisplayHandle> {
    static CONNECTION: OnceLock<(AtomicPtr<c_void>, c_int)> = OnceLock::new();
    std::env::var_os("DISPLAY")?;
    let xlib = Xlib::open().ok()?;
    // SAFETY: a null name means `DISPLAY`, and the connection is used only if it opened.
    let (connection, screen) = CONNECTION.get_or_init(|| unsafe {
        (xlib.XInitThreads)();
        let connection = (xlib.XOpenDisplay)(std::ptr::null());
        let screen = if connection.is_null() { 0 } else { (xlib.XDefaultScreen)(connection) };
        (AtomicPtr::new(connection.cast()), screen)
    });
    let connection = NonNull::new(connection.load(Ordering::Relaxed))?;
    Some(XlibDisplayHandle::new(Some(connection), *screen).into())
}

/// GLX reports a refused context as an X error, which by default ends the process. Xlib has one handler for all
/// errors, so this one passes on what is not glutin's.
fn install(hook: Hook) {
    let Ok(xlib) = Xlib::open() else { return };
    HOOK.get_or_init(|| hook);
    // SAFETY: the handler has the signature that Xlib expects.
    EARLIER_HANDLER.get_or_init(|| unsafe { (xlib.XSetErrorHandler)(Some(handle_error)) });
}

unsafe extern "C" fn handle_error(connection: *mut xlib::Display, event: *mut xlib::XErrorEvent) -> c_int {
    if HOOK.get().is_some_and(|hook| hook(connection.cast(), event.cast())) {
        return 0;
    }
    // SAFETY: it gets the arguments that Xlib would have given it.
    EARLIER_HANDLER.get().copied().flatten().map_or(0, |earlier| unsafe { earlier(connection, event) })
}
