use super::{Compare, Format, IndexFormat};
use crate::texture::Filter;
use crate::{Rect, Size};

slotmap::new_key_type! {
    /// Names a buffer on one [`Device`](super::Device).
    pub struct BufferId;
    /// Names a texture on one [`Device`](super::Device).
    pub struct TextureId;
    /// Names a pipeline on one [`Device`](super::Device).
    pub struct PipelineId;
}

/// Where a backend keeps its own object for each id.
pub type Table<Id, T> = slotmap::SecondaryMap<Id, T>;

/// What a buffer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BufferUsage {
    /// Vertex or instance attributes.
    Vertex,
    /// Indices of the given width.
    Index(IndexFormat),
    /// Uniform blocks.
    Uniform,
}

/// A buffer to create. Its content is undefined until written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BufferDesc {
    /// What it is for.
    pub usage: BufferUsage,
    /// Its length in bytes, a multiple of 4.
    pub size: u64,
}

impl BufferDesc {
    /// A buffer of at least `size` bytes.
    pub fn new(usage: BufferUsage, size: usize) -> Self {
        Self { usage, size: (size as u64).max(1).checked_next_multiple_of(4).unwrap_or(u64::MAX) }
    }
}

/// The shape of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dimension {
    /// One 2D image.
    Flat,
    /// Six square faces: +X, −X, +Y, −Y, +Z, −Z.
    Cube,
}

impl Dimension {
    /// The number of images in one mip level.
    pub fn layers(self) -> u32 {
        if self == Self::Cube { 6 } else { 1 }
    }
}

/// Samples in each pixel. These are the two counts that every device has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Samples {
    /// No anti-aliasing.
    One,
    /// 4× multisample anti-aliasing.
    Four,
}

impl Samples {
    /// 1 or 4.
    pub fn count(self) -> u32 {
        if self == Self::Four { 4 } else { 1 }
    }
}

/// What may be done with a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureUsage {
    /// Written from the CPU, sampled and read back.
    Sampled,
    /// Also rendered to.
    Target,
    /// Only rendered to, as multisampled textures and window surfaces are.
    AttachmentOnly,
}

/// A texture to create. Its content is undefined until written or cleared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextureDesc {
    /// The size of its largest level.
    pub size: Size,
    /// The layout of a texel.
    pub format: Format,
    /// Flat or cube.
    pub dimension: Dimension,
    /// The number of mip levels.
    pub levels: u32,
    /// Samples in each texel.
    pub samples: Samples,
    /// What may be done with it.
    pub usage: TextureUsage,
    /// Whether every pass clears it and none stores it, so that a tiling GPU need give it no memory. The device sets
    /// this for the attachments of a graph that live for one pass.
    pub memoryless: bool,
}

impl TextureDesc {
    /// A flat texture of one level, to be filled from the CPU.
    pub fn sampled(size: impl Into<Size>, format: Format) -> Self {
        let (dimension, samples, usage) = (Dimension::Flat, Samples::One, TextureUsage::Sampled);
        Self { size: size.into(), format, dimension, levels: 1, samples, usage, memoryless: false }
    }

    /// A flat texture of one level, to be rendered to.
    pub fn target(size: impl Into<Size>, format: Format) -> Self {
        Self::sampled(size, format).with_usage(TextureUsage::Target)
    }

    /// The same with another shape.
    pub fn with_dimension(self, dimension: Dimension) -> Self {
        Self { dimension, ..self }
    }

    /// The same with `levels` mip levels.
    pub fn with_levels(self, levels: u32) -> Self {
        Self { levels, ..self }
    }

    /// The same with another usage.
    pub fn with_usage(self, usage: TextureUsage) -> Self {
        Self { usage, ..self }
    }

    /// The same with another sample count. A multisampled texture can only be rendered to and resolved.
    pub fn with_samples(self, samples: Samples) -> Self {
        Self { samples, usage: if samples == Samples::One { self.usage } else { TextureUsage::AttachmentOnly }, ..self }
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> u64 {
        let texels: usize = (0..self.levels).map(|level| self.size.mip(level).area()).sum();
        (texels * self.format.texel_size()) as u64 * u64::from(self.dimension.layers() * self.samples.count())
    }
}

/// A rectangle in one image of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The cube face, or 0.
    pub layer: u32,
    /// The mip level.
    pub level: u32,
    /// The texels.
    pub area: Rect,
}

impl From<Size> for Region {
    fn from(size: Size) -> Self {
        Self { layer: 0, level: 0, area: size.into() }
    }
}

/// What a sampler does with coordinates outside 0..1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    /// Starts again.
    Repeat,
    /// Goes back and forth.
    Mirror,
    /// Stays at the edge.
    Clamp,
}

/// Sampler state. It is passed by value, and backends keep one object for each value in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// The filter where a texel is larger than a pixel.
    pub magnify: Filter,
    /// The filter where a texel is smaller than a pixel.
    pub minify: Filter,
    /// The filter between mip levels, or `None` to use only the first.
    pub mip: Option<Filter>,
    /// Addressing across and down.
    pub address: [Address; 2],
    /// From 1 to 16. Above 1, all three filters must be linear.
    pub anisotropy: u8,
    /// The test of a comparison sampler.
    pub compare: Option<Compare>,
}

impl Sampler {
    /// The closest texel of the first level, clamped.
    pub const NEAREST: Self = Self {
        magnify: Filter::Nearest,
        minify: Filter::Nearest,
        mip: None,
        address: [Address::Clamp; 2],
        anisotropy: 1,
        compare: None,
    };
    /// Bilinear filtering of the first level, clamped.
    pub const LINEAR: Self = Self { magnify: Filter::Linear, minify: Filter::Linear, ..Self::NEAREST };

    /// The same as a comparison sampler, for depth textures.
    pub fn comparing(self, compare: Compare) -> Self {
        Self { compare: Some(compare), ..self }
    }
}
