//! The clip planes that act on each mesh of one view, and the caps that close their cuts.
//!
//! Planes discard fragments. Caps are polygons that are worked out on the CPU and then drawn as any mesh is, so that
//! every pass has them. A cap has a node index of its own, past those of the scene.

mod caps;
mod cut;

use std::hash::{Hash, Hasher};

use chiaro_core::shared_epoch;
use chiaro_geometry::{ClipPlane, Geometry};
use chiaro_scene::{Clipping, Scene, SectionCaps};
use glam::Vec3;
use rustc_hash::{FxHashMap, FxHasher};

pub(crate) use caps::{Cap, CapKind};
use caps::{CapMaker, CapStore};

use crate::resources::MaterialKeys;
use crate::tracking::Tracker;

/// The planes of a view and of all a mesh's ancestors together. The same number stands in `discards.wgsl`.
pub(crate) const MOST_PLANES: usize = 16;

/// Names a [`PlaneSet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlaneSetId(u32);

/// The planes that cut one draw, in world space.
pub(crate) struct PlaneSet {
    pub planes: Vec<ClipPlane>,
    /// Whether caps meet the edges that they cut.
    pub has_caps: bool,
    /// Set if the draw is a cap or its outline.
    pub cap: Option<CapStyle>,
}

#[derive(Clone, Copy)]
pub(crate) struct CapStyle {
    /// Towards the side that is cut away.
    pub normal: Vec3,
    /// By how many pixels it is lifted in depth, so that it shows over the caps that it lies within.
    pub lift: f32,
    /// The width of an outline in pixels, half of which it is lifted by too.
    pub line_width: f32,
    /// Across the lines of its hatching, with a length of one over their spacing. It is zero without hatching.
    pub hatch: Vec3,
}

/// A plane in a form that can be hashed.
fn plane_bits(plane: &ClipPlane) -> [u32; 4] {
    plane.normal().extend(plane.offset()).to_array().map(f32::to_bits)
}

/// The clippings in world space, each with its node. That of the view has none.
type Clippings = Vec<(Option<u32>, Clipping)>;

/// While this stays the same, so do the caps.
#[derive(Clone, Copy, Default, PartialEq)]
struct Stamp {
    nodes: u64,
    shared_values: u64,
    geometry: u64,
}

impl Stamp {
    fn now(tracker: &Tracker) -> Self {
        Self { nodes: tracker.revision(), shared_values: shared_epoch().0, geometry: Geometry::epoch() }
    }
}

#[derive(Default)]
pub(crate) struct Sections {
    clippings: Clippings,
    /// For each set that cuts meshes, the indices of its clippings. Those sets come first, and the caps' after them.
    chains: Vec<Vec<usize>>,
    sets: Vec<PlaneSet>,
    of_view: Option<PlaneSetId>,
    of_node: FxHashMap<u32, PlaneSetId>,
    caps: Vec<Cap>,
    first_cap: u32,
    store: CapStore,
    stamp: Stamp,
    revision: u64,
}

impl Sections {
    pub fn update(
        &mut self,
        scene: &Scene,
        tracker: &Tracker,
        materials: &mut MaterialKeys,
        of_view: Option<&Clipping>,
    ) {
        let of_nodes = tracker.clipping_nodes().filter_map(|index| {
            let (_, node) = scene.at_index(index as usize)?;
            Some((Some(index), node.clipping()?.transformed(tracker.world(index))))
        });
        let clippings: Clippings =
            of_view.map(|clipping| (None, clipping.clone())).into_iter().chain(of_nodes).collect();
        let first_cap = scene.index_bound() as u32;
        let is_scene_unchanged = self.stamp == Stamp::now(tracker) && first_cap == self.first_cap;
        if clippings == self.clippings && (clippings.is_empty() || is_scene_unchanged) {
            return;
        }
        self.clippings = clippings;
        self.first_cap = first_cap;
        self.assign_sets(scene);
        self.make_caps(scene, tracker, materials);
        // Making caps moves the counters.
        self.stamp = Stamp::now(tracker);
        self.revision += 1;
    }

