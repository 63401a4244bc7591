//! The scene graph: a tree of nodes that hold meshes, lights and cameras. It has no GPU objects in it, so it is
//! `Send + Sync` and any number of renderers can draw it.
//!
//! ```
//! use chiaro_core::Color;
//! use chiaro_geometry::{Angle, Sphere};
//! use chiaro_material::Pbr;
//! use chiaro_scene::{Group, Mesh, Place, Scene};
//! use glam::vec3;
//!
//! let mut scene = Scene::new();
//! let orbit = scene.add(Group);
//! let moon = scene.add_child(orbit, Mesh::new(Sphere::new(0.3), Pbr::new(Color::WHITE)).at(vec3(2.0, 0.0, 0.0)))?;
//! scene[orbit].rotate_y(Angle::degrees(90.0));
//! assert!(scene.world_position(moon).abs_diff_eq(vec3(0.0, 0.0, -2.0), 1e-6));
//! # Ok::<(), chiaro_scene::SceneError>(())
//! ```

mod animation;
mod background;
mod bake;
mod camera;
mod clipping;
mod deform;
mod error;
mod exposure;
mod framing;
pub mod helpers;
mod instances;
mod journal;
mod layers;
mod mesh;
mod node;
mod pick;
mod place;
mod point_size;
mod sampling;
mod scene;
mod sprite;
mod transform;
mod tree;
mod variants;
mod world;

pub use animation::{Animation, Interpolation, Player, Property, Track};
#[doc(hidden)]
pub use animation::{Binding, Target};
pub use background::Background;
pub use bake::Baker;
pub use camera::{Camera, Projection, Viewpoint};
pub use clipping::{Clipping, SectionCaps};
pub use deform::{Deformation, MorphTarget, MorphTargets, Skin};
#[doc(hidden)]
pub use deform::{MorphData, Pose};
pub use error::SceneError;
pub use framing::{Framing, Side};
#[doc(hidden)]
pub use instances::InstanceData;
pub use instances::Instances;
#[doc(hidden)]
pub use journal::{Changes, Cursor};
pub use layers::Layers;
pub use mesh::{Billboard, Culling, Mesh};
pub use node::{Group, Node, NodeContent, NodeId};
pub use pick::Hit;
pub use place::Place;
pub use scene::Scene;
pub use sprite::Sprite;
pub use transform::Transform;
pub use variants::Variants;

#[cfg(test)]
mod tests;
