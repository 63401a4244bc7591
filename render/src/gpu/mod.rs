//! The device, with the memory that the renderer keeps on it. Each piece is freed when its owner is dropped.

mod data_texture;
mod owned;
mod ranges;
mod shared_buffers;
mod stream;

use chiaro_core::Result;
use chiaro_core::gpu::{BufferDesc, Device, Graph, Load, Pass, TextureDesc, TextureId};
use glam::Vec4;

pub(crate) use data_texture::DataTexture;
use owned::{Garbage, GarbageQueue};
pub(crate) use owned::{OwnedBuffer, OwnedTexture};
use shared_buffers::SharedBuffers;
pub(crate) use stream::Stream;

pub(crate) struct Gpu {
    pub device: Device,
    shared: SharedBuffers,
    garbage: GarbageQueue,
}

impl Gpu {
    pub fn new(device: Device) -> Self {
        Self { device, shared: SharedBuffers::default(), garbage: GarbageQueue::default() }
    }

    pub fn create_buffer(&mut self, desc: BufferDesc) -> Result<OwnedBuffer> {
        Ok(OwnedBuffer::new(self.device.create_buffer(desc)?, &self.garbage))
    }

    pub fn create_texture(&mut self, desc: TextureDesc) -> Result<OwnedTexture> {
        Ok(OwnedTexture::new(self.device.create_texture(desc)?, desc, &self.garbage))
    }

    /// The texture in a slot, which is replaced first unless it matches `desc`.
    pub fn texture_in(&mut self, slot: &mut Option<OwnedTexture>, desc: TextureDesc) -> Result<TextureId> {
        if let Some(texture) = slot.as_ref().filter(|texture| texture.desc() == desc) {
            return Ok(texture.id());
        }
        Ok(slot.insert(self.create_texture(desc)?).id())
    }

    /// Makes a target transparent.
    pub fn clear(&mut self, texture: TextureId) -> Result<()> {
        let mut graph = Graph::new();
        let target = graph.import("new target", texture);
        graph.add(Pass::new("clear").color(target, Load::Clear(Vec4::ZERO)));
        self.device.submit(&graph)
    }

    /// Starts a frame, or an image that is drawn outside one.
    pub fn begin_frame(&mut self) {
        self.device.reset_stats();
        self.device.begin_frame();
        self.shared.begin_frame();
    }

    /// Whether this frame can spare so many writes for a buffer that is not shared. If so, they are counted as made.
    pub fn reserve_direct_writes(&mut self, writes: usize) -> bool {
        self.shared.reserve_direct_writes(writes)
    }

    /// Sends what has changed in the streams to the device.
    pub fn flush(&mut self) -> Result<()> {
        self.shared.flush(&mut self.device)
    }

    pub fn submit(&mut self, graph: &Graph<'_>) -> Result<()> {
        self.flush()?;
        self.device.submit(graph)
    }

    /// Frees what has been dropped. No graph that is still to be submitted may use any of it.
    pub fn collect_garbage(&mut self) {
        for garbage in self.garbage.take() {
            match garbage {
                Garbage::Buffer(buffer) => self.device.destroy_buffer(buffer),
                Garbage::Texture(texture) => self.device.destroy_texture(texture),
                Garbage::Region(region) => self.shared.release(&mut self.device, &region),
            }
        }
    }
}
