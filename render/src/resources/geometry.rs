//! Which mesh on the device stands for each geometry.

use std::hash::BuildHasher;
use std::sync::Arc;

use chiaro_core::Result;
use chiaro_core::gpu::Device;
use chiaro_geometry::{Changes, Geometry, GeometryData, GeometryId, Indices, WeakGeometry};
use rustc_hash::{FxBuildHasher, FxHashMap};
use slotmap::SlotMap;

use super::interned::Interner;
use super::mesh::{GpuMesh, layout_of};
use super::{Interned, Layout};

/// Equal geometries up to this many vertices share one copy, so that shapes built one by one are drawn together.
const MOST_SHARED_VERTICES: usize = 4096;

slotmap::new_key_type! {
    pub(crate) struct MeshKey;
}

struct Shared {
    mesh: GpuMesh,
    /// The hash and data of a mesh that equal geometries may share.
    content: Option<(u64, Arc<GeometryData>)>,
    users: usize,
}

struct Entry {
    geometry: WeakGeometry,
    version: u64,
    mesh: MeshKey,
    /// The picture in which it was last brought up to date. Another thread's edit must wait for the next.
    picture: u64,
}

#[derive(Default)]
pub(crate) struct Geometries {
    /// By the geometry and whether its wireframe is meant.
    entries: FxHashMap<(GeometryId, bool), Entry>,
    meshes: SlotMap<MeshKey, Shared>,
    by_content: FxHashMap<u64, MeshKey>,
    layouts: Interner<Layout>,
    picture: u64,
}

impl Geometries {
    /// Starts a picture, and frees the copies of dropped geometry if there may be any.
    pub fn begin(&mut self, device: &mut Device, sweep: bool) {
        self.picture += 1;
        if sweep {
            let dropped: Vec<_> = self.entries.extract_if(|_, entry| !entry.geometry.is_alive()).collect();
            dropped.into_iter().for_each(|(_, entry)| self.release(device, entry.mesh));
        }
    }

    #[inline]
    pub fn get(&self, key: MeshKey) -> &GpuMesh {
        &self.meshes[key].mesh
    }

    /// The device's copy of a geometry, or of the wireframe of its triangles, brought up to date.
    pub fn prepare(&mut self, device: &mut Device, geometry: &Geometry, wire: bool) -> Result<MeshKey> {
        let key = (geometry.id(), wire);
        if let Some(entry) = self.entries.get_mut(&key)
            && (std::mem::replace(&mut entry.picture, self.picture) == self.picture
                || entry.version == geometry.version())
        {
            return Ok(entry.mesh);
        }
        let known = self.entries.remove(&key);
        let update = geometry.changes_since(known.as_ref().map_or(0, |entry| entry.version));
        let layout = self.layouts.intern(layout_of(&update.data, wire));
        let mesh = match known {
            Some(Entry { mesh, .. }) if self.update(device, mesh, &layout, &update.data, &update.changes)? => mesh,
            _ => self.create(device, layout, update.data, update.version == 0)?,
        };
        self.meshes[mesh].mesh.flat = geometry.bounds().size().min_element() == 0.0;
        self.entries.insert(
            key,
            Entry { geometry: geometry.downgrade(), version: update.version, mesh, picture: self.picture },
        );
        Ok(mesh)
    }

    /// Changes a mesh in place. If that cannot be done, it is released and the result is not `Ok(true)`.
    fn update(
        &mut self,
        device: &mut Device,
        key: MeshKey,
        layout: &Interned<Layout>,
        data: &GeometryData,
        changes: &Changes,
    ) -> Result<bool> {
        let Shared { mesh, content, users } = &mut self.meshes[key];
        let updated =
            if *users == 1 && mesh.layout == *layout { mesh.update(device, data, changes) } else { Ok(false) };
        match updated {
            Ok(true) => _ = content.take().and_then(|(hash, _)| self.by_content.remove(&hash)),
            _ => self.release(device, key),
        }
        updated
    }

    fn create(
        &mut self,
        device: &mut Device,
        layout: Interned<Layout>,
        data: Arc<GeometryData>,
        unedited: bool,
    ) -> Result<MeshKey> {
        let mut hash = (unedited && data.vertex_count() <= MOST_SHARED_VERTICES).then(|| content_hash(&layout, &data));
        if let Some(&twin) = hash.and_then(|hash| self.by_content.get(&hash)) {
            let Shared { mesh, content, users } = &mut self.meshes[twin];
            if mesh.layout == layout && content.as_ref().is_some_and(|(_, content)| *content == data) {
                *users += 1;
                return Ok(twin);
            }
            hash = None;
        }
        let mesh = GpuMesh::new(device, layout, &data)?;
        let key = self.meshes.insert(Shared { mesh, content: hash.map(|hash| (hash, data)), users: 1 });
        self.by_content.extend(hash.map(|hash| (hash, key)));
        Ok(key)
    }

    fn release(&mut self, device: &mut Device, key: MeshKey) {
        self.meshes[key].users -= 1;
        if self.meshes[key].users == 0
            && let Some(Shared { mesh, content, .. }) = self.meshes.remove(key)
        {
            content.and_then(|(hash, _)| self.by_content.remove(&hash));
            mesh.free(device);
        }
    }
}

fn content_hash(layout: &Layout, data: &GeometryData) -> u64 {
    let attributes = data.attributes().fold(0, |hash, attribute| FxBuildHasher.hash_one((hash, attribute.bytes())));
    FxBuildHasher.hash_one((layout, data.topology(), attributes, data.indices().map(Indices::bytes)))
}
