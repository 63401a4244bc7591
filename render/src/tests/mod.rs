//! What a frame costs, counted on the recording backend.

mod compiling;
mod imports;
mod layers;
mod memory;
mod variants;
mod writes;

use chiaro_core::gpu::{Call, Device, Recording, RecordingBackend, Stats};
use chiaro_core::{Color, Image, RenderTarget, Texture};
use chiaro_geometry::{Cuboid, Geometry, Sphere};
use chiaro_light::{DirectionalLight, PointLight};
use chiaro_material::{Material, Pbr, Style, Unlit};
use chiaro_scene::{Camera, Culling, Group, Instances, Mesh, NodeId, Place, Scene};
use glam::{Affine3A, Vec3, vec3};
use test_support::memory::{Capped, allocations_of};

use crate::{SceneRenderer, View};

#[global_allocator]
static ALLOCATOR: Capped = Capped;

struct Bench {
    renderer: SceneRenderer,
    recording: Recording,
    target: RenderTarget,
    scene: Scene,
    camera: NodeId,
}

impl Bench {
    /// The camera sees x and y from −10 to 10.
    fn new() -> Self {
        let (recording, mut scene) = (Recording::default(), Scene::new());
        let camera = scene.add(Camera::orthographic(20.0).at(Vec3::Z * 50.0));
        let renderer = SceneRenderer::new(Device::new(RecordingBackend::new(&recording)));
        Self { renderer, recording, target: RenderTarget::new((1000, 1000)), scene, camera }
    }

    fn frame(&mut self) -> Stats {
        self.recording.take();
        self.renderer.render((&self.target).into(), &View::new(&self.scene, self.camera)).unwrap();
        self.renderer.stats()
    }

    /// How many calls of some kind there were since the recording was last taken.
    fn count(&self, is_counted: impl Fn(&Call) -> bool) -> usize {
        self.recording.take().iter().filter(|call| is_counted(call)).count()
    }

    /// The triangles in one instance of each draw of the last frame.
    fn draws(&self) -> Vec<u32> {
        let calls = self.recording.take().into_iter();
        calls
            .filter_map(|call| if let Call::Draw { elements, .. } = call { Some(elements / 3) } else { None })
            .collect()
    }
}

fn cube(material: impl Into<Material>) -> Mesh {
    Mesh::new(Cuboid::cube(1.0), material)
}

#[test]
fn a_still_frame_uploads_nothing_and_a_small_change_little() {
    let mut bench = Bench::new();
    let paint = Pbr::new(Color::RED).into_material();
    let nodes: Vec<_> = (0..2000).map(|it| bench.scene.add(cube(&paint).at(Vec3::Z * it as f32 / 100.0))).collect();
    let sun = bench.scene.add(DirectionalLight::new(Color::WHITE));
    assert_eq!((bench.frame().draws, bench.frame().uploads), (1, 0));

    bench.scene[nodes[700]].translate(Vec3::X);
    bench.scene[sun].rotate_y(chiaro_geometry::Angle::degrees(5.0));
    paint.set("roughness", 0.9).unwrap();
    let stats = bench.frame();
    // One piece of 1 KiB each of the instances and the lights, and the material.
    assert!(stats.uploads == 3 && stats.uploaded_bytes <= 2 * 1024 + 64 && stats.compiles == 0, "{stats:?}");
}

#[test]
fn only_what_is_in_view_is_drawn_also_after_geometry_grows() {
    let mut bench = Bench::new();
    let (shape, paint) = (Geometry::new(Cuboid::cube(1.0)).unwrap(), Pbr::new(Color::RED).into_material());
    for at in 0..10_000 {
        bench.scene.add(Mesh::new(&shape, &paint).at(vec3((at % 100) as f32, (at / 100) as f32, 0.0) * 3.0));
    }
    (0..8).for_each(|_| assert_eq!(bench.frame().triangles, 12 * 4 * 4));
    shape.replace(Cuboid::cube(5.0)).unwrap();
    assert_eq!(bench.frame().triangles, 12 * 5 * 5);
}

