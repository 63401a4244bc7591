//! What one renderer knows of one scene: world matrices, visibility and bounds, kept up by looking only at what changed.

mod frustum;
mod index;
mod poses;
mod reach;

use std::collections::BTreeSet;

use chiaro_scene::{Changes, Cursor, Node, NodeId, Scene};
use glam::Affine3A;

pub(crate) use frustum::{Bounds, Frustum};
use index::SpatialIndex;
pub(crate) use poses::Posed;
use poses::Poses;
use reach::Reach;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Status {
    /// Hidden itself or by an ancestor, or not a node at all.
    #[default]
    Hidden,
    Shown,
    /// To be worked out in this update.
    Pending,
}

#[derive(Debug, Default)]
pub(crate) struct Tracker {
    cursor: Cursor,
    /// By node index.
    worlds: Vec<Affine3A>,
    statuses: Vec<Status>,
    index: SpatialIndex,
    reach: Reach,
    poses: Poses,
    /// The shown lights.
    lights: BTreeSet<u32>,
    /// The shown nodes that glow or have an outline.
    marked: BTreeSet<u32>,
    /// The shown nodes whose clip planes cut their subtrees.
    clipping: BTreeSet<u32>,
    /// Rises whenever a mesh may look different.
    revision: u64,
    pending: Vec<NodeId>,
    chain: Vec<NodeId>,
}

