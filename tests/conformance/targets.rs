//! Render targets, viewports, layers of scenes, skies and sprites.

use chiaro::Target;
use chiaro::prelude::*;

use crate::harness::*;
use crate::textures::show;

/// A scene with a green square over its middle half.
fn green_on(background: Color) -> (Scene, NodeId) {
    let (mut scene, camera) = flat_stage(2.0);
    scene.set_background(background);
    scene.add(square(1.0, Unlit::new(Color::GREEN)));
    (scene, camera)
}

/// Runs a test with each way in which a view can reach its target.
fn each_path(test: impl Fn(&mut Renderer) -> chiaro::Result<()>) {
    on_each(|renderer| {
        for (samples, supersampling, exposure) in
            [(Samples::One, 1, 1.0), (Samples::Four, 1, 1.0), (Samples::One, 2, 1.0), (Samples::Four, 1, 2.0)]
        {
            let settings = renderer.settings_mut();
            (settings.samples, settings.supersampling, settings.exposure) = (samples, supersampling, exposure);
            println!("{settings:?}");
            test(renderer)?;
        }
        Ok(())
    });
}

#[test]
fn viewports_and_scissors_change_only_their_own_pixels() {
    each_path(|renderer| {
        let ((red, left), (blue, right), target) =
            (green_on(Color::RED), green_on(Color::BLUE), RenderTarget::new((16, 8)));
        renderer.render_view(&target, &View::new(&red, left).viewport(Rect::new(0, 0, 8, 8)))?;
        renderer.render_view(
            &target,
            &View::new(&blue, right).viewport(Rect::new(8, 4, 4, 4)).scissor(Rect::new(0, 0, 10, 99)),
        )?;
        renderer.render_view(&target, &View::new(&blue, right).viewport(Rect::new(99, 0, 4, 4)))?;
        let expected = Image::from_fn((16, 8), |x, y| match (x, y) {
            (2..6, 2..6) | (9, 5..7) => GREEN,
            (0..8, _) => RED,
            (8..10, 4..8) => BLUE,
            _ => [0; 4],
        });
        assert_eq!(renderer.read_image(&target)?.pixels(), expected.pixels());
        Ok(())
    });
}

#[test]
fn a_second_scene_clears_all_or_depth_or_nothing() {
    each_path(|renderer| {
        let ((first, camera), (mut second, other), target) =
            (green_on(Color::RED), flat_stage(2.0), RenderTarget::new((8, 8)));
        second.add(Mesh::new(Rectangle::new(9.0, 0.5), Unlit::new(Color::BLUE)).at(Vec3::NEG_Z));
        for (clear, expected) in
            [(Clear::All, [BLACK, BLUE, BLUE]), (Clear::Depth, [RED, BLUE, BLUE]), (Clear::Nothing, [RED, BLUE, GREEN])]
        {
            renderer.render_to(&target, &first, camera)?;
            renderer.render_view(&target, &View::new(&second, other).clear(clear))?;
            let image = renderer.read_image(&target)?;
            assert_eq!([image.pixel(0, 0), image.pixel(0, 4), image.pixel(4, 4)], expected, "{clear:?}");
        }
        Ok(())
    });
}

#[test]
fn a_hud_is_sharp_at_any_scale_factor_and_never_tone_mapped() {
    with_parity(|renderer| {
        let (world, camera) = green_on(Color::BLUE);
        (renderer.settings_mut().tone_mapping, renderer.settings_mut().samples) = (ToneMapping::Aces, Samples::Four);
        let (mut hud, text) = (
            Scene::new(),
            Text::new("Sharp 12").color(Color::hex(0xffc040)).background(Color::hex(0x405060)).padding(1.0),
        );
        let mut label = HudLabel::new(&mut hud, Anchor::BottomLeft);
        hud[label.node()].set_position(vec3(3.3, 5.1, 0.0));
        let draw = |scale: f32| {
            label.show(&mut hud, text.clone(), scale)?;
            assert!(renderer.begin_frame((200, 100))?);
            renderer.render_view(Target::Frame, &View::new(&world, camera))?;
            renderer.render_view(Target::Frame, &View::hud(&hud, scale))?;
            renderer.present()?;
            let (image, expected) = (renderer.read_image(&renderer.frame_target())?, text.image(scale)?);
            let (left, top) =
                ((3.3 * scale).round() as u32, 100 - (5.1 * scale).round() as u32 - expected.size().height);
            test_support::assert_similar(
                &test_name(),
                &Image::from_fn(expected.size(), |x, y| image.pixel(left + x, top + y)),
                &expected,
                1,
                1.0,
            );
            assert_eq!(image.pixel(left - 1, top), BLUE);
            Ok(image)
        };
        [1.0, 1.25, 2.0].into_iter().map(draw).collect::<chiaro::Result<Vec<_>>>()
    });
}

