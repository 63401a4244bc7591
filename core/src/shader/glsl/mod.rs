//! GLSL 330 as tutorials write it, turned into a [`Template`](crate::schema::Template)'s WGSL.
//!
//! naga reads only Vulkan's GLSL, so each stage goes through four steps. It is preprocessed into tokens. Its loose
//! uniforms, inputs, outputs and samplers are rewritten as plain global variables. naga parses and checks that, and
//! errors are traced to the user's line. Last it is written as a WGSL function, with glue that fills those variables.

mod divergence;
mod glue;
mod lex;
mod rewrite;
mod stage;

pub use glue::{Port, Stage, declarations};

/// What the host of a shader gives it without being asked: a uniform that is filled from a WGSL expression.
#[derive(Clone, Copy, Debug)]
pub struct Supplied {
    /// The name in GLSL.
    pub name: &'static str,
    /// Its GLSL type. A declaration of the name with another type is the shader's own uniform.
    pub ty: &'static str,
    /// Its value, or `None` where this stage cannot have it.
    pub wgsl: Option<&'static str>,
    /// Whether it may be used with no declaration.
    pub implicit: bool,
}
