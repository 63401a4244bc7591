//! Geometry and the scene graph, as they reach the picture.

use chiaro::prelude::*;
use star_shape::Star;

use crate::harness::*;

#[test]
fn a_shape_from_another_crate_is_drawn_and_picked_where_it_is() {
    with_parity(|renderer| {
        let mut scene = Scene::new();
        let camera = scene.add(Camera::default().at(vec3(1.0, 1.5, 3.0)).looking_at(Vec3::ZERO));
        let arm = scene.add(Group.rotated(Quat::from_rotation_y(0.5)).stretched(vec3(-1.5, 1.0, 1.0)));
        scene.add_child(arm, Mesh::new(Star { points: 5 }, Unlit::new(Color::RED)))?;
        scene.add(Mesh::new(Sphere::new(0.6), Unlit::new(Color::GREEN)).at(vec3(0.9, 0.0, -0.3)));
        let (image, surfaces) =
            (renderer.render_image(&scene, camera, (96, 64))?, renderer.render_surfaces(&scene, camera, (96, 64))?);
        let view = scene.viewpoint(camera, (96, 64))?;
        let mut agreeing = 0;
        for (x, y) in (0..96).flat_map(|x| (0..64).map(move |y| (x, y))) {
            let hit = scene.pick(camera, (96, 64), vec2(x as f32, y as f32) + 0.5)?;
            let (depth, normal) =
                hit.map_or((f32::INFINITY, Vec3::ZERO), |hit| (view.project(hit.point).unwrap().z, hit.normal));
            let same_depth = depth == surfaces.depth.pixel(x, y) || (depth - surfaces.depth.pixel(x, y)).abs() < 5e-3;
            let same_node =
                hit.map(|hit| hit.node) == surfaces.nodes.pixel(x, y) && hit.is_none() == (image.pixel(x, y) == BLACK);
            agreeing += usize::from(same_node && same_depth && normal.abs_diff_eq(surfaces.normals.pixel(x, y), 0.02));
        }
        // The rasteriser rounds corners to 1/256 of a pixel, which moves a few pixels across an edge.
        assert!(agreeing >= 96 * 64 - 6 && count(&image, RED) > 300 && count(&image, GREEN) > 200, "{agreeing}");
        Ok([image])
    });
}

#[test]
fn an_invalid_shape_is_named_and_the_rest_is_drawn() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(Mesh::new(Star { points: 2 }, Unlit::new(Color::RED)).named("badge").at(Vec3::X * 99.0));
        scene.add(square(2.0, Unlit::new(Color::GREEN)));
        for scale in [f32::NAN, 0.0, f32::INFINITY] {
            scene.add(square(2.0, Unlit::new(Color::RED)).at(Vec3::Z).scaled(scale));
        }
        scene.add(Mesh::new(GeometryData::line_strip([Vec3::ZERO]), Unlit::new(Color::RED)));
        scene.add(Mesh::new(GeometryData::triangles([Vec3::ZERO; 0]), Unlit::new(Color::RED)));
        let target = RenderTarget::new((2, 2));
        let error = renderer.render_to(&target, &scene, camera).unwrap_err().to_string();
        assert!(
            error.contains("\"badge\" was not drawn") && error.contains("Star: it needs 3 points, not 2"),
            "{error}"
        );
        assert_eq!(renderer.read_image(&target)?.pixels(), [GREEN; 4]);
        Ok(())
    });
}

#[test]
fn a_513_by_513_plane_draws_whole() {
    with_parity(|renderer| {
        let mut scene = Scene::new();
        let camera = scene.add(Camera::orthographic(2.0).at(Vec3::Y).looking_at(Vec3::ZERO));
        scene.add(Mesh::new(
            Plane::new(2.0, 2.0).segments(512, 512).build()?.with_debug_colors(),
            Unlit::new(Color::WHITE),
        ));
        let image = renderer.render_image(&scene, camera, (128, 128))?;
        assert_eq!(renderer.stats().triangles, 2 * 512 * 512);
        assert_picture(&image, |pixel| Some(opaque([pixel.x / 128.0, 0.5, pixel.y / 128.0])));
        Ok([image])
    });
}

#[test]
fn mirrored_and_plain_copies_both_face_outwards() {
    on_each(|renderer| {
        let poses =
            [1.0, -1.0].map(|x| Affine3A::from_translation(Vec3::X * x) * Affine3A::from_scale(vec3(x, 1.0, 1.0)));
        let cube = Mesh::new(Cuboid::cube(1.0), Pbr::new(Color::WHITE));
        for parent_scale in [Vec3::ONE, vec3(1.0, -1.0, 1.0)] {
            for nodes in [
                poses.map(|pose| cube.clone().transformed(pose)).to_vec(),
                vec![cube.clone().instanced(Instances::new(poses)).into()],
            ] {
                let (mut scene, camera) = flat_stage(2.0);
                let parent = scene.add(Group.stretched(parent_scale));
                nodes.into_iter().try_for_each(|node| scene.add_child(parent, node).map(drop))?;
                let seen = renderer.render_surfaces(&scene, camera, (16, 8))?;
                for x in [4, 12] {
                    assert!(
                        (seen.depth.pixel(x, 4) - 9.5).abs() < 1e-4 && seen.normals.pixel(x, 4).z > 0.999,
                        "{parent_scale}"
                    );
                }
                assert_eq!(renderer.stats().draws, 2);
            }
        }
        Ok(())
    });
}

