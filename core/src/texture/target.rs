use super::{Texture, TextureStore, Wrap};
use crate::Size;
use crate::gpu::Format;

/// How finely a render target stores colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// sRGB bytes, limited to 0..=1.
    #[default]
    Srgb8,
    /// Linear half floats, which can exceed 1.
    Float,
}

/// A picture to render into, which materials can use as a texture. Each renderer has its own copy of the pixels,
/// transparent until that renderer draws into it.
///
/// ```
/// use chiaro_core::{RenderTarget, Size};
///
/// let screen = RenderTarget::new((256, 256));
/// let shown = screen.texture().clone();
/// screen.resize((512, 256));
/// assert_eq!(shown.size(), Size::new(512, 256));
/// ```
#[derive(Clone, Debug)]
pub struct RenderTarget(Texture);

impl RenderTarget {
    /// A target of sRGB bytes.
    pub fn new(size: impl Into<Size>) -> Self {
        Self::with_precision(size, Precision::Srgb8)
    }

    /// A target of the given precision.
    pub fn with_precision(size: impl Into<Size>, precision: Precision) -> Self {
        let format = match precision {
            Precision::Srgb8 => Format::Rgba8Srgb,
            Precision::Float => Format::Rgba16Float,
        };
        Self(Texture::from_store(TextureStore::target(size.into(), format)).wrap(Wrap::Clamp).without_mipmaps())
    }

    /// Its width and height.
    pub fn size(&self) -> Size {
        self.0.size()
    }

    /// Changes the size for every clone and every material that uses it. A new size clears the picture.
    pub fn resize(&self, size: impl Into<Size>) {
        let size = size.into();
        if size != self.size() {
            self.0.store.edit(|store| store.resize_target(size));
        }
    }

    /// The picture as a texture, clamped at its edges and without mip levels.
    pub fn texture(&self) -> &Texture {
        &self.0
    }
}

impl From<&RenderTarget> for Texture {
    fn from(target: &RenderTarget) -> Self {
        target.0.clone()
    }
}
