//! Passes that a program adds, the depth pre-pass, and the outline of a graph.

use chiaro::gpu::{Compare, Format, Load, Pass, Stencil, TargetLayout};
use chiaro::prelude::*;
use chiaro::{Meshes, SurfaceOutputs};
use test_support::{BACKENDS, assert_similar, scratch, succeed};

use crate::examples::{capture, example};
use crate::harness::*;

#[test]
fn a_pass_draws_over_the_scene_with_its_stencil_and_another_material() {
    with_parity(|renderer| {
        renderer.settings_mut().samples = Samples::Four;
        renderer.settings_mut().effects = vec![Effect::invert()];
        let (mut scene, camera) = flat_stage(8.0);
        scene.add(square(4.0, Unlit::new(Color::RED).stencil(Stencil::write(1))));
        scene.add(square(8.0, Unlit::new(Color::WHITE)).at(vec3(4.0, 0.0, 1.0)).on_layers(Layers::only(3)));
        let target = RenderTarget::new((12, 8));
        renderer.render_with(&target, &View::new(&scene, camera).viewport(Rect::new(4, 0, 8, 8)), |passes| {
            let masked = Unlit::new(Color::GREEN).stencil(Stencil::test(Compare::Equal, 1));
            let draws = passes.draws(Meshes::new(passes.scene_layout()).layers(Layers::only(3)).material(masked))?;
            passes.add(passes.over_scene("masked").draw(draws));
            Ok(())
        })?;
        let image = renderer.read_image(&target)?;
        assert_picture(&image, |at| {
            Some(match (at.x as u32, at.y as u32) {
                (0..4, _) => [0; 4],
                (6..8, 2..6) => [0, 255, 255, 255],
                (8..10, 2..6) => [255, 0, 255, 255],
                _ => WHITE,
            })
        });
        Ok([image])
    });
}

#[test]
fn several_attachments_take_each_meshs_own_surface_and_the_unused_scene_pass_is_dropped() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(2.0);
        for (x, roughness) in [(-1.0, 0.25), (1.0, 0.75)] {
            scene.add(square(2.0, Pbr::new(Color::RED).roughness(roughness)).at(Vec3::X * x));
        }
        let outputs = SurfaceOutputs::from_wgsl(
            "struct Outputs { @location(0) color: vec4f, @location(1) roughness: f32 }
            fn outputs(in: Fragment, surface: Surface) -> Outputs { return Outputs(vec4f(surface.color, 1.0), surface.roughness); }",
        )?;
        let join = Effect::from_wgsl(
            "var rough: texture_2d<f32>;
            fn effect(in: Pixel) -> vec4f { return vec4f(in.color.r, textureLoad(rough, vec2i(in.position), 0).r, 0.0, 1.0); }",
        )?;
        let (target, join) = (RenderTarget::new((2, 1)), join.timing(Timing::Light).named("join \"-->"));
        renderer.read_image(&target)?;
        renderer.set_profiling(true);
        renderer.render_with(&target, &View::new(&scene, camera), |passes| {
            let [color, rough] = [passes.texture("color", Format::Rgba8), passes.texture("rough", Format::R32Float)];
            let layout =
                TargetLayout { colors: vec![Format::Rgba8, Format::R32Float], depth: None, samples: Samples::One };
            let (draws, clear) = (passes.draws(Meshes::new(layout).outputs(&outputs))?, Load::Clear(Vec4::ZERO));
            passes.add(Pass::new("split").color(color, clear).color(rough, clear).draw(draws));
            let joined = passes.effect(&join, color, &[("rough", rough)])?;
            passes.set_picture(joined);
            Ok(())
        })?;
        assert_picture(&renderer.read_image(&target)?, |at| Some(opaque([1.0, at.x / 2.0, 0.0])));

        let profile = renderer.profile().unwrap();
        let passes: Vec<_> = profile.passes().iter().map(|it| (&it.name[..4], it.draws, it.time.is_some())).collect();
        assert_eq!(passes, [("spli", 1, true), ("join", 1, true), ("outp", 1, true)]);
        let (dot, chart) = (profile.to_graphviz(), profile.to_mermaid());
        assert!(dot.contains("p0 -> p1 [label=\"rough\"];") && dot.contains("join &#34;--&#62; ("), "{dot}");
        assert!(chart.contains("p0 -->|\"rough\"| p1") && chart.contains("join #34;--#62; ("), "{chart}");
        Ok(())
    });
}

