//! Sections, against areas that are known.

use std::f64::consts::PI;

use chiaro_geometry::CrossSection;
use chiaro_geometry::glam::{Affine3A, Quat, Vec3};
use chiaro_geometry::prelude::*;

use crate::Random;

fn cut(shape: impl Shape, plane: ClipPlane) -> CrossSection {
    shape.build().unwrap().section(plane).unwrap()
}

fn hole_counts(section: &CrossSection) -> Vec<usize> {
    section.polygons().iter().map(|polygon| polygon.holes.len()).collect()
}

#[track_caller]
fn assert_area(section: &CrossSection, expected: f64, share: f64) {
    assert!((section.area() - expected).abs() <= expected * share, "{} is not {expected}", section.area());
    let cap = section.build().unwrap();
    assert!((cap.area() - section.area()).abs() <= expected * 1e-5, "its triangles have {}", cap.area());
}

fn cube_at(side: f32, center: Vec3) -> GeometryData {
    Cuboid::cube(side).build().unwrap().transformed(Affine3A::from_translation(center)).unwrap()
}

/// Without shared vertices, as an STL file has it, and with each triangle changed.
fn soup(data: &GeometryData, change: impl FnMut((usize, [Vec3; 3])) -> [Vec3; 3]) -> GeometryData {
    GeometryData::triangles(crate::corners(data).enumerate().flat_map(change))
}

#[test]
fn a_sphere_gives_a_disc_from_any_side() {
    let ball = Geometry::new(Sphere::new(2.0).segments(128, 64)).unwrap();
    let mut random = Random(5);
    for _ in 0..20 {
        let distance = random.between(-1.7, 1.7);
        let plane = ClipPlane::new(random.point(1.0).normalize(), distance);
        let section = ball.section(plane).unwrap();
        assert_area(&section, PI * (4.0 - f64::from(distance).powi(2)), 0.005);
        assert_eq!(hole_counts(&section), [0]);
        let cap = section.build().unwrap();
        let facing: f32 = crate::corners(&cap).map(|[a, b, c]| (b - a).cross(c - a).dot(plane.normal()) / 2.0).sum();
        assert!((f64::from(facing) + section.area()).abs() < 1e-3);
    }
    assert_area(&ball.section(ClipPlane::new(Vec3::Y, 2.5)).unwrap(), 0.0, 0.0);
}

#[test]
fn a_torus_gives_a_ring_or_two_discs() {
    let torus = Torus::new(2.0, 0.5).segments(128, 64);
    let ring = cut(torus, ClipPlane::new(Vec3::Y, 0.3));
    assert_area(&ring, PI * (2.4 * 2.4 - 1.6 * 1.6), 0.005);
    assert_eq!(hole_counts(&ring), [1]);
    assert!(ring.polygon_at(Vec3::new(2.0, -0.3, 0.0)).is_some() && ring.polygon_at(Vec3::Y * -0.3).is_none());

    // This plane runs through vertices and along edges.
    let discs = cut(torus, ClipPlane::new(Vec3::X, 0.0));
    assert_area(&discs, 2.0 * PI * 0.25, 0.005);
    assert_eq!(hole_counts(&discs), [0, 0]);
}

#[test]
fn a_cube_gives_its_square_its_hexagon_and_nothing_at_a_face_that_is_kept() {
    assert_area(&cut(Cuboid::cube(2.0), ClipPlane::new(Vec3::Z, 0.25)), 4.0, 1e-6);
    assert_area(&cut(Cuboid::cube(2.0), ClipPlane::new(Vec3::ONE, 0.0)), 3.0 * 3_f64.sqrt(), 1e-6);
    assert_area(&cut(Cuboid::cube(2.0), ClipPlane::new(Vec3::new(1.0, 1.0, 0.0), 0.0)), 4.0 * 2_f64.sqrt(), 1e-6);

    let turn = Affine3A::from_rotation_translation(Quat::from_rotation_y(0.7), Vec3::splat(3.0));
    let turned = Cuboid::cube(2.0).build().unwrap().transformed(turn).unwrap();
    assert_area(&cut(turned, ClipPlane::new(Vec3::Z, 1.0).transformed(&turn)), 0.0, 0.0);
}

