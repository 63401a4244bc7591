//! What the default tone mapping does to colours.

use super::*;

const SWATCHES: [[u8; 3]; 6] = [[20; 3], [40; 3], [64; 3], [90, 70, 55], [128; 3], [255; 3]];

/// The swatches lie side by side across nine tenths of the picture.
#[track_caller]
fn assert_as_stored(image: &Image) {
    for (stored, x) in SWATCHES.into_iter().zip((24..).step_by(29)) {
        let found = image.pixel(x, SIDE / 2);
        assert!(found.iter().zip(stored).all(|(a, b)| a.abs_diff(b) <= 2), "{found:?} is not {stored:?}");
    }
}

#[test]
fn unlit_colours_come_out_as_stored_unless_a_curve_is_asked_for() {
    let mut file = Gltf::new();
    for ([r, g, b], column) in SWATCHES.into_iter().zip(0_u8..) {
        let color = Color::srgb8([r, g, b, 255]).rgb().into();
        file.add_mesh(&moved(square(), 0.5, Vec3::X * f32::from(column)), unlit(color));
    }
    let model = file.write(&scratch("fault-unlit"), "swatches");
    for image in pictures(&model, "") {
        assert_as_stored(&image);
    }
    for image in pictures(&model, "--tonemap neutral") {
        assert!(image.pixel(168, SIDE / 2)[0].abs_diff(240) <= 1);
    }
}

#[test]
fn the_colours_of_points_come_out_as_stored() {
    let folder = scratch("fault-point-colours");
    for (properties, normal) in [("", &[][..]), (", float nx, float ny, float nz", &[0.0, 0.0, 1.0])] {
        let rows = (0..180 * 60).map(|at| {
            let color = SWATCHES[at % 180 / 30].map(f32::from);
            row(vec3((at % 180) as f32, (at / 180) as f32, 0.0), &[&color, normal].concat())
        });
        for image in pictures(&write(&folder, "swatches.ply", ply(&format!("{XYZ_RGB}{properties}"), rows, &[])), "") {
            assert_as_stored(&image);
        }
    }
}

#[test]
fn black_plastic_shows_its_shape() {
    let black = Color::srgb8([30, 30, 30, 255]).rgb().into();
    for image in pictures(&Gltf::of(&ring(), plastic(black)).write(&scratch("fault-dark"), "ring"), "") {
        assert!(grey(&image, 5) >= 15 && grey(&image, 95) >= grey(&image, 5) + 20);
    }
}
