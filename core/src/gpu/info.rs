//! What a device is and what it allows.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// One of the backends that come with Chiaro.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BackendKind {
    /// OpenGL 3.3 core, OpenGL ES 3.0 or WebGL 2.
    Gl,
    /// wgpu, on Vulkan, Metal, Direct3D 12 or WebGPU.
    Wgpu,
}

impl fmt::Display for BackendKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gl => "gl",
            Self::Wgpu => "wgpu",
        })
    }
}

impl FromStr for BackendKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = [Self::Gl, Self::Wgpu].into_iter().find(|kind| name.eq_ignore_ascii_case(&kind.to_string()));
        known.ok_or_else(|| Error::Parse { text: name.into(), expected: "gl or wgpu" })
    }
}

/// What does the drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A GPU.
    Hardware,
    /// A rasteriser on the CPU.
    Software,
}

/// What a device is and what it can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Which of Chiaro's own backends runs it, if any.
    pub backend: Option<BackendKind>,
    /// The name that the driver gives it.
    pub name: String,
    /// The API and the driver's version.
    pub driver: String,
    /// A GPU or not.
    pub kind: DeviceKind,
    /// The sizes that it allows.
    pub limits: DeviceLimits,
}

impl DeviceInfo {
    /// A description with the default limits.
    pub fn new(backend: Option<BackendKind>, name: String, driver: String, kind: DeviceKind) -> Self {
        Self { backend, name, driver, kind, limits: DeviceLimits::default() }
    }
}

impl fmt::Display for DeviceInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.kind == DeviceKind::Software { "software" } else { "hardware" };
        write!(f, "{} ({kind}; {})", self.name, self.driver)
    }
}

/// The limits that differ between devices. The constants are the same for all, and are those of OpenGL 3.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceLimits {
    /// The longest side of a texture.
    pub texture_side: u32,
    /// The bytes in one buffer.
    pub buffer_size: u64,
}

impl DeviceLimits {
    /// Textures in one shader.
    pub const TEXTURES: usize = 16;
    /// Uniform blocks in one shader: the number of dynamic offsets that wgpu guarantees.
    pub const UNIFORM_BLOCKS: usize = 8;
    /// Bytes in one uniform block.
    pub const UNIFORM_BLOCK_SIZE: u32 = 16 << 10;
    /// A uniform block starts at a multiple of this.
    pub const UNIFORM_ALIGNMENT: u64 = 256;
    /// Vertex inputs, and vertex buffers, in one pipeline.
    pub const VERTEX_ATTRIBUTES: u32 = 16;
    /// Values passed from the vertex stage to the fragment stage.
    pub const VARYINGS: u32 = 15;
    /// Colour attachments in one pass.
    pub const COLOR_ATTACHMENTS: usize = 8;
}

impl Default for DeviceLimits {
    fn default() -> Self {
        Self { texture_side: 8192, buffer_size: 1 << 30 }
    }
}
