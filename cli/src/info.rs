//! `chiaro info`.

use chiaro::assets::Summary;
use chiaro::prelude::*;
use serde_json::{Value, json};

pub fn describe(scene: &Scene, as_json: bool) -> String {
    let summary = Summary::of(scene);
    // Through text, so that 0.1 is not printed as the nearest float's 0.10000000149011612.
    let corner = |point: Vec3| {
        (!summary.bounds.is_empty()).then(|| point.to_array().map(|it| it.to_string().parse::<f64>().ok()))
    };
    let facts = [
        ("nodes", json!(summary.nodes)),
        ("meshes", json!(summary.meshes)),
        ("materials", json!(summary.materials)),
        ("textures", json!(summary.textures)),
        ("vertices", json!(summary.vertices)),
        ("triangles", json!(summary.triangles)),
        ("lines", json!(summary.lines)),
        ("points", json!(summary.points)),
        ("bbox_min", json!(corner(summary.bounds.min))),
        ("bbox_max", json!(corner(summary.bounds.max))),
        ("area", json!(summary.area)),
        (
            "animations",
            scene.animations().iter().map(|it| json!({"name": it.name(), "seconds": it.duration()})).collect(),
        ),
        (
            "cameras",
            scene.iter().filter(|(_, node)| node.camera().is_some()).map(|(_, node)| json!(node.name())).collect(),
        ),
        ("variants", json!(scene.variants())),
    ];
    let text = if as_json {
        Value::from_iter(facts).to_string()
    } else {
        facts.map(|(key, value)| format!("{key:<10} {value}")).join("\n")
    };
    // JSON leaves the second block of control characters as it is, and a terminal obeys some of them.
    text.chars()
        .map(|it| if it.is_control() && it != '\n' { format!("\\u{:04x}", u32::from(it)) } else { it.into() })
        .collect()
}
