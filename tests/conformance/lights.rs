//! Each light on each shading model, against the equations evaluated on the CPU.

use std::f32::consts::PI;

use chiaro::prelude::*;
use test_support::{Random, assert_similar};

use crate::harness::*;
use crate::shading::compensated_brdf;

fn grey(value: f32) -> Color {
    Color::linear(value, value, value)
}

/// The middle of a square that faces +Z.
fn middle(renderer: &mut Renderer, material: impl Into<Material>, lights: &[Node]) -> chiaro::Result<Vec3> {
    let (mut scene, camera) = flat_stage(0.001);
    scene.add(square(2.0, material));
    lights.iter().for_each(|light| _ = scene.add(light.clone()));
    Ok(renderer.render_colors(&scene, camera, (1, 1))?.pixel(0, 0).rgb())
}

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3) {
    assert!(found.abs_diff_eq(expected, 1.0 / 255.0), "{found} is not {expected}");
}

#[test]
fn the_check_values_of_the_classic_model_are_met() {
    on_each(|renderer| {
        let (red, white) = (Lambert::new(Color::RED).into_material(), Lambert::new(Color::WHITE).into_material());
        let sun = |from: Vec3| DirectionalLight::new(Color::WHITE).shining(-from);
        for (degrees, expected) in [(0.0_f32, 1.0), (60.0, 0.5), (90.0, 0.0), (120.0, 0.0)] {
            let from = Quat::from_rotation_y(degrees.to_radians()) * Vec3::Z;
            assert_near(middle(renderer, &red, &[sun(from)])?, Vec3::X * expected);
        }
        let ambient = Node::from(AmbientLight::new(grey(0.2)));
        assert_near(middle(renderer, &red, std::slice::from_ref(&ambient))?, Vec3::X * 0.2);
        assert_near(
            middle(renderer, &white, &[AmbientLight::new(Color::linear(0.0, 0.0, 0.2)).into()])?,
            Vec3::Z * 0.2,
        );
        for (face, expected) in [(Vec3::X, 0.0995), (Vec3::Y, 0.5970), (Vec3::Z, 0.7960)] {
            let mut scene = Scene::new();
            let camera = scene.add(Camera::orthographic(0.1).at(face * 5.0).looking_at(Vec3::ZERO));
            scene.add(Mesh::new(Cuboid::cube(1.0), &red));
            for (light, more) in [(sun(vec3(0.5, 3.0, 4.0)), 0.0), (ambient.clone(), 0.2)] {
                scene.add(light);
                assert_near(
                    renderer.render_colors(&scene, camera, (1, 1))?.pixel(0, 0).rgb(),
                    Vec3::X * (expected + more),
                );
            }
        }
        for ([c, k, q], distance, expected) in [
            ([1.0, 0.0, 0.1], 1.0, 0.9091),
            ([1.0, 0.0, 0.1], 3.0, 0.5263),
            ([1.0, 0.0, 0.1], 10.0, 0.0909),
            ([0.0, 0.15, 0.0], 4.0, 1.0),
            ([0.0, 0.15, 0.0], 10.0, 0.6667),
            ([0.0, 0.0, 0.15], 4.0, 0.4167),
        ] {
            let lamp = [PointLight::new(Color::WHITE).falloff(Falloff::polynomial(c, k, q)).at(Vec3::Z * distance)];
            assert_near(middle(renderer, &white, &lamp)?, Vec3::splat(expected));
            assert_near(middle(renderer, Phong::new(Color::BLACK), &lamp)?, Vec3::splat(expected));
        }
        // Each corner of the quad is lit at the cosine 0.2 / √2.04.
        let close = [PointLight::new(Color::WHITE).falloff(Falloff::NONE).at(Vec3::Z * 0.2)];
        assert_near(
            middle(renderer, Lambert::new(Color::WHITE).frequency(Frequency::PerVertex), &close)?,
            Vec3::splat(0.14),
        );
        assert_near(middle(renderer, &white, &close)?, Vec3::ONE);

        let lamp = PointLight::new(Color::RED).specular(Color::GREEN).ambient(Color::BLUE).at(Vec3::Z * 2.0);
        for frequency in [Frequency::Flat, Frequency::PerFragment] {
            let material = BlinnPhong::new(Color::WHITE).specular(grey(0.5)).ambient(grey(0.8)).emissive(grey(0.1));
            assert_near(
                middle(renderer, material.frequency(frequency), std::slice::from_ref(&lamp))?,
                vec3(0.35, 0.225, 0.3),
            );
        }
        Ok(())
    });
}

const BASE: Vec3 = vec3(0.7, 0.4, 0.2);
const LAMP: Vec3 = vec3(0.8, 1.0, 2.5);

