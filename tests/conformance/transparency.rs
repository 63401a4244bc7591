//! Order-independent transparency, against "over" worked out along rays on the CPU.

use chiaro::Stats;
use chiaro::geometry::Faces;
use chiaro::prelude::*;
use chiaro::scene::Skin;
use chiaro::schema::Value;
use test_support::assert_similar;

use crate::harness::*;

const SIDE: u32 = 48;

fn tinted(color: Color, alpha: f32) -> Unlit {
    Unlit::new(color.with_alpha(alpha)).double_sided()
}

fn turned(degrees: f32) -> Quat {
    Quat::from_rotation_y(degrees.to_radians())
}

/// Premultiplied colours from near to far, laid over each other.
fn over(layers: impl IntoIterator<Item = Vec4>) -> Vec4 {
    layers.into_iter().fold(Vec4::ZERO, |nearer, layer| nearer + layer * (1.0 - nearer.w))
}

fn bytes(premultiplied: Vec4) -> [u8; 4] {
    let [r, g, b, _] = opaque(premultiplied.truncate() / premultiplied.w.max(1e-9));
    [r, g, b, (premultiplied.w * 255.0).round() as u8]
}

/// The colours of all unlit surfaces along a ray, from near to far.
fn layers_along(scene: &Scene, ray: &Ray) -> Vec<Vec4> {
    let mut found = Vec::new();
    for (id, world) in scene.shown() {
        let Some(mesh) = scene[id].mesh() else { continue };
        let Ok(Value::Vec4(color)) = mesh.material.get("color") else { panic!("a mesh has no colour") };
        let inverse = world.inverse();
        let direction = inverse.transform_vector3(ray.direction());
        let mut origin = inverse.transform_point3(ray.origin());
        while let Some(hit) = mesh.geometry.raycast(&Ray::new(origin, direction), Faces::Both) {
            found.push((world.transform_point3(hit.point).distance(ray.origin()), Color::from(color).premultiplied()));
            origin = hit.point + direction * 1e-4;
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, color)| color).collect()
}

/// The right colour of each pixel that no edge runs through.
fn traced(scene: &Scene, camera: NodeId, background: Color) -> Image<Option<[u8; 4]>> {
    let view = scene.viewpoint(camera, (SIDE, SIDE)).unwrap();
    let halves = Image::from_fn((2 * SIDE + 1, 2 * SIDE + 1), |x, y| {
        let layers = layers_along(scene, &view.ray(vec2(x as f32, y as f32) / 2.0));
        bytes(over(layers.into_iter().chain([background.premultiplied()])))
    });
    Image::from_fn((SIDE, SIDE), |x, y| {
        let middle = halves.pixel(2 * x + 1, 2 * y + 1);
        (0..9).all(|probe| halves.pixel(2 * x + probe % 3, 2 * y + probe / 3) == middle).then_some(middle)
    })
}

/// Crossing panes, a ball in a box, a ring that overlaps itself, and an opaque rod through them all.
fn tangle() -> Vec<Node> {
    vec![
        square(3.0, tinted(Color::RED, 0.5)).rotated(turned(40.0)),
        square(3.0, tinted(Color::GREEN, 0.7)).rotated(turned(-35.0)),
        Mesh::new(Cuboid::cube(1.5), tinted(Color::BLUE, 0.3)).at(vec3(0.4, 0.5, 0.0)),
        Mesh::new(Sphere::new(0.5).segments(12, 6), tinted(Color::WHITE, 0.6)).at(vec3(0.4, 0.5, 0.0)),
        Mesh::new(Torus::new(1.0, 0.35).segments(12, 6), tinted(Color::hex(0xffff00), 0.4)).at(Vec3::Y * -1.0),
        Mesh::new(Cuboid::new(0.5, 4.0, 0.2), Unlit::new(Color::hex(0x8040c0))).at(vec3(0.3, 0.0, 0.1)),
    ]
}

fn staged(nodes: impl IntoIterator<Item = Node>) -> (Scene, NodeId) {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::perspective(Angle::degrees(35.0)).at(vec3(0.3, 0.5, 6.0)).looking_at(Vec3::ZERO));
    for node in nodes {
        scene.add(node);
    }
    (scene, camera)
}

fn set(renderer: &mut Renderer, transparency: Transparency, samples: Samples) {
    renderer.settings_mut().transparency = transparency;
    renderer.settings_mut().samples = samples;
}

