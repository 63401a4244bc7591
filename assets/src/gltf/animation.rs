//! glTF's animations.

use std::collections::HashMap;
use std::sync::Arc;

use chiaro_scene::{Animation, Binding, Interpolation, NodeId, Property, Scene, Target, Track};

use super::document::{Document, item};
use super::json;
use super::material::Materials;
use super::nodes::Nodes;
use super::pointer::{MaterialValues, NodeValue};
use crate::budget::Limit;
use crate::error::{Parsed, Within};

const LIGHTS: &str = "extensions/KHR_lights_punctual/lights";

/// As [`json::Target::address`] gives it.
type Address<'a> = (&'a str, usize, &'a str);

/// What a channel changes, and on which nodes.
#[derive(Clone)]
struct Destination {
    target: Target,
    nodes: Vec<NodeId>,
}

pub struct Animations<'a> {
    document: &'a Document<'a>,
    scene: &'a Scene,
    nodes: &'a Nodes,
    materials: &'a Materials<'a>,
    material_values: MaterialValues,
    /// Animations of the same value share its binding, which is how a player knows to fade between them.
    destinations: HashMap<Address<'a>, Option<Destination>>,
}

impl<'a> Animations<'a> {
    pub fn new(document: &'a Document<'a>, scene: &'a Scene, nodes: &'a Nodes, materials: &'a Materials<'a>) -> Self {
        Self {
            document,
            scene,
            nodes,
            materials,
            material_values: MaterialValues::default(),
            destinations: HashMap::new(),
        }
    }

    pub fn read_all(mut self) -> Parsed<Vec<Animation>> {
        let mut animations = Vec::new();
        for (index, source) in self.document.root.animations.iter().enumerate() {
            let name = source.name.clone().unwrap_or_else(|| index.to_string());
            animations.push(self.read(source, &name).within(format_args!("animation {index}"))?);
        }
        Ok(animations)
    }

    fn read(&mut self, source: &'a json::Animation, name: &str) -> Parsed<Animation> {
        let import = self.document.import;
        let mut tracks = Vec::new();
        for (index, json::Channel { sampler, target }) in source.channels.iter().enumerate() {
            let pointer = target.extensions.pointer.as_ref().map(|extension| &extension.pointer);
            let destination = match target.address() {
                Some(address) => self.destination(address).within(format_args!("channel {index}"))?,
                // A channel with neither a node nor a pointer belongs to some other extension.
                None if pointer.is_none() => continue,
                None => None,
            };
            let Some(Destination { target: changed, nodes }) = destination else {
                import.warn(format_args!("animations of {:?} are not played", pointer.unwrap_or(&target.path)));
                continue;
            };
            import.budget.spend(Limit::DecompressedBytes, nodes.len() * size_of::<Track>())?;
            let track =
                item(&source.samplers, *sampler, "sampler").and_then(|keys| track(self.document, keys, changed));
            let track = track.within(format_args!("channel {index}"))?;
            tracks.extend(nodes.into_iter().map(|id| (id, track.clone())));
        }
        Ok(Animation::new(name, tracks))
    }

    /// `None` if there is no such value here.
    fn destination(&mut self, address: Address<'a>) -> Parsed<Option<Destination>> {
        if let Some(known) = self.destinations.get(&address) {
            return Ok(known.clone());
        }
        let root = &self.document.root;
        let destination = match address {
            ("nodes", index, path) => self.in_node(index, path)?,
            ("materials", index, path) => self.in_material(index, item(&root.materials, index, "material")?, path),
            ("meshes", index, "weights") => {
                let nodes = self.contents_where(|node| node.mesh == Some(index) && node.weights.is_none())?;
                Some(Destination { target: Property::Weights.into(), nodes })
            }
            ("cameras", index, path) => {
                let nodes = self.contents_where(|node| node.camera == Some(index))?;
                NodeValue::of_camera(path).map(|value| self.bound(value, nodes))
            }
            (LIGHTS, index, path) => {
                let nodes = self.contents_where(|node| node.extensions.punctual.light == Some(index))?;
                NodeValue::of_light(path).map(|value| self.bound(value, nodes))
            }
            _ => None,
        };
        self.destinations.insert(address, destination.clone());
        Ok(destination)
    }

