//! wgpu's names for the model's enums.

use chiaro_core::gpu::{
    Address, BlendComponent, BlendFactor, BlendOperation, Compare, Dimension, Format, Load, Sampler, StencilOperation,
    VertexFormat,
};
use chiaro_core::texture::Filter;
use chiaro_core::{Error, Result};

fn lacking(what: impl std::fmt::Debug) -> Error {
    Error::Driver(format!("this version of the wgpu backend lacks {what:?}"))
}

pub fn format(format: Format) -> Result<wgpu::TextureFormat> {
    use wgpu::TextureFormat as To;
    Ok(match format {
        Format::R8 => To::R8Unorm,
        Format::Rgba8 => To::Rgba8Unorm,
        Format::Rgba8Srgb => To::Rgba8UnormSrgb,
        Format::Bgra8Srgb => To::Bgra8UnormSrgb,
        Format::Rgba16Float => To::Rgba16Float,
        Format::R32Float => To::R32Float,
        Format::Rgba32Float => To::Rgba32Float,
        Format::R32Uint => To::R32Uint,
        Format::Rgba32Uint => To::Rgba32Uint,
        Format::Depth32Float => To::Depth32Float,
        Format::Depth24Stencil8 => To::Depth24PlusStencil8,
        other => return Err(lacking(other)),
    })
}

pub fn vertex_format(format: VertexFormat) -> Result<wgpu::VertexFormat> {
    use wgpu::VertexFormat as To;
    Ok(match format {
        VertexFormat::Float32 => To::Float32,
        VertexFormat::Float32x2 => To::Float32x2,
        VertexFormat::Float32x3 => To::Float32x3,
        VertexFormat::Float32x4 => To::Float32x4,
        VertexFormat::Uint16x4 => To::Uint16x4,
        VertexFormat::Uint32 => To::Uint32,
        VertexFormat::Uint32x2 => To::Uint32x2,
        other => return Err(lacking(other)),
    })
}

pub fn view_dimension(dimension: Dimension) -> wgpu::TextureViewDimension {
    if dimension == Dimension::Cube { wgpu::TextureViewDimension::Cube } else { wgpu::TextureViewDimension::D2 }
}

pub fn operations<From, To>(load: Load<From>, store: bool, convert: impl Fn(From) -> To) -> wgpu::Operations<To> {
    let load = match load {
        Load::Clear(value) => wgpu::LoadOp::Clear(convert(value)),
        Load::Keep => wgpu::LoadOp::Load,
    };
    wgpu::Operations { load, store: if store { wgpu::StoreOp::Store } else { wgpu::StoreOp::Discard } }
}

pub fn sampler(state: Sampler) -> wgpu::SamplerDescriptor<'static> {
    let filter = |filter| if filter == Filter::Linear { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest };
    let [address_mode_u, address_mode_v] = state.address.map(|address| match address {
        Address::Repeat => wgpu::AddressMode::Repeat,
        Address::Mirror => wgpu::AddressMode::MirrorRepeat,
        Address::Clamp => wgpu::AddressMode::ClampToEdge,
    });
    let (mipmap_filter, lod_max_clamp) = match state.mip {
        Some(Filter::Linear) => (wgpu::MipmapFilterMode::Linear, 32.0),
        Some(Filter::Nearest) => (wgpu::MipmapFilterMode::Nearest, 32.0),
        // Rounds to level 0; a limit of 0 would also turn the minifying filter off.
        None => (wgpu::MipmapFilterMode::Nearest, 0.25),
    };
    wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: filter(state.magnify),
        min_filter: filter(state.minify),
        mipmap_filter,
        lod_max_clamp,
        compare: state.compare.map(compare),
        anisotropy_clamp: state.anisotropy.into(),
        ..Default::default()
    }
}

pub fn compare(compare: Compare) -> wgpu::CompareFunction {
    use wgpu::CompareFunction as To;
    match compare {
        Compare::Never => To::Never,
        Compare::Less => To::Less,
        Compare::Equal => To::Equal,
        Compare::LessEqual => To::LessEqual,
        Compare::Greater => To::Greater,
        Compare::NotEqual => To::NotEqual,
        Compare::GreaterEqual => To::GreaterEqual,
        Compare::Always => To::Always,
    }
}

pub fn blend(component: BlendComponent) -> wgpu::BlendComponent {
    use wgpu::BlendFactor as To;
    let [src_factor, dst_factor] = [component.source, component.destination].map(|factor| match factor {
        BlendFactor::Zero => To::Zero,
        BlendFactor::One => To::One,
        BlendFactor::Source => To::Src,
        BlendFactor::OneMinusSource => To::OneMinusSrc,
        BlendFactor::SourceAlpha => To::SrcAlpha,
        BlendFactor::OneMinusSourceAlpha => To::OneMinusSrcAlpha,
        BlendFactor::Destination => To::Dst,
        BlendFactor::OneMinusDestination => To::OneMinusDst,
        BlendFactor::DestinationAlpha => To::DstAlpha,
        BlendFactor::OneMinusDestinationAlpha => To::OneMinusDstAlpha,
    });
    let operation = match component.operation {
        BlendOperation::Add => wgpu::BlendOperation::Add,
        BlendOperation::Subtract => wgpu::BlendOperation::Subtract,
        BlendOperation::ReverseSubtract => wgpu::BlendOperation::ReverseSubtract,
        BlendOperation::Min => wgpu::BlendOperation::Min,
        BlendOperation::Max => wgpu::BlendOperation::Max,
    };
    wgpu::BlendComponent { src_factor, dst_factor, operation }
}

pub fn stencil_operation(operation: StencilOperation) -> wgpu::StencilOperation {
    use wgpu::StencilOperation as To;
    match operation {
        StencilOperation::Keep => To::Keep,
        StencilOperation::Zero => To::Zero,
        StencilOperation::Replace => To::Replace,
        StencilOperation::Invert => To::Invert,
        StencilOperation::Increment => To::IncrementClamp,
        StencilOperation::Decrement => To::DecrementClamp,
        StencilOperation::IncrementWrap => To::IncrementWrap,
        StencilOperation::DecrementWrap => To::DecrementWrap,
    }
}
