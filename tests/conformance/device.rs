//! The model that the `Backend` trait promises, checked with no scene.

use chiaro::gpu::*;
use chiaro::prelude::{Rect, Size, Vec4, vec4};
use chiaro::shader::Shader;

use crate::harness::{self, on_each_device};

const SIZE: Size = Size::new(8, 8);
const CLEAR: Load<Vec4> = Load::Clear(Vec4::ZERO);

/// Takes a clip position and a colour, and goes on with `fragment`.
fn pipeline(fragment: &str, targets: TargetLayout) -> PipelineDesc {
    let vertex = "struct Out { @builtin(position) at: vec4f, @location(0) @interpolate(flat) color: vec4f }
        @vertex fn vertex(@location(0) at: vec3f, @location(1) color: vec4f) -> Out { return Out(vec4f(at, 1.0), color); }";
    let mut desc = PipelineDesc::new(Shader::new("test", &format!("{vertex}\n{fragment}")).unwrap(), targets);
    desc.vertex_layouts =
        vec![VertexLayout::packed(Step::Vertex, [(0, VertexFormat::Float32x3), (1, VertexFormat::Float32x4)])];
    desc
}

const PLAIN: &str = "@fragment fn fragment(in: Out) -> @location(0) vec4f { return in.color; }";

/// A triangle, of which only the corner that gives flat outputs has the colour. On OpenGL ES that is the last.
fn triangle(
    device: &mut Device,
    desc: &PipelineDesc,
    corners: [[f32; 2]; 3],
    depth: f32,
    color: Vec4,
    textures: &[TextureBinding],
) -> DrawList {
    let mut colors = [Vec4::ZERO; 3];
    colors[if device.info().driver.starts_with("OpenGL ES") { 2 } else { 0 }] = color;
    let floats =
        corners.iter().zip(colors).flat_map(|(&[x, y], color)| [x, y, depth].into_iter().chain(color.to_array()));
    let buffer =
        device.create_buffer_with(BufferUsage::Vertex, &floats.flat_map(f32::to_ne_bytes).collect::<Vec<_>>()).unwrap();
    Draw::new(device.create_pipeline(desc).unwrap(), 0..3).vertex_buffers(&[buffer.into()]).textures(textures).into()
}

/// Anticlockwise.
const EVERYWHERE: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
const TOP_HALF: [[f32; 2]; 3] = [[-9.0, 0.0], [9.0, 0.0], [0.0, 9.0]];

fn run<'a>(
    device: &mut Device,
    target: TextureId,
    pass: impl FnOnce(&mut Graph<'a>, GraphTexture) -> Pass<'a>,
) -> chiaro::Result<()> {
    let mut graph = Graph::new();
    let target = graph.import("target", target);
    let pass = pass(&mut graph, target);
    graph.add(pass);
    Ok(device.submit(&graph)?)
}

fn texel<const N: usize>(device: &mut Device, texture: TextureId, x: u32, y: u32) -> [u8; N] {
    device
        .read_texture(texture, Region { layer: 0, level: 0, area: Rect::new(x, y, 1, 1) })
        .unwrap()
        .try_into()
        .unwrap()
}

#[test]
fn drivers_are_held_to_the_feature_level_and_checked() {
    on_each_device(|device| {
        let driver = &device.info().driver;
        assert!(
            !(driver.starts_with("OpenGL") && driver.contains("Mesa")) || driver.starts_with("OpenGL 3.3 (Core"),
            "{driver}"
        );
        if driver.starts_with("Vulkan") && cfg!(target_os = "linux") {
            let loaded = std::fs::read_to_string("/proc/self/maps").unwrap();
            assert!(
                loaded.contains("VkLayer_khronos_validation"),
                "the validation layer is missing; run scripts/setup"
            );
        }
        Ok(())
    });
}

