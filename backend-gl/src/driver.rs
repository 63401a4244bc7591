//! What the driver says of errors, and the calls that glow lacks.

use std::sync::{Arc, Mutex, PoisonError};

use chiaro_core::{Error, Result};
use glow::HasContext;

/// WebGL's form of `CONTEXT_LOST`.
const CONTEXT_LOST_WEBGL: u32 = 0x9242;

/// Of an OpenGL function, or null.
#[cfg(not(target_family = "wasm"))]
type Address = *const std::ffi::c_void;

/// A function is `None` where the driver lacks it, or where the host gave no loader.
#[derive(Default)]
pub struct Driver {
    pub provoking_vertex: Option<unsafe extern "system" fn(u32)>,
    #[cfg(not(target_family = "wasm"))]
    pub clip_control: Option<unsafe extern "system" fn(u32, u32)>,
    reset_status: Option<unsafe extern "system" fn() -> u32>,
    debug_messages: Arc<Mutex<Vec<String>>>,
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, for which the context must be current")]
impl Driver {
    /// The loader must give the functions of the current context, if there is one.
    #[cfg(not(target_family = "wasm"))]
    pub unsafe fn load(loader: &mut dyn FnMut(&std::ffi::CStr) -> Address) -> Result<(glow::Context, Self)> {
        use std::mem::transmute;

        use crate::capabilities::supports;

        // glow panics without a version. A null address becomes `None`.
        let get_string =
            transmute::<Address, Option<unsafe extern "system" fn(u32) -> Address>>(loader(c"glGetString"));
        if get_string.is_none_or(|get_string| get_string(glow::VERSION).is_null()) {
            return Err(Error::Unavailable("no OpenGL context is current on this thread".into()));
        }
        let gl = glow::Context::from_loader_function_cstr(&mut *loader);
        // Loaders give an address even for what the driver lacks.
        let mut address = |present: bool, name| if present { loader(name) } else { std::ptr::null() };
        let is_desktop = !gl.version().is_embedded;
        let provoking_vertex = address(is_desktop, c"glProvokingVertex");
        let clip_control = address(supports(&gl, (4, 5), "GL_ARB_clip_control"), c"glClipControl");
        let has = |extension: &str| gl.supported_extensions().contains(extension);
        let reset_status = match is_desktop {
            true if supports(&gl, (4, 5), "GL_KHR_robustness") => address(true, c"glGetGraphicsResetStatus"),
            true => address(has("GL_ARB_robustness"), c"glGetGraphicsResetStatusARB"),
            false if has("GL_KHR_robustness") => address(true, c"glGetGraphicsResetStatusKHR"),
            false => address(has("GL_EXT_robustness"), c"glGetGraphicsResetStatusEXT"),
        };
        let driver = Self {
            provoking_vertex: transmute::<Address, Option<unsafe extern "system" fn(u32)>>(provoking_vertex),
            clip_control: transmute::<Address, Option<unsafe extern "system" fn(u32, u32)>>(clip_control),
            reset_status: transmute::<Address, Option<unsafe extern "system" fn() -> u32>>(reset_status),
            debug_messages: Arc::default(),
        };
        Ok((gl, driver))
    }

    pub unsafe fn collect_debug_output(&self, gl: &mut glow::Context) {
        let messages = self.debug_messages.clone();
        gl.enable(glow::DEBUG_OUTPUT);
        gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
        gl.debug_message_callback(move |_, kind, _, _, message: &str| match kind {
            glow::DEBUG_TYPE_ERROR | glow::DEBUG_TYPE_UNDEFINED_BEHAVIOR | glow::DEBUG_TYPE_DEPRECATED_BEHAVIOR => {
                messages.lock().unwrap_or_else(PoisonError::into_inner).push(message.into());
            }
            _ => log::debug!("OpenGL: {message}"),
        });
    }

    /// Reports a reset, and leaves the error flags alone.
    pub unsafe fn check_reset(&self) -> Result<()> {
        if self.reset_status.is_some_and(|status| status() != glow::NO_ERROR) { Err(was_reset()) } else { Ok(()) }
    }

    /// Reports what the driver has complained of since the last check.
    pub unsafe fn check(&self, gl: &glow::Context) -> Result<()> {
        let code = gl.get_error();
        if code == glow::CONTEXT_LOST || code == CONTEXT_LOST_WEBGL {
            return Err(was_reset());
        }
        self.check_reset()?;
        let messages = std::mem::take(&mut *self.debug_messages.lock().unwrap_or_else(PoisonError::into_inner));
        match code {
            glow::OUT_OF_MEMORY => Err(Error::Driver("out of memory; use smaller images, textures or meshes".into())),
            _ if !messages.is_empty() => Err(Error::Driver(messages.join("; "))),
            glow::NO_ERROR => Ok(()),
            _ => Err(Error::Driver(format!("OpenGL error {code:#x}; set CHIARO_DEBUG=1 for the details"))),
        }
    }
}

fn was_reset() -> Error {
    Error::DeviceLost("the OpenGL context was reset".into())
}
