//! The parts of Chiaro that know nothing of scenes: colour, images, textures, shaders and their schemas, and in
//! [`gpu`] the pass graph and the trait that a backend implements.

#[cfg(target_family = "wasm")]
#[doc(hidden)]
pub mod browser;
mod color;
#[doc(hidden)]
pub mod download;
mod error;
mod extent;
pub mod gpu;
mod picture;
mod save;
pub mod schema;
pub mod shader;
mod shared;
pub mod texture;

pub use color::Color;
pub use download::LoadProgress;
pub use error::{Error, Result};
pub use extent::{Rect, Size};
pub use picture::Image;
#[doc(hidden)]
pub use save::write_file;
pub use shared::ResourceId;
#[doc(hidden)]
pub use shared::{Address, Shared, WeakShared, shared_epoch};
pub use texture::{RenderTarget, Texture};
pub use {glam, image, raw_window_handle};