#[test]
fn exact_is_over_for_crossing_nested_and_self_overlapping_meshes_in_any_order() {
    let backgrounds = [Color::hex(0x303030), Color::TRANSPARENT];
    let (scene, camera) = staged(tangle());
    let answers = backgrounds.map(|background| traced(&scene, camera, background));
    let known = answers[0].pixels().iter().flatten();
    assert!(known.clone().count() > 1400 && known.collect::<std::collections::HashSet<_>>().len() > 20);

    on_each(|renderer| {
        for (samples, (background, answer)) in
            [Samples::Four, Samples::One].into_iter().zip(backgrounds.iter().zip(&answers))
        {
            set(renderer, Transparency::EXACT, samples);
            let [forwards, backwards] =
                [staged(tangle()), staged(tangle().into_iter().rev())].map(|(mut scene, camera)| {
                    scene.set_background(*background);
                    renderer.render_image(&scene, camera, (SIDE, SIDE)).unwrap()
                });
            let expected = Image::from_fn((SIDE, SIDE), |x, y| answer.pixel(x, y).unwrap_or(forwards.pixel(x, y)));
            assert_similar("exact-traced", &forwards, &expected, 2, 1.0);
            assert_similar("exact-reversed", &forwards, &backwards, 0, 1.0);
        }
        Ok(())
    });
}

/// Two panes that cross at x = 0, of which the red one is nearer on the left. They fill the middle half of a flat stage.
fn crossed(red: impl Into<Material>, green: impl Into<Material>) -> (Scene, NodeId) {
    let (mut scene, camera) = flat_stage(4.0);
    scene.add(Mesh::new(Rectangle::new(4.0, 2.0), red).rotated(turned(60.0)));
    scene.add(Mesh::new(Rectangle::new(4.0, 2.0), green).rotated(turned(-60.0)));
    (scene, camera)
}

const HALF_RED: Vec4 = vec4(0.5, 0.0, 0.0, 0.5);
const HALF_GREEN: Vec4 = vec4(0.0, 0.5, 0.0, 0.5);
const HALF_BLUE: Vec4 = vec4(0.0, 0.0, 0.5, 0.5);

#[test]
fn exact_has_the_edges_of_multisampling_at_outlines_crossings_and_opaque_meshes() {
    on_each(|renderer| {
        set(renderer, Transparency::EXACT, Samples::Four);
        let (mut scene, camera) = crossed(tinted(Color::RED, 0.5), tinted(Color::GREEN, 0.5));
        // A pixel is a quarter of a unit, so every edge now runs through the middle of one.
        scene[camera].translate(vec3(0.125, 0.0, 0.0));
        scene.add(Mesh::new(Rectangle::new(8.0, 1.0), Unlit::new(Color::BLUE)).at(vec3(0.0, 1.125, 3.0)));
        scene.add(Mesh::new(Rectangle::new(8.0, 8.0), Unlit::new(Color::WHITE)).at(Vec3::Z * -3.0));
        let image = renderer.render_colors(&scene, camera, (16, 16))?;
        let [left, right] =
            [[HALF_RED, HALF_GREEN], [HALF_GREEN, HALF_RED]].map(|[a, b]| over([a, b, Vec4::ONE]).truncate());
        assert_near(image.pixel(5, 8).rgb(), left);
        assert_near(image.pixel(3, 8).rgb(), left.midpoint(Vec3::ONE));
        assert_near(image.pixel(7, 8).rgb(), left.midpoint(right));
        assert_near(image.pixel(9, 5).rgb(), right.midpoint(Vec3::Z));
        Ok(())
    });
}

#[test]
fn the_remainder_and_the_fast_mode_cover_exactly_and_stop_at_what_is_opaque() {
    let panes = |order: [usize; 6]| {
        let (mut scene, camera) = flat_stage(1.0);
        scene.set_background(Color::TRANSPARENT);
        for index in order {
            let color = [Color::RED, Color::GREEN, Color::BLUE, Color::BLUE, Color::BLUE, Color::WHITE][index];
            scene.add(square(8.0, tinted(color, 0.5)).at(Vec3::Z * -0.5 * index as f32).rotated(turned(30.0)));
        }
        // It hides the white pane on the right.
        let wall = Mesh::new(Rectangle::new(2.0, 2.0).anchor(Anchor::Left), Unlit::new(Color::BLACK));
        scene.add(wall.at(Vec3::Z * -2.25).rotated(turned(30.0)));
        (scene, camera)
    };
    on_each(|renderer| {
        for samples in [Samples::One, Samples::Four] {
            let (scene, camera) = panes([0, 1, 2, 3, 4, 5]);
            set(renderer, Transparency::Exact { layers: 2 }, samples);
            let image = renderer.render_colors(&scene, camera, (8, 8))?;
            assert_near(
                image.pixel(6, 4).rgb(),
                over([HALF_RED, HALF_GREEN, HALF_BLUE, HALF_BLUE, HALF_BLUE]).truncate(),
            );
            assert!((image.pixel(1, 4).a - 63.0 / 64.0).abs() < 0.002);

            set(renderer, Transparency::Fast, samples);
            let image = renderer.render_colors(&scene, camera, (8, 8))?;
            let beside_wall = image.pixel(6, 4).rgb();
            assert!((beside_wall.element_sum() - 31.0 / 32.0).abs() < 0.005 && beside_wall.x > beside_wall.y);
            assert!((image.pixel(1, 4).a - 63.0 / 64.0).abs() < 0.002);
            let (shuffled, camera) = panes([3, 5, 0, 2, 1, 4]);
            assert_eq!(renderer.render_colors(&shuffled, camera, (8, 8))?, image);
        }
        Ok(())
    });
}