#[test]
fn a_cycle_or_a_read_of_nothing_names_the_passes_and_leaves_the_target() {
    on_each(|renderer| {
        let ((scene, camera), target) = (flat_stage(1.0), RenderTarget::new((1, 1)));
        renderer.render_to(&target, &scene, camera)?;
        for (closes, expected) in
            [(true, "hen -> egg -> hen"), (false, "pass `hen` reads `b`, which nothing has written")]
        {
            let failure = renderer.render_with(&target, &View::new(&scene, camera), |passes| {
                let [a, b] = ["a", "b"].map(|name| passes.texture(name, Format::Rgba8));
                passes.add(Pass::new("hen").read(b).color(a, Load::Clear(Vec4::ONE)));
                if closes {
                    passes.add(Pass::new("egg").read(a).color(b, Load::Clear(Vec4::ONE)));
                }
                passes.set_picture(a);
                Ok(())
            });
            assert!(failure.as_ref().is_err_and(|error| error.to_string().contains(expected)), "{failure:?}");
        }
        assert_eq!(renderer.read_image(&target)?.pixel(0, 0), BLACK);
        Ok(())
    });
}

#[test]
fn a_depth_prepass_changes_no_pixel() {
    with_parity(|renderer| {
        let (mut scene, mut random) = (Scene::new(), test_support::Random(3));
        let camera = scene.add(Camera::default().at(Vec3::Z * 5.0));
        scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(Vec3::NEG_ONE));
        let holes = Texture::from_fn((4, 4), |x, y| Color::GREEN.with_alpha(((x + y) % 2) as f32))?;
        let swollen = "fn displace(in: Vertex) -> Vertex { var out = in; out.position *= 1.3; return out; }";
        let materials: [Material; 5] = [
            Pbr::new(Color::RED).into(),
            Lambert::textured(holes).cutout(0.5).double_sided().into(),
            Pbr::new(Color::BLUE.with_alpha(0.5)).into(),
            Pbr::new(Color::WHITE).wireframe(Wireframe::Over(Color::BLACK)).into(),
            Material::from_wgsl(swollen)?,
        ];
        for index in 0..30 {
            let scale = vec3(if index % 2 == 0 { -1.0 } else { 1.0 }, 1.0, 1.0);
            scene.add(Mesh::new(Cuboid::cube(1.0), &materials[index % 5]).at(random.point(2.0)).stretched(scale));
        }
        let mut draw = |samples, viewport, prepass| {
            (renderer.settings_mut().samples, renderer.settings_mut().depth_prepass) = (samples, prepass);
            let target = RenderTarget::new((64, 64));
            (0..2)
                .try_for_each(|_| renderer.render_view(&target, &View::new(&scene, camera).viewport(viewport)))
                .unwrap();
            (renderer.stats().passes, renderer.read_image(&target).unwrap())
        };
        Ok([(Samples::One, Rect::new(5, 5, 50, 50)), (Samples::Four, Rect::new(0, 0, 64, 64))].map(
            |(samples, viewport)| {
                let [plain, early] = [false, true].map(|prepass| draw(samples, viewport, prepass));
                assert!(plain.1 == early.1 && early.0 == plain.0 + 1);
                early.1
            },
        ))
    });
}

#[test]
fn the_deferred_example_matches_the_forward_picture() {
    let path = scratch("deferred").join("picture.png");
    for backend in BACKENDS {
        let deferred = capture("deferred", backend, "320x200", &path);
        let size = [("CHIARO_CAPTURE_SIZE", "320x200"), ("CHIARO_CAPTURE_FRAMES", "4")];
        succeed(example("deferred", backend).arg("forward").env("CHIARO_CAPTURE", &path).envs(size));
        assert_similar("deferred", &deferred, &Image::load(&path).unwrap(), 1, 1.0);
    }
}
