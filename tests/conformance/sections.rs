//! Clip planes and their caps, in every pass.

use std::f32::consts::PI;

use chiaro::prelude::*;
use chiaro::scene::Skin;
use test_support::assert_similar;

use crate::harness::*;

const SIDE: u32 = 80;

/// It keeps what is further from a flat stage's camera than this Z.
fn behind(z: f32) -> ClipPlane {
    ClipPlane::through(Vec3::Z * z, Vec3::NEG_Z)
}

fn plain(planes: impl IntoIterator<Item = ClipPlane>) -> Clipping {
    Clipping::new(planes).unwrap().outline(Color::BLACK, 0.0)
}

fn blue_caps(z: f32) -> Clipping {
    plain([behind(z)]).caps(SectionCaps::Material(Unlit::new(Color::BLUE).into()))
}

fn ball(radius: f32, color: Color) -> Mesh {
    Mesh::new(Sphere::new(radius).segments(96, 48), Unlit::new(color))
}

/// The point of a flat stage of height 4 at a pixel.
fn place(pixel: Vec2) -> Vec2 {
    (pixel / SIDE as f32 - 0.5) * vec2(4.0, -4.0)
}

/// The colour of the first disc that holds a point, or black. There is no answer near an edge.
fn discs(pixel: Vec2, discs: &[(f32, [u8; 4])]) -> Option<[u8; 4]> {
    let distance = place(pixel).length();
    let color = discs.iter().find(|(radius, _)| distance < *radius).map_or(BLACK, |(_, color)| *color);
    discs.iter().all(|(radius, _)| (distance - radius).abs() > 0.05).then_some(color)
}

fn picture(renderer: &mut Renderer, scene: &Scene, camera: NodeId) -> Image {
    renderer.render_image(scene, camera, (SIDE, SIDE)).unwrap()
}

#[test]
fn a_cut_sphere_has_a_disc_for_its_cap_in_colour_depth_normals_ids_and_picks() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        let node = scene.add(ball(1.5, Color::RED));
        scene[camera].set_clipping(blue_caps(0.9));
        let image = picture(renderer, &scene, camera);
        assert_picture(&image, |pixel| discs(pixel, &[(1.2, BLUE), (1.5, RED)]));
        let area = count(&image, BLUE) as f32 / 400.0;
        assert!((area / (PI * (1.5 * 1.5 - 0.9 * 0.9)) - 1.0).abs() < 0.01, "{area}");

        let surfaces = renderer.render_surfaces(&scene, camera, (SIDE, SIDE))?;
        for (x, y) in (0..SIDE).step_by(7).flat_map(|x| (0..SIDE).step_by(7).map(move |y| (x, y))) {
            let hit = scene.pick(camera, (SIDE, SIDE), vec2(x as f32, y as f32) + 0.5)?;
            assert_eq!(surfaces.nodes.pixel(x, y), hit.map(|hit| hit.node));
            assert_eq!(hit.is_some_and(|hit| hit.is_on_cap), image.pixel(x, y) == BLUE);
            if let Some(hit) = hit.filter(|hit| hit.is_on_cap) {
                assert_eq!((hit.node, hit.normal, surfaces.normals.pixel(x, y)), (node, Vec3::Z, Vec3::Z));
                assert!((surfaces.depth.pixel(x, y) - 9.1).abs() < 1e-4 && (hit.point.z - 0.9).abs() < 1e-4);
            }
        }

        // A view's own planes take the place of its camera's, and without caps the inside is open.
        let target = RenderTarget::new((SIDE, SIDE));
        renderer
            .render_view(&target, &View::new(&scene, camera).clipping(&plain([behind(0.9)]).caps(SectionCaps::None)))?;
        assert_picture(&renderer.read_image(&target)?, |pixel| discs(pixel, &[(1.2, BLACK), (1.5, RED)]));
        assert_similar("section-tiles", &in_tiles(renderer, View::new(&scene, camera), SIDE)?, &image, 1, 0.999);
        Ok(())
    });
}

