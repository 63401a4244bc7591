//! Loads files that are built here in code, under a cap on memory.

mod compressed;
mod far;
mod habits;
#[cfg(feature = "image-formats")]
mod images;
mod limits;
mod memory;
mod mtl;
mod mutation;
mod obj;
mod outside;
mod ply;
mod pointers;
mod public_files;
mod samples;
mod stl;

use std::io::ErrorKind;
use std::sync::Arc;

use chiaro_assets::{Limits, Loader, Model, ModelError, Summary};
use chiaro_core::schema::Value;
use chiaro_core::{Color, Texture};
use chiaro_geometry::GeometryData;
use chiaro_material::Material;
use chiaro_scene::Mesh;

/// Loads a file that has the given neighbours.
fn load_among(limits: Limits, name: &str, file: &[u8], others: &[(&str, &[u8])]) -> Result<Model, ModelError> {
    let resolver = |wanted: &str| {
        others.iter().find(|(name, _)| *name == wanted).map(|(_, file)| file.to_vec()).ok_or(ErrorKind::NotFound.into())
    };
    Loader::new(limits).load_bytes(name, file, &resolver)
}

/// Loads a file whose name says nothing of its format.
#[track_caller]
fn load(file: impl AsRef<[u8]>) -> Model {
    load_among(Limits::default(), "upload", file.as_ref(), &[]).unwrap()
}

#[track_caller]
fn assert_refused(name: &str, file: impl AsRef<[u8]>, cause: &str) {
    let error = load_among(Limits::default(), name, file.as_ref(), &[]).map(drop).expect_err(cause).to_string();
    assert!(error.starts_with(&format!("cannot load {name}: ")) && error.contains(cause), "{error}");
}

fn summary(model: &Model) -> Summary {
    Summary::of(&model.scene)
}

fn meshes(model: &Model) -> Vec<&Mesh> {
    model.scene.iter().filter_map(|(_, node)| node.mesh()).collect()
}

fn data(model: &Model) -> Arc<GeometryData> {
    meshes(model)[0].geometry.data()
}

fn texture(material: &Material, name: &str) -> Option<Texture> {
    if let Value::Texture(texture) = material.get(name).unwrap() { texture } else { panic!("{name} is no texture") }
}

fn first_texel(texture: &Texture) -> Color {
    texture.store().read().linear_texel(0, 0, 0, 0)
}

/// A text as various editors and systems save it.
fn respellings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', " \t ").replace('\n', " \n\n").into(),
        text.trim_end().into(),
        format!("{text}\u{1a}").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        marked.into(),
    ]
}

#[test]
fn content_decides_the_format_and_the_extension_is_a_hint() {
    let model = load_among(Limits::default(), "wrong.glb", samples::OBJ.as_bytes(), &[]).unwrap();
    assert_eq!(summary(&model).triangles, 4);
    let odd_start = format!("units mm\n{}", samples::OBJ);
    assert_refused("upload", &odd_start, "not a glTF, OBJ, STL or PLY file");
    assert!(
        load_among(Limits::default(), "PART.OBJ", odd_start.as_bytes(), &[]).unwrap().warnings[0].contains("units")
    );
    assert_refused("a.gltf", "some notes", "it is not a glTF file");
    assert_refused("a.obj", " \n", "the file is empty");
    assert_refused("a.stl", "version https://git-lfs.github.com/spec/v1\n", "Git LFS");
}

#[test]
fn a_loader_and_its_model_cross_threads() {
    let loader = Loader::default();
    let load = move || loader.load_bytes("a", samples::STL.as_bytes(), &|_: &str| Err(ErrorKind::NotFound.into()));
    assert_eq!(summary(&std::thread::spawn(load).join().unwrap().unwrap()).triangles, 2);
}
