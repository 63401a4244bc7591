//! Shadows at their default settings, against rays cast on the CPU.

use std::f32::consts::PI;

use chiaro::ShadowDebug;
use chiaro::prelude::*;
use test_support::{Random, assert_similar};

use crate::harness::*;

const LAMP: Vec3 = vec3(-1.5, 3.0, -1.0);

/// A directional, a point and a spot light that shine from `at` towards the origin and do not fade.
fn lights(at: Vec3, shadows: Option<Shadows>) -> [Node; 3] {
    let mut lights = [
        DirectionalLight::new(Color::WHITE).shining(-at),
        PointLight::new(Color::WHITE).falloff(Falloff::NONE).at(at),
        SpotLight::new(Color::WHITE).falloff(Falloff::NONE).cone_degrees(50.0, 55.0).at(at).looking_at(Vec3::ZERO),
    ];
    lights.iter_mut().for_each(|node| node.light_mut().unwrap().shadows = shadows);
    lights
}

fn matte() -> Lambert {
    Lambert::new(Color::WHITE)
}

fn floor_stage(side: f32, eye: Vec3) -> (Scene, NodeId, NodeId) {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::default().clip(eye.length() / 100.0, side * 10.0).at(eye).looking_at(Vec3::ZERO));
    let floor = scene.add(Mesh::new(Plane::new(side, side), matte()));
    (scene, camera, floor)
}

/// Whether a ray passes through a box before `length`.
fn hits(from: Vec3, along: Vec3, length: f32, (center, half): (Vec3, Vec3)) -> bool {
    let (a, b) = ((center - half - from) / along, (center + half - from) / along);
    a.min(b).max_element().max(0.0) < a.max(b).min_element().min(length)
}

#[test]
fn each_kind_of_light_shadows_what_a_ray_cast_does_at_any_scale() {
    // One stands on the floor, and one floats above what the camera sees.
    let boxes = [(vec3(0.0, 0.5, 0.0), Vec3::splat(0.5)), (vec3(-1.3, 2.3, 0.0), vec3(0.2, 0.05, 0.2))];
    on_each(|renderer| {
        for (scale, side, edge) in [
            (1.0, 10.0, ShadowEdge::Filtered),
            (0.01, 10.0, ShadowEdge::Hard),
            (1000.0, 10.0, ShadowEdge::Filtered),
            (1.0, 400.0, ShadowEdge::Filtered),
        ] {
            for (kind, (casting, plain)) in lights(LAMP * scale, Some(Shadows::default().edge(edge)))
                .into_iter()
                .zip(lights(LAMP * scale, None))
                .enumerate()
            {
                let (mut scene, camera, floor) = floor_stage(side * scale, vec3(2.0, 3.0, 2.0) * scale);
                boxes.iter().for_each(|&(at, half)| {
                    _ = scene.add(Mesh::new(Cuboid::cube(2.0), matte()).at(at * scale).stretched(half * scale))
                });
                let (light, size) = (scene.add(plain), (192, 144));
                let unshadowed = renderer.render_colors(&scene, camera, size)?;
                scene[light] = casting;
                let (image, surfaces) =
                    (renderer.render_colors(&scene, camera, size)?, renderer.render_surfaces(&scene, camera, size)?);
                let (view, mut both, mut either) = (scene.viewpoint(camera, size)?, 0_u16, 0_u16);
                for (x, y) in (0..192).flat_map(|x| (0..144).map(move |y| (x, y))) {
                    if surfaces.nodes.pixel(x, y) != Some(floor) || unshadowed.pixel(x, y).g < 0.02 {
                        continue;
                    }
                    let at = view.unproject(vec2(x as f32, y as f32) + 0.5, surfaces.depth.pixel(x, y)) / scale;
                    let (along, length) = if kind == 0 { (LAMP, 99.0) } else { (LAMP - at, 1.0) };
                    let (expected, found) = (
                        boxes.iter().any(|&it| hits(at, along, length, it)),
                        image.pixel(x, y).g < unshadowed.pixel(x, y).g / 2.0,
                    );
                    (both, either) = (both + u16::from(expected && found), either + u16::from(expected || found));
                    let from_box = (at.abs() - 0.5).with_y(0.0).max_element();
                    assert!(
                        found || !(from_box < 0.03 && at.x > 0.0 && at.z > 0.0),
                        "light {kind} leaks under the box at {at}"
                    );
                }
                let overlap = f32::from(both) / f32::from(either);
                println!("light {kind}, scale {scale}, floor {side}: {overlap}");
                assert!(
                    overlap >= 0.97 && either > 500,
                    "light {kind}, scale {scale}, floor {side}: {both} of {either}"
                );
            }
        }
        Ok(())
    });
}