#[test]
fn a_target_is_upright_and_keeps_its_transparency_without_a_fringe() {
    on_each(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        let (target, (mut scene, camera)) = (RenderTarget::new((16, 16)), flat_stage(2.0));
        assert_eq!(show(renderer, Unlit::textured(&target).transparent(), (1, 1)).pixels(), [[0; 4]]);
        scene.set_background(Color::TRANSPARENT);
        scene.add(Mesh::new(Circle::new(0.4), Unlit::new(Color::WHITE)).at(vec3(-0.5, 0.5, 0.0)));
        renderer.render_to(&target, &scene, camera)?;
        for image in [
            renderer.read_image(&target)?,
            show(renderer, Unlit::textured(&target).transparent(), (16, 16)),
            show(renderer, Unlit::textured(&target).transparent(), (50, 50)),
        ] {
            let (near, far) = (image.size().width / 4, image.size().width * 3 / 4);
            assert_eq!(
                [image.pixel(near, near), image.pixel(near, far), image.pixel(far, near)],
                [WHITE, [0; 4], [0; 4]]
            );
            let edge: Vec<_> = image.pixels().iter().filter(|pixel| (16..250).contains(&pixel[3])).collect();
            assert!(edge.len() > 8 && edge.iter().all(|pixel| pixel[0] >= 250));
        }
        target.resize((3, 5));
        assert_eq!(renderer.read_image(&target)?, Image::from_fn((3, 5), |_, _| [0; 4]));
        Ok(())
    });
}

#[test]
fn a_screen_that_sees_itself_shows_the_previous_frame() {
    each_path(|renderer| {
        let (target, (mut scene, camera)) = (RenderTarget::new((8, 1)), flat_stage(1.0));
        scene.add(square(1.0, Unlit::new(Color::GREEN)).at(vec3(-3.5, 0.0, 1.0)));
        scene.add(
            Mesh::new(Rectangle::new(8.0, 1.0), Unlit::textured(target.texture().clone().filter(Filter::Nearest)))
                .at(Vec3::X),
        );
        for frame in 1..5 {
            renderer.render_to(&target, &scene, camera)?;
            assert_eq!(
                renderer.read_image(&target)?,
                Image::from_fn((8, 1), |x, _| if x < frame { GREEN } else { BLACK })
            );
        }
        Ok(())
    });
}

#[test]
fn ids_and_depth_are_exact_and_see_through_cut_outs() {
    on_each(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        let (mut scene, camera) = flat_stage(1.0);
        (0..70_000).for_each(|_| _ = scene.add(Group));
        let holed = Texture::from_fn((2, 1), |x, _| Color::RED.with_alpha(x as f32))?.filter(Filter::Nearest);
        let wall = scene.add(Mesh::new(Rectangle::new(3.0, 1.0), Unlit::new(Color::RED)).at(vec3(-0.5, 0.0, -90.0)));
        let fence =
            scene.add(Mesh::new(Rectangle::new(2.0, 1.0), Unlit::textured(holed).cutout(0.5)).at(vec3(-1.0, 0.0, 2.5)));
        let glass = scene.add(square(1.0, Unlit::new(Color::RED.with_alpha(0.2))).at(Vec3::X * 0.5));
        let seen = renderer.render_surfaces(&scene, camera, (4, 1))?;
        assert_eq!(seen.nodes.pixels(), [Some(wall), Some(fence), Some(glass), None]);
        assert_eq!(
            seen.depth.clone().map(|depth| (depth * 1e3).round()).pixels(),
            [100_000.0, 7_500.0, 10_000.0, f32::INFINITY]
        );
        Ok(())
    });
}