    fn in_node(&self, index: usize, path: &str) -> Parsed<Option<Destination>> {
        let mut nodes = item(&self.nodes.ids, index, "node")?.as_slice().to_vec();
        let property = match path {
            "translation" => Property::Position,
            "rotation" => Property::Rotation,
            "scale" => Property::Scale,
            "weights" => {
                nodes = self.nodes.meshes(index, self.scene);
                Property::Weights
            }
            "extensions/KHR_node_visibility/visible" => {
                // A skinned mesh may have been moved out from under its node.
                let own = self.nodes.ids[index];
                let is_elsewhere = |&id: &NodeId| Some(id) != own && self.scene.parent(id) != own;
                nodes.extend(self.nodes.contents[index].iter().copied().filter(is_elsewhere));
                Property::Visibility
            }
            _ => {
                return Ok(self
                    .weight(index, path)
                    .map(|value| self.bound(value, self.nodes.meshes(index, self.scene))));
            }
        };
        Ok(Some(Destination { target: property.into(), nodes }))
    }

    /// The one morph weight that a path such as `weights/2` names.
    fn weight(&self, node: usize, path: &str) -> Option<NodeValue> {
        let root = &self.document.root;
        let index: usize = path.strip_prefix("weights/")?.parse().ok()?;
        let primitive = root.meshes.get(root.nodes[node].mesh?)?.primitives.first()?;
        (index < primitive.targets.len()).then_some(NodeValue::Weight(index))
    }

    fn in_material(&mut self, index: usize, source: &json::Material, path: &str) -> Option<Destination> {
        let materials = self.materials.made_from(index);
        // A material belongs to no node, but a track needs one: it goes with the model's first.
        let nodes = self.scene.roots().take(1).collect();
        let binding = self.material_values.bind(index, source, materials, path)?;
        Some(Destination { target: Target::Bound(binding), nodes })
    }

    fn bound(&self, value: NodeValue, mut nodes: Vec<NodeId>) -> Destination {
        nodes.retain(|&id| value.is_in(&self.scene[id]));
        Destination { target: Target::Bound(Arc::new(value) as Arc<dyn Binding>), nodes }
    }

    fn contents_where(&self, is_wanted: impl Fn(&json::Node) -> bool) -> Parsed<Vec<NodeId>> {
        let sources = &self.document.root.nodes;
        // Each search goes through all nodes, which many channels could make take very long.
        self.document.import.budget.spend(Limit::DecompressedBytes, sources.len())?;
        let wanted = sources.iter().zip(&self.nodes.contents).filter(|(source, _)| is_wanted(source));
        Ok(wanted.flat_map(|(_, contents)| contents.iter().copied()).collect())
    }
}

fn track(document: &Document<'_>, keys: &json::Keys, target: Target) -> Parsed<Track> {
    let interpolation = match keys.interpolation.as_str() {
        "STEP" => Interpolation::Step,
        "LINEAR" => Interpolation::Linear,
        "CUBICSPLINE" => Interpolation::Cubic,
        other => return Err(format!("its interpolation is {other:?}, but must be STEP, LINEAR or CUBICSPLINE")),
    };
    let values = match target.width().unwrap_or(1) {
        1 => document.floats::<1, [f32; 1]>(keys.output)?.into_flattened(),
        2 => document.floats::<2, [f32; 2]>(keys.output)?.into_flattened(),
        3 => document.floats::<3, [f32; 3]>(keys.output)?.into_flattened(),
        _ => document.floats::<4, [f32; 4]>(keys.output)?.into_flattened(),
    };
    let times = document.floats::<1, [f32; 1]>(keys.input)?.into_flattened();
    Track::with_target(target, interpolation, times.into(), values.into()).map_err(|error| error.to_string())
}