impl Tracker {
    /// Catches up with the scene.
    pub fn update(&mut self, scene: &Scene) {
        let (changes, revision) = (scene.changes_since(&mut self.cursor), self.revision);
        if changes == Changes::All || self.reach.is_outdated() {
            *self = Self { cursor: self.cursor, revision: self.revision + 1, reach: Reach::new(), ..Self::default() };
            self.grow(scene);
            scene.roots().for_each(|root| self.mark(scene, root));
        } else if let Changes::Nodes(indices) = changes {
            self.grow(scene);
            for &index in indices {
                match scene.at_index(index as usize) {
                    Some((id, node)) => self.follow(scene, id, node),
                    None => self.place(index, None),
                }
            }
        }
        self.resolve(scene);
        let mut reshaped = self.reach.outgrown(scene);
        if changes != Changes::Nodes(&[]) || self.revision != revision || !reshaped.is_empty() {
            reshaped.extend(self.poses.update(scene, &self.worlds, self.revision + 1));
        }
        for index in reshaped {
            let shown = self.statuses[index as usize] == Status::Shown;
            self.place(index, scene.at_index(index as usize).filter(|_| shown).map(|(_, node)| node));
        }
        self.index.tick();
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    #[inline]
    pub fn world(&self, node: u32) -> &Affine3A {
        &self.worlds[node as usize]
    }

    #[inline]
    pub fn posed(&self, node: u32) -> Option<&Posed> {
        self.poses.get(node)
    }

    /// The indices of the shown lights, rising.
    pub fn lights(&self) -> impl Iterator<Item = u32> {
        self.lights.iter().copied()
    }

    /// The indices of the shown nodes that glow or have an outline.
    pub fn marked(&self) -> impl Iterator<Item = u32> {
        self.marked.iter().copied()
    }

    /// The indices of the shown nodes whose clip planes cut their subtrees, rising.
    pub fn clipping_nodes(&self) -> impl Iterator<Item = u32> {
        self.clipping.iter().copied()
    }

    /// The indices of the shown mirrors, rising.
    pub fn mirrors(&self) -> impl Iterator<Item = u32> {
        self.reach.mirrors.iter().copied()
    }

    /// Whether any mesh is shown.
    pub fn has_meshes(&self) -> bool {
        !self.index.is_empty()
    }

    /// Whether any shown mesh has a material with its own vertex and fragment stages.
    pub fn has_own_stages(&self) -> bool {
        !self.reach.with_own_stages.is_empty()
    }

    /// How many pixels a line or point can reach beyond its geometry.
    pub fn pixel_reach(&self) -> f32 {
        self.reach.pixels as f32
    }

    /// Calls `found` with each shown mesh that may be in view, in no particular order.
    #[inline]
    pub fn query(&self, frustum: &Frustum, found: impl FnMut(u32, &Bounds)) {
        self.index.query(frustum, found);
    }

    /// Calls `found` with every shown mesh, in no particular order.
    pub fn each_mesh(&self, found: impl FnMut(u32, &Bounds)) {
        self.index.query(&Frustum::EVERYTHING, found);
    }

    fn grow(&mut self, scene: &Scene) {
        self.worlds.resize(scene.index_bound(), Affine3A::IDENTITY);
        self.statuses.resize(scene.index_bound(), Status::Hidden);
    }

    /// Most nodes that change have no children, and are worked out at once, while they are in the cache. If an ancestor
    /// has changed too, marking that takes them in.
    #[inline]
    fn follow(&mut self, scene: &Scene, id: NodeId, node: &Node) {
        match self.statuses[id.index()] {
            Status::Pending => {}
            _ if scene.children(id).next().is_some() => self.mark(scene, id),
            _ => self.work_out(id, node, scene.parent(id)),
        }
    }

    /// Marks a node and all below it. Below a node that is already marked, all are.
    #[inline]
    fn mark(&mut self, scene: &Scene, top: NodeId) {
        let mut next = self.pending.len();
        self.push_pending(top);
        while let Some(&id) = self.pending.get(next) {
            scene.children(id).for_each(|child| self.push_pending(child));
            next += 1;
        }
    }

    #[inline]
    fn push_pending(&mut self, id: NodeId) {
        if std::mem::replace(&mut self.statuses[id.index()], Status::Pending) != Status::Pending {
            self.pending.push(id);
        }
    }

    /// Works out every marked node, after its marked ancestors.
    fn resolve(&mut self, scene: &Scene) {
        let mut pending = std::mem::take(&mut self.pending);
        for id in pending.drain(..) {
            let mut above = Some(id);
            while let Some(id) = above.filter(|id| self.statuses[id.index()] == Status::Pending) {
                self.chain.push(id);
                above = scene.parent(id);
            }
            while let Some(id) = self.chain.pop() {
                self.work_out(id, &scene[id], above.replace(id));
            }
        }
        self.pending = pending;
    }

    #[inline]
    fn work_out(&mut self, id: NodeId, node: &Node, parent: Option<NodeId>) {
        let (local, parent) = (node.transform().to_affine(), parent.map(NodeId::index));
        self.worlds[id.index()] = parent.map_or(local, |parent| self.worlds[parent] * local);
        let shown = node.is_visible() && parent.is_none_or(|parent| self.statuses[parent] == Status::Shown);
        self.statuses[id.index()] = if shown { Status::Shown } else { Status::Hidden };
        self.place(id.index() as u32, shown.then_some(node));
    }

    /// Files a node under what it holds, or takes it out if it is hidden, gone or nowhere.
    #[inline]
    fn place(&mut self, index: u32, node: Option<&Node>) {
        let world = &self.worlds[index as usize];
        let node = node.filter(|_| world.is_finite());
        let mesh = node.and_then(Node::mesh);
        self.poses.file(index, mesh);
        let bounds = self.reach.bounds(index, mesh, self.poses.get(index).map(|it| it.pose.bounds), world);
        let had = self.index.set(index, bounds);
        self.revision += u64::from(had.is_some() || bounds.is_some());
        if node.is_some_and(|node| node.glow().or(node.outline()).is_some()) {
            self.marked.insert(index);
        } else if !self.marked.is_empty() {
            self.marked.remove(&index);
        }
        if node.is_some_and(|node| node.clipping().is_some() && node.camera().is_none()) {
            self.clipping.insert(index);
        } else if !self.clipping.is_empty() {
            self.clipping.remove(&index);
        }
        if node.is_some_and(|node| node.light().is_some()) {
            self.lights.insert(index);
        } else if had.is_none() {
            self.lights.remove(&index);
        }
    }
}
