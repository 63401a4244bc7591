//! Where the camera stands, and how bright the picture is.

use super::*;

/// A plate of 30 by 30 with a post on it, 47 high along +Z.
fn pawn() -> GeometryData {
    let plate = moved(Cuboid::new(30.0, 30.0, 4.0).build().unwrap(), 1.0, Vec3::Z * 2.0);
    let post = moved(Cuboid::new(6.0, 6.0, 43.0).build().unwrap(), 1.0, Vec3::Z * 25.5);
    GeometryData::merge([plate, post]).unwrap()
}

#[test]
fn a_model_fills_the_picture_from_any_side_with_or_without_perspective() {
    let model = Gltf::of(&ring(), plastic(ORANGE)).write(&scratch("fault-fill"), "ring");
    for options in ["", "--size 90x200", "--fov 100", "--view top", "--view -120,-35", "--ortho", "--ortho --view iso"]
    {
        for image in pictures(&model, options) {
            assert_framed(&[image]);
        }
    }
}

#[test]
fn each_named_view_shows_its_side() {
    let mut file = Gltf::new();
    let sides = [
        ("right", Vec3::X),
        ("left", -Vec3::X),
        ("top", Vec3::Y),
        ("bottom", -Vec3::Y),
        ("front", Vec3::Z),
        ("back", -Vec3::Z),
    ];
    let color = |direction: Vec3| if direction.element_sum() > 0.0 { direction } else { 1.0 + direction };
    for (_, direction) in sides {
        file.add_mesh(&moved(Cuboid::cube(1.0).build().unwrap(), 1.0, direction), unlit(color(direction).into()));
    }
    let folder = scratch("fault-views");
    let model = file.write(&folder, "cross");
    for (view, direction) in sides.into_iter().chain([("90,0", Vec3::X), ("0,-90", -Vec3::Y)]) {
        let expected = (color(direction).extend(1.0) * 255.0).to_array().map(|channel| channel as u8);
        for image in pictures(&model, &format!("--size 40x40 --tonemap none --ortho --view {view}")) {
            // Without perspective, the cross is a plus of five equal squares.
            assert_eq!((middle(&image), share(&image, |pixel| pixel == expected)), (expected, 0.2), "{view}");
        }
    }
    for options in ["--view up", "--view 0,91", "--view top --eye=1,2,3", "--ortho --camera 0", "--ortho --fov 20"] {
        assert_eq!(outcome(chiaro(&format!("render {options} -o")).arg(folder.join("no.png")).arg(&model)).0, Some(2));
    }
}

#[test]
fn the_ground_shadow_and_all_of_a_turntable_are_in_the_picture() {
    let folder = scratch("fault-turntable");
    let model = write(&folder, "pawn.stl", stl(b"", &pawn(), 0));
    for image in pictures(&model, "--ground") {
        assert!(image.pixels().iter().filter(|pixel| pixel[..3] == [0; 3] && pixel[3] > 20).count() > 200);
        assert_framed(&[image]);
    }
    let plank = Gltf::of(&Cuboid::new(0.3, 1.0, 4.0).build().unwrap(), plastic(ORANGE)).write(&folder, "plank");
    for (backend, options) in BACKENDS.into_iter().zip(["--ground", "--ortho"]) {
        let options = format!("render --size 128x96 --turntable 8 --backend {backend} {options} -o");
        succeed(chiaro(&options).arg(folder.join("turn.png")).arg(&plank));
        let frames: Vec<_> =
            (0..8).map(|frame| Image::load(folder.join(format!("turn-000{frame}.png"))).unwrap()).collect();
        assert_framed(&frames);
    }
}

#[test]
fn the_invisible_floor_has_no_depth() {
    let model = Gltf::of(&ring(), plastic(ORANGE)).write(&scratch("fault-floor"), "ring");
    let [with_floor, without] =
        ["--ground", ""].map(|option| pictures(&model, &format!("--output depth --eye=1,3,4 {option}")));
    assert_same_pictures(with_floor, without, "floor-depth");
}

