use chiaro_geometry::Faces;
use chiaro_geometry::glam::{Affine3A, Vec3, Vec4, vec3};
use chiaro_geometry::prelude::*;

use crate::*;

fn cube() -> GeometryData {
    Cuboid::cube(2.0).build().unwrap()
}

#[test]
fn transforms_keep_normals_tangents_and_winding_right() {
    let tilted = GeometryData::points([Vec3::ZERO]).with_normals([vec3(1.0, 1.0, 0.0).normalize()]);
    let stretched = tilted.transformed(Affine3A::from_scale(vec3(1.0, 2.0, 1.0))).unwrap();
    assert!(stretched.normals().unwrap()[0].abs_diff_eq(vec3(0.8944, 0.4472, 0.0), 1e-4));

    let mut random = Random(3);
    for _ in 0..20 {
        let matrix = Affine3A::from_cols(
            random.point(2.0).into(),
            random.point(2.0).into(),
            random.point(2.0).into(),
            random.point(9.0).into(),
        );
        let moved = cube().mikktspace_tangents().unwrap().transformed(matrix).unwrap();
        assert!(normals_agree_with_winding(&moved) && is_watertight(&moved));
        assert!((moved.volume() as f32 / (8.0 * matrix.matrix3.determinant().abs()) - 1.0).abs() < 1e-3);
        // Tangents made afresh are the ones that were carried along.
        let fresh = moved.mikktspace_tangents().unwrap();
        for (carried, made) in moved.triangle_indices().flatten().zip(fresh.triangle_indices().flatten()) {
            assert!(
                moved.tangents().unwrap()[carried as usize].abs_diff_eq(fresh.tangents().unwrap()[made as usize], 1e-3)
            );
        }
    }
    let plain = GeometryData::triangles(Vec3::AXES).transformed(Affine3A::from_scale(Vec3::NEG_ONE)).unwrap();
    assert_eq!(plain.positions(), [Vec3::NEG_X, Vec3::NEG_Z, Vec3::NEG_Y]);
}

#[test]
fn tangents_follow_u_with_the_bitangent_up_the_image() {
    let data = Rectangle::new(1.0, 1.0).build().unwrap().mikktspace_tangents().unwrap();
    assert_eq!(data.tangents().unwrap(), [Vec4::new(1.0, 0.0, 0.0, 1.0); 4]);
    assert!(data.without("uv").mikktspace_tangents().unwrap_err().to_string().contains("needs normals and UVs"));
}

#[test]
fn merging_offsets_indices_and_fills_in_attributes() {
    let red = GeometryData::triangles(Vec3::AXES).with_colors([Vec4::X; 3]);
    let merged = GeometryData::merge([cube(), red.clone()]).unwrap();
    assert!(merged.validate().is_ok() && normals_agree_with_winding(&merged));
    assert!((merged.area() - 24.0 - 0.75_f64.sqrt()).abs() < 1e-6);
    assert_eq!((merged.colors().unwrap()[23], merged.colors().unwrap()[24]), (Vec4::ONE, Vec4::X));
    assert!(GeometryData::merge([red.clone(), GeometryData::points([Vec3::ZERO])]).is_err());
    assert!(
        GeometryData::merge([red.clone().with_custom("a", [0.0; 3]), red.with_custom("a", [Vec3::ZERO; 3])]).is_err()
    );
}

#[test]
fn welding_joins_what_agrees_within_the_tolerance() {
    assert_eq!(cube().welded(1e-3).unwrap().vertex_count(), 24);
    let mut random = Random(4);
    let shaken = GeometryData::triangles(
        corners(&cube()).flatten().map(|corner| corner + random.point(0.004)).collect::<Vec<_>>(),
    );
    let welded = shaken.welded(0.01).unwrap();
    assert!(welded.vertex_count() == 8 && is_watertight(&welded) && shaken.welded(0.0).unwrap().vertex_count() == 36);
    assert_eq!(shaken.welded(9.0).unwrap().triangle_count(), 0);
}

#[test]
fn exact_welding_tells_apart_many_vertices_in_one_place() {
    let heats = (0..40_000_u16).map(|vertex| f32::from(vertex % 20_000));
    let pile = GeometryData::points([Vec3::ZERO, -Vec3::ZERO, Vec3::ZERO].into_iter().cycle().take(40_000));
    assert_eq!(pile.with_custom("heat", heats).welded(0.0).unwrap().vertex_count(), 20_000);
    let skinned = GeometryData::points([Vec3::ZERO; 3]).with_joints([[1; 4], [2; 4], [1; 4]]);
    assert_eq!(skinned.welded(0.0).unwrap().joints().unwrap(), [[1; 4], [2; 4]]);
}