#[test]
fn a_cut_torus_is_a_ring_and_an_open_mesh_gets_no_cap() {
    on_each(|renderer| {
        let upright = Quat::from_rotation_x(PI / 2.0);
        let (mut scene, camera) = flat_stage(4.0);
        let ring = Mesh::new(Torus::new(1.2, 0.5).segments(96, 48), Unlit::new(Color::RED));
        let ring = scene.add(ring.rotated(upright));
        scene[camera].set_clipping(blue_caps(0.3));
        let rings = [(0.7, BLACK), (0.8, RED), (1.6, BLUE), (1.7, RED)];
        assert_picture(&picture(renderer, &scene, camera), |pixel| discs(pixel, &rings));

        // The plane meets this funnel in a closed line.
        scene.remove(ring);
        let funnel = Lathe::new([[1.5, -1.0], [0.5, 1.0]]).segments(96);
        scene.add(Mesh::new(funnel, Unlit::new(Color::RED)).rotated(upright));
        scene[camera].set_clipping(blue_caps(0.0));
        assert_picture(&picture(renderer, &scene, camera), |pixel| discs(pixel, &[(1.0, BLACK), (1.5, RED)]));
        Ok(())
    });
}

#[test]
fn nested_and_touching_parts_keep_their_own_caps_from_any_side() {
    on_each(|renderer| {
        let mut scene = Scene::new();
        let group = scene.add(Group.clipped(plain([behind(0.0)])));
        // The colours come from a material, from vertices, and from a texture.
        let painted = Sphere::new(0.8).build()?.with_colors_from(|_| Color::GREEN);
        let textured = Unlit::textured(Texture::from_fn((1, 1), |_, _| Color::BLUE)?);
        let inner = scene.add_child(group, ball(0.4, Color::WHITE))?;
        let outer = scene.add_child(group, Mesh::new(Cuboid::cube(2.0), Unlit::new(Color::RED)))?;
        let middle = scene.add_child(group, Mesh::new(painted, Unlit::new(Color::WHITE)))?;
        let beside = scene.add_child(group, Mesh::new(Cuboid::cube(1.0), textured).at(Vec3::X * 1.5))?;
        let camera = scene.add(Camera::perspective(Angle::degrees(40.0)));

        for (eye, samples) in [(vec3(0.0, 0.0, 6.0), Samples::One), (vec3(3.0, 4.0, 3.0), Samples::Four)] {
            renderer.settings_mut().samples = samples;
            scene[camera].set_position(eye);
            scene.look_at(camera, Vec3::ZERO);
            let image = picture(renderer, &scene, camera);
            let nodes = renderer.render_surfaces(&scene, camera, (SIDE, SIDE))?.nodes;
            let view = scene.viewpoint(camera, (SIDE, SIDE))?;
            let parts = [
                (0.0, 0.25, inner, WHITE),
                (0.0, 0.6, middle, GREEN),
                (0.0, 1.1, outer, RED),
                (1.5, 0.4, beside, BLUE),
            ];
            for (x, radius, node, color) in parts {
                for corner in [vec2(1.0, 1.0), vec2(-1.0, 1.0), vec2(1.0, -1.0), vec2(-1.0, -1.0)] {
                    let pixel =
                        view.project((Vec2::X * x + corner.normalize() * radius).extend(0.0)).unwrap().truncate();
                    assert_eq!(image.pixel(pixel.x as u32, pixel.y as u32), color);
                    assert_eq!(nodes.pixel(pixel.x as u32, pixel.y as u32), Some(node));
                    assert_eq!(scene.pick(camera, (SIDE, SIDE), pixel)?.map(|hit| hit.node), Some(node));
                }
            }
        }
        Ok(())
    });
}

#[test]
fn multisampling_opens_no_crack_at_a_cut_and_leaves_no_trace_of_what_is_gone() {
    on_each(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        let mut scene = Scene::new();
        let camera =
            scene.add(Camera::perspective(Angle::degrees(30.0)).at(vec3(2.0, 3.0, 5.0)).looking_at(Vec3::ZERO));
        let rod = scene.add(Mesh::new(Cylinder::new(1.0, 2.0), Unlit::new(Color::WHITE)));
        scene[rod].set_clipping(plain([ClipPlane::new(Vec3::NEG_Y, 0.0)]));
        let cut = picture(renderer, &scene, camera);
        scene[rod] = Mesh::new(Cylinder::new(1.0, 1.0), Unlit::new(Color::WHITE)).at(Vec3::Y * -0.5);
        let short = picture(renderer, &scene, camera);
        for (x, y) in (1..SIDE - 1).flat_map(|x| (1..SIDE - 1).map(move |y| (x, y))) {
            let is_even = (0..9).all(|near| short.pixel(x + near % 3 - 1, y + near / 3 - 1) == short.pixel(x, y));
            assert!(!is_even || cut.pixel(x, y) == short.pixel(x, y), "{x}, {y}");
        }
        Ok(())
    });
}

