//! A shader that a software rasteriser draws well and a GPU may not gets one warning, at the user's own line.

use std::path::Path;

use chiaro::prelude::*;
use chiaro::shader::Shader;

use crate::logged::Logged;

/// The `file:line` of the warning for a shader, which must be accepted.
#[track_caller]
fn warned_at<T, E: std::fmt::Display>(make: impl FnOnce() -> Result<T, E>) -> Option<String> {
    let logged = Logged::during(|| _ = make().unwrap_or_else(|error| panic!("{error}")));
    match logged.at(log::Level::Warn)[..] {
        [] => None,
        [warning] => {
            assert!(warning.contains("undefined on GPUs"), "{warning}");
            let (place, _) = warning.split_once(": ").unwrap();
            Some(place.rsplit_once(':').unwrap().0.to_owned())
        }
        ref several => panic!("{several:#?}"),
    }
}

#[test]
fn a_surface_is_warned_of_through_the_librarys_functions() {
    for (condition, statement, warns) in [
        ("in.uv.x > 0.5", "out.color = textureSample(map, map_sampler, in.uv).rgb; out.alpha = dpdx(in.uv.y);", true),
        ("in.uv.x > 0.5", "out.color = sample_map(in.uv).rgb;", true),
        ("in.uv.x > 0.5", "out.normal = mapped_normal(in, in.uv, vec3f(1.0), 1.0);", true),
        ("wear > 0.5", "out.normal = face_normal(in);", true),
        ("out.alpha > 0.5", "out.color = sample_map(in.uv).rgb;", true),
        ("in.uv.x > 0.5", "out.color = sample_map_level(in.uv, 0.0).rgb;", false),
        ("amount > 0.5 && view.time > 1.0", "out.color = sample_map(in.uv).rgb;", false),
        ("in.front_facing && out.roughness > 0.1", "out.color = sample_map(in.uv).rgb;", false),
    ] {
        let source = format!(
            "var map: texture_2d<f32>; var<uniform> amount: f32; var<attribute> wear: f32;
            fn surface(in: Fragment) -> Surface {{ var out = default_surface(in);
            if {condition} {{
            {statement}
            }} return out; }}"
        );
        let place = warned_at(|| MaterialShader::from_wgsl("mine.wgsl", &source));
        assert_eq!(place.as_deref(), warns.then_some("mine.wgsl:4"), "if {condition} {{ {statement} }}");
    }
}

#[test]
fn so_are_whole_shaders_and_effects() {
    let stages = "@vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); }
        @fragment fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4f { if at.x > 9.0 { return at; }
        return fwidth(at); }";
    assert_eq!(warned_at(|| Shader::new("raw.wgsl", stages)).unwrap(), "raw.wgsl:3");
    assert_eq!(warned_at(|| MaterialShader::from_wgsl("whole.wgsl", stages)).unwrap(), "whole.wgsl:3");

    for (condition, result, warns) in [
        ("in.color.r > 0.5", "sample_map(in.uv)", true),
        ("in.color.r > 0.5", "picture_at(in.uv)", false),
        ("amount > screen.time", "sample_map(in.uv)", false),
    ] {
        let source = format!(
            "var map: texture_2d<f32>; var<uniform> amount: f32; fn effect(in: Pixel) -> vec4f {{ if {condition} {{
            return {result};
            }} return in.color; }}"
        );
        let place = warned_at(|| Effect::from_wgsl(&source));
        assert_eq!(place.map(|place| place.contains("divergence.rs") && place.ends_with(":2")), warns.then_some(true));
    }
}

#[test]
fn so_are_the_outputs_of_a_pass() {
    for (condition, warns) in [("in.uv.x > 0.5", true), ("view.time > 0.5", false)] {
        let source = format!(
            "struct Outputs {{ @location(0) slope: vec4f }}
            fn outputs(in: Fragment, surface: Surface) -> Outputs {{ if {condition} {{
            return Outputs(vec4f(fwidth(in.uv.y)));
            }} return Outputs(); }}"
        );
        let place = warned_at(|| chiaro::SurfaceOutputs::from_wgsl(&source));
        assert_eq!(place.map(|place| place.ends_with(":3")), warns.then_some(true));
    }
}

#[test]
fn glsl_is_warned_of_at_its_own_line() {
    let vertex = "out vec2 uv; void main() { uv = vertexUV; gl_Position = vec4(vertexPosition, 1.0); }";
    // As an effect, the first sampler is the picture, which has no mipmaps.
    for (condition, result, as_material, as_effect) in [
        ("uv.x > 0.5", "texture(second, uv)", true, true),
        ("uv.x > 0.5", "read(second)", true, true),
        ("uv.x > 0.5", "texture(first, uv)", true, false),
        ("gl_FragCoord.x > 9.0", "vec4(dFdx(uv.x))", true, true),
        ("textureLod(first, uv, 0.0).r > 0.5", "texture(second, uv)", true, true),
        ("uv.x > 0.5", "textureLod(second, uv, 0.0)", false, false),
        ("amount > elapsedTime", "read(second)", false, false),
    ] {
        let fragment = format!(
            "#version 330 core
            uniform sampler2D first; uniform sampler2D second; uniform float amount; in vec2 uv; out vec4 color;
            vec4 read(sampler2D map) {{ return texture(map, uv); }}
            void main() {{ color = vec4(1.0); if ({condition}) {{
            color = {result};
            }} }}"
        );
        let place = warned_at(|| MaterialShader::from_glsl("mine", vertex, &fragment));
        assert_eq!(place.as_deref(), as_material.then_some("mine.frag:5"), "{condition}, {result}");
        let place = warned_at(|| Effect::from_glsl(&fragment));
        assert_eq!(place.as_deref(), as_effect.then_some("effect.frag:5"), "{condition}, {result}");
    }
}

/// `Physical` has more textures than a user's shader may, so two of its maps read another's, at the same places.
fn with_fewer_textures(mut source: String) -> String {
    for map in ["diffuse_transmission_map", "diffuse_transmission_color_map"] {
        source = source.replace(&format!("var {map}: texture_2d<f32>;"), "").replace(map, "transmission_map");
    }
    source
}

/// They are not examined when a program makes them, so here they are given as a user's.
#[test]
fn no_built_in_material_or_effect_diverges() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sources = |folder| {
        let paths = std::fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path());
        let shaders = paths.filter(|path| path.extension().is_some_and(|extension| extension == "wgsl"));
        shaders.map(|path| (std::fs::read_to_string(&path).unwrap(), path))
    };
    let common = std::fs::read_to_string(root.join("material/src/builtin/common.wgsl")).unwrap();
    for (source, path) in sources("material/src/builtin").filter(|(source, _)| *source != common) {
        let source = with_fewer_textures(source);
        let make = || Material::from_wgsl(&source).or_else(|_| Material::from_wgsl(&format!("{common}{source}")));
        assert_eq!(warned_at(make), None, "{path:?}");
    }
    for (source, path) in sources("postfx/src/builtin") {
        assert_eq!(warned_at(|| Effect::from_wgsl(&source)), None, "{path:?}");
    }
}
