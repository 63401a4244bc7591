//! Writes shapes as model files.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use chiaro::glam::DVec3;
use chiaro::prelude::*;
use serde_json::{Value, json};

/// It lies flat, 2.8 across and 0.8 high.
pub fn ring() -> GeometryData {
    Torus::new(1.0, 0.4).segments(32, 16).build().unwrap()
}

/// It has sides of 2, and faces +Z.
pub fn square() -> GeometryData {
    Rectangle::new(2.0, 2.0).build().unwrap()
}

pub fn moved(shape: GeometryData, scale: f32, offset: Vec3) -> GeometryData {
    shape.transformed(Affine3A::from_scale_rotation_translation(Vec3::splat(scale), Quat::IDENTITY, offset)).unwrap()
}

/// Red and blue checks.
pub fn checks() -> Image {
    Image::from_fn((64, 64), |x, y| if (x / 8 + y / 16) % 2 == 0 { [230, 30, 20, 255] } else { [20, 40, 230, 255] })
}

pub fn unlit(color: [f32; 3]) -> Value {
    let [r, g, b] = color;
    json!({"pbrMetallicRoughness": {"baseColorFactor": [r, g, b, 1]}, "extensions": {"KHR_materials_unlit": {}}})
}

pub fn plastic(color: [f32; 3]) -> Value {
    let [r, g, b] = color;
    json!({"pbrMetallicRoughness": {"baseColorFactor": [r, g, b, 1], "metallicFactor": 0, "roughnessFactor": 0.6}})
}

pub const ORANGE: [f32; 3] = [0.8, 0.2, 0.05];

pub fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    std::fs::write(folder.join(name), content).unwrap();
    folder.join(name)
}

/// A glTF file in the making. It has no scenes, so all its nodes are shown.
pub struct Gltf {
    pub json: Value,
    buffer: Vec<u8>,
}

impl Gltf {
    pub fn new() -> Self {
        Self { json: json!({"asset": {"version": "2.0"}}), buffer: Vec::new() }
    }

    pub fn of(shape: &GeometryData, material: Value) -> Self {
        let mut file = Self::new();
        file.add_mesh(shape, material);
        file
    }

    /// Appends to one of the top-level lists, and returns the new item's index.
    pub fn add(&mut self, list: &str, item: Value) -> usize {
        let mut items = self.json[list].as_array().cloned().unwrap_or_default();
        items.push(item);
        let index = items.len() - 1;
        self.json[list] = items.into();
        index
    }

    pub fn add_accessor(&mut self, component_type: u32, shape: &str, count: usize, bytes: &[u8]) -> usize {
        let view =
            self.add("bufferViews", json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()}));
        self.buffer.extend(bytes);
        self.add(
            "accessors",
            json!({"bufferView": view, "componentType": component_type, "count": count, "type": shape}),
        )
    }

    pub fn add_floats<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = values.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
        self.add_accessor(5126, ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1], values.len(), &bytes)
    }

    /// Adds a material, a mesh and a node, and returns the node's index.
    pub fn add_mesh(&mut self, shape: &GeometryData, material: Value) -> usize {
        let mut attributes = json!({});
        for attribute in shape.attributes() {
            let (name, kind) = match attribute.name() {
                "position" => ("POSITION", "VEC3"),
                "normal" => ("NORMAL", "VEC3"),
                "tangent" => ("TANGENT", "VEC4"),
                "uv" => ("TEXCOORD_0", "VEC2"),
                other => panic!("{other} is not written"),
            };
            attributes[name] = self.add_accessor(5126, kind, shape.vertex_count(), attribute.bytes()).into();
        }
        let bytes: Vec<u8> = shape.triangle_indices().flatten().flat_map(u32::to_le_bytes).collect();
        let indices = self.add_accessor(5125, "SCALAR", bytes.len() / 4, &bytes);
        let material = self.add("materials", material);
        let mesh = self.add(
            "meshes",
            json!({"primitives": [{"attributes": attributes, "indices": indices, "material": material}]}),
        );
        self.add("nodes", json!({"mesh": mesh}))
    }

    pub fn set_attribute(&mut self, name: &str, accessor: usize) {
        self.json["meshes"][0]["primitives"][0]["attributes"][name] = accessor.into();
    }

    /// Saves the image of texture 0.
    pub fn set_texture(&mut self, folder: &Path, image: &Image) {
        image.save(folder.join("texture.png")).unwrap();
        self.json["images"] = json!([{"uri": "texture.png"}]);
        self.json["textures"] = json!([{"source": 0}]);
    }

    /// Adds an animation that takes what a pointer names from one value to another in a second.
    pub fn add_pointer<const N: usize>(&mut self, pointer: &str, values: [[f32; N]; 2]) {
        let sampler = json!({"input": self.add_floats(&[[0.0], [1.0]]), "output": self.add_floats(&values)});
        let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
        self.add("animations", json!({"samplers": [sampler], "channels": [{"sampler": 0, "target": target}]}));
        self.add("extensionsUsed", json!("KHR_animation_pointer"));
    }

    pub fn write(&mut self, folder: &Path, stem: &str) -> PathBuf {
        write(folder, &format!("{stem}.bin"), &self.buffer);
        self.json["buffers"] = json!([{"uri": format!("{stem}.bin")}]);
        write(folder, &format!("{stem}.gltf"), self.json.to_string())
    }
}

