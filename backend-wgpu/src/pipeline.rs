//! Shader modules, their layouts, and pipelines.

use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::{Cull, Format, NumberKind, PipelineDesc, PipelineState, Primitive, Step, VertexLayout, Winding};
use chiaro_core::shader::naga::ShaderStage;
use chiaro_core::shader::{SampleKind, Shader};

use crate::convert;
use crate::quirks::UniformBlocks;

/// What the pipelines of one shader share.
pub struct Program {
    pub shader: Shader,
    pub blocks: UniformBlocks,
    pub module: wgpu::ShaderModule,
    /// Of the uniform blocks, then of the textures.
    pub groups: [wgpu::BindGroupLayout; 2],
    pub layout: wgpu::PipelineLayout,
}

pub struct Pipeline {
    pub raw: wgpu::RenderPipeline,
    pub program: Rc<Program>,
    pub stencil_reference: Option<u8>,
}

impl Program {
    pub fn new(device: &wgpu::Device, shader: &Shader, blocks: UniformBlocks) -> Result<Self> {
        let label = Some(shader.name());
        #[cfg(not(target_family = "wasm"))]
        let source = wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(blocks.adapted(shader.module().clone())));
        #[cfg(target_family = "wasm")]
        let source = crate::browser::shader_source(shader)?;
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let groups = [block_entries(shader, blocks), texture_entries(shader)].map(|entries| {
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries })
        });
        let bind_group_layouts = &[Some(&groups[0]), Some(&groups[1])];
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts,
            immediate_size: 0,
        });
        Ok(Self { shader: shader.clone(), blocks, module, groups, layout })
    }
}

fn entry(binding: u32, ty: wgpu::BindingType) -> wgpu::BindGroupLayoutEntry {
    wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::VERTEX_FRAGMENT, ty, count: None }
}

fn block_entries(shader: &Shader, blocks: UniformBlocks) -> Vec<wgpu::BindGroupLayoutEntry> {
    let ty = |has_dynamic_offset, size: u32| wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset,
        min_binding_size: wgpu::BufferSize::new(size.into()),
    };
    let own = shader.blocks().iter().zip(0..).map(|(block, index)| entry(blocks.binding(index), ty(true, block.size)));
    own.chain(blocks.filler(shader.blocks().len()).map(|binding| entry(binding, ty(false, 16)))).collect()
}

fn texture_entries(shader: &Shader) -> Vec<wgpu::BindGroupLayoutEntry> {
    use wgpu::{SamplerBindingType as Sampler, TextureSampleType as Sample};
    let mut entries = Vec::new();
    for (slot, index) in shader.textures().iter().zip(0..) {
        let (sample_type, sampler) = match slot.kind {
            SampleKind::Filtered => (Sample::Float { filterable: true }, Some(Sampler::Filtering)),
            SampleKind::Compared => (Sample::Depth, Some(Sampler::Comparison)),
            SampleKind::Loaded(NumberKind::Float) => (Sample::Float { filterable: false }, None),
            SampleKind::Loaded(NumberKind::Uint) => (Sample::Uint, None),
            SampleKind::Loaded(NumberKind::Int) => (Sample::Sint, None),
        };
        let view_dimension = convert::view_dimension(slot.dimension);
        entries.push(entry(2 * index, wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }));
        entries.extend(sampler.map(|sampler| entry(2 * index + 1, wgpu::BindingType::Sampler(sampler))));
    }
    entries
}

