//! Vertex or uniform data that is made afresh on the CPU, of which only the differences are uploaded.

use chiaro_core::Result;
use chiaro_core::gpu::{BufferId, BufferSlice, BufferUsage, DeviceLimits};

use super::Gpu;
use super::owned::OwnedRegion;

/// A part of a shared buffer that grows as needed. Fill [`words`](Self::words), then [`upload`](Self::upload).
#[derive(Default)]
pub(crate) struct Stream {
    pub words: Vec<u32>,
    owned: Option<OwnedRegion>,
}

impl Stream {
    #[inline]
    pub fn push<T: bytemuck::NoUninit>(&mut self, value: &T) {
        self.words.extend_from_slice(bytemuck::cast_slice(std::slice::from_ref(value)));
    }

    /// The byte at which the next word will lie.
    pub fn offset(&self) -> u64 {
        4 * self.words.len() as u64
    }

    /// Pads to where a uniform block may start, and returns that byte.
    pub fn start_block(&mut self) -> u64 {
        self.words.resize(self.words.len().next_multiple_of(DeviceLimits::UNIFORM_ALIGNMENT as usize / 4), 0);
        self.offset()
    }

    /// Hands the words over for the next submit, and empties them. The slice moves only when the stream must grow.
    pub fn upload(&mut self, gpu: &mut Gpu, usage: BufferUsage) -> Result<BufferSlice> {
        let uploaded = self.hand_over(gpu, usage);
        self.words.clear();
        uploaded
    }

    /// Overwrites a part of what was last uploaded. The offset and length are multiples of 4.
    pub fn patch(&self, gpu: &mut Gpu, offset: usize, bytes: &[u8]) {
        if let Some(owned) = &self.owned {
            gpu.shared.patch_content(&owned.region, offset / 4, bytes);
        }
    }

    fn hand_over(&mut self, gpu: &mut Gpu, usage: BufferUsage) -> Result<BufferSlice> {
        let length = self.words.len();
        let owned = match &mut self.owned {
            Some(owned) if owned.region.capacity() >= length => owned,
            // Nothing will be read, so no space is needed yet.
            None if length == 0 => return Ok(BufferId::default().into()),
            outgrown => {
                let capacity = if outgrown.is_some() { length * 3 / 2 } else { length };
                let region = gpu.shared.allocate(&mut gpu.device, usage, capacity)?;
                outgrown.insert(OwnedRegion::new(region, &gpu.garbage))
            }
        };
        gpu.shared.swap_content(&owned.region, &mut self.words);
        Ok(owned.region.slice())
    }
}
