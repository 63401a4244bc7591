//! OpenGL's names for the model's enums.

use chiaro_core::gpu::{Address, BlendFactor, BlendOperation, Compare, Dimension, Format, StencilOperation};
use chiaro_core::texture::Filter;
use chiaro_core::{Error, Result};

use crate::capabilities::Dialect;

/// A format as it is stored, and the layout and type of its texels in client memory.
#[derive(Clone, Copy)]
pub struct GlFormat {
    pub internal: u32,
    pub layout: u32,
    pub ty: u32,
}

pub fn format(format: Format, dialect: Dialect) -> Result<GlFormat> {
    use glow as gl;
    let (internal, layout, ty) = match format {
        Format::R8 => (gl::R8, gl::RED, gl::UNSIGNED_BYTE),
        Format::Rgba8 => (gl::RGBA8, gl::RGBA, gl::UNSIGNED_BYTE),
        Format::Rgba8Srgb => (gl::SRGB8_ALPHA8, gl::RGBA, gl::UNSIGNED_BYTE),
        // The channels are swapped on the CPU.
        Format::Bgra8Srgb if dialect == Dialect::Embedded => (gl::SRGB8_ALPHA8, gl::RGBA, gl::UNSIGNED_BYTE),
        Format::Bgra8Srgb => (gl::SRGB8_ALPHA8, gl::BGRA, gl::UNSIGNED_BYTE),
        Format::Rgba16Float => (gl::RGBA16F, gl::RGBA, gl::HALF_FLOAT),
        Format::R32Float => (gl::R32F, gl::RED, gl::FLOAT),
        Format::Rgba32Float => (gl::RGBA32F, gl::RGBA, gl::FLOAT),
        Format::R32Uint => (gl::R32UI, gl::RED_INTEGER, gl::UNSIGNED_INT),
        Format::Rgba32Uint => (gl::RGBA32UI, gl::RGBA_INTEGER, gl::UNSIGNED_INT),
        Format::Depth32Float => (gl::DEPTH_COMPONENT32F, gl::DEPTH_COMPONENT, gl::FLOAT),
        Format::Depth24Stencil8 => (gl::DEPTH24_STENCIL8, gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8),
        other => return Err(Error::Driver(format!("this version of the OpenGL backend lacks {other:?}"))),
    };
    Ok(GlFormat { internal, layout, ty })
}

/// From RGBA bytes to BGRA, or back.
pub fn swap_red_and_blue(texels: &[u8]) -> Vec<u8> {
    texels.as_chunks().0.iter().flat_map(|&[first, green, third, alpha]| [third, green, first, alpha]).collect()
}

pub fn texture_target(dimension: Dimension) -> u32 {
    if dimension == Dimension::Cube { glow::TEXTURE_CUBE_MAP } else { glow::TEXTURE_2D }
}

pub fn image_target(dimension: Dimension, layer: u32) -> u32 {
    if dimension == Dimension::Cube { glow::TEXTURE_CUBE_MAP_POSITIVE_X + layer } else { glow::TEXTURE_2D }
}

pub fn filter(within: Filter, between: Option<Filter>) -> u32 {
    match (within, between) {
        (Filter::Nearest, None) => glow::NEAREST,
        (Filter::Linear, None) => glow::LINEAR,
        (Filter::Nearest, Some(Filter::Nearest)) => glow::NEAREST_MIPMAP_NEAREST,
        (Filter::Nearest, Some(Filter::Linear)) => glow::NEAREST_MIPMAP_LINEAR,
        (Filter::Linear, Some(Filter::Nearest)) => glow::LINEAR_MIPMAP_NEAREST,
        (Filter::Linear, Some(Filter::Linear)) => glow::LINEAR_MIPMAP_LINEAR,
    }
}

pub fn address(address: Address) -> u32 {
    match address {
        Address::Repeat => glow::REPEAT,
        Address::Mirror => glow::MIRRORED_REPEAT,
        Address::Clamp => glow::CLAMP_TO_EDGE,
    }
}

pub fn compare(compare: Compare) -> u32 {
    match compare {
        Compare::Never => glow::NEVER,
        Compare::Less => glow::LESS,
        Compare::Equal => glow::EQUAL,
        Compare::LessEqual => glow::LEQUAL,
        Compare::Greater => glow::GREATER,
        Compare::NotEqual => glow::NOTEQUAL,
        Compare::GreaterEqual => glow::GEQUAL,
        Compare::Always => glow::ALWAYS,
    }
}

pub fn blend_factor(factor: BlendFactor) -> u32 {
    match factor {
        BlendFactor::Zero => glow::ZERO,
        BlendFactor::One => glow::ONE,
        BlendFactor::Source => glow::SRC_COLOR,
        BlendFactor::OneMinusSource => glow::ONE_MINUS_SRC_COLOR,
        BlendFactor::SourceAlpha => glow::SRC_ALPHA,
        BlendFactor::OneMinusSourceAlpha => glow::ONE_MINUS_SRC_ALPHA,
        BlendFactor::Destination => glow::DST_COLOR,
        BlendFactor::OneMinusDestination => glow::ONE_MINUS_DST_COLOR,
        BlendFactor::DestinationAlpha => glow::DST_ALPHA,
        BlendFactor::OneMinusDestinationAlpha => glow::ONE_MINUS_DST_ALPHA,
    }
}

pub fn blend_operation(operation: BlendOperation) -> u32 {
    match operation {
        BlendOperation::Add => glow::FUNC_ADD,
        BlendOperation::Subtract => glow::FUNC_SUBTRACT,
        BlendOperation::ReverseSubtract => glow::FUNC_REVERSE_SUBTRACT,
        BlendOperation::Min => glow::MIN,
        BlendOperation::Max => glow::MAX,
    }
}

pub fn stencil_operation(operation: StencilOperation) -> u32 {
    match operation {
        StencilOperation::Keep => glow::KEEP,
        StencilOperation::Zero => glow::ZERO,
        StencilOperation::Replace => glow::REPLACE,
        StencilOperation::Invert => glow::INVERT,
        StencilOperation::Increment => glow::INCR,
        StencilOperation::Decrement => glow::DECR,
        StencilOperation::IncrementWrap => glow::INCR_WRAP,
        StencilOperation::DecrementWrap => glow::DECR_WRAP,
    }
}