#[test]
fn a_displaced_mesh_is_culled_only_by_a_margin_that_it_is_given() {
    let mut bench = Bench::new();
    let shifted = Material::from_wgsl("fn displace(in: Vertex) -> Vertex { return in; }").unwrap();
    let node = bench.scene.add(Group);
    for (culling, draws) in [(Culling::Auto, 1), (Culling::Margin(1.0), 0), (Culling::Margin(5.0), 1)] {
        bench.scene[node] = cube(&shifted).culling(culling).at(Vec3::X * 15.0);
        assert_eq!(bench.frame().draws, draws);
    }
}

#[test]
fn opaque_meshes_go_from_near_to_far_and_blended_ones_back_again() {
    let mut bench = Bench::new();
    for (around, z, alpha) in
        [(3, 0.0, 0.5), (4, 1.0, 1.0), (5, -9.0, 0.5), (6, 8.0, 1.0), (7, 4.0, 0.5), (8, -3.0, 1.0)]
    {
        bench.scene.add(
            Mesh::new(Sphere::new(1.0).segments(around, 2), Unlit::new(Color::RED.with_alpha(alpha))).at(Vec3::Z * z),
        );
    }
    bench.frame();
    assert_eq!(bench.draws(), [6, 4, 8, 5, 3, 7].map(|around| 2 * around));
}

#[test]
fn dropping_the_last_handle_frees_the_copy_on_the_device() {
    let mut bench = Bench::new();
    bench.scene.add(cube(Unlit::new(Color::RED)));
    let live = |stats: Stats| (stats.live_buffers, stats.live_textures);
    let before = live(bench.frame());

    let texture = Texture::from_fn((4, 4), |_, _| Color::RED).unwrap();
    let node = bench
        .scene
        .add(Mesh::new(Sphere::new(1.0), Unlit::textured(&texture)).instanced(Instances::new([Affine3A::IDENTITY])));
    // Its vertices and its indices. The instances lie in a shared buffer.
    assert_eq!(live(bench.frame()), (before.0 + 2, before.1 + 1));
    bench.scene.remove(node);
    assert_eq!(live(bench.frame()), (before.0, before.1 + 1));
    drop(texture);
    assert_eq!(live(bench.frame()), before);

    // Another scene and target, drawn once and dropped.
    bench.renderer.render((&RenderTarget::new((9, 9))).into(), &View::new(&bench.scene.clone(), bench.camera)).unwrap();
    assert_eq!((0..70).map(|_| live(bench.frame())).last(), Some(before));
}

#[test]
fn part_of_a_texture_is_uploaded_alone() {
    let mut bench = Bench::new();
    let texture = Texture::from_fn((256, 256), |_, _| Color::RED).unwrap();
    bench.scene.add(cube(Unlit::textured(&texture)));
    assert!(bench.frame().uploaded_bytes > 256 * 256 * 4);
    texture.write(100, 100, Image::from_fn((4, 4), |_, _| [9; 4])).unwrap();
    assert!((64..3000).contains(&bench.frame().uploaded_bytes));
}

#[test]
fn the_pipeline_cache_is_bounded() {
    let mut bench = Bench::new();
    let node = bench.scene.add(Group);
    let most = (0..300).map(|bias| {
        bench.scene[node] = cube(Unlit::new(Color::RED).depth_bias(bias, 0.0)).into();
        bench.frame().live_pipelines
    });
    assert_eq!(most.max(), Some(257));
}

#[test]
fn a_chain_100_000_deep_is_drawn_and_follows_its_root() {
    let mut bench = Bench::new();
    let top = bench.scene.add(Group);
    let bottom = (0..100_000).fold(top, |parent, _| bench.scene.add_child(parent, Group).unwrap());
    bench.scene.add_child(bottom, cube(Unlit::new(Color::RED))).unwrap();
    assert_eq!(bench.frame().draws, 1);
    bench.scene[top].translate(Vec3::X * 99.0);
    assert_eq!(bench.frame().draws, 0);
}

