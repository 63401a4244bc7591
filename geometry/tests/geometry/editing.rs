use chiaro_geometry::glam::{Vec2, Vec3, Vec4};
use chiaro_geometry::prelude::*;
use chiaro_geometry::{Changes, Faces, Indices};

#[test]
fn the_index_width_is_chosen_and_never_uses_the_restart_value() {
    let width = |largest: u32| GeometryData::points([Vec3::ZERO]).with_indices([largest]).indices().cloned();
    assert_eq!([width(65_534), width(65_535)], [Some(Indices::U16(vec![65_534])), Some(Indices::U32(vec![65_535]))]);
}

#[test]
fn followers_learn_what_changed_and_a_refused_edit_changes_nothing() {
    let geometry = Geometry::new(Rectangle::new(2.0, 2.0)).unwrap();
    let (before, ray) = (geometry.data(), Ray::new(Vec3::new(1.5, -0.9, 1.0), Vec3::NEG_Z));
    assert!(geometry.raycast(&ray, Faces::Both).is_none());
    geometry.set_positions(3, &[Vec3::new(5.0, -1.0, 0.0)]).unwrap();
    geometry.set_uvs(0, &[Vec2::ONE; 2]).unwrap();
    assert!(
        geometry.raycast(&ray, Faces::Both).is_some() && geometry.bounds().max.x == 5.0 && before.bounds().max.x == 1.0
    );

    let now = geometry.data();
    for refused in [
        geometry.set_positions(3, &[Vec3::ZERO; 2]),
        geometry.set_positions(usize::MAX, &[Vec3::ZERO]),
        geometry.set_positions(0, &[Vec3::NAN]),
        geometry.set_values("uv", 0, &[1.0]),
        geometry.replace(Sphere::new(-1.0)),
    ] {
        assert!(refused.is_err() && geometry.data() == now && geometry.version() == 2);
    }
    assert_eq!(
        geometry.changes_since(0).changes,
        Changes::Vertices(vec![("position".into(), 3..4), ("uv".into(), 0..2)])
    );
    assert_eq!(geometry.changes_since(2).changes, Changes::Vertices(Vec::new()));
    geometry.replace(Cuboid::cube(1.0)).unwrap();
    assert_eq!(geometry.changes_since(2).changes, Changes::All);
}

#[test]
fn each_setter_writes_its_own_attribute() {
    let point = |value: u16| {
        let all = Vec4::splat(value.into());
        GeometryData::points([Vec3::ZERO])
            .with_tangents([all])
            .with_uvs1([Vec2::splat(all.x)])
            .with_joints([[value; 4]])
            .with_weights([all * 2.0])
            .with_custom("heat", [all.x])
    };
    let geometry = Geometry::new(point(0)).unwrap();
    geometry.set_tangents(0, &[Vec4::ONE]).unwrap();
    geometry.set_uvs1(0, &[Vec2::ONE]).unwrap();
    geometry.set_joints(0, &[[1; 4]]).unwrap();
    geometry.set_weights(0, &[Vec4::splat(2.0)]).unwrap();
    geometry.set_values("heat", 0, &[1.0]).unwrap();
    assert_eq!(*geometry.data(), point(1));
}

#[test]
fn positions_are_not_copied_on_the_way_in_or_by_an_edit() {
    let positions = vec![Vec3::ZERO; 9];
    let address = positions.as_ptr();
    let geometry = Geometry::from(GeometryData::points(positions));
    geometry.set_positions(4, &[Vec3::ONE]).unwrap();
    assert_eq!(geometry.data().positions().as_ptr(), address);
}

#[test]
fn a_follower_that_is_far_behind_takes_everything() {
    let geometry = Geometry::from(GeometryData::points([Vec3::ZERO]));
    (0..1000).for_each(|_| geometry.set_positions(0, &[Vec3::ONE]).unwrap());
    assert_eq!(geometry.changes_since(0).changes, Changes::All);
    assert_eq!(geometry.changes_since(999).changes, Changes::Vertices(vec![("position".into(), 0..1)]));
}

#[test]
fn a_follower_can_tell_when_the_last_handle_is_gone() {
    let geometry = Geometry::from(Cuboid::cube(1.0));
    let (id, weak, clone) = (geometry.id(), geometry.downgrade(), geometry.clone());
    drop(geometry);
    assert_eq!(weak.upgrade().map(|it| it.id()), Some(id));
    let epoch = Geometry::epoch();
    drop(clone);
    assert!(!weak.is_alive() && Geometry::epoch() > epoch);
    assert_ne!(Geometry::from(Cuboid::cube(1.0)).id(), id);
}

#[test]
fn a_borrowed_or_boxed_shape_is_a_shape() {
    let vase = Lathe::new([[1.0, 0.0], [0.5, 2.0]]);
    let boxed: Box<dyn Shape + Send> = Box::new(vase.clone());
    for geometry in [Geometry::from(&vase), Geometry::from(boxed)] {
        assert_eq!(*geometry.data(), vase.build().unwrap());
    }
}