    /// Rises whenever a plane or a cap may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The planes that cut a node or a cap.
    #[inline]
    pub fn set_of(&self, node: u32) -> Option<PlaneSetId> {
        if self.sets.is_empty() {
            return None;
        }
        self.cap(node).map(|cap| cap.set).or_else(|| self.of_node.get(&node).copied()).or(self.of_view)
    }

    pub fn set(&self, id: PlaneSetId) -> &PlaneSet {
        &self.sets[id.0 as usize]
    }

    /// Stands for how a node is cut.
    pub fn hash_of(&self, node: u32) -> u64 {
        let Some(set) = self.set_of(node).map(|id| self.set(id)) else { return 0 };
        let mut hasher = FxHasher::default();
        for plane in &set.planes {
            plane_bits(plane).hash(&mut hasher);
        }
        set.has_caps.hash(&mut hasher);
        hasher.finish()
    }

    /// The cap that has a node index.
    #[inline]
    pub fn cap(&self, node: u32) -> Option<&Cap> {
        self.caps.get(node.checked_sub(self.first_cap)? as usize)
    }

    /// Each cap, with its node index.
    pub fn caps(&self) -> impl Iterator<Item = (u32, &Cap)> {
        (self.first_cap..).zip(&self.caps)
    }

    /// The node itself or, for a cap, the node whose cut it closes.
    #[inline]
    pub fn owner(&self, node: u32) -> u32 {
        self.cap(node).map_or(node, |cap| cap.owner)
    }

    /// Makes a set for each clipping, with those above it, and gives it to the nodes below.
    fn assign_sets(&mut self, scene: &Scene) {
        let index_of: FxHashMap<_, _> =
            self.clippings.iter().enumerate().map(|(index, (node, _))| (*node, index)).collect();
        self.of_view = index_of.get(&None).map(|&index| PlaneSetId(index as u32));
        self.of_node.clear();
        self.chains.clear();
        for (own, (node, _)) in self.clippings.iter().enumerate() {
            let mut chain = vec![own];
            if let Some((top, _)) = node.and_then(|node| scene.at_index(node as usize)) {
                let above = scene.ancestors(top).map(|id| Some(id.index() as u32)).chain([None]);
                chain.extend(above.filter_map(|node| index_of.get(&node)));
                let mut waiting = vec![top];
                while let Some(id) = waiting.pop() {
                    self.of_node.insert(id.index() as u32, PlaneSetId(own as u32));
                    waiting.extend(scene.children(id).filter(|id| !index_of.contains_key(&Some(id.index() as u32))));
                }
            }
            self.chains.push(chain);
        }
        let set_of = |chain: &Vec<usize>| {
            let clippings = || chain.iter().map(|&index| &self.clippings[index].1);
            PlaneSet {
                planes: clippings().flat_map(Clipping::planes).copied().collect(),
                has_caps: clippings().any(|clipping| clipping.caps != SectionCaps::None),
                cap: None,
            }
        };
        self.sets = self.chains.iter().map(set_of).collect();
    }

    fn make_caps(&mut self, scene: &Scene, tracker: &Tracker, materials: &mut MaterialKeys) {
        self.caps.clear();
        let mut meshes = Vec::new();
        tracker.each_mesh(|index, bounds| meshes.extend(self.set_of(index).map(|set| (index, set, *bounds))));
        meshes.sort_unstable_by_key(|&(index, ..)| index);

        let mut maker = CapMaker::new(tracker, materials, std::mem::take(&mut self.store));
        for (index, set, bounds) in meshes {
            let Some(mesh) = scene.at_index(index as usize).and_then(|(_, node)| node.mesh()) else { continue };
            let clippings = self.chains[set.0 as usize].iter().map(|&index| &self.clippings[index].1);
            let planes = clippings.flat_map(|clipping| clipping.planes().iter().map(move |plane| (clipping, plane)));
            for (place, (clipping, plane)) in planes.enumerate() {
                let others = || {
                    let mut planes = self.sets[set.0 as usize].planes.clone();
                    planes.remove(place);
                    planes
                };
                maker.add(index, mesh, &bounds, (clipping, plane), others);
            }
        }
        (self.caps, self.store) = maker.finish(&mut self.sets);
    }
}