#[test]
fn a_steady_frame_allocates_no_more_for_ten_times_the_objects() {
    let allocations = |count: usize| {
        let Bench { mut scene, camera, target, .. } = Bench::new();
        let mut renderer = SceneRenderer::new(Device::new(RecordingBackend::silent()));
        let shared = Geometry::new(Cuboid::cube(1.0)).unwrap();
        scene.add(DirectionalLight::new(Color::WHITE).shadows());
        // Each has its own material, some their own shape too, and some are blended or are lights.
        let object = |at: usize| -> chiaro_scene::Node {
            let paint = Pbr::new(Color::hsl(at as f32 / 99.0, 1.0, 0.5));
            match at % 8 {
                0 => PointLight::new(Color::WHITE).range(0.5).into(),
                1 => Mesh::new(Cuboid::cube(1.0 + at as f32 * 1e-4), paint).into(),
                2 => Mesh::new(&shared, paint.transparent()).into(),
                _ => Mesh::new(&shared, paint).into(),
            }
        };
        let place = |at: usize| vec3((at % 17) as f32 - 8.0, (at % 13) as f32 - 6.0, (at % 7) as f32);
        let nodes: Vec<_> = (0..count).map(|at| scene.add(object(at).at(place(at)))).collect();
        let mut frame = || {
            nodes.iter().for_each(|&node| scene[node].rotate_y(chiaro_geometry::Angle::degrees(90.0)));
            renderer.render((&target).into(), &View::new(&scene, camera)).unwrap();
        };
        (0..8).for_each(|_| frame());
        allocations_of(|| (0..3).for_each(|_| frame()))
    };
    let (few, many) = (allocations(400), allocations(4000));
    assert!(few > 0 && many <= few, "{few} for 400 objects, and {many} for 4,000");
}

#[test]
fn many_opaque_meshes_of_one_shape_are_sorted_whatever_their_depths() {
    let (mut bench, mut random) = (Bench::new(), test_support::Random(2));
    let (shape, paint) = (Geometry::new(Cuboid::cube(1.0)).unwrap(), Pbr::new(Color::RED).into_material());
    // A crowd at one depth, some spread evenly, and some very far.
    let depths = (0..600).map(|at| [3.0, random.between(-9.0, 49.0), -random.between(1.0, 9.0).powi(3)][at % 3]);
    let mut depths: Vec<f32> = depths.collect();
    depths.iter().for_each(|&z| _ = bench.scene.add(Mesh::new(&shape, &paint).at(Vec3::Z * z)));
    bench.frame();
    depths.sort_by(|a, b| b.total_cmp(a));
    let drawn = bench.renderer.opaque_depths(&bench.target, &View::new(&bench.scene, bench.camera));
    assert!(drawn.len() == 600 && drawn.iter().zip(&depths).all(|(a, b)| (a - b).abs() < 1e-4));
}

#[test]
fn draws_of_one_material_share_its_values() {
    let (mut bench, paint) = (Bench::new(), Pbr::new(Color::RED).into_material());
    (1..=50_u8).for_each(|side| _ = bench.scene.add(Mesh::new(Cuboid::cube(f32::from(side) / 10.0), &paint)));
    bench.frame();
    paint.set("roughness", 0.9).unwrap();
    let stats = bench.frame();
    assert!(stats.draws == 50 && stats.uploaded_bytes <= 64, "{stats:?}");
}

#[test]
fn the_pipeline_cache_of_effects_is_bounded() {
    let mut bench = Bench::new();
    let most = (0..140).map(|_| {
        let effect = chiaro_postfx::Effect::from_wgsl("fn effect(in: Pixel) -> vec4f { return in.color; }");
        bench.renderer.settings_mut().effects = vec![effect.unwrap()];
        bench.frame().live_pipelines
    });
    assert_eq!(most.max(), Some(129));
}
