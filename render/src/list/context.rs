//! A scene, and all that it is drawn with.

use chiaro_core::shared_epoch;
use chiaro_geometry::Geometry;
use chiaro_light::Light;
use chiaro_scene::{Layers, Mesh, Node, Scene};

use crate::Settings;
use crate::gpu::Gpu;
use crate::resources::Resources;
use crate::sections::Sections;
use crate::shading::{PipelineKey, Pipelines};
use crate::tracking::Tracker;

/// While this stays the same, no mesh looks different and no cached draw has lost its pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Revision {
    nodes: u64,
    shared_values: u64,
    geometry: u64,
    sections: u64,
    pipeline_trims: u64,
}

pub(crate) struct Context<'a> {
    pub gpu: &'a mut Gpu,
    pub resources: &'a mut Resources,
    pub pipelines: &'a mut Pipelines,
    pub scene: &'a Scene,
    pub tracker: &'a Tracker,
    pub sections: &'a Sections,
    pub settings: &'a Settings,
    /// The seconds that shaders see.
    pub time: f32,
    /// Whether a technique may wait for the device, to read back something that saves work.
    pub may_wait: bool,
    /// Set during a dry run, in which lists note the pipelines that they need here, and make no draws.
    pub wanted_pipelines: Option<&'a mut Vec<PipelineKey>>,
}

impl<'a> Context<'a> {
    pub fn revision(&self) -> Revision {
        Revision {
            nodes: self.tracker.revision(),
            shared_values: shared_epoch().0,
            geometry: Geometry::epoch(),
            sections: self.sections.revision(),
            pipeline_trims: self.pipelines.trims(),
        }
    }

    /// Whether the view is only being searched for its pipelines. A technique should then also ask for the draws that
    /// it would need in a later frame, with the camera elsewhere.
    pub fn is_dry_run(&self) -> bool {
        self.wanted_pipelines.is_some()
    }

    /// The node of an index, if it is on one of some layers.
    #[inline]
    pub fn node_on(&self, index: u32, layers: Layers) -> Option<&'a Node> {
        let (_, node) = self.scene.at_index(index as usize)?;
        node.layers().intersects(layers).then_some(node)
    }

    /// The mesh of a cap, or of a node that is known to have one.
    #[inline]
    pub fn mesh(&self, index: u32) -> &'a Mesh {
        let node = self.scene.at_index(index as usize).map(|(_, node)| node);
        let of_cap = || Some(&self.sections.cap(index)?.mesh);
        node.and_then(Node::mesh).or_else(of_cap).expect("an item is made from a mesh of this scene")
    }

    /// The shown lights on some layers, with the indices of their nodes.
    pub fn lights(&self, layers: Layers) -> impl Iterator<Item = (u32, &'a Light)> + use<'a> {
        let scene = self.scene;
        self.tracker.lights().filter_map(move |index| {
            let (_, node) = scene.at_index(index as usize).filter(|(_, node)| node.layers().intersects(layers))?;
            Some((index, node.light()?))
        })
    }
}
