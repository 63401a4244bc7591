//! Draws scenes on any device: follows their changes, culls, sorts and batches them, and builds the pass graph.
//!
//! Programs use it through `chiaro::Renderer`, which also chooses the backend.

// Each module imports only those that `tests/imports.rs` lists before it.
mod error;
mod frame;
mod gpu;
mod list;
mod renderer;
mod report;
mod resources;
mod sections;
mod settings;
mod shading;
mod techniques;
mod tiles;
mod tracking;
mod view;

pub use error::{RenderError, Result};
pub use renderer::{Progress, SurfaceImages};
#[doc(hidden)]
pub use renderer::{Reading, SceneRenderer};
pub use report::ShadowReport;
pub use settings::{Settings, ShadowDebug, Transparency};
pub use shading::SurfaceOutputs;
pub use techniques::{Meshes, Passes};
pub use view::{Clear, Target, View};

#[cfg(test)]
mod tests;
