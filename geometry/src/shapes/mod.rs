//! The built-in shapes. Each has normals and UVs, faces outwards and, unless it says otherwise, is centred on the origin
//! with its axis along Y.

/// Declares builder methods that set the fields of the same names.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $ty:ty,)*) => {$(
        $(#[$doc])*
        pub fn $name(self, $name: $ty) -> Self {
            Self { $name, ..self }
        }
    )*};
}

mod check;
mod cuboid;
mod cylinder;
mod extrusion;
mod flat;
mod lathe;
mod polyhedra;
mod round;
mod sheet;
mod surface;
mod tube;

pub use cuboid::Cuboid;
pub use cylinder::{Caps, Cone, Cylinder, Prism, Pyramid};
pub use extrusion::Extrusion;
pub use flat::{Anchor, Circle, Plane, Rectangle, RegularPolygon, Ring};
pub use lathe::{Arrow, Lathe};
pub use polyhedra::{Icosphere, Platonic, PlatonicSolid};
pub use round::{Capsule, Ellipsoid, Sphere, Torus};
pub use surface::{HeightField, ParametricSurface};
pub use tube::{TorusKnot, Tube};
