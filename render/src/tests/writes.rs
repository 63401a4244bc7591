//! A frame makes few buffer writes, however its changes are scattered.

use chiaro_core::{Rect, Size};
use chiaro_geometry::{Angle, GeometryData};
use chiaro_postfx::Effect;

use super::*;
use crate::Target;

const MOST_WRITES: usize = 32;

fn is_write(call: &Call) -> bool {
    matches!(call, Call::WriteBuffer { .. })
}

fn place(index: usize, side: usize) -> Vec3 {
    vec3((index % side) as f32, (index / side) as f32, 0.0) * 18.0 / side as f32 - vec3(9.0, 9.0, 0.0)
}

#[test]
fn scattered_nodes_take_few_writes() {
    let mut bench = Bench::new();
    let shape = Geometry::new(Cuboid::cube(0.01)).unwrap();
    let paint = Pbr::new(Color::RED).into_material();
    let nodes: Vec<_> =
        (0..100_000).map(|index| bench.scene.add(Mesh::new(&shape, &paint).at(place(index, 317)))).collect();
    bench.frame();
    for every in [50, 5000] {
        for &node in nodes.iter().step_by(every) {
            bench.scene[node].rotate_z(Angle::degrees(5.0));
        }
        bench.frame();
        let writes = bench.count(is_write);
        assert!((1..=MOST_WRITES).contains(&writes), "{writes} for one node in {every}");
    }
}

#[test]
fn changes_in_every_kind_of_data_and_several_views_take_few_writes() {
    let mut bench = Bench::new();
    bench.renderer.settings_mut().effects = vec![Effect::ambient_occlusion(), Effect::bloom()];
    for x in [-4.0, 0.0, 4.0] {
        bench.scene.add(PointLight::new(Color::WHITE).shadows().at(vec3(x, 0.0, 3.0)));
    }
    let mut parts = Vec::new();
    for index in 0..100 {
        let shape = Geometry::new(Sphere::new(0.2 + index as f32 / 1000.0)).unwrap();
        let line = Geometry::new(GeometryData::line_strip([Vec3::ZERO, Vec3::X, Vec3::Y])).unwrap();
        let instances = Instances::new([Affine3A::IDENTITY; 3]);
        let paint = Pbr::new(Color::RED).into_material();
        let node = bench.scene.add(Mesh::new(&shape, &paint).instanced(instances.clone()).at(place(index, 10)));
        bench.scene.add(Mesh::new(&line, &paint).at(place(index, 10)));
        parts.push((node, shape, line, instances, paint));
    }

    for frame in 0..6 {
        let shift = Vec3::X * frame as f32 / 100.0;
        bench.scene[bench.camera].translate(shift);
        for (node, shape, line, instances, paint) in &parts {
            bench.scene[*node].rotate_z(Angle::degrees(5.0));
            shape.set_positions(3, &[shift]).unwrap();
            line.set_positions(1, &[Vec3::X + shift]).unwrap();
            instances.set_transform(1, Affine3A::from_translation(shift)).unwrap();
            paint.set("roughness", shift.x).unwrap();
        }
        bench.renderer.begin_frame(Size::new(800, 600)).unwrap();
        for (x, y) in [(0, 0), (400, 0), (0, 300), (400, 300)] {
            let view = View::new(&bench.scene, bench.camera).viewport(Rect::new(x, y, 400, 300));
            bench.renderer.render(Target::Frame, &view).unwrap();
        }
        bench.renderer.present().unwrap();
        let writes = bench.count(is_write);
        // The first frame uploads the meshes.
        assert!(frame == 0 || (1..=MOST_WRITES).contains(&writes), "{writes} in frame {frame}");
    }
}

#[test]
fn geometry_that_is_replaced_in_every_frame_keeps_its_buffers() {
    let mut bench = Bench::new();
    let shape = Geometry::new(Sphere::new(1.0)).unwrap();
    bench.scene.add(Mesh::new(&shape, Pbr::new(Color::RED)));
    for frame in 0..6 {
        shape.replace(Sphere::new(1.0 + frame as f32)).unwrap();
        bench.frame();
        let created = bench.count(|call| matches!(call, Call::CreateBuffer(..)));
        assert_eq!(created > 0, frame == 0, "{created} in frame {frame}");
    }
}

#[test]
fn shared_buffers_are_freed_with_what_they_hold() {
    let mut bench = Bench::new();
    bench.scene.add(cube(Unlit::new(Color::RED)));
    let before = bench.frame().live_buffers;
    let crowd = |count| cube(Unlit::new(Color::RED)).instanced(Instances::new(vec![Affine3A::IDENTITY; count]));
    let nodes = [20_000, 30_000, 40_000].map(|count| bench.scene.add(crowd(count)));
    assert_eq!(bench.frame().live_buffers, before + 3);
    for node in nodes {
        bench.scene.remove(node);
    }
    assert_eq!(bench.frame().live_buffers, before);
}
