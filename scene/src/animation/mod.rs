//! Keyframe animation of nodes and morph weights.

mod player;
#[cfg(test)]
mod tests;
mod track;

use std::collections::HashMap;
use std::sync::Arc;

pub use player::Player;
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
}

impl Animation {
    /// An animation with a name.
    pub fn new(name: &str, tracks: impl IntoIterator<Item = (NodeId, Track)>) -> Self {
        let tracks: Arc<[_]> = tracks.into_iter().collect();
        Self { name: name.into(), duration: tracks.iter().map(|(_, track)| track.end()).fold(0.0, f32::max), tracks }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The seconds from 0 to its last key.
    pub fn duration(&self) -> f32 {
        self.duration
    }

    /// Sets its nodes as they are at a time. Those that are gone are passed over.
    pub fn apply(&self, scene: &mut Scene, seconds: f32) {
        let mut value = Vec::new();
        for (id, track) in &*self.tracks {
            track.sample(seconds, &mut value);
            scene.get_mut(*id).into_iter().for_each(|node| track.property.write(node, &value));
        }
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.tracks.iter().map(|(id, _)| *id)
    }

    /// The same for copies of its nodes, if any was copied.
    pub(crate) fn for_copies(&self, copies: &HashMap<NodeId, NodeId>) -> Option<Self> {
        let tracks: Arc<[_]> =
            self.tracks.iter().filter_map(|(id, track)| Some((*copies.get(id)?, track.clone()))).collect();
        (!tracks.is_empty()).then(|| Self { tracks, ..self.clone() })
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
