/// The kind of number that a shader sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NumberKind {
    /// `f32`.
    Float,
    /// `u32`.
    Uint,
    /// `i32`.
    Int,
}

/// The layout of a texel. Every format can be rendered to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One byte, read as 0..=1.
    R8,
    /// Four bytes, read as 0..=1.
    Rgba8,
    /// Four bytes, of which the first three are sRGB. Shaders and blending see linear values.
    Rgba8Srgb,
    /// [`Rgba8Srgb`](Self::Rgba8Srgb) with blue first, as many windows want it.
    Bgra8Srgb,
    /// Four half floats.
    Rgba16Float,
    /// One float. It cannot be filtered, blended or multisampled.
    R32Float,
    /// Four floats. They cannot be filtered, blended or multisampled.
    Rgba32Float,
    /// One unsigned integer.
    R32Uint,
    /// Four unsigned integers.
    Rgba32Uint,
    /// Depth as a float.
    Depth32Float,
    /// Depth of at least 24 bits, with 8 bits of stencil. It cannot be read back.
    Depth24Stencil8,
}

impl Format {
    /// Bytes in one texel.
    pub fn texel_size(self) -> usize {
        match self {
            Self::R8 => 1,
            Self::Rgba16Float => 8,
            Self::Rgba32Float | Self::Rgba32Uint => 16,
            _ => 4,
        }
    }

    /// The number of colour or depth channels.
    pub fn channels(self) -> u8 {
        match self {
            Self::R8 | Self::R32Float | Self::R32Uint | Self::Depth32Float | Self::Depth24Stencil8 => 1,
            _ => 4,
        }
    }

    /// What a shader reads and writes.
    pub fn number_kind(self) -> NumberKind {
        if matches!(self, Self::R32Uint | Self::Rgba32Uint) { NumberKind::Uint } else { NumberKind::Float }
    }

    /// Whether it holds depth and not colour.
    pub fn is_depth(self) -> bool {
        matches!(self, Self::Depth32Float | Self::Depth24Stencil8)
    }

    /// Whether it holds a stencil value.
    pub fn has_stencil(self) -> bool {
        self == Self::Depth24Stencil8
    }

    /// Whether every device can filter, blend and resolve it.
    pub fn is_mixable(self) -> bool {
        matches!(self, Self::R8 | Self::Rgba8 | Self::Rgba8Srgb | Self::Bgra8Srgb | Self::Rgba16Float)
    }
}

/// The layout of one vertex attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each name is a type and a count")]
pub enum VertexFormat {
    Float32,
    Float32x2,
    Float32x3,
    Float32x4,
    Uint16x4,
    Uint32,
    Uint32x2,
}

impl VertexFormat {
    /// The number of components.
    pub fn components(self) -> u8 {
        match self {
            Self::Float32 | Self::Uint32 => 1,
            Self::Float32x2 | Self::Uint32x2 => 2,
            Self::Float32x3 => 3,
            Self::Float32x4 | Self::Uint16x4 => 4,
        }
    }

    /// Bytes in one value.
    pub fn size(self) -> u32 {
        u32::from(self.components()) * if self == Self::Uint16x4 { 2 } else { 4 }
    }

    /// What a shader reads.
    pub fn number_kind(self) -> NumberKind {
        if matches!(self, Self::Uint16x4 | Self::Uint32 | Self::Uint32x2) {
            NumberKind::Uint
        } else {
            NumberKind::Float
        }
    }
}

/// The width of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexFormat {
    /// Two bytes.
    U16,
    /// Four bytes.
    U32,
}

impl IndexFormat {
    /// Bytes in one index.
    pub fn size(self) -> usize {
        match self {
            Self::U16 => 2,
            Self::U32 => 4,
        }
    }
}
