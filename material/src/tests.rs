use chiaro_core::schema::Value;
use chiaro_core::{Color, Error};

use crate::*;

fn error_of(source: &str) -> chiaro_core::shader::ShaderError {
    match MaterialShader::from_wgsl("mine.wgsl", source) {
        Err(Error::Shader(error)) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn builders_are_values_and_handles_are_shared() {
    let builder = Pbr::new(Color::RED).metallic(1.0);
    let (rough, smooth) = (builder.clone().roughness(0.9).into_material(), builder.into_material());
    assert_eq!((rough.get("roughness").unwrap(), smooth.get("roughness").unwrap()), (0.9.into(), 0.5.into()));

    let (alias, copy) = (rough.clone(), rough.duplicate());
    rough.set("metallic", 0.25).unwrap();
    assert_eq!((alias.get("metallic").unwrap(), copy.get("metallic").unwrap()), (0.25.into(), 1.0.into()));
    assert_eq!(Unlit::new(Color::RED.with_alpha(0.5)).into_material().state().blending, Blending::Alpha);
}

#[test]
fn every_built_in_shader_compiles() {
    let ball = chiaro_core::Texture::from_fn((1, 1), |_, _| Color::RED).unwrap();
    let all: [Material; 6] = [
        Toon::new(Color::RED).into(),
        Matcap::new(ball).into(),
        NormalView::default().into(),
        DepthView::new(0.0, 1.0).into(),
        Mirror::new(Color::RED).into(),
        ShadowCatcher::new(Color::RED).into(),
    ];
    assert_eq!(
        all.map(|material| material.data().read().definition().reflection().is_some()),
        [false, false, false, false, true, false]
    );
}

#[test]
fn errors_come_at_once_and_point_into_the_users_source() {
    let surface = "fn surface(in: Fragment) -> Surface {";
    let stages =
        "@vertex fn v() -> @builtin(position) vec4f { return vec4f(); }\n@fragment fn f() -> @location(0) vec4f {";
    for (source, place, cause) in [
        (format!("{surface}\n  return oops;\n}}"), (2, 10), "oops"),
        (format!("{surface}\n#if RARE\n  oops();\n#endif\nreturn default_surface(in); }}"), (3, 3), "oops"),
        (format!("var<uniform> step: f32;\n{surface} return default_surface(in); }}"), (1, 14), "belongs to WGSL"),
        (format!("var<uniform> view: f32;\n{surface} return default_surface(in); }}"), (1, 14), "redefinition"),
        (format!("{stages} return oops; }}"), (2, 49), "oops"),
        (format!("{stages}\nreturn vec4f(ldexp(view.time, 1)); }}"), (3, 14), "OpenGL 3.3"),
        (
            "\nfn surface(in: Fragment) -> vec4f { return vec4f(); }".into(),
            (2, 4),
            "fn surface(in: Fragment) -> Surface",
        ),
        ("\nfn displace(in: vec3f) -> Vertex { return Vertex(); }".into(), (2, 4), "fn displace(in: Vertex) -> Vertex"),
    ] {
        let error = error_of(&source);
        let at = error.location().unwrap();
        assert_eq!((at.file.as_str(), (at.line, at.column)), ("mine.wgsl", place), "{error}");
        assert!(error.message().contains(cause) && source.contains(&at.excerpt), "{error}");
    }
    assert!(error_of("fn main() {}").message().contains("needs `fn surface`"));
}

#[test]
fn a_reload_keeps_values_and_a_broken_edit_keeps_the_shader() {
    let path = std::env::temp_dir().join(format!("chiaro-reload-{}.wgsl", std::process::id()));
    let body = "fn surface(in: Fragment) -> Surface { return default_surface(in); }";
    std::fs::write(&path, format!("var<uniform> a: f32;\n{body}")).unwrap();
    let shader = MaterialShader::load(&path).unwrap().watch();
    let material = Material::new(&shader).with("a", 3.0).unwrap();
    assert!(!shader.reload().unwrap());

    std::fs::write(&path, format!("var<uniform> a: f32\n{body}")).unwrap();
    assert!(shader.reload().unwrap_err().to_string().contains(".wgsl:2:1"));
    assert!(!shader.reload().unwrap(), "the same broken text is reported once");
    std::fs::remove_file(&path).unwrap();
    assert!(matches!(shader.reload(), Err(Error::Read { .. })));
    assert_eq!(material.get("a").unwrap(), Value::F32(3.0));

    std::fs::write(&path, format!("var<uniform> b: i32 = 4; var<uniform> a: f32;\n{body}")).unwrap();
    assert!(matches!(reload_watched_shaders()[..], [Ok(true)]));
    assert_eq!((material.get("a").unwrap(), material.get("b").unwrap()), (3.0.into(), 4.into()));
    std::fs::remove_file(path).unwrap();
}
