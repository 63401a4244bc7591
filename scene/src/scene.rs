//! The arena that holds the nodes.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicU32, Ordering};

use chiaro_core::{ResourceId, WeakShared};
use chiaro_light::{Environment, Fog};

use crate::journal::Journal;
use crate::tree::Links;
use crate::{Animation, Background, Changes, Cursor, Node, NodeId, SceneError};

/// Generations are drawn from one counter, so that an id from one scene names nothing in another.
static GENERATION: AtomicU32 = AtomicU32::new(1);

/// A tree of [`Node`]s, and a background.
///
/// `scene[id]` gives a node and, like a slice, panics if there is none; [`get`](Self::get) does not. The methods that
/// read or set one node's world pose index in the same way.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) slots: Vec<Option<Slot>>,
    free: Vec<u32>,
    /// The links of an imagined parent of all top-level nodes.
    pub(crate) top: Links,
    journal: Journal,
    background: Background,
    environment: Option<Environment>,
    fog: Option<Fog>,
    pub(crate) animations: Vec<Animation>,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub node: Node,
    pub links: Links,
    generation: NonZeroU32,
    journal_position: u64,
}

impl Scene {
    /// An empty scene with a black background.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a mesh, light, camera or group at the top level.
    pub fn add(&mut self, node: impl Into<Node>) -> NodeId {
        self.insert(node.into(), None)
    }

    /// Adds a node as the last child of another.
    pub fn add_child(&mut self, parent: NodeId, node: impl Into<Node>) -> Result<NodeId, SceneError> {
        self.require(parent, "parent")?;
        Ok(self.insert(node.into(), Some(parent.index)))
    }

    /// Removes a node and all below it, and returns the node. `None` if it was already gone.
    pub fn remove(&mut self, id: NodeId) -> Option<Node> {
        self.get(id)?;
        let subtree: Vec<_> = self.subtree(id).collect();
        self.unlink(id.index);
        let mut removed = None;
        for NodeId { index, .. } in subtree.into_iter().rev() {
            self.note(index);
            removed = self.slots[index as usize].take();
            self.free.push(index);
        }
        let mut animations = std::mem::take(&mut self.animations);
        animations.retain(|animation| animation.nodes().any(|id| self.contains(id)));
        self.animations = animations;
        removed.map(|slot| slot.node)
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether an id names a node of this scene.
    #[inline]
    pub fn contains(&self, id: NodeId) -> bool {
        self.get(id).is_some()
    }

    /// A node, if it is in the scene.
    #[inline]
    pub fn get(&self, id: NodeId) -> Option<&Node> {
        self.slots.get(id.index())?.as_ref().filter(|slot| slot.generation == id.generation).map(|slot| &slot.node)
    }

    /// A node to change, if it is in the scene. Renderers will look at it again.
    #[inline]
    pub fn get_mut(&mut self, id: NodeId) -> Option<&mut Node> {
        self.get(id)?;
        Some(&mut self.note(id.index).node)
    }

    /// What shows where there is nothing.
    pub fn background(&self) -> &Background {
        &self.background
    }

    /// Sets the background to a colour, or to a sky made from a texture.
    pub fn set_background(&mut self, background: impl Into<Background>) {
        self.background = background.into();
    }

    /// The light that comes from all around.
    pub fn environment(&self) -> Option<&Environment> {
        self.environment.as_ref()
    }

    /// Sets the light that comes from all around. It shows only if the background is [`Background::Environment`].
    pub fn set_environment(&mut self, environment: impl Into<Option<Environment>>) {
        self.environment = environment.into();
    }

    /// The haze.
    pub fn fog(&self) -> Option<Fog> {
        self.fog
    }

    /// Sets the haze.
    pub fn set_fog(&mut self, fog: impl Into<Option<Fog>>) {
        self.fog = fog.into();
    }

    /// The node's name in quotes, or its index, for messages.
    #[doc(hidden)]
    pub fn describe(&self, id: NodeId) -> String {
        self.get(id).and_then(Node::name).map_or_else(|| format!("node {}", id.index), |name| format!("node {name:?}"))
    }

    /// What changed since `cursor`, which is moved to the present. For renderers and other followers.
    #[doc(hidden)]
    pub fn changes_since(&self, cursor: &mut Cursor) -> Changes<'_> {
        self.journal.since(cursor)
    }

    /// An id that no other scene has, and a handle that dies with this one.
    #[doc(hidden)]
    pub fn identity(&self) -> (ResourceId, WeakShared<()>) {
        self.journal.identity()
    }

    /// A number above every node's [index](NodeId::index).
    pub fn index_bound(&self) -> usize {
        self.slots.len()
    }

    /// The node that has an [index](NodeId::index) now, if any.
    #[inline]
    pub fn at_index(&self, index: usize) -> Option<(NodeId, &Node)> {
        let slot = self.slots.get(index)?.as_ref()?;
        Some((NodeId { index: index as u32, generation: slot.generation }, &slot.node))
    }

    pub(crate) fn insert(&mut self, node: Node, parent: Option<u32>) -> NodeId {
        let generation = NonZeroU32::new(GENERATION.fetch_add(1, Ordering::Relaxed)).unwrap_or(NonZeroU32::MAX);
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        self.slots[index as usize] = Some(Slot { node, links: Links::default(), generation, journal_position: 0 });
        self.link(index, parent);
        NodeId { index, generation }
    }

    pub(crate) fn require(&self, id: NodeId, role: &'static str) -> Result<&Node, SceneError> {
        self.get(id).ok_or(SceneError::Missing(role))
    }

    #[inline]
    pub(crate) fn slot(&self, index: u32) -> &Slot {
        self.slots[index as usize].as_ref().expect("links lead only to live nodes")
    }

    #[inline]
    pub(crate) fn id_of(&self, index: u32) -> NodeId {
        NodeId { index, generation: self.slot(index).generation }
    }

    /// A live node's slot, noted as changed.
    #[inline]
    pub(crate) fn note(&mut self, index: u32) -> &mut Slot {
        let nodes = self.slots.len();
        let slot = self.slots[index as usize].as_mut().expect("links lead only to live nodes");
        self.journal.note(index, &mut slot.journal_position, nodes);
        slot
    }
}

const STALE: &str = "the node is not in this scene: it was removed, or belongs to another";

impl Index<NodeId> for Scene {
    type Output = Node;

    #[inline]
    #[track_caller]
    fn index(&self, id: NodeId) -> &Node {
        self.get(id).expect(STALE)
    }
}

impl IndexMut<NodeId> for Scene {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        self.get_mut(id).expect(STALE)
    }
}
