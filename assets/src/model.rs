use std::path::Path;

use chiaro_scene::Scene;
use glam::Vec3;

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
    /// The direction that is up by the custom of its format: +Z for STL, and otherwise +Y. The scene is not turned.
    pub up: Vec3,
    /// For a model that lies far from (0, 0, 0) for its size, as a georeferenced one does, a point within it; otherwise
    /// zero. Its positions were counted from there in double precision, and its top-level nodes stand there.
    pub origin: Vec3,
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

    /// Loads a model from a URL, in a browser or natively. `report` is called as the bytes of its files arrive.
    ///
    /// The files that it names must lie in or below its folder. Natively the URL is a path or a `file:` URL, since only
    /// a browser makes network requests.
    pub async fn load_async(url: &str, report: impl FnMut(chiaro_core::LoadProgress)) -> Result<Self, ModelError> {
        Loader::default().load_async(url, report).await
    }

    /// Loads the bytes of a file. The name appears in errors, and gives the format where the content does not.
    pub fn from_bytes(name: &str, bytes: &[u8], resolver: &dyn Resolver) -> Result<Self, ModelError> {
        Loader::default().load_bytes(name, bytes, resolver)
    }

    /// Moves the scene so that its [`origin`](Self::origin) is at (0, 0, 0), where cameras and lights can be placed
    /// precisely. Returns what must be added to a world position to give the file's coordinates.
    ///
    /// ```
    /// use chiaro_assets::{Model, Summary};
    ///
    /// let scan = b"v 5000000.001 0 0\nv 5000000.002 1 0\nv 5000000.003 0 1\nf 1 2 3";
    /// let mut model = Model::from_bytes("scan.obj", scan, &|_: &str| Err(std::io::ErrorKind::NotFound.into()))?;
    /// let offset = model.move_to_origin().as_dvec3();
    /// let east = offset.x + f64::from(Summary::of(&model.scene).bounds.max.x);
    /// assert!((east - 5_000_000.003).abs() < 1e-6);
    /// # Ok::<(), chiaro_assets::ModelError>(())
    /// ```
    pub fn move_to_origin(&mut self) -> Vec3 {
        let origin = std::mem::take(&mut self.origin);
        let roots: Vec<_> = self.scene.roots().collect();
        for root in roots {
            self.scene[root].translate(-origin);
        }
        origin
    }
}
