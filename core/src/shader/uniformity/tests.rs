use crate::shader::{Composer, Source};

const DECLARATIONS: &str = "
    struct In { @builtin(position) at: vec4f, @location(0) @interpolate(flat) id: u32, @builtin(front_facing) front: bool }
    struct Pair { a: f32, b: f32 }
    var<uniform> u: vec4f; var<private> kept: f32; var t: texture_2d<f32>; var s: sampler;
    @vertex fn vertex() -> Out { return Out(); }
    struct Out { @builtin(position) at: vec4f, @location(0) @interpolate(flat) id: u32 }
    fn look() -> f32 { return textureSample(t, s, vec2f()).x; }
    fn same(a: f32) -> f32 { return a; }
    fn step_of(a: f32) -> f32 { if a > 0.0 { return 1.0; } return 0.0; }
    fn keep(a: f32) { kept = a; }
    fn put(place: ptr<function, f32>, a: f32) { *place = a; }";

/// The line that is blamed, in a fragment stage with this body. There, `v` varies and `u` is uniform.
fn blamed(body: &str) -> Option<String> {
    let text = format!(
        "{DECLARATIONS}\n@fragment fn fragment(in: In) -> @location(0) vec4f {{ let v = in.at.x; var x = 0.0;\n{body}\n\
         return vec4f(x); }}"
    );
    let mut composer = Composer::new("test");
    composer.add(&Source::new("test", &text)).unwrap();
    let shader = composer.compile().unwrap_or_else(|error| panic!("{error}"));
    Some(composer.find_divergence(&shader, &[], &[])?.location().unwrap().excerpt.clone())
}

#[test]
fn what_only_some_pixels_reach_is_blamed_by_its_line() {
    for (before, culprit, after) in [
        ("if v > 0.0 {", "x = dpdx(v);", "}"),
        ("if v > 0.0 {} else {", "x = textureSampleBias(t, s, vec2f(), 1.0).x;", "}"),
        ("if v > 0.0 { if u.x > 0.0 {", "x = look();", "} }"),
        ("if v > 0.0 { return u; }", "x = look();", ""),
        ("if v > 0.0 &&", "look() > 0.0", "{ x = 1.0; }"),
        ("switch i32(v) { case 1 {", "x = look();", "} default {} }"),
        ("switch i32(u.x) { default { if v > 0.0 { break; }", "x = look();", "} }"),
        ("for (var i = 0.0; i < v; i += 1.0) {", "x += look();", "}"),
        ("for (var i = 0; i < 4; i++) {", "x += look();", "if v > 0.0 { break; } }"),
        ("for (var i = 0; i < 4; i++) { if v > 0.0 { continue; }", "x += look();", "}"),
        ("for (var i = 0; i < 4; i++) {", "x += look();", "if v > 0.0 { continue; } if u.x > 0.0 { break; } }"),
        ("for (var i = 0; i < 4; i++) { if v > 0.0 { return u; } }", "x = look();", ""),
        ("loop {", "x += look();", "continuing { break if v > 0.0; } }"),
        ("var y = 0.0; for (var i = 0; i < 4; i++) { if x > 0.0 {", "_ = look();", "} x = y; y = v; }"),
        ("if v > 0.0 { x = 1.0; } if x > 0.0 {", "x = look();", "}"),
        ("if u.x > 0.0 { x = v; } if x > 0.0 {", "x = look();", "}"),
        ("while x < v { x += 1.0; } if x > 3.0 {", "x = look();", "}"),
        ("if same(v) > 0.0 {", "x = look();", "}"),
        ("if step_of(v) > 0.0 {", "x = look();", "}"),
        ("keep(v); if kept > 0.0 {", "x = look();", "}"),
        ("if v > 0.0 { keep(1.0); } if kept > 0.0 {", "x = look();", "}"),
        ("put(&x, v); if x > 0.0 {", "x = look();", "}"),
        ("if u[i32(v)] > 0.0 {", "x = look();", "}"),
        ("var a = u; a[i32(v)] = 1.0; if a.y > 0.0 {", "x = look();", "}"),
        ("if vec3f(in.at.xy, 1.0).y > 0.0 {", "x = look();", "}"),
        ("if textureSampleLevel(t, s, in.at.xy, 0.0).x > 0.0 {", "x = look();", "}"),
    ] {
        assert_eq!(blamed(&[before, culprit, after].join("\n")).as_deref(), Some(culprit), "{before}");
    }
}

#[test]
fn what_all_four_pixels_reach_is_not() {
    for body in [
        "if u.x > 0.0 { x = look(); }",
        "if in.front || in.id == 1u { x = look(); }",
        "if v > 0.0 { x = textureSampleLevel(t, s, vec2f(), 0.0).x + textureSampleGrad(t, s, u.xy, u.xy, u.xy).x; }",
        "if v > 0.0 { x = 1.0; } x += look();",
        "if v > 0.0 { discard; } x = look();",
        "if u.x > 0.0 { return u; } x = look();",
        "if u.x > 0.0 { if v > 0.0 { return u; } } else { x = look(); }",
        "x = step_of(v); x += look();",
        "if same(v) > 0.0 { x = 1.0; } if step_of(same(u.x)) > 0.0 { x = look(); }",
        "x = v; x = u.x; if x > 0.0 { x = look(); }",
        "var pair = Pair(v, u.x); pair.a += 1.0; if pair.b > 0.0 { x = look(); }",
        "var color = in.at; color.a = u.x; if color.a > 0.0 { x = look(); }",
        "for (var i = 0.0; i < u.x; i += 1.0) { x += look() * v; }",
        "for (var i = 0; i < 4; i++) { x += look(); if v > 0.0 { continue; } x += 1.0; }",
        "for (var i = 0; i < 4; i++) { if v > 0.0 { break; } } x = look();",
        "switch i32(v) { case 1 { break; } default { x = 1.0; } } x = look();",
    ] {
        assert_eq!(blamed(body), None, "{body}");
    }
}

#[test]
fn calls_that_multiply_without_end_are_given_up_on() {
    let doubling: String = (1..40).map(|n| format!("fn f{n}() {{ f{0}(); f{0}(); }}\n", n - 1)).collect();
    let stages =
        "@vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); } @fragment fn fragment() { f39(); }";
    crate::shader::Shader::new("test", &format!("fn f0() {{}}\n{doubling}{stages}")).unwrap();
}
