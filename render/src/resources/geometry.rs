//! Which mesh on the device stands for each geometry.

use std::hash::BuildHasher;
use std::sync::Arc;

use chiaro_core::Result;
use chiaro_geometry::{Geometry, GeometryData, GeometryId, GeometryUpdate, Indices, WeakGeometry};
use rustc_hash::{FxBuildHasher, FxHashMap};
use slotmap::SlotMap;

use super::interned::Interner;
use super::mesh::GpuMesh;
use super::{Interned, MeshLayout, MeshStyle};
use crate::gpu::Gpu;

/// Equal geometries up to this many vertices share one copy, so that shapes built one by one are drawn together.
const MOST_SHARED_VERTICES: usize = 4096;

slotmap::new_key_type! {
    pub(crate) struct MeshKey;
}

struct SharedMesh {
    mesh: GpuMesh,
    /// The hash and data of a mesh that equal geometries may share.
    content: Option<(u64, Arc<GeometryData>)>,
    users: usize,
}

struct Entry {
    geometry: WeakGeometry,
    version: u64,
    mesh: MeshKey,
    /// The view in which it was last brought up to date. Another thread's edit must wait for the next.
    view: u64,
}

#[derive(Default)]
pub(crate) struct Geometries {
    entries: FxHashMap<(GeometryId, MeshStyle), Entry>,
    meshes: SlotMap<MeshKey, SharedMesh>,
    by_content: FxHashMap<u64, MeshKey>,
    layouts: Interner<MeshLayout>,
    view: u64,
}

impl Geometries {
    pub fn begin_view(&mut self) {
        self.view += 1;
    }

    /// Lets go of the copies of dropped geometry.
    pub fn sweep(&mut self) {
        let dropped: Vec<_> = self.entries.extract_if(|_, entry| !entry.geometry.is_alive()).collect();
        for (_, entry) in dropped {
            self.release(entry.mesh);
        }
    }

    #[inline]
    pub fn get(&self, key: MeshKey) -> &GpuMesh {
        &self.meshes[key].mesh
    }

    /// The device's copy of a geometry, or of the wireframe of its triangles, brought up to date.
    pub fn prepare(&mut self, gpu: &mut Gpu, geometry: &Geometry, style: MeshStyle) -> Result<MeshKey> {
        let key = (geometry.id(), style);
        if let Some(entry) = self.entries.get_mut(&key) {
            let is_settled = std::mem::replace(&mut entry.view, self.view) == self.view;
            if is_settled || entry.version == geometry.version() {
                return Ok(entry.mesh);
            }
        }
        let known = self.entries.remove(&key);
        let update = geometry.changes_since(known.as_ref().map_or(0, |entry| entry.version));
        let version = update.version;
        let layout = self.layouts.intern(MeshLayout::of(&update.data, style));
        let mesh = match known {
            Some(Entry { mesh, .. }) => self.update(gpu, mesh, layout, update)?,
            None => self.create(gpu, layout, update)?,
        };
        self.meshes[mesh].mesh.is_flat = geometry.bounds().size().min_element() == 0.0;
        self.entries.insert(key, Entry { geometry: geometry.downgrade(), version, mesh, view: self.view });
        Ok(mesh)
    }

    /// Changes a mesh in place, or replaces it if others use it too or its layout has changed.
    fn update(
        &mut self,
        gpu: &mut Gpu,
        key: MeshKey,
        layout: Interned<MeshLayout>,
        update: GeometryUpdate,
    ) -> Result<MeshKey> {
        let shared = &mut self.meshes[key];
        if shared.users > 1 || shared.mesh.layout != layout {
            self.release(key);
            return self.create(gpu, layout, update);
        }
        if let Some((hash, _)) = shared.content.take() {
            self.by_content.remove(&hash);
        }
        let updated = shared.mesh.update(gpu, &update.data, &update.changes);
        if updated.is_err() {
            self.release(key);
        }
        updated.map(|()| key)
    }

    fn create(&mut self, gpu: &mut Gpu, layout: Interned<MeshLayout>, update: GeometryUpdate) -> Result<MeshKey> {
        let data = update.data;
        let can_be_shared = update.version == 0 && data.vertex_count() <= MOST_SHARED_VERTICES;
        let mut hash = can_be_shared.then(|| content_hash(&layout, &data));
        if let Some(&twin) = hash.and_then(|hash| self.by_content.get(&hash)) {
            let shared = &mut self.meshes[twin];
            if shared.mesh.layout == layout && shared.content.as_ref().is_some_and(|(_, content)| *content == data) {
                shared.users += 1;
                return Ok(twin);
            }
            hash = None;
        }
        let mesh = GpuMesh::new(gpu, layout, &data)?;
        let key = self.meshes.insert(SharedMesh { mesh, content: hash.map(|hash| (hash, data)), users: 1 });
        self.by_content.extend(hash.map(|hash| (hash, key)));
        Ok(key)
    }

    fn release(&mut self, key: MeshKey) {
        self.meshes[key].users -= 1;
        if self.meshes[key].users == 0
            && let Some(SharedMesh { content: Some((hash, _)), .. }) = self.meshes.remove(key)
        {
            self.by_content.remove(&hash);
        }
    }
}

fn content_hash(layout: &MeshLayout, data: &GeometryData) -> u64 {
    let attributes = data.attributes().fold(0, |hash, attribute| FxBuildHasher.hash_one((hash, attribute.bytes())));
    FxBuildHasher.hash_one((layout, data.topology(), attributes, data.indices().map(Indices::bytes)))
}
