//! Points, lines and wireframes have their sizes in pixels.

use chiaro::prelude::*;

use crate::harness::*;

/// 64 by 64 pixels, in which a unit is a pixel and the origin is the middle.
fn draw(renderer: &mut Renderer, node: impl Into<Node>) -> Image {
    let (mut scene, camera) = flat_stage(64.0);
    scene.add(node);
    renderer.render_image(&scene, camera, (64, 64)).unwrap()
}

fn in_world(pixel: Vec2) -> Vec2 {
    vec2(pixel.x - 32.0, 32.0 - pixel.y)
}

/// White where `gap` is negative and black where it is positive, with no answer right on the edge.
fn within(gap: f32) -> Option<[u8; 4]> {
    (gap.abs() > 0.06).then_some(if gap < 0.0 { WHITE } else { BLACK })
}

fn white() -> Unlit {
    Unlit::new(Color::WHITE)
}

#[test]
fn a_line_of_width_8_measures_8_pixels_at_any_angle_and_anti_aliasing() {
    with_parity(|renderer| {
        let line = |along: Vec2| {
            Mesh::new(GeometryData::lines([-along, along].map(|end| end.extend(0.0) * 20.0)), white().line_width(8.0))
        };
        let mut pictures = Vec::new();
        for along in [0.0, 0.4, 2.0, 4.0].map(Vec2::from_angle) {
            pictures.push(draw(renderer, line(along)));
            let gap = |at: Vec2| (at.perp_dot(along).abs() - 4.0).max(at.dot(along).abs() - 20.0);
            assert_picture(&pictures[pictures.len() - 1], |pixel| within(gap(in_world(pixel))));
        }
        (renderer.settings_mut().samples, renderer.settings_mut().supersampling) = (Samples::Four, 2);
        assert_eq!(count(&draw(renderer, line(Vec2::Y)), WHITE), 8 * 40);
        Ok(pictures)
    });
}

#[test]
fn joins_leave_no_gap_and_cover_no_pixel_twice() {
    with_parity(|renderer| {
        let corners =
            [[-20.0, -20.0, 0.0], [20.0, -20.0, 0.0], [20.0, -20.0, 0.0], [20.0, 20.0, 0.0], [-20.0, 20.0, 0.0]];
        let veil = Unlit::new(Color::WHITE.with_alpha(0.5)).line_width(8.0);
        let shade = |inside: bool| Some(if inside { opaque([0.5; 3]) } else { BLACK });
        let on_frame = |at: Vec2| (16.0..24.0).contains(&at.abs().max_element());
        let closed = draw(renderer, Mesh::new(GeometryData::line_loop(corners), veil.clone()));
        assert_picture(&closed, |pixel| shade(on_frame(in_world(pixel))));
        let open = draw(renderer, Mesh::new(GeometryData::line_strip(corners), veil));
        assert_picture(&open, |pixel| {
            shade(on_frame(in_world(pixel)) && pixel.x > 12.0 && (pixel.x > 32.0 || in_world(pixel).y.abs() > 16.0))
        });

        // Too sharp for a mitre, which would reach 20 pixels: the bevel ends just past the corner.
        let sharp = draw(
            renderer,
            Mesh::new(
                GeometryData::line_strip([[-30.0, 6.0, 0.0], [0.0; 3], [-30.0, -6.0, 0.0]]),
                white().line_width(8.0),
            ),
        );
        assert_eq!([sharp.pixel(32, 31), sharp.pixel(32, 32), sharp.pixel(33, 32)], [WHITE, WHITE, BLACK]);
        Ok([closed, open, sharp])
    });
}

#[test]
fn a_line_through_the_near_plane_keeps_its_width_place_and_colours() {
    with_parity(|renderer| {
        let mut scene = Scene::new();
        let camera = scene.add(Camera::perspective(Angle::degrees(90.0)));
        // Along the floor, from 8 ahead to 8 behind and back again.
        let path = GeometryData::line_strip([[0.0, -1.0, -8.0], [0.0, -1.0, 8.0], [0.0, 40.0, 9.0]]).with_colors([
            Color::RED,
            Color::BLUE,
            Color::GREEN,
        ]);
        scene.add(Mesh::new(path, white().line_width(8.0)));
        let image = renderer.render_image(&scene, camera, (64, 64))?;
        assert_picture(&image, |pixel| {
            let red = (32.0 / (pixel.y - 32.0) + 8.0) / 16.0;
            Some(if (pixel.x - 32.0).abs() < 4.0 && pixel.y > 36.0 { opaque([red, 0.0, 1.0 - red]) } else { BLACK })
        });
        Ok([image])
    });
}

