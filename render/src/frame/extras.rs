//! What a camera keeps for passes other than its main one. Each part is freed after a picture that did not use it.

use chiaro_core::gpu::Device;
use chiaro_light::LightSet;
use chiaro_scene::{NodeId, Viewpoint};
use glam::Affine3A;
use rustc_hash::FxHashMap;

use crate::list::MeshList;
use crate::resources::DataTexture;

/// What a list of draws is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Depth,
    Backdrop,
    Surfaces,
    Moving,
    Glowing,
    Outlined,
    /// The nth that the program asked for.
    Own(usize),
}

/// Where everything in view was in one picture.
pub(super) struct Moment {
    pub viewpoint: Viewpoint,
    pub worlds: FxHashMap<NodeId, Affine3A>,
}

#[derive(Default)]
pub(crate) struct Extras {
    /// With whether this picture has used each.
    lists: Vec<(Role, MeshList, bool)>,
    pub(super) last_moment: Option<Moment>,
    pub(super) motions: DataTexture,
    pub(super) shaft_lights: LightSet,
}

impl Extras {
    pub(super) fn list(&mut self, role: Role) -> &mut MeshList {
        let index = self.lists.iter().position(|(it, ..)| *it == role).unwrap_or_else(|| {
            self.lists.push((role, MeshList::default(), false));
            self.lists.len() - 1
        });
        let (_, list, used) = &mut self.lists[index];
        *used = true;
        list
    }

    /// Ends a picture.
    pub fn sweep(&mut self, device: &mut Device) {
        self.lists.extract_if(.., |(.., used)| !std::mem::take(used)).for_each(|(_, mut list, _)| list.free(device));
        if self.lists.iter().all(|(role, ..)| *role != Role::Moving) {
            self.last_moment = None;
            self.motions.free(device);
        }
    }

    pub fn free(&mut self, device: &mut Device) {
        self.lists.iter_mut().for_each(|(.., used)| *used = false);
        self.sweep(device);
    }
}
