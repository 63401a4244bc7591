use chiaro_geometry::glam::{Vec2, Vec3};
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