#[test]
fn planes_of_a_view_and_of_ancestors_add_up_and_move_with_their_nodes() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        scene.add(square(8.0, Unlit::new(Color::GREEN)).at(Vec3::Z * -3.0));
        let unit_box = Clipping::inside(Aabb::new(Vec3::NEG_ONE, Vec3::ONE))?.outline(Color::BLACK, 0.0);
        let outer = scene.add(Group.at(Vec3::X * 0.5).clipped(unit_box));
        let inner = Group.rotated(Quat::from_rotation_z(PI / 2.0)).clipped(plain([ClipPlane::new(Vec3::X, 0.5)]));
        let inner = scene.add_child(outer, inner)?;
        scene.add_child(inner, Mesh::new(Cuboid::cube(5.0), Unlit::new(Color::RED)))?;
        scene[camera].set_clipping(plain([ClipPlane::new(Vec3::NEG_X, 1.0)]));
        assert_picture(&picture(renderer, &scene, camera), |pixel| {
            let Vec2 { x, y } = place(pixel);
            let is_in_box = x > -0.5 && (-0.5..1.0).contains(&y);
            Some(if x > 1.0 {
                BLACK
            } else if is_in_box {
                RED
            } else {
                GREEN
            })
        });

        let eight = || plain([behind(9.0); 8]);
        scene[inner].set_clipping(eight());
        scene[camera].set_clipping(eight());
        let error = renderer.render_image(&scene, camera, (1, 1)).unwrap_err().to_string();
        assert!(error.contains("22 clip planes, but the most is 16"), "{error}");
        Ok(())
    });
}

#[test]
fn planes_cut_lines_points_instances_skins_blended_meshes_and_whole_shaders() {
    let whole = "@vertex fn vertex(@location(0) position: vec3f) -> @builtin(position) vec4f {
        return view.world_to_clip * model_matrix * vec4f(position, 1.0);
    }
    @fragment fn fragment() -> @location(0) vec4f { return vec4f(1.0, 0.0, 0.0, 1.0); }";
    let vertex = "in vec3 position; uniform mat4 modelViewMatrix; uniform mat4 projectionMatrix;
        void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }";
    let fragment = "out vec4 color; void main() { color = vec4(1.0, 0.0, 0.0, 1.0); }";
    on_each(|renderer| {
        renderer.settings_mut().transparency = Transparency::EXACT;
        renderer.settings_mut().depth_prepass = true;
        let red = || Unlit::new(Color::RED);
        let bar = || Cuboid::new(3.0, 1.0, 1.0).build().unwrap();
        let bound = bar().with_joints([[0; 4]; 24]).with_weights([Vec4::X; 24]);
        let ends = [Vec3::NEG_X, Vec3::X];
        let (mut scene, camera) = flat_stage(4.0);
        let joint = scene.add(Group.at(Vec3::Y * 9.0));
        scene[camera].set_clipping(plain([ClipPlane::new(Vec3::X, 0.0), behind(0.25)]));
        for (index, mesh) in [
            Mesh::new(GeometryData::lines(ends.map(|end| end * 1.5)), red().line_width(6.0)),
            Mesh::new(GeometryData::points(ends), red().point_size(6.0)),
            Mesh::new(Cuboid::cube(1.0), Unlit::new(Color::WHITE))
                .instanced(Instances::colored(ends.map(|end| (Affine3A::from_translation(end), Color::RED)))),
            Mesh::new(bound, red()).skinned(Skin::new([(joint, Affine3A::from_translation(Vec3::Y * -9.0))])),
            Mesh::new(bar(), red().transparent().double_sided()),
            Mesh::new(bar(), Material::from_wgsl(whole)?),
            Mesh::new(bar(), Material::from_glsl(vertex, fragment)?),
        ]
        .into_iter()
        .enumerate()
        {
            let node = scene.add(mesh);
            let image = picture(renderer, &scene, camera);
            let nodes = renderer.render_surfaces(&scene, camera, (SIDE, SIDE))?.nodes;
            assert_eq!([image.pixel(20, 40), image.pixel(60, 40)], [BLACK, RED], "{index}");
            assert_eq!([nodes.pixel(20, 40), nodes.pixel(60, 40)], [None, Some(node)], "{index}");
            scene.remove(node);
        }
        Ok(())
    });
}

