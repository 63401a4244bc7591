use glam::Vec4;

use super::*;
use crate::shader::Shader;
use crate::{Error, Rect, Size};

const CLEAR: Load<Vec4> = Load::Clear(Vec4::ZERO);

fn target() -> TextureDesc {
    TextureDesc::target((4, 4), Format::Rgba8)
}

fn device() -> (Device, Recording, TextureId) {
    let recording = Recording::default();
    let mut device = Device::new(RecordingBackend::new(&recording));
    let screen = device.create_texture(target()).unwrap();
    (device, recording, screen)
}

fn passes_run(recording: &Recording) -> Vec<String> {
    recording
        .take()
        .into_iter()
        .filter_map(|call| if let Call::Pass { name, .. } = call { Some(name) } else { None })
        .collect()
}

#[test]
fn passes_are_ordered_by_what_they_read_and_the_unused_are_dropped() {
    let (mut device, recording, screen) = device();
    let mut graph = Graph::new();
    let screen = graph.import("screen", screen);
    let [lit, shadow, debug] = ["lit", "shadow", "debug"].map(|name| graph.transient(name, target()));
    graph.add(Pass::new("output").read(lit).color(screen, CLEAR));
    graph.add(Pass::new("debug").read(shadow).color(debug, CLEAR));
    graph.add(Pass::new("overwritten").color(lit, CLEAR));
    graph.add(Pass::new("opaque").read(shadow).color(lit, CLEAR));
    graph.add(Pass::new("glass").color(lit, Load::Keep));
    graph.add(Pass::new("shadow").color(shadow, CLEAR));
    device.submit(&graph).unwrap();
    assert_eq!(passes_run(&recording), ["shadow", "opaque", "glass", "output"]);
}

#[test]
fn a_texture_can_be_read_between_two_of_its_writers() {
    let (mut device, recording, screen) = device();
    let mut graph = Graph::new();
    let (screen, copy) = (graph.import("screen", screen), graph.transient("copy", target()));
    graph.add(Pass::new("opaque").color(screen, CLEAR));
    graph.add(Pass::new("copy").read(screen).color(copy, CLEAR));
    graph.add(Pass::new("glass").read(copy).color(screen, Load::Keep));
    device.submit(&graph).unwrap();
    assert_eq!(passes_run(&recording), ["opaque", "copy", "glass"]);
}

#[test]
fn a_long_chain_needs_two_transients_which_are_kept_and_then_freed() {
    let (mut device, _, screen) = device();
    let mut graph = Graph::new();
    let mut previous = graph.transient("first", target());
    graph.add(Pass::new("first").color(previous, CLEAR));
    for _ in 0..6 {
        let next = graph.transient("next", target());
        graph.add(Pass::new("step").read(previous).color(next, CLEAR));
        previous = next;
    }
    let screen = graph.import("screen", screen);
    graph.add(Pass::new("last").read(previous).color(screen, CLEAR));
    for _ in 0..2 {
        device.submit(&graph).unwrap();
        assert_eq!(device.stats().live_textures, 3);
    }
    (0..100).for_each(|_| device.submit(&Graph::new()).unwrap());
    assert_eq!(device.stats().live_textures, 1);
}

#[test]
fn cycles_and_reads_of_nothing_name_the_passes() {
    let (mut device, recording, _) = device();
    let mut empty = Graph::new();
    let [a, b] = ["a", "b"].map(|name| empty.transient(name, target()));
    let mut refusal = |passes: Vec<Pass<'static>>| {
        let mut graph = empty.clone();
        passes.into_iter().for_each(|pass| graph.add(pass));
        match device.submit(&graph) {
            Err(Error::Graph(error)) => error,
            other => panic!("{other:?}"),
        }
    };
    let ping = Pass::new("ping").read(a).color(b, CLEAR);
    let cycle = GraphError::Cycle(["ping", "pong", "ping"].map(String::from).into());
    assert_eq!(refusal(vec![ping.clone(), Pass::new("pong").read(b).color(a, CLEAR)]), cycle);
    let (pass, texture) = (String::from("ping"), String::from("a"));
    let unwritten = GraphError::Unwritten { pass: pass.clone(), texture: texture.clone() };
    assert_eq!(refusal(vec![ping]), unwritten);
    assert_eq!(refusal(vec![Pass::new("ping").color(a, Load::Keep)]), unwritten);
    assert_eq!(refusal(vec![Pass::new("ping").read(a).color(a, CLEAR)]), GraphError::Feedback { pass, texture });
    assert!(passes_run(&recording).is_empty());
}

