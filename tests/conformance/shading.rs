//! Lit surfaces, against the equations evaluated on the CPU.

use std::f32::consts::PI;

use chiaro::prelude::*;

use crate::harness::*;

/// The specular lobe of appendix B of the glTF specification without its Fresnel term, times n·l.
fn lobe(roughness: f32, [n, v, l]: [Vec3; 3]) -> f32 {
    let (h, a2) = ((v + l).normalize(), roughness.powi(4));
    let distribution = a2 / (PI * (n.dot(h).powi(2) * (a2 - 1.0) + 1.0).powi(2));
    let shade = |a: Vec3, b: Vec3| n.dot(a).abs() * (a2 + (1.0 - a2) * n.dot(b).powi(2)).sqrt();
    distribution * 0.5 / (shade(l, v) + shade(v, l)) * n.dot(l).max(0.0)
}

fn schlick(f0: Vec3, v: Vec3, l: Vec3) -> Vec3 {
    f0 + (1.0 - f0) * (1.0 - v.dot((v + l).normalize()).abs()).powi(5)
}

/// The integral over all directions of the lobe times a weight, by samples that follow the distribution of normals.
fn integrate(roughness: f32, [n, v]: [Vec3; 2], weight: impl Fn(Vec3) -> Vec3) -> Vec3 {
    let (a2, (x, y)) = (roughness.powi(4), n.any_orthonormal_pair());
    let sample = |index: u16| {
        let (share, around) = ((f32::from(index) + 0.5) / 400.0, Vec2::from_angle(f32::from(index) * 2.399_963));
        let cos2 = (1.0 - share) / (1.0 + (a2 - 1.0) * share);
        let h = (x * around.x + y * around.y) * (1.0 - cos2).sqrt() + n * cos2.sqrt();
        let (l, density) =
            ((-v).reflect(h), a2 / (PI * (cos2 * (a2 - 1.0) + 1.0).powi(2)) * n.dot(h) / (4.0 * v.dot(h)));
        if density > 0.0 { weight(l) * lobe(roughness, [n, v, l]) / density } else { Vec3::ZERO }
    };
    (0..400).map(sample).sum::<Vec3>() / 400.0
}

/// Turquin's factor for the light that bounces more than once.
fn compensation(f0: Vec3, roughness: f32, facing: [Vec3; 2]) -> Vec3 {
    1.0 + f0 * (1.0 / integrate(roughness, facing, |_| Vec3::ONE) - 1.0)
}

/// Appendix B with that factor, times π for our unit of light.
pub fn compensated_brdf(base: Vec3, metallic: f32, roughness: f32, [n, v, l]: [Vec3; 3]) -> Vec3 {
    let f0 = Vec3::splat(0.04).lerp(base, metallic);
    let diffuse = base * (1.0 - metallic) * (1.0 - schlick(Vec3::splat(0.04), v, l)) * n.dot(l).max(0.0);
    diffuse + schlick(f0, v, l) * PI * lobe(roughness, [n, v, l]) * compensation(f0, roughness, [n, v])
}

/// Under light that changes slowly with direction, of which the diffuse part gets what the dielectric does not reflect.
pub fn under_soft_light(base: Vec3, metallic: f32, roughness: f32, [n, v]: [Vec3; 2], light: fn(Vec3) -> Vec3) -> Vec3 {
    let reflected = |f0, light: fn(Vec3) -> Vec3| {
        integrate(roughness, [n, v], |l| schlick(f0, v, l) * light(l)) * compensation(f0, roughness, [n, v])
    };
    let plain = Vec3::splat(0.04);
    base * (1.0 - metallic) * (1.0 - reflected(plain, |_| Vec3::ONE)) * light(n)
        + reflected(plain.lerp(base, metallic), light)
}

