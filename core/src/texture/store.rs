use std::borrow::Cow;
use std::collections::VecDeque;

use half::f16;
use image::{ColorType, DynamicImage};

use super::mipmap::{Chain, affected, cells};
use super::{Content, TextureError};
use crate::gpu::{Dimension, Format};
use crate::{Color, Image, Rect, Size};

/// How many writes are remembered. A renderer that is further behind uploads the whole texture.
const HISTORY: usize = 64;

/// The pixels that a texture is made from. An [`Image`] and the types of the `image` crate convert into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Pixels {
    /// RGBA bytes: sRGB if they hold colour.
    #[non_exhaustive]
    Bytes(Image),
    /// Linear RGBA, which reaches the GPU as half floats.
    #[non_exhaustive]
    Floats(Image<[f32; 4]>),
}

impl Pixels {
    /// Keeps the precision of 16-bit data such as heights; 16-bit colour is sRGB, and bytes serve it.
    pub(super) fn from_decoded(image: DynamicImage, content: Content) -> Self {
        let deep = image.color().bytes_per_pixel() > image.color().channel_count();
        if deep && content == Content::Data { image.into_rgba32f().into() } else { image.into() }
    }

    /// Their width and height.
    pub fn size(&self) -> Size {
        match self {
            Self::Bytes(image) => image.size(),
            Self::Floats(image) => image.size(),
        }
    }
}

impl From<Image> for Pixels {
    fn from(image: Image) -> Self {
        Self::Bytes(image)
    }
}

impl From<Image<[f32; 4]>> for Pixels {
    fn from(image: Image<[f32; 4]>) -> Self {
        // One NaN would spread through every smaller mip level.
        Self::Floats(image.map(|texel| texel.map(|n| if n.is_nan() { 0.0 } else { n.clamp(-1e30, 1e30) })))
    }
}

impl From<Image<Color>> for Pixels {
    fn from(image: Image<Color>) -> Self {
        image.map(|color| [color.r, color.g, color.b, color.a]).into()
    }
}

impl From<image::RgbaImage> for Pixels {
    fn from(image: image::RgbaImage) -> Self {
        Self::Bytes(image.into())
    }
}

impl From<image::RgbImage> for Pixels {
    fn from(image: image::RgbImage) -> Self {
        DynamicImage::from(image).into()
    }
}

impl From<image::Rgba32FImage> for Pixels {
    fn from(image: image::Rgba32FImage) -> Self {
        Image::from_fn(image.dimensions(), |x, y| image[(x, y)].0).into()
    }
}

impl From<DynamicImage> for Pixels {
    fn from(image: DynamicImage) -> Self {
        match image.color() {
            ColorType::Rgb32F | ColorType::Rgba32F => image.into_rgba32f().into(),
            _ => image.into_rgba8().into(),
        }
    }
}

#[derive(Debug)]
enum Layer {
    Bytes(Chain<[u8; 4]>),
    Floats(Chain<[f32; 4]>),
}

/// What clones of a [`Texture`](super::Texture) share, in the form that a renderer uploads.
#[derive(Debug)]
pub struct TextureStore {
    size: Size,
    format: Format,
    /// One for a flat texture, six for a cube map, none for a render target.
    layers: Vec<Layer>,
    /// The area of each recent edit, newest last.
    history: VecDeque<Rect>,
}

impl TextureStore {
    pub(super) fn flat(pixels: Pixels, content: Content) -> Result<Self, TextureError> {
        Self::from_layers(vec![pixels], content)
    }

    pub(super) fn cube(faces: [Pixels; 6], content: Content) -> Result<Self, TextureError> {
        let side = faces[0].size().width;
        let fits = |face: &Pixels| {
            face.size() == Size::new(side, side) && std::mem::discriminant(face) == std::mem::discriminant(&faces[0])
        };
        match faces.iter().position(|face| !fits(face)) {
            Some(face) => Err(TextureError::CubeFace { face, size: faces[face].size() }),
            None => Self::from_layers(faces.into(), content),
        }
    }

