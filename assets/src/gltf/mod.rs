//! glTF 2.0.

mod accessor;
mod animation;
mod deformation;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod instancing;
mod json;
mod material;
#[cfg(feature = "meshopt")]
mod meshopt;
mod physical;
mod primitive;
mod support;

use std::collections::HashMap;

use chiaro_core::Color;
use chiaro_geometry::Angle;
use chiaro_light::{DirectionalLight, Light, PointLight, SpotLight};
use chiaro_scene::{Camera, Group, Mesh, Node, NodeId, Place, Scene, Transform, Variants};
use glam::{Mat4, Quat, Vec4};

use self::document::{Document, item};
use self::material::Materials;
use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;

pub fn load(file: &[u8], import: &Import<'_>, scene: Option<usize>) -> Parsed<Scene> {
    let document = Document::open(file, import)?;
    let root = &document.root;
    let mut builder = Builder {
        document: &document,
        materials: Materials::new(&document),
        meshes: HashMap::new(),
        scene: Scene::new(),
    };

    let (mut ids, mut meshes) = (vec![None; root.nodes.len()], vec![Vec::new(); root.nodes.len()]);
    let mut waiting: Vec<_> = top_nodes(root, scene)?.into_iter().rev().map(|index| (index, None, 1)).collect();
    while let Some((index, parent, depth)) = waiting.pop() {
        let source = item(&root.nodes, index, "node")?;
        if ids[index].is_some() {
            return Err(format!("node {index} is its own ancestor or has two parents, but nodes must form a tree"));
        }
        let id = import.budget.allow(Limit::Depth, depth).and_then(|()| builder.add_node(source, parent));
        let id = *ids[index].insert(id.within(format_args!("node {index}"))?);
        meshes[index].extend(builder.scene.subtree(id).filter(|&id| builder.scene[id].mesh().is_some()));
        waiting.extend(source.children.iter().rev().map(|&child| (child, Some(id), depth + 1)));
    }
    // With no scene every node is shown, so one that was not reached hangs from a cycle.
    if let Some(index) = ids.iter().position(Option::is_none).filter(|_| root.scenes.is_empty()) {
        return Err(format!("node {index} is in or below a cycle, but nodes must form a tree"));
    }

    builder.add_motion(&ids, &meshes)?;
    builder.materials.finish()?;
    Ok(builder.scene)
}

/// Those of the chosen scene, or the default one, or else of the first. A file with no scene shows every node that has no parent.
fn top_nodes(root: &json::Root, chosen: Option<usize>) -> Parsed<Vec<usize>> {
    if let Some(index) = chosen.or(root.scene).or((!root.scenes.is_empty()).then_some(0)) {
        return Ok(item(&root.scenes, index, "scene")?.nodes.clone());
    }
    let children: std::collections::HashSet<_> = root.nodes.iter().flat_map(|node| &node.children).collect();
    Ok((0..root.nodes.len()).filter(|index| !children.contains(index)).collect())
}

struct Builder<'a> {
    document: &'a Document<'a>,
    materials: Materials<'a>,
    meshes: HashMap<usize, Vec<Mesh>>,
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
            let lens = item(&self.document.root.cameras, index, "camera")?;
            let name = source.name.as_ref().or(lens.name.as_ref());
            budget.spend(Limit::DecompressedBytes, name.map_or(0, String::len))?;
            contents.push(name.into_iter().fold(camera(lens).into(), Node::named));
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
        if !self.meshes.contains_key(&index) {
            let each = source
                .primitives
                .iter()
                .enumerate()
                .map(|(at, it)| self.primitive(it).within(format_args!("primitive {at}")));
            let meshes = each.filter_map(Result::transpose).collect::<Parsed<_>>()?;
            self.meshes.insert(index, meshes);
        }
        let mut meshes = self.meshes[&index].clone();
        meshes.iter_mut().for_each(|mesh| mesh.set_morph_weights(weights));
        Ok(meshes)
    }

    fn primitive(&mut self, source: &json::Primitive) -> Parsed<Option<Mesh>> {
        let Some(geometry) = primitive::geometry(self.document, source)? else { return Ok(None) };
        let targets = deformation::morph_targets(self.document, source, geometry.data().vertex_count())?;
        let mut mesh = Mesh::new(geometry, self.materials.get(source.material)?);
        let mut named = Vec::new();
        for (mapping, &variant) in
            source.extensions.variants.mappings.iter().flat_map(|it| it.variants.iter().map(move |at| (it, at)))
        {
            let name = &item(&self.document.root.extensions.variants.variants, variant, "variant")?.name;
            self.document.import.budget.spend(Limit::DecompressedBytes, name.len())?;
            named.push((name.clone(), self.materials.get(Some(mapping.material))?));
        }
        mesh.variants = (!named.is_empty()).then(|| Variants::new(mesh.material.clone(), named).into());
        Ok(Some(targets.into_iter().fold(mesh, Mesh::morphed)))
    }

    /// Adds what refers to nodes, once all are there.
    fn add_motion(&mut self, ids: &[Option<NodeId>], meshes: &[Vec<NodeId>]) -> Parsed<()> {
        let (document, mut skins) = (self.document, HashMap::new());
        for (index, meshes) in
            document.root.nodes.iter().zip(meshes).filter_map(|(node, meshes)| Some((node.skin?, meshes)))
        {
            let source = item(&document.root.skins, index, "skin")?;
            // Each mesh has its own matrices.
            document.import.budget.spend(
                Limit::DecompressedBytes,
                source.joints.len().saturating_mul(meshes.len() * size_of::<Mat4>()),
            )?;
            let skin = skins
                .entry(index)
                .or_insert_with(|| deformation::skin(document, source, ids).within(format_args!("skin {index}")))
                .clone()?;
            for &id in meshes.iter().filter(|_| skin.is_some()) {
                self.scene[id]
                    .mesh_mut()
                    .into_iter()
                    .for_each(|mesh| mesh.deformation.get_or_insert_default().skin = skin.clone());
            }
        }
        for (index, source) in document.root.animations.iter().enumerate() {
            let name = source.name.clone().unwrap_or_else(|| index.to_string());
            self.scene.add_animation(
                animation::animation(document, source, &name, ids, meshes).within(format_args!("animation {index}"))?,
            );
        }
        Ok(())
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