#[test]
fn exact_orders_lines_points_instances_skins_and_custom_surfaces() {
    on_each(|renderer| {
        set(renderer, Transparency::EXACT, Samples::Four);
        let green = || tinted(Color::GREEN, 0.5);
        let ends = [vec3(-1.0, 0.0, -1.0), vec3(1.0, 0.0, 1.0)];
        let slope =
            || Rectangle::new(2.0, 2.0).build().unwrap().transformed(Affine3A::from_quat(turned(-45.0))).unwrap();
        let custom = "fn surface(in: Fragment) -> Surface {
            var out = default_surface(in);
            out.color = vec3f(0.0, 1.0, 0.0);
            out.alpha = 0.5;
            return out;
        }";
        let custom = Material::from_wgsl(custom)?.shading(Shading::Unlit).transparent();
        let copies = Instances::colored([(Affine3A::from_quat(turned(-45.0)), Color::GREEN)]);
        let bound = Rectangle::new(2.0, 2.0).build()?.with_joints([[0; 4]; 4]).with_weights([Vec4::X; 4]);

        let (mut scene, camera) = flat_stage(2.0);
        scene.add(square(4.0, tinted(Color::RED, 0.5)));
        let joint = scene.add(Group.rotated(turned(-45.0)));
        for mesh in [
            Mesh::new(GeometryData::lines(ends), green().line_width(6.0)),
            Mesh::new(GeometryData::points(ends.map(|end| end / 2.0)), green().point_size(6.0)),
            square(2.0, tinted(Color::WHITE, 0.5)).instanced(copies),
            Mesh::new(bound, green()).skinned(Skin::new([(joint, Affine3A::IDENTITY)])),
            Mesh::new(slope(), custom),
        ] {
            let node = scene.add(mesh);
            let image = renderer.render_colors(&scene, camera, (16, 16))?;
            assert_near(image.pixel(4, 8).rgb(), over([HALF_RED, HALF_GREEN]).truncate());
            assert_near(image.pixel(11, 8).rgb(), over([HALF_GREEN, HALF_RED]).truncate());
            scene.remove(node);
        }
        Ok(())
    });
}

