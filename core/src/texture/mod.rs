//! Textures: shared pixels, with a way to sample them.

#[cfg(feature = "image-formats")]
mod dds;
mod decode;
mod mipmap;
mod sampling;
mod store;
mod target;

use std::path::Path;

use glam::{Affine2, Vec2};

pub(crate) use decode::decode_file;
pub use sampling::{Filter, Sampling, UvSet, Wrap};
pub use store::Pixels;
#[doc(hidden)]
pub use store::TextureStore;
pub use target::{Precision, RenderTarget};

use crate::download::{Download, LoadProgress};
use crate::gpu::Dimension;
use crate::{Color, Error, Image, Rect, ResourceId, Result, Shared, Size};

/// What the numbers in a texture mean, which decides how they are decoded and averaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// Colour, with alpha as opacity. Bytes are sRGB. The colour of invisible texels never shows in filtering.
    #[default]
    Color,
    /// Colour whose alpha is unused or holds something other than opacity. Bytes are sRGB.
    PackedColor,
    /// Numbers such as normals or roughness, which reach the shader as they are.
    Data,
}

/// Why pixels cannot be made into a texture.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum TextureError {
    #[error("an image of {size} needs {} pixels, but {found} were given", size.area())]
    #[non_exhaustive]
    PixelCount { size: Size, found: usize },
    #[error("a texture must be at least 1x1, but this one is {0}")]
    Empty(Size),
    #[error("cannot decode the image: {0}")]
    Decode(String),
    #[error("cannot encode the image: {0}")]
    Encode(String),
    #[error("the faces of a cube map must be square and of one size and type; face {face} ({size}) is not")]
    #[non_exhaustive]
    CubeFace { face: usize, size: Size },
    #[error("the area {area} is outside the texture, which is {size}")]
    #[non_exhaustive]
    OutOfBounds { area: Rect, size: Size },
    #[error("a render target has no pixels on the CPU; read it back and make a texture from that")]
    NotReadable,
    #[error("cannot write to this texture: {0}")]
    NotWritable(&'static str),
}

/// An image that materials can use. Clones share the pixels, on the CPU and on the GPU, but each clone has its own
/// filtering, wrapping and UV transform.
///
/// ```
/// use chiaro_core::{Color, Texture, texture::Filter};
///
/// let checks = Texture::from_fn((2, 2), |x, y| if x == y { Color::WHITE } else { Color::BLACK })?;
/// let floor = checks.filter(Filter::Nearest).repeat(8.0, 8.0);
/// # Ok::<(), chiaro_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    store: Shared<TextureStore>,
    sampling: Sampling,
}

impl Texture {
    /// A texture from an [`Image`] or from one of the `image` crate's types.
    pub fn new(pixels: impl Into<Pixels>, content: Content) -> Result<Self> {
        Ok(Self::from_store(TextureStore::flat(pixels.into(), content)?))
    }