#[test]
fn a_bare_plane_has_no_acne_at_any_angle_or_scale() {
    on_each(|renderer| {
        for (scale, degrees) in [0.01, 1.0, 1000.0]
            .into_iter()
            .flat_map(|scale| [5_f32, 12.0, 30.0, 60.0, 85.0, 90.0].map(|degrees| (scale, degrees)))
        {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let at = vec3(0.8 * cos, sin, 0.6 * cos) * 6.0 * scale;
            let narrow = |mut spot: SpotLight, casts: bool| {
                spot = spot.falloff(Falloff::NONE).cone_degrees(10.0, 12.0);
                if casts { spot.shadows() } else { spot }.at(at).looking_at(Vec3::ZERO)
            };
            let pairs = lights(at, Some(Shadows::default())).into_iter().zip(lights(at, None));
            for (kind, (casting, plain)) in
                pairs.chain([[true, false].map(|casts| narrow(SpotLight::new(Color::WHITE), casts)).into()]).enumerate()
            {
                let (mut scene, camera, _) = floor_stage(20.0 * scale, vec3(0.0, 2.0, 5.0) * scale);
                let light = scene.add(plain);
                let expected = renderer.render_image(&scene, camera, (64, 48))?;
                scene[light] = casting;
                assert_similar(
                    &format!("acne-{kind}-{scale}-{degrees}"),
                    &renderer.render_image(&scene, camera, (64, 48))?,
                    &expected,
                    1,
                    1.0,
                );
            }
        }
        Ok(())
    });
}

#[test]
fn edges_stay_put_while_the_camera_slides() {
    on_each(|renderer| {
        let (mut scene, camera, _) = floor_stage(400.0, Vec3::Y);
        scene.add(Mesh::new(Cuboid::cube(0.3), matte()).at(vec3(-0.5, 1.0, -0.35)).rotated(Quat::from_rotation_y(0.4)));
        scene.add(DirectionalLight::new(Color::WHITE).shadows_with(Shadows::default().resolution(128)).shining(-LAMP));
        // A pixel of 1/128 is less than a texel, so each picture must be the first, moved by whole pixels.
        let mut first = None;
        for step in 0..12_u8 {
            scene[camera] = Camera::orthographic(1.0)
                .clip(0.1, 2.0)
                .at(vec3(f32::from(step) / 128.0, 0.5, 0.0))
                .rotated(Quat::from_rotation_x(-PI / 2.0));
            let image = renderer.render_image(&scene, camera, (128, 128))?;
            let moved = Image::from_fn((110, 128), |x, y| image.pixel(x + 12 - u32::from(step), y));
            assert!(count(&moved, BLACK) > 1000 && count(&moved, BLACK) < 5000);
            assert_similar("shimmer", &moved, first.get_or_insert(moved.clone()), 2, 1.0);
        }
        Ok(())
    });
}