#[test]
fn up_is_row_zero_and_anticlockwise_is_the_front() {
    on_each_device(|mut device| {
        let target = device.create_texture(TextureDesc::target(SIZE, Format::Rgba8))?;
        let report = "@fragment fn fragment(in: Out, @builtin(front_facing) front: bool) -> @location(0) vec4f {
            return vec4f(floor(in.at.y) / 255.0, f32(front), dpdy(in.at.y), in.at.z); }";
        let mut desc = pipeline(report, TargetLayout::color(Format::Rgba8));
        for (cull, front, expected) in [
            (Cull::Back, Winding::CounterClockwise, [3, 255, 255, 51]),
            (Cull::Front, Winding::CounterClockwise, [0; 4]),
            (Cull::Front, Winding::Clockwise, [3, 0, 255, 51]),
        ] {
            (desc.state.cull, desc.state.front) = (cull, front);
            let draws = triangle(&mut device, &desc, TOP_HALF, 0.2, Vec4::ONE, &[]);
            run(&mut device, target, |_, target| Pass::new("half").color(target, CLEAR).draw(draws))?;
            assert_eq!([texel(&mut device, target, 1, 3), texel(&mut device, target, 1, 4)], [expected, [0; 4]]);
        }
        Ok(())
    });
}

#[test]
fn several_attachments_each_keep_their_format() {
    on_each_device(|mut device| {
        let formats =
            [Format::Rgba8Srgb, Format::Bgra8Srgb, Format::Rgba16Float, Format::R32Float, Format::R32Uint, Format::R8];
        let source = "struct Many { @location(0) a: vec4f, @location(1) b: vec4f, @location(2) c: vec4f, @location(3) d: f32,
                                    @location(4) e: u32, @location(5) f: f32 }
            @fragment fn fragment(in: Out) -> Many { return Many(in.color, in.color, vec4f(4.0, 0.0, 8.0, 2.0), 1e20, 4000000001u, 0.2); }";
        let desc = pipeline(source, TargetLayout { colors: formats.into(), depth: None, samples: Samples::One });
        let textures = formats.map(|format| device.create_texture(TextureDesc::target(SIZE, format)).unwrap());
        let draws = triangle(&mut device, &desc, TOP_HALF, 0.0, vec4(0.1, 0.0, 1.0, 0.25), &[]);
        run(&mut device, textures[0], |graph, _| {
            let clear = Load::Clear(vec4(7.0, 0.1, 0.0, 1.0));
            textures.iter().fold(Pass::new("many"), |pass, &it| pass.color(graph.import("it", it), clear)).draw(draws)
        })?;
        assert_eq!([0, 1].map(|at| texel(&mut device, textures[at], 0, 0)), [[89, 0, 255, 64], [255, 0, 89, 64]]);
        assert_eq!(texel(&mut device, textures[0], 0, 7), [255, 89, 0, 255]);
        assert_eq!(
            texel::<8>(&mut device, textures[2], 0, 0)[..],
            [0x4400_u16, 0, 0x4800, 0x4000].map(u16::to_ne_bytes).concat()
        );
        assert_eq!([0, 7].map(|y| f32::from_ne_bytes(texel(&mut device, textures[3], 0, y))), [1e20, 7.0]);
        assert_eq!([0, 7].map(|y| u32::from_ne_bytes(texel(&mut device, textures[4], 0, y))), [4_000_000_001, 7]);
        assert_eq!(texel(&mut device, textures[5], 0, 0), [51]);
        Ok(())
    });
}

#[test]
fn blending_and_resolving_happen_in_linear_light() {
    on_each_device(|mut device| {
        let plain = TextureDesc::target(SIZE, Format::Rgba8Srgb);
        let target = device.create_texture(plain)?;
        let mut desc = pipeline(PLAIN, TargetLayout { samples: Samples::Four, ..TargetLayout::color(plain.format) });
        // The edge runs through the middle of row 3.
        let white =
            triangle(&mut device, &desc, TOP_HALF.map(|[x, y]| [x, y + 0.125]), 0.0, vec4(1.0, 1.0, 0.0, 1.0), &[]);
        desc.state.blend = Some(Blend::OVER);
        let veil = triangle(&mut device, &desc, EVERYWHERE, 0.0, vec4(0.0, 0.0, 0.25, 0.5), &[]);
        run(&mut device, target, |graph, target| {
            let samples = graph.transient("samples", plain.with_samples(Samples::Four));
            Pass::new("edge").resolved_color(samples, Load::Clear(Vec4::W), target).draw(white).draw(veil)
        })?;
        for (row, lit) in [(2, 0.5), (3, 0.25), (4, 0.0)] {
            harness::assert_pixel(texel(&mut device, target, 4, row), harness::opaque([lit, lit, 0.25]));
        }
        Ok(())
    });
}

