//! WGSL to GLSL 330, and GLSL to a linked program.

use chiaro_core::shader::Shader;
use chiaro_core::{Error, Result};
use glow::HasContext;
use naga::ShaderStage;
use naga::back::glsl;

/// The GLSL 330 that a stage of a shader becomes, or `None` if the shader lacks that stage.
pub fn translate(shader: &Shader, stage: ShaderStage) -> Result<Option<String>> {
    Ok(translate_with_names(shader, stage)?.map(|(text, _)| text))
}

fn translate_with_names(shader: &Shader, stage: ShaderStage) -> Result<Option<(String, glsl::ReflectionInfo)>> {
    let Some(entry_point) = shader.entry_point(stage) else { return Ok(None) };
    let (module, info) = shader.module();
    let options = glsl::Options {
        version: glsl::Version::Desktop(330),
        writer_flags: glsl::WriterFlags::ADJUST_COORDINATE_SPACE,
        ..Default::default()
    };
    let entry = glsl::PipelineOptions { shader_stage: stage, entry_point: entry_point.into(), multiview: None };
    let mut text = String::new();
    let names = glsl::Writer::new(&mut text, module, info, &options, &entry, Default::default())
        .and_then(|mut writer| writer.write())
        .map_err(|error| Error::Driver(format!("`{}` cannot be written as GLSL 330: {error}", shader.name())))?;
    Ok(Some((text, names)))
}

/// Links a program whose nth block uses binding point n and whose nth texture uses unit n. It is left in use.
///
/// # Safety
/// The context must be current.
pub unsafe fn link(gl: &glow::Context, shader: &Shader) -> Result<glow::Program> {
    let vertex = translate_with_names(shader, ShaderStage::Vertex)?;
    let fragment = translate_with_names(shader, ShaderStage::Fragment)?;
    // A program that only writes depth still needs a fragment stage on some drivers.
    let texts =
        [&vertex, &fragment].map(|stage| stage.as_ref().map_or("#version 330 core\nvoid main() {}", |it| &it.0));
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
            return Err(Error::Driver(format!("`{}` does not link: {}", shader.name(), log.trim())));
        }

        gl.use_program(Some(program));
        let binding = |global: naga::Handle<naga::GlobalVariable>| {
            shader.module().0.global_variables[global].binding.map_or(0, |it| it.binding)
        };
        for (_, names) in vertex.iter().chain(&fragment) {
            for (&global, name) in &names.uniforms {
                if let Some(index) = gl.get_uniform_block_index(program, name) {
                    gl.uniform_block_binding(program, index, binding(global));
                }
            }
            for (name, mapping) in &names.texture_mapping {
                // Textures take the even bindings and their samplers the odd ones.
                let unit = binding(mapping.texture) / 2;
                gl.uniform_1_i32(gl.get_uniform_location(program, name).as_ref(), unit as i32);
            }
        }
        Ok(program)
    }
}
