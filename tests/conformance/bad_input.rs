//! What is broken is skipped or named, and the rest of the picture is drawn.

use chiaro::gpu::{Call, Device, Recording, RecordingBackend};
use chiaro::prelude::*;
use test_support::Random;

use crate::harness::*;

#[test]
fn nodes_that_are_nowhere_or_hold_nothing_leave_the_picture_as_it_was() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(4.0);
        assert_eq!(count(&renderer.render_image(&scene, camera, (16, 16))?, BLACK), 256);
        scene.add(square(2.0, Lambert::new(Color::GREEN)));
        scene.add(DirectionalLight::new(Color::WHITE).shadows());
        renderer.settings_mut().effects = vec![Effect::motion_blur(), Effect::ambient_occlusion()];
        let good = renderer.render_image(&scene, camera, (16, 16))?;
        assert_eq!(count(&good, GREEN), 64);

        let contents: [&dyn Fn() -> Node; 5] = [
            &|| Mesh::new(Cuboid::cube(1.0), Pbr::new(Color::RED)).into(),
            &|| square(1.0, Unlit::new(Color::RED.with_alpha(0.5))).billboard(Billboard::Facing).into(),
            &|| square(1.0, Pbr::new(Color::RED)).instanced(Instances::new([Affine3A::IDENTITY])).into(),
            &|| square(1.0, Mirror::new(Color::RED)).into(),
            &|| DirectionalLight::new(Color::RED).shadows().into(),
        ];
        for (content, pose) in contents.iter().flat_map(|it| (0..5).map(move |pose| (it, pose))) {
            let node = content().at(Vec3::Z);
            scene.add(match pose {
                0 => node.at(Vec3::NAN),
                1 => node.at(Vec3::INFINITY),
                2 => node.rotated(Quat::NAN),
                3 => node.scaled(f32::NAN),
                _ => node.scaled(0.0),
            });
        }
        let lost = scene.add(Group.at(Vec3::NAN));
        scene.add_child(lost, PointLight::new(Color::RED).shadows())?;
        let nothing = || Vec::<Vec3>::new();
        for empty in
            [GeometryData::triangles(nothing()), GeometryData::lines(nothing()), GeometryData::points(nothing())]
        {
            scene.add(Mesh::new(empty, Pbr::new(Color::RED)));
        }
        scene.add(square(9.0, Pbr::new(Color::RED)).instanced(Instances::new([Affine3A::NAN])));
        for _ in 0..2 {
            assert_eq!(renderer.render_image(&scene, camera, (16, 16))?, good);
        }

        let target = RenderTarget::new((16, 16));
        scene.add(Mesh::new(Sphere::new(f32::NAN), Pbr::new(Color::RED)).named("ball"));
        let error = renderer.render_to(&target, &scene, camera).unwrap_err().to_string();
        assert!(error.contains("\"ball\" was not drawn"), "{error}");
        assert_eq!(renderer.read_image(&target)?, good);
        Ok([good])
    });
}

#[test]
fn a_view_with_an_unusable_camera_is_named_and_the_rest_of_the_frame_is_drawn() {
    on_each(|renderer| {
        let (mut scene, good) = flat_stage(1.0);
        scene.add(square(9.0, Unlit::new(Color::GREEN)));
        let removed = scene.add(Camera::default());
        scene.remove(removed);
        for (camera, cause) in [
            (scene.add(Camera::default().clip(5.0, 5.0)), "closer than its far plane"),
            (scene.add(Camera::default().clip(9.0, 5.0)), "closer than its far plane"),
            (scene.add(Camera::default().at(Vec3::NAN)), "not finite"),
            (scene.add(Camera::default().scaled(0.0)), "scaled to nothing"),
            (removed, "it was removed"),
        ] {
            renderer.begin_frame((8, 8))?;
            let mut draw = |camera, x| {
                renderer.render_view(chiaro::Target::Frame, &View::new(&scene, camera).viewport(Rect::new(x, 0, 4, 8)))
            };
            let error = draw(camera, 0).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
            draw(good, 4)?;
            renderer.present()?;
            let frame = renderer.read_image(&renderer.frame_target())?;
            assert_eq!(frame, Image::from_fn((8, 8), |x, _| if x < 4 { [0; 4] } else { GREEN }));
        }
        Ok(())
    });
}

