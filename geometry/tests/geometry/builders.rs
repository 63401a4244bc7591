use std::f32::consts::{PI, TAU};

use chiaro_geometry::glam::{Vec2, Vec3, vec2, vec3};
use chiaro_geometry::prelude::*;

use crate::*;

/// A shape with the area, and for a solid the volume, that it approaches as it gets finer.
struct Case {
    name: &'static str,
    data: GeometryData,
    area: f32,
    volume: Option<f32>,
}

/// One of every builder, with lengths `a < b < c` and `n` segments.
fn cases([a, b, c]: [f32; 3], n: u32) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add =
        |name, shape: &dyn Shape, area, volume| cases.push(Case { name, data: shape.build().unwrap(), area, volume });
    let (disc, hexagon, root) = (|r: f32| PI * r * r, 1.5 * 3_f32.sqrt() * a * a, f32::sqrt);
    let (ball_area, ball) = (4.0 * disc(a), 4.0 / 3.0 * a * disc(a));
    add("rectangle", &Rectangle::new(a, b).anchor(Anchor::TopRight).segments(n, 2), a * b, None);
    add("plane", &Plane::new(a, b).segments(3, n), a * b, None);
    add("polygon", &RegularPolygon::new(6, a), hexagon, None);
    add("circle", &Circle::new(a).segments(n), disc(a), None);
    add("ring", &Ring::new(a, b).segments(n), disc(b) - disc(a), None);
    add("cuboid", &Cuboid::new(a, b, c).segments(n % 5 + 1), 2.0 * (a * b + b * c + c * a), Some(a * b * c));
    add("sphere", &Sphere::new(a).segments(n, n), ball_area, Some(ball));
    add("icosphere", &Icosphere::new(a).subdivisions(n.ilog2() - 2), ball_area, Some(ball));
    let eccentricity = root(1.0 - a * a / (b * b));
    let prolate = 2.0 * disc(a) * (1.0 + b / (a * eccentricity) * eccentricity.asin());
    add("ellipsoid", &Ellipsoid::new(b, a, a).segments(n, n), prolate, Some(ball * b / a));
    add("capsule", &Capsule::new(a, b).segments(n, n), ball_area + TAU * a * b, Some(ball + disc(a) * b));
    add("torus", &Torus::new(c, a).segments(n, n), TAU * c * TAU * a, Some(TAU * c * disc(a)));
    add("cylinder", &Cylinder::new(a, b).segments(n, 2), TAU * a * b + 2.0 * disc(a), Some(disc(a) * b));
    add("open cylinder", &Cylinder::new(a, b).segments(n, 1).caps(Caps::Top), TAU * a * b + disc(a), None);
    let (frustum_area, frustum) =
        (PI * (a + b) * c.hypot(b - a) + disc(a) + disc(b), PI * c / 3.0 * (a * a + a * b + b * b));
    add("frustum", &Cylinder::tapered(b, a, c).segments(n, 3), frustum_area, Some(frustum));
    add("lathe", &Lathe::new([[0.0, 0.0], [a, 0.0], [b, c], [0.0, c]]).segments(n), frustum_area, Some(frustum));
    add("cone", &Cone::new(a, b).segments(n, 4), PI * a * a.hypot(b) + disc(a), Some(disc(a) * b / 3.0));
    add("prism", &Prism::new(6, a, b), 2.0 * hexagon + 6.0 * a * b, Some(hexagon * b));
    add("pyramid", &Pyramid::new(6, a, b), hexagon + 3.0 * a * root(b * b + 0.75 * a * a), Some(hexagon * b / 3.0));
    let arrow = Arrow::new(b + c).shaft_radius(a).head_radius(b).head_length(b).segments(n);
    add("arrow", &arrow, disc(b) * (1.0 + root(2.0)) + TAU * a * c, Some(disc(a) * c + disc(b) * b / 3.0));
    add(
        "tube",
        &Tube::through([Vec3::ZERO, vec3(0.6, 0.0, 0.8) * c], a).sides(n),
        TAU * a * c + 2.0 * disc(a),
        Some(disc(a) * c),
    );
    let hoop = Tube::along(|t| Vec2::from_angle(t * TAU).extend(0.0) * c, n, a).sides(n).closed(true);
    add("closed tube", &hoop, TAU * c * TAU * a, Some(TAU * c * disc(a)));
    let speed = |t: f32| (2.0 + (3.0 * t).cos()).hypot(1.5) * c;
    let (knot_length, thin) =
        ((0..1000).map(|it| speed(it as f32 * TAU / 1000.0)).sum::<f32>() * TAU / 1000.0, a / 4.0);
    add("knot", &TorusKnot::new(c, thin).segments(8 * n, n), knot_length * TAU * thin, Some(knot_length * disc(thin)));
    let ell = [[0.0, 0.0], [0.0, c], [b, c], [b, b], [c, b], [c, 0.0]];
    let hole = [[0.25, 0.25], [0.75, 0.25], [0.75, 0.75], [0.25, 0.75]].map(|it| Vec2::from(it) * a);
    let face = c * c - (c - b).powi(2) - a * a / 4.0;
    add("extrusion", &Extrusion::new(ell, a).hole(hole), 2.0 * face + a * (4.0 * c + 2.0 * a), Some(face * a));
    add("flat polygon", &Extrusion::new(ell, 0.0).hole(hole), face, None);
    add(
        "height field",
        &HeightField::new(a, b, 3, [0.0, 0.5, 1.0].repeat(4).into_iter().map(|it| it * c)),
        b * a.hypot(c),
        None,
    );
    let globe =
        |u: f32, v: f32| vec3((u * TAU).sin() * (v * PI).sin(), (v * PI).cos(), (u * TAU).cos() * (v * PI).sin()) * a;
    add("parametric", &ParametricSurface::new(globe).segments(n, n), ball_area, None);
    // The area and volume of each for a circumradius of 1.
    use PlatonicSolid::*;
    for (solid, area, volume) in [
        (Tetrahedron, 4.618_802, 0.513_2),
        (Cube, 8.0, 1.539_601),
        (Octahedron, 6.928_203, 4.0 / 3.0),
        (Dodecahedron, 10.514_622, 2.785_164),
        (Icosahedron, 9.574_541, 2.536_151),
    ] {
        add("platonic", &Platonic::new(solid, a), area * a * a, Some(volume * a * a * a));
    }
    cases
}