#[test]
fn kept_maps_give_the_picture_of_fresh_ones_under_random_edits() {
    on_each(|renderer| {
        let (mut scene, camera, _) = floor_stage(30.0, vec3(0.0, 5.0, 6.0));
        let (mut random, small) = (Random(7), Shadows::default().resolution(256));
        let (shape, paint) = (Geometry::new(Cuboid::cube(1.0))?, matte().into_material());
        let holes = matte().cutout(0.5).into_material();
        let nodes: Vec<_> = (0..6)
            .map(|index| {
                scene.add(Mesh::new(&shape, if index < 3 { &paint } else { &holes }).at(random.point(3.0).with_y(0.8)))
            })
            .collect();
        let lamps = lights(LAMP, Some(small)).map(|light| scene.add(light));
        lamps.iter().for_each(|&lamp| scene[lamp].light_mut().unwrap().intensity = 0.3);
        for step in 0..40 {
            let (node, lamp) = (nodes[random.below(6)], lamps[random.below(3)]);
            match step % 8 {
                0 => scene[node].set_position(random.point(3.0).with_y(0.8)),
                1 => scene[node].set_visible(random.below(2) == 0),
                2 => scene[node].mesh_mut().unwrap().casts_shadows ^= true,
                3 => shape.replace(Cuboid::cube(random.between(0.5, 1.5)))?,
                4 => holes.set("color", Color::WHITE.with_alpha(f32::from(step % 16 == 12)))?,
                5 => scene[lamp].set_position(LAMP + random.point(0.5)),
                6 => scene[camera].set_position(vec3(0.0, 5.0, 6.0) + random.point(2.0)),
                _ => scene[lamp].light_mut().unwrap().shadows = (random.below(3) > 0).then_some(small),
            }
            let kept = renderer.render_image(&scene, camera, (64, 48))?;
            paint.set("color", Color::WHITE)?;
            assert!(renderer.render_image(&scene, camera, (64, 48))? == kept);
            assert_eq!((renderer.shadow_report().redrawn, renderer.stats().passes), (0, 1));
            // A camera that is new has no maps yet.
            let twin = scene.add(scene[camera].clone());
            assert!(renderer.render_image(&scene, twin, (64, 48))? == kept, "step {step}");
            assert_eq!(renderer.shadow_report().redrawn, renderer.shadow_report().maps);
        }
        Ok(())
    });
}

#[test]
fn many_lights_share_the_atlas_and_only_those_near_a_change_redraw() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(16.0);
        scene.add(square(16.0, Pbr::new(Color::WHITE)));
        let (mut posts, shape) = (Vec::new(), Geometry::new(Cuboid::cube(0.4))?);
        for index in 0..64_u8 {
            let at = vec3(f32::from(index % 8) * 2.0 - 7.0, f32::from(index / 8) * 2.0 - 7.0, 0.7);
            posts.push(scene.add(Mesh::new(&shape, Unlit::new(Color::BLUE)).at(at.with_z(0.2))));
            scene.add(match index % 4 {
                0 => PointLight::new(Color::WHITE).range(1.2).shadows().at(at),
                _ => SpotLight::new(Color::WHITE).range(1.2).cone_degrees(60.0, 65.0).shadows().at(at),
            });
        }
        let image = renderer.render_image(&scene, camera, (256, 256))?;
        for (x, y) in (0..64).map(|index| (index % 8 * 32 + 16, index / 8 * 32 + 16)) {
            assert!(image.pixel(x + 5, y) == BLACK && image.pixel(x + 10, y)[0] > 20, "{x}, {y}");
        }
        let report = renderer.shadow_report();
        assert_eq!((report.maps, report.reduced.len(), report.dropped.len()), (144, 64, 0));
        scene[posts[9]].set_position(vec3(-5.05, -5.0, 0.2));
        renderer.render_image(&scene, camera, (8, 8))?;
        assert!((1..=9).contains(&renderer.shadow_report().redrawn));

        let faint = scene.add(SpotLight::new(Color::WHITE).intensity(0.001).range(1.0).shadows().at(Vec3::Z));
        renderer.render_image(&scene, camera, (8, 8))?;
        assert!(renderer.shadow_report().dropped == [faint] && warned_of("for lack of room"));
        Ok([image])
    });
}