#[test]
fn points_are_square_or_round_at_any_size_even_from_outside_the_view() {
    with_parity(|renderer| {
        let places = [vec2(-10.0, 12.0), vec2(36.0, -20.0)];
        let mut pictures = Vec::new();
        for size in [2.0, 11.0, 40.0] {
            for shape in [PointShape::Square, PointShape::Round] {
                let reach = |it: Vec2| if shape == PointShape::Round { it.length() } else { it.abs().max_element() };
                let (mut scene, camera) = flat_stage(64.0);
                let point = Mesh::new(
                    GeometryData::points([Vec3::ONE * 99.0, Vec3::ZERO]).with_indices([1]),
                    white().point_size(size).point_shape(shape),
                );
                places.iter().for_each(|place| _ = scene.add(point.clone().at(place.extend(0.0)).scaled(1e-3)));
                pictures.push(renderer.render_image(&scene, camera, (64, 64))?);
                let gap = |at: Vec2| places.iter().map(|place| reach(at - place)).fold(f32::MAX, f32::min) - size / 2.0;
                assert_picture(&pictures[pictures.len() - 1], |pixel| within(gap(in_world(pixel))));
            }
        }
        Ok(pictures)
    });
}

#[test]
fn a_wireframe_has_its_width_alone_and_over_a_sloping_surface() {
    with_parity(|renderer| {
        // A right triangle that is seen with legs of 40 pixels, and slopes away steeply.
        let slope =
            GeometryData::triangles([[-20.0, -20.0, 5.0], [20.0, -20.0, 5.0], [-20.0, 20.0, -95.0]]).flat_normals()?;
        let glowing = Pbr::new(Color::BLACK).emissive(Color::GREEN).line_width(6.0);
        let column = |image: &Image| (0..64).map(|y| image.pixel(24, y)).skip(40).collect::<Vec<_>>();
        let alone = draw(renderer, Mesh::new(slope.clone(), glowing.clone().wireframe(Wireframe::Only)));
        assert_eq!(column(&alone), [&[BLACK; 9][..], &[GREEN; 6], &[BLACK; 9]].concat());
        let over = draw(renderer, Mesh::new(slope, glowing.wireframe(Wireframe::Over(Color::RED))));
        assert_eq!(column(&over), [&[GREEN; 9][..], &[RED; 6], &[BLACK; 9]].concat());
        assert_eq!(count(&over, RED), count(&alone, GREEN), "the surface hides none of its own edges");
        Ok([alone, over])
    });
}

#[test]
fn helpers_draw_where_things_are() {
    with_parity(|renderer| {
        let axes = draw(renderer, helpers::axes(20.0));
        assert_eq!([axes.pixel(45, 32), axes.pixel(32, 18), axes.pixel(20, 32)], [RED, GREEN, BLACK]);
        // Moved by half a pixel, so that lines of width 1 fill whole pixels.
        let centred = vec3(0.5, 0.5, -30.0);
        let grid = draw(
            renderer,
            helpers::grid(40.0, 4, Color::WHITE).at(centred).rotated(Quat::from_rotation_x(90_f32.to_radians())),
        );
        assert_eq!((0..64).filter(|&x| grid.pixel(x, 35) == WHITE).collect::<Vec<_>>(), [12, 22, 32, 42, 52]);
        let bounds = draw(
            renderer,
            helpers::bounding_box(Aabb::new(vec3(-5.0, -9.0, 0.0), vec3(15.0, 9.0, 3.0)), Color::WHITE).at(centred),
        );
        let frustum = draw(
            renderer,
            helpers::frustum(&Camera::perspective(Angle::degrees(90.0)).clip(2.0, 10.0), 2.0, Color::WHITE).at(centred),
        );
        for (image, columns) in [(&bounds, &[27, 47][..]), (&frustum, &[12, 28, 36, 52])] {
            assert_eq!((0..64).filter(|&x| image.pixel(x, 31) == WHITE).collect::<Vec<_>>(), columns);
        }
        Ok([axes, bounds])
    });
}
