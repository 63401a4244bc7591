//! Effects written as GLSL 330 fragment shaders.

use std::sync::Arc;

use chiaro_core::Result;
use chiaro_core::shader::glsl::{Stage, Supplied, declarations};
use chiaro_core::shader::{ShaderError, Source, warn_of_divergence};

use crate::definition::Definition;
use crate::{Effect, Timing};

const SUPPLIED: [Supplied; 2] = [
    Supplied { name: "resolution", ty: "vec2", wgsl: Some("screen.size"), implicit: true },
    Supplied { name: "elapsedTime", ty: "float", wgsl: Some("screen.time"), implicit: true },
];

impl Effect {
    /// A [display](Timing::Display) effect from a GLSL 330 fragment shader. Its first `sampler2D` is the picture, and
    /// its `in vec2` the place in that, from (0, 0) at the top left. It also has `resolution` and `elapsedTime`.
    pub fn from_glsl(fragment: &str) -> Result<Self> {
        let source = Source::new("effect.frag", fragment);
        let stage = Stage::fragment(&source, &SUPPLIED)?;
        let mut body = format!("{} = vec4f(in.position, 0.0, 1.0);\n", stage.builtin("gl_FragCoord"));
        for input in stage.inputs().iter().filter(|input| input.is_used) {
            if input.ty != "vec2<f32>" {
                return Err(stage.error_at(input, "the only input of an effect is its UV, a `vec2`").into());
            }
            body += &format!("{} = in.uv;\n", input.place);
        }
        let code = with_picture(declarations(&[&stage])?);
        let wgsl =
            format!("{code}fn effect(in: Pixel) -> vec4f {{\n{body}{}return {};\n}}\n", stage.run(), stage.color()?);
        // The line of generated code would say nothing.
        let definition = Definition::generated(&Source::new(source.name(), &wgsl))
            .map_err(|error| ShaderError::new(source.name(), error.message()))?;
        warn_of_divergence(stage.find_divergence(true));
        Ok(Self::new("custom", Arc::new(definition), Timing::Display))
    }
}

/// Turns the first flat texture of translated code into the picture.
fn with_picture(code: String) -> String {
    let first = code.lines().find_map(|line| line.strip_prefix("var ")?.strip_suffix(": texture_2d<f32>;"));
    let Some(name) = first else { return code };
    code.replace(&format!("var {name}: texture_2d<f32>;"), "")
        .replace(&format!("sample_{name}(at)"), "picture_at(at)")
        .replace(&format!("sample_{name}_level(at, level)"), "picture_at(at)")
        .replace(&format!("textureLoad({name}, at, level)"), "picture_at((vec2f(at) + 0.5) / screen.size)")
        .replace(&format!("textureDimensions({name}, level)"), "screen.size")
}
