use chiaro_core::Color;
use chiaro_geometry::{Angle, Cuboid, Ray, Rectangle};
use chiaro_material::{Sides, Style, Unlit};
use glam::{Affine3A, Quat, Vec3, vec2, vec3};

use crate::*;

#[track_caller]
fn assert_near(found: Vec3, expected: Vec3) {
    assert!(found.abs_diff_eq(expected, 1e-4), "{found} is not {expected}");
}

fn cube() -> Mesh {
    Mesh::new(Cuboid::cube(2.0), Unlit::new(Color::WHITE))
}

fn names(scene: &Scene) -> String {
    scene.iter().filter_map(|(_, node)| node.name()).collect()
}

/// A parent that is moved, turned and unevenly scaled.
fn awkward_parent(scene: &mut Scene) -> NodeId {
    let rotation = Quat::from_euler(glam::EulerRot::XYZ, 0.4, 1.1, -0.7);
    scene.add(Group.at(vec3(1.0, 2.0, 3.0)).rotated(rotation).stretched(vec3(2.0, -0.5, 3.0)))
}

#[test]
fn clip_planes_that_are_too_many_or_have_no_direction_are_refused() {
    use chiaro_geometry::ClipPlane;

    let plane = ClipPlane::new(Vec3::X, 0.0);
    let mut clipping = Clipping::new([plane; 8]).unwrap();
    assert_eq!(clipping.set_planes([plane; 9]), Err(SceneError::TooManyPlanes { count: 9, limit: 8 }));
    assert_eq!(clipping.set_planes([plane, ClipPlane::new(Vec3::ZERO, 0.0)]), Err(SceneError::BadPlane { index: 1 }));
    assert_eq!(clipping.planes(), [plane; 8]);
}

#[test]
fn a_scene_can_cross_threads() {
    let mut scene = Scene::new();
    let id = scene.add(cube());
    assert!(std::thread::scope(|scope| scope.spawn(|| scene.contains(id)).join().unwrap()));
    assert!(std::thread::spawn(move || scene.contains(id)).join().unwrap());
}

#[test]
fn the_tree_keeps_its_order_through_edits() {
    let mut scene = Scene::new();
    let [a, e] = ["a", "e"].map(|name| scene.add(Group.named(name)));
    let [b, d] = ["b", "d"].map(|name| scene.add_child(a, Group.named(name)).unwrap());
    let c = scene.add_child(b, Group.named("c")).unwrap();
    assert_eq!(names(&scene), "abcde");
    assert_eq!((scene.find("c"), scene.find_in(e, "c")), (Some(c), None));

    let copy = scene.duplicate(b).unwrap();
    assert_eq!((names(&scene).as_str(), scene.parent(copy)), ("abcdbce", Some(a)));
    scene.reparent(d, e).unwrap();
    assert_eq!(scene.remove(b).unwrap().name(), Some("b"));
    assert_eq!((names(&scene).as_str(), scene.len()), ("abced", 5));

    let newcomer = scene.add(Group);
    assert!(!scene.contains(b) && !scene.contains(c) && scene.remove(b).is_none() && scene.contains(newcomer));
    assert_eq!(scene.add_child(b, Group), Err(SceneError::Missing("parent")));

    let mut other = Scene::new();
    other.add_scene(&scene);
    assert!(names(&other) == "abced" && !other.contains(a));
}

#[test]
fn a_cycle_is_an_error_that_changes_nothing() {
    let mut scene = Scene::new();
    let arm = scene.add(Group.named("arm"));
    let hand = scene.add_child(arm, Group.named("hand")).unwrap();
    let error = scene.reparent_in_place(arm, hand).unwrap_err().to_string();
    assert!(error.contains("\"arm\" cannot become a child of node \"hand\""), "{error}");
    assert!(scene.reparent(hand, hand).is_err());
    assert_eq!((scene.parent(arm), scene.parent(hand)), (None, Some(arm)));
}

#[test]
fn a_chain_100_000_deep_needs_no_stack() {
    let mut scene = Scene::new();
    let top = scene.add(Group);
    let bottom = (0..100_000).fold(top, |parent, _| scene.add_child(parent, Group.at(Vec3::X)).unwrap());
    scene.add_child(bottom, cube()).unwrap();
    assert_eq!((scene.world_position(bottom).x, scene.bounds().max.x), (100_000.0, 100_001.0));
    scene.duplicate(top).unwrap();
    scene[top].set_visible(false);
    assert!(!scene.is_shown(bottom));
    scene.remove(top);
    assert_eq!(scene.clone().iter().count(), 100_002);
}

