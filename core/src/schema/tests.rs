use glam::{Mat2, vec2, vec3};

use super::*;
use crate::shader::{Composer, ShaderError, Source};
use crate::{Color, Texture};

const SOURCE: &str = "
struct Lamp { on: bool, color: vec3f }
const FAST = 2.5;
var<uniform> speed: f32 = FAST * 2.0;
@group(0) @binding(7) var<uniform> turn: mat2x2f;
var<uniform> lamps: array<Lamp, 2> = array(Lamp(true, vec3f(0.5)), Lamp());
var<uniform> unused: u32 = 3;
var<attribute> heat: f32 = 0.25;
var pattern: texture_2d<f32>;
fn shade() -> vec4f {
#if pattern && SHINY
    return sample_pattern(turn * vec2f(speed));
#else
    return vec4f(lamps[1].color, speed);
#endif
}";

fn template(source: &str) -> Result<Template, ShaderError> {
    Template::new(&Source::new("lamp.wgsl", source), &Composer::new("host"))
}

fn values() -> Values {
    Values::new(template(SOURCE).unwrap().schema().clone())
}

#[test]
fn names_types_and_defaults_are_reflected() {
    let values = values();
    let schema = values.schema();
    let listed: Vec<_> = schema.uniforms().iter().map(|it| format!("{}: {}", it.name(), it.ty())).collect();
    assert_eq!(listed, ["speed: f32", "turn: mat2x2<f32>", "lamps: array<Lamp, 2>", "unused: u32"]);
    assert_eq!(schema.uniforms()[0].default_value(), Value::F32(5.0));
    assert_eq!(schema.attributes()[0].default_value(), Value::F32(0.25));
    assert_eq!((schema.textures()[0].name(), schema.flags()), ("pattern", &["SHINY".to_owned()][..]));
    assert_eq!(values.get("lamps[0].color"), Ok(Value::Vec3(vec3(0.5, 0.5, 0.5))));
    assert_eq!(values.get("lamps[1].on"), Ok(Value::Bool(false)));
}

#[test]
fn a_wrong_name_or_type_lists_what_exists_and_changes_nothing() {
    let mut values = values();
    let half_right = Value::fields([("color", Color::RED.into()), ("on", 1.into())]);
    for (name, value, cause) in [
        ("sped", 1.0.into(), "no parameter `sped`"),
        ("speed", vec2(1.0, 2.0).into(), "f32 was expected, but a Vec2 was given"),
        ("unused", (-1).into(), "the integer -1"),
        ("lamps[2]", true.into(), "has no element 2"),
        ("lamps[0].colour", true.into(), "no field `colour`, only on, color"),
        ("lamps[0]", half_right, "bool was expected"),
        ("pattern", 1.0.into(), "a texture was expected"),
    ] {
        let error = values.set(name, value).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("speed (f32), turn (mat2x2<f32>)"), "{error}");
    }
    assert_eq!(values.words(), values.schema().default_words);
}

#[test]
fn a_variant_packs_only_what_it_uses() {
    let template = template(SOURCE).unwrap();
    let mut values = Values::new(template.schema().clone());
    values.set("turn", Mat2::from_cols_array(&[1.0, 2.0, 3.0, 4.0])).unwrap();
    values.set("pattern", Texture::from_fn((1, 1), |_, _| Color::RED).unwrap().offset(7.0, 8.0)).unwrap();
    values.set("SHINY", true).unwrap();
    let packing = template.add_to(&mut Composer::new("host"), values.flags(), &values.texture_features()).unwrap();
    let mut words = Vec::new();
    packing.pack(&values, &mut words);
    let floats: &[f32] = bytemuck::cast_slice(&words);
    assert_eq!(floats, [5.0, 1.0, 2.0, 3.0, 4.0, 1.0, 0.0, 0.0, 1.0, 7.0, 8.0, 0.0]);
}

#[test]
fn migration_keeps_what_was_set_and_follows_new_defaults() {
    let mut values = values();
    values.set("unused", 9).unwrap();
    let edited = template(&SOURCE.replace("FAST = 2.5", "FAST = 4.0")).unwrap();
    let values = values.migrated(edited.schema().clone());
    assert_eq!((values.get("speed"), values.get("unused")), (Ok(Value::F32(8.0)), Ok(Value::U32(9))));
}

#[test]
fn bad_declarations_point_to_their_line() {
    for (source, cause) in [
        ("\nvar<attribute> id: u32;", "an attribute must be"),
        ("\nvar<uniform> big: array<vec4f, 100000000>;", "4,096 numbers"),
        ("#if A\nvar<uniform> hidden: f32;\n#endif", "outside `#if`"),
        ("\nvar volume: texture_3d<f32>;", "texture_2d<f32>"),
        ("var map: texture_2d<f32>;\nvar linear: sampler;", "named after its texture"),
    ] {
        let error = template(source).unwrap_err();
        assert!(error.message().contains(cause) && error.location().unwrap().line == 2, "{error}");
    }
}
