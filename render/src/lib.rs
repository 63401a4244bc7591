//! Draws scenes on any device: follows their changes, culls, sorts and batches them, and builds the pass graph.
//!
//! Programs use it through `chiaro::Renderer`, which also chooses the backend.

mod error;
mod frame;
mod lighting;
mod list;
mod readback;
mod renderer;
mod resources;
mod settings;
mod shading;
mod tiles;
mod tracking;
mod view;

pub use error::{RenderError, Result};
pub use frame::{Meshes, Passes};
pub use lighting::ShadowReport;
pub use readback::SurfaceImages;
#[doc(hidden)]
pub use renderer::SceneRenderer;
pub use settings::{Settings, ShadowDebug};
pub use shading::SurfaceOutputs;
pub use view::{Clear, Target, View};

#[cfg(test)]
mod tests;