#[test]
fn a_million_coloured_instances_are_one_draw_and_an_edit_uploads_little() {
    with_parity(|renderer| {
        let color = |x: u32, y: u32| [x as u8, y as u8, (x / 256 + y / 256 * 4) as u8, 255];
        let copy = |at: u32| {
            (
                Affine3A::from_translation(vec3((at % 1000) as f32, -((at / 1000) as f32), 0.0)),
                Color::srgb8(color(at % 1000, at / 1000)),
            )
        };
        let instances = Instances::colored((0..1_000_000).map(copy));
        let (mut scene, camera) = flat_stage(1000.0);
        let dot = GeometryData::triangles([[-0.4, -0.4, 0.0], [0.4, -0.4, 0.0], [0.0, 0.4, 0.0]]);
        scene.add(Mesh::new(dot, Unlit::new(Color::WHITE)).instanced(&instances).at(vec3(-499.5, 499.5, 0.0)));
        assert_picture(&renderer.render_image(&scene, camera, (1000, 1000))?, |pixel| {
            Some(color(pixel.x as u32, pixel.y as u32))
        });
        assert_eq!((renderer.stats().draws, renderer.stats().triangles), (1, 1_000_000));

        instances.set_color(7007, Color::WHITE)?;
        let image = renderer.render_image(&scene, camera, (1000, 1000))?;
        assert!(image.pixel(7, 7) == WHITE && renderer.stats().uploaded_bytes <= 1024);
        Ok([image])
    });
}

#[test]
fn attributes_that_share_a_vertex_buffer_are_read_and_edited_each_on_its_own() {
    const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
    with_parity(|renderer| {
        let declared = NAMES.map(|name| format!("var<attribute> {name}: f32;")).concat();
        let surface = "fn surface(in: Fragment) -> Surface {
            var out = default_surface(in); out.color = vec3f(a + b, c + d, e + f); return out; }";
        let material = Material::from_wgsl(&(declared + surface))?.shading(Shading::Unlit);
        let mut data = Rectangle::new(2.0, 2.0).build()?;
        for (name, value) in NAMES.into_iter().zip([0.1, 0.2, 0.3, 0.4, 0.5, 0.0]) {
            data = data.with_custom(name, [value; 4]);
        }
        let geometry = Geometry::new(data)?;
        let (mut scene, camera) = flat_stage(2.0);
        scene.add(Mesh::new(&geometry, material));
        assert_picture(&renderer.render_image(&scene, camera, (16, 16))?, |_| Some(opaque([0.3, 0.7, 0.5])));

        geometry.set_values("f", 2, &[0.5, 0.5])?;
        let edited = renderer.render_image(&scene, camera, (16, 16))?;
        assert_picture(&edited, |pixel| Some(opaque([0.3, 0.7, 0.5 + 0.5 * pixel.y / 16.0])));
        Ok([edited])
    });
}

#[test]
fn custom_attributes_reach_shaders_and_edits_upload_only_what_changed() {
    with_parity(|renderer| {
        let surface = Material::from_wgsl(
            "var<attribute> heat: f32; var<attribute> absent: vec2f = vec2f(0.25, 1.0);
             fn surface(in: Fragment) -> Surface { var out = default_surface(in); out.color = vec3f(heat, absent); return out; }",
        )?;
        let whole = Material::from_wgsl(
            "struct Out { @builtin(position) clip: vec4f, @location(0) color: vec4f }
             @vertex fn vertex(@location(0) heat: f32, @location(3) position: vec3f, @location(4) color: vec4f) -> Out {
                 return Out(view.world_to_clip * model_matrix * vec4f(position, 1.0), color * vec4f(heat, 0.25, 1.0, 1.0)); }
             @fragment fn fragment(in: Out) -> @location(0) vec4f { return in.color; }",
        )?;
        let mut pictures = Vec::new();
        for material in [surface.shading(Shading::Unlit), whole] {
            let geometry = Geometry::new(Rectangle::new(2.0, 2.0).build()?.with_custom("heat", [0.0, 1.0, 0.0, 1.0]))?;
            let (mut scene, camera) = flat_stage(2.0);
            scene.add(Mesh::new(&geometry, material));
            assert_picture(&renderer.render_image(&scene, camera, (16, 16))?, |pixel| {
                Some(opaque([pixel.x / 16.0, 0.25, 1.0]))
            });
            geometry.set_values("heat", 1, &[0.0, 1.0])?;
            pictures.push(renderer.render_image(&scene, camera, (16, 16))?);
            assert_picture(&pictures[pictures.len() - 1], |pixel| Some(opaque([pixel.y / 16.0, 0.25, 1.0])));
            assert_eq!((renderer.stats().uploads, renderer.stats().uploaded_bytes), (1, 8));
        }
        Ok(pictures)
    });
}

#[test]
fn visibility_is_inherited_and_layers_and_order_are_obeyed() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(1.0);
        let mut shown = |scene: &Scene| renderer.render_image(scene, camera, (1, 1)).unwrap().pixel(0, 0);
        let group = scene.add(Group);
        let through = |color| square(2.0, Unlit::new(color).depth_test(chiaro::gpu::Compare::Always));
        let red = scene.add_child(group, through(Color::RED).in_order(1))?;
        scene.add(through(Color::GREEN).at(Vec3::Z));
        scene.add(through(Color::BLUE).in_order(2).on_layers(Layers::only(5)));
        assert_eq!(shown(&scene), RED);
        scene[group].set_visible(false);
        assert_eq!(shown(&scene), GREEN);
        scene.reparent(red, None)?;
        assert_eq!(shown(&scene), RED);
        scene[red].set_render_order(-1);
        assert_eq!(shown(&scene), GREEN);
        scene[camera].set_layers(Layers::DEFAULT.with(5));
        assert_eq!(shown(&scene), BLUE);
        Ok(())
    });
}
