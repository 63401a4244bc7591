//! What a frame allocates on the device, and what it stores.

use chiaro_core::gpu::TextureDesc;
use chiaro_core::{Rect, Size};
use chiaro_geometry::{Angle, Rectangle};
use chiaro_light::{ProbeUpdate, ReflectionProbe, SpotLight};
use chiaro_material::{Mirror, Physical};
use chiaro_postfx::{Effect, ToneMapping};

use super::*;
use crate::{Clear, Target};

const MIB: u64 = 1 << 20;

fn is_creation(call: &Call) -> bool {
    matches!(call, Call::CreateTexture(..) | Call::CreateBuffer(..))
}

fn created_textures(recording: &Recording) -> Vec<TextureDesc> {
    let calls = recording.take().into_iter();
    calls.filter_map(|call| if let Call::CreateTexture(_, desc) = call { Some(desc) } else { None }).collect()
}

fn created_bytes(recording: &Recording) -> u64 {
    created_textures(recording).iter().map(TextureDesc::bytes).sum()
}

/// Returns a node to turn.
fn add_every_technique(bench: &mut Bench) -> NodeId {
    let scene = &mut bench.scene;
    scene.add(DirectionalLight::new(Color::WHITE).shadows());
    scene.add(SpotLight::new(Color::WHITE).shadows().at(Vec3::Z * 5.0));
    scene.add(ReflectionProbe::new(Vec3::splat(9.0)).update(ProbeUpdate::EveryFrame));
    scene.add(Mesh::new(Rectangle::new(4.0, 4.0), Mirror::new(Color::WHITE)).at(Vec3::NEG_Z * 3.0));
    scene.add(cube(Physical::new(Color::WHITE).transmission(1.0)).at(Vec3::X * 3.0));
    let settings = bench.renderer.settings_mut();
    settings.tone_mapping = ToneMapping::Neutral;
    settings.effects =
        vec![Effect::ambient_occlusion(), Effect::bloom(), Effect::motion_blur(), Effect::light_shafts()];
    scene.add(cube(Pbr::new(Color::RED)))
}

#[test]
fn a_steady_frame_creates_nothing_at_any_size() {
    for size in [Size::new(640, 480), Size::new(3840, 2160), Size::new(7680, 4320)] {
        let mut bench = Bench::new();
        let turning = add_every_technique(&mut bench);
        let mut hud = Scene::new();
        hud.add(Mesh::new(Rectangle::new(50.0, 50.0), Unlit::new(Color::RED)));
        let screen = RenderTarget::new((2048, 2048));
        for frame in 0..12 {
            bench.scene[turning].rotate_y(Angle::degrees(3.0));
            bench.scene[bench.camera].translate(Vec3::X * 0.01);
            let view = View::new(&bench.scene, bench.camera);
            let corner = Rect::new(0, 0, size.width / 4, size.height / 3);
            let renderer = &mut bench.renderer;
            renderer.begin_frame(size).unwrap();
            renderer.render((&screen).into(), &view).unwrap();
            renderer.render(Target::Frame, &view).unwrap();
            renderer.render(Target::Frame, &view.viewport(corner)).unwrap();
            renderer.render(Target::Frame, &View::hud(&hud, 1.0)).unwrap();
            renderer.present().unwrap();
            let created = bench.count(is_creation);
            // The second frame is the first to store its depth, as the first showed that it is needed.
            assert!(frame < 2 || created == 0, "frame {frame} of {size} creates {created}");
            assert!(frame > 0 || created > 20);
        }
    }
}

#[test]
fn large_targets_that_take_turns_outside_frames_settle_too() {
    let mut bench = Bench::new();
    bench.scene.add(cube(Pbr::new(Color::RED)));
    bench.renderer.settings_mut().tone_mapping = ToneMapping::Neutral;
    let targets = [(3840, 2160), (3000, 2000), (2560, 1440)].map(RenderTarget::new);
    for round in 0..6 {
        for target in &targets {
            bench.renderer.render(target.into(), &View::new(&bench.scene, bench.camera)).unwrap();
        }
        let created = bench.count(is_creation);
        assert!(round < 2 || created == 0, "round {round} creates {created}");
    }
}