#[test]
fn an_stl_stands_upright_unless_the_user_gives_coordinates() {
    let model = write(&scratch("fault-upright"), "pawn.stl", stl(b"", &pawn(), 0));
    for image in pictures(&model, "") {
        let [low, high] = extent(&image, is_drawn);
        let width_at = |y: u32| (0..SIDE).filter(|&x| is_drawn(image.pixel(x, y))).count();
        assert!(high.y - low.y > high.x - low.x && width_at(SIDE * 4 / 5) > 3 * width_at(SIDE / 5));
    }
    assert_eq!(info_box(&model, ""), [DVec3::new(-15.0, -15.0, 0.0), DVec3::new(15.0, 15.0, 47.0)]);
    // Each of these looks down the post, whose end has the normal +Z in the file.
    for options in ["--eye=0,0,100", "--target=0,0,47 --view front", "--up y --view front", "--view top"] {
        for image in pictures(&model, &format!("--output normal --size 33x33 {options}")) {
            let [x, y, z, _] = middle(&image);
            assert!(x.abs_diff(128) <= 1 && y.abs_diff(128) <= 1 && z == 255, "{options}");
        }
    }
}

#[test]
fn a_one_sided_sign_is_seen_from_its_front() {
    let folder = scratch("fault-sign");
    for turn in [Quat::from_rotation_y(std::f32::consts::PI), Quat::from_rotation_y(2.0), Quat::from_rotation_x(1.57)] {
        let sign = square().transformed(Affine3A::from_quat(turn)).unwrap();
        for image in pictures(&Gltf::of(&sign, plastic(ORANGE)).write(&folder, "sign"), "") {
            assert!(solid_pixels(&image).len() > image.size().area() * 2 / 5);
        }
    }
}

#[test]
fn a_room_is_seen_through_its_missing_wall_and_a_cube_shows_its_top() {
    let folder = scratch("fault-room");
    let cube = Cuboid::cube(2.0).build().unwrap();
    let walls = cube.triangle_indices().filter(|face| cube.normals().unwrap()[face[0] as usize] != Vec3::NEG_Z);
    let room = cube.clone().without("normal").with_indices(walls.flat_map(|[a, b, c]| [a, c, b]));
    let is_floor_or_top = |pixel: [u8; 4]| pixel[1] == 255;
    for image in pictures(&write(&folder, "room.obj", obj(&room, DVec3::ZERO)), "--output normal") {
        assert!(middle(&image)[2] == 0 && share(&image, is_floor_or_top) > 0.1);
    }
    for image in pictures(&write(&folder, "cube.obj", obj(&cube, DVec3::ZERO)), "--output normal") {
        assert!(share(&image, is_floor_or_top) > 0.1);
    }
}

#[test]
fn an_empty_picture_gets_a_warning() {
    let model = Gltf::of(&square(), plastic(ORANGE)).write(&scratch("fault-empty"), "sign");
    for options in ["", "--background #336699", "--skybox", "--output depth", "--background #ffffff --effect vignette"]
    {
        pictures_with_warning(
            &model,
            &format!("--size 24x24 --view back {options}"),
            "sign.gltf: the picture is empty",
        );
        pictures(&model, &format!("--size 24x24 {options}"));
    }
}

