//! `Framing`, against the projection of every vertex. The command's tests look at its pictures.

use chiaro::prelude::*;
use chiaro::scene::{Framing, Interpolation, Property, Side, Track};

/// The least and the greatest place of some points in a picture, from 0 to 1. All must lie between the clip planes.
fn extent(scene: &Scene, camera: NodeId, points: impl IntoIterator<Item = Vec3>) -> [Vec2; 2] {
    let view = scene.viewpoint(camera, (300, 200)).unwrap();
    let seen = Aabb::from_points(points.into_iter().map(|point| view.project(point).unwrap()));
    assert!(view.camera().near < seen.min.z && seen.max.z < view.camera().far);
    [seen.min, seen.max].map(|corner| corner.truncate() / view.size())
}

#[track_caller]
fn assert_fills_and_is_centred([low, high]: [Vec2; 2]) {
    assert!(
        ((high - low).max_element() - 0.9).abs() < 0.01 && (low + high).abs_diff_eq(Vec2::ONE, 0.01),
        "{low} to {high}"
    );
}

#[test]
fn large_instanced_meshes_are_fitted_by_a_camera_with_a_parent() -> chiaro::Result<()> {
    let ring = Geometry::new(Torus::new(1.0, 0.2).segments(400, 100))?;
    let poses = [Affine3A::from_rotation_z(0.7), Affine3A::from_translation(vec3(3.0, 1.0, -4.0))];
    let mut scene = Scene::new();
    scene.add(Mesh::new(&ring, Pbr::new(Color::WHITE)).instanced(Instances::new(poses)));
    scene.add(Mesh::new(Plane::new(99.0, 99.0), ShadowCatcher::new(Color::BLACK)));
    let rig = scene.add(Group.at(Vec3::splat(7.0)).rotated(Quat::from_rotation_x(1.0)));
    let data = ring.data();
    let framing = Framing::of(&scene);
    for (lens, side) in
        [(Camera::default(), Side::Iso), (Camera::default(), Side::Top), (Camera::orthographic(1.0), Side::Left)]
    {
        let camera = scene.add_child(rig, lens)?;
        framing.clone().side(side).apply(&mut scene, camera, 1.5)?;
        let points = poses.iter().flat_map(|pose| data.positions().iter().map(|&point| pose.transform_point3(point)));
        assert_fills_and_is_centred(extent(&scene, camera, points));
    }
    Ok(())
}

#[test]
fn there_is_room_for_all_of_an_animation() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    let cube = scene.add(Mesh::new(Cuboid::cube(2.0), Pbr::new(Color::WHITE)));
    let camera = scene.add(Camera::default());
    let slide = Track::new(Property::Position, Interpolation::Linear, [0.0, 1.0], [0.0, 0.0, 0.0, 9.0, 0.0, 0.0])?;
    Framing::of(&scene).through(&scene, &Animation::new("slide", [(cube, slide)])).apply(&mut scene, camera, 1.5)?;
    assert_fills_and_is_centred(extent(&scene, camera, Aabb::new(Vec3::NEG_ONE, vec3(10.0, 1.0, 1.0)).corners()));
    Ok(())
}

#[test]
fn nothing_leaves_the_camera_alone_one_point_is_in_the_middle_and_bad_arguments_are_errors() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::default().at(Vec3::X));
    Framing::of(&scene).apply(&mut scene, camera, 1.5)?;
    assert_eq!(scene[camera].position(), Vec3::X);
    let framing = Framing::of_points([Vec3::ONE, Vec3::NAN]);
    framing.apply(&mut scene, camera, 1.5)?;
    assert!(extent(&scene, camera, [Vec3::ONE])[0].abs_diff_eq(Vec2::splat(0.5), 1e-4));
    let group = scene.add(Group);
    assert!(framing.apply(&mut scene, group, 1.5).unwrap_err().to_string().contains("not a camera"));
    assert!(framing.apply(&mut scene, camera, 0.0).unwrap_err().to_string().contains("aspect"));
    Ok(())
}
