//! glTF 2.0.

mod accessor;
mod animation;
mod deformation;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod far;
mod instancing;
mod json;
mod material;
#[cfg(feature = "meshopt")]
mod meshopt;
mod nodes;
mod physical;
mod pointer;
mod primitive;
mod skinned;
mod support;
mod uv_sets;

use std::collections::{HashMap, HashSet};

use chiaro_core::Color;
use chiaro_geometry::{Angle, Geometry};
use chiaro_light::{DirectionalLight, Light, PointLight, SpotLight};
use chiaro_scene::{Camera, Group, Mesh, Node, NodeId, Place, Scene, Transform, Variants};
use glam::{DMat4, DVec3, DVec4, Mat4, Quat, Vec3, Vec4};

use self::animation::Animations;
use self::document::{Document, item};
use self::material::{Materials, Usage};
use self::nodes::Nodes;
use self::uv_sets::UvSets;
use crate::budget::Limit;
use crate::coverage::Coverage;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::mesh::{twins, vertex_coverage};

/// The scene and its origin.
pub fn load(file: &[u8], import: &Import<'_>, scene: Option<usize>) -> Parsed<(Scene, Vec3)> {
    let document = Document::open(file, import)?;
    let root = &document.root;
    let mut builder = Builder {
        document: &document,
        materials: Materials::new(&document),
        meshes: HashMap::new(),
        scene: Scene::new(),
    };

    let mut nodes = builder.add_tree(top_nodes(root, scene)?)?;
    builder.add_skins(&nodes)?;
    let Builder { materials, mut scene, .. } = builder;
    skinned::free_from_their_nodes(root, &mut nodes, &mut scene)?;
    let origin = far::count_from_origin(root, &nodes, &mut scene)?;
    for animation in Animations::new(&document, &scene, &nodes, &materials).read_all()? {
        scene.add_animation(animation);
    }
    materials.finish()?;
    Ok((scene, origin))
}

/// Those of the chosen scene, or the default one, or else of the first. A file with no scene shows every node that has no parent.
fn top_nodes(root: &json::Root, chosen: Option<usize>) -> Parsed<Vec<usize>> {
    if let Some(index) = chosen.or(root.scene).or((!root.scenes.is_empty()).then_some(0)) {
        return Ok(item(&root.scenes, index, "scene")?.nodes.clone());
    }
    let children: HashSet<_> = root.nodes.iter().flat_map(|node| &node.children).collect();
    Ok((0..root.nodes.len()).filter(|index| !children.contains(index)).collect())
}

struct Builder<'a> {
    document: &'a Document<'a>,
    materials: Materials<'a>,
    meshes: HashMap<usize, Vec<Mesh>>,
    scene: Scene,
}

