use std::path::Path;

use crate::texture::TextureError;
use crate::{Result, Size};

/// A grid of pixels, top row first. Plain `Image` holds sRGB bytes with straight alpha.
///
/// ```
/// let ramp = chiaro_core::Image::from_fn((256, 16), |x, _| [x as u8, 0, 0, 255]);
/// assert_eq!(ramp.map(|[red, ..]| red).pixel(40, 3), 40);
/// ```
#[derive(Clone, PartialEq)]
pub struct Image<P = [u8; 4]> {
    size: Size,
    pixels: Vec<P>,
}

impl<P: Copy> Image<P> {
    /// An image from its pixels, row by row. Fails if their number does not match the size.
    pub fn new(size: impl Into<Size>, pixels: Vec<P>) -> Result<Self> {
        let size = size.into();
        if pixels.len() != size.area() {
            return Err(TextureError::PixelCount { size, found: pixels.len() }.into());
        }
        Ok(Self { size, pixels })
    }

    /// An image whose pixel at column `x` and row `y` is `pixel(x, y)`.
    pub fn from_fn(size: impl Into<Size>, mut pixel: impl FnMut(u32, u32) -> P) -> Self {
        let size = size.into();
        let mut pixels = Vec::with_capacity(size.area());
        for y in 0..size.height {
            pixels.extend((0..size.width).map(|x| pixel(x, y)));
        }
        Self { size, pixels }
    }

    /// Its width and height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The pixel at column `x` and row `y`.
    ///
    /// # Panics
    /// If that is outside the image. [`get`](Self::get) does not.
    #[track_caller]
    pub fn pixel(&self, x: u32, y: u32) -> P {
        match self.get(x, y) {
            Some(pixel) => pixel,
            None => panic!("pixel ({x}, {y}) is outside an image of {}", self.size),
        }
    }

    /// The pixel at column `x` and row `y`, if that is inside the image.
    #[inline]
    pub fn get(&self, x: u32, y: u32) -> Option<P> {
        (x < self.size.width && y < self.size.height).then(|| self.pixels[self.index(x, y)])
    }

    /// All pixels, row by row.
    pub fn pixels(&self) -> &[P] {
        &self.pixels
    }

    /// An image of the same size with every pixel converted.
    pub fn map<Q>(self, convert: impl FnMut(P) -> Q) -> Image<Q> {
        Image { size: self.size, pixels: self.pixels.into_iter().map(convert).collect() }
    }

    pub(crate) fn set(&mut self, x: u32, y: u32, pixel: P) {
        let index = self.index(x, y);
        self.pixels[index] = pixel;
    }

    #[inline]
    fn index(&self, x: u32, y: u32) -> usize {
        y as usize * self.size.width as usize + x as usize
    }
}

impl Image {
    /// Reads an image file of any format that [`Texture::load`](crate::Texture::load) reads.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(crate::texture::decode_file(path.as_ref())?.into_rgba8().into())
    }
}

impl From<image::RgbaImage> for Image {
    fn from(image: image::RgbaImage) -> Self {
        let size = Size::from(image.dimensions());
        Self { size, pixels: image.as_raw().as_chunks().0[..size.area()].to_vec() }
    }
}

impl From<Image> for image::RgbaImage {
    fn from(image: Image) -> Self {
        Self::from_fn(image.size.width, image.size.height, |x, y| image::Rgba(image.pixel(x, y)))
    }
}

impl<P> std::fmt::Debug for Image<P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Image({})", self.size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_save_keeps_the_old_file_and_leaves_nothing_behind() {
        let folder = std::env::temp_dir().join(format!("chiaro-save-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        let path = folder.join("picture.png");
        let image = Image::from_fn((3, 2), |x, y| [x as u8, y as u8, 7, 128]);
        image.save(&path).unwrap();

        let error = Image::from_fn((0, 0), |_, _| [0; 4]).save(&path).unwrap_err().to_string();
        assert!(error.contains("picture.png"), "{error}");
        assert!(image.save(folder.join("picture.xyz")).unwrap_err().to_string().contains(".png"));
        assert_eq!(Image::load(&path).unwrap(), image);
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
        std::fs::remove_dir_all(folder).unwrap();
    }
}
