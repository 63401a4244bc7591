//! Draws a picture that is larger than the device's targets, one part at a time.

use chiaro_core::gpu::Readback;
use chiaro_core::{Image, Rect, Size};
use glam::{Mat4, Vec2, Vec4};

use crate::{RenderError, Result};

/// Each tile is read back whole, so a larger one would only take more memory.
const TILE_SIDE: u32 = 4096;
/// 4 GiB of bytes. More is taken for a mistake, since the system may promise memory that it does not have.
const MOST_PIXELS: usize = 1 << 30;

/// Where a view lies within a larger picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tile {
    pub whole: Size,
    pub x: u32,
    pub y: u32,
}

/// Takes a view's device coordinates, in −1..1, to those of the whole picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Crop {
    pub scale: Vec2,
    pub offset: Vec2,
}

impl Tile {
    pub fn crop(self, size: Size) -> Crop {
        let (whole, size) = (Vec2::from(self.whole).max(Vec2::ONE), Vec2::from(size));
        let middle = 2.0 * Vec2::new(self.x as f32, self.y as f32) + size - whole;
        Crop { scale: size / whole, offset: middle / whole * Vec2::new(1.0, -1.0) }
    }

    /// Puts its image among the pixels of the whole, which grow as far as it needs.
    fn paste<P: Copy>(self, part: &Image<P>, pixels: &mut Vec<P>) {
        let (size, stride) = (part.size(), self.whole.width as usize);
        pixels.resize(pixels.len().max(stride * (self.y + size.height) as usize), part.pixel(0, 0));
        for (row, y) in part.pixels().chunks(size.width as usize).zip(self.y as usize..) {
            pixels[y * stride + self.x as usize..][..row.len()].copy_from_slice(row);
        }
    }
}

impl Crop {
    pub const NONE: Self = Self { scale: Vec2::ONE, offset: Vec2::ZERO };

    /// From the whole picture's clip space to the view's.
    pub fn matrix(self) -> Mat4 {
        let (zoom, shift) = (self.scale.recip(), -self.offset / self.scale);
        Mat4::from_cols(Vec4::X * zoom.x, Vec4::Y * zoom.y, Vec4::Z, Vec4::new(shift.x, shift.y, 0.0, 1.0))
    }

    /// The same part of the picture when that is flipped from left to right.
    pub fn flipped(self) -> Self {
        Self { offset: self.offset * Vec2::new(-1.0, 1.0), ..self }
    }
}

/// How large an image can be drawn at once.
#[derive(Clone, Copy)]
pub(crate) struct TileLimit {
    /// The longest side of what is drawn.
    pub side: u32,
    /// How many times larger than the image that is.
    pub factor: u32,
}

/// One image from `draw`, or several joined if it would be larger than the limit.
pub(crate) fn in_tiles<P: Copy + 'static>(
    whole: Size,
    limit: TileLimit,
    mut draw: impl FnMut(Size, Option<Tile>) -> Result<Readback<Image<P>>>,
) -> Result<Readback<Image<P>>> {
    if whole.is_empty() || whole.longest() <= limit.side / limit.factor {
        return draw(whole, None);
    }
    let mut pixels = Vec::new();
    if whole.area() > MOST_PIXELS || pixels.try_reserve_exact(whole.area()).is_err() {
        return Err(RenderError::TooManyPixels { size: whole, limit: MOST_PIXELS });
    }
    let side = limit.side.min(TILE_SIDE) / limit.factor;
    let mut late = Vec::new();
    for y in (0..whole.height).step_by(side as usize) {
        for x in (0..whole.width).step_by(side as usize) {
            let tile = Tile { whole, x, y };
            let size = Rect::new(x, y, side, side).intersection(whole.into()).size();
            match draw(size, Some(tile))?.into_ready() {
                Ok(part) => tile.paste(&part, &mut pixels),
                Err(part) => late.push((tile, part)),
            }
        }
    }
    if late.is_empty() {
        return Ok(Readback::ready(Image::new(whole, pixels)?));
    }
    Ok(Readback::pending(async move {
        for (tile, part) in late {
            tile.paste(&part.await?, &mut pixels);
        }
        Image::new(whole, pixels)
    }))
}
