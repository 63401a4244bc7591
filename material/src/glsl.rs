//! Whole shaders written in GLSL 330.

use std::path::Path;

use chiaro_core::Result;
use chiaro_core::shader::glsl::{Stage, Supplied, declarations};
use chiaro_core::shader::{ShaderError, Source, warn_of_divergence};

use crate::{Definition, Material, MaterialShader};

/// GLSL's clip depth runs from −1, and ours from 0.
const PROJECTION: &str = "(mat4x4f(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, -1, 1) * view.camera_to_clip)";
const NORMAL_MATRIX: &str = "glue_normal_matrix(view.world_to_camera * model_matrix)";

fn supplied(is_vertex: bool) -> Vec<Supplied> {
    let of_model = |wgsl| Some(wgsl).filter(|_| is_vertex);
    let implicit = [
        ("modelMatrix", "mat4", of_model("model_matrix")),
        ("viewMatrix", "mat4", Some("view.world_to_camera")),
        ("projectionMatrix", "mat4", Some(PROJECTION)),
        ("modelViewMatrix", "mat4", of_model("view.world_to_camera * model_matrix")),
        ("normalMatrix", "mat3", of_model(NORMAL_MATRIX)),
        ("cameraPosition", "vec3", Some("view.eye")),
        ("elapsedTime", "float", Some("view.time")),
    ];
    let short =
        [("model", "mat4", implicit[0].2), ("view", "mat4", implicit[1].2), ("projection", "mat4", implicit[2].2)];
    let all = implicit.into_iter().map(|it| (it, true)).chain(short.into_iter().map(|it| (it, false)));
    all.map(|((name, ty, wgsl), implicit)| Supplied { name, ty, wgsl, implicit }).collect()
}

/// The geometry's name for a vertex input.
fn attribute(input: &str) -> &str {
    match input {
        "vertexPosition" | "aPos" | "aPosition" => "position",
        "vertexNormal" | "aNormal" => "normal",
        "vertexUV" | "aTexCoord" | "aTexCoords" => "uv",
        "vertexColor" | "aColor" => "color",
        "vertexTangent" | "aTangent" => "tangent",
        other => other,
    }
}

fn translate(vertex_source: &Source, fragment_source: &Source) -> Result<Definition, ShaderError> {
    let (vertex, fragment) =
        (Stage::vertex(vertex_source, &supplied(true))?, Stage::fragment(fragment_source, &supplied(false))?);
    if !vertex.mentions("gl_Position") {
        return Err(ShaderError::new(vertex_source.name(), "it never sets `gl_Position`"));
    }
    let [mut attributes, mut load, mut varyings, mut store, mut receive] = [const { String::new() }; 5];
    for (location, input) in vertex.inputs().iter().filter(|input| input.is_used).enumerate() {
        if !input.ty.contains("f32") || input.name.contains(['[', '.']) {
            return Err(vertex.error_at(input, "a vertex input must be a `float`, `vec2`, `vec3` or `vec4`"));
        }
        attributes += &format!("@location({location}) glsl_{}: {},\n", attribute(&input.name), input.ty);
        load += &format!("{} = in.glsl_{};\n", input.place, attribute(&input.name));
    }
    let outputs = vertex.outputs();
    for (location, input) in fragment.inputs().iter().filter(|input| input.is_used).enumerate() {
        let Some(output) = outputs.iter().find(|output| output.name == input.name && output.ty == input.ty) else {
            return Err(
                fragment.error_at(input, format!("the vertex shader has no output `{}` of this type", input.name))
            );
        };
        varyings += &format!("@location({location}) {} value{location}: {},\n", input.interpolation, input.ty);
        store += &format!("out.value{location} = {};\n", output.place);
        receive += &format!("{} = in.value{location};\n", input.place);
    }
    let (depth_member, depth) = match fragment.mentions("gl_FragDepth") {
        true => ("@builtin(frag_depth) depth: f32,", fragment.builtin("gl_FragDepth")),
        false => ("", String::new()),
    };

    let mut wgsl = include_str!("glsl.wgsl").to_owned();
    for (hole, code) in [
        ("ATTRIBUTES", attributes),
        ("VARYINGS", varyings),
        ("DEPTH_MEMBER", depth_member.into()),
        ("RUN_VERTEX", load + &vertex.run()),
        ("STORE", store),
        ("RUN_FRAGMENT", receive + &fragment.run()),
        ("RESULT", format!("{}, {depth}", fragment.color()?)),
    ] {
        wgsl = wgsl.replace(&format!("/*{hole}*/"), &code);
    }
    let name = format!("{} and {}", vertex_source.name(), fragment_source.name());
    // What is wrong by now lies between the stages, and the line of generated code would say nothing.
    let definition = Definition::generated(&Source::new(&name, &(declarations(&[&vertex, &fragment])? + &wgsl)))
        .map_err(|error| ShaderError::new(&name, error.message()))?;
    warn_of_divergence(fragment.find_divergence(false));
    Ok(definition)
}

impl MaterialShader {
    /// A whole shader from GLSL 330. Errors name the stages `NAME.vert` and `NAME.frag`.
    pub fn from_glsl(name: &str, vertex: &str, fragment: &str) -> Result<Self> {
        let (vertex, fragment) =
            (Source::new(&format!("{name}.vert"), vertex), Source::new(&format!("{name}.frag"), fragment));
        Ok(Self::new(translate(&vertex, &fragment)?, None))
    }

    /// A whole shader from two GLSL 330 files.
    pub fn load_glsl(vertex: impl AsRef<Path>, fragment: impl AsRef<Path>) -> Result<Self> {
        Self::from_files(&[vertex.as_ref(), fragment.as_ref()], |sources| Ok(translate(&sources[0], &sources[1])?))
    }
}

impl Material {
    /// A material with a GLSL 330 shader of its own.
    pub fn from_glsl(vertex: &str, fragment: &str) -> Result<Self> {
        Ok(Self::new(&MaterialShader::from_glsl("shader", vertex, fragment)?))
    }
}
