//! Shader parameters that are set by name: the [`Schema`] that a source declares, and the [`Value`]s they take.
//!
//! The WGSL of a material or an effect has three kinds of declaration:
//!
//! ```wgsl
//! var<uniform> speed: f32 = 2.0;  // any plain type, with an optional default
//! var<attribute> heat: f32;       // a value for each vertex
//! var pattern: texture_2d<f32>;   // gets `pattern_sampler`, `sample_pattern(uv)` and the flag `pattern`
//! ```
//!
//! Uniforms become private variables that generated code fills from packed words. So WGSL's layout rules do not apply
//! to them, and the same source works whether the words come from a uniform block or differ between instances.

mod declared;
mod generate;
mod template;
mod types;
mod value;
mod values;

#[doc(hidden)]
pub use generate::TextureFeatures;
#[doc(hidden)]
pub use template::{Packing, Template};
pub use types::{Scalar, ValueType};
pub use value::Value;
pub use values::ValueError;
#[doc(hidden)]
pub use values::Values;

#[cfg(feature = "glsl")]
pub(crate) use template::initial_words;

use crate::gpu::Dimension;

/// An identifier that starts with this is shown without it, and with `.` for each `__`. So a name from GLSL can be one
/// that WGSL reserves, or the path of a sampler in a struct.
pub(crate) const FOREIGN_PREFIX: &str = "glsl_";

/// The name by which users know an identifier.
#[doc(hidden)]
pub fn shown_name(identifier: &str) -> String {
    identifier.strip_prefix(FOREIGN_PREFIX).map_or_else(|| identifier.into(), |name| name.replace("__", "."))
}

/// The parameters that a shader's source declares, in source order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schema {
    uniforms: Vec<Parameter>,
    attributes: Vec<Parameter>,
    textures: Vec<TextureParameter>,
    flags: Vec<String>,
    /// The default of every uniform, then the UV transform and border of every texture.
    default_words: Vec<u32>,
}

impl Schema {
    /// The `var<uniform>` declarations.
    pub fn uniforms(&self) -> &[Parameter] {
        &self.uniforms
    }

    /// The `var<attribute>` declarations.
    pub fn attributes(&self) -> &[Parameter] {
        &self.attributes
    }

    /// The textures.
    pub fn textures(&self) -> &[TextureParameter] {
        &self.textures
    }

    /// The names that `#if` tests, other than those of textures.
    pub fn flags(&self) -> &[String] {
        &self.flags
    }
}

/// A uniform or attribute.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    name: String,
    identifier: String,
    /// `ty` with the identifiers of its structs.
    declared_type: ValueType,
    ty: ValueType,
    default_words: Vec<u32>,
    first_word: usize,
}

impl Parameter {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type.
    pub fn ty(&self) -> &ValueType {
        &self.ty
    }

    /// The value that the source gives it, or zero.
    pub fn default_value(&self) -> Value {
        Value::decode(&self.ty, &self.default_words)
    }
}

/// A texture.
#[derive(Clone, Debug, PartialEq)]
pub struct TextureParameter {
    name: String,
    identifier: String,
    dimension: Dimension,
    declares_sampler: bool,
    first_word: usize,
}

impl TextureParameter {
    const TRANSFORM_WORDS: usize = 6;
    const WORDS: usize = Self::TRANSFORM_WORDS + 4;

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its name in the WGSL, which differs for one that comes from GLSL.
    #[doc(hidden)]
    pub fn identifier(&self) -> &str {
        &self.identifier
    }

    /// Flat or cube.
    pub fn dimension(&self) -> Dimension {
        self.dimension
    }
}

#[cfg(test)]
mod tests;
