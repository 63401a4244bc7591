//! Lights, and the shader code that applies them to a surface.
//!
//! A white light of intensity 1 makes a white diffuse surface that faces it 1.0.

mod light;
mod set;

pub use light::{AmbientLight, DirectionalLight, Light, LightKind};
pub use set::{LightFeatures, LightSet};

/// Declares the block `chiaro_lights` and `fn chiaro_shade(point: ChiaroShadingPoint) -> vec3f`.
pub const WGSL: &str = concat!(include_str!("pbr.wgsl"), include_str!("lights.wgsl"));
