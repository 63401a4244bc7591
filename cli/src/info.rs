//! `chiaro info`.

use chiaro::assets::Summary;
use chiaro::glam::DVec3;
use chiaro::prelude::*;
use serde_json::{Value, json};

/// A point of the scene in the file's coordinates, with no more digits than it has.
fn coordinates(point: Vec3, origin: DVec3, bounds: &Aabb) -> [Option<f64>; 3] {
    // A float has about seven digits, which count from the size of what is left once the origin is subtracted.
    let largest = bounds.min.abs().max(bounds.max.abs()).max_element();
    let decimals = (7.0 - largest.log10().ceil()).clamp(0.0, 12.0) as usize;
    [0, 1, 2].map(|axis| {
        // Through text, so that 0.1 is not printed as the nearest float's 0.10000000149011612.
        let text = if origin == DVec3::ZERO {
            point[axis].to_string()
        } else {
            format!("{:.decimals$}", origin[axis] + f64::from(point[axis]))
        };
        text.parse().ok()
    })
}

/// The scene's origin is at `origin` in the file's coordinates.
pub fn describe(scene: &Scene, origin: DVec3, as_json: bool) -> String {
    let summary = Summary::of(scene);
    let corner = |point: Vec3| (!summary.bounds.is_empty()).then(|| coordinates(point, origin, &summary.bounds));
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
