//! A picture that is drawn in parts equals the one that is drawn whole.

use chiaro::prelude::*;
use test_support::{Random, assert_parity};

use crate::harness::*;

/// Has all that must know where a tile lies: sky, mirror, clustered lights, shadows, wide lines and points.
fn busy_scene(lens: Camera) -> chiaro::Result<(Scene, NodeId)> {
    let (mut scene, mut random) = (Scene::new(), Random(5));
    scene.set_background(Texture::from_fn((64, 32), |x, y| Color::hsl(x as f32 / 64.0, 0.8, y as f32 / 40.0))?);
    scene.add(Mesh::new(Plane::new(7.0, 7.0), Pbr::new(Color::WHITE)));
    scene.add(Mesh::new(Sphere::new(0.8), Pbr::new(Color::RED)).at(vec3(1.0, 0.8, 0.0)));
    scene.add(square(3.0, Mirror::new(Color::WHITE)).at(vec3(-1.0, 1.5, -2.0)));
    let corners = [vec3(-3.0, 0.3, 2.0), vec3(0.0, 2.5, 1.0), vec3(3.0, 0.4, 1.0)];
    scene.add(Mesh::new(GeometryData::line_strip(corners), Unlit::new(Color::GREEN).line_width(5.0)));
    scene.add(Mesh::new(GeometryData::points(corners), Unlit::new(Color::BLUE).point_size(12.0)));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.4).shadows().shining(vec3(-1.0, -1.0, -0.3)));
    for _ in 0..30 {
        let lamp = PointLight::new(Color::hsl(random.between(0.0, 1.0), 1.0, 0.5)).intensity(0.1).range(1.2);
        scene.add(lamp.at(random.point(3.0).with_y(0.3)));
    }
    let camera = scene.add(lens.at(vec3(1.0, 2.5, 5.0)).looking_at(Vec3::Y * 0.7));
    Ok((scene, camera))
}

#[test]
fn tiles_join_into_the_whole_picture() {
    with_parity(|renderer| {
        renderer.settings_mut().tone_mapping = ToneMapping::Neutral;
        renderer.settings_mut().effects = vec![Effect::saturation(0.7)];
        let mut pictures = Vec::new();
        for lens in [Camera::default(), Camera::orthographic(5.0)] {
            let (scene, camera) = busy_scene(lens)?;
            let (whole, target) = (renderer.render_image(&scene, camera, (160, 120))?, RenderTarget::new((160, 120)));
            for (x, y, width, height) in [(0, 0, 50, 120), (50, 0, 110, 45), (50, 45, 110, 75)] {
                let view = View::new(&scene, camera).viewport(Rect::new(x, y, width, height));
                renderer.render_view(&target, &view.tile((160, 120), x, y))?;
            }
            assert_parity(&test_name(), &renderer.read_image(&target)?, &whole);
            pictures.push(whole);
        }
        Ok(pictures)
    });
}

#[test]
fn a_picture_wider_than_the_device_is_tiled_unless_something_needs_all_of_it() {
    on_each(|renderer| {
        let size = Size::new(renderer.info().limits.texture_side + 1000, 4);
        // One unit is one pixel, and a stripe crosses the first seam and another the last.
        let (mut scene, camera) = flat_stage(4.0);
        let starts = [4090, size.width - 1010];
        let stripes = starts.map(|start| {
            let middle = (start + 10) as f32 - size.width as f32 / 2.0;
            scene.add(Mesh::new(Rectangle::new(20.0, 2.0), Unlit::new(Color::RED)).at(vec3(middle, 1.0, 0.0)))
        });
        let stripe_at = |x, y| starts.iter().position(|&start| y < 2 && (start..start + 20).contains(&x));
        for factor in [1, 2] {
            renderer.settings_mut().supersampling = factor;
            let expected = Image::from_fn(size, |x, y| stripe_at(x, y).map_or(BLACK, |_| RED));
            assert_eq!(renderer.render_image(&scene, camera, size)?, expected);
        }
        let nodes = renderer.render_surfaces(&scene, camera, size)?.nodes;
        assert_eq!(nodes, Image::from_fn(size, |x, y| stripe_at(x, y).map(|it| stripes[it])));

        for effect in [Effect::bloom(), Effect::vignette(), Effect::pixelate(), Effect::ambient_occlusion()] {
            let cause = format!("the effect `{}` needs the whole picture", effect.name());
            renderer.settings_mut().effects = vec![effect];
            assert!(renderer.render_image(&scene, camera, size).unwrap_err().to_string().contains(&cause));
        }
        renderer.settings_mut().effects.clear();
        renderer.settings_mut().supersampling = 1;
        let pane = Physical::new(Color::WHITE).roughness(0.0).specular_weight(0.0).transmission(1.0);
        scene.add(Mesh::new(Rectangle::new(size.width as f32, 4.0), pane).at(Vec3::Z));
        let expected = Image::from_fn(size, |x, y| stripe_at(x, y).map_or(BLACK, |_| RED));
        test_support::assert_similar("wide-glass", &renderer.render_image(&scene, camera, size)?, &expected, 2, 1.0);
        Ok(())
    });
}

#[test]
fn strips_within_a_memory_budget_join_into_the_whole_picture() {
    with_parity(|renderer| {
        let (scene, camera) = busy_scene(Camera::default())?;
        let mut pictures = Vec::new();
        for (tone_mapping, samples, supersampling) in [
            (ToneMapping::Neutral, Samples::Four, 1),
            (ToneMapping::None, Samples::One, 1),
            (ToneMapping::Aces, Samples::One, 2),
        ] {
            renderer.settings_mut().tone_mapping = tone_mapping;
            renderer.settings_mut().samples = samples;
            renderer.settings_mut().supersampling = supersampling;
            renderer.settings_mut().memory_budget = 1 << 30;
            let whole = renderer.render_image(&scene, camera, (160, 121))?;
            let passes = renderer.stats().passes;
            let nodes = renderer.render_surfaces(&scene, camera, (160, 121))?.nodes;

            renderer.settings_mut().memory_budget = 20_000;
            assert_parity(&test_name(), &renderer.render_image(&scene, camera, (160, 121))?, &whole);
            assert!(renderer.stats().passes > 2 * passes);
            let tiled_nodes = renderer.render_surfaces(&scene, camera, (160, 121))?.nodes;
            let differing = nodes.pixels().iter().zip(tiled_nodes.pixels()).filter(|(a, b)| a != b).count();
            assert!(renderer.stats().passes > 1 && differing < 20, "{differing}");
            pictures.push(whole);
        }
        Ok(pictures)
    });
}

#[test]
fn a_view_mixes_by_depth_with_one_that_was_drawn_in_strips() {
    on_each(|renderer| {
        renderer.settings_mut().memory_budget = 0;
        let (mut first, first_camera) = flat_stage(2.0);
        first.add(square(1.0, Unlit::new(Color::RED)).at(Vec3::Z));
        let (mut second, second_camera) = flat_stage(2.0);
        second.add(square(2.0, Unlit::new(Color::BLUE)));
        let target = RenderTarget::new((64, 64));
        renderer.render_to(&target, &first, first_camera)?;
        assert!(renderer.stats().draws > 4);
        drop(first);
        renderer.render_view(&target, &View::new(&second, second_camera).clear(Clear::Nothing))?;
        let is_inside = |pixel: Vec2| (pixel - 32.0).abs().max_element() < 16.0;
        assert_picture(&renderer.read_image(&target)?, |pixel| Some(if is_inside(pixel) { RED } else { BLUE }));
        Ok(())
    });
}
