//! Handles that own something on the device.
//!
//! Dropping one only queues its resource, since a graph that is being built may still use it.

use std::cell::RefCell;
use std::rc::Rc;

use chiaro_core::gpu::{BufferId, TextureDesc, TextureId};

use super::shared_buffers::Region;

pub(super) enum Garbage {
    Buffer(BufferId),
    Texture(TextureId),
    Region(Region),
}

#[derive(Clone, Default)]
pub(super) struct GarbageQueue(Rc<RefCell<Vec<Garbage>>>);

impl GarbageQueue {
    pub fn take(&self) -> Vec<Garbage> {
        self.0.take()
    }

    fn push(&self, garbage: Garbage) {
        self.0.borrow_mut().push(garbage);
    }
}

pub(crate) struct OwnedBuffer {
    id: BufferId,
    garbage: GarbageQueue,
}

impl OwnedBuffer {
    pub(super) fn new(id: BufferId, garbage: &GarbageQueue) -> Self {
        Self { id, garbage: garbage.clone() }
    }

    pub fn id(&self) -> BufferId {
        self.id
    }
}

impl Drop for OwnedBuffer {
    fn drop(&mut self) {
        self.garbage.push(Garbage::Buffer(self.id));
    }
}

pub(crate) struct OwnedTexture {
    id: TextureId,
    desc: TextureDesc,
    garbage: GarbageQueue,
}

impl OwnedTexture {
    pub(super) fn new(id: TextureId, desc: TextureDesc, garbage: &GarbageQueue) -> Self {
        Self { id, desc, garbage: garbage.clone() }
    }

    pub fn id(&self) -> TextureId {
        self.id
    }

    pub fn desc(&self) -> TextureDesc {
        self.desc
    }
}

impl Drop for OwnedTexture {
    fn drop(&mut self) {
        self.garbage.push(Garbage::Texture(self.id));
    }
}

/// A part of a shared buffer.
pub(super) struct OwnedRegion {
    pub region: Region,
    garbage: GarbageQueue,
}

impl OwnedRegion {
    pub fn new(region: Region, garbage: &GarbageQueue) -> Self {
        Self { region, garbage: garbage.clone() }
    }
}

impl Drop for OwnedRegion {
    fn drop(&mut self) {
        self.garbage.push(Garbage::Region(self.region.clone()));
    }
}