#[test]
fn normals_are_smooth_up_to_the_crease_angle() {
    let bare = cube().without("normal").without("uv");
    let smooth = bare.smooth_normals(Angle::degrees(91.0)).unwrap();
    assert!(
        smooth
            .positions()
            .iter()
            .zip(smooth.normals().unwrap())
            .all(|(at, normal)| normal.abs_diff_eq(at.normalize(), 1e-6))
    );
    assert_eq!(bare.smooth_normals(Angle::degrees(89.0)).unwrap(), bare.flat_normals().unwrap());
    assert_eq!((smooth.vertex_count(), bare.flat_normals().unwrap().vertex_count()), (8, 24));

    // The seam of a cylinder's UVs is no crease, and its rims are.
    let can = Cylinder::new(1.0, 1.0).build().unwrap().smooth_normals(Angle::degrees(30.0)).unwrap();
    let fits = |(at, normal): (&Vec3, &Vec3)| {
        normal.abs_diff_eq(at.with_y(0.0), 1e-5) || normal.abs_diff_eq(Vec3::Y * at.y * 2.0, 1e-5)
    };
    assert!(can.positions().iter().zip(can.normals().unwrap()).all(fits));
}

#[test]
fn edges_are_counted_once_and_creases_and_borders_are_found() {
    assert_eq!((cube().edge_indices().len(), cube().edges(Angle::degrees(1.0)).unwrap().vertex_count()), (18, 2 * 12));
    assert_eq!(Plane::new(1.0, 1.0).segments(3, 2).build().unwrap().edges(Angle::ZERO).unwrap().vertex_count(), 2 * 10);
}

/// The distance to a triangle's plane, if the point there is on the inner side of all three edges.
fn plain_hit(ray: &Ray, [a, b, c]: [Vec3; 3]) -> Option<f32> {
    let normal = (b - a).cross(c - a);
    let distance = (a - ray.origin()).dot(normal) / ray.direction().dot(normal);
    let inside = [(a, b), (b, c), (c, a)]
        .iter()
        .all(|&(from, to)| (to - from).cross(ray.at(distance) - from).dot(normal) >= 0.0);
    (inside && distance >= 0.0).then_some(distance)
}

#[test]
fn the_tree_finds_what_trying_every_triangle_finds() {
    let (mut random, mut hits) = (Random(5), 0);
    let knot = Geometry::new(TorusKnot::new(1.0, 0.3).segments(61, 7)).unwrap();
    for _ in 0..300 {
        let origin = random.point(3.0);
        let ray = Ray::new(origin, random.point(1.0) - origin);
        let nearest = corners(&knot.data())
            .enumerate()
            .filter_map(|(at, it)| Some((plain_hit(&ray, it)?, at)))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let hit = knot.raycast(&ray, Faces::Both);
        assert_eq!(hit.map(|hit| hit.triangle), nearest.map(|(_, triangle)| triangle));
        hits += hit.iter().filter(|hit| hit.point.abs_diff_eq(ray.at(nearest.unwrap().0), 1e-4)).count();
    }
    assert!(hits > 200, "{hits}");
}

#[test]
fn no_ray_slips_through_a_corner_or_edge_at_any_scale() {
    for scale in [1e-4, 1.0, 1e6] {
        for solid in [Geometry::from(Sphere::new(scale).segments(12, 6)), Cuboid::cube(scale).segments(2).into()] {
            for target in corners(&solid.data()).flat_map(|[a, b, _]| [a, a.midpoint(b)]) {
                let [outwards, inwards] = [Ray::new(Vec3::ZERO, target), Ray::new(target * 3.0, -target)];
                assert!(
                    solid.raycast(&outwards, Faces::Back).is_some() && solid.raycast(&outwards, Faces::Front).is_none()
                );
                assert!(
                    solid.raycast(&inwards, Faces::Front).is_some_and(|hit| hit.point.distance(target) < scale * 1e-4)
                );
            }
            assert!(solid.raycast(&Ray::new(Vec3::ZERO, Vec3::ZERO), Faces::Both).is_none());
        }
    }
}

#[test]
fn angles_add_and_scale() {
    let mut angle = 2.0 * Angle::degrees(30.0);
    angle += Angle::FULL_TURN / 4.0;
    angle -= Angle::degrees(15.0);
    assert!((angle.to_degrees() - 135.0).abs() < 1e-4);
}
