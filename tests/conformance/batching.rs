//! The fast path changes the cost of a picture, and never the picture.

use chiaro::gpu::Device;
use chiaro::prelude::*;
use test_support::{Random, assert_similar};

use crate::harness::*;

#[test]
fn ten_thousand_moving_nodes_with_their_own_colours_are_one_draw() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(100.0);
        let color = |x: u8, y: u8| [x * 2, y * 2, 77, 255];
        let cells = (0..100).flat_map(|y| (0..100).map(move |x| (x, y)));
        let place = |(x, y): (u8, u8)| {
            Mesh::new(Cuboid::cube(1.0), Unlit::new(Color::srgb8(color(x, y)))).at(vec3(
                f32::from(x) - 49.5,
                49.5 - f32::from(y),
                0.0,
            ))
        };
        let nodes: Vec<_> = cells.map(|cell| scene.add(place(cell))).collect();
        let first = renderer.render_image(&scene, camera, (100, 100))?;
        assert_eq!(first, Image::from_fn((100, 100), |x, y| color(x as u8, y as u8)));
        for _ in 2..=10 {
            nodes.iter().for_each(|&node| scene[node].rotate_z(Angle::degrees(90.0)));
            assert_eq!(renderer.render_image(&scene, camera, (100, 100))?, first);
            assert_eq!(
                (renderer.stats().draws, renderer.stats().triangles, renderer.stats().compiles),
                (1, 120_000, 0)
            );
        }
        Ok([first])
    });
}

/// A scene that is edited at random, with handles to what it shares.
struct Workshop {
    random: Random,
    scene: Scene,
    nodes: Vec<NodeId>,
    geometries: Vec<Geometry>,
    materials: Vec<Material>,
    texture: Texture,
    instances: Instances,
}

impl Workshop {
    fn new() -> chiaro::Result<Self> {
        let path = || (0..5_u8).map(|it| Quat::from_rotation_z(f32::from(it) * 2.0) * Vec3::X);
        let geometries = vec![
            Cuboid::cube(1.0).into(),
            Cuboid::cube(1.0).into(),
            Icosphere::new(0.7).subdivisions(1).into(),
            GeometryData::line_loop(path()).into(),
            GeometryData::points(path()).into(),
        ];
        let texture = Texture::from_fn((8, 8), |x, y| Color::hsl((x + y) as f32 / 14.0, 1.0, 0.5))?;
        let materials = vec![
            Pbr::new(Color::RED).into(),
            Pbr::new(Color::GREEN).into(),
            Pbr::textured(&texture).into(),
            Unlit::new(Color::BLUE.with_alpha(0.5)).double_sided().into(),
            Unlit::new(Color::RED.with_alpha(0.3)).double_sided().into(),
        ];
        let instances = Instances::colored([
            (Affine3A::IDENTITY, Color::WHITE),
            (Affine3A::from_translation(Vec3::X * 2.0), Color::GREEN),
        ]);
        Ok(Self {
            random: Random(11),
            scene: Scene::new(),
            nodes: Vec::new(),
            geometries,
            materials,
            texture,
            instances,
        })
    }