#[test]
fn depth_stencil_viewport_and_scissor_limit_what_is_drawn() {
    on_each_device(|mut device| {
        let (target, depth) =
            (device.create_texture(TextureDesc::target(SIZE, Format::Rgba8))?, Format::Depth24Stencil8);
        let mut desc = pipeline(PLAIN, TargetLayout { depth: Some(depth), ..TargetLayout::color(Format::Rgba8) });
        let near = triangle(&mut device, &desc, EVERYWHERE, 0.1, Vec4::X, &[]);
        (desc.state.stencil, desc.state.color_write, desc.state.depth_write) = (Some(Stencil::write(5)), false, false);
        let mask = triangle(&mut device, &desc, TOP_HALF, 0.0, Vec4::Z, &[]);
        (desc.state.stencil, desc.state.color_write) = (Some(Stencil::test(Compare::Equal, 5)), true);
        let far = triangle(&mut device, &desc, EVERYWHERE, 0.9, Vec4::Y, &[]);
        run(&mut device, target, |graph, target| {
            let pass = Pass::new("masks")
                .color(target, CLEAR)
                .depth(graph.transient("z", TextureDesc::target(SIZE, depth)), Load::Clear(1.0));
            pass.draw(Section::from(near).scissor(Rect::new(0, 0, 2, 7)))
                .draw(Section::from(mask).viewport(Rect::new(0, 2, 8, 4)))
                .draw(far)
        })?;
        let expected = (0..64).flat_map(|at| match (at % 8, at / 8) {
            (0..2, 0..7) => [255, 0, 0, 0],
            (_, 2..4) => [0, 255, 0, 0],
            _ => [0; 4],
        });
        assert_eq!(device.read_texture(target, SIZE)?, expected.collect::<Vec<u8>>());
        Ok(())
    });
}

#[test]
fn depth_can_be_read_back_loaded_and_compared() {
    on_each_device(|mut device| {
        let depth = device.create_texture(TextureDesc::target(SIZE, Format::Depth32Float))?;
        let desc =
            pipeline("", TargetLayout { colors: Vec::new(), depth: Some(Format::Depth32Float), samples: Samples::One });
        let draws = triangle(&mut device, &desc, TOP_HALF, 0.25, Vec4::ZERO, &[]);
        run(&mut device, depth, |_, depth| Pass::new("depth").depth(depth, Load::Clear(0.75)).draw(draws))?;
        assert_eq!(
            device.read_texture(depth, SIZE)?,
            [[0.25_f32; 32], [0.75; 32]].concat().iter().flat_map(|it| it.to_ne_bytes()).collect::<Vec<_>>()
        );

        let source = "var raw: texture_2d<f32>; var map: texture_depth_2d; var test: sampler_comparison;
            @fragment fn fragment(in: Out) -> @location(0) vec4f {
                return vec4f(textureLoad(raw, vec2i(in.at.xy), 0).x, textureSampleCompareLevel(map, test, in.at.xy / 8.0, 0.5), 0.0, 0.0); }";
        let bindings = [Sampler::NEAREST, Sampler::LINEAR.comparing(Compare::Less)]
            .map(|sampler| TextureBinding { source: TextureSource::Input(0), sampler });
        let draws = triangle(
            &mut device,
            &pipeline(source, TargetLayout::color(Format::Rgba8)),
            EVERYWHERE,
            0.0,
            Vec4::ZERO,
            &bindings,
        );
        let target = device.create_texture(TextureDesc::target(SIZE, Format::Rgba8))?;
        run(&mut device, target, |graph, target| {
            Pass::new("use").read(graph.import("z", depth)).color(target, CLEAR).draw(draws)
        })?;
        assert_eq!([1, 6].map(|y| texel(&mut device, target, 3, y)), [[64, 0, 0, 0], [191, 255, 0, 0]]);
        Ok(())
    });
}