#[test]
fn a_lit_plane_matches_the_gltf_equations_at_every_pixel() {
    with_parity(|renderer| {
        let (base, eye) = (vec3(0.8, 0.4, 0.1), vec3(0.0, 0.0, 2.0));
        let suns = [
            (vec3(0.5, 0.3, 1.0).normalize(), vec3(0.7, 0.7, 0.7)),
            (vec3(-1.0, 0.0, 0.4).normalize(), vec3(0.0, 0.2, 0.5)),
        ];
        let mut scene = Scene::new();
        let camera = scene.add(Camera::perspective(Angle::degrees(90.0)).at(eye));
        suns.iter().for_each(|&(to_sun, color)| {
            _ = scene.add(DirectionalLight::new(color.extend(1.0).into()).shining(-to_sun))
        });
        let material = Pbr::new(base.extend(1.0).into()).emissive(Color::linear(0.0, 0.0, 0.1)).into_material();
        scene.add(square(9.0, &material));
        let draw = |(metallic, roughness): (f32, f32)| {
            material.set("metallic", metallic).and(material.set("roughness", roughness))?;
            let image = renderer.render_image(&scene, camera, (64, 64))?;
            assert_picture(&image, |pixel| {
                let v = (eye - vec3(pixel.x - 32.0, 32.0 - pixel.y, 0.0) / 16.0).normalize();
                let lit: Vec3 = suns
                    .iter()
                    .map(|&(l, color)| color * compensated_brdf(base, metallic, roughness, [Vec3::Z, v, l]))
                    .sum();
                Some(opaque(lit + Vec3::Z * 0.1))
            });
            Ok(image)
        };
        [(0.0, 0.3), (0.0, 1.0), (1.0, 0.5), (0.4, 0.7)].map(draw).into_iter().collect::<chiaro::Result<Vec<_>>>()
    });
}

#[test]
fn normals_follow_uneven_scale_and_mirrors_and_face_the_viewer() {
    on_each(|renderer| {
        let slope = Rectangle::new(4.0, 4.0).build()?.transformed(Affine3A::from_rotation_y(PI / 4.0))?;
        let mut scene = Scene::new();
        let camera = scene.add(Camera::orthographic(1.0));
        let node = scene.add(Group);
        // The normal (1, 0, 1)/√2 under the scale (1, 1, 2).
        let normal = vec3(0.8944, 0.0, 0.4472);
        for geometry in [slope.clone(), slope.without("normal")] {
            for (scale, side, sides, expected) in [
                (vec3(1.0, 1.0, 2.0), 1.0, Sides::Front, normal),
                (vec3(-1.0, 1.0, 2.0), 1.0, Sides::Front, normal * vec3(-1.0, 1.0, 1.0)),
                (vec3(1.0, 1.0, 2.0), -1.0, Sides::Both, -normal),
                (vec3(1.0, -1.0, 2.0), -1.0, Sides::Back, -normal),
                (vec3(1.0, 1.0, 2.0), -1.0, Sides::Front, Vec3::ZERO),
                (vec3(1.0, 1.0, 0.0), 1.0, Sides::Front, Vec3::Z),
            ] {
                scene[node] = Mesh::new(geometry.clone(), Pbr::new(Color::WHITE).sides(sides)).stretched(scale);
                scene[camera] = Camera::orthographic(1.0).at(Vec3::Z * 9.0 * side).looking_at(Vec3::ZERO);
                let found = renderer.render_surfaces(&scene, camera, (8, 8))?.normals.pixel(4, 4);
                assert!(found.abs_diff_eq(expected, 1e-3), "{scale} from {side}: {found}");
            }
        }
        Ok(())
    });
}

