//! A material is shader source, values for its parameters, and render state.
//!
//! The built-in materials, such as [`Pbr`] and [`Unlit`], are made with the same [`MaterialShader`] API as yours.
//!
//! ```
//! use chiaro_material::{Material, Style};
//!
//! let stripes = Material::from_wgsl("
//!     var<uniform> count: f32 = 8.0;
//!     fn surface(in: Fragment) -> Surface {
//!         var out = default_surface(in);
//!         out.color = vec3f(step(0.5, fract(in.uv.x * count)));
//!         return out;
//!     }
//! ")?.double_sided();
//! stripes.set("count", 12.0)?;
//! # Ok::<(), chiaro_core::Error>(())
//! ```

mod builtin;
mod definition;
#[cfg(feature = "glsl")]
mod glsl;
mod material;
mod older_sources;
mod reload;
mod shader;
mod state;
mod style;
mod usage;

pub use builtin::{
    BlinnPhong, DepthView, Lambert, Matcap, Mirror, NormalView, Pbr, Phong, Physical, ShadowCatcher, Toon, Unlit,
};
#[doc(hidden)]
pub use definition::{Definition, Level};
pub use material::Material;
#[doc(hidden)]
pub use material::MaterialData;
#[doc(hidden)]
pub use reload::is_any_shader_watched;
pub use reload::reload_watched_shaders;
pub use shader::MaterialShader;
pub use state::{Blending, Frequency, PointShape, RenderState, Shading, Sides, Wireframe};
pub use style::Style;
#[doc(hidden)]
pub use usage::{Input, Layer, MaterialUsage, Usage};

#[cfg(test)]
mod tests;