#[test]
fn each_draw_stores_its_depth_within_its_own_range() {
    on_each_device(|mut device| {
        assert!(device.has_depth_ranges());
        let depth = device.create_texture(TextureDesc::target(SIZE, Format::Depth32Float))?;
        let targets = TargetLayout { colors: Vec::new(), depth: Some(Format::Depth32Float), samples: Samples::One };
        let desc = pipeline("", targets);
        let everywhere = triangle(&mut device, &desc, EVERYWHERE, 0.25, Vec4::ZERO, &[]);
        let top_half = triangle(&mut device, &desc, TOP_HALF, 0.25, Vec4::ZERO, &[]);
        let mut ranged = DrawList::default();
        ranged.push(everywhere.iter().next().unwrap().depth_range(DepthRange { near: 0.5, far: 1.0 }));
        ranged.push(top_half.iter().next().unwrap().depth_range(DepthRange { near: 0.25, far: 0.75 }));
        run(&mut device, depth, |_, depth| {
            let left_column = Section::from(everywhere).viewport(Rect::new(0, 0, 1, 8));
            Pass::new("ranges").depth(depth, Load::Clear(1.0)).draw(ranged).draw(left_column)
        })?;
        let bytes = device.read_texture(depth, SIZE)?;
        let stored = [(4, 6), (4, 1), (0, 6)].map(|(x, y)| f32::from_ne_bytes(bytes.as_chunks().0[8 * y + x]));
        assert_eq!(stored, [0.625, 0.375, 0.25]);
        Ok(())
    });
}

#[test]
fn faces_and_levels_are_written_rendered_to_and_sampled() {
    on_each_device(|mut device| {
        let cube = device.create_texture(
            TextureDesc::target((4, 4), Format::Rgba8).with_dimension(Dimension::Cube).with_levels(2),
        )?;
        let image = |layer| Region { layer, level: 1, area: Rect::new(0, 0, 2, 2) };
        (0..6).try_for_each(|layer| device.write_texture(cube, image(layer), &[layer as u8 + 1; 16]))?;
        run(&mut device, cube, |_, texture| {
            Pass::new("face").color(Attachment { texture, layer: 3, level: 1 }, Load::Clear(Vec4::ONE))
        })?;
        assert_eq!([device.read_texture(cube, image(2))?, device.read_texture(cube, image(3))?], [[3; 16], [255; 16]]);

        let source = "var cube: texture_cube<f32>; var how: sampler;
            fn at(direction: vec3f) -> f32 { return textureSampleLevel(cube, how, direction, 1.0).x; }
            @fragment fn fragment(in: Out) -> @location(0) vec4f { return vec4f(at(vec3f(1, 0, 0)), at(vec3f(0, 1, 0)), at(vec3f(0, -1, 0)), at(vec3f(0, 0, -1))); }";
        let mut sampler = Sampler::NEAREST;
        sampler.mip = Some(sampler.minify);
        let bindings = [TextureBinding { source: TextureSource::Texture(cube), sampler }];
        let draws = triangle(
            &mut device,
            &pipeline(source, TargetLayout::color(Format::Rgba8)),
            EVERYWHERE,
            0.0,
            Vec4::ZERO,
            &bindings,
        );
        let target = device.create_texture(TextureDesc::target(SIZE, Format::Rgba8))?;
        run(&mut device, target, |_, target| Pass::new("sample").color(target, CLEAR).draw(draws))?;
        assert_eq!(texel(&mut device, target, 0, 0), [1, 3, 255, 6]);
        Ok(())
    });
}

#[test]
fn every_backend_gives_the_same_error() {
    let errors = on_each_device(|mut device| {
        let target = device.create_texture(TextureDesc::target(SIZE, Format::R8))?;
        let draws = triangle(
            &mut device,
            &pipeline(PLAIN, TargetLayout::color(Format::Rgba8)),
            EVERYWHERE,
            0.0,
            Vec4::ONE,
            &[],
        );
        Ok(run(&mut device, target, |_, target| Pass::new("wrong").color(target, CLEAR).draw(draws))
            .unwrap_err()
            .to_string())
    });
    assert!(errors.iter().all(|error| *error == errors[0] && error.contains("pass `wrong`: draw 0")), "{errors:?}");
}