/// The direction to a light and the share of it that arrives at a point, or what it gives all around a normal.
enum Arrival {
    Direct(fn(Vec3) -> (Vec3, f32)),
    Around(fn(Vec3) -> Vec3),
}

fn lights() -> [(Node, Arrival); 6] {
    fn falloff(at: Vec3) -> f32 {
        4.0 * (1.0 - (LAMP.distance(at) / 4.0).powi(4)).max(0.0) / LAMP.distance_squared(at)
    }
    let spot = |at: Vec3| {
        let ([inner, outer], l) = ([10_f32, 25.0].map(|degrees| degrees.to_radians().cos()), (LAMP - at).normalize());
        (l, falloff(at) * ((l.dot(LAMP.normalize()) - outer) / (inner - outer)).clamp(0.0, 1.0).powi(2))
    };
    let polynomial = |at: Vec3| ((LAMP - at).normalize(), 1.0 / (1.0 + 0.1 * LAMP.distance_squared(at)));
    let lamp = PointLight::new(Color::WHITE);
    [
        (DirectionalLight::new(Color::WHITE).shining(-LAMP), Arrival::Direct(|_| (LAMP.normalize(), 1.0))),
        (lamp.clone().intensity(4.0).range(4.0).at(LAMP), Arrival::Direct(|at| ((LAMP - at).normalize(), falloff(at)))),
        (lamp.falloff(Falloff::polynomial(1.0, 0.0, 0.1)).at(LAMP), Arrival::Direct(polynomial)),
        (
            SpotLight::new(Color::WHITE)
                .intensity(4.0)
                .range(4.0)
                .cone_degrees(10.0, 25.0)
                .at(LAMP)
                .looking_at(Vec3::ZERO),
            Arrival::Direct(spot),
        ),
        (AmbientLight::new(grey(0.5)).into(), Arrival::Around(|_| Vec3::splat(0.5))),
        (
            HemisphereLight::new(Color::BLUE, Color::RED).into(),
            Arrival::Around(|n| Vec3::X.lerp(Vec3::Z, 0.5 + 0.5 * n.y)),
        ),
    ]
}

/// A material, and what it gives for the normal and the directions to the eye and to a light of 1.
type Model = (Material, fn([Vec3; 3]) -> Vec3);

fn models() -> [Model; 5] {
    fn classic([n, _, l]: [Vec3; 3], highlight: f32) -> Vec3 {
        if n.dot(l) > 0.0 { BASE * n.dot(l) + highlight } else { Vec3::ZERO }
    }
    fn blinn([n, v, l]: [Vec3; 3]) -> f32 {
        n.dot((v + l).normalize()).max(0.0).powi(32)
    }
    let color = BASE.extend(1.0).into();
    [
        (Lambert::new(color).into(), |it| classic(it, 0.0)),
        (Phong::new(color).into(), |[n, v, l]| classic([n, v, l], v.dot((-l).reflect(n)).max(0.0).powi(32))),
        (BlinnPhong::new(color).into(), |it| classic(it, blinn(it))),
        (Toon::new(color).specular_strength(0.2).into(), |[n, v, l]| {
            BASE * (n.dot(l).max(0.0) * 3.0).ceil() / 3.0 + 0.2 * f32::from(blinn([n, v, l]) > 0.5)
        }),
        (Pbr::new(color).metallic(0.3).roughness(0.5).into(), |it| compensated_brdf(BASE, 0.3, 0.5, it)),
    ]
}

#[test]
fn a_plane_and_a_sphere_match_the_cpu_for_each_light_and_model() {
    let (eye, ball) = (Vec3::Z * 3.0, Geometry::new(Sphere::new(1.0).segments(256, 128)).unwrap());
    // The sphere stands half out of the plane.
    let hit = |x: u32, y: u32| {
        let ray = vec3((x as f32 - 31.5) / 32.0 * (PI / 6.0).tan(), (31.5 - y as f32) / 32.0 * (PI / 6.0).tan(), -1.0)
            .normalize();
        let gap = 1.0 - eye.reject_from(ray).length_squared();
        let at = eye + ray * if gap > 0.0 { -eye.dot(ray) - gap.sqrt() } else { eye.z / -ray.z };
        (at, if gap > 0.0 { at } else { Vec3::Z }, -ray)
    };
    on_each(|renderer| {
        for (index, (material, model)) in models().into_iter().enumerate() {
            for (kind, (light, arrival)) in lights().into_iter().enumerate() {
                let mut scene = Scene::new();
                let camera = scene.add(Camera::default().at(eye));
                scene.add(square(9.0, &material));
                scene.add(Mesh::new(&ball, &material));
                scene.add(light);
                let expected = Image::from_fn((64, 64), |x, y| {
                    let (at, n, v) = hit(x, y);
                    opaque(match arrival {
                        Arrival::Direct(arrive) => model([n, v, arrive(at).0]) * arrive(at).1,
                        Arrival::Around(light) if index < 4 => BASE * light(n),
                        Arrival::Around(light) => crate::shading::under_soft_light(BASE, 0.3, 0.5, [n, v], light),
                    })
                });
                // The rest are where a pixel's middle grazes the outline or the edge of a band.
                let tolerance = if index == 4 && matches!(arrival, Arrival::Around(_)) { 4 } else { 1 };
                assert_similar(
                    &format!("model-{index}-light-{kind}"),
                    &renderer.render_image(&scene, camera, (64, 64))?,
                    &expected,
                    tolerance,
                    0.99,
                );
            }
        }
        Ok(())
    });
}

