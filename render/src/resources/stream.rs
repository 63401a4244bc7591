//! Data that is made afresh on the CPU, of which only the differences are uploaded.

use std::ops::Range;

use chiaro_core::gpu::{BufferDesc, BufferId, BufferUsage, Device, Format, Region, TextureDesc, TextureId};
use chiaro_core::{Rect, Result};

/// The runs of `chunk`-word pieces in which `new` differs from `old`.
fn differences<'a>(old: &'a [u32], new: &'a [u32], chunk: usize) -> impl Iterator<Item = Range<usize>> + 'a {
    let differs = move |start: &usize| {
        let piece = *start..new.len().min(start + chunk);
        old.get(piece.clone()) != Some(&new[piece])
    };
    let mut starts = (0..new.len()).step_by(chunk);
    std::iter::from_fn(move || {
        let start = starts.find(differs)?;
        Some(start..starts.find(|start| !differs(start)).unwrap_or(new.len()))
    })
}

/// A buffer that grows as needed. Fill [`words`](Self::words), then [`upload`](Self::upload).
#[derive(Debug, Default)]
pub(crate) struct Stream {
    pub words: Vec<u32>,
    uploaded: Vec<u32>,
    buffer: Option<(BufferId, usize)>,
}

impl Stream {
    pub fn push<T: bytemuck::NoUninit>(&mut self, value: &T) {
        self.words.extend_from_slice(bytemuck::cast_slice(std::slice::from_ref(value)));
    }

    /// The byte at which the next word will lie.
    pub fn offset(&self) -> u64 {
        4 * self.words.len() as u64
    }

    /// Pads to where a uniform block may start, and returns that byte.
    pub fn start_block(&mut self) -> u64 {
        self.words.resize(
            self.words.len().next_multiple_of(chiaro_core::gpu::DeviceLimits::UNIFORM_ALIGNMENT as usize / 4),
            0,
        );
        self.offset()
    }

    /// Makes the buffer hold the words, and empties them. The id changes only when the buffer must grow.
    pub fn upload(&mut self, device: &mut Device, usage: BufferUsage) -> Result<BufferId> {
        let result = self.write(device, usage);
        std::mem::swap(&mut self.words, &mut self.uploaded);
        self.words.clear();
        result.inspect_err(|_| self.uploaded.clear())
    }

    fn write(&mut self, device: &mut Device, usage: BufferUsage) -> Result<BufferId> {
        let buffer = match self.buffer {
            Some((buffer, capacity)) if capacity >= self.words.len() => buffer,
            // Nothing will be read, so no buffer is needed yet.
            None if self.words.is_empty() => return Ok(BufferId::default()),
            outgrown => {
                let capacity = if outgrown.is_some() { self.words.len() * 3 / 2 } else { self.words.len() };
                self.free(device);
                self.buffer.insert((device.create_buffer(BufferDesc::new(usage, 4 * capacity))?, capacity)).0
            }
        };
        for run in differences(&self.uploaded, &self.words, 256) {
            device.write_buffer(buffer, 4 * run.start as u64, bytemuck::cast_slice(&self.words[run]))?;
        }
        Ok(buffer)
    }

    pub fn free(&mut self, device: &mut Device) {
        self.uploaded.clear();
        if let Some((buffer, _)) = self.buffer.take() {
            device.destroy_buffer(buffer);
        }
    }
}

/// A table of four-word texels that shaders index as one long row: texel `i` is at `(i & 1023, i >> 10)`.
#[derive(Debug, Default)]
pub(crate) struct DataTexture {
    pub words: Vec<u32>,
    uploaded: Vec<u32>,
    texture: Option<(TextureId, u32)>,
}

impl DataTexture {
    const WIDTH: u32 = 1024;
    const ROW_WORDS: usize = 4 * Self::WIDTH as usize;

    /// The most texels that a device can hold in one.
    pub fn capacity(device: &Device) -> usize {
        (Self::WIDTH as usize) << device.info().limits.texture_side.ilog2()
    }

    /// Makes the texture hold the words, and empties them. The id changes only when the texture must grow, or
    /// is freed for having none.
    pub fn upload(&mut self, device: &mut Device) -> Result<TextureId> {
        self.words.resize(self.words.len().next_multiple_of(Self::ROW_WORDS), 0);
        let result = self.write(device);
        std::mem::swap(&mut self.words, &mut self.uploaded);
        self.words.clear();
        result.inspect_err(|_| self.uploaded.clear())
    }

    fn write(&mut self, device: &mut Device) -> Result<TextureId> {
        let rows = (self.words.len() / Self::ROW_WORDS) as u32;
        let texture = match self.texture {
            _ if rows == 0 => {
                self.free(device);
                return Ok(TextureId::default());
            }
            Some((texture, height)) if height >= rows => texture,
            _ => {
                self.free(device);
                let desc = TextureDesc::sampled((Self::WIDTH, rows.next_power_of_two()), Format::Rgba32Uint);
                self.texture.insert((device.create_texture(desc)?, desc.size.height)).0
            }
        };
        for run in differences(&self.uploaded, &self.words, Self::ROW_WORDS) {
            let area =
                Rect::new(0, (run.start / Self::ROW_WORDS) as u32, Self::WIDTH, (run.len() / Self::ROW_WORDS) as u32);
            device.write_texture(
                texture,
                Region { layer: 0, level: 0, area },
                bytemuck::cast_slice(&self.words[run]),
            )?;
        }
        Ok(texture)
    }

    pub fn free(&mut self, device: &mut Device) {
        self.uploaded.clear();
        if let Some((texture, _)) = self.texture.take() {
            device.destroy_texture(texture);
        }
    }
}