    /// A colour texture from a file. The format is found from the content, not the name.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_as(path, Content::Color)
    }

    /// A texture from a file, holding the given kind of content.
    pub fn load_as(path: impl AsRef<Path>, content: Content) -> Result<Self> {
        let path = path.as_ref();
        Self::new(Pixels::from_decoded(decode_file(path)?, content), content).map_err(|error| Error::read(path, error))
    }

    /// A texture from a URL, in a browser or natively. `report` is called as the bytes arrive.
    ///
    /// Natively the URL is a path or a `file:` URL, since only a browser makes network requests.
    pub async fn load_async(url: &str, content: Content, report: impl FnMut(LoadProgress)) -> Result<Self> {
        let file = Download::start(url).finish(u64::MAX, report).await.map_err(|error| Error::read(url, error))?;
        Self::decode(&file, content).map_err(|error| Error::read(url, error))
    }

    /// A texture from the bytes of an image file.
    pub fn decode(file: &[u8], content: Content) -> Result<Self> {
        Self::new(Pixels::from_decoded(decode::decode(file)?, content), content)
    }

    /// Like [`decode`](Self::decode), but an image of more than `pixels` is refused before memory is set aside for it.
    #[doc(hidden)]
    pub fn decode_at_most(file: &[u8], content: Content, pixels: u64) -> Result<Self> {
        Self::new(Pixels::from_decoded(decode::decode_at_most(file, pixels)?, content), content)
    }

    /// The size that the header of an image file declares. No pixels are decoded.
    #[doc(hidden)]
    pub fn declared_size(file: &[u8]) -> Result<Size> {
        Ok(decode::declared_size(file)?)
    }

    /// A colour texture, stored as sRGB bytes, whose texel at column `x` and row `y` is `color(x, y)`.
    pub fn from_fn(size: impl Into<Size>, mut color: impl FnMut(u32, u32) -> Color) -> Result<Self> {
        Self::new(Image::from_fn(size, |x, y| color(x, y).to_srgb8()), Content::Color)
    }

    /// A cube map from its faces in the order +X, −X, +Y, −Y, +Z, −Z.
    pub fn cube(faces: [impl Into<Pixels>; 6], content: Content) -> Result<Self> {
        Ok(Self::from_store(TextureStore::cube(faces.map(Into::into), content)?))
    }

    fn from_store(store: TextureStore) -> Self {
        Self { store: Shared::new(store), sampling: Sampling::default() }
    }

    /// Replaces the texels from column `x` and row `y` on, for every clone. Only that area is uploaded again.
    pub fn write(&self, x: u32, y: u32, pixels: impl Into<Pixels>) -> Result<()> {
        let pixels = pixels.into();
        Ok(self.store.edit(|store| store.write(x, y, &pixels))?)
    }

    /// Identifies the pixels, which clones share.
    pub fn id(&self) -> ResourceId {
        self.store.id()
    }

    /// The size in texels; of one face, for a cube map.
    pub fn size(&self) -> Size {
        self.store.read().size()
    }

    /// Whether it is flat or a cube map.
    pub fn dimension(&self) -> Dimension {
        self.store.read().dimension()
    }

    /// How this handle samples the pixels.
    pub fn sampling(&self) -> &Sampling {
        &self.sampling
    }

    /// The shared pixels, for renderers.
    #[doc(hidden)]
    pub fn store(&self) -> &Shared<TextureStore> {
        &self.store
    }

    /// Filters with `filter` when enlarged, when reduced and between mip levels. The default is linear.
    pub fn filter(self, filter: Filter) -> Self {
        let mip = self.sampling.mip.map(|_| filter);
        self.filters(filter, filter, mip)
    }

    /// Sets each filter on its own. A `mip` of `None` uses the full-size image alone.
    pub fn filters(mut self, magnify: Filter, minify: Filter, mip: Option<Filter>) -> Self {
        self.sampling = Sampling { magnify, minify, mip, ..self.sampling };
        self
    }

    /// Uses the full-size image alone, so no mip levels are made.
    pub fn without_mipmaps(mut self) -> Self {
        self.sampling.mip = None;
        self
    }

    /// Keeps slanted surfaces sharp with up to `samples` (1 to 16) samples. It applies when all filters are linear.
    pub fn anisotropy(mut self, samples: u8) -> Self {
        self.sampling.anisotropy = samples.clamp(1, 16);
        self
    }

    /// What lies outside 0..1 in both directions. The default is to repeat.
    pub fn wrap(self, wrap: Wrap) -> Self {
        self.wrap_uv(wrap, wrap)
    }

    /// What lies outside 0..1, across and down.
    pub fn wrap_uv(mut self, u: Wrap, v: Wrap) -> Self {
        self.sampling.wrap = [u, v];
        self
    }

    /// The colour of [`Wrap::Border`], which this turns on in both directions unless one already uses it.
    pub fn border(mut self, color: Color) -> Self {
        self.sampling.border = color;
        if self.sampling.has_border() { self } else { self.wrap(Wrap::Border) }
    }

    /// Which of the geometry's UV sets the built-in materials use.
    pub fn uv_set(mut self, set: UvSet) -> Self {
        self.sampling.uv_set = set;
        self
    }

    /// Fits the image `across` by `down` times into the UV square. UVs are scaled, then rotated, then offset.
    pub fn repeat(self, across: f32, down: f32) -> Self {
        self.placed(|placement| placement.repeat = Vec2::new(across, down))
    }

    /// Adds an offset to the UVs.
    pub fn offset(self, u: f32, v: f32) -> Self {
        self.placed(|placement| placement.offset = Vec2::new(u, v))
    }

    /// Turns the UVs anticlockwise about (0, 0), and so the picture clockwise, as KHR_texture_transform does.
    pub fn rotation_radians(self, angle: f32) -> Self {
        self.placed(|placement| placement.rotation = angle)
    }

    /// Shows one tile of a sprite sheet. Tiles count from the top left, row by row, and start again after the last.
    pub fn tile(self, columns: u32, rows: u32, index: u32) -> Self {
        let (columns, rows) = (columns.max(1), rows.max(1));
        let size = Vec2::from(Size::new(columns, rows)).recip();
        self.repeat(size.x, size.y).offset((index % columns) as f32 * size.x, (index / columns % rows) as f32 * size.y)
    }

    /// The map from the geometry's UVs to the image's, if one was set.
    pub fn uv_transform(&self) -> Option<Affine2> {
        self.sampling.placement.map(|it| Affine2::from_scale_angle_translation(it.repeat, -it.rotation, it.offset))
    }

    fn placed(mut self, change: impl FnOnce(&mut sampling::Placement)) -> Self {
        change(self.sampling.placement.get_or_insert_default());
        self
    }
}

impl From<&Texture> for Texture {
    fn from(texture: &Texture) -> Self {
        texture.clone()
    }
}
