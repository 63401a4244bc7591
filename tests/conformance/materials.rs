//! Shaders that users write, and render state.

use chiaro::glam::{IVec2, Mat2, Mat3, UVec3};
use chiaro::gpu::{Compare, Stencil};
use chiaro::prelude::*;
use chiaro::schema::Value;

use crate::harness::*;

/// An unlit material whose colour is an expression of `in`.
pub fn painted(declarations: &str, color: &str) -> chiaro::Result<Material> {
    let body = format!(
        "fn surface(in: Fragment) -> Surface {{ var out = default_surface(in); out.color = {color}; return out; }}"
    );
    Ok(Material::from_wgsl(&format!("{declarations}\n{body}"))?.shading(Shading::Unlit))
}

#[test]
fn every_type_of_uniform_arrives_alone_or_batched_and_setting_one_compiles_nothing() {
    on_each(|renderer| {
        let material = painted(
            "struct Lamp { on: bool, power: f32, tint: vec3f }
             var<uniform> idle: mat4x4f; var<uniform> count: i32 = -2; var<uniform> cell: vec2i; var<uniform> bits: vec3u;
             var<uniform> turn: mat2x2f; var<uniform> basis: mat3x3f; var<uniform> steps: array<f32, 3>; var<uniform> lamps: array<Lamp, 2>;",
            "vec3f(f32(count * cell.y + i32(bits.z)), (turn * vec2f(0.0, 1.0)).x + basis[2].y, steps[count + 4]) + select(vec3f(0.0), lamps[1].tint * lamps[1].power, lamps[1].on)",
        )?;
        let material = material
            .with("idle", Mat4::IDENTITY)?
            .with("cell", IVec2::new(9, -3))?
            .with("bits", UVec3::new(0, 0, 5))?
            .with("steps", [1.0, 2.0, 3.0])?;
        material.set("turn", Mat2::from_cols_array(&[0.0, 0.0, 0.5, 0.0]))?;
        material.set("basis", Mat3::from_cols(Vec3::ZERO, Vec3::ZERO, Vec3::Y * 4.0))?;
        material.set("lamps[1]", Value::fields([("power", 2.0.into()), ("tint", Color::BLUE.into())]))?;
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(square(1.0, &material).at(Vec3::X * -0.5));
        let mut colors = |scene: &Scene| {
            let image = renderer.render_colors(scene, camera, (2, 1)).unwrap();
            ([0, 1].map(|x| image.pixel(x, 0).rgb()), renderer.stats())
        };
        assert_eq!(colors(&scene).0, [vec3(11.0, 4.5, 3.0), Vec3::ZERO]);

        let other = material.duplicate().with("lamps[1].on", true)?;
        scene.add(square(1.0, &other).at(Vec3::X * 0.5));
        assert_eq!(colors(&scene).0, [vec3(11.0, 4.5, 3.0), vec3(11.0, 4.5, 5.0)]);
        other.set("count", -3)?;
        let (found, stats) = colors(&scene);
        assert_eq!((found[1], stats.draws, stats.compiles), (vec3(14.0, 4.5, 4.0), 1, 0));
        Ok(())
    });
}

#[test]
fn a_surface_function_is_lit_as_the_built_in_material_is_and_displacement_moves_instances() {
    with_parity(|renderer| {
        let custom = Material::from_wgsl(
            "var<uniform> tint: vec3f = vec3f(0.9, 0.3, 0.1);
             fn displace(in: Vertex) -> Vertex { var out = in; out.position *= view.time; return out; }
             fn surface(in: Fragment) -> Surface { var out = default_surface(in); out.color = tint; out.roughness = 0.3; return out; }",
        )?;
        renderer.set_time(4.0);
        let mut draw = |mesh: Mesh| {
            let (mut scene, camera) = flat_stage(4.0);
            scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -1.0, -1.0)));
            // Undisplaced, both would be out of view.
            scene.add(mesh.instanced(Instances::new(
                [2.5, 3.0].map(|x| Affine3A::from_translation(vec3(x, 2.0 * x - 5.5, 0.0))),
            )));
            renderer.render_image(&scene, camera, (64, 64)).unwrap()
        };
        let displaced = draw(Mesh::new(Sphere::new(0.3), custom));
        assert!(count(&displaced, BLACK) < 64 * 64 - 100);
        test_support::assert_parity(
            &test_name(),
            &displaced,
            &draw(Mesh::new(Sphere::new(1.2), Pbr::new(Color::linear(0.9, 0.3, 0.1)).roughness(0.3))),
        );
        Ok([displaced])
    });
}