#[test]
fn local_and_parent_axes_differ() {
    let turned = || Group.rotated(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2)).at(Vec3::Y);
    let image = |change: &dyn Fn(&mut Node)| {
        let mut node = turned();
        change(&mut node);
        node.transform().to_affine().transform_point3(Vec3::X)
    };
    let quarter = Quat::from_rotation_z(std::f32::consts::FRAC_PI_2);
    assert_near(image(&|_| ()), vec3(0.0, 1.0, -1.0));
    assert_near(image(&|node| node.translate(Vec3::X)), vec3(1.0, 1.0, -1.0));
    assert_near(image(&|node| node.translate_local(Vec3::X)), vec3(0.0, 1.0, -2.0));
    assert_near(image(&|node| node.rotate(quarter)), vec3(0.0, 1.0, -1.0));
    assert_near(image(&|node| node.rotate_z(Angle::degrees(90.0))), vec3(0.0, 2.0, 0.0));
    assert_near(image(&|node| node.stretch(vec3(5.0, 7.0, 3.0))), vec3(0.0, 1.0, -3.0));
    assert_near(image(&|node| node.stretch_local(vec3(5.0, 7.0, 3.0))), vec3(0.0, 1.0, -5.0));
    assert_near(image(&|node| node.apply_matrix(Affine3A::from_quat(quarter))), vec3(-1.0, 0.0, -1.0));
    assert_near(image(&|node| node.apply_matrix_local(Affine3A::from_translation(Vec3::X))), vec3(0.0, 1.0, -2.0));
}

#[test]
fn matrices_survive_shear_mirrors_and_flat_axes() {
    let turn = Affine3A::from_axis_angle(vec3(1.0, 2.0, 3.0).normalize(), 0.8);
    let scales =
        [[1.0, 4.0, 0.2], [1.0, -2.0, 1.0], [0.0, 1.0, 2.0], [1.0, 0.0, 2.0], [0.0, 0.0, 2.0], [0.0; 3], [1e-6; 3]];
    let sheared = Affine3A::from_scale(vec3(1.0, 3.0, -0.5)) * turn;
    for matrix in scales.map(|scale| turn * Affine3A::from_scale(scale.into())).into_iter().chain([sheared]) {
        let size = matrix.to_cols_array().into_iter().fold(0.0, |most: f32, it| most.max(it.abs()));
        assert!(Transform::from(matrix).to_affine().abs_diff_eq(matrix, size * 1e-5), "{matrix}");
    }
}

#[test]
fn reparenting_in_place_keeps_the_whole_world_pose() {
    let mut scene = Scene::new();
    let parent = awkward_parent(&mut scene);
    let child = scene.add(Group.at(Vec3::ONE).rotated(Quat::from_rotation_x(0.3)));
    let before = scene.world_transform(child);
    scene.reparent_in_place(child, parent).unwrap();
    assert!(scene.world_transform(child).abs_diff_eq(before, 1e-5));

    let collapsed = scene.add(Group.scaled(0.0));
    assert!(matches!(scene.reparent_in_place(child, collapsed), Err(SceneError::Collapsed(_))));
    assert_eq!(scene.parent(child), Some(parent));
}

#[test]
fn look_at_keeps_scale_heeds_the_parent_and_survives_the_poles() {
    let mut scene = Scene::new();
    let parent = awkward_parent(&mut scene);
    for node in [scene.add(Group.scaled(3.0)), scene.add_child(parent, Group.at(Vec3::X).scaled(3.0)).unwrap()] {
        for direction in [vec3(3.0, -1.0, 2.0).normalize(), Vec3::Y, Vec3::NEG_Y] {
            scene.look_at(node, scene.world_position(node) + direction * 7.0);
            assert_near(scene.world_direction(node), direction);
            assert_eq!(scene[node].scale(), Vec3::splat(3.0));
        }
        scene.set_direction(node, Vec3::ZERO);
        assert_near(scene.world_direction(node), Vec3::NEG_Y);
    }
}