#[test]
fn invalid_resources_are_refused_before_the_backend_sees_them() {
    let (mut device, recording, screen) = device();
    let buffer = device.create_buffer(BufferDesc::new(BufferUsage::Vertex, 8)).unwrap();
    recording.take();
    let outside = Region { layer: 0, level: 0, area: Rect::new(3, 0, 2, 1) };
    for (result, cause) in [
        (device.create_texture(TextureDesc::target((0, 4), Format::R8)).map(drop), "at least 1x1"),
        (device.create_texture(TextureDesc::target((9000, 4), Format::R8)).map(drop), "8192 on a side"),
        (device.create_texture(target().with_levels(4)).map(drop), "4 mip levels"),
        (device.create_buffer(BufferDesc::new(BufferUsage::Vertex, usize::MAX)).map(drop), "larger than"),
        (device.write_buffer(buffer, 4, &[0; 8]), "bytes 4..12"),
        (device.write_buffer(buffer, 0, &[0; 3]), "multiples of 4"),
        (device.write_texture(screen, Size::new(4, 4), &[0; 3]), "64 bytes, not 3"),
        (device.read_texture(screen, outside).map(drop), "outside a texture of 4x4"),
        (device.present(screen), "from `acquire_frame`"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(recording.take(), []);
}

#[test]
fn invalid_draws_are_refused_and_valid_ones_counted() {
    let (mut device, _, screen) = device();
    let source = "var map: texture_2d<f32>;
        @vertex fn v(@location(0) at: vec4f) -> @builtin(position) vec4f { return at; }
        @fragment fn f() -> @location(0) vec4f { return textureLoad(map, vec2i(), 0); }";
    let mut desc = PipelineDesc::new(Shader::new("copy", source).unwrap(), TargetLayout::color(Format::Rgba8));
    assert!(device.create_pipeline(&desc).unwrap_err().to_string().contains("input `at`"));
    desc.vertex_layouts.push(VertexLayout::packed(Step::Vertex, [(0, VertexFormat::Float32x4)]));
    let pipeline = device.create_pipeline(&desc).unwrap();

    let vertices = [device.create_buffer_with(BufferUsage::Vertex, &[0; 48]).unwrap().into()];
    let format = IndexFormat::U16;
    let buffer = device.create_buffer_with(BufferUsage::Index(format), bytemuck::cast_slice(&[0_u16, 1, 3])).unwrap();
    let bind = |texture| [TextureBinding { source: TextureSource::Texture(texture), sampler: Sampler::NEAREST }];
    let [map, ids] =
        [Format::R8, Format::R32Uint].map(|it| bind(device.create_texture(TextureDesc::sampled((1, 1), it)).unwrap()));
    let mut submit = |draw: Draw<'_>| {
        let mut graph = Graph::new();
        let screen = graph.import("screen", screen);
        graph.add(Pass::new("main").color(screen, CLEAR).draw(DrawList::from(draw)));
        device.submit(&graph).map(|()| device.stats())
    };
    let good = Draw::new(pipeline, 0..3).vertex_buffers(&vertices).textures(&map);
    for (draw, cause) in [
        (good.clone().textures(&[]), "binds 0 textures"),
        (good.clone().textures(&ids), "R32Uint cannot be read"),
        (good.clone().textures(&bind(screen)), "draws into the texture that it samples"),
        (good.clone().indices(IndexBuffer { buffer, format }), "bytes 0..64 of a Vertex buffer of 48"),
    ] {
        let error = submit(draw).unwrap_err().to_string();
        assert!(error.starts_with("pass `main`: draw 0 (`copy`)") && error.contains(cause), "{error}");
    }
    let stats = submit(good.instances(5)).unwrap();
    assert_eq!((stats.passes, stats.draws, stats.triangles), (1, 1, 5));
}
