//! Models that lie far from the origin.

use glam::DVec3;
use serde_json::json;

use crate::*;

const FAR: DVec3 = DVec3::new(512_345.123, 5_412_345.456, -300.789);

/// The least and greatest corner in the file's coordinates. The scene must be there too, as nearly as floats allow.
fn true_bounds(mut model: Model) -> [DVec3; 2] {
    let rough = summary(&model).bounds;
    let origin = model.move_to_origin().as_dvec3();
    let bounds = summary(&model).bounds;
    assert!(rough.min.as_dvec3().abs_diff_eq(origin + bounds.min.as_dvec3(), 0.5));
    [bounds.min, bounds.max].map(|corner| origin + corner.as_dvec3())
}

#[test]
fn every_text_format_keeps_a_hundredth_of_a_millimetre() {
    let [a, b, c] = [DVec3::ZERO, DVec3::X * 0.1, DVec3::splat(0.05)].map(|offset| {
        let DVec3 { x, y, z } = FAR + offset;
        format!("{x} {y} {z}\n")
    });
    let properties = "property double x\nproperty double y\nproperty double z";
    for file in [
        format!("v {a}v {b}v {c}f 1 2 3"),
        format!("solid\nfacet normal 0 0 0\nouter loop\nvertex {a}vertex {b}vertex {c}endloop\nendfacet\nendsolid"),
        format!("ply\nformat ascii 1.0\nelement vertex 3\n{properties}\nend_header\n{a}{b}{c}"),
    ] {
        let [low, high] = true_bounds(load(&file));
        assert!(low.abs_diff_eq(FAR, 1e-5) && high.abs_diff_eq(FAR + DVec3::new(0.1, 0.05, 0.05), 1e-5), "{file}");
    }
}

#[test]
fn missed_points_at_zero_do_not_hide_that_a_scan_is_far_and_a_near_model_stays_as_it_is() {
    let scan: String = (0..50).map(|step| format!("v {} {} 0\n", FAR.x + f64::from(step), FAR.y)).collect();
    assert!(load(format!("v 0 0 0\n{scan}")).origin.as_dvec3().abs_diff_eq(FAR.with_z(0.0), 50.0));
    let near = load("v 9000 0 0\nv 9100 0 0\nv 9000 0.1 0\nf 1 2 3");
    assert_eq!((near.origin, data(&near).positions()[2]), (glam::Vec3::ZERO, glam::vec3(9000.0, 0.1, 0.0)));
}

#[test]
fn far_translations_of_gltf_nodes_cancel_in_double_precision() {
    let mut file = samples::textured_gltf(&samples::data_uri(&samples::png(1, [9; 4])));
    file["scenes"] = json!([{"nodes": [0]}]);
    file["nodes"] = json!([{"mesh": 0}]);
    let [low, high] = true_bounds(load(file.to_string()));
    // The root turns Z up to Y up, as exporters of maps have it do.
    let at = |offset: f64| json!({"mesh": 0, "translation": [FAR.x + offset, -FAR.z, FAR.y], "matrix": null});
    let turn = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1];
    file["nodes"] = json!([{"matrix": turn, "children": [1, 2]}, at(0.0), at(0.007)]);
    let [far_low, far_high] = true_bounds(load(file.to_string()));
    assert!(far_low.abs_diff_eq(FAR + DVec3::new(low.x, low.z, -high.y), 1e-5), "{far_low}");
    assert!(far_high.abs_diff_eq(FAR + DVec3::new(high.x + 0.007, high.z, -low.y), 1e-5), "{far_high}");
}
