//! Pipelines that are compiled ahead spare every later frame.

use chiaro_geometry::{Angle, Plane, Rectangle};
use chiaro_light::{BlobShadow, ExpectedLight, HemisphereLight, ShadowEdge, Shadows, SpotLight};
use chiaro_material::{Lambert, Mirror, Physical};
use chiaro_postfx::{Effect, ToneMapping};
use chiaro_scene::Node;

use super::*;
use crate::Progress;

/// Returns each step's progress, and how many pipelines it compiled.
fn compile(bench: &mut Bench) -> Vec<(Progress, u64)> {
    let mut steps = Vec::new();
    loop {
        let view = View::new(&bench.scene, bench.camera);
        let progress = bench.renderer.compile_step((&bench.target).into(), &view).unwrap();
        steps.push((progress, bench.renderer.stats().compiles));
        if progress.is_done() {
            return steps;
        }
    }
}

#[test]
fn no_frame_compiles_anything_wherever_the_camera_goes() {
    let mut bench = Bench::new();
    bench.renderer.settings_mut().tone_mapping = ToneMapping::Neutral;
    bench.renderer.settings_mut().transparency = crate::Transparency::Exact { layers: 1 };
    bench.renderer.settings_mut().effects = vec![Effect::ambient_occlusion(), Effect::bloom()];
    let scene = &mut bench.scene;
    scene[bench.camera] = Camera::default().at(Vec3::Y);
    scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(vec3(-1.0, -2.0, -1.0)));
    scene.add(Mesh::new(Plane::new(60.0, 60.0), Lambert::new(Color::WHITE)));
    scene.add(cube(Pbr::new(Color::RED)).at(vec3(0.0, 1.0, -5.0)));
    scene.add(cube(Pbr::new(Color::BLUE)).at(vec3(0.0, 1.0, 5.0)));
    scene.add(cube(Physical::new(Color::WHITE).transmission(1.0)).at(vec3(5.0, 1.0, 0.0)));
    scene.add(cube(Pbr::new(Color::RED.with_alpha(0.5)).double_sided()).at(vec3(-5.0, 1.0, 0.0)));
    scene.add(cube(Pbr::new(Color::BLUE.with_alpha(0.5))).at(vec3(-5.2, 1.2, 0.3)));
    scene.add(cube(Physical::new(Color::RED).transmission(1.0).double_sided()).at(vec3(7.0, 1.0, 0.0)));
    scene.add(Mesh::new(Rectangle::new(2.0, 2.0), Mirror::new(Color::WHITE)).at(vec3(3.0, 1.0, 9.0)));

    let steps = compile(&mut bench);
    let total = steps.len();
    assert!(total > 10 && steps.iter().zip(1..).all(|((progress, _), done)| *progress == Progress { done, total }));
    assert!(steps[1..total - 1].iter().all(|(_, compiles)| *compiles == 1), "{steps:?}");
    let mut map_counts = std::collections::BTreeSet::new();
    for step in 0..24 {
        bench.scene[bench.camera].rotate_y(Angle::degrees(30.0));
        if step >= 12 {
            let far_away = Camera::default().at(vec3(0.0, 20.0, 30.0) * (step - 11) as f32);
            bench.scene[bench.camera] = far_away.looking_at(Vec3::ZERO);
        }
        assert_eq!(bench.frame().compiles, 0, "step {step}");
        map_counts.insert(bench.renderer.shadow_report().maps);
    }
    assert!(map_counts.len() > 1 && map_counts.contains(&1), "{map_counts:?}");
    assert_eq!(compile(&mut bench), [(Progress { done: 1, total: 1 }, 0)]);
}

#[test]
fn a_light_that_was_expected_compiles_nothing() {
    let soft = Shadows::default().edge(ShadowEdge::Soft(0.1));
    let lamp = || Node::from(PointLight::new(Color::WHITE).range(1.0));
    let cases: [(&[ExpectedLight], Vec<Node>); 8] = [
        (&[ExpectedLight::Directional], vec![DirectionalLight::new(Color::WHITE).into(); 2]),
        (&[ExpectedLight::Point], vec![lamp()]),
        (&[ExpectedLight::Spot], vec![SpotLight::new(Color::WHITE).into()]),
        (&[ExpectedLight::Hemisphere], vec![HemisphereLight::new(Color::WHITE, Color::RED).into()]),
        (&[ExpectedLight::BlobShadow], vec![BlobShadow::new(1.0).into()]),
        (&[ExpectedLight::Many], vec![lamp(); 20]),
        (
            &[ExpectedLight::Spot, ExpectedLight::Shadows],
            vec![SpotLight::new(Color::WHITE).shadows().at(Vec3::Z * 3.0); 2],
        ),
        (
            &[ExpectedLight::Point, ExpectedLight::SoftShadows],
            vec![PointLight::new(Color::WHITE).shadows_with(soft).into()],
        ),
    ];
    for (kinds, lights) in cases {
        let compiles_with = |expected: &[ExpectedLight]| {
            let mut bench = Bench::new();
            bench.renderer.settings_mut().expected_lights = expected.to_vec();
            bench.scene.add(cube(Pbr::new(Color::RED)));
            compile(&mut bench);
            let add = |light: &Node| {
                bench.scene.add(light.clone());
                bench.frame().compiles
            };
            lights.iter().map(add).sum::<u64>()
        };
        assert!(compiles_with(&[]) > 0, "{kinds:?}");
        assert_eq!(compiles_with(kinds), 0, "{kinds:?}");
    }
}
