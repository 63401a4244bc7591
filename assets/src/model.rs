use std::path::Path;

use chiaro_scene::Scene;

use crate::resolve::read_regular_file;
use crate::{Folder, ModelError, Resolver};

/// The content of a model file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// Its nodes. [`Scene::add_scene`] copies them into another scene, cheaply and as often as you like.
    pub scene: Scene,
    /// What was wrong or not understood, but did not stop the rest from loading.
    pub warnings: Vec<String>,
}

impl Model {
    /// Loads a glTF 2.0 file, text or binary. The files that it names must lie in or below its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ModelError> {
        let path = path.as_ref();
        Self::load_with(path, &Folder::of(path))
    }

    /// Loads a file, and gets the files that it names from `resolver`.
    pub fn load_with(path: impl AsRef<Path>, resolver: &dyn Resolver) -> Result<Self, ModelError> {
        let file = path.as_ref().display().to_string();
        match read_regular_file(path.as_ref()) {
            Ok(bytes) => Self::from_bytes(&file, &bytes, resolver),
            Err(error) => Err(ModelError { file, cause: error.to_string() }),
        }
    }

    /// Loads the bytes of a file. The name appears in errors.
    pub fn from_bytes(name: &str, bytes: &[u8], resolver: &dyn Resolver) -> Result<Self, ModelError> {
        crate::gltf::load(bytes, resolver).map_err(|cause| ModelError { file: name.into(), cause })
    }
}
