//! Keyframe animation of nodes and morph weights.

mod player;
mod target;
#[cfg(test)]
mod tests;
mod track;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use player::Player;
pub use target::{Binding, Target};
pub use track::{Interpolation, Property, Track};

use crate::{NodeId, Scene};

/// [`Track`]s, each for a node of one scene. Clones are cheap. A [`Player`] runs it through time.
///
/// ```
/// use chiaro_scene::{Animation, Group, Interpolation, Property, Scene, Track};
///
/// let mut scene = Scene::new();
/// let lift = scene.add(Group);
/// let rise = Track::new(Property::Position, Interpolation::Linear, [0.0, 2.0], [0.0, 0.0, 0.0, 0.0, 4.0, 0.0])?;
/// Animation::new("up", [(lift, rise)]).apply(&mut scene, 0.5);
/// assert_eq!(scene[lift].position().y, 1.0);
/// # Ok::<(), chiaro_scene::SceneError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Animation {
    name: Arc<str>,
    tracks: Arc<[(NodeId, Track)]>,
    duration: f32,
    /// Whether it has been reported for being played on the wrong scene.
    has_warned: Arc<AtomicBool>,
}

impl Animation {
    /// An animation with a name.
    pub fn new(name: &str, tracks: impl IntoIterator<Item = (NodeId, Track)>) -> Self {
        let tracks: Arc<[_]> = tracks.into_iter().collect();
        let duration = tracks.iter().map(|(_, track)| track.end()).fold(0.0, f32::max);
        Self { name: name.into(), tracks, duration, has_warned: Arc::default() }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The seconds from 0 to its last key.
    pub fn duration(&self) -> f32 {
        self.duration
    }

    /// Sets its nodes as they are at a time. Those that are gone are passed over; if the scene has none of them, a
    /// warning is logged.
    pub fn apply(&self, scene: &mut Scene, seconds: f32) {
        self.warn_if_foreign(scene);
        self.apply_where(scene, seconds, |_| true);
    }

    /// Sets only what gives the scene its shape. A clone of a scene shares its materials, which this leaves alone.
    pub(crate) fn apply_pose(&self, scene: &mut Scene, seconds: f32) {
        self.apply_where(scene, seconds, |target| !matches!(target, Target::Bound(binding) if binding.is_shared()));
    }

    fn apply_where(&self, scene: &mut Scene, seconds: f32, is_wanted: impl Fn(&Target) -> bool) {
        let mut value = Vec::new();
        for (id, track) in self.tracks.iter().filter(|(_, track)| is_wanted(&track.target)) {
            if let Some(node) = scene.get_mut(*id) {
                track.sample(seconds, &mut value);
                track.target.write(node, &value);
            }
        }
    }

    fn warn_if_foreign(&self, scene: &Scene) {
        let is_foreign = !self.tracks.is_empty() && !self.nodes().any(|id| scene.contains(id));
        if is_foreign && !self.has_warned.swap(true, Ordering::Relaxed) {
            log::warn!(
                "the animation {:?} changes nothing, as none of its nodes is in this scene; `add_scene` gives each copy \
                 of a model animations of its own, so play one from `scene.animations_in(copy)`",
                self.name
            );
        }
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.tracks.iter().map(|(id, _)| *id)
    }

    /// The same for copies of its nodes, if any was copied.
    pub(crate) fn for_copies(&self, copies: &HashMap<NodeId, NodeId>) -> Option<Self> {
        let tracks: Arc<[_]> =
            self.tracks.iter().filter_map(|(id, track)| Some((*copies.get(id)?, track.clone()))).collect();
        (!tracks.is_empty()).then(|| Self { tracks, has_warned: Arc::default(), ..self.clone() })
    }
}

/// Clones are equal.
impl PartialEq for Animation {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.tracks, &other.tracks)
    }
}

impl Scene {
    /// Its animations. Copies of nodes get animations of their own, and one goes when its last node does.
    pub fn animations(&self) -> &[Animation] {
        &self.animations
    }

    /// Those that move a node or anything below it, such as the group that [`add_scene`](Self::add_scene) gave.
    pub fn animations_in(&self, id: NodeId) -> impl Iterator<Item = &Animation> {
        self.animations
            .iter()
            .filter(move |it| it.nodes().any(|node| node == id || self.ancestors(node).any(|above| above == id)))
    }

    /// Keeps an animation with the scene.
    pub fn add_animation(&mut self, animation: Animation) {
        self.animations.push(animation);
    }
}
