//! What differs between the drivers that Chiaro runs on.

use chiaro_core::gpu::{BackendKind, DeviceInfo, DeviceKind};
use chiaro_core::{Error, Result};
use glow::HasContext;

/// Of the extension `WEBGL_debug_renderer_info`. Without it, a browser gives a name of its own for every GPU.
const UNMASKED_RENDERER: u32 = 0x9246;

/// A kind of OpenGL, and of GLSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// OpenGL 3.3 core, with GLSL 330.
    Desktop,
    /// OpenGL ES 3.0 or WebGL 2, with GLSL ES 300.
    Embedded,
}

impl Dialect {
    pub(crate) fn of(gl: &glow::Context) -> Self {
        if gl.version().is_embedded { Self::Embedded } else { Self::Desktop }
    }

    /// What a shader that is written by hand begins with.
    pub(crate) fn preamble(self) -> &'static str {
        match self {
            Self::Desktop => "#version 330 core\n",
            Self::Embedded => {
                "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n"
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Capabilities {
    pub dialect: Dialect,
    /// Whether a blit averages sRGB samples in linear light. On the desktop it does from OpenGL 4.4. Up to 4.1 it
    /// neither decodes nor encodes. In 4.2 it may encode but never decodes, and the revisions of 4.3 disagree.
    pub blits_resolve_srgb: bool,
    /// Whether a blit can also leave sRGB bytes as they are. OpenGL ES has no switch for that.
    pub blits_copy_srgb: bool,
    /// Whether it has `glInvalidateFramebuffer`.
    pub invalidates: bool,
    pub has_anisotropy: bool,
}

impl Capabilities {
    pub fn of(gl: &glow::Context, info: &DeviceInfo) -> Self {
        let dialect = Dialect::of(gl);
        let is_embedded = dialect == Dialect::Embedded;
        // llvmpipe follows the rules of 4.4 whichever version it reports, and resolves faster than a shader does.
        let has_new_rules = (gl.version().major, gl.version().minor) >= (4, 4) || info.name.starts_with("llvmpipe");
        Self {
            dialect,
            blits_resolve_srgb: is_embedded || has_new_rules,
            blits_copy_srgb: !is_embedded && has_new_rules,
            invalidates: is_embedded || supports(gl, (4, 3), "GL_ARB_invalidate_subdata"),
            has_anisotropy: has_extension(gl, "GL_EXT_texture_filter_anisotropic"),
        }
    }
}

/// Refuses a context that Chiaro cannot draw with.
pub fn check(gl: &glow::Context) -> Result<()> {
    let glow::Version { major, minor, is_embedded, .. } = *gl.version();
    let (api, least) = if is_embedded { ("OpenGL ES", (3, 0)) } else { ("OpenGL", (3, 3)) };
    if (major, minor) < least {
        let remedy = "ask for desktop OpenGL 3.3 or OpenGL ES 3.0";
        return Err(Error::Unavailable(format!("the context is {api} {major}.{minor}; {remedy}")));
    }
    let float_targets = ["GL_EXT_color_buffer_float", "GL_EXT_color_buffer_half_float"];
    if is_embedded && (major, minor) < (3, 2) && !float_targets.iter().any(|name| has_extension(gl, name)) {
        return Err(Error::Unavailable(
            "the driver cannot draw into floats, as it lacks EXT_color_buffer_float".into(),
        ));
    }
    Ok(())
}

/// Whether a feature is there, by the desktop version that made it standard or by its extension.
pub fn supports(gl: &glow::Context, since: (u32, u32), extension: &str) -> bool {
    let is_standard = !gl.version().is_embedded && (gl.version().major, gl.version().minor) >= since;
    is_standard || has_extension(gl, extension)
}

/// WebGL lists its extensions without the prefix.
fn has_extension(gl: &glow::Context, name: &str) -> bool {
    [name, name.trim_start_matches("GL_")].iter().any(|name| gl.supported_extensions().contains(*name))
}

/// # Safety
/// The context must be current.
pub unsafe fn describe(gl: &glow::Context) -> DeviceInfo {
    let renderer = if has_extension(gl, "WEBGL_debug_renderer_info") { UNMASKED_RENDERER } else { glow::RENDERER };
    // SAFETY: the context is current.
    let (name, version, side) = unsafe {
        let side = gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE).min(gl.get_parameter_i32(glow::MAX_RENDERBUFFER_SIZE));
        (gl.get_parameter_string(renderer), gl.get_parameter_string(glow::VERSION), side)
    };
    let software = ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"];
    let is_software = software.iter().any(|word| name.to_lowercase().contains(word));
    let kind = if is_software { DeviceKind::Software } else { DeviceKind::Hardware };
    // The other dialects name themselves in their version.
    let driver = if gl.version().is_embedded { version } else { format!("OpenGL {version}") };
    let mut info = DeviceInfo::new(Some(BackendKind::Gl), name, driver, kind);
    info.limits.texture_side = side as u32;
    info
}
