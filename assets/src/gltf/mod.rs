//! glTF 2.0: the default scene, in its rest pose.

mod accessor;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod instancing;
mod json;
mod material;
#[cfg(feature = "meshopt")]
mod meshopt;
mod primitive;
mod support;

use std::collections::HashMap;

use chiaro_core::Color;
use chiaro_geometry::Angle;
use chiaro_light::{DirectionalLight, Light, PointLight, SpotLight};
use chiaro_scene::{Camera, Group, Mesh, Node, NodeId, Place, Scene, Transform};
use glam::{Mat4, Quat, Vec4};

use self::document::{Document, item};
use self::material::Materials;
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;

pub fn load(file: &[u8], import: &Import<'_>) -> Parsed<Scene> {
    let document = Document::open(file, import)?;
    let root = &document.root;
    let mut builder = Builder {
        document: &document,
        materials: Materials::new(&document),
        meshes: HashMap::new(),
        scene: Scene::new(),
    };

    let mut seen = vec![false; root.nodes.len()];
    let mut waiting: Vec<_> = top_nodes(root)?.into_iter().rev().map(|index| (index, None, 1)).collect();
    while let Some((index, parent, depth)) = waiting.pop() {
        let source = item(&root.nodes, index, "node")?;
        if std::mem::replace(&mut seen[index], true) {
            return Err(format!("node {index} is its own ancestor or has two parents, but nodes must form a tree"));
        }
        let id = import.budget.allow(Limit::Depth, depth).and_then(|()| builder.add_node(source, parent));
        let id = id.within(format_args!("node {index}"))?;
        waiting.extend(source.children.iter().rev().map(|&child| (child, Some(id), depth + 1)));
    }
    // With no scene every node is shown, so one that was not reached hangs from a cycle.
    if let Some(index) = seen.iter().position(|seen| !seen).filter(|_| root.scenes.is_empty()) {
        return Err(format!("node {index} is in or below a cycle, but nodes must form a tree"));
    }

    if !root.skins.is_empty() {
        import.warn("skins are not applied, so meshes are in their bind pose");
    }
    builder.materials.finish()?;
    Ok(builder.scene)
}

/// Those of the default scene, or else of the first. A file with no scene shows every node that has no parent.
fn top_nodes(root: &json::Root) -> Parsed<Vec<usize>> {
    if root.scene.is_some() || !root.scenes.is_empty() {
        return Ok(item(&root.scenes, root.scene.unwrap_or(0), "scene")?.nodes.clone());
    }
    let children: std::collections::HashSet<_> = root.nodes.iter().flat_map(|node| &node.children).collect();
    Ok((0..root.nodes.len()).filter(|index| !children.contains(index)).collect())
}

struct Builder<'a> {
    document: &'a Document<'a>,
    materials: Materials<'a>,
    /// By the mesh's index and the bits of its morph weights.
    meshes: HashMap<(usize, Vec<u32>), Vec<Mesh>>,
    scene: Scene,
}

impl Builder<'_> {
    /// A node that holds one thing holds it itself; several become its children.
    fn add_node(&mut self, source: &json::Node, parent: Option<NodeId>) -> Parsed<NodeId> {
        let meshes =
            source.mesh.map(|index| self.mesh(index, source.weights.as_deref()).within(format_args!("mesh {index}")));
        let (budget, mut meshes) = (&self.document.import.budget, meshes.transpose()?.unwrap_or_default());
        let instances = instancing::instances(self.document, &source.extensions.instancing.attributes);
        let instances = instances.within("its instances")?;
        for mesh in &mut meshes {
            mesh.instances = instances.clone();
            budget.spend_on_drawing(mesh)?;
        }
        let mut contents: Vec<Node> = meshes.into_iter().map(Node::from).collect();
        if let Some(index) = source.camera {
            contents.push(camera(item(&self.document.root.cameras, index, "camera")?).into());
        }
        if let Some(index) = source.extensions.punctual.light {
            let lights = &self.document.root.extensions.punctual.lights;
            contents.push(light(item(lights, index, "light")?).within(format_args!("light {index}"))?.into());
        }
        let own = if contents.len() == 1 { contents.remove(0) } else { Group.into() };
        budget.spend(Limit::Nodes, 1 + contents.len())?;
        let rotation = Quat::from_vec4(Vec4::from(source.rotation).normalize_or(Vec4::W));
        let parts = Transform::new(source.translation.into(), rotation, source.scale.into());
        let mut node = own.transformed(source.matrix.map_or(parts, |matrix| Mat4::from_cols_array(&matrix).into()));
        source.name.as_ref().inspect(|&name| node.set_name(name));

        let id = match parent {
            Some(parent) => self.scene.add_child(parent, node).within("its parent")?,
            None => self.scene.add(node),
        };
        contents
            .into_iter()
            .try_for_each(|content| self.scene.add_child(id, content).map(drop))
            .within("its content")?;
        Ok(id)
    }

    fn mesh(&mut self, index: usize, weights: Option<&[f32]>) -> Parsed<Vec<Mesh>> {
        let source = item(&self.document.root.meshes, index, "mesh")?;
        let weights = weights.unwrap_or(&source.weights);
        // Each node that shows the mesh goes through these, even where they come to nothing.
        let steps = (1 + weights.len()).saturating_mul(1 + source.primitives.len());
        self.document.import.budget.spend(Limit::DecompressedBytes, steps.saturating_mul(size_of::<f32>()))?;
        let key = (index, weights.iter().map(|weight| weight.to_bits()).collect());
        if let Some(meshes) = self.meshes.get(&key) {
            return Ok(meshes.clone());
        }
        let mut meshes = Vec::new();
        for (at, primitive) in source.primitives.iter().enumerate() {
            if let Some(geometry) =
                primitive::geometry(self.document, primitive, weights).within(format_args!("primitive {at}"))?
            {
                meshes.push(Mesh::new(geometry, self.materials.get(primitive.material)?));
            }
        }
        self.meshes.insert(key, meshes.clone());
        Ok(meshes)
    }
}

fn light(source: &json::Light) -> Parsed<Light> {
    let color = Color::linear(source.color[0], source.color[1], source.color[2]);
    let [inner, outer] = [source.spot.inner_cone_angle, source.spot.outer_cone_angle].map(f32::to_degrees);
    let mut light: Light = match source.kind.as_str() {
        "directional" => DirectionalLight::new(color).into(),
        "point" => PointLight::new(color).into(),
        "spot" => SpotLight::new(color).cone_degrees(inner, outer).into(),
        other => return Err(format!("its type is {other:?}, but must be directional, point or spot")),
    };
    // Our intensity of 1 makes a white surface white, which takes π lux.
    (light.intensity, light.range) =
        (source.intensity / std::f32::consts::PI, source.range.filter(|range| *range > 0.0));
    Ok(light)
}

fn camera(source: &json::Camera) -> Camera {
    let (camera, lens) = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) => (Camera::perspective(Angle::radians(lens.yfov)), lens),
        (None, Some(lens)) => (Camera::orthographic(2.0 * lens.ymag.abs()), lens),
        (None, None) => return Camera::default(),
    };
    // No far plane means one at infinity; this is as far as depth can tell anything apart.
    camera.clip(lens.znear, lens.zfar.unwrap_or(lens.znear * 1e6))
}

#[cfg(test)]
mod tests;
