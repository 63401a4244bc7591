//! One device's copies of the things that scenes share. Each is uploaded when first drawn or changed, and freed when
//! its last handle is dropped.

mod attachments;
mod geometry;
mod instances;
mod interned;
mod looks;
mod mesh;
mod morphs;
mod ribbon;
mod stream;
mod textures;

use chiaro_core::gpu::Device;
use chiaro_core::shared_epoch;
use chiaro_geometry::Geometry;

pub(crate) use attachments::DepthBuffers;
pub(crate) use geometry::{Geometries, MeshKey};
pub(crate) use instances::{InstanceBuffers, Run, rows_of};
pub(crate) use interned::Interned;
pub(crate) use looks::{Class, Look, Looks, Wire};
pub(crate) use mesh::{Form, Layout, OTHER_END};
pub(crate) use morphs::Morphs;
pub(crate) use stream::{DataTexture, Stream};
pub(crate) use textures::{Textures, clear};

use crate::lighting::Environments;
use crate::shading::Pipelines;

#[derive(Default)]
pub(crate) struct Resources {
    pub geometries: Geometries,
    pub textures: Textures,
    pub looks: Looks,
    pub environments: Environments,
    pub instances: InstanceBuffers,
    pub morphs: Morphs,
    pub depth_buffers: DepthBuffers,
    pub pipelines: Pipelines,
    swept_at: (u64, u64),
}

impl Resources {
    /// Frees what nothing uses any more. Returns whether any handle was dropped since the last call.
    pub fn sweep(&mut self, device: &mut Device) -> bool {
        self.pipelines.trim(device);
        let (drops, geometry_epoch) = std::mem::replace(&mut self.swept_at, (shared_epoch().1, Geometry::epoch()));
        self.geometries.begin(device, geometry_epoch != self.swept_at.1);
        let dropped = drops != self.swept_at.0;
        if dropped {
            self.looks.sweep();
            self.environments.sweep(device);
            self.textures.sweep(device);
            self.instances.sweep(device);
            self.morphs.sweep(device);
            self.depth_buffers.sweep(device);
        }
        dropped
    }
}
