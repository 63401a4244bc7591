//! Environments, probes and mirrors.

use std::f32::consts::{PI, TAU};

use chiaro::prelude::*;
use test_support::assert_similar;

use crate::harness::*;

fn panorama(width: u32, light: impl Fn(Vec3) -> Vec3) -> chiaro::Result<Environment> {
    let image = Image::from_fn((width, width / 2), |x, y| {
        let (around, down) = (((x as f32 + 0.5) / width as f32 - 0.5) * TAU, (y as f32 + 0.5) / width as f32 * TAU);
        light(vec3(around.cos() * down.sin(), down.cos(), around.sin() * down.sin())).extend(1.0).to_array()
    });
    Ok(Environment::new(Texture::new(image, Content::PackedColor)?)?)
}

/// A ball that fills 32 × 32 pixels, and its normal at each pixel that is on it.
fn ball(material: impl Into<Material>, environment: Environment) -> (Scene, NodeId, Vec<(u32, u32, Vec3)>) {
    let (mut scene, camera) = flat_stage(2.0);
    scene.add(Mesh::new(Sphere::new(1.0).segments(128, 64), material));
    scene.set_environment(environment);
    let places = (0..32 * 32)
        .map(|index| (index % 32, index / 32))
        .map(|(x, y)| (x, y, vec2(x as f32 - 15.5, 15.5 - y as f32) / 16.0));
    (
        scene,
        camera,
        places
            .filter(|it| it.2.length() < 0.98)
            .map(|(x, y, at)| (x, y, at.extend((1.0 - at.length_squared()).sqrt())))
            .collect(),
    )
}

#[test]
fn a_white_ball_vanishes_in_a_white_furnace() {
    on_each(|renderer| {
        let material = Pbr::new(Color::WHITE).into_material();
        let (scene, camera, pixels) = ball(&material, panorama(16, |_| Vec3::ONE)?);
        for (metallic, step) in
            [0.0, 1.0].into_iter().flat_map(|metallic| (0..=10_u8).map(move |step| (metallic, step)))
        {
            material.set("metallic", metallic).and(material.set("roughness", f32::from(step) / 10.0))?;
            let image = renderer.render_colors(&scene, camera, (32, 32))?;
            let worst = pixels.iter().map(|&(x, y, _)| (image.pixel(x, y).g - 1.0).abs()).fold(0.0, f32::max);
            assert!(worst < 0.02, "metallic {metallic}, step {step}: {worst}");
        }
        Ok(())
    });
}

