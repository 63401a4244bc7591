//! WGSL to GLSL, and GLSL to a linked program.

use chiaro_core::shader::Shader;
use chiaro_core::{Error, Result};
use glow::HasContext;
use naga::ShaderStage;
use naga::back::glsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use crate::capabilities::Dialect;

/// The GLSL that a stage of a shader becomes, or `None` if the shader lacks that stage.
pub fn translate(shader: &Shader, stage: ShaderStage, dialect: Dialect) -> Result<Option<String>> {
    Ok(translate_with_names(shader, stage, dialect)?.map(|stage| stage.text))
}

/// GLSL, and the names in it of each binding point and texture unit.
struct Translated {
    text: String,
    blocks: Vec<(String, u32)>,
    textures: Vec<(String, u32)>,
}

fn translate_with_names(shader: &Shader, stage: ShaderStage, dialect: Dialect) -> Result<Option<Translated>> {
    let Some(entry_point) = shader.entry_point(stage) else { return Ok(None) };
    // naga writes out every function that it cannot rule out by its globals, even one that this stage may not hold.
    let mut module = shader.module().clone();
    module.entry_points.retain(|entry| entry.stage == stage);
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let version = match dialect {
        Dialect::Desktop => glsl::Version::Desktop(330),
        // Unless it writes for WebGL, naga declares `gl_FragCoord` invariant, which no OpenGL ES allows.
        Dialect::Embedded => glsl::Version::Embedded { version: 300, is_webgl: true },
    };
    let failed =
        |cause: String| Error::Driver(format!("`{}` cannot be written as GLSL {version}: {cause}", shader.name()));
    let info = Validator::new(ValidationFlags::empty(), Capabilities::empty())
        .validate(&module)
        .map_err(|error| failed(error.to_string()))?;
    let options =
        glsl::Options { version, writer_flags: glsl::WriterFlags::ADJUST_COORDINATE_SPACE, ..Default::default() };
    let entry = glsl::PipelineOptions { shader_stage: stage, entry_point: entry_point.into(), multiview: None };
    let mut text = String::new();
    let names = glsl::Writer::new(&mut text, &module, &info, &options, &entry, Default::default())
        .and_then(|mut writer| writer.write())
        .map_err(|error| failed(error.to_string()))?;
    let binding =
        |global: naga::Handle<naga::GlobalVariable>| module.global_variables[global].binding.map_or(0, |it| it.binding);
    let blocks = names.uniforms.into_iter().map(|(global, name)| (name, binding(global))).collect();
    // Textures take the even bindings and their samplers the odd ones.
    let textures =
        names.texture_mapping.into_iter().map(|(name, mapping)| (name, binding(mapping.texture) / 2)).collect();
    Ok(Some(Translated { text, blocks, textures }))
}

/// Links a program whose nth block uses binding point n and whose nth texture uses unit n. It is left in use.
///
/// # Safety
/// The context must be current.
pub unsafe fn link(gl: &glow::Context, shader: &Shader) -> Result<glow::Program> {
    let dialect = Dialect::of(gl);
    let vertex = translate_with_names(shader, ShaderStage::Vertex, dialect)?;
    let fragment = translate_with_names(shader, ShaderStage::Fragment, dialect)?;
    // A program that only writes depth still needs a fragment stage on some drivers.
    let empty = [dialect.preamble(), "void main() {}"].concat();
    let texts = [&vertex, &fragment].map(|stage| stage.as_ref().map_or(&*empty, |it| &it.text));
    // SAFETY: the context is current, and every object used is created here.
    unsafe {
        let program = link_glsl(gl, shader.name(), texts)?;
        gl.use_program(Some(program));
        for stage in vertex.iter().chain(&fragment) {
            for (name, point) in &stage.blocks {
                gl.get_uniform_block_index(program, name)
                    .inspect(|&index| gl.uniform_block_binding(program, index, *point));
            }
            for (name, unit) in &stage.textures {
                gl.uniform_1_i32(gl.get_uniform_location(program, name).as_ref(), *unit as i32);
            }
        }
        Ok(program)
    }
}

/// Links a vertex and a fragment stage that are valid in every dialect, and so name none.
///
/// # Safety
/// The context must be current.
pub unsafe fn link_plain(gl: &glow::Context, name: &str, bodies: [&str; 2]) -> Result<glow::Program> {
    let [vertex, fragment] = bodies.map(|body| [Dialect::of(gl).preamble(), body].concat());
    // SAFETY: the context is current.
    unsafe { link_glsl(gl, name, [&vertex, &fragment]) }
}

/// Links a vertex and a fragment stage.
///
/// # Safety
/// The context must be current.
unsafe fn link_glsl(gl: &glow::Context, name: &str, texts: [&str; 2]) -> Result<glow::Program> {
    // SAFETY: the context is current, and every object used is created here.
    unsafe {
        let program = gl.create_program().map_err(Error::Driver)?;
        let mut log = String::new();
        for (kind, text) in [glow::VERTEX_SHADER, glow::FRAGMENT_SHADER].into_iter().zip(texts) {
            let stage = gl.create_shader(kind).map_err(Error::Driver)?;
            gl.shader_source(stage, text);
            gl.compile_shader(stage);
            log += &gl.get_shader_info_log(stage);
            gl.attach_shader(program, stage);
            gl.delete_shader(stage);
        }
        gl.link_program(program);
        if !gl.get_program_link_status(program) {
            log += &gl.get_program_info_log(program);
            gl.delete_program(program);
            return Err(Error::Driver(format!("`{name}` does not link: {}", log.trim())));
        }
        Ok(program)
    }
}
