//! Shaders as each platform's driver gets them, checked by the Khronos reference compiler where it knows the language.

use std::collections::BTreeSet;
use std::process::Command;

use chiaro::shader::Shader;
use chiaro::shader::naga::ShaderStage;
use chiaro_backend_gl::Dialect;
use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

const STAGES: [(ShaderStage, &str); 2] = [(ShaderStage::Vertex, "vert"), (ShaderStage::Fragment, "frag")];

/// Fails unless glslang accepts each text, which comes with its file's extension.
fn assert_accepted(name: &str, options: &[&str], texts: BTreeSet<(String, &str)>) {
    let folder = test_support::scratch(name);
    let mut glslang = Command::new("glslangValidator");
    glslang.args(options).current_dir(&folder);
    for (index, (text, extension)) in texts.iter().enumerate() {
        let file = format!("{index}.{extension}");
        std::fs::write(folder.join(&file), text).unwrap();
        glslang.arg(file);
    }
    let output = glslang.output().expect("glslangValidator is needed; run scripts/setup");
    let report = String::from_utf8_lossy(&output.stdout);
    let errors: Vec<_> = report.lines().filter(|line| line.contains("ERROR")).collect();
    assert!(output.status.success() && errors.is_empty() && !texts.is_empty(), "in {}: {errors:#?}", folder.display());
}

/// Fails unless each shader is valid as GLSL 330 and as GLSL ES 300, with no extension.
pub fn assert_valid_glsl(name: &str, shaders: impl IntoIterator<Item = Shader>) {
    let mut texts = BTreeSet::new();
    for shader in shaders {
        for (dialect, version) in [(Dialect::Desktop, "#version 330 core"), (Dialect::Embedded, "#version 300 es")] {
            for (stage, extension) in STAGES {
                let Some(text) = chiaro_backend_gl::translate(&shader, stage, dialect).unwrap() else { continue };
                assert!(text.starts_with(version) && !text.contains("#extension"), "{text}");
                texts.insert((text, extension));
            }
        }
    }
    assert_accepted(name, &[], texts);
}

fn info_of(shader: &Shader) -> ModuleInfo {
    Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(shader.module()).unwrap()
}

/// Fails unless each shader can be written for Direct3D 12 and for Metal, whose own compilers do not run here.
pub fn assert_translates_to_hlsl_and_metal(shaders: &[Shader]) {
    for shader in shaders {
        let (module, info) = (shader.module(), info_of(shader));
        let entry_points = module.entry_points.len();

        let (options, pipeline, mut text) = (hlsl::Options::default(), Default::default(), String::new());
        let written = hlsl::Writer::new(&mut text, &options, &pipeline).write(module, &info, None);
        let written = written.unwrap_or_else(|error| panic!("{} as HLSL: {error}", shader.name()));
        assert_eq!(written.entry_point_names.iter().flatten().count(), entry_points, "{} as HLSL", shader.name());

        // `@invariant` needs Metal 2.1, which macOS has had since 10.14.
        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let written = msl::write_string(module, &info, &options, &Default::default());
        let (_, written) = written.unwrap_or_else(|error| panic!("{} as Metal: {error}", shader.name()));
        assert_eq!(written.entry_point_names.iter().flatten().count(), entry_points, "{} as Metal", shader.name());
    }
}