#[test]
fn an_environment_lights_and_shows_with_its_intensity_and_rotation() {
    on_each(|renderer| {
        let turn = Quat::from_rotation_y(1.0) * Quat::from_rotation_x(0.5);
        let gradient = |direction: Vec3| direction * 0.5 + 0.5;
        let face = |(ahead, up): (Vec3, Vec3)| {
            Image::from_fn((32, 32), |x, y| {
                gradient((ahead * 16.0 + ahead.cross(up) * (x as f32 - 15.5) - up * (y as f32 - 15.5)).normalize())
                    .extend(1.0)
                    .to_array()
            })
        };
        let cube = Environment::new(Texture::cube(chiaro::light::CUBE_FACES.map(face), Content::Data)?)?;
        for environment in [panorama(256, gradient)?, cube].map(|it| it.intensity(0.8).rotated(turn)) {
            type Seen = fn(Vec3) -> Vec3;
            // The cosine-weighted mean of a linear function is its value two thirds of the way out.
            let models: [(Material, Seen); 2] = [
                (Lambert::new(Color::WHITE).into(), |n| n * 2.0 / 3.0),
                (Pbr::new(Color::WHITE).metallic(1.0).roughness(0.0).into(), |n| Vec3::NEG_Z.reflect(n)),
            ];
            for (material, seen) in models {
                let (mut scene, camera, pixels) = ball(material, environment.clone());
                let image = renderer.render_colors(&scene, camera, (32, 32))?;
                for (x, y, n) in pixels {
                    let (found, expected) = (image.pixel(x, y).rgb(), gradient(turn.inverse() * seen(n)) * 0.8);
                    assert!(found.abs_diff_eq(expected, 0.02), "{n}: {found} is not {expected}");
                }
                scene[camera] = Camera::default().at(Vec3::X * 5.0).looking_at(Vec3::X * 6.0);
                for (blur, reach) in [(0.0, 1.0), (1.0, 2.0 / 3.0)] {
                    scene.set_background(Background::Environment { blur });
                    let found = renderer.render_colors(&scene, camera, (65, 65))?.pixel(32, 32).rgb();
                    assert!(
                        found.abs_diff_eq(gradient(turn.inverse() * Vec3::X * reach) * 0.8, 0.02),
                        "{blur}: {found}"
                    );
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_sun_beyond_half_floats_keeps_its_energy_and_makes_no_fireflies() {
    on_each(|renderer| {
        // The four texels around +Z, which together give as much light as a directional light of 1.
        let radiance = PI / (4.0 * (TAU / 2048.0).powi(2));
        assert!(radiance > 65504.0);
        let sky =
            panorama(2048, |direction| Vec3::splat(if direction.distance(Vec3::Z) < 0.003 { radiance } else { 0.05 }))?;
        let (scene, camera, pixels) = ball(Lambert::new(Color::WHITE), sky.clone());
        let image = renderer.render_colors(&scene, camera, (32, 32))?;
        pixels.iter().for_each(|&(x, y, n)| {
            assert!((image.pixel(x, y).g - 0.05 - n.z).abs() < 0.04, "{n}: {:?}", image.pixel(x, y))
        });
        for roughness in [0.0, 0.2, 0.5, 0.8] {
            let (scene, camera, _) = ball(Pbr::new(Color::WHITE).metallic(1.0).roughness(roughness), sky.clone());
            let image = renderer.render_colors(&scene, camera, (32, 32))?;
            let outwards: Vec<_> = (16..31).map(|x| image.pixel(x, 16).g).collect();
            assert!(
                outwards.is_sorted_by(|inner, outer| inner.is_finite() && *outer <= inner * 1.02 && *outer > 0.045),
                "{roughness}: {outwards:?}"
            );
        }
        Ok(())
    });
}

#[test]
fn a_mirror_shows_what_a_window_onto_the_reflected_scene_would() {
    with_parity(|renderer| {
        let mut pictures = Vec::new();
        let flat = Camera::orthographic(5.0);
        for (lens, samples) in [(Camera::default(), Samples::One), (flat, Samples::One), (flat, Samples::Four)] {
            renderer.settings_mut().samples = samples;
            let stage = |flip: Vec3| {
                let mut scene = Scene::new();
                let camera = scene.add(lens.at(vec3(3.0, 1.8, 2.0)).looking_at(Vec3::NEG_Z));
                scene.add(AmbientLight::new(Color::WHITE).intensity(0.1));
                let all = scene.add(Group.stretched(flip));
                let parts = [
                    Mesh::new(Cuboid::cube(1.0), Lambert::new(Color::RED)).at(vec3(-0.5, 0.0, 1.0)),
                    Mesh::new(Sphere::new(0.3), Lambert::new(Color::GREEN))
                        .instanced(Instances::new([0.0, 0.7].map(|x| Affine3A::from_translation(vec3(x, 0.9, 1.2)))))
                        .into(),
                    Mesh::new(Cuboid::cube(0.6), Unlit::new(Color::BLUE.with_alpha(0.4))).at(vec3(0.6, 0.0, 0.6)),
                    Mesh::new(Plane::new(4.0, 2.0), Lambert::new(Color::WHITE)).at(vec3(0.0, -0.5, 1.01)),
                    PointLight::new(Color::WHITE).intensity(6.0).shadows().at(vec3(-1.5, 2.5, 1.5)),
                ];
                parts.into_iter().for_each(|part| _ = scene.add_child(all, part).unwrap());
                (scene, camera)
            };
            let (twin, twin_camera) = stage(vec3(1.0, 1.0, -1.0));
            let expected = renderer.render_image(&twin, twin_camera, (128, 96))?;
            let (mut scene, camera) = stage(Vec3::ONE);
            let mirror = scene.add(square(60.0, Mirror::new(Color::WHITE)));
            // Behind the mirror, where the reflected camera would see it without the clip plane.
            scene.add(
                Mesh::new(Cuboid::cube(1.0), Unlit::new(Color::WHITE)).casts_shadows(false).at(vec3(0.5, 0.5, -2.0)),
            );
            let (image, nodes) = (
                renderer.render_image(&scene, camera, (128, 96))?,
                renderer.render_surfaces(&scene, camera, (128, 96))?.nodes,
            );
            // The pattern of samples is reflected too, so pixels that multisampling blends differ from the twin's.
            renderer.settings_mut().samples = Samples::One;
            let sharp = renderer.render_image(&twin, twin_camera, (128, 96))?;
            let is_glass = |x: u32, y: u32| {
                (0..9).map(|at| ((x + at % 3).wrapping_sub(1), (y + at / 3).wrapping_sub(1))).all(|(x, y)| {
                    nodes.get(x, y) == Some(Some(mirror))
                        && sharp.get(x, y).map(|it| it[0] / 8) == expected.get(x, y).map(|it| it[0] / 8)
                })
            };
            let masked = |image: &Image| {
                Image::from_fn(image.size(), |x, y| if is_glass(x, y) { image.pixel(x, y) } else { BLACK })
            };
            assert!(128 * 96 - count(&masked(&image), BLACK) > 500);
            assert_similar("mirror", &masked(&image), &masked(&expected), 3, 0.995);
            pictures.push(image);
        }
        Ok(pictures)
    });
}

#[test]
fn probes_are_box_projected_blended_and_captured_when_due() {
    on_each(|renderer| {
        let mut scene = Scene::new();
        let camera = scene.add(Camera::orthographic(0.01).at(vec3(1.0, 0.0, 1.0)));
        // A room whose wall behind the camera is red, but for a green patch straight behind it.
        scene.add(Mesh::new(Cuboid::cube(4.0), Unlit::new(Color::RED).sides(Sides::Back)));
        let paint = Unlit::new(Color::GREEN).double_sided().into_material();
        scene.add(square(0.6, &paint).at(vec3(1.0, 0.0, 1.99)));
        scene.add(square(0.1, Pbr::new(Color::WHITE).metallic(1.0).roughness(0.0)).at(Vec3::X));
        let probe = scene.add(ReflectionProbe::new(Vec3::splat(4.0)));
        let mut expect = |scene: &Scene, color: Vec3| {
            let found = renderer.render_colors(scene, camera, (1, 1)).unwrap().pixel(0, 0).rgb();
            assert!(found.abs_diff_eq(color, 0.02), "{found} is not {color}");
        };
        expect(&scene, Vec3::Y);
        paint.set("color", Color::BLUE)?;
        expect(&scene, Vec3::Y);
        let second = scene.add(ReflectionProbe::new(Vec3::splat(4.0)).update(ProbeUpdate::EveryFrame));
        expect(&scene, Vec3::Z);
        paint.set("color", Color::GREEN)?;
        expect(&scene, vec3(0.0, 0.5, 0.5));
        scene[probe].probe_mut().unwrap().request_capture();
        expect(&scene, Vec3::Y);
        scene[second] = Group.into();
        scene[probe] = ReflectionProbe::new(Vec3::splat(0.5)).into();
        expect(&scene, Vec3::ZERO);
        Ok(())
    });
}
