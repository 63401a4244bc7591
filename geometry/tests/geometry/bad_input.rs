use chiaro_geometry::glam::{Vec2, Vec3};
use chiaro_geometry::prelude::*;

/// Every builder, with `length` for each of its lengths in turn and `n` for its segments.
fn builders(length: f32, n: u32) -> Vec<Box<dyn Shape>> {
    let l = length;
    vec![
        Box::new(Rectangle::new(l, 1.0).segments(n, n)),
        Box::new(Plane::new(1.0, l).segments(n, 1)),
        Box::new(RegularPolygon::new(n, l)),
        Box::new(Circle::new(l).segments(n)),
        Box::new(Ring::new(0.5, l).segments(n)),
        Box::new(Cuboid::new(1.0, 1.0, l).segments(n)),
        Box::new(Sphere::new(l).segments(n, n)),
        Box::new(Ellipsoid::new(1.0, l, 1.0).segments(8, n)),
        Box::new(Icosphere::new(l).subdivisions(n.wrapping_sub(2))),
        Box::new(Capsule::new(l, 1.0).segments(n, n)),
        Box::new(Torus::new(l, 0.5).segments(8, n)),
        Box::new(TorusKnot::new(l, 0.1).segments(n, 8)),
        Box::new(Cylinder::tapered(l, 1.0, 1.0).segments(n, n)),
        Box::new(Cone::new(1.0, l).segments(n, 1)),
        Box::new(Prism::new(n, l, 1.0)),
        Box::new(Pyramid::new(n, 1.0, l)),
        Box::new(Lathe::new([[l, 0.0], [1.0, 1.0]]).segments(n)),
        Box::new(Arrow::new(l).segments(n)),
        Box::new(Tube::along(|t| Vec3::X * t, n, l)),
        Box::new(ParametricSurface::new(move |u, v| Vec3::new(u, l.ln(), v)).segments(n, n)),
        Box::new(HeightField::new(l, 1.0, n, [0.0; 8])),
    ]
}

#[test]
fn bad_lengths_and_segment_counts_are_errors_that_name_the_shape() {
    assert!(builders(1.0, 4).iter().all(|shape| shape.build().is_ok()));
    for (length, segments) in
        [(f32::NAN, 4), (f32::INFINITY, 4), (-1.0, 4), (1.0, 0), (1.0, 30_000_000), (1.0, u32::MAX)]
    {
        for (index, shape) in builders(length, segments).iter().enumerate() {
            let error = shape.build().err();
            assert!(
                matches!(error, Some(chiaro_geometry::GeometryError::Parameter { .. })),
                "{index} with {length}, {segments}: {error:?}"
            );
        }
    }
}

#[test]
fn extreme_lengths_give_valid_data_or_an_error() {
    for shape in [0.0, 1e-42, 1e-25, 1e25, f32::MAX].into_iter().flat_map(|length| builders(length, 4)) {
        assert!(shape.build().map_or(true, |data| data.validate().is_ok()));
    }
}

#[test]
fn each_error_says_what_is_wrong() {
    let triangle = || GeometryData::triangles(Vec3::AXES);
    let square = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
    let cases: [(&dyn Shape, &str); 15] = [
        (&triangle().with_normals([Vec3::Y]), "`normal` has 1 values, but there are 3 positions"),
        (&triangle().with_uvs([Vec2::ZERO, Vec2::NAN, Vec2::ZERO]), "`uv` is NaN or infinite at vertex 1"),
        (&triangle().with_indices([0, 1, 3]), "index 2 is 3, but there are only 3 vertices"),
        (&triangle().with_indices([0, 1]), "2 corners do not make whole triangles"),
        (&triangle().with_custom("2 hot", [0.0; 3]), "\"2 hot\" cannot name an attribute"),
        (&triangle().with_custom("normal", [0.0; 3]), "\"normal\" cannot name"),
        (&Sphere::new(1.0).segments(2, 9), "Sphere: it needs at least 3 segments, not 2"),
        (&Platonic::new(PlatonicSolid::Cube, 0.0), "its radius must be finite and above 0"),
        (&Rectangle::new(1.0, 0.0), "Rectangle: its height must"),
        (&Plane::new(1.0, 0.0), "Plane: its depth must"),
        (&TorusKnot::new(1.0, 0.1).windings(2, 4), "share no factor"),
        (&Tube::through([Vec3::ONE; 5], 1.0), "it needs 2 different points, and has 1"),
        (&Extrusion::new([[0.0, 0.0], [1.0, f32::NAN], [0.0, 1.0]], 1.0), "finite points"),
        (&Extrusion::new([[0.0, 0.0], [3.0, 2.0], [3.0, 0.0], [0.0, 1.0]], 1.0), "crosses itself"),
        (&Extrusion::new(square, 1.0).hole([[5.0, 5.0], [6.0, 5.0], [5.0, 6.0]]), "a hole crosses"),
    ];
    for (shape, cause) in cases {
        let error = shape.build().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn operations_refuse_invalid_data_and_measures_do_not_panic() {
    let broken = GeometryData::triangles(Vec3::AXES).with_indices([0, 1, 9]);
    let results = [
        broken.flat_normals(),
        broken.smooth_normals(Angle::ZERO),
        broken.welded(0.0),
        broken.mikktspace_tangents(),
        broken.edges(Angle::ZERO),
    ];
    assert!(results.iter().all(Result::is_err) && GeometryData::merge([broken.clone()]).is_err());
    assert!(broken.area().is_finite() && broken.volume().is_finite() && broken.edge_indices().len() == 1);
    assert!(Geometry::from(broken).error().is_some_and(|error| error.to_string().contains("index 2 is 9")));
}

#[test]
fn caps_and_flat_faces_count_towards_the_vertex_limit() {
    let shapes: [&dyn Shape; 3] = [
        &Cylinder::new(1.0, 1.0).segments(9_000_000, 1),
        &Prism::new(4_000_000, 1.0, 1.0),
        &Pyramid::new(4_000_000, 1.0, 1.0),
    ];
    for shape in shapes {
        assert!(shape.build().is_err_and(|error| error.to_string().contains("use fewer segments")));
    }
}
