//! A renderer that runs for long gives back all that it takes. This is a program of its own, so that the memory of the
//! process is that of the one test.

use chiaro::prelude::*;
use chiaro::{BackendKind, Stats, Target};
use test_support::Random;
use test_support::memory::{Capped, in_use};

#[global_allocator]
static ALLOCATOR: Capped = Capped;

const ROUNDS: u64 = 10;
const FRAMES_IN_A_ROUND: usize = 1000;
/// What a renderer keeps for the next picture goes after 64 that do not use it.
const QUIET_FRAMES: usize = 70;

/// What the drivers hold is seen only here.
fn resident_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB")?.parse().ok());
    kibibytes.unwrap_or(0_usize) << 10
}

fn live(stats: Stats) -> [usize; 3] {
    [stats.live_buffers, stats.live_textures, stats.live_pipelines]
}

/// Its geometry, material and texture are all new.
fn new_node(random: &mut Random) -> chiaro::Result<Node> {
    let color = Color::hsl(random.between(0.0, 1.0), 1.0, 0.5);
    let shape = Sphere::new(random.between(0.1, 1.0)).segments(3 + random.below(6) as u32, 3);
    let node: Node = match random.below(5) {
        0 => PointLight::new(color).range(3.0).into(),
        1 => SpotLight::new(color).shadows_with(Shadows::default().resolution(64)).into(),
        2 => Mesh::new(shape, Lambert::textured(Texture::from_fn((8, 8), |_, _| color)?)).into(),
        3 => Mesh::new(shape, Unlit::new(color)).instanced(Instances::new([Affine3A::IDENTITY; 2])).into(),
        _ => Mesh::new(shape, Unlit::new(color.with_alpha(0.5))).into(),
    };
    Ok(node.at(random.point(2.0)))
}

fn frame(renderer: &mut Renderer, scene: &Scene, camera: NodeId, size: (u32, u32)) -> chiaro::Result<()> {
    if renderer.begin_frame(size)? {
        renderer.render_view(Target::Frame, &View::new(scene, camera))?;
    }
    renderer.present()?;
    renderer.wait()
}

/// Ends with the scene and the settings as it found them.
fn churn(renderer: &mut Renderer, scene: &mut Scene, camera: NodeId, mut random: Random) -> chiaro::Result<()> {
    let (mut nodes, mut size) = (Vec::new(), (8, 8));
    for index in 0..FRAMES_IN_A_ROUND - QUIET_FRAMES {
        nodes.push(scene.add(new_node(&mut random)?));
        if nodes.len() > 4 {
            scene.remove(nodes.swap_remove(random.below(5)));
        }
        if index % 10 == 0 {
            let mut effects = vec![vec![], vec![], vec![Effect::bloom()], vec![Effect::invert(), Effect::fxaa()]];
            renderer.settings_mut().effects = effects.swap_remove(index / 10 % 4);
        }
        if index % 7 == 0 {
            size = [(0, 0), (1, 1), (1 + random.below(24) as u32, 1 + random.below(24) as u32)][random.below(3)];
        }
        frame(renderer, scene, camera, if index % 333 == 20 { (1920, 1080) } else { size })?;
    }
    nodes.into_iter().for_each(|node| _ = scene.remove(node));
    renderer.settings_mut().effects.clear();
    (0..QUIET_FRAMES).try_for_each(|_| frame(renderer, scene, camera, (8, 8)))
}

#[test]
fn ten_thousand_frames_of_change_leave_resources_and_memory_as_they_were() -> chiaro::Result<()> {
    for backend in test_support::BACKENDS {
        let mut renderer = Renderer::builder().backend(backend.parse::<BackendKind>()?).headless()?;
        renderer.settings_mut().samples = Samples::One;
        let mut scene = Scene::new();
        scene.add(Mesh::new(Cuboid::cube(1.0), Lambert::new(Color::WHITE)));
        let camera = scene.add(Camera::default().at(Vec3::Z * 6.0));
        frame(&mut renderer, &scene, camera, (8, 8))?;
        let start = live(renderer.stats());

        let mut ends = Vec::new();
        for round in 0..ROUNDS {
            churn(&mut renderer, &mut scene, camera, Random(round))?;
            ends.push((live(renderer.stats()), in_use(), resident_bytes()));
        }
        println!("{backend}: {start:?} {ends:?}");
        assert!(ends.iter().all(|(live, ..)| live[..2] == start[..2]), "{backend}: {start:?} {ends:?}");
        // Pipelines are kept, so the first rounds compile all that there is.
        let ((settled, heap, resident), last) = (ends[2], ends[ends.len() - 1]);
        assert_eq!(last.0, settled, "{backend}");
        assert!(last.1 < heap + (64 << 10) && last.2 < resident + (16 << 20), "{backend}: {ends:?}");
    }
    Ok(())
}
