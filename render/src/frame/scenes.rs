//! What a renderer keeps for each scene that it draws.

use chiaro_core::gpu::{Device, TextureDesc, TextureId};
use chiaro_core::{ResourceId, Result, WeakShared};
use chiaro_light::LightSet;
use chiaro_scene::Scene;
use rustc_hash::FxHashMap;

use super::extras::Extras;
use super::probes::Probes;
use crate::lighting::ShadowAtlas;
use crate::list::MeshList;
use crate::resources::{DataTexture, Stream};
use crate::tracking::Tracker;
use crate::view::Eye;

/// What no picture of its scene has used for this many is freed.
const IDLE_PICTURES: u64 = 32;

/// Tells apart the views of one scene, so that those that take turns each keep their draws.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ViewKey {
    Color(Eye),
    /// What a camera sees in the mirror of a node.
    Mirror(Eye, u32),
    Probe,
    Surfaces,
}

#[derive(Default)]
pub(crate) struct Scenes(FxHashMap<ResourceId, SceneState>);

pub(crate) struct SceneState {
    scene: WeakShared<()>,
    pub tracker: Tracker,
    pub views: KeptViews,
    pub probes: Probes,
}

#[derive(Default)]
pub(crate) struct KeptViews {
    views: Vec<(ViewKey, KeptView)>,
    pictures: u64,
}

#[derive(Default)]
pub(crate) struct KeptView {
    pub list: MeshList,
    pub lights: LightSet,
    pub light_block: Stream,
    pub light_table: DataTexture,
    pub shadows: ShadowAtlas,
    pub extras: Extras,
    /// What a mirror or probe sees, or the ambient occlusion of a camera.
    picture: Option<(TextureId, TextureDesc)>,
    last_used: u64,
}

impl Scenes {
    /// Catches up with a scene for a new picture.
    pub fn follow(&mut self, device: &mut Device, scene: &Scene) -> &mut SceneState {
        let (id, weak) = scene.identity();
        let state = self.0.entry(id).or_insert_with(|| {
            let (tracker, views, probes) = Default::default();
            SceneState { scene: weak, tracker, views, probes }
        });
        state.tracker.update(scene);
        let KeptViews { views, pictures } = &mut state.views;
        *pictures += 1;
        views
            .extract_if(.., |(_, kept)| *pictures - kept.last_used > IDLE_PICTURES)
            .for_each(|(_, kept)| kept.free(device));
        state
    }

    pub fn sweep(&mut self, device: &mut Device) {
        for (_, mut state) in self.0.extract_if(|_, state| !state.scene.is_alive()) {
            state.probes.free(device);
            state.views.views.into_iter().for_each(|(_, kept)| kept.free(device));
        }
    }
}

impl KeptViews {
    pub fn get(&mut self, key: ViewKey) -> &mut KeptView {
        let index = self.views.iter().position(|(it, _)| *it == key).unwrap_or_else(|| {
            self.views.push((key, KeptView::default()));
            self.views.len() - 1
        });
        let (_, kept) = &mut self.views[index];
        kept.last_used = self.pictures;
        kept
    }
}

impl KeptView {
    /// The texture to draw this view into.
    pub fn picture(&mut self, device: &mut Device, desc: TextureDesc) -> Result<TextureId> {
        self.picture.take_if(|(_, had)| *had != desc).inspect(|(texture, _)| device.destroy_texture(*texture));
        Ok(match self.picture {
            Some((texture, _)) => texture,
            None => self.picture.insert((device.create_texture(desc)?, desc)).0,
        })
    }

    pub fn free_picture(&mut self, device: &mut Device) {
        self.picture.take().inspect(|(texture, _)| device.destroy_texture(*texture));
    }

    fn free(mut self, device: &mut Device) {
        self.list.free(device);
        self.light_block.free(device);
        self.light_table.free(device);
        self.shadows.free(device);
        self.extras.free(device);
        self.free_picture(device);
    }
}
