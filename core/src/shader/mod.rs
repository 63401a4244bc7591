//! WGSL shaders: checked against the one feature level, and reflected.

mod compose;
mod error;
#[cfg(feature = "glsl")]
#[doc(hidden)]
pub mod glsl;
mod guard;
mod names;
mod portability;
mod reflect;
mod tokens;
mod uniformity;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[doc(hidden)]
pub use compose::{Composer, Source};
pub use error::{Location, ShaderError};
pub use naga;
#[doc(hidden)]
pub use names::{module_names, with_prefix};
pub use reflect::{Block, SampleKind, TextureSlot, Varying};
#[doc(hidden)]
pub use tokens::{Token, tokens};
#[doc(hidden)]
pub use uniformity::warn_of_divergence;

use crate::ResourceId;

/// A vertex stage and, unless it only writes depth, a fragment stage. What compiles here runs on every backend.
///
/// Resources need no `@group` or `@binding`. Those that the stages use are numbered in the order they are declared:
/// [blocks](Self::blocks) in group 0, and [textures](Self::textures) in group 1, each followed by its sampler.
///
/// ```
/// use chiaro_core::shader::Shader;
///
/// let shader = Shader::new("flat.wgsl", "
///     var<uniform> tint: vec4f;
///     @vertex fn vertex(@location(0) position: vec2f) -> @builtin(position) vec4f { return vec4f(position, 0, 1); }
///     @fragment fn fragment() -> @location(0) vec4f { return tint; }
/// ")?;
/// assert_eq!((shader.blocks()[0].name.as_str(), shader.blocks()[0].size), ("tint", 16));
/// # Ok::<(), chiaro_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Shader(Arc<Compiled>);

struct Compiled {
    id: ResourceId,
    name: String,
    module: naga::Module,
    interface: reflect::Interface,
}

impl Shader {
    /// Compiles one source. The name appears in errors.
    ///
    /// Sampling or taking a derivative in a branch that only some pixels take is undefined on GPUs. It is accepted, with
    /// a warning in the log.
    pub fn new(name: &str, wgsl: &str) -> Result<Self, ShaderError> {
        let mut composer = Composer::new(name);
        composer.add(&Source::new(name, wgsl))?;
        let shader = composer.compile()?;
        warn_of_divergence(composer.find_divergence(&shader, &[], &[]));
        Ok(shader)
    }

    /// The id that all clones of it have.
    pub fn id(&self) -> ResourceId {
        self.0.id
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The inputs of the vertex stage.
    pub fn inputs(&self) -> &[Varying] {
        &self.0.interface.inputs
    }

    /// The colour outputs of the fragment stage.
    pub fn outputs(&self) -> &[Varying] {
        &self.0.interface.outputs
    }

    /// Whether the fragment stage sets its own depth.
    pub fn writes_depth(&self) -> bool {
        self.0.interface.writes_depth
    }

    /// The uniform blocks in use.
    pub fn blocks(&self) -> &[Block] {
        &self.0.interface.blocks
    }

    /// The textures in use.
    pub fn textures(&self) -> &[TextureSlot] {
        &self.0.interface.textures
    }

    /// The validated module, for backends to translate.
    pub fn module(&self) -> &naga::Module {
        &self.0.module
    }

    /// The name of a stage's entry point, if the shader has that stage.
    pub fn entry_point(&self, stage: naga::ShaderStage) -> Option<&str> {
        self.0.module.entry_points.iter().find(|entry| entry.stage == stage).map(|entry| entry.name.as_str())
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl std::fmt::Debug for Shader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Shader({:?})", self.name())
    }
}

#[cfg(test)]
mod tests;
