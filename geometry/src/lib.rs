//! Vertex data, shape builders, operations on them, bounds and rays, with no GPU, shader or image code.
//!
//! A [`Shape`] builds [`GeometryData`], which is plain data that operations work on. A [`Geometry`] is that data checked
//! and shared, as scenes hold it.
//!
//! ```
//! use chiaro_geometry::glam::{Affine3A, Vec3};
//! use chiaro_geometry::prelude::*;
//!
//! let roof = Pyramid::new(4, 1.0, 1.0).build()?.transformed(Affine3A::from_translation(Vec3::Y))?;
//! let house = GeometryData::merge([Cuboid::cube(1.0).build()?, roof])?;
//! assert!((house.volume() - 5.0 / 3.0).abs() < 1e-6);
//! # Ok::<(), chiaro_geometry::GeometryError>(())
//! ```

mod angle;
mod attribute;
mod bounds;
mod bvh;
mod clip_plane;
mod data;
mod error;
mod handle;
mod indices;
mod ops;
mod ray;
mod section;
mod shape;
mod shapes;
mod solid;
mod validate;

pub use angle::Angle;
pub use attribute::{AttributeFormat, AttributeValue, AttributeView};
pub use bounds::Aabb;
pub use clip_plane::ClipPlane;
pub use data::{GeometryData, Topology};
pub use error::GeometryError;
pub use glam;
#[doc(hidden)]
pub use handle::{Changes, GeometryUpdate, WeakGeometry};
pub use handle::{Geometry, GeometryId};
pub use indices::Indices;
pub use ray::{Faces, Ray, RayHit};
pub use section::{CrossSection, SectionPolygon};
pub use shape::Shape;
pub use shapes::*;

/// The shapes, and the types that making them takes.
pub mod prelude {
    pub use crate::shapes::*;
    pub use crate::{Aabb, Angle, ClipPlane, Geometry, GeometryData, Ray, Shape};
}
