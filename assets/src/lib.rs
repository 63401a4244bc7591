//! Loads glTF, OBJ, STL and PLY files into scenes. It needs no device, so it can run on any thread.
//!
//! ```no_run
//! use chiaro_assets::Model;
//! use chiaro_scene::Scene;
//!
//! let model = Model::load("lantern.glb")?;
//! let mut scene = Scene::new();
//! let lantern = scene.add_scene(&model.scene);
//! # Ok::<(), chiaro_assets::ModelError>(())
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | `draco` | `KHR_draco_mesh_compression` |
//! | `meshopt` | `EXT_meshopt_compression` and `KHR_meshopt_compression` |
//! | `ktx2` | `KHR_texture_basisu` |
//! | `image-formats` | `EXT_texture_webp`, and BMP, TGA, GIF, TIFF, DDS, HDR and EXR textures |

mod budget;
mod coverage;
mod error;
mod fetching;
mod format;
mod gltf;
mod images;
mod import;
mod limits;
mod loader;
mod mesh;
mod model;
mod number;
mod obj;
mod origin;
mod ply;
mod resolve;
mod stl;
mod summary;
mod text;

pub use error::{ModelError, ModelErrorKind};
pub use limits::Limits;
pub use loader::Loader;
pub use model::Model;
pub use resolve::{Folder, Resolver};
pub use summary::Summary;
