//! Loads model files into scenes. It needs no device, so it can run on any thread.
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

mod error;
mod gltf;
mod model;
mod resolve;
mod summary;

pub use error::ModelError;
pub use model::Model;
pub use resolve::{Folder, Resolver};
pub use summary::Summary;