    fn from_layers(layers: Vec<Pixels>, content: Content) -> Result<Self, TextureError> {
        let size = layers[0].size();
        if size.is_empty() {
            return Err(TextureError::Empty(size));
        }
        let format = match (&layers[0], content) {
            (Pixels::Floats(_), _) => Format::Rgba16Float,
            (Pixels::Bytes(_), Content::Data) => Format::Rgba8,
            (Pixels::Bytes(_), _) => Format::Rgba8Srgb,
        };
        let layers = layers.into_iter().map(|pixels| match pixels {
            Pixels::Bytes(image) => Layer::Bytes(Chain::new(image, content)),
            Pixels::Floats(image) => Layer::Floats(Chain::new(image, content)),
        });
        Ok(Self { size, format, layers: layers.collect(), history: VecDeque::new() })
    }

    pub(super) fn target(size: Size, format: Format) -> Self {
        Self { size, format, layers: Vec::new(), history: VecDeque::new() }
    }

    pub(super) fn resize_target(&mut self, size: Size) {
        self.size = size;
    }

    pub(super) fn write(&mut self, x: u32, y: u32, pixels: &Pixels) -> Result<(), TextureError> {
        let area = Rect::new(x, y, pixels.size().width, pixels.size().height);
        let result = self.write_area(area, pixels);
        // A refused write has a version too, so it takes a place in the history.
        self.history.push_back(if result.is_ok() { area } else { Rect::default() });
        if self.history.len() > HISTORY {
            self.history.pop_front();
        }
        result
    }

    fn write_area(&mut self, area: Rect, pixels: &Pixels) -> Result<(), TextureError> {
        if !area.fits(self.size) {
            return Err(TextureError::OutOfBounds { area, size: self.size });
        }
        match (self.layers.as_mut_slice(), pixels) {
            ([Layer::Bytes(chain)], Pixels::Bytes(image)) => chain.write(area, image),
            ([Layer::Floats(chain)], Pixels::Floats(image)) => chain.write(area, image),
            ([Layer::Bytes(_)], _) => return Err(TextureError::NotWritable("it holds bytes, and floats were given")),
            ([Layer::Floats(_)], _) => return Err(TextureError::NotWritable("it holds floats, and bytes were given")),
            ([], _) => return Err(TextureError::NotWritable("it is a render target; render into it instead")),
            _ => return Err(TextureError::NotWritable("it is a cube map; make a new one instead")),
        }
        Ok(())
    }

    /// The size of the largest level.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The format that [`bytes`](Self::bytes) are in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether it is flat or a cube map.
    pub fn dimension(&self) -> Dimension {
        if self.layers.len() == 6 { Dimension::Cube } else { Dimension::Flat }
    }

    /// Whether it is a render target, whose pixels exist only on the GPU and are premultiplied.
    pub fn is_target(&self) -> bool {
        self.layers.is_empty()
    }

    /// The areas of a mip level that the last `edits` edits changed; the whole level if that is no longer known.
    pub fn changed_areas(&self, edits: u64, level: u32) -> Vec<Rect> {
        match usize::try_from(edits).ok().and_then(|edits| self.history.len().checked_sub(edits)) {
            Some(first) => (self.history.range(first..))
                .filter(|area| !area.size().is_empty())
                .map(|area| affected(*area, self.size, level))
                .collect(),
            None => vec![self.size.mip(level).into()],
        }
    }

    /// One texel as linear values, without the limits of half floats.
    ///
    /// # Panics
    /// If the layer, level or texel does not exist.
    #[inline]
    pub fn linear_texel(&self, layer: u32, level: u32, x: u32, y: u32) -> Color {
        match &self.layers[layer as usize] {
            Layer::Bytes(chain) => chain.linear(level, x, y).into(),
            Layer::Floats(chain) => chain.linear(level, x, y).into(),
        }
    }

    /// The tightly packed rows of an area of one mip level. Smaller levels are made when first asked for.
    ///
    /// # Panics
    /// If the layer, level or area does not exist.
    pub fn bytes(&self, layer: u32, level: u32, area: Rect) -> Cow<'_, [u8]> {
        match &self.layers[layer as usize] {
            Layer::Bytes(chain) => match chain.level(level) {
                image if area == image.size().into() => image.pixels().as_flattened().into(),
                image => cells(area).flat_map(|(x, y)| image.pixel(x, y)).collect(),
            },
            Layer::Floats(chain) => {
                let image = chain.level(level);
                let half = |n: f32| f16::from_f32(n.clamp(f16::MIN.into(), f16::MAX.into())).to_ne_bytes();
                cells(area).flat_map(|(x, y)| image.pixel(x, y)).flat_map(half).collect()
            }
        }
    }
}