#[test]
fn a_files_camera_is_never_cropped() {
    let mut file = Gltf::of(&moved(square(), 0.4, Vec3::ZERO), unlit([0.0, 1.0, 0.0]));
    file.add_mesh(&moved(square(), 0.2, Vec3::X * 1.7), unlit([1.0, 0.0, 0.0]));
    let perspective = json!({"aspectRatio": 2, "yfov": 2.0 * 0.25_f32.atan(), "znear": 0.1, "zfar": 10});
    for lens in
        [json!({"orthographic": {"xmag": 2, "ymag": 1, "znear": 0.1, "zfar": 10}}), json!({"perspective": perspective})]
    {
        let camera = file.add("cameras", lens);
        file.add("nodes", json!({"camera": camera, "translation": [0, 0, 4]}));
    }
    let model = file.write(&scratch("fault-camera"), "wide");
    // The frame is 4 by 2 units, and a unit is 32 pixels in both pictures.
    for (options, left) in
        [("--camera 0 --size 128x96", 112.0), ("--camera 1 --size 128x96", 112.0), ("--camera 1 --size 192x64", 144.0)]
    {
        for image in pictures(&model, &format!("{PLAIN} {options}")) {
            let [low, high] = extent(&image, is_mostly(0)).map(|corner| (corner * Vec2::from(image.size())).round());
            assert_eq!((low.x, high - low), (left, vec2(13.0, 12.0)), "{options}");
        }
    }
}

#[test]
fn lamps_in_real_units_do_not_burn_the_model_unless_an_exposure_is_given() {
    let folder = scratch("fault-lamps");
    let is_burnt = |pixel: [u8; 4]| pixel[..3].iter().all(|&channel| channel > 225);
    let mut file = Gltf::of(&ring(), plastic(ORANGE));
    file.add("nodes", json!({"translation": [4, 5.9, -1], "extensions": {"KHR_lights_punctual": {"light": 0}}}));
    for light in [json!({"type": "directional", "intensity": 683}), json!({"type": "point", "intensity": 54351})] {
        file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [light]}});
        let model = file.write(&folder, "lamp");
        for image in pictures(&model, "") {
            assert!(share(&image, is_burnt) < 0.1 && share(&image, |[r, _, b, _]| r > b.saturating_add(50)) > 0.9);
        }
        for image in pictures(&model, "--exposure 1") {
            assert!(share(&image, is_burnt) > 0.4);
        }
    }
    // The lamp is dimmed, not put out.
    for image in pictures(&folder.join("lamp.gltf"), "--environment none") {
        assert!(grey(&image, 75) > 90);
    }
}

#[test]
fn a_georeferenced_model_gives_the_picture_of_the_same_model_at_the_origin() {
    let folder = scratch("fault-far");
    let far = DVec3::new(512_345.0, 5_412_345.0, 300.0);
    let standing = Affine3A::from_scale(Vec3::splat(2.0)) * Affine3A::from_rotation_x(std::f32::consts::FRAC_PI_2);
    let shape = ring().transformed(standing).unwrap().without("normal");
    let [near_obj, far_obj] =
        [("near.obj", DVec3::ZERO), ("far.obj", far)].map(|(name, origin)| write(&folder, name, obj(&shape, origin)));
    assert_same_pictures(pictures(&far_obj, "--up z"), pictures(&near_obj, "--up z"), "far-obj");
    // A float cannot hold this eye to within 0.2.
    let from_far = pictures(&far_obj, "--eye=512346.1,5412345.3,309 --target=512345,5412345.2,300");
    assert_same_pictures(from_far, pictures(&near_obj, "--eye=1.1,0.3,9 --target=0,0.2,0"), "far-eye");

    let [near_cloud, far_cloud] = [("near.ply", DVec3::ZERO), ("far.ply", far)].map(|(name, origin)| {
        let rows = shape.positions().iter().map(|position| (origin + position.as_dvec3()).to_array().to_vec());
        write(&folder, name, ply(XYZ, rows, &[]))
    });
    assert_same_pictures(pictures(&far_cloud, "--up z"), pictures(&near_cloud, "--up z"), "far-cloud");

    let half = DVec3::new(2.8, 2.8, 0.8);
    for model in [far_obj, far_cloud] {
        let [low, high] = info_box(&model, "");
        assert!(low.abs_diff_eq(far - half, 1e-5) && high.abs_diff_eq(far + half, 1e-5), "{low} to {high}");
    }
}
