use glam::Vec2;

use crate::Color;
use crate::gpu::{Address, Sampler};

/// How texels are combined into a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    /// The closest one.
    Nearest,
    /// A blend of the closest.
    #[default]
    Linear,
}

/// What a texture shows outside the UV range 0..1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The image again.
    #[default]
    Repeat,
    /// The image again, mirrored every other time.
    Mirror,
    /// The edge texels.
    Clamp,
    /// The [border colour](crate::Texture::border), transparent by default.
    Border,
}

/// One of a geometry's two sets of texture coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UvSet {
    /// The attribute `uv`.
    #[default]
    First,
    /// The attribute `uv1`.
    Second,
}

/// How one [`Texture`](crate::Texture) handle samples its pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// The filter where a texel is larger than a pixel.
    pub magnify: Filter,
    /// The filter where a texel is smaller than a pixel.
    pub minify: Filter,
    /// The filter between mip levels, if they are used.
    pub mip: Option<Filter>,
    /// The most samples taken along a slanted surface.
    pub anisotropy: u8,
    /// Wrapping across and down.
    pub wrap: [Wrap; 2],
    /// The colour of [`Wrap::Border`].
    pub border: Color,
    /// The UV set that built-in materials use.
    pub uv_set: UvSet,
    pub(super) placement: Option<Placement>,
}

impl Sampling {
    /// Whether either direction shows the border colour.
    pub fn has_border(&self) -> bool {
        self.wrap.contains(&Wrap::Border)
    }

    /// The part of this that the hardware does. Borders and UV transforms are the shader's work.
    pub fn sampler(&self) -> Sampler {
        let all_linear = [Some(self.magnify), Some(self.minify), self.mip] == [Some(Filter::Linear); 3];
        Sampler {
            magnify: self.magnify,
            minify: self.minify,
            mip: self.mip,
            address: self.wrap.map(|wrap| match wrap {
                Wrap::Repeat => Address::Repeat,
                Wrap::Mirror => Address::Mirror,
                Wrap::Clamp | Wrap::Border => Address::Clamp,
            }),
            anisotropy: if all_linear { self.anisotropy } else { 1 },
            compare: None,
        }
    }
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            magnify: Filter::Linear,
            minify: Filter::Linear,
            mip: Some(Filter::Linear),
            anisotropy: 1,
            wrap: [Wrap::Repeat; 2],
            border: Color::TRANSPARENT,
            uv_set: UvSet::First,
            placement: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Placement {
    pub repeat: Vec2,
    pub rotation: f32,
    pub offset: Vec2,
}

impl Default for Placement {
    fn default() -> Self {
        Self { repeat: Vec2::ONE, rotation: 0.0, offset: Vec2::ZERO }
    }
}
