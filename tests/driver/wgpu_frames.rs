//! What a frame asks of wgpu.

use chiaro::BackendKind;
use chiaro::embed::wgpu::{self, TextureFormat};
use chiaro::embed::{WgpuRenderer, WgpuTarget};
use chiaro::gpu::{Attachment, Dimension, Format, Graph, Load, Pass, TextureDesc};
use chiaro::prelude::*;

use crate::logged::Logged;
use crate::scene::still_life;
use crate::{SIZE, animate, run_one_pass};

const CREATIONS: [&str; 3] = ["Texture::create_view", "Device::create_bind_group ", "Device::create_texture"];

fn own_renderer() -> Renderer {
    Renderer::builder().backend(BackendKind::Wgpu).debug(true).headless().unwrap()
}

/// The first frames make views, groups and textures, and later ones make none.
fn assert_settles(mut draw: impl FnMut(&Scene, NodeId)) {
    let (mut scene, camera) = still_life();
    let [first, later] = [(); 2].map(|()| {
        let logged = Logged::during(|| {
            for _ in 0..4 {
                animate(&mut scene);
                draw(&scene, camera);
            }
        });
        CREATIONS.map(|call| logged.count(call))
    });
    assert!(!first.contains(&0), "{first:?}");
    assert_eq!(later, [0; 3]);
}

#[test]
fn a_steady_frame_makes_no_view_and_no_bind_group() {
    let mut renderer = own_renderer();
    renderer.settings_mut().effects.push(Effect::bloom());
    let cube = TextureDesc::target((8, 8), Format::Rgba8).with_dimension(Dimension::Cube).with_levels(2);
    let cube = renderer.device_mut().create_texture(cube).unwrap();
    assert_settles(|scene, camera| {
        renderer.render_to_window(scene, camera, SIZE).unwrap();
        let mut graph = Graph::new();
        let face = Attachment { texture: graph.import("cube", cube), layer: 3, level: 1 };
        graph.add(Pass::new("face").color(face, Load::Clear(Vec4::ONE)));
        renderer.device_mut().submit(&graph).unwrap();
    });
}

#[test]
fn nor_does_one_for_a_host() {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    // The first is drawn to in place, and the second is copied to.
    for format in [TextureFormat::Bgra8UnormSrgb, TextureFormat::Rgba8Unorm] {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIZE.width, height: SIZE.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        let target = WgpuTarget::new(&texture.create_view(&Default::default()));
        let mut renderer = WgpuRenderer::new(&device, &queue).unwrap();
        assert_settles(|scene, camera| renderer.render(target.clone(), scene, camera).unwrap());
        let expected = if format.is_srgb() { Format::Bgra8Srgb } else { Format::Rgba8Srgb };
        assert_eq!(renderer.renderer().device_mut().frame_format(), expected);
    }
}

#[test]
fn multisampled_attachments_that_live_for_one_pass_are_transient() {
    let mut renderer = own_renderer();
    let logged = Logged::during(|| run_one_pass(renderer.device_mut(), Samples::Four));
    assert_eq!(["Device::create_texture", "TRANSIENT_ATTACHMENT"].map(|text| logged.count(text)), [3, 2]);
}