/// A floor seen from above, 4 units wide, on which a sun throws what lies 10 to the left and 10 up.
fn shadow_theatre(floor: impl Into<Material>, shadows: Shadows) -> (Scene, NodeId, NodeId) {
    let (mut scene, camera) = flat_stage(4.0);
    let floor = scene.add(square(4.0, floor));
    scene.add(
        DirectionalLight::new(Color::RED).intensity(0.5_f32.sqrt()).shadows_with(shadows).shining(vec3(1.0, 0.0, -1.0)),
    );
    (scene, camera, floor)
}

const ALOFT: Vec3 = vec3(-10.0, 0.0, 10.0);

#[test]
fn casters_cast_their_true_shape() {
    on_each(|renderer| {
        let left_half =
            Texture::from_fn((2, 1), |x, _| Color::WHITE.with_alpha(f32::from(x == 0)))?.filter(Filter::Nearest);
        let sliding = Material::from_wgsl(
            "fn displace(in: Vertex) -> Vertex { var out = in; out.position.x += view.time; return out; }",
        )?;
        let shift = |x: f32| Affine3A::from_translation(Vec3::X * x);
        let cases = [
            (square(2.0, Unlit::textured(&left_half).cutout(0.5)).at(ALOFT), -1.0..0.0),
            (
                square(2.0, Unlit::textured(&left_half).transparent()).at(ALOFT).stretched(vec3(-1.0, 1.0, 1.0)),
                0.0..1.0,
            ),
            (square(2.0, matte()).at(ALOFT).rotated(Quat::from_rotation_y(PI)), -1.0..1.0),
            (
                Mesh::new(Rectangle::new(1.0, 2.0), matte())
                    .instanced(Instances::new([shift(0.0), shift(1.0)]))
                    .at(ALOFT),
                -0.5..1.5,
            ),
            (square(2.0, sliding).at(ALOFT), -0.5..1.5),
            (square(2.0, matte()).casts_shadows(false).at(ALOFT), 0.0..0.0),
        ];
        for (caster, span) in cases {
            let (mut scene, camera, _) = shadow_theatre(matte(), Shadows::default());
            scene.add(caster);
            for time in [0.0, 0.5] {
                renderer.set_time(time);
                renderer.render_image(&scene, camera, (1, 1))?;
            }
            assert_picture(&renderer.render_image(&scene, camera, (16, 16))?, |pixel| {
                let at = (pixel - 8.0) / 4.0;
                Some(opaque(Vec3::X * if span.contains(&at.x) && at.y.abs() < 1.0 { 0.0 } else { 0.5 }))
            });
        }
        Ok(())
    });
}

#[test]
fn a_shadow_takes_only_its_own_light_from_any_material() {
    on_each(|renderer| {
        let custom = Material::from_wgsl("fn surface(in: Fragment) -> Surface { return default_surface(in); }")?;
        let materials: [Material; 3] =
            [matte().into(), matte().frequency(Frequency::PerVertex).into(), custom.shading(Shading::Lambert)];
        for (material, shadows) in
            materials.into_iter().zip([Shadows::default(), Shadows::default().bounds(40.0, 40.0), Shadows::default()])
        {
            let (mut scene, camera, floor) = shadow_theatre(material, shadows.strength(0.8));
            scene.add(square(2.0, matte()).at(ALOFT));
            scene.add(DirectionalLight::new(Color::GREEN).shining(Vec3::NEG_Z));
            scene.add(AmbientLight::new(Color::BLUE).intensity(0.3));
            assert_pixel(renderer.render_image(&scene, camera, (9, 9))?.pixel(4, 4), opaque([0.1, 1.0, 0.3]));
            scene[floor].mesh_mut().unwrap().receives_shadows = false;
            assert_pixel(renderer.render_image(&scene, camera, (9, 9))?.pixel(4, 4), opaque([0.5, 1.0, 0.3]));
        }

        let (mut scene, camera, _) = shadow_theatre(ShadowCatcher::new(Color::BLACK), Shadows::default());
        scene.set_background(Color::TRANSPARENT);
        scene.add(square(2.0, matte()).at(ALOFT));
        scene.add(AmbientLight::new(Color::RED).intensity(0.5));
        let image = renderer.render_image(&scene, camera, (9, 9))?;
        assert_pixel(image.pixel(4, 4), [0, 0, 0, 128]);
        assert_eq!(image.pixel(0, 0), [0; 4]);
        Ok(())
    });
}

