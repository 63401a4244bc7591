//! What the driver says of itself and of errors, and the calls that glow lacks.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};

use chiaro_core::gpu::{BackendKind, DeviceInfo, DeviceKind};
use chiaro_core::{Error, Result};
use glow::HasContext;

/// Gives the address of an OpenGL function, or null.
pub type Loader<'a> = &'a mut dyn FnMut(&CStr) -> *const c_void;

/// A function is `None` where the driver lacks it, or where the host gave no loader.
#[derive(Default)]
pub struct Driver {
    pub provoking_vertex: Option<unsafe extern "system" fn(u32)>,
    pub clip_control: Option<unsafe extern "system" fn(u32, u32)>,
    reset_status: Option<unsafe extern "system" fn() -> u32>,
    debug_messages: Arc<Mutex<Vec<String>>>,
}

/// What differs between the drivers that Chiaro runs on.
#[derive(Clone, Copy)]
pub struct Capabilities {
    /// Whether a blit decodes and encodes sRGB exactly when `FRAMEBUFFER_SRGB` is on, as it does from OpenGL 4.4. Up to
    /// 4.1 it does neither. In 4.2 it may encode but never decodes, and the revisions of 4.3 disagree on decoding.
    pub blits_convert_srgb: bool,
    /// Whether it has `glInvalidateFramebuffer`.
    pub invalidates: bool,
}

impl Capabilities {
    pub fn of(gl: &glow::Context, info: &DeviceInfo) -> Self {
        let version = (gl.version().major, gl.version().minor);
        Self {
            // llvmpipe follows the rules of 4.4 whichever version it reports, and resolves faster than a shader does.
            blits_convert_srgb: version >= (4, 4) || info.name.starts_with("llvmpipe"),
            invalidates: supports(gl, (4, 3), "GL_ARB_invalidate_subdata"),
        }
    }
}

/// Whether a feature is there, by the version that made it standard or by its extension.
pub fn supports(gl: &glow::Context, since: (u32, u32), extension: &str) -> bool {
    (gl.version().major, gl.version().minor) >= since || gl.supported_extensions().contains(extension)
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, for which the context must be current")]
impl Driver {
    /// The loader must give the functions of the current context, if there is one.
    pub unsafe fn load(loader: Loader<'_>) -> Result<(glow::Context, Self)> {
        type Address = *const c_void;
        use std::mem::transmute;
        // glow panics without a version. A null address becomes `None`.
        let get_string =
            transmute::<Address, Option<unsafe extern "system" fn(u32) -> Address>>(loader(c"glGetString"));
        if get_string.is_none_or(|get_string| get_string(glow::VERSION).is_null()) {
            return Err(Error::Unavailable("no OpenGL context is current on this thread".into()));
        }
        let gl = glow::Context::from_loader_function_cstr(&mut *loader);
        // Loaders give an address even for what the driver lacks.
        let mut address = |present: bool, name| if present { loader(name) } else { std::ptr::null() };
        let provoking_vertex = address(true, c"glProvokingVertex");
        let clip_control = address(supports(&gl, (4, 5), "GL_ARB_clip_control"), c"glClipControl");
        let reset_status = match supports(&gl, (4, 5), "GL_KHR_robustness") {
            true => address(true, c"glGetGraphicsResetStatus"),
            false => address(gl.supported_extensions().contains("GL_ARB_robustness"), c"glGetGraphicsResetStatusARB"),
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
        if code == glow::CONTEXT_LOST {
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

/// # Safety
/// The context must be current.
pub unsafe fn describe(gl: &glow::Context) -> DeviceInfo {
    // SAFETY: the context is current.
    let (name, version, side) = unsafe {
        let side = gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE).min(gl.get_parameter_i32(glow::MAX_RENDERBUFFER_SIZE));
        (gl.get_parameter_string(glow::RENDERER), gl.get_parameter_string(glow::VERSION), side)
    };
    let software =
        ["llvmpipe", "softpipe", "swiftshader", "software"].iter().any(|it| name.to_lowercase().contains(it));
    let kind = if software { DeviceKind::Software } else { DeviceKind::Hardware };
    let mut info = DeviceInfo::new(Some(BackendKind::Gl), name, format!("OpenGL {version}"), kind);
    info.limits.texture_side = side as u32;
    info
}
