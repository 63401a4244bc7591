//! What is seen through glass, what light does behind it, and its shadows.

use chiaro::prelude::*;
use test_support::assert_similar;

use crate::harness::*;

/// What one face of glass lets in, seen straight on.
const ENTERING: f32 = 0.96;

fn glass(color: Color) -> Physical {
    Physical::new(color).roughness(0.0).transmission(1.0)
}

fn before_white() -> (Scene, NodeId) {
    let (mut scene, camera) = flat_stage(4.0);
    scene.add(square(20.0, Unlit::new(Color::WHITE)).at(Vec3::Z * -5.0));
    (scene, camera)
}

fn middle(renderer: &mut Renderer, scene: &Scene, camera: NodeId) -> Color {
    renderer.render_colors(scene, camera, (9, 9)).unwrap().pixel(4, 4)
}

#[test]
fn blended_surfaces_are_seen_through_four_panes_and_glass_through_any_number() {
    let tints = [[0.9, 0.5, 1.0], [0.6, 1.0, 0.9], [1.0, 0.8, 0.5], [0.7, 0.9, 0.9], [1.0, 0.9, 0.6], [0.8, 0.8, 1.0]];
    on_each(|renderer| {
        let (mut scene, camera) = before_white();
        let veil = scene.add(square(2.0, Unlit::new(Color::BLUE.with_alpha(0.5))).at(Vec3::Z * -4.0));
        let mut expected = vec3(0.5, 0.5, 1.0);
        for (index, [r, g, b]) in tints.into_iter().enumerate() {
            scene.add(square(2.0, glass(Color::linear(r, g, b))).at(Vec3::Z * [0.0, -2.0, 1.0, -1.0, 3.0, 2.0][index]));
            expected *= vec3(r, g, b) * ENTERING;
            if index == 4 {
                scene.remove(veil);
                expected /= vec3(0.5, 0.5, 1.0);
            }
            assert_near(middle(renderer, &scene, camera).rgb(), expected);
        }

        // The same where the panes are one mesh.
        let (mut scene, camera) = before_white();
        let stack = Instances::new((0..4_u8).map(|step| Affine3A::from_translation(Vec3::Z * f32::from(step))));
        scene.add(square(2.0, glass(Color::linear(0.9, 0.5, 1.0))).instanced(stack));
        assert_near(middle(renderer, &scene, camera).rgb(), (vec3(0.9, 0.5, 1.0) * ENTERING).powf(4.0));
        Ok(())
    });
}

#[test]
fn a_drink_shows_in_its_tumbler_and_each_of_four_slabs_bends_the_view() {
    on_each(|renderer| {
        let (mut scene, camera) = before_white();
        scene.add(Mesh::new(Cuboid::cube(1.0), glass(Color::linear(1.0, 0.5, 0.1)).thickness(1.0)));
        scene.add(Mesh::new(Cuboid::cube(2.0), glass(Color::WHITE)));
        assert_near(middle(renderer, &scene, camera).rgb(), vec3(1.0, 0.5, 0.1) * ENTERING * ENTERING);

        // By Snell's law a ray at 45° turns by 16.87°, and so moves 0.29 units, or 5.8 pixels, in each slab.
        let (mut scene, camera) = flat_stage(4.0);
        scene.add(square(8.0, Unlit::new(Color::WHITE)).at(vec3(4.0, 0.0, -20.0)));
        for count in [1.0, 2.0, 3.0, 4.0] {
            let slab = Mesh::new(Rectangle::new(6.0, 4.0), glass(Color::WHITE).thickness(1.0));
            scene.add(
                slab.at(Vec3::Z * (4.0 - 4.0 * count)).rotated(Quat::from_rotation_y(std::f32::consts::FRAC_PI_4)),
            );
            let image = renderer.render_colors(&scene, camera, (80, 80))?;
            let full = image.pixel(75, 40).r;
            let edge = 70.0 - (0..70).map(|x| image.pixel(x, 40).r / full).sum::<f32>();
            assert!((edge - (40.0 + 5.8 * count)).abs() < 0.1, "{edge}");
        }
        Ok(())
    });
}