#[test]
fn normal_maps_use_a_tangent_frame_with_or_without_stored_tangents() {
    on_each(|renderer| {
        let bent = vec3(0.6, 0.48, 0.64);
        let map = Texture::new(Image::new((1, 1), vec![(bent * 0.5 + 0.5).extend(1.0).to_array()])?, Content::Data)?;
        let material = Pbr::new(Color::WHITE).normal_map(map).double_sided().into_material();
        let plain = Rectangle::new(4.0, 4.0).build()?;
        for geometry in [plain.mikktspace_tangents()?, plain] {
            let (quarter, flip) = (Quat::from_rotation_z(PI / 2.0), Quat::from_rotation_y(PI));
            for (rotation, scale, expected) in [
                (Quat::IDENTITY, Vec3::ONE, bent),
                (quarter, Vec3::ONE, quarter * bent),
                (Quat::IDENTITY, vec3(-1.0, 1.0, 1.0), bent * vec3(-1.0, 1.0, 1.0)),
                (flip, Vec3::ONE, -(flip * bent)),
            ] {
                let (mut scene, camera) = flat_stage(1.0);
                scene.add(Mesh::new(geometry.clone(), &material).rotated(rotation).stretched(scale));
                let found = renderer.render_surfaces(&scene, camera, (8, 8))?.normals.pixel(4, 4);
                assert!(found.abs_diff_eq(expected, 2e-3), "{rotation} {scale}: {found}");
            }
        }
        Ok(())
    });
}

#[test]
fn each_map_reaches_its_own_term() {
    on_each(|renderer| {
        let texel = |value: [f32; 4]| Texture::new(Image::new((1, 1), vec![value]).unwrap(), Content::Data).unwrap();
        let mapped = Pbr::new(Color::linear(1.0, 0.5, 1.0))
            .color_map(texel([0.5, 0.5, 0.25, 1.0]))
            .metallic(1.0)
            .roughness(1.0)
            .metallic_roughness_map(texel([0.0, 0.5, 0.25, 1.0]))
            .emissive(Color::WHITE)
            .emissive_map(texel([0.0, 0.125, 0.0, 1.0]))
            .occlusion_map(texel([0.0; 4]))
            .occlusion_strength(0.75);
        let plain = Pbr::new(Color::linear(0.5, 0.25, 0.25))
            .metallic(0.25)
            .roughness(0.5)
            .emissive(Color::linear(0.0, 0.125, 0.0));
        let mut draw = |material: Pbr, ambient: f32| {
            let (mut scene, camera) = flat_stage(1.0);
            scene.add(square(2.0, material));
            scene.add(AmbientLight::new(Color::WHITE).intensity(ambient));
            scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(0.3, 0.0, -1.0)));
            renderer.render_image(&scene, camera, (2, 2)).unwrap().pixel(0, 0)
        };
        assert_pixel(draw(mapped, 1.0), draw(plain.clone(), 0.25));
        assert!(draw(plain.clone(), 0.25)[0] > draw(plain, 0.0)[0] + 10);
        Ok(())
    });
}

#[test]
fn the_picture_is_the_same_at_any_scale_and_far_from_the_origin() {
    on_each(|renderer| {
        let mut draw = |scale: f32, middle: Vec3| {
            let mut scene = Scene::new();
            scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -2.0, -3.0)));
            let ball = Sphere::new(1.0).build().unwrap();
            for (x, data) in [(-1.0, ball.clone()), (1.0, ball.without("normal"))] {
                scene.add(Mesh::new(data, Pbr::new(Color::WHITE)).at(middle + Vec3::X * x * scale).scaled(scale));
            }
            let camera = scene.add(Camera::default().clip(scale, 9.0 * scale).at(middle + Vec3::Z * 3.0 * scale));
            renderer.render_image(&scene, camera, (96, 64)).unwrap()
        };
        let unit = draw(1.0, Vec3::ZERO);
        assert!(count(&unit, BLACK) < 5000);
        for (scale, middle) in [(1e-6, Vec3::ZERO), (1e6, Vec3::ZERO), (1.0, Vec3::splat(1e6))] {
            test_support::assert_parity(&test_name(), &unit, &draw(scale, middle));
        }
        Ok(())
    });
}