#[test]
fn no_name_in_a_file_reaches_a_shader() {
    let name = r#"MARKER\" */ } fn MARKER() {\n#import MARKER"#;
    let gltf = format!(
        r#"{{"asset": {{"version": "2.0"}}, "nodes": [{{"name": "{name}", "mesh": 0}}], "materials": [{{"name": "{name}"}}],
        "meshes": [{{"name": "{name}", "primitives": [{{"attributes": {{"POSITION": 0, "_{name}": 0}}, "material": 0}}]}}],
        "accessors": [{{"name": "{name}", "componentType": 5126, "count": 3, "type": "VEC3"}}]}}"#
    );
    let model = Model::from_bytes("MARKER.gltf", gltf.as_bytes(), &chiaro::assets::Folder::of("MARKER.gltf")).unwrap();
    let (recording, (mut scene, camera)) = (Recording::default(), flat_stage(1.0));
    scene.add_scene(&model.scene);
    assert!(scene.iter().any(|(_, node)| node.name().is_some_and(|it| it.ends_with("\n#import MARKER"))));
    let mut renderer = Renderer::from_device(Device::new(RecordingBackend::new(&recording)));
    renderer.render_to(&RenderTarget::new((4, 4)), &scene, camera).unwrap();
    let shaders = recording.take().into_iter().filter_map(|call| match call {
        Call::CreatePipeline(_, desc) => Some(format!("{} {:?}", desc.shader.name(), desc.shader.module())),
        _ => None,
    });
    assert_eq!(shaders.map(|code| code.contains("MARKER")).collect::<Vec<_>>(), [false]);
}

const VERTEX: &str = "#version 330 core
    #define SCALE(x) ( ( x ) * 2.0 )
    layout ( location = 0 ) in vec3 aPos ; in vec2 vertexUV ; out VS { vec2 uv ; mat3 frame ; } o ; flat out int id ;
    uniform mat4 lens ; uniform float zoom [ 2 ] ; uniform mat4 model , view ; /* note */
    void main ( ) { o . uv = vertexUV ; id = gl_VertexID ; gl_Position = lens * view * model * vec4 ( SCALE ( aPos ) , 1 ) ; }";
const FRAGMENT: &str = "struct Lamp { vec3 color ; bool on ; } ; uniform Lamp lamps [ 2 ] ; const int N = 2 ;
    #ifdef GL_ES
    precision mediump float ;
    #endif
    uniform sampler2D map ; uniform samplerCube sky ; uniform vec2 repeat = vec2 ( 2.0 , 1 ) ; // note
    in VS { vec2 uv ; mat3 frame ; } i ; flat in int id ; out vec4 color ;
    vec4 look ( sampler2D image , vec2 at ) { return texture2D ( image , at * repeat ) ; }
    void main ( ) { color = look ( map , i . uv ) + texture ( sky , lamps [ id % N ] . color ) ; if ( color . a < 0.1 ) discard ; }";

/// Drops, repeats, swaps or replaces a few words, or cuts the text short.
fn damaged(source: &str, random: &mut Random) -> String {
    const ODD: [&str; 12] =
        ["0", "-1", "4294967296", "65536", "1e99", "é", "\"", "/*", "\n#if", "\n#define", "\\\n", "main"];
    let mut words: Vec<_> = source.split(' ').filter(|it| !it.is_empty()).collect();
    for _ in 0..=random.below(3) {
        let [at, other] = [(); 2].map(|()| random.below(words.len()));
        match random.below(9) {
            0 | 1 if words.len() > 1 => _ = words.remove(at),
            2 | 3 => words.insert(at, words[other]),
            4 => words.swap(at, other),
            5 => words.truncate(at + 1),
            6 => words[at] = words[other],
            _ => words[at] = ODD[random.below(ODD.len())],
        }
    }
    words.join(" ")
}

/// Gives how many of the damaged programs were accepted. Each of those must draw.
fn mutate_glsl(seeds: std::ops::Range<u64>) -> usize {
    let mut renderer = Renderer::from_device(Device::new(RecordingBackend::silent()));
    let mut draws = |vertex: &str, fragment: &str| {
        let Ok(material) = Material::from_glsl(vertex, fragment) else { return false };
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(square(1.0, material));
        renderer.render_to(&RenderTarget::new((1, 1)), &scene, camera).unwrap();
        true
    };
    assert!(draws(VERTEX, FRAGMENT), "{:?}", Material::from_glsl(VERTEX, FRAGMENT));
    let is_accepted = |&seed: &u64| {
        let mut stages = [VERTEX, FRAGMENT].map(String::from);
        stages[seed as usize % 2] = damaged(&stages[seed as usize % 2], &mut Random(seed));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| draws(&stages[0], &stages[1])));
        outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{}", stages[seed as usize % 2]))
    };
    seeds.filter(is_accepted).count()
}

/// `CHIARO_MUTATIONS=100000` makes a longer run.
#[test]
fn damaged_glsl_is_refused_or_drawn() {
    let count = std::env::var("CHIARO_MUTATIONS").map_or(1500, |it| it.parse().unwrap());
    assert!((5..count as usize / 2).contains(&mutate_glsl(0..count)));
}