#[test]
fn skies_lie_in_the_right_directions_unmirrored() {
    with_parity(|renderer| {
        let tint = |direction: Vec3| Color::from((direction.normalize() * 0.5 + 0.5).extend(1.0));
        let sphere = Image::from_fn((256, 128), |x, y| {
            let (around, down) = (
                ((x as f32 + 0.5) / 256.0 - 0.5) * std::f32::consts::TAU,
                (y as f32 + 0.5) / 128.0 * std::f32::consts::PI,
            );
            tint(vec3(around.cos() * down.sin(), down.cos(), around.sin() * down.sin()))
        });
        // Each face as a camera inside sees it: the way that it looks, and its up.
        let views = [
            (Vec3::X, Vec3::Y),
            (Vec3::NEG_X, Vec3::Y),
            (Vec3::Y, Vec3::Z),
            (Vec3::NEG_Y, Vec3::NEG_Z),
            (Vec3::NEG_Z, Vec3::Y),
            (Vec3::Z, Vec3::Y),
        ];
        let centred = |at: u32| (at as f32 + 0.5) / 32.0 - 1.0;
        let faces = views.map(|(ahead, up)| {
            Image::from_fn((64, 64), |x, y| tint(ahead + ahead.cross(up) * centred(x) - up * centred(y)))
        });
        let mut pictures = Vec::new();
        for sky in [Texture::new(sphere, Content::Color)?, Texture::cube(faces, Content::Color)?] {
            for direction in [vec3(-1.0, 0.2, 0.1), vec3(0.5, -0.6, -0.5)] {
                let mut scene = Scene::new();
                scene.set_background(sky.clone());
                let camera = scene.add(Camera::default().at(Vec3::ONE * 500.0).shining(direction));
                let view = scene.viewpoint(camera, (64, 48))?;
                pictures.push(renderer.render_image(&scene, camera, (64, 48))?);
                let light =
                    |pixel| Some(tint(view.ray(pixel).direction()).rgb()).filter(|light| light.min_element() > 0.02);
                assert_picture(&pictures[pictures.len() - 1], |pixel| light(pixel).map(opaque));
            }
        }
        Ok(pictures)
    });
}

#[test]
fn sprites_face_the_camera_keep_their_scale_and_can_stay_upright() {
    with_parity(|renderer| {
        let sheet = Texture::from_fn((4, 2), |x, y| {
            [[Color::RED, Color::RED], [Color::GREEN, Color::BLUE]][x as usize / 2][y as usize]
        })?;
        let sprite = Sprite::new(sheet.filter(Filter::Nearest).tile(2, 1, 1)).height(2.0);
        let mut draw = |sprite: Sprite| {
            let mut scene = Scene::new();
            // From 60° above, and from the side.
            let camera = scene.add(Camera::orthographic(8.0).at(vec3(5.0, 75_f32.sqrt(), 0.0)).looking_at(Vec3::ZERO));
            let parent = scene.add(Group.rotated(Quat::from_rotation_x(2.0)).scaled(2.0));
            scene.add_child(parent, sprite.stretched(vec3(0.5, 1.0, 1.0))).unwrap();
            renderer.render_image(&scene, camera, (16, 16)).unwrap()
        };
        let pictures = [draw(sprite.clone()), draw(sprite.upright())];
        for (image, half) in pictures.iter().zip([4, 2]) {
            let expected = |x, y: u32| {
                if (6..10).contains(&x) && (8 - half..8 + half).contains(&y) {
                    [GREEN, BLUE][usize::from(y >= 8)]
                } else {
                    BLACK
                }
            };
            assert_eq!(image.pixels(), Image::from_fn((16, 16), expected).pixels());
        }
        Ok(pictures)
    });
}
