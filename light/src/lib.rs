//! Lights, their shadows and the light of an environment, with the shader code that applies them to a surface.
//!
//! A white light of intensity 1 makes a white diffuse surface that faces it 1.0.

mod builders;
mod clusters;
mod environment;
mod expected;
mod fog;
mod light;
mod probe;
mod set;
mod shadow;
mod studio;

pub use builders::{AmbientLight, BlobShadow, DirectionalLight, HemisphereLight, PointLight, SpotLight};
pub use environment::Environment;
#[doc(hidden)]
pub use environment::{EnvironmentData, Spark};
pub use expected::ExpectedLight;
pub use fog::Fog;
pub use light::{Cone, Falloff, Light, LightKind};
pub use probe::{ProbeUpdate, ReflectionProbe};
#[doc(hidden)]
pub use set::{LightFeatures, LightSet, LightView};
#[doc(hidden)]
pub use shadow::{CUBE_FACES, MapView, PlacedMap, ShadowPlan, ShadowRequest, ShadowScene};
pub use shadow::{ShadowEdge, Shadows};

/// Declares `fn chiaro_gather(point: ChiaroShadingPoint) -> ChiaroLighting`, what goes with it, and the blocks and
/// textures that it reads. It needs the flags of [`LightFeatures::define`], and one of `PBR`, `LAMBERT`, `PHONG`,
/// `BLINN_PHONG` and `TOON` unless only fog is wanted.
#[doc(hidden)]
pub const WGSL: &str = concat!(
    include_str!("wgsl/blocks.wgsl"),
    "#if LIT\n",
    include_str!("wgsl/classic.wgsl"),
    include_str!("wgsl/pbr.wgsl"),
    include_str!("wgsl/layers.wgsl"),
    include_str!("wgsl/octahedron.wgsl"),
    include_str!("wgsl/indirect.wgsl"),
    include_str!("wgsl/shadows.wgsl"),
    include_str!("wgsl/lights.wgsl"),
    "#endif\n",
);

/// Declares the octahedral map of directions, and `fn chiaro_level_corner` for the layout of a filtered environment.
#[doc(hidden)]
pub const OCTAHEDRON_WGSL: &str = include_str!("wgsl/octahedron.wgsl");
