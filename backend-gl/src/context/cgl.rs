//! A context with no window on macOS.
//!
//! glutin's goes through AppKit and waits for the main thread's run loop, which tests and servers do not have. CGL
//! itself works on any thread.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use chiaro_core::{Error, Result};
use libloading::Library;

use super::{Context, unavailable};
use crate::driver::Driver;

const FRAMEWORK: &str = "/System/Library/Frameworks/OpenGL.framework/OpenGL";
/// `kCGLOGLPVersion_3_2_Core`, which gives the newest core profile that the driver has.
const CORE_PROFILE: cgl::CGLPixelFormatAttribute = 0x3200;

pub struct CglContext {
    raw: cgl::CGLContextObj,
    framework: Library,
}

impl CglContext {
    pub fn new() -> Result<Self> {
        // SAFETY: the framework is the system's, and is linked already.
        let framework =
            unsafe { Library::new(FRAMEWORK) }.map_err(|error| unavailable("OpenGL does not load", error))?;
        // An offline renderer is a GPU with no display, as in a server.
        let attributes = [cgl::kCGLPFAOpenGLProfile, CORE_PROFILE, cgl::kCGLPFAAllowOfflineRenderers, 0];
        let mut format = null_mut();
        let mut raw = null_mut();
        // SAFETY: the list ends with 0, and the format is used only if one was given.
        unsafe {
            let status = cgl::CGLChoosePixelFormat(attributes.as_ptr(), &mut format, &mut 0);
            check(status).map_err(|cause| unavailable("no pixel format fits", cause))?;
            if format.is_null() {
                return Err(unavailable("no pixel format fits", "the driver has no core profile"));
            }
            let status = cgl::CGLCreateContext(format, null_mut(), &mut raw);
            cgl::CGLDestroyPixelFormat(format);
            check(status).map_err(|cause| unavailable("there is no OpenGL 3.3 core context", cause))?;
        }
        let context = Self { raw, framework };
        context.make_current()?;
        Ok(context)
    }

    fn is_current(&self) -> bool {
        // SAFETY: it only reads a value of this thread.
        unsafe { cgl::CGLGetCurrentContext() == self.raw }
    }
}

impl Context for CglContext {
    unsafe fn load(&self) -> Result<(glow::Context, Driver)> {
        // SAFETY: each symbol is taken as a plain address, and the caller has made the context current.
        unsafe {
            Driver::load(&mut |name| {
                let symbol = self.framework.get::<*const c_void>(name.to_bytes_with_nul());
                symbol.map_or(std::ptr::null(), |address| *address)
            })
        }
    }

    fn make_current(&self) -> Result<()> {
        if self.is_current() {
            return Ok(());
        }
        // SAFETY: the context lives as long as `self`.
        check(unsafe { cgl::CGLSetCurrentContext(self.raw) }).map_err(Error::DeviceLost)
    }
}

impl Drop for CglContext {
    fn drop(&mut self) {
        // SAFETY: the context is not used after this.
        unsafe {
            if self.is_current() {
                cgl::CGLSetCurrentContext(null_mut());
            }
            cgl::CGLDestroyContext(self.raw);
        }
    }
}

fn check(status: cgl::CGLError) -> Result<(), String> {
    match status {
        cgl::kCGLNoError => Ok(()),
        // SAFETY: CGL has a static text for every status.
        _ => Err(unsafe { CStr::from_ptr(cgl::CGLErrorString(status)) }.to_string_lossy().into_owned()),
    }
}
