//! What spares a GPU work changes no picture: compiling ahead, expected lights, and joined buffer writes.

use chiaro::light::ExpectedLight;
use chiaro::prelude::*;
use test_support::{Random, assert_similar};

use crate::harness::*;

#[test]
fn lights_that_are_only_expected_change_nothing() {
    on_each(|renderer| {
        let mut scene = Scene::new();
        scene.add(Mesh::new(Plane::new(4.0, 4.0), Phong::new(Color::WHITE)));
        scene.add(Mesh::new(Sphere::new(0.6), Pbr::new(Color::RED)).at(Vec3::Y * 0.6));
        scene.add(PointLight::new(Color::WHITE).intensity(3.0).range(9.0).at(vec3(1.0, 2.0, 1.0)));
        let camera = scene.add(Camera::default().at(vec3(0.0, 2.0, 3.0)).looking_at(Vec3::ZERO));
        let plain = renderer.render_image(&scene, camera, (64, 64))?;
        assert!(count(&plain, BLACK) < 64 * 40);

        use ExpectedLight::*;
        for kinds in [vec![Directional, Spot, Hemisphere, BlobShadow, SoftShadows], vec![Many, Shadows]] {
            renderer.settings_mut().expected_lights = kinds;
            assert_similar(&test_name(), &renderer.render_image(&scene, camera, (64, 64))?, &plain, 1, 1.0);
        }
        Ok(())
    });
}

#[test]
fn compiling_ahead_leaves_no_trace_in_the_first_picture() {
    let mut scene = Scene::new();
    scene.add(Mesh::new(Plane::new(4.0, 4.0), Lambert::new(Color::WHITE)));
    scene.add(Mesh::new(Sphere::new(0.6), Pbr::new(Color::WHITE).metallic(1.0)).at(Vec3::Y * 0.6));
    scene.add(ReflectionProbe::new(Vec3::splat(5.0)).at(Vec3::Y * 1.5));
    scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(vec3(-1.0, -1.0, 0.0)));
    let camera = scene.add(Camera::default().at(vec3(0.0, 2.0, 3.0)).looking_at(Vec3::ZERO));
    let first_pictures = |compiles_ahead: bool| {
        on_each_device(|device| {
            let mut renderer = Renderer::from_device(device);
            if compiles_ahead {
                renderer.compile(&scene, camera, |_| {})?;
            }
            let picture = renderer.render_image(&scene, camera, (64, 64))?;
            assert_eq!(renderer.stats().compiles == 0, compiles_ahead);
            Ok(picture)
        })
    };
    assert_eq!(first_pictures(true), first_pictures(false));
}

#[test]
fn scattered_edits_all_reach_the_picture() {
    const SIDE: usize = 12;
    on_each(|renderer| {
        // Each cell of a grid has its own geometry and instances, and is shown if both are in place.
        let (mut scene, camera) = flat_stage(SIDE as f32);
        let mut random = Random(3);
        let mut cells = Vec::new();
        for index in 0..SIDE * SIDE {
            let shape = Geometry::new(Rectangle::new(1.0, 1.0))?;
            let instances = Instances::new([Affine3A::IDENTITY]);
            let corner = vec3((index % SIDE) as f32, -((index / SIDE) as f32), 0.0);
            let middle = corner + vec3(-1.0, 1.0, 0.0) * (SIDE as f32 - 1.0) / 2.0;
            scene.add(Mesh::new(&shape, Unlit::new(Color::RED)).instanced(instances.clone()).at(middle));
            cells.push((shape, instances, [true; 2]));
        }
        let corners = cells[0].0.data().positions().to_vec();
        for _ in 0..8 {
            for (shape, instances, in_place) in &mut cells {
                let away = |is_in_place: bool| if is_in_place { Vec3::ZERO } else { Vec3::Z * 50.0 };
                let which = random.below(4);
                let Some(is_in_place) = in_place.get_mut(which) else { continue };
                *is_in_place = !*is_in_place;
                if which == 0 {
                    shape
                        .set_positions(0, &Vec::from_iter(corners.iter().map(|corner| corner + away(*is_in_place))))?;
                } else {
                    instances.set_transform(0, Affine3A::from_translation(away(*is_in_place)))?;
                }
            }
            renderer.settings_mut().culling = false;
            let is_shown = |x: u32, y: u32| cells[y as usize * SIDE + x as usize].2 == [true; 2];
            let size = (SIDE as u32, SIDE as u32);
            let expected = Image::from_fn(size, |x, y| if is_shown(x, y) { RED } else { BLACK });
            assert_eq!(renderer.render_image(&scene, camera, size)?, expected);
        }
        Ok(())
    });
}
