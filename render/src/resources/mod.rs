//! One device's copies of the things that scenes share. Each is uploaded when first drawn or changed, and freed when
//! its last handle is dropped.

mod geometry;
mod indices;
mod instances;
mod interned;
mod layout;
mod materials;
mod mesh;
mod morphs;
mod ribbon;
mod textures;

use chiaro_core::{ResourceId, WeakShared, shared_epoch};
use chiaro_geometry::Geometry;
use chiaro_light::EnvironmentData;
use rustc_hash::FxHashMap;

pub(crate) use geometry::{Geometries, MeshKey};
pub(crate) use instances::{InstanceBuffers, InstanceRun, rows_of};
pub(crate) use interned::Interned;
pub(crate) use layout::{DrawMode, MeshLayout, MeshStyle, OTHER_END};
pub(crate) use materials::{BatchKey, MaterialKey, MaterialKeys, WireframeKey};
pub(crate) use morphs::Morphs;
pub(crate) use textures::{Placeholder, Textures};

use crate::gpu::OwnedTexture;

#[derive(Default)]
pub(crate) struct Resources {
    pub geometries: Geometries,
    pub textures: Textures,
    pub materials: MaterialKeys,
    /// The filtered copy of each environment.
    pub environments: FxHashMap<ResourceId, (WeakShared<EnvironmentData>, OwnedTexture)>,
    pub instances: InstanceBuffers,
    pub morphs: Morphs,
    /// The process-wide counters as they stood at the last sweep.
    drops_seen: u64,
    geometry_epoch_seen: u64,
}

impl Resources {
    /// Starts a view, and lets go of what nothing uses any more. Returns whether any handle was dropped since the last.
    pub fn sweep(&mut self) -> bool {
        self.geometries.begin_view();
        let geometry_epoch = Geometry::epoch();
        if std::mem::replace(&mut self.geometry_epoch_seen, geometry_epoch) != geometry_epoch {
            self.geometries.sweep();
        }
        let (_, drops) = shared_epoch();
        if std::mem::replace(&mut self.drops_seen, drops) == drops {
            return false;
        }
        self.materials.sweep();
        self.environments.retain(|_, (environment, _)| environment.is_alive());
        self.textures.sweep();
        self.instances.sweep();
        self.morphs.sweep();
        true
    }
}