/// OBJ text with the shape's normals and UVs, if it has them. Its positions count from `origin`.
pub fn obj(shape: &GeometryData, origin: DVec3) -> String {
    let mut text = String::new();
    for position in shape.positions() {
        let DVec3 { x, y, z } = origin + position.as_dvec3();
        writeln!(text, "v {x:.6} {y:.6} {z:.6}").unwrap();
    }
    for uv in shape.uvs().unwrap_or_default() {
        writeln!(text, "vt {} {}", uv.x, 1.0 - uv.y).unwrap();
    }
    for normal in shape.normals().unwrap_or_default() {
        writeln!(text, "vn {} {} {}", normal.x, normal.y, normal.z).unwrap();
    }
    for triangle in shape.triangle_indices() {
        let [a, b, c] = triangle.map(|vertex| format!("{0}/{0}/{0}", vertex + 1));
        writeln!(text, "f {a} {b} {c}").unwrap();
    }
    text
}

/// Writes an OBJ file whose one material has these statements.
pub fn write_with_mtl(folder: &Path, stem: &str, shape: &GeometryData, statements: &str) -> PathBuf {
    write(folder, &format!("{stem}.mtl"), format!("newmtl m\n{statements}\n"));
    write(folder, &format!("{stem}.obj"), format!("mtllib {stem}.mtl\nusemtl m\n{}", obj(shape, DVec3::ZERO)))
}

/// PLY text. `properties` has a type and a name for each number of a vertex, with commas between them.
pub fn ply(properties: &str, vertices: impl IntoIterator<Item = Vec<f64>>, faces: &[[u32; 3]]) -> String {
    let rows: Vec<String> =
        vertices.into_iter().map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")).collect();
    let mut text = format!("ply\nformat ascii 1.0\nelement vertex {}\n", rows.len());
    for property in properties.split(", ") {
        writeln!(text, "property {property}").unwrap();
    }
    writeln!(text, "element face {}\nproperty list uchar int vertex_indices\nend_header", faces.len()).unwrap();
    writeln!(text, "{}", rows.join("\n")).unwrap();
    for [a, b, c] in faces {
        writeln!(text, "3 {a} {b} {c}").unwrap();
    }
    text
}

pub const XYZ: &str = "double x, double y, double z";
pub const XYZ_RGB: &str = "double x, double y, double z, uchar red, uchar green, uchar blue";

/// The numbers of a vertex in a PLY file.
pub fn row(position: Vec3, more: &[f32]) -> Vec<f64> {
    position.to_array().iter().chain(more).map(|&number| f64::from(number)).collect()
}

/// A binary STL file, with the same spare bits in every facet.
pub fn stl(title: &[u8], shape: &GeometryData, bits: u16) -> Vec<u8> {
    let mut file = title.to_vec();
    file.resize(80, b' ');
    file.extend((shape.triangle_count() as u32).to_le_bytes());
    for triangle in shape.triangle_indices() {
        file.extend([0; 12]);
        file.extend(
            triangle
                .iter()
                .flat_map(|&vertex| shape.positions()[vertex as usize].to_array())
                .flat_map(f32::to_le_bytes),
        );
        file.extend(bits.to_le_bytes());
    }
    file
}