#[test]
fn a_soft_edge_widens_with_the_distance_from_its_caster() {
    with_parity(|renderer| {
        let mut pictures = Vec::new();
        for height in [2.5, 10.0] {
            let (mut scene, camera, _) =
                shadow_theatre(matte(), Shadows::default().edge(ShadowEdge::Soft(0.008)).bounds(20.0, 20.0));
            scene.add(square(2.0, matte()).at(vec3(-height - 1.0, 0.0, height)));
            let image = renderer.render_image(&scene, camera, (256, 256))?;
            let width = (0..128).filter(|&y| (1..srgb(0.5) - 1).contains(&image.pixel(64, y)[0])).count() as f32 / 64.0;
            let expected = 2.0 * 0.008 * height * 2_f32.sqrt();
            assert!((width - expected).abs() < 0.03, "{width} is not {expected}");
            pictures.push(image);
        }
        Ok(pictures)
    });
}

#[test]
fn a_blob_darkens_what_lies_beneath_it_and_debug_views_show() {
    with_parity(|renderer| {
        let (mut scene, camera, _) = floor_stage(200.0, vec3(0.0, 3.0, 3.0));
        scene.add(AmbientLight::new(Color::WHITE).intensity(0.5));
        let blob = scene.add(BlobShadow::new(1.0).strength(0.8).reach(4.0).at(Vec3::Y));
        let image = renderer.render_image(&scene, camera, (33, 33))?;
        assert_pixel(image.pixel(16, 16), opaque([0.5 * (1.0 - 0.8 * 0.75); 3]));
        assert_pixel(image.pixel(28, 16), opaque([0.5; 3]));

        scene[blob] = DirectionalLight::new(Color::WHITE).intensity(0.3).shadows().shining(-LAMP);
        scene.add(Mesh::new(Cuboid::cube(1.0), matte()));
        let [plain, cascades, maps] = [ShadowDebug::Off, ShadowDebug::Cascades, ShadowDebug::Maps].map(|debug| {
            renderer.settings_mut().shadow_debug = debug;
            renderer.render_image(&scene, camera, (64, 64)).unwrap()
        });
        assert!(cascades.pixel(32, 2) != cascades.pixel(32, 62) && plain.pixel(32, 2) == plain.pixel(32, 62));
        assert!(maps.pixel(8, 8) != plain.pixel(8, 8) && maps.pixel(40, 40) == plain.pixel(40, 40));
        Ok([cascades])
    });
}

/// A branch on a value in a shader's fourth uniform block crashed Mesa 22's Vulkan driver.
#[test]
fn a_shadowed_material_can_branch_on_its_values() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(2.0);
        let source = "var<uniform> first: vec4f; var<uniform> count: f32 = 3.0; var pattern: texture_2d<f32>;
            fn surface(in: Fragment) -> Surface {
                var out = default_surface(in);
                out.color = first.rgb;
                for (var step = 0.0; step < count; step += 1.0) { out.color.g += 0.1; }
                if count > 2.0 { out.color.r += sample_pattern_level(in.uv, 0.0).r; }
                return out;
            }";
        let material = Material::from_wgsl(source)?.with("pattern", Texture::from_fn((1, 1), |_, _| Color::RED)?)?;
        scene.add(square(2.0, material.shading(Shading::Lambert)));
        scene.add(DirectionalLight::new(Color::WHITE).shadows());
        let image = renderer.render_image(&scene, camera, (8, 8))?;
        assert_pixel(image.pixel(4, 4), opaque([1.0, 0.3, 0.0]));
        Ok([image])
    });
}
