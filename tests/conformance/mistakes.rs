//! A mistake that would give a black, empty or unchanged picture logs one warning, which names the remedy.

use chiaro::prelude::*;

use crate::harness::*;

fn cube(material: impl Into<Material>) -> Mesh {
    Mesh::new(Cuboid::cube(1.0), material)
}

/// Draws a scene three times with the camera at a place, and gives all that was logged.
fn warnings_of(renderer: &mut Renderer, camera: Node, nodes: Vec<Node>) -> chiaro::Result<Vec<String>> {
    let mut scene = Scene::new();
    let camera = scene.add(camera);
    for node in nodes {
        scene.add(node);
    }
    take_warnings();
    renderer.compile(&scene, camera, |_| {})?;
    for _ in 0..3 {
        scene[camera].translate(Vec3::X * 0.01);
        renderer.render_image(&scene, camera, (8, 8))?;
    }
    Ok(take_warnings())
}

#[test]
fn each_mistake_is_warned_of_once_and_a_right_scene_never() {
    on_each(|renderer| {
        let plain = || Node::from(cube(Unlit::new(Color::RED)));
        let ahead = || Camera::default().at(Vec3::Z * 4.0);
        let lamp = || Node::from(DirectionalLight::new(Color::WHITE));
        let mut elsewhere = plain();
        elsewhere.set_layers(Layers::only(3));
        let cases: Vec<(Node, Vec<Node>, Option<&str>)> = vec![
            (ahead(), vec![plain()], None),
            (ahead(), vec![], Some("the scene shows no mesh")),
            (Camera::default().at(Vec3::NEG_Z * 4.0), vec![plain()], Some("turn it with `looking_at`")),
            (Camera::default().clip(0.1, 2.0).at(Vec3::Z * 4.0), vec![plain()], Some("beyond its far plane (2)")),
            (
                Camera::default().clip(9.0, 99.0).at(Vec3::Z * 4.0),
                vec![plain()],
                Some("closer than its near plane (9)"),
            ),
            (ahead(), vec![elsewhere], Some("on other layers")),
            (Camera::default().into(), vec![plain()], Some("it is inside a mesh")),
            (Camera::default().into(), vec![cube(Unlit::new(Color::RED).sides(Sides::Back)).into()], None),
            (ahead(), vec![cube(Pbr::new(Color::RED)).named("box")], Some("\"box\" is black")),
            (ahead(), vec![cube(Pbr::new(Color::RED)).into(), lamp()], None),
            (ahead(), vec![cube(Pbr::new(Color::RED).emissive(Color::RED)).into()], None),
            (ahead(), vec![plain().outlined(Color::RED)], Some("add `Effect::outline()`")),
            (ahead(), vec![plain().glowing(Color::RED)], Some("add `Effect::glow()`")),
        ];
        for (camera, nodes, expected) in cases {
            let warnings = warnings_of(renderer, camera, nodes)?;
            assert_eq!(warnings.len(), usize::from(expected.is_some()), "{expected:?}: {warnings:?}");
            assert!(expected.is_none_or(|text| warnings[0].contains(text)), "{expected:?}: {warnings:?}");
        }
        renderer.settings_mut().effects = vec![Effect::outline(), Effect::glow()];
        let marked = plain().outlined(Color::RED).glowing(Color::RED);
        assert_eq!(warnings_of(renderer, ahead(), vec![marked])?, [""; 0]);
        Ok(())
    });
}

#[test]
fn alpha_that_is_set_late_is_warned_of_unless_the_material_uses_it() {
    on_each(|renderer| {
        let half = Color::RED.with_alpha(0.5);
        let late = || Unlit::new(Color::RED).into_material().with("color", half);
        for (material, is_ignored) in [
            (late()?, true),
            (late()?.transparent(), false),
            (late()?.cutout(0.4), false),
            (Unlit::new(half).blending(Blending::Opaque).into_material(), false),
        ] {
            let (mut scene, camera) = flat_stage(2.0);
            scene.add(cube(&material));
            take_warnings();
            for _ in 0..3 {
                material.set("color", half)?;
                renderer.render_image(&scene, camera, (8, 8))?;
            }
            let warnings = take_warnings();
            assert_eq!(warnings.len(), usize::from(is_ignored), "{warnings:?}");
            assert!(warnings.iter().all(|warning| warning.contains("call `transparent()`")));
        }
        Ok(())
    });
}

#[test]
fn depth_and_ids_leave_out_what_cannot_be_seen() {
    use chiaro::gpu::{Compare, Stencil};
    on_each(|renderer| {
        let red = |alpha| Unlit::new(Color::RED.with_alpha(alpha));
        let cases: [(Material, bool); 10] = [
            (red(1.0).into(), true),
            (red(0.02).into(), true),
            (red(1.0).blending(Blending::Additive).into(), true),
            (red(0.0).into(), false),
            (red(1.0).color_write(false).depth_write(false).into(), false),
            (red(0.5).color_write(false).into(), false),
            (red(1.0).stencil(Stencil::test(Compare::Equal, 1)).into(), false),
            (ShadowCatcher::new(Color::BLACK).into(), false),
            (Unlit::new(Color::BLACK).blending(Blending::Additive).into(), false),
            (Unlit::new(Color::WHITE).blending(Blending::Multiply).into(), false),
        ];
        for (index, (material, is_seen)) in cases.into_iter().enumerate() {
            let (mut scene, camera) = flat_stage(2.0);
            let wall = scene.add(square(9.0, Unlit::new(Color::BLUE)));
            let front = scene.add(square(1.0, material).at(Vec3::Z));
            assert_eq!(renderer.render_image(&scene, camera, (8, 8))?.pixel(4, 4) != BLUE, is_seen, "case {index}");
            let surfaces = renderer.render_surfaces(&scene, camera, (8, 8))?;
            let expected = if is_seen { (Some(front), 9.0) } else { (Some(wall), 10.0) };
            assert_eq!((surfaces.nodes.pixel(4, 4), surfaces.depth.pixel(4, 4)), expected, "case {index}");
        }
        Ok(())
    });
}