fn ball_stage(roughness: f32) -> (Scene, NodeId) {
    let mut scene = Scene::new();
    scene.add(square(20.0, Unlit::new(Color::WHITE)).at(Vec3::Z * -2.0));
    let green = glass(Color::linear(0.3, 1.0, 0.3)).roughness(roughness).thickness(2.0);
    scene.add(Mesh::new(Sphere::new(1.0), green));
    let camera = scene.add(Camera::perspective(Angle::degrees(30.0)).at(Vec3::Z * 7.0));
    (scene, camera)
}

#[test]
fn what_stands_in_front_of_glass_is_not_seen_in_it() {
    on_each(|renderer| {
        for roughness in [0.0, 0.7] {
            let (mut scene, camera) = ball_stage(roughness);
            let alone = renderer.render_image(&scene, camera, (64, 64))?;
            for material in [Material::from(Unlit::new(Color::RED)), Unlit::new(Color::RED.with_alpha(0.5)).into()] {
                let rod = scene.add(Mesh::new(Cuboid::new(0.2, 3.0, 0.2), material).at(vec3(0.2, 0.0, 2.0)));
                let image = renderer.render_image(&scene, camera, (64, 64))?;
                let nodes = renderer.render_surfaces(&scene, camera, (64, 64))?.nodes;
                let beside_rod =
                    |x, y| if nodes.pixel(x, y) == Some(rod) { image.pixel(x, y) } else { alone.pixel(x, y) };
                assert_similar("rod-before-glass", &image, &Image::from_fn((64, 64), beside_rod), 1, 1.0);
                assert_ne!(image, alone);
                scene.remove(rod);
            }

            // A clear pane over half of the ball takes only what it reflects.
            scene.add(Mesh::new(Rectangle::new(1.0, 3.0), glass(Color::WHITE)).at(vec3(0.4, 0.0, 1.5)));
            assert_similar("pane-before-glass", &renderer.render_image(&scene, camera, (64, 64))?, &alone, 6, 1.0);
        }
        Ok(())
    });
}

#[test]
fn lights_shine_through_rough_glass_and_thin_sheets() {
    on_each(|renderer| {
        let mut lit = |material: Physical, towards: Vec3| {
            let (mut scene, camera) = flat_stage(1.0);
            scene.add(square(2.0, material));
            scene.add(
                DirectionalLight::new(Color::WHITE).shadows_with(Shadows::default().resolution(64)).shining(towards),
            );
            middle(renderer, &scene, camera).rgb()
        };
        // Straight on, a GGX lobe is 1 / (4 α²).
        let frosted = glass(Color::linear(1.0, 0.5, 0.0)).roughness(0.7);
        assert_near(lit(frosted.clone(), Vec3::Z), vec3(1.0, 0.5, 0.0) * ENTERING / (4.0 * 0.49 * 0.49));
        assert_near(lit(frosted.transmission(0.0), Vec3::Z), [0.0; 3]);

        // A quarter of the scattered light goes through a leaf, by the cosine of the light.
        let leaf = || Physical::new(Color::RED).specular_weight(0.0).diffuse_transmission(0.25, Color::GREEN);
        assert_near(lit(leaf(), vec3(0.75_f32.sqrt(), 0.0, 0.5)), [0.0, 0.125, 0.0]);
        assert_near(lit(leaf(), Vec3::NEG_Z), [0.75, 0.0, 0.0]);
        let thick = leaf().thickness(2.0).attenuation_color(Color::WHITE * 0.5);
        assert_near(lit(thick, Vec3::Z), [0.0, 0.25 * 0.25, 0.0]);
        Ok(())
    });
}

