//! The shader and pipeline for each way of drawing a mesh. A variant holds only the features in use.
//!
//! A [`VariantKey`] names a variant. [`features`] works out what it needs, [`stages`] writes the renderer's part of its
//! source, [`variant`] compiles that with the material's, and [`pipelines`] keeps the results.

mod features;
mod key;
mod mixing;
mod outputs;
mod pipelines;
mod ports;
mod purpose;
mod roles;
mod stages;
mod tone;
mod variant;

pub(crate) use key::{Clip, Deforms, PipelineKey, Placement, ValueSource, VariantKey};
pub(crate) use mixing::Mixing;
pub use outputs::SurfaceOutputs;
pub(crate) use pipelines::{Pipeline, Pipelines};
pub(crate) use purpose::{Purpose, lets_light_through};
pub(crate) use roles::{BlockRole, SceneTexture, TextureRole, VertexSource};
pub(crate) use tone::{Exemption, ToneResponse};
