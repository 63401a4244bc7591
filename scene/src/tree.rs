//! Parents and children. Nothing here recurses, so a tree can be any depth.

use std::collections::HashMap;

use crate::{Animation, Group, Node, NodeId, Scene, SceneError};

/// The index of a node or none, in half the space of an `Option`.
#[derive(Clone, Copy, Debug, Default)]
struct Link(u32);

impl Link {
    #[inline]
    fn get(self) -> Option<u32> {
        self.0.checked_sub(1)
    }

    fn to(index: impl Into<Option<u32>>) -> Self {
        Self(index.into().map_or(0, |index| index + 1))
    }
}

/// The indices of a node's relatives.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Links {
    parent: Link,
    first_child: Link,
    last_child: Link,
    previous: Link,
    next: Link,
}

impl Scene {
    /// A node's parent; `None` at the top level, or if the node is gone.
    #[inline]
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        Some(self.id_of(self.links(id)?.parent.get()?))
    }

    /// A node's parent, then that one's, up to the top.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(id), |&id| self.parent(id))
    }

    /// A node's children, in the order they were added.
    #[inline]
    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.siblings_from(self.links(id).and_then(|links| links.first_child.get()))
    }

    /// The nodes at the top level.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.siblings_from(self.top.first_child.get())
    }

    /// A node and all below it, each before its children.
    pub fn subtree(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let after = move |&index: &u32| {
            self.slot(index).links.first_child.get().or_else(|| {
                let upwards = std::iter::successors(Some(index), |&it| self.slot(it).links.parent.get());
                upwards.take_while(|&it| it != id.index).find_map(|it| self.slot(it).links.next.get())
            })
        };
        std::iter::successors(self.contains(id).then_some(id.index), after).map(|index| self.id_of(index))
    }

    /// Every node, each before its children.
    pub fn iter(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.roots().flat_map(|root| self.subtree(root)).map(|id| (id, &self[id]))
    }

    /// The first node with a name.
    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.roots().find_map(|root| self.find_in(root, name))
    }

    /// The first node with a name among a node and all below it.
    pub fn find_in(&self, id: NodeId, name: &str) -> Option<NodeId> {
        self.subtree(id).find(|&id| self[id].name() == Some(name))
    }

    /// Whether a node and all its ancestors are visible.
    pub fn is_shown(&self, id: NodeId) -> bool {
        self.get(id).is_some_and(Node::is_visible) && self.ancestors(id).all(|ancestor| self[ancestor].is_visible())
    }

    /// Moves a node under another, or to the top level with `None`. It keeps its local pose, so it may jump.
    pub fn reparent(&mut self, id: NodeId, parent: impl Into<Option<NodeId>>) -> Result<(), SceneError> {
        let parent = parent.into();
        self.require(id, "node")?;
        if let Some(parent) = parent {
            self.require(parent, "parent")?;
            // Only a node with children can be above the parent, which spares a walk up a long chain.
            let above =
                self.slot(id.index).links.first_child.get().is_some() && self.ancestors(parent).any(|it| it == id);
            if parent == id || above {
                return Err(SceneError::Cycle { node: self.describe(id), parent: self.describe(parent) });
            }
        }
        self.unlink(id.index);
        self.link(id.index, parent.map(|parent| parent.index));
        Ok(())
    }

    /// Copies a node and all below it, under the same parent. The copies share geometry and materials.
    pub fn duplicate(&mut self, id: NodeId) -> Result<NodeId, SceneError> {
        self.require(id, "node")?;
        let originals: Vec<_> = self.subtree(id).map(|id| (id, self.parent(id), self[id].clone())).collect();
        let copies = self.insert_copies(originals, self.parent(id), &self.animations.clone());
        Ok(copies[&id])
    }

    /// Copies all nodes of another scene, such as a loaded model, into a new group at the top level.
    pub fn add_scene(&mut self, other: &Scene) -> NodeId {
        let group = self.add(Group);
        self.insert_copies(
            other.iter().map(|(id, node)| (id, other.parent(id), node.clone())),
            Some(group),
            &other.animations,
        );
        group
    }

    /// Takes each node's id, its parent's and the node, parents first. Those without a copied parent go under `top`.
    fn insert_copies(
        &mut self,
        originals: impl IntoIterator<Item = (NodeId, Option<NodeId>, Node)>,
        top: Option<NodeId>,
        animations: &[Animation],
    ) -> HashMap<NodeId, NodeId> {
        let mut copies: HashMap<NodeId, NodeId> = HashMap::new();
        for (id, parent, node) in originals {
            let parent = parent.and_then(|parent| copies.get(&parent).copied()).or(top);
            copies.insert(id, self.insert(node, parent.map(|parent| parent.index)));
        }
        for &copy in copies.values() {
            let deformation = self[copy].mesh_mut().and_then(|mesh| mesh.deformation.as_mut());
            deformation.into_iter().for_each(|it| it.retarget(|joint| copies.get(&joint).copied().unwrap_or(joint)));
        }
        self.animations.extend(animations.iter().filter_map(|animation| animation.for_copies(&copies)));
        copies
    }

    #[inline]
    fn links(&self, id: NodeId) -> Option<&Links> {
        self.contains(id).then(|| &self.slot(id.index).links)
    }

    #[inline]
    fn siblings_from(&self, first: Option<u32>) -> impl Iterator<Item = NodeId> {
        std::iter::successors(first, |&index| self.slot(index).links.next.get()).map(|index| self.id_of(index))
    }

    /// The links of a node, or of the top level.
    fn links_mut(&mut self, index: Option<u32>) -> &mut Links {
        index.and_then(|index| self.slots[index as usize].as_mut()).map_or(&mut self.top, |slot| &mut slot.links)
    }

    pub(crate) fn link(&mut self, index: u32, parent: Option<u32>) {
        let previous = std::mem::replace(&mut self.links_mut(parent).last_child, Link::to(index)).get();
        match previous {
            Some(_) => self.links_mut(previous).next = Link::to(index),
            None => self.links_mut(parent).first_child = Link::to(index),
        }
        let links = &mut self.note(index).links;
        (links.parent, links.previous, links.next) = (Link::to(parent), Link::to(previous), Link::default());
    }

    pub(crate) fn unlink(&mut self, index: u32) {
        let Links { parent, previous, next, .. } = self.slot(index).links;
        match previous.get() {
            None => self.links_mut(parent.get()).first_child = next,
            before => self.links_mut(before).next = next,
        }
        match next.get() {
            None => self.links_mut(parent.get()).last_child = previous,
            after => self.links_mut(after).previous = previous,
        }
    }
}
