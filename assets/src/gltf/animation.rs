//! glTF's animations.

use chiaro_scene::{Animation, Interpolation, NodeId, Property, Track};

use super::document::{Document, item};
use super::json;
use crate::budget::Limit;
use crate::error::{Parsed, Within};

/// `ids` has each of the file's nodes that is in the scene, and `meshes` the nodes of its primitives.
pub fn animation(
    document: &Document<'_>,
    source: &json::Animation,
    name: &str,
    ids: &[Option<NodeId>],
    meshes: &[Vec<NodeId>],
) -> Parsed<Animation> {
    let mut tracks = Vec::new();
    for (index, json::Channel { sampler, target }) in source.channels.iter().enumerate() {
        // A channel without a node belongs to an extension.
        let Some(node) = target.node else { continue };
        let (property, nodes) = match (target.path.as_str(), item(ids, node, "node")?.as_slice()) {
            ("translation", own) => (Property::Position, own),
            ("rotation", own) => (Property::Rotation, own),
            ("scale", own) => (Property::Scale, own),
            ("weights", _) => (Property::Weights, &meshes[node][..]),
            (other, _) => {
                document.import.warn(format_args!("animations of {other:?} are not played"));
                continue;
            }
        };
        document.import.budget.spend(Limit::DecompressedBytes, nodes.len() * size_of::<Track>())?;
        let track = item(&source.samplers, *sampler, "sampler").and_then(|keys| track(document, keys, property));
        let track = track.within(format_args!("channel {index}"))?;
        tracks.extend(nodes.iter().map(|&id| (id, track.clone())));
    }
    Ok(Animation::new(name, tracks))
}

fn track(document: &Document<'_>, keys: &json::Keys, property: Property) -> Parsed<Track> {
    let interpolation = match keys.interpolation.as_str() {
        "STEP" => Interpolation::Step,
        "LINEAR" => Interpolation::Linear,
        "CUBICSPLINE" => Interpolation::Cubic,
        other => return Err(format!("its interpolation is {other:?}, but must be STEP, LINEAR or CUBICSPLINE")),
    };
    let values = match property {
        Property::Rotation => document.floats::<4, [f32; 4]>(keys.output)?.into_flattened(),
        Property::Weights => document.floats::<1, [f32; 1]>(keys.output)?.into_flattened(),
        _ => document.floats::<3, [f32; 3]>(keys.output)?.into_flattened(),
    };
    let times = document.floats::<1, [f32; 1]>(keys.input)?.into_flattened();
    Track::new(property, interpolation, times, values).map_err(|error| error.to_string())
}