    fn edit(&mut self) -> chiaro::Result<()> {
        let Self { random, scene, nodes, .. } = self;
        nodes.retain(|&node| scene.contains(node));
        let (geometry, material) = (&self.geometries[random.below(5)], &self.materials[random.below(5)]);
        let mesh = Mesh::new(geometry, material);
        if nodes.len() < 30 {
            nodes.push(scene.add(mesh.at(random.point(9.0))));
            return Ok(());
        }
        let [node, other] = [(); 2].map(|()| nodes[random.below(nodes.len())]);
        match random.below(16) {
            0 => _ = scene.remove(node),
            1 => nodes.push(scene.add_child(node, mesh.at(random.point(3.0)))?),
            // A cycle is refused, which is as good an edit as any.
            2 => _ = scene.reparent(node, other),
            3 => scene[node].set_position(random.point(9.0)),
            4 => scene[node].rotate(Quat::from_scaled_axis(random.point(2.0))),
            5 => scene[node].stretch_local(vec3(-1.0, 1.1, 0.9)),
            6 => scene[node].set_visible(random.below(2) == 0),
            7 => scene[node].set_layers(Layers::only(random.below(2) as u8)),
            8 => scene[node] = mesh.instanced(&self.instances).at(random.point(6.0)),
            9 => scene[node] = DirectionalLight::new(Color::WHITE).intensity(0.3).shining(random.point(1.0)),
            10 => material.set("color", Color::hsl(random.between(0.0, 1.0), 1.0, 0.5).with_alpha(0.6))?,
            11 => material.edit_state(|state| {
                (state.line_width, state.point_size) = (random.between(1.0, 9.0), random.between(1.0, 20.0))
            }),
            12 => geometry.set_positions(random.below(5), &[random.point(4.0)])?,
            13 => self.texture.write(
                random.below(7) as u32,
                3,
                Image::from_fn((2, 2), |_, _| [random.below(256) as u8, 9, 9, 255]),
            )?,
            14 => self.instances.set_transform(
                1,
                Affine3A::from_translation(random.point(9.0)) * Affine3A::from_scale(random.point(2.0)),
            )?,
            _ => scene[node] = mesh.billboard(Billboard::Facing).at(random.point(9.0)),
        }
        Ok(())
    }
}

#[test]
fn after_any_edits_the_picture_is_that_of_a_fresh_scene_with_no_shortcuts() {
    let mut spare_devices = on_each_device(Ok).into_iter();
    let last_pictures = on_each_device(|device: Device| {
        let (mut kept, mut plain) =
            (Renderer::from_device(device), Renderer::from_device(spare_devices.next().unwrap()));
        (plain.settings_mut().culling, plain.settings_mut().batching) = (false, false);
        let mut workshop = Workshop::new()?;
        workshop.scene.add(AmbientLight::new(Color::WHITE).intensity(0.4));
        let camera = workshop.scene.add(Camera::default().at(Vec3::Z * 9.0));
        let (mut draws, mut image) = ([0; 2], None);
        for round in 0..120 {
            (0..if round == 0 { 40 } else { round % 4 }).try_for_each(|_| workshop.edit())?;
            if round % 10 == 9 {
                workshop.scene[camera] = Camera::default().at(workshop.random.point(12.0)).looking_at(Vec3::ZERO);
            }
            // To a renderer a clone is a new scene, and a copy of a geometry is a new geometry.
            let mut fresh = workshop.scene.clone();
            for (id, _) in workshop.scene.iter() {
                fresh[id]
                    .mesh_mut()
                    .into_iter()
                    .for_each(|mesh| mesh.geometry = GeometryData::clone(&mesh.geometry.data()).into());
            }
            let picture = image.insert(kept.render_image(&workshop.scene, camera, (96, 64))?);
            assert_similar(
                &format!("{}-{round}", test_name()),
                picture,
                &plain.render_image(&fresh, camera, (96, 64))?,
                0,
                1.0,
            );
            draws = [draws[0] + kept.stats().draws, draws[1] + plain.stats().draws];
        }
        assert!(draws[0] > 500 && draws[0] < draws[1], "the shortcuts were taken: {draws:?}");
        Ok(image.unwrap())
    });
    last_pictures.iter().for_each(|picture| test_support::assert_parity(&test_name(), picture, &last_pictures[0]));
}

#[test]
fn renderers_of_different_backends_take_turns_on_one_scene() {
    let mut renderers = on_each_device(|device| Ok(Renderer::from_device(device)));
    renderers.extend(on_each_device(|device| Ok(Renderer::from_device(device))));
    let (mut scene, camera) = flat_stage(8.0);
    let dot = scene.add(square(1.0, Unlit::new(Color::GREEN)));
    for step in 0..8 {
        scene[dot].set_position(vec3(step as f32 - 3.5, 3.5, 0.0));
        let turn = step as usize % renderers.len();
        let image = renderers[turn].render_image(&scene, camera, (8, 8)).unwrap();
        assert_eq!((image.pixel(step, 0), count(&image, BLACK)), (GREEN, 63));
        if step == 4 {
            renderers.pop();
        }
    }
}
