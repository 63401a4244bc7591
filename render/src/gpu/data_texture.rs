//! Bulk data for shaders, which OpenGL 3.3 can read only from a texture.

use chiaro_core::gpu::{Device, Format, Region, TextureDesc, TextureId};
use chiaro_core::{Rect, Result};

use super::{Gpu, OwnedTexture, ranges};

/// A table of four-word texels that shaders index as one long row: texel `i` is at `(i & 1023, i >> 10)`.
#[derive(Default)]
pub(crate) struct DataTexture {
    pub words: Vec<u32>,
    uploaded: Vec<u32>,
    texture: Option<OwnedTexture>,
}

impl DataTexture {
    const WIDTH: u32 = 1024;
    const ROW_WORDS: usize = 4 * Self::WIDTH as usize;
    /// Changed rows are joined into at most this many writes.
    const MOST_WRITES: usize = 4;

    /// The most texels that a device can hold in one.
    pub fn capacity(device: &Device) -> usize {
        (Self::WIDTH as usize) << device.info().limits.texture_side.ilog2()
    }

    /// Makes the texture hold the words, and empties them. There is no texture for no words, and otherwise the id
    /// changes only when the texture must grow.
    pub fn upload(&mut self, gpu: &mut Gpu) -> Result<Option<TextureId>> {
        if self.words.is_empty() {
            return Ok(None);
        }
        self.words.resize(self.words.len().next_multiple_of(Self::ROW_WORDS), 0);
        let written = self.write(gpu);
        std::mem::swap(&mut self.words, &mut self.uploaded);
        self.words.clear();
        if written.is_err() {
            self.uploaded.clear();
        }
        written.map(Some)
    }

    /// The texture alone, for a table that will not change.
    pub fn into_texture(self) -> Option<OwnedTexture> {
        self.texture
    }

    fn write(&mut self, gpu: &mut Gpu) -> Result<TextureId> {
        let rows = (self.words.len() / Self::ROW_WORDS) as u32;
        let texture = match &self.texture {
            Some(texture) if texture.desc().size.height >= rows => texture.id(),
            _ => {
                self.uploaded.clear();
                let desc = TextureDesc::sampled((Self::WIDTH, rows.next_power_of_two()), Format::Rgba32Uint);
                self.texture.insert(gpu.create_texture(desc)?).id()
            }
        };
        let mut changed: Vec<_> = ranges::differences(&self.uploaded, &self.words, Self::ROW_WORDS).collect();
        let widest_closed = ranges::widest_to_close(ranges::gaps(&changed), Self::MOST_WRITES - 1);
        ranges::join(&mut changed, widest_closed);
        for run in changed {
            let [first_row, row_count] = [run.start, run.len()].map(|words| (words / Self::ROW_WORDS) as u32);
            let region = Region { layer: 0, level: 0, area: Rect::new(0, first_row, Self::WIDTH, row_count) };
            gpu.device.write_texture(texture, region, bytemuck::cast_slice(&self.words[run]))?;
        }
        Ok(texture)
    }
}