impl Pipeline {
    pub fn new(
        device: &wgpu::Device,
        program: Rc<Program>,
        desc: &PipelineDesc,
        cache: Option<&wgpu::PipelineCache>,
    ) -> Result<Self> {
        let state = &desc.state;
        let attributes = desc.vertex_layouts.iter().map(attributes).collect::<Result<Vec<_>>>()?;
        let buffers: Vec<_> =
            desc.vertex_layouts.iter().zip(&attributes).map(|(it, all)| Some(buffer(it, all))).collect();
        let targets =
            desc.targets.colors.iter().map(|&it| color_target(it, state).map(Some)).collect::<Result<Vec<_>>>()?;
        let (module, compilation_options) = (&program.module, wgpu::PipelineCompilationOptions::default);
        let raw = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(desc.shader.name()),
            layout: Some(&program.layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: compilation_options(),
                buffers: &buffers,
            },
            fragment: desc.shader.entry_point(ShaderStage::Fragment).map(|_| wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: compilation_options(),
                targets: &targets,
            }),
            primitive: primitive(desc.primitive, state),
            depth_stencil: desc.targets.depth.map(|format| depth_stencil(format, state)).transpose()?,
            multisample: wgpu::MultisampleState { count: desc.targets.samples.count(), ..Default::default() },
            multiview_mask: None,
            cache,
        });
        Ok(Self { raw, program, stencil_reference: state.stencil.map(|stencil| stencil.reference) })
    }
}

fn attributes(layout: &VertexLayout) -> Result<Vec<wgpu::VertexAttribute>> {
    let converted = layout.attributes.iter().map(|it| {
        let format = convert::vertex_format(it.format)?;
        Ok(wgpu::VertexAttribute { format, offset: it.offset.into(), shader_location: it.location })
    });
    converted.collect()
}

fn buffer<'a>(layout: &VertexLayout, attributes: &'a [wgpu::VertexAttribute]) -> wgpu::VertexBufferLayout<'a> {
    let (array_stride, step_mode) = match layout.step {
        Step::Vertex => (layout.stride.into(), wgpu::VertexStepMode::Vertex),
        Step::Instance => (layout.stride.into(), wgpu::VertexStepMode::Instance),
        Step::Constant => (0, wgpu::VertexStepMode::Instance),
    };
    wgpu::VertexBufferLayout { array_stride, step_mode, attributes }
}

fn color_target(format: Format, state: &PipelineState) -> Result<wgpu::ColorTargetState> {
    Ok(wgpu::ColorTargetState {
        format: convert::format(format)?,
        blend: state
            .blend
            .map(|it| wgpu::BlendState { color: convert::blend(it.color), alpha: convert::blend(it.alpha) }),
        write_mask: if state.color_write { wgpu::ColorWrites::ALL } else { wgpu::ColorWrites::empty() },
    })
}

fn primitive(primitive: Primitive, state: &PipelineState) -> wgpu::PrimitiveState {
    use wgpu::PrimitiveTopology::{TriangleList, TriangleStrip};
    wgpu::PrimitiveState {
        topology: if primitive == Primitive::TriangleStrip { TriangleStrip } else { TriangleList },
        front_face: if state.front == Winding::Clockwise { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw },
        cull_mode: match state.cull {
            Cull::None => None,
            Cull::Front => Some(wgpu::Face::Front),
            Cull::Back => Some(wgpu::Face::Back),
        },
        ..Default::default()
    }
}

fn depth_stencil(format: Format, state: &PipelineState) -> Result<wgpu::DepthStencilState> {
    let stencil = state.stencil.filter(|_| format.has_stencil()).map(|it| {
        let [fail_op, depth_fail_op, pass_op] =
            [it.on_fail, it.on_depth_fail, it.on_pass].map(convert::stencil_operation);
        let face = wgpu::StencilFaceState { compare: convert::compare(it.compare), fail_op, depth_fail_op, pass_op };
        wgpu::StencilState { front: face, back: face, read_mask: it.read_mask.into(), write_mask: it.write_mask.into() }
    });
    Ok(wgpu::DepthStencilState {
        format: convert::format(format)?,
        depth_write_enabled: Some(state.depth_write),
        depth_compare: Some(convert::compare(state.depth_test)),
        stencil: stencil.unwrap_or_default(),
        bias: wgpu::DepthBiasState {
            constant: state.depth_bias.constant,
            slope_scale: state.depth_bias.slope,
            clamp: 0.0,
        },
    })
}
