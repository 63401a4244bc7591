use super::*;
use crate::gpu::NumberKind;

/// A shader whose line 2 holds `declarations` and whose line 4 holds `body`.
fn compile(declarations: &str, body: &str) -> Result<Shader, ShaderError> {
    let vertex = "@vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); }";
    let fragment = "@fragment fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {";
    Shader::new("mine.wgsl", &format!("{vertex}\n{declarations}\n{fragment}\n{body}\nreturn at; }}"))
}

#[test]
fn used_resources_are_numbered_in_source_order() {
    let shader = compile(
        "struct Fog { color: vec3f, far: f32, near: f32 } var<uniform> idle: vec4f; var<uniform> fog: Fog; \
         var ids: texture_2d<u32>; var map: texture_2d<f32>; var map_sampler: sampler;",
        "return textureSample(map, map_sampler, at.xy) * fog.near * f32(textureLoad(ids, vec2i(), 0).x);",
    )
    .unwrap();
    let [block] = shader.blocks() else { panic!("{:?}", shader.blocks()) };
    assert_eq!((block.name.as_str(), block.size, block.members[2].1), ("fog", 32, 16));
    let textures: Vec<_> = shader.textures().iter().map(|slot| (slot.name.as_str(), slot.kind)).collect();
    assert_eq!(textures, [("ids", SampleKind::Loaded(NumberKind::Uint)), ("map", SampleKind::Filtered)]);
}

#[test]
fn errors_show_file_line_and_excerpt() {
    let error = compile("", "    let x = nothing;").unwrap_err().to_string();
    assert!(error.starts_with("mine.wgsl:4:13: "), "{error}");
    assert!(error.ends_with("    4 |     let x = nothing;\n      |             ^"), "{error}");
    assert_eq!(compile("", "let x = at.xy + at.xyz;").unwrap_err().location().unwrap().line, 4);
}

#[test]
fn what_opengl_lacks_is_refused_at_its_line() {
    let map = "var map: texture_2d<f32>; var s: sampler; var t: sampler;";
    for (declarations, body, line, cause) in [
        (map, "return textureGather(0, map, s, at.xy);", 4, "textureGather"),
        (map, "let n = textureNumLevels(map);", 4, "textureNumLevels"),
        (map, "return textureSample(map, s, at.xy) + textureSample(map, t, at.xy);", 2, "one sampler"),
        ("var z: texture_depth_2d;", "let d = textureLoad(z, vec2i(), 0);", 4, "depth texture"),
        ("", "let n = countOneBits(u32(at.x));", 4, "bit counting"),
        ("", "let n = extractBits(u32(at.x), 1u, 2u);", 4, "bit fields"),
        ("", "let n = ldexp(at.x, 2);", 4, "ldexp"),
        ("", "let n = pack4x8unorm(at);", 4, "packing"),
        ("", "let n = select(vec2i(), vec2i(at.xy), at.xy > at.zw);", 4, "select"),
        ("", "var grid: array<array<f32, 2>, 2>;", 4, "array of arrays"),
        ("var<storage> data: array<f32>;", "", 2, "storage"),
        ("var<uniform> turn: mat2x2f;", "", 2, "two rows"),
        ("struct S { @size(8) a: f32, b: f32 } var<uniform> s: S;", "", 2, "@size"),
        ("struct S { a: f32, @align(16) b: f32 } var<uniform> s: S;", "", 2, "@align"),
    ] {
        let error = compile(declarations, body).unwrap_err();
        assert!(error.message().contains(cause) && error.location().unwrap().line == line, "{error}");
    }
}

#[test]
fn stages_must_agree() {
    let source = "@vertex fn v() -> @builtin(position) vec4f { return vec4f(); }
                  @fragment fn f(@location(3) tint: vec4f) -> @location(0) vec4f { return tint; }";
    assert!(Shader::new("s", source).unwrap_err().message().contains("`tint` needs a vertex output at location 3"));
    assert!(Shader::new("s", "").unwrap_err().message().contains("`@vertex`"));
}

#[test]
fn directives_choose_lines_and_import_once() {
    let mut composer = Composer::new("test");
    composer.provide(Source::new("lib", "lib"));
    composer.define("A");
    let source = "#import lib\n#import lib\n#if B || A && !C\none\n  #if B\ntwo\n  #else if A // why\nthree\n  #else\n\
                  four\n  #endif\n#else\n#import missing\n#endif\n";
    composer.add(&Source::new("main", source)).unwrap();
    assert_eq!(composer.text(), "lib\none\nthree\n");

    for (source, cause) in [
        ("\n#import other", "the modules are: lib"),
        ("\n#if A", "no `#endif`"),
        ("\n#endif", "no `#if`"),
        ("\n#if (A)", "without brackets"),
        ("\n#define X", "unknown directive"),
    ] {
        let error = composer.clone().add(&Source::new("main", source)).unwrap_err();
        assert!(error.message().contains(cause) && error.location().unwrap().line == 2, "{error}");
    }
}

#[test]
fn a_clash_with_the_library_is_reported_in_the_users_file() {
    let mut composer = Composer::new("test");
    composer.add(&Source::new("mine.wgsl", "\u{feff}#if A\r\n#endif\r\nfn taken() {}")).unwrap();
    composer.add(&Source::new("chiaro::lib", "fn taken() {}")).unwrap();
    let error = composer.compile().unwrap_err();
    assert_eq!(error.location().map(|at| (at.file.as_str(), at.line, at.column)), Some(("mine.wgsl", 3, 4)));
}

#[test]
fn tokens_skip_comments_and_directives() {
    let found: Vec<_> = tokens("a /* b /* c */ d */ é_1<// e\n#if f\n2").map(|token| token.text).collect();
    assert_eq!(found, ["a", "é_1", "<", "2"]);
}