impl Builder<'_> {
    fn add_tree(&mut self, top_nodes: Vec<usize>) -> Parsed<Nodes> {
        let root = &self.document.root;
        let mut nodes = Nodes::new(root.nodes.len());
        let mut waiting: Vec<(usize, Option<usize>, u64)> =
            top_nodes.into_iter().rev().map(|index| (index, None, 1)).collect();
        while let Some((index, parent, depth)) = waiting.pop() {
            let source = item(&root.nodes, index, "node")?;
            if nodes.ids[index].is_some() {
                return Err(format!("node {index} is its own ancestor or has two parents, but nodes must form a tree"));
            }
            let parent_id = parent.and_then(|parent| nodes.ids[parent]);
            let id =
                self.document.import.budget.allow(Limit::Depth, depth).and_then(|()| self.add_node(source, parent_id));
            let id = id.within(format_args!("node {index}"))?;
            nodes.ids[index] = Some(id);
            nodes.contents[index] = self.scene.subtree(id).collect();
            nodes.order.push((index, parent));
            waiting.extend(source.children.iter().rev().map(|&child| (child, Some(index), depth + 1)));
        }
        // With no scene every node is shown, so one that was not reached hangs from a cycle.
        if let Some(index) = nodes.ids.iter().position(Option::is_none).filter(|_| root.scenes.is_empty()) {
            return Err(format!("node {index} is in or below a cycle, but nodes must form a tree"));
        }
        Ok(nodes)
    }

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
            contents.push(name.into_iter().fold(camera(lens), Node::named));
        }
        if let Some(index) = source.extensions.punctual.light {
            let lights = &self.document.root.extensions.punctual.lights;
            contents.push(light(item(lights, index, "light")?).within(format_args!("light {index}"))?.into());
        }
        let own = if contents.len() == 1 { contents.remove(0) } else { Group.into() };
        budget.spend(Limit::Nodes, 1 + contents.len())?;
        let mut node = own.transformed(transform(source));
        node.set_visible(source.extensions.visibility.visible);
        if let Some(name) = &source.name {
            node.set_name(name);
        }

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
            let meshes = self.primitives(&source.primitives)?;
            self.meshes.insert(index, meshes);
        }
        let mut meshes = self.meshes[&index].clone();
        meshes.iter_mut().for_each(|mesh| mesh.set_morph_weights(weights));
        Ok(meshes)
    }

    fn primitives(&mut self, sources: &[json::Primitive]) -> Parsed<Vec<Mesh>> {
        let mut drawn = Vec::new();
        for (at, source) in sources.iter().enumerate() {
            let geometry = primitive::geometry(self.document, source).within(format_args!("primitive {at}"))?;
            drawn.extend(geometry.map(|geometry| (at, geometry)));
        }
        let is_double_sided = |at: usize| primitive::is_double_sided(self.document, &sources[at]);
        let with_twins = primitives_with_twins(&drawn, is_double_sided);
        let mut meshes = Vec::new();
        for (at, geometry) in drawn {
            let mesh = self.primitive(&sources[at], geometry, with_twins.contains(&at));
            meshes.push(mesh.within(format_args!("primitive {at}"))?);
        }
        Ok(meshes)
    }

    fn primitive(&mut self, source: &json::Primitive, geometry: Geometry, has_twin: bool) -> Parsed<Mesh> {
        let targets = deformation::morph_targets(self.document, source, geometry.data().vertex_count())?;
        let root = &self.document.root;
        let is_blended = root.materials_of(source).any(|material| material.alpha_mode == json::AlphaMode::Blend);
        let coverage = if is_blended { vertex_coverage(&geometry.data()) } else { Coverage::Solid };
        let usage = Usage { uv_sets: UvSets::of(root, source), coverage, has_twin };
        let mut mesh = Mesh::new(geometry, self.materials.get(source.material, usage)?);
        let mut named = Vec::new();
        for (mapping, &variant) in
            source.extensions.variants.mappings.iter().flat_map(|it| it.variants.iter().map(move |at| (it, at)))
        {
            let name = &item(&self.document.root.extensions.variants.variants, variant, "variant")?.name;
            self.document.import.budget.spend(Limit::DecompressedBytes, name.len())?;
            named.push((name.clone(), self.materials.get(Some(mapping.material), usage)?));
        }
        mesh.variants = (!named.is_empty()).then(|| Variants::new(mesh.material.clone(), named).into());
        Ok(targets.into_iter().fold(mesh, Mesh::morphed))
    }

    /// Skins refer to nodes, so they are added once all of those are there.
    fn add_skins(&mut self, nodes: &Nodes) -> Parsed<()> {
        let document = self.document;
        let mut skins = HashMap::new();
        for (node, source) in document.root.nodes.iter().enumerate() {
            let Some(index) = source.skin else { continue };
            let source = item(&document.root.skins, index, "skin")?;
            let meshes = nodes.meshes(node, &self.scene);
            // Each mesh has its own matrices.
            let bytes = source.joints.len().saturating_mul(meshes.len() * size_of::<Mat4>());
            document.import.budget.spend(Limit::DecompressedBytes, bytes)?;
            let read = || deformation::skin(document, source, &nodes.ids).within(format_args!("skin {index}"));
            let Some(skin) = skins.entry(index).or_insert_with(read).clone()? else { continue };
            for id in meshes {
                if let Some(mesh) = self.scene[id].mesh_mut() {
                    mesh.deformation.get_or_insert_default().skin = Some(skin.clone());
                }
            }
        }
        Ok(())
    }
}

/// Among the numbered primitives of one mesh, the double-sided ones of which every face has another against its back.
fn primitives_with_twins(primitives: &[(usize, Geometry)], is_double_sided: impl Fn(usize) -> bool) -> HashSet<usize> {
    let candidates: Vec<_> = primitives.iter().filter(|(at, _)| is_double_sided(*at)).collect();
    // Most exporters make every material double-sided, so faces are compared only if two primitives have one box.
    let mut boxes = HashSet::new();
    let is_new_box = |(_, geometry): &&(usize, Geometry)| {
        let bounds = geometry.bounds();
        boxes.insert([bounds.min, bounds.max].map(|corner| corner.to_array().map(f32::to_bits)))
    };
    if candidates.len() < 2 || candidates.iter().all(is_new_box) {
        return HashSet::new();
    }
    let data: Vec<_> = candidates.iter().map(|(_, geometry)| geometry.data()).collect();
    let has_twin = twins::find(&data.iter().map(AsRef::as_ref).collect::<Vec<_>>()).unwrap_or_default();
    candidates.iter().zip(has_twin).filter(|(_, faces)| !faces.contains(&false)).map(|((at, _), _)| *at).collect()
}

fn transform(source: &json::Node) -> Transform {
    if let Some(matrix) = &source.matrix {
        return DMat4::from_cols_array(matrix).as_mat4().into();
    }
    let rotation = Quat::from_vec4(DVec4::from(source.rotation).as_vec4().normalize_or(Vec4::W));
    Transform::new(DVec3::from(source.translation).as_vec3(), rotation, DVec3::from(source.scale).as_vec3())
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

fn camera(source: &json::Camera) -> Node {
    let (mut camera, lens, aspect) = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) => (Camera::perspective(Angle::radians(lens.yfov)), lens, lens.aspect_ratio),
        (None, Some(lens)) => (Camera::orthographic(2.0 * lens.ymag.abs()), lens, Some((lens.xmag / lens.ymag).abs())),
        (None, None) => return Camera::default().into(),
    };
    match lens.zfar {
        Some(far) => camera = camera.clip(lens.znear, far),
        // No far plane means one at infinity. A plane that is never set follows the scene, which comes to the same.
        None if lens.znear < camera.far => camera.near = lens.znear,
        // An unset far plane must still lie behind the near one. This is as far as depth can tell anything apart.
        None => camera = camera.clip(lens.znear, lens.znear * 1e6),
    }
    let mut node = Node::from(camera);
    node.set_frame_aspect(aspect);
    node
}

#[cfg(test)]
mod tests;