fn lengths(random: &mut Random) -> [f32; 3] {
    let a = 10_f32.powf(random.between(-3.0, 4.0));
    let b = a * random.between(1.1, 2.0);
    [a, b, b * random.between(1.1, 2.0)]
}

#[test]
fn every_shape_is_valid_faces_outwards_and_is_closed_if_solid() {
    let mut random = Random(1);
    for _ in 0..25 {
        let (lengths, segments) = (lengths(&mut random), random.between(6.0, 20.0) as u32);
        for Case { name, data, volume, .. } in cases(lengths, segments) {
            let case = format!("{name} {lengths:?} {segments}");
            assert!(data.validate().is_ok() && data.uvs().is_some() && normals_agree_with_winding(&data), "{case}");
            assert_eq!(is_watertight(&data), volume.is_some(), "{case}");
            assert!(volume.is_none() || data.volume() > 0.0, "{case}");
        }
    }
}

#[test]
fn area_and_volume_converge_on_the_formulas() {
    let mut random = Random(2);
    for lengths in [(); 3].map(|()| lengths(&mut random)) {
        for (coarse, fine) in cases(lengths, 16).into_iter().zip(cases(lengths, 64)) {
            let error = |case: &Case| {
                let of_volume = case.volume.map_or(0.0, |volume| (case.data.volume() as f32 / volume - 1.0).abs());
                of_volume.max((case.data.area() as f32 / case.area - 1.0).abs())
            };
            // Four times as fine should be sixteen times as close.
            assert!(
                error(&fine) < (error(&coarse) / 12.0).clamp(1e-5, 4e-3),
                "{}: {} then {}",
                fine.name,
                error(&coarse),
                error(&fine)
            );
        }
    }
}

#[test]
fn no_image_is_mirrored_or_stretched_across_a_seam() {
    for Case { name, data, .. } in cases([1.0, 1.5, 2.5], 16) {
        for [a, b, c] in data.triangle_indices().map(|triangle| triangle.map(|it| data.uvs().unwrap()[it as usize])) {
            // v runs down, so corners that are anticlockwise in space are clockwise in UV.
            assert!((b - a).perp_dot(c - a) < 0.0, "{name}: {a} {b} {c}");
            assert!(!name.contains("sphere") || (a.x - b.x).abs() < 0.4, "{name}: {a} {b}");
        }
    }
}

#[test]
fn images_stand_upright_on_the_side_that_faces_z() {
    let shapes: [Geometry; 5] = [
        Rectangle::new(2.0, 2.0).into(),
        Cuboid::cube(2.0).into(),
        Sphere::new(1.0).into(),
        Icosphere::new(1.0).into(),
        Cylinder::new(1.0, 2.0).into(),
    ];
    for shape in shapes {
        let uv = |at: Vec2| {
            shape.raycast(&Ray::new(at.extend(5.0), Vec3::NEG_Z), chiaro_geometry::Faces::Front).unwrap().uv.unwrap()
        };
        assert!(uv(Vec2::ZERO).abs_diff_eq(vec2(0.5, 0.5), 1e-4) && uv(vec2(-0.5, 0.5)).cmplt(vec2(0.45, 0.45)).all());
    }
    let corner = Rectangle::new(4.0, 2.0).anchor(Anchor::TopLeft).build().unwrap().bounds();
    assert_eq!((corner.min, corner.max), (vec3(0.0, -2.0, 0.0), vec3(4.0, 0.0, 0.0)));
}

#[test]
fn prisms_and_pyramids_have_flat_faces_and_poles_have_normals() {
    for data in [Prism::new(5, 1.0, 2.0).build().unwrap(), Pyramid::new(3, 1.0, 2.0).build().unwrap()] {
        for (vertices, [a, b, c]) in data.triangle_indices().zip(corners(&data)) {
            assert!(vertices.iter().all(|&it| data.normals().unwrap()[it as usize].abs_diff_eq((b - a).cross(c - a).normalize(), 1e-5)));
        }
    }
    assert_eq!(Sphere::new(2.0).segments(3, 2).build().unwrap().normals().unwrap()[0], Vec3::Y);
    assert!((Cone::new(1.0, 1.0).build().unwrap().normals().unwrap()[0].y - 0.5_f32.sqrt()).abs() < 1e-6);
}

#[test]
fn a_tube_keeps_its_thickness_round_corners() {
    let square = [[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 10.0, 0.0], [0.0, 10.0, 0.0]];
    // A regular dodecagon of radius 1 has an area of 3, and a mitre adds outside what it takes inside.
    for (closed, length) in [(false, 30.0), (true, 40.0)] {
        let data = Tube::through(square, 1.0).sides(12).closed(closed).build().unwrap();
        assert!((data.volume() - 3.0 * length).abs() < 1e-3, "{}", data.volume());
        assert!(is_watertight(&data) && normals_agree_with_winding(&data));
    }
    let hairpin = Tube::through([Vec3::ZERO, Vec3::X * 10.0, Vec3::Y * 0.01], 1.0).build().unwrap();
    assert!(hairpin.bounds().max.x <= 12.0);
}