#[test]
fn dispersion_bends_each_colour_by_its_own_index() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        scene.add(square(8.0, Unlit::new(Color::WHITE)).at(vec3(4.0, 0.0, -9.0)));
        let prism = square(8.0, glass(Color::WHITE).thickness(4.0).dispersion(8.0));
        scene.add(prism.rotated(Quat::from_rotation_y(std::f32::consts::FRAC_PI_4)));
        let image = renderer.render_colors(&scene, camera, (80, 80))?;
        for (channel, ior) in [1.4_f32, 1.5, 1.6].into_iter().enumerate() {
            let turn = std::f32::consts::FRAC_PI_4 - (0.5_f32.sqrt() / ior).asin();
            let expected = 40.0 + 20.0 * 4.0 * turn.sin();
            let edge = (0..80).position(|x| image.pixel(x, 40).rgb()[channel] > 0.48).unwrap();
            assert!((edge as f32 - expected).abs() <= 0.6, "{edge} is not {expected}");
        }
        Ok(())
    });
}

/// A floor under a light, with a caster above its middle that the camera is below.
fn shadow_stage(light: impl Into<Node>, caster: Mesh) -> (Scene, NodeId, NodeId) {
    let (mut scene, camera) = flat_stage(8.0);
    scene[camera].set_position(Vec3::Z);
    scene.add(square(8.0, Lambert::new(Color::WHITE)));
    scene.add(light.at(Vec3::Z * 6.0));
    let caster = scene.add(caster.at(Vec3::Z * 3.0));
    (scene, camera, caster)
}

#[test]
fn a_shadow_is_what_its_caster_stops_and_has_its_tint() {
    let small = Shadows::default().resolution(128);
    let sun = |shadows| DirectionalLight::new(Color::WHITE).shadows_with(shadows);
    let amber = Color::linear(1.0, 0.5, 0.1);
    let blended = |color: Color, alpha| square(2.0, Unlit::new(color.with_alpha(alpha)));
    on_each(|renderer| {
        let slab = glass(Color::WHITE).thickness(0.5).attenuation_color(Color::linear(0.25, 1.0, 1.0));
        for (caster, passing) in [
            (square(2.0, glass(Color::WHITE)), Vec3::splat(ENTERING)),
            (square(2.0, glass(amber).transmission(0.5)), amber.rgb() * 0.5 * ENTERING),
            (Mesh::new(Cuboid::new(2.0, 2.0, 0.5), slab), vec3(0.5, 1.0, 1.0) * ENTERING),
            (blended(Color::BLACK, 0.3), Vec3::splat(0.7)),
            (blended(Color::WHITE, 0.8), Vec3::splat(0.2)),
            (blended(Color::RED, 0.5), vec3(0.5, 0.25, 0.25)),
        ] {
            let (scene, camera, _) = shadow_stage(sun(small), caster);
            let image = renderer.render_colors(&scene, camera, (9, 9))?;
            assert_near(image.pixel(4, 4).rgb(), passing);
            assert_near(image.pixel(1, 4).rgb(), [1.0; 3]);
        }

        let lamp = PointLight::new(Color::WHITE).intensity(36.0).shadows_with(small);
        for light in [Node::from(lamp), sun(small.edge(ShadowEdge::Soft(0.05))).into()] {
            let (scene, camera, _) = shadow_stage(light, square(2.0, glass(amber)));
            assert_near(middle(renderer, &scene, camera).rgb(), amber.rgb() * ENTERING);
        }

        // Two casters multiply, a change of a material shows, and what is in front of glass gets no tint.
        let (mut scene, camera, caster) = shadow_stage(sun(small), square(2.0, glass(amber)));
        scene.add(blended(Color::WHITE, 0.5).at(Vec3::Z * 2.0));
        assert_near(middle(renderer, &scene, camera).rgb(), amber.rgb() * ENTERING * 0.5);
        scene[caster].mesh().unwrap().material.set("color", Color::GREEN)?;
        assert_near(middle(renderer, &scene, camera).rgb(), Vec3::Y * ENTERING * 0.5);
        scene[camera].set_position(Vec3::Z * 5.0);
        scene.add(square(2.0, Lambert::new(Color::WHITE)).casts_shadows(false).at(Vec3::Z * 4.0));
        assert_near(middle(renderer, &scene, camera).rgb(), [1.0; 3]);
        Ok(())
    });
}

