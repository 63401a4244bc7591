//! What a renderer keeps for each scene that it draws.

use chiaro_core::gpu::{BufferId, BufferUsage, Device};
use chiaro_core::{ResourceId, WeakShared};
use chiaro_light::{LightFeatures, LightSet};
use chiaro_scene::{Scene, Viewpoint};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::list::{Context, MeshList, Request};
use crate::resources::{Resources, Stream};
use crate::tracking::Tracker;
use crate::view::Eye;

/// A list that no picture of its scene has used for this many is freed.
const IDLE_PICTURES: u64 = 32;

/// Tells apart the lists of one scene, so that views that take turns each keep theirs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ListKey {
    Color(Eye),
    Surfaces,
}

#[derive(Default)]
pub(crate) struct Scenes(FxHashMap<ResourceId, SceneState>);

pub(crate) struct SceneState {
    scene: WeakShared<()>,
    tracker: Tracker,
    lights: LightSet,
    light_block: Stream,
    lists: Vec<KeptList>,
    pictures: u64,
}

struct KeptList {
    key: ListKey,
    list: MeshList,
    picture: u64,
}

impl Scenes {
    /// Catches up with a scene for a new picture.
    pub fn follow(&mut self, device: &mut Device, scene: &Scene) -> &mut SceneState {
        let (id, weak) = scene.identity();
        let state = self.0.entry(id).or_insert_with(|| {
            let (tracker, lights, light_block, lists) = Default::default();
            SceneState { scene: weak, tracker, lights, light_block, lists, pictures: 0 }
        });
        state.tracker.update(scene);
        state.pictures += 1;
        let idle = state.lists.extract_if(.., |kept| state.pictures - kept.picture > IDLE_PICTURES);
        idle.for_each(|mut kept| kept.list.free(device));
        state
    }

    pub fn sweep(&mut self, device: &mut Device) {
        for (_, mut state) in self.0.extract_if(|_, state| !state.scene.is_alive()) {
            state.light_block.free(device);
            state.lists.iter_mut().for_each(|kept| kept.list.free(device));
        }
    }
}

impl SceneState {
    /// Uploads the lights that a camera sees.
    pub fn gather_lights(
        &mut self,
        device: &mut Device,
        scene: &Scene,
        view: &Viewpoint,
    ) -> Result<(LightFeatures, BufferId)> {
        self.lights.clear();
        for index in self.tracker.lights() {
            let node = scene
                .at_index(index as usize)
                .map(|(_, node)| node)
                .filter(|node| node.layers().intersects(view.layers()));
            node.and_then(|node| node.light()).inspect(|light| self.lights.add(light, self.tracker.world(index)));
        }
        self.lights.write_block(&mut self.light_block.words);
        Ok((self.lights.features(), self.light_block.upload(device, BufferUsage::Uniform)?))
    }

    /// The draws of one view, brought up to date.
    pub fn list(
        &mut self,
        device: &mut Device,
        resources: &mut Resources,
        scene: &Scene,
        key: ListKey,
        request: Request,
        time: f32,
    ) -> Result<&MeshList> {
        let index = self.lists.iter().position(|kept| kept.key == key).unwrap_or_else(|| {
            self.lists.push(KeptList { key, list: MeshList::default(), picture: 0 });
            self.lists.len() - 1
        });
        let kept = &mut self.lists[index];
        kept.picture = self.pictures;
        kept.list.update(&mut Context { device, resources, scene, tracker: &self.tracker }, request, time)?;
        Ok(&kept.list)
    }
}
