//! A host's wgpu device.

use std::sync::mpsc;

use chiaro::embed::wgpu::{self, TextureFormat, TextureUsages};
use chiaro::embed::{WgpuRenderer, WgpuTarget};

use super::*;

const USAGE: TextureUsages = TextureUsages::RENDER_ATTACHMENT.union(TextureUsages::COPY_SRC);

/// It has no error handler, so an error that escapes Chiaro is a panic.
struct Host {
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Host {
    fn with_limits(required_limits: wgpu::Limits) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
        let desc = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&desc)).unwrap();
        Self { device, queue }
    }

    fn new() -> (Self, WgpuRenderer) {
        let host = Self::with_limits(wgpu::Limits::default());
        let renderer = WgpuRenderer::new(&host.device, &host.queue).unwrap();
        (host, renderer)
    }

    fn view(&self, format: TextureFormat, sample_count: u32, usage: TextureUsages) -> wgpu::TextureView {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIZE.width, height: SIZE.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[format.add_srgb_suffix()],
        });
        texture.create_view(&Default::default())
    }

    fn run_pass(
        &self,
        view: &wgpu::TextureView,
        load: wgpu::LoadOp<wgpu::Color>,
        resolve_target: Option<&wgpu::TextureView>,
    ) {
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })];
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
        self.queue.submit([encoder.finish()]);
    }

    fn read(&self, view: &wgpu::TextureView) -> Image {
        let (texture, format) = (view.texture(), view.texture().format());
        if texture.sample_count() > 1 {
            let resolved = self.view(format, 1, USAGE);
            self.run_pass(view, wgpu::LoadOp::Load, Some(&resolved));
            return self.read(&resolved);
        }
        let (size, usage) = (SIZE.area() as u64 * 4, wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ);
        let buffer =
            &self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(SIZE.width * 4), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let image = image_of(&buffer.get_mapped_range(..).unwrap());
        if format.remove_srgb_suffix() == TextureFormat::Bgra8Unorm { image.map(swap_red_and_blue) } else { image }
    }
}

#[test]
fn every_kind_of_view_gets_the_plain_picture() {
    use TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgba8Unorm, Rgba8UnormSrgb};
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Wgpu, SIZE), still_life());
    let ((host, mut renderer), (glass, glass_camera)) = (Host::new(), red_glass());
    for (format, samples) in
        [(Rgba8UnormSrgb, 1), (Bgra8UnormSrgb, 1), (Rgba8Unorm, 1), (Bgra8Unorm, 1), (Bgra8UnormSrgb, 4)]
    {
        let view = host.view(format, samples, if samples == 1 { USAGE } else { TextureUsages::RENDER_ATTACHMENT });
        renderer.render(WgpuTarget::new(&view), &scene, camera).unwrap();
        assert_same(&format!("{format:?}-{samples}"), &host.read(&view), &expected);
        host.run_pass(&view, wgpu::LoadOp::Clear(wgpu::Color::BLUE), None);
        renderer.render(WgpuTarget::new(&view).blended(), &glass, glass_camera).unwrap();
        assert_same(&format!("{format:?}-blended"), &host.read(&view), &red_glass_over_blue(format.is_srgb()));
    }
    let plain = host.view(Bgra8Unorm, 1, USAGE);
    let usage = Some(TextureUsages::RENDER_ATTACHMENT);
    let as_srgb = plain.texture().create_view(&wgpu::TextureViewDescriptor {
        format: Some(Bgra8UnormSrgb),
        usage,
        ..Default::default()
    });
    renderer.render(WgpuTarget::new(&as_srgb).viewed_as(Bgra8UnormSrgb), &scene, camera).unwrap();
    assert_same("reinterpreted", &host.read(&plain), &expected);
}

#[test]
fn what_cannot_be_drawn_to_is_an_error_that_the_host_never_hears_of() {
    let ((host, mut renderer), (scene, camera)) = (Host::new(), still_life());
    let [good, destroyed] = [(); 2].map(|()| host.view(TextureFormat::Rgba8UnormSrgb, 1, USAGE));
    destroyed.texture().destroy();
    for (target, fault) in [
        (WgpuTarget::new(&host.view(TextureFormat::Rgba8Uint, 1, USAGE)), "is Rgba8Uint"),
        (
            WgpuTarget::new(&host.view(TextureFormat::Rgba8Unorm, 1, TextureUsages::TEXTURE_BINDING)),
            "RENDER_ATTACHMENT",
        ),
        (WgpuTarget::new(&destroyed), "destroyed"),
        (WgpuTarget::new(&good).at_level(1), "size"),
    ] {
        let error = renderer.render(target, &scene, camera).unwrap_err();
        assert!(error.to_string().contains(fault) && !error.is_device_lost(), "{error}");
    }
    renderer.render(WgpuTarget::new(&good), &scene, camera).unwrap();
    assert_same("afterwards", &host.read(&good), &plain_picture(BackendKind::Wgpu, SIZE));

    let small = Host::with_limits(wgpu::Limits { max_vertex_attributes: 8, ..Default::default() });
    assert!(
        WgpuRenderer::new(&small.device, &small.queue).unwrap_err().to_string().contains("max_vertex_attributes of 8")
    );
}

#[test]
fn a_destroyed_device_is_an_error_and_the_host_keeps_its_handlers() {
    let (host, (scene, camera), (sender, heard)) =
        (Host::with_limits(Default::default()), still_life(), mpsc::channel());
    let errors = sender.clone();
    host.device.on_uncaptured_error(std::sync::Arc::new(move |_| errors.send("error").unwrap()));
    host.device.set_device_lost_callback(move |_, _| sender.send("loss").unwrap());
    let mut renderer = WgpuRenderer::new(&host.device, &host.queue).unwrap();
    let target = WgpuTarget::new(&host.view(TextureFormat::Rgba8Unorm, 1, USAGE));
    renderer.render(target.clone(), &scene, camera).unwrap();
    let _invalid = host.device.create_sampler(&wgpu::SamplerDescriptor { anisotropy_clamp: 0, ..Default::default() });

    host.device.destroy();
    assert!(renderer.render(target, &scene, camera).unwrap_err().is_device_lost());
    assert!(renderer.renderer().render_image(&scene, camera, SIZE).unwrap_err().is_device_lost());
    assert!(renderer.renderer().wait().unwrap_err().is_device_lost());
    assert!(WgpuRenderer::new(&host.device, &host.queue).unwrap_err().is_device_lost());
    host.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    assert_eq!(heard.try_iter().collect::<Vec<_>>(), ["error", "loss"]);

    let (host, mut renderer) = Host::new();
    let view = host.view(TextureFormat::Rgba8Unorm, 1, USAGE);
    renderer.render(WgpuTarget::new(&view), &scene, camera).unwrap();
    assert_same("again", &host.read(&view), &plain_picture(BackendKind::Wgpu, SIZE));
}
