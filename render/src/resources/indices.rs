//! The index buffer of one mesh. It is never shared, since the device bounds a whole buffer's indices by the largest.

use chiaro_core::Result;
use chiaro_core::gpu::{BufferDesc, BufferUsage, IndexBuffer, IndexFormat};

use crate::gpu::{Gpu, OwnedBuffer};

pub(super) struct MeshIndices {
    buffer: OwnedBuffer,
    format: IndexFormat,
    capacity: usize,
    /// A copy of all that has been written, once the mesh has been edited.
    written: Option<Vec<u8>>,
}

impl MeshIndices {
    /// Indices that are not expected to change.
    pub fn new(gpu: &mut Gpu, format: IndexFormat, bytes: &[u8]) -> Result<Self> {
        let mut indices = Self::with_capacity(gpu, format, bytes.len())?;
        indices.written = None;
        let (words, rest) = bytes.split_at(bytes.len() / 4 * 4);
        gpu.device.write_buffer(indices.buffer.id(), 0, words)?;
        gpu.device.write_buffer(indices.buffer.id(), words.len() as u64, &padded(rest, 0))?;
        Ok(indices)
    }

    /// Makes a slot hold these indices. Nothing is written if it does already, and only the end if they have grown.
    pub fn update(slot: &mut Option<Self>, gpu: &mut Gpu, format: IndexFormat, bytes: &[u8]) -> Result<()> {
        let indices = match slot {
            Some(indices) if indices.format == format && indices.capacity >= bytes.len() => indices,
            Some(_) => slot.insert(Self::with_capacity(gpu, format, bytes.len() * 3 / 2)?),
            None => slot.insert(Self::with_capacity(gpu, format, bytes.len())?),
        };
        // Zeros overwrite the old indices that are left over, which could point past the new vertices.
        let old = indices.written.take();
        let new = padded(bytes, old.as_ref().map_or(indices.capacity, Vec::len));
        let unchanged = old.filter(|old| new.starts_with(old)).map_or(0, |old| old.len());
        gpu.device.write_buffer(indices.buffer.id(), unchanged as u64, &new[unchanged..])?;
        indices.written = Some(new);
        Ok(())
    }

    pub fn binding(&self) -> IndexBuffer {
        IndexBuffer { buffer: self.buffer.id(), format: self.format }
    }

    fn with_capacity(gpu: &mut Gpu, format: IndexFormat, capacity: usize) -> Result<Self> {
        let buffer = gpu.create_buffer(BufferDesc::new(BufferUsage::Index(format), capacity))?;
        Ok(Self { buffer, format, capacity, written: Some(Vec::new()) })
    }
}

/// The bytes, with zeros up to at least `length` and to a whole word.
fn padded(bytes: &[u8], length: usize) -> Vec<u8> {
    let mut padded = bytes.to_vec();
    padded.resize(bytes.len().max(length).next_multiple_of(4), 0);
    padded
}