#[test]
fn on_a_transparent_background_glass_lets_any_page_through() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        scene.add(AmbientLight::new(Color::WHITE).intensity(0.5));
        scene.add(square(2.0, glass(Color::WHITE * 0.75)));
        scene.add(square(2.0, glass(Color::WHITE)).at(Vec3::Z));
        scene.set_background(Color::TRANSPARENT);
        let cut_out = middle(renderer, &scene, camera).premultiplied();
        assert!((cut_out.w - (1.0 - 0.75 * ENTERING * ENTERING)).abs() < 0.005, "{cut_out}");
        for page in [Color::BLACK, Color::WHITE, Color::BLUE] {
            scene.set_background(page);
            assert_near(cut_out.truncate() + page.rgb() * (1.0 - cut_out.w), middle(renderer, &scene, camera).rgb());
        }
        Ok(())
    });
}

#[test]
fn a_mirror_shows_what_is_behind_glass() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        scene.add(square(8.0, Mirror::new(Color::WHITE)));
        scene.add(square(2.0, glass(Color::linear(1.0, 0.5, 0.1)).double_sided()).at(Vec3::Z * 12.0));
        scene.add(square(8.0, Unlit::new(Color::WHITE).double_sided()).at(Vec3::Z * 14.0));
        assert_near(middle(renderer, &scene, camera).rgb(), vec3(1.0, 0.5, 0.1) * ENTERING);
        Ok(())
    });
}

#[test]
fn tiles_of_glass_join_up_even_where_no_backdrop_can_hold_the_whole_picture() {
    let checks = Texture::from_fn((2, 2), |x, y| if x == y { Color::WHITE } else { Color::BLUE }).unwrap();
    let checks = Unlit::textured(checks.filter(Filter::Nearest).repeat(8.0, 8.0)).double_sided().into_material();
    on_each(|renderer| {
        // The ball shows a mirror, which shows the wall behind the camera.
        let stage = |roughness| {
            let (mut scene, camera) = ball_stage(roughness);
            scene.add(square(8.0, Mirror::new(Color::WHITE)).at(Vec3::Z * -1.5));
            scene.add(square(16.0, &checks).at(Vec3::Z * 8.0));
            (scene, camera)
        };
        for (roughness, memory_budget) in [(0.0, 1 << 30), (0.6, 1 << 30), (0.0, 20_000)] {
            let (scene, camera) = stage(roughness);
            let whole = renderer.render_image(&scene, camera, (60, 60))?;
            renderer.settings_mut().memory_budget = memory_budget;
            assert_similar("glass-tiles", &in_tiles(renderer, View::new(&scene, camera), 60)?, &whole, 2, 0.995);
        }
        Ok(())
    });
}

#[test]
fn a_surface_that_lists_the_members_of_the_first_release_still_compiles() {
    let listed = "fn surface(in: Fragment) -> Surface {
        return Surface(
            vec3f(0.0, 0.5, 0.0), 1.0, in.normal, 0.0, 0.5, vec3f(0.25, 0.0, 0.0), 1.0, vec3f(0.0), vec3f(0.0), 0.0,
            0.0, 0.0, in.normal, vec3f(0.0), 0.0, 0.0, 1.5, 0.0, vec3f(0.0), 0.0, 1.3, 400.0, vec3f(0.0),
            vec3f(-1.0), vec3f(1.0), max(32.0, 1.0), 3.0,
        );
    }";
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(square(2.0, Material::from_wgsl(listed)?));
        scene.add(AmbientLight::new(Color::WHITE));
        assert_near(middle(renderer, &scene, camera).rgb(), [0.25, 0.5, 0.0]);
        Ok(())
    });
}