#[test]
fn triangles_need_not_share_vertices_meet_exactly_or_be_wound_alike() {
    let cube = cube_at(2.0, Vec3::ZERO);
    let mut random = Random(9);
    let shaken = soup(&cube, |(_, corners)| corners.map(|corner| corner + random.point(2e-6)));
    let muddled = soup(&cube, |(index, [a, b, c])| if index % 3 == 0 { [a, c, b] } else { [a, b, c] });
    for data in [shaken, muddled] {
        assert_area(&cut(data, ClipPlane::new(Vec3::Y, 0.1)), 4.0, 1e-4);
    }
}

#[test]
fn a_cavity_is_a_hole_and_a_solid_within_another_fills_its_own() {
    let plane = ClipPlane::new(Vec3::Y, 0.1);
    let inside_out = soup(&cube_at(2.0, Vec3::ZERO), |(_, [a, b, c])| [a, c, b]);
    let plain = |side, center| soup(&cube_at(side, center), |(_, corners)| corners);
    let [large, middle, small] = [4.0, 2.0, 1.0].map(|side| plain(side, Vec3::ZERO));

    let island = cut(GeometryData::merge([small, inside_out, large.clone()]).unwrap(), plane);
    assert_area(&island, 16.0 - 4.0 + 1.0, 1e-6);
    assert_eq!(hole_counts(&island), [1, 0]);
    let nested = cut(GeometryData::merge([middle.clone(), large]).unwrap(), plane);
    assert_area(&nested, 16.0, 1e-6);
    assert_eq!(hole_counts(&nested), [1, 0]);
    assert_area(&cut(GeometryData::merge([middle, plain(2.0, Vec3::X * 2.0)]).unwrap(), plane), 8.0, 1e-6);
}

#[test]
fn an_open_part_gives_lines_and_no_area() {
    let plane = ClipPlane::new(Vec3::Y, 0.1);
    let pipe = Lathe::new([[1.0, -1.0], [1.0, 1.0]]).build().unwrap();
    let section = cut(&pipe, plane);
    let [line] = section.open_lines() else { panic!("{section:?}") };
    assert!(section.polygons().is_empty() && line.first() == line.last());

    let sheet = cut(Rectangle::new(2.0, 2.0).segments(4, 4), plane);
    let [line] = sheet.open_lines() else { panic!("{sheet:?}") };
    assert_eq!(line[0].distance(line[line.len() - 1]), 2.0);

    let both = Geometry::new(GeometryData::merge([pipe, cube_at(1.0, Vec3::X * 5.0)]).unwrap()).unwrap();
    assert_area(&both.section(plane).unwrap(), 1.0, 1e-6);
    assert!(!both.is_closed() && Geometry::new(Cuboid::cube(1.0)).unwrap().is_closed());
    assert_area(&cut(GeometryData::lines([Vec3::Y, Vec3::NEG_Y]), plane), 0.0, 0.0);
}

#[test]
fn only_one_closed_part_without_a_dent_is_convex() {
    let is_convex = |data: GeometryData| Geometry::new(data).unwrap().is_convex();
    assert!(is_convex(Sphere::new(1.0).build().unwrap()) && is_convex(Cylinder::new(1.0, 2.0).build().unwrap()));
    assert!(!is_convex(Torus::new(1.0, 0.3).build().unwrap()) && !is_convex(Plane::new(1.0, 1.0).build().unwrap()));
    assert!(!is_convex(GeometryData::merge([cube_at(1.0, Vec3::ZERO), cube_at(1.0, Vec3::X * 3.0)]).unwrap()));
}

#[test]
fn a_plane_without_a_direction_is_refused() {
    for plane in [ClipPlane::new(Vec3::ZERO, 1.0), ClipPlane::new(Vec3::X, f32::NAN)] {
        let error = cube_at(1.0, Vec3::ZERO).section(plane).unwrap_err().to_string();
        assert!(error.contains("a normal that is not zero"), "{error}");
    }
}