#[test]
fn cameras_project_and_unproject() {
    let mut scene = Scene::new();
    // Both see 4 units from bottom to top at the origin.
    for lens in [Camera::perspective(Angle::degrees(90.0)), Camera::orthographic(4.0)] {
        let camera = scene.add(lens.at(vec3(0.0, 0.0, 2.0)).scaled(5.0));
        let view = scene.viewpoint(camera, (200, 100)).unwrap();
        let point = vec3(2.0, 1.0, 0.0);
        assert_near(view.project(point).unwrap(), vec3(150.0, 25.0, 2.0));
        assert_near(view.unproject(vec2(150.0, 25.0), 2.0), point);
        assert_near(
            (view.camera_to_clip() * view.world_to_camera()).project_point3(point).with_z(0.0),
            vec3(0.5, 0.5, 0.0),
        );
        assert_eq!(view.project(Vec3::Z * 3.0).is_none(), lens.is_perspective());
    }
    for (lens, cause) in [
        (Camera::default().clip(5.0, 5.0), "closer than its far plane"),
        (Camera::default().clip(0.0, 5.0), "above 0"),
        (Camera::perspective(Angle::degrees(180.0)), "field of view"),
        (Camera::orthographic(f32::NAN), "height"),
    ] {
        let camera = scene.add(lens);
        assert!(scene.viewpoint(camera, (1, 1)).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn picking_gives_node_point_normal_uv_and_triangle() {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::orthographic(10.0).at(Vec3::Z * 10.0));
    let wall = scene.add(Mesh::new(Rectangle::new(8.0, 8.0), Unlit::new(Color::WHITE)));
    let mirrored = scene.add(cube().at(vec3(2.0, 0.0, 3.0)).stretched(vec3(1.0, 1.0, -2.0)));
    let pick = |scene: &Scene, x, y| scene.pick(camera, (100, 100), vec2(x, y)).unwrap();

    let hit = pick(&scene, 30.0, 20.0).unwrap();
    assert_eq!((hit.node, hit.instance), (wall, None));
    assert_near(hit.point, vec3(-2.0, 3.0, 0.0));
    assert_near(hit.uv.unwrap().extend(0.0), vec3(0.25, 0.125, 0.0));
    // The top and bottom edges lie in different triangles, whichever way the diagonal runs.
    assert_eq!(pick(&scene, 50.0, 11.0).unwrap().triangle + pick(&scene, 50.0, 89.0).unwrap().triangle, 1);
    assert_eq!(pick(&scene, 1.0, 1.0), None);

    let hit = pick(&scene, 70.0, 50.0).unwrap();
    assert_eq!(hit.node, mirrored);
    assert_near(hit.point, vec3(2.0, 0.0, 5.0));
    assert_near(hit.normal, Vec3::Z);
    scene[mirrored].mesh_mut().unwrap().material = Unlit::new(Color::RED).sides(Sides::Back).into();
    assert_near(pick(&scene, 70.0, 50.0).unwrap().point, vec3(2.0, 0.0, 1.0));
    scene[mirrored].set_layers(Layers::only(3));
    assert_eq!(pick(&scene, 70.0, 50.0).unwrap().node, wall);
    scene.add(cube().pickable(false).at(vec3(2.0, 0.0, 7.0)));
    assert_eq!(pick(&scene, 70.0, 50.0).unwrap().node, wall);
    scene[wall].set_visible(false);
    assert_eq!(pick(&scene, 70.0, 50.0), None);
}

#[test]
fn rays_find_instances_and_billboards() {
    let mut scene = Scene::new();
    scene.add(cube().instanced(Instances::new((0..5).map(|it| Affine3A::from_translation(Vec3::Y * 3.0 * it as f32)))));
    scene.add(
        Mesh::new(Rectangle::new(1.0, 1.0), Unlit::new(Color::WHITE)).billboard(Billboard::Facing).at(Vec3::Y * -5.0),
    );
    let from_the_side = |y| scene.raycast(&Ray::new(vec3(9.0, y, 0.0), Vec3::NEG_X), Layers::ALL).unwrap();
    assert_eq!((from_the_side(9.5).instance, from_the_side(9.5).distance), (Some(3), 8.0));
    assert_near(from_the_side(-5.2).normal, Vec3::X);
}

#[test]
fn each_reader_hears_of_each_change_once_however_it_is_paced() {
    let mut scene = Scene::new();
    let [a, b] = [(); 2].map(|()| scene.add(Group));
    let (mut eager, mut lazy) = (Cursor::default(), Cursor::default());
    assert_eq!((scene.changes_since(&mut eager), scene.changes_since(&mut lazy)), (Changes::All, Changes::All));
    (0..1000).for_each(|_| scene[a].translate(Vec3::X));
    assert_eq!(scene.changes_since(&mut eager), Changes::Nodes(&[0]));
    scene.remove(b);
    assert_eq!(scene.changes_since(&mut lazy), Changes::Nodes(&[0, 1]));
    assert_eq!(scene.changes_since(&mut eager), Changes::Nodes(&[1]));

    for _ in 0..1000 {
        scene[a].translate(Vec3::X);
        assert_eq!(scene.changes_since(&mut eager), Changes::Nodes(&[0]));
    }
    assert_eq!(scene.changes_since(&mut lazy), Changes::All);
    let mut copy = scene.clone();
    assert_eq!(copy.changes_since(&mut eager), Changes::All);
    copy[a].translate(Vec3::X);
    assert_eq!(copy.changes_since(&mut eager), Changes::Nodes(&[0]));
}

#[test]
fn a_fitted_camera_just_sees_all_at_any_scale() {
    for (scale, lens) in [(1e-3, Camera::default()), (1e4, Camera::default()), (1.0, Camera::orthographic(1.0))] {
        let mut scene = Scene::new();
        scene.add(cube().scaled(scale).at(Vec3::X * 7.0 * scale));
        let camera = scene.add(lens.shining(vec3(-1.0, -1.0, -2.0)));
        scene.fit_camera(camera, 0.5).unwrap();
        let view = scene.viewpoint(camera, (100, 200)).unwrap();
        let seen = scene.bounds().corners().map(|corner| view.project(corner).unwrap());
        let widest = seen.iter().map(|it| (it.x - 50.0).abs()).fold(0.0, f32::max);
        assert!((45.0..50.0).contains(&widest), "{widest}");
        assert!(seen.iter().all(|it| (view.camera().near..view.camera().far).contains(&it.z)));
    }
}