#[test]
fn dragging_a_windows_edge_leaves_few_textures_behind() {
    let mut bench = Bench::new();
    bench.scene.add(cube(Pbr::new(Color::RED)));
    bench.renderer.settings_mut().tone_mapping = ToneMapping::Neutral;
    for width in 3800..3900 {
        bench.renderer.begin_frame(Size::new(width, 2160)).unwrap();
        bench.renderer.render(Target::Frame, &View::new(&bench.scene, bench.camera)).unwrap();
        bench.renderer.present().unwrap();
        // The frame, its three attachments, and no more than 128 MiB of older ones.
        assert!(bench.renderer.stats().live_textures <= 6, "{:?}", bench.renderer.stats());
    }
}

#[test]
fn a_large_image_stays_within_the_memory_budget() {
    for budget in [512 * MIB, 64 * MIB] {
        let mut bench = Bench::new();
        bench.scene.add(cube(Pbr::new(Color::RED)));
        bench.target = RenderTarget::new((8192, 8192));
        bench.renderer.settings_mut().tone_mapping = ToneMapping::Neutral;
        bench.renderer.settings_mut().memory_budget = budget;
        bench.frame();
        let attachments = created_bytes(&bench.recording) - 256 * MIB;
        assert!((budget / 2..=budget).contains(&attachments), "{} MiB", attachments / MIB);
        bench.frame();
        assert_eq!(bench.count(is_creation), 0);
    }
}

#[test]
fn what_needs_the_whole_image_is_drawn_whole_whatever_the_budget() {
    let screen_door = "fn surface(in: Fragment) -> Surface { var out = default_surface(in); out.alpha = fract(in.pixel.y); return out; }";
    for (material, effects, passes) in [
        (Pbr::new(Color::RED).into_material(), vec![], 63),
        (Pbr::new(Color::RED).into_material(), vec![Effect::vignette()], 1),
        (Physical::new(Color::RED).transmission(1.0).into_material(), vec![], 1),
        (Material::from_wgsl(screen_door).unwrap(), vec![], 1),
    ] {
        let mut bench = Bench::new();
        bench.scene.add(cube(material));
        bench.renderer.settings_mut().memory_budget = 0;
        bench.renderer.settings_mut().effects = effects;
        bench.frame();
        assert_eq!(bench.count(|call| matches!(call, Call::Pass { name, .. } if name == "scene")), passes);
    }
}

/// The attachments that the scene's passes store, in one frame of some views.
fn stored_by_frame(bench: &mut Bench, clears: &[Clear]) -> usize {
    bench.renderer.begin_frame(Size::new(800, 600)).unwrap();
    for &clear in clears {
        bench.renderer.render(Target::Frame, &View::new(&bench.scene, bench.camera).clear(clear)).unwrap();
    }
    bench.renderer.present().unwrap();
    let stored =
        |call| if let Call::Pass { name, stored, .. } = call { stored.len() * usize::from(name == "scene") } else { 0 };
    bench.recording.take().into_iter().map(stored).sum()
}

#[test]
fn multisampled_attachments_are_stored_only_for_a_view_that_reads_them() {
    let mut bench = Bench::new();
    bench.scene.add(cube(Pbr::new(Color::RED)));
    assert_eq!(stored_by_frame(&mut bench, &[Clear::All]), 0);
    assert_eq!(stored_by_frame(&mut bench, &[Clear::All, Clear::Depth]), 0);
    stored_by_frame(&mut bench, &[Clear::All, Clear::Nothing]);
    assert_eq!(stored_by_frame(&mut bench, &[Clear::All, Clear::Nothing]), 2);
}

#[test]
fn the_multisampled_attachments_of_an_image_need_no_memory() {
    let mut bench = Bench::new();
    bench.scene.add(cube(Pbr::new(Color::RED)));
    let view = View::new(&bench.scene, bench.camera);
    bench.renderer.render_image(&view, Size::new(64, 64), crate::Reading::Blocking).unwrap().now().unwrap();
    let created = created_textures(&bench.recording);
    let kinds: Vec<_> = created.iter().map(|desc| (desc.samples.count(), desc.memoryless)).collect();
    assert_eq!(kinds, [(1, false), (4, true), (4, true)]);
}