#[test]
fn thousands_of_clustered_lights_match_the_plain_sum() {
    with_parity(|renderer| {
        let mut pictures = Vec::new();
        for (count, lens) in [(1000, Camera::default()), (4100, Camera::default()), (1000, Camera::orthographic(12.0))]
        {
            let (mut scene, mut random) = (Scene::new(), Random(count));
            let camera = scene.add(lens.at(vec3(0.0, 5.0, 9.0)).looking_at(Vec3::ZERO));
            scene.add(Mesh::new(Plane::new(500.0, 500.0), Lambert::new(Color::WHITE)));
            let mut lamps = Vec::new();
            for index in 0..count {
                let at = random.point(14.0).with_y(random.between(0.2, 1.0));
                let color = (random.point(0.5) + 0.5) * 60.0 / count as f32;
                // A few reach everywhere, and every third is a spot light that points down.
                let range = if index % 400 == 7 { f32::INFINITY } else { random.between(1.1, 3.0) };
                let tint = color.extend(1.0).into();
                scene.add(match index % 3 {
                    0 => SpotLight::new(tint).range(range).cone_degrees(0.0, 50.0).at(at).shining(Vec3::NEG_Y),
                    _ => PointLight::new(tint).range(range).at(at),
                });
                lamps.push((at, color, range, index % 3 == 0));
            }
            let (image, view) = (renderer.render_image(&scene, camera, (48, 32))?, scene.viewpoint(camera, (48, 32))?);
            assert_picture(&image, |pixel| {
                let (near, far) = (view.unproject(pixel, 1.0), view.unproject(pixel, 2.0));
                let at = Some(near.lerp(far, near.y / (near.y - far.y)))
                    .filter(|at| near.y > far.y && at.length() < 40.0 && at.z < 8.0)?;
                let light = |&(lamp, color, range, is_spot): &(Vec3, Vec3, f32, bool)| {
                    let (distance, rim) = (lamp.distance(at), 50_f32.to_radians().cos());
                    let beam = if is_spot { ((lamp.y / distance - rim) / (1.0 - rim)).max(0.0).powi(2) } else { 1.0 };
                    color * beam * lamp.y / distance.powi(3) * (1.0 - (distance / range).powi(4)).max(0.0)
                };
                Some(opaque(lamps.iter().map(light).sum::<Vec3>()))
            });
            let pipelines = renderer.stats().live_pipelines;
            scene.add(PointLight::new(Color::RED).range(2.0).at(Vec3::Y));
            pictures.push(renderer.render_image(&scene, camera, (48, 32))?);
            assert!(renderer.stats().live_pipelines == pipelines && pictures.last() != Some(&image));
        }
        Ok(pictures)
    });
}

#[test]
fn back_faces_are_lit_from_their_own_side_at_every_frequency() {
    on_each(|renderer| {
        for frequency in [Frequency::Flat, Frequency::PerVertex, Frequency::PerFragment] {
            let (mut scene, camera) = flat_stage(1.0);
            let material =
                BlinnPhong::new(grey(0.5)).shininess(8.0).specular_strength(0.25).frequency(frequency).double_sided();
            scene.add(square(2.0, material).rotated(Quat::from_rotation_y(PI)));
            scene.add(DirectionalLight::new(Color::RED).shining(vec3(-0.75_f32.sqrt(), 0.0, -0.5)));
            scene.add(DirectionalLight::new(Color::GREEN).shining(Vec3::Z));
            assert_near(
                renderer.render_colors(&scene, camera, (1, 1))?.pixel(0, 0).rgb(),
                Vec3::X * (0.25 + 0.25 * 0.75_f32.powi(4)),
            );
        }
        Ok(())
    });
}

