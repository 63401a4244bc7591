//! Point clouds.

use super::*;

fn dense_ring() -> GeometryData {
    Torus::new(1.0, 0.4).segments(120, 50).build().unwrap()
}

/// sRGB values from 0 to 1 that go round the colour wheel.
fn rainbow(position: Vec3) -> Vec3 {
    let angle = position.z.atan2(position.x);
    vec3(0.0, 2.1, 4.2).map(|shift| 0.5 + 0.5 * (angle + shift).cos())
}

#[test]
fn a_few_stray_points_do_not_shrink_a_scan() {
    let strays = [vec3(300.0, 0.0, 0.0), vec3(-9.0, 40.0, 2.0), vec3(0.0, 0.0, -1e6)];
    let ring = dense_ring();
    let rows = ring.positions().iter().chain(&strays).map(|&position| row(position, &[]));
    for image in pictures(&write(&scratch("fault-strays"), "scan.ply", ply(XYZ, rows, &[])), "") {
        assert_framed(&[image]);
    }
}

#[test]
fn points_are_shaded_by_their_normals_whichever_way_those_point() {
    let folder = scratch("fault-cloud-normals");
    let ring = dense_ring();
    let [outwards, at_random] = [("out.ply", 1.0), ("mixed.ply", -1.0_f32)].map(|(name, sign)| {
        let vertices = ring.positions().iter().zip(ring.normals().unwrap()).zip(0..);
        let rows = vertices.map(|((&position, &normal), at)| row(position, (normal * sign.powi(at)).as_ref()));
        pictures(&write(&folder, name, ply(&format!("{XYZ}, float nx, float ny, float nz"), rows, &[])), "")
    });
    for image in &outwards {
        assert!(grey(image, 95) >= grey(image, 5) + 30);
    }
    assert_same_pictures(at_random, outwards, "cloud-normals");
}

#[test]
fn bare_points_get_eye_dome_lighting_unless_the_light_is_turned_off() {
    let ring = dense_ring();
    let rows = ring.positions().iter().map(|&position| row(position, &[]));
    let model = write(&scratch("fault-eye-dome"), "bare.ply", ply(XYZ, rows, &[]));
    for image in pictures(&model, "") {
        assert!(grey(&image, 95) >= grey(&image, 5) + 30);
    }
    for image in pictures(&model, "--environment none") {
        assert_eq!(grey(&image, 95), grey(&image, 5));
    }
    // A picture that is drawn in tiles does without it.
    pictures(&model, "--size 17000x8 --samples 1");
}

#[test]
fn points_are_as_wide_as_their_spacing_needs() {
    let folder = scratch("fault-point-size");
    for (side, size) in [(50, 192), (50, 600), (150, 192)] {
        let rows = (0..side * side).map(|at| row(vec3((at % side) as f32, (at / side) as f32, 0.0), &[]));
        for image in pictures(&write(&folder, "grid.ply", ply(XYZ, rows, &[])), &format!("--size {size}x{size}")) {
            assert!(
                solid_pixels(&image).len() as f32 > 0.8 * image.size().area() as f32,
                "{side} points in {size} pixels"
            );
            assert_framed(&[image]);
        }
    }
}

#[test]
fn splats_have_the_colour_of_their_constant_harmonic() {
    let folder = scratch("fault-splats");
    let ring = dense_ring();
    let bytes = |position: Vec3| (rainbow(position) * 255.0).round();
    let properties = format!("{XYZ}, float f_dc_0, float f_dc_1, float f_dc_2, float nx, float ny, float nz");
    let rows = ring
        .positions()
        .iter()
        .map(|&position| row(position, &[((bytes(position) / 255.0 - 0.5) / 0.28209).to_array(), [0.0; 3]].concat()));
    let splats = write(&folder, "splats.ply", ply(&properties, rows, &[]));
    let rows = ring.positions().iter().map(|&position| row(position, bytes(position).as_ref()));
    let colored = write(&folder, "colored.ply", ply(XYZ_RGB, rows, &[]));
    assert_same_pictures(pictures(&splats, ""), pictures(&colored, "--tonemap none --environment none"), "splats");
}

#[test]
fn intensity_at_any_scale_is_the_colour_of_a_cloud_that_has_no_other() {
    let folder = scratch("fault-intensity");
    for scale in [0.01, 900.0] {
        let rows =
            (0..2500).map(|at| row(vec3((at % 50) as f32, (at / 50) as f32, 0.0), &[(at % 50 - 20) as f32 * scale]));
        let model = write(&folder, "scan.ply", ply(&format!("{XYZ}, float scalar_Intensity"), rows, &[]));
        for image in pictures(&model, "") {
            let [left, between, right] = [20, 96, 172].map(|x| image.pixel(x, 96)[0]);
            assert!(left < 60 && (110..150).contains(&between) && right > 200, "{left}, {between}, {right}");
        }
    }
}