#[test]
fn a_cut_shows_in_shadows_outlines_and_mirrors() {
    let right_of = |x: f32| plain([ClipPlane::through(Vec3::X * x, Vec3::X)]);
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        let floor = scene.add(square(8.0, Lambert::new(Color::WHITE)));
        scene.add(DirectionalLight::new(Color::WHITE).shadows_with(Shadows::default().resolution(256)));
        // It is behind the camera, and its cap faces away from the floor.
        let block = Mesh::new(Cuboid::cube(3.0), Unlit::new(Color::RED));
        let block = scene.add(block.at(Vec3::Z * 14.0).clipped(right_of(0.0)));
        let across = |image: Image| [20, 50, 65].map(|x| image.pixel(x, 40));
        assert_eq!(across(picture(renderer, &scene, camera)), [WHITE, BLACK, BLACK]);
        scene[block].set_clipping(right_of(1.0));
        assert_eq!(across(picture(renderer, &scene, camera)), [WHITE, WHITE, BLACK]);

        scene[floor] = square(8.0, Mirror::new(Color::WHITE)).into();
        let far_half = ClipPlane::new(Vec3::Z, 0.0);
        let both =
            plain([ClipPlane::new(Vec3::X, 0.0), far_half]).caps(SectionCaps::Material(Unlit::new(Color::BLUE).into()));
        scene[block].set_clipping(both);
        assert_eq!(across(picture(renderer, &scene, camera)), [BLACK, BLUE, BLUE]);

        scene.remove(floor);
        scene[block] =
            Mesh::new(Cuboid::cube(3.0), Unlit::new(Color::RED)).outlined(Color::GREEN).clipped(right_of(0.0));
        renderer.settings_mut().effects = vec![Effect::outline()];
        let image = picture(renderer, &scene, camera);
        assert_eq!([9, 39, 41].map(|x| image.pixel(x, 40)), [BLACK, GREEN, RED]);
        Ok(())
    });
}

#[test]
fn a_cap_has_its_outline_and_its_hatching() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        let clipping = Clipping::new([behind(0.0)])?.outline(Color::GREEN, 4.0).hatched(0.5);
        scene.add(Mesh::new(Cuboid::cube(3.0), Unlit::new(Color::WHITE)).clipped(clipping));
        let image = picture(renderer, &scene, camera);
        assert_eq!([7, 8, 11, 68, 71, 72].map(|x| image.pixel(x, 40)), [BLACK, GREEN, GREEN, GREEN, GREEN, BLACK]);

        // Lines at 45° that are 10 pixels apart cross a row every 14.1, and each row has them one pixel on.
        let dark_from =
            |y| (13..67).filter(|&x| image.pixel(x, y)[0] < 200 && image.pixel(x - 1, y)[0] >= 200).collect();
        let [row, next]: [Vec<u32>; 2] = [40, 41].map(dark_from);
        assert!(row.len() == 4 && row.windows(2).all(|pair| (14..=15).contains(&(pair[1] - pair[0]))), "{row:?}");
        assert!(row.iter().zip(&next).all(|(upper, lower)| upper.abs_diff(*lower) == 1));
        Ok(())
    });
}

#[test]
fn moving_a_plane_compiles_nothing() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        scene.add(DirectionalLight::new(Color::WHITE).shadows_with(Shadows::default().resolution(64)));
        scene.add(Mesh::new(Sphere::new(1.0), Pbr::new(Color::RED)));
        scene.add(Mesh::new(Cuboid::cube(1.0), Lambert::new(Color::BLUE)).at(vec3(1.0, 1.0, -1.0)));
        picture(renderer, &scene, camera);
        let without_planes = renderer.stats().draws;

        scene[camera].set_clipping(Clipping::new([behind(5.0)])?);
        picture(renderer, &scene, camera);
        for z in [0.5, -0.7, -1.2, -5.0, 0.0] {
            scene[camera].clipping_mut().unwrap().set_planes([behind(z)])?;
            picture(renderer, &scene, camera);
            assert_eq!(renderer.stats().compiles, 0, "{z}");
        }
        scene[camera].set_clipping(None);
        picture(renderer, &scene, camera);
        assert_eq!((renderer.stats().draws, renderer.stats().compiles), (without_planes, 0));
        Ok(())
    });
}
