use std::path::Path;

use chiaro_scene::Scene;

use crate::{Loader, ModelError, Resolver};

/// The content of a model file.
///
/// ```
/// use chiaro_assets::{Model, Summary};
///
/// let no_other_files = |_: &str| Err(std::io::ErrorKind::NotFound.into());
/// let model = Model::from_bytes("sail.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", &no_other_files)?;
/// assert_eq!(Summary::of(&model.scene).triangles, 1);
/// # Ok::<(), chiaro_assets::ModelError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// Its nodes. [`Scene::add_scene`] copies them into another scene, cheaply and as often as you like.
    pub scene: Scene,
    /// What was wrong or not understood, but did not stop the rest from loading.
    pub warnings: Vec<String>,
}

impl Model {
    /// Those of the files that it loads, in lower case.
    pub const EXTENSIONS: &[&str] = &["gltf", "glb", "obj", "stl", "ply"];

    /// Loads a glTF 2.0, OBJ, STL or PLY file. The files that it names must lie in or below its folder.
    ///
    /// The default [`Limits`](crate::Limits) apply; a [`Loader`] takes others.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        Loader::default().load(path)
    }

    /// Loads the bytes of a file. The name appears in errors, and gives the format where the content does not.
    pub fn from_bytes(name: &str, bytes: &[u8], resolver: &dyn Resolver) -> Result<Self, ModelError> {
        Loader::default().load_bytes(name, bytes, resolver)
    }
}