#[test]
fn exact_holds_under_shadows_effects_tone_mapping_and_in_mirrors_and_tiles() {
    on_each(|renderer| {
        set(renderer, Transparency::EXACT, Samples::Four);
        let (scene, camera) = staged(tangle());
        let whole = renderer.render_image(&scene, camera, (SIDE, SIDE))?;
        assert_similar("exact-tiles", &in_tiles(renderer, View::new(&scene, camera), SIDE)?, &whole, 2, 0.99);

        // The light meets both panes at 60°, and a board keeps it from their upper halves.
        let matte = |color: Color| Lambert::new(color.with_alpha(0.5));
        let (mut scene, camera) = crossed(matte(Color::RED), matte(Color::GREEN));
        for id in scene.roots().collect::<Vec<_>>() {
            scene[id].mesh_mut().into_iter().for_each(|mesh| mesh.casts_shadows = false);
        }
        scene.add(DirectionalLight::new(Color::WHITE).intensity(2.0).shadows_with(Shadows::default().resolution(128)));
        scene.add(square(4.0, Unlit::new(Color::BLACK).sides(Sides::Back)).at(vec3(0.0, 2.0, 4.0)));
        renderer.settings_mut().effects = vec![Effect::invert()];
        let image = renderer.render_image(&scene, camera, (16, 16))?;
        assert_pixel(image.pixel(5, 10), [255 - srgb(0.5), 255 - srgb(0.25), 255, 255]);
        assert_pixel(image.pixel(10, 10), [255 - srgb(0.25), 255 - srgb(0.5), 255, 255]);
        assert_pixel(image.pixel(5, 5), WHITE);
        renderer.settings_mut().effects.clear();

        // Reinhard's curve halves the green, and the red has opted out of it.
        let (scene, camera) = crossed(tinted(Color::RED, 0.5).tone_mapped(false), tinted(Color::GREEN, 0.5));
        renderer.settings_mut().tone_mapping = ToneMapping::Reinhard;
        let image = renderer.render_colors(&scene, camera, (16, 16))?;
        assert_near(image.pixel(5, 8).rgb(), [0.5, 0.125, 0.0]);
        assert_near(image.pixel(10, 8).rgb(), [0.25, 0.25, 0.0]);
        renderer.settings_mut().tone_mapping = ToneMapping::None;

        // The camera stands between the panes and a mirror, so it sees them from behind.
        let (mut scene, camera) = crossed(tinted(Color::RED, 0.5), tinted(Color::GREEN, 0.5));
        scene[camera].set_position(Vec3::Z * -3.0);
        scene.add(square(8.0, Mirror::new(Color::WHITE)).at(Vec3::Z * -5.0));
        let image = renderer.render_colors(&scene, camera, (16, 16))?;
        assert_near(image.pixel(5, 8).rgb(), over([HALF_GREEN, HALF_RED]).truncate());
        assert_near(image.pixel(10, 8).rgb(), over([HALF_RED, HALF_GREEN]).truncate());
        Ok(())
    });
}

#[test]
fn no_mode_costs_anything_without_translucent_meshes_and_empty_layers_are_not_drawn() {
    on_each(|renderer| {
        let mut work = |nodes: Vec<Node>, transparency| {
            set(renderer, transparency, Samples::One);
            let (scene, camera) = staged(nodes);
            renderer.render_image(&scene, camera, (SIDE, SIDE)).unwrap();
            let Stats { passes, draws, .. } = renderer.stats();
            (passes, draws)
        };
        let ring =
            |material: Unlit| vec![Mesh::new(Torus::new(1.0, 0.3), material).rotated(Quat::from_rotation_x(1.5))];
        // The first picture of a size also clears its new target.
        work(Vec::new(), Transparency::Sorted);
        let modes = [Transparency::Sorted, Transparency::Fast, Transparency::EXACT];
        assert_eq!(modes.map(|mode| work(ring(Unlit::new(Color::RED)), mode)), [(1, 1); 3]);
        assert_eq!(modes.map(|mode| work(vec![square(1.0, tinted(Color::RED, 0.5)).into()], mode)), [(1, 1); 3]);

        // A ray meets a ring that faces it twice at most. Each layer takes three draws, and counting them takes one.
        let [four, thirty] = [4, 30].map(|layers| work(ring(tinted(Color::RED, 0.5)), Transparency::Exact { layers }));
        assert_eq!((four, four.1), (thirty, 2 * 3 + 1));
        Ok(())
    });
}

#[test]
fn even_when_sorted_a_texel_of_full_alpha_hides_what_is_behind_it() {
    on_each(|renderer| {
        // The upper half of each pane is solid.
        let pane = |color: Color| {
            let texture = Texture::from_fn((1, 2), |_, y| color.with_alpha([1.0, 0.5][y as usize])).unwrap();
            Unlit::textured(texture.filter(Filter::Nearest)).transparent()
        };
        let (scene, camera) = crossed(pane(Color::RED), pane(Color::GREEN));
        let image = renderer.render_image(&scene, camera, (16, 16))?;
        assert_eq!([image.pixel(5, 5), image.pixel(10, 5)], [RED, GREEN]);
        assert!(image.pixel(5, 10)[..2].iter().chain(&image.pixel(10, 10)[..2]).all(|&channel| channel > 100));

        let (scene, camera) = crossed(pane(Color::RED).depth_write(false), pane(Color::GREEN).depth_write(false));
        let image = renderer.render_image(&scene, camera, (16, 16))?;
        assert_eq!(image.pixel(5, 5), image.pixel(10, 5));
        Ok(())
    });
}

#[test]
fn too_few_or_too_many_layers_are_refused() {
    on_each(|renderer| {
        let (scene, camera) = flat_stage(1.0);
        for layers in [0, 65] {
            renderer.settings_mut().transparency = Transparency::Exact { layers };
            let error = renderer.render_image(&scene, camera, (1, 1)).unwrap_err().to_string();
            assert!(error.contains(&format!("1 to 64 layers, not {layers}")), "{error}");
        }
        Ok(())
    });
}