#[test]
fn fog_and_the_special_materials_give_their_formulas() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(0.001);
        let node = scene.add(Group);
        let mut shown = |fog: Option<Fog>, mesh: Node| {
            scene.set_fog(fog);
            scene[node] = mesh;
            renderer.render_colors(&scene, camera, (1, 1)).map(|image| image.pixel(0, 0).rgb())
        };
        let (red, color) = (Unlit::new(Color::RED), Color::BLUE);
        let linear = Some(Fog::Linear { color, start: 5.0, end: 25.0 });
        assert_near(shown(linear, square(1.0, red.clone()).into())?, vec3(0.75, 0.0, 0.25));
        assert_near(shown(linear, square(1.0, red.clone().fog(false)).into())?, Vec3::X);
        assert_near(shown(linear, square(1.0, red.blending(Blending::Additive)).into())?, Vec3::X * 0.75);
        let glowing = Lambert::new(Color::WHITE).emissive(Color::RED);
        assert_near(
            shown(Some(Fog::Exponential { color, density: 0.1 }), square(1.0, glowing).into())?,
            vec3(0.3679, 0.0, 0.6321),
        );

        let turned = |material: Material| square(1.0, material).rotated(Quat::from_rotation_y(PI / 3.0));
        assert_near(shown(None, turned(Lambert::new(Color::BLACK).rim(Color::GREEN, 2.0).into()))?, Vec3::Y * 0.25);
        assert_pixel(opaque(shown(None, turned(NormalView::default().into()))?), [238, 128, 191, 255]);
        let halves =
            Texture::from_fn((8, 8), |x, y| if x > 5 && (3..5).contains(&y) { Color::GREEN } else { Color::RED })?;
        assert_near(shown(None, turned(Matcap::new(halves.filter(Filter::Nearest)).into()))?, Vec3::Y);
        assert_pixel(opaque(shown(None, turned(DepthView::new(8.0, 16.0).into()))?), [191, 191, 191, 255]);
        Ok(())
    });
}

#[test]
fn a_bump_map_tilts_the_normal_by_its_slope() {
    on_each(|renderer| {
        let ramp = Texture::new(
            Image::from_fn((64, 64), |x, y| [(x as f32 * 0.5 - y as f32 * 0.25) / 64.0 + 0.3; 4]),
            Content::Data,
        )?;
        let (mut scene, camera) = flat_stage(0.5);
        scene.add(square(1.0, Lambert::new(Color::WHITE).bump_map(ramp).bump_strength(1.0)));
        let normal = renderer.render_surfaces(&scene, camera, (8, 8))?.normals.pixel(4, 4);
        assert!(normal.abs_diff_eq(vec3(-0.5, -0.25, 1.0).normalize(), 0.02), "{normal}");
        Ok(())
    });
}

#[test]
fn a_baked_scene_matches_its_live_twin() {
    with_parity(|renderer| {
        let build = || {
            let mut scene = Scene::new();
            let camera = scene.add(Camera::default().at(vec3(1.0, 3.0, 3.0)).looking_at(Vec3::ZERO));
            let floor = scene.add(Mesh::new(Plane::new(4.0, 4.0).segments(150, 150), Lambert::new(grey(0.8))));
            let block = scene.add(Mesh::new(Cuboid::cube(1.0), Lambert::new(Color::RED)).at(Vec3::Y * 0.5));
            scene.add(DirectionalLight::new(grey(0.6)).shadows().baked().shining(vec3(1.0, -2.0, -0.5)));
            scene.add(PointLight::new(Color::GREEN).shadows().baked().at(vec3(0.0, 2.0, 1.5)));
            scene.add(AmbientLight::new(grey(0.1)).baked());
            (scene, camera, [floor, block])
        };
        let (mut scene, camera, meshes) = build();
        let (live, mut shares) = (renderer.render_image(&scene, camera, (96, 96))?, Vec::new());
        let baker = Baker::default().texels_per_unit(48.0).occlusion_rays(0);
        baker.bake_light_maps(&mut scene, &meshes, |share| shares.push(share))?;
        assert!(shares.is_sorted() && shares.len() > 2 && shares.last() == Some(&1.0));
        let mapped = renderer.render_image(&scene, camera, (96, 96))?;
        assert_similar("light-maps", &mapped, &live, 3, 0.97);

        let (mut scene, camera, meshes) = build();
        baker.bake_vertex_colors(&mut scene, &meshes[..1], |_| ())?;
        assert_similar("baked-vertices", &renderer.render_image(&scene, camera, (96, 96))?, &live, 3, 0.97);
        Ok([mapped])
    });
}