#[test]
fn a_saved_shader_shows_in_the_next_picture_and_a_broken_one_does_not() {
    on_each(|renderer| {
        let path = test_support::scratch("reload").join("paint.wgsl");
        let save = |color| {
            std::fs::write(
                &path,
                format!(
                    "fn surface(in: Fragment) -> Surface {{\nvar out: Surface; out.emissive = {color}; return out; }}"
                ),
            )
        };
        save("vec3f(1, 0, 0)").unwrap();
        let shader = MaterialShader::load(&path)?;
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(square(1.0, Material::new(&shader)));
        for (color, expected) in [("vec3f(0, 1, 0)", GREEN), ("oops", GREEN), ("vec3f(0, 0, 1)", BLUE)] {
            save(color).unwrap();
            assert_eq!(
                shader.reload().is_err_and(|error| error.to_string().contains("paint.wgsl:2:")),
                color == "oops"
            );
            assert_eq!(renderer.render_image(&scene, camera, (1, 1))?.pixels(), [expected]);
        }
        Ok(())
    });
}

fn hash(seed: u32) -> u32 {
    let bits = (seed ^ seed >> 16).wrapping_mul(0x7feb_352d);
    let bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
    bits ^ bits >> 16
}

#[test]
fn noise_is_the_same_function_on_every_driver() {
    with_parity(|renderer| {
        let mut draw = |color: &str| {
            let (mut scene, camera) = flat_stage(8.0);
            scene.add(square(
                8.0,
                painted("#import chiaro::patterns", &color.replace("AT", "(in.position + vec3f(0.0, 0.0, 0.25))"))
                    .unwrap(),
            ));
            renderer.render_image(&scene, camera, (64, 64)).unwrap()
        };
        let bits = |cell: Vec3| {
            hash(
                (cell.x as i32 as u32)
                    .wrapping_add(hash((cell.y as i32 as u32).wrapping_add(hash((cell.z as i32 + 1) as u32)))),
            )
        };
        let scatter = |cell: Vec3| Vec3::from([0, 10, 20].map(|shift| (bits(cell) >> shift & 1023) as f32 / 1023.0));
        let blend = |at: Vec3, of: &dyn Fn(Vec3) -> f32| {
            let ease = (at - at.floor()).map(|t| t.powi(3) * (6.0 * t * t - 15.0 * t + 10.0));
            let weight = |corner: Vec3| (corner * ease + (1.0 - corner) * (1.0 - ease)).element_product();
            Aabb::new(Vec3::ZERO, Vec3::ONE)
                .corners()
                .iter()
                .map(|&corner| of(at.floor() + corner) * weight(corner))
                .sum::<f32>()
        };
        let basics = draw("vec3f(value_noise(AT), gradient_noise(AT) * 0.5 + 0.5, cellular_noise(AT).x)");
        assert_picture(&basics, |pixel| {
            let at = vec3(pixel.x / 8.0 - 4.0, 4.0 - pixel.y / 8.0, 0.25);
            let value = blend(at, &|cell| (bits(cell) >> 8) as f32 / 16_777_216.0);
            let gradient = blend(at, &|cell| (scatter(cell) - 0.5).normalize().dot(at - cell)) / 0.75_f32.sqrt();
            let cells =
                (0..27).map(|it| at.floor() + vec3((it % 3) as f32, (it / 3 % 3) as f32, (it / 9) as f32) - 1.0);
            Some(opaque([
                value,
                gradient * 0.5 + 0.5,
                cells.map(|cell| at.distance(cell + scatter(cell))).fold(9.0, f32::min),
            ]))
        });
        Ok([basics, draw("clouds(AT)"), draw("lava(AT)"), draw("marble(AT)"), draw("wood(AT)")])
    });
}

