//! The floor for `moving` on wgpu: one instanced draw, written by hand.

#[path = "../../common.rs"]
mod common;
#[path = "../../floor.rs"]
mod floor;

use bytemuck::cast_slice;
use common::*;
use floor::{INDEX_COUNT, Instance, Vertex};
use pollster::block_on;
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth24Plus;
const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: WIDTH, height: HEIGHT, depth_or_array_layers: 1 };

struct Floor {
    adapter: wgpu::AdapterInfo,
    device: wgpu::Device,
    queue: wgpu::Queue,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
    pipeline: wgpu::RenderPipeline,
    uniforms: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    instance_buffer: wgpu::Buffer,
    instances: Vec<Instance>,
}

fn attachment(device: &wgpu::Device, format: TextureFormat, more_usage: TextureUsages) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: SIZE,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | more_usage,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

fn pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("cubes.wgsl"));
    let buffers = &[
        Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        }),
        Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<Instance>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![2 => Float32x4, 3 => Float32x4, 4 => Float32x4],
        }),
    ];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
        primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(COLOR.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

impl Peer for Floor {
    const NAME: &str = "floor-wgpu";
    const OPTIONS: &[&str] = &[];

    fn draws(kind: Kind) -> bool {
        kind == Kind::Moving
    }

    fn new(scene: &Scene) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = block_on(instance.request_adapter(&Default::default())).unwrap();
        let (device, queue) = block_on(adapter.request_device(&Default::default())).unwrap();
        let buffer =
            |contents: &[u8], usage| device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
        let pipeline = pipeline(&device);
        let uniforms = buffer(cast_slice(&floor::uniforms(scene, glam::Mat4::perspective_rh)), BufferUsages::UNIFORM);
        let (vertices, indices) = floor::cube(scene);
        let instances = vec![Instance::default(); scene.positions.len()];
        Floor {
            adapter: adapter.get_info(),
            color: attachment(&device, COLOR, TextureUsages::COPY_SRC),
            depth: attachment(&device, DEPTH, TextureUsages::empty()),
            uniforms: device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &[wgpu::BindGroupEntry { binding: 0, resource: uniforms.as_entire_binding() }],
            }),
            vertices: buffer(cast_slice(&vertices), BufferUsages::VERTEX),
            indices: buffer(cast_slice(&indices), BufferUsages::INDEX),
            instance_buffer: buffer(cast_slice(&instances), BufferUsages::VERTEX | BufferUsages::COPY_DST),
            instances,
            pipeline,
            device,
            queue,
        }
    }

    fn adapter(&self) -> String {
        format!("{:?} {}", self.adapter.backend, self.adapter.name)
    }

    fn submit(&mut self, scene: &Scene, frame: u32) {
        floor::place(&mut self.instances, scene, frame);
        self.queue.write_buffer(&self.instance_buffer, 0, cast_slice(&self.instances));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.uniforms, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_vertex_buffer(1, self.instance_buffer.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
        pass.draw_indexed(0..INDEX_COUNT, 0, 0..self.instances.len() as u32);
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }

    fn wait(&mut self) {
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    fn pixels(&mut self) -> Vec<u8> {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(4 * WIDTH * HEIGHT),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * WIDTH), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(self.color.texture().as_image_copy(), destination, SIZE);
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.wait();
        floor::without_alpha(&buffer.get_mapped_range(..).unwrap()).collect()
    }
}

fn main() {
    run::<Floor>();
}