#[test]
fn each_way_of_blending_follows_its_formula_with_and_without_a_float_picture() {
    on_each(|renderer| {
        let (behind, front) = (vec3(0.2, 0.4, 0.1), vec3(0.5, 0.25, 1.0));
        let paint = Unlit::new(front.extend(0.4).into());
        for (material, expected) in [
            (paint.clone().blending(Blending::Opaque), front),
            (paint.clone().blending(Blending::Opaque).cutout(0.3), front),
            (paint.clone().cutout(0.5), behind),
            (paint.clone(), behind.lerp(front, 0.4)),
            (paint.clone().blending(Blending::Additive), behind + front * 0.4),
            (paint.blending(Blending::Multiply), behind * Vec3::ONE.lerp(front, 0.4)),
        ] {
            let (mut scene, camera) = flat_stage(1.0);
            scene.add(square(2.0, material).at(Vec3::Z));
            scene.add(square(2.0, Unlit::new(behind.extend(1.0).into())));
            for exposure in [1.0, 0.5] {
                renderer.settings_mut().exposure = exposure;
                assert_pixel(renderer.render_image(&scene, camera, (1, 1))?.pixel(0, 0), opaque(expected * exposure));
            }
        }
        Ok(())
    });
}

#[test]
fn transparent_things_are_right_in_any_order_as_nodes_instances_or_both() {
    on_each(|renderer| {
        let layers = [Color::RED, Color::GREEN, Color::BLUE].map(|color| color.with_alpha(0.5));
        let pose = |layer: usize| Affine3A::from_translation(Vec3::Z * layer as f32);
        for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
            for instanced in [0, 2, 3] {
                let (mut scene, camera) = flat_stage(1.0);
                let (copies, nodes) = order.split_at(instanced);
                scene.add(
                    square(2.0, Unlit::new(Color::WHITE).transparent())
                        .instanced(Instances::colored(copies.iter().map(|&it| (pose(it), layers[it])))),
                );
                nodes.iter().for_each(|&it| _ = scene.add(square(2.0, Unlit::new(layers[it])).transformed(pose(it))));
                assert_pixel(renderer.render_image(&scene, camera, (1, 1))?.pixel(0, 0), opaque([0.125, 0.25, 0.5]));
            }
        }
        // The near side of a see-through solid lies over its far side, from either direction.
        for side in [1.0, -1.0] {
            let (mut scene, camera) = flat_stage(0.5);
            let cube = Cuboid::cube(1.0).build()?;
            let colors: Vec<_> = cube.positions().iter().map(|at| layers[usize::from(at.z * side > 0.0)]).collect();
            scene.add(
                Mesh::new(cube.with_colors(colors), Unlit::new(Color::WHITE).transparent().double_sided())
                    .stretched(vec3(1.0, 1.0, side)),
            );
            assert_pixel(renderer.render_image(&scene, camera, (1, 1))?.pixel(0, 0), opaque([0.25, 0.5, 0.0]));
        }
        Ok(())
    });
}

#[test]
fn depth_and_stencil_state_decide_what_shows() {
    on_each(|renderer| {
        let (red, green) = (|| Unlit::new(Color::RED), || Unlit::new(Color::GREEN));
        for (first, second, z, expected) in [
            (red(), green(), -1.0, [RED, GREEN]),
            (red().depth_write(false), green(), -1.0, [GREEN, GREEN]),
            (red(), green().depth_test(Compare::Always), -1.0, [GREEN, GREEN]),
            (red().depth_bias(-8, 0.0), green(), 0.0, [RED, GREEN]),
            (red().depth_bias(8, 0.0), green(), 0.0, [GREEN, GREEN]),
            (red().color_write(false), green(), -1.0, [BLACK, GREEN]),
            (red().stencil(Stencil::write(3)), green().stencil(Stencil::test(Compare::Equal, 3)), 1.0, [GREEN, BLACK]),
        ] {
            let (mut scene, camera) = flat_stage(1.0);
            scene.add(square(4.0, second).at(Vec3::Z * z).in_order(1));
            scene.add(square(1.0, first).at(Vec3::X * -0.5));
            assert_eq!(renderer.render_image(&scene, camera, (2, 1))?.pixels(), expected);
        }
        Ok(())
    });
}
