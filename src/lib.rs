//! Chiaro is a 3D scene-graph library. A scene is described once and gives the same picture on OpenGL 3.3 and on wgpu:
//! in a window, in a browser, or with no display at all.
//!
//! ```
//! use chiaro::prelude::*;
//!
//! let mut scene = Scene::new();
//! scene.add(Mesh::new(Cuboid::cube(1.0), Pbr::new(Color::hex(0x3388ff))));
//! scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(-1.0, -1.0, -2.0)));
//! let camera = scene.add(Camera::perspective(Angle::degrees(60.0)).at(vec3(0.0, 0.0, 4.0)));
//!
//! let image = Renderer::headless()?.render_image(&scene, camera, (800, 600))?;
//! assert_ne!(image.pixel(400, 300), image.pixel(0, 0));
//! # Ok::<(), chiaro::Error>(())
//! ```
//!
//! Space is right-handed, with +Y up and −Z forward. UV (0, 0) and pixel (0, 0) are top left. Colours are linear.
//!
//! Later releases keep all that is documented here. What is hidden from these pages is not part of the API.
//!
//! | feature | gives |
//! |---|---|
//! | `gl`, `wgpu` | the backends; with both, the choice is made at run time |
//! | `window` | `App`, and renderers for windows of your own |
//! | `gltf` | `Model`, for glTF, OBJ, STL and PLY files |
//! | `glsl` | shaders written in GLSL 330 |
//! | `text` | `Text`, with a built-in font |
//! | `image-formats` | textures from JPEG, WebP, BMP, TGA, GIF, TIFF, DDS, HDR and EXR files, besides PNG |
//!
//! Those are on by default, and these are not:
//!
//! | feature | gives |
//! |---|---|
//! | `draco`, `meshopt`, `ktx2` | glTF's compressed meshes and textures |
//! | `egui` | egui panels over an `App` |
//! | `eframe` | a 3D view as a widget in an eframe program |
//! | `vulkan` | drawing on a Vulkan device that another program made |

#[cfg(feature = "window")]
mod app;
mod backends;
mod controls;
mod device_choice;
pub mod embed;
mod error;
mod input;
mod logger;
mod renderer;
#[cfg(feature = "egui")]
pub mod ui;
#[cfg(target_family = "wasm")]
pub mod web;

#[cfg(feature = "window")]
pub use app::{App, Frame, Redraw, Waker};
pub use backends::{RendererBuilder, devices};
#[cfg(feature = "gltf")]
pub use chiaro_assets::{self as assets, Model};
pub use chiaro_core::gpu::{BackendKind, Samples, Stats};
#[doc(hidden)]
pub use chiaro_core::write_file;
pub use chiaro_core::{Color, Image, LoadProgress, Rect, RenderTarget, ResourceId, Size, Texture};
// Inlined, these would show their hidden items too.
#[doc(no_inline)]
pub use chiaro_core::{gpu, image, raw_window_handle, schema, shader, texture};
pub use chiaro_geometry as geometry;
pub use chiaro_light as light;
pub use chiaro_material as material;
pub use chiaro_postfx as postfx;
pub use chiaro_render::{
    Clear, Meshes, Passes, Progress, RenderError, Settings, ShadowDebug, ShadowReport, SurfaceImages, SurfaceOutputs,
    Target, Transparency, View,
};
pub use chiaro_scene as scene;
#[cfg(feature = "text")]
pub use chiaro_text as text;
pub use controls::{Motion, MovementRig, OrbitControls};
pub use device_choice::DeviceChoice;
pub use error::{CoreError, Error, Result};
pub use glam;
pub use input::{Finger, Input, InputEvent, Key, MouseButton, TouchPhase};
pub use logger::log_to_stderr;
pub use renderer::Renderer;

/// Everything that most programs need: `use chiaro::prelude::*;`.
pub mod prelude {
    pub use glam::{Affine3A, Mat4, Quat, Vec2, Vec3, Vec4, vec2, vec3, vec4};

    #[cfg(feature = "gltf")]
    pub use crate::Model;
    pub use crate::geometry::prelude::*;
    pub use crate::light::{
        AmbientLight, BlobShadow, DirectionalLight, Environment, Falloff, Fog, HemisphereLight, PointLight,
        ProbeUpdate, ReflectionProbe, ShadowEdge, Shadows, SpotLight,
    };
    pub use crate::material::{
        Blending, BlinnPhong, DepthView, Frequency, Lambert, Matcap, Material, MaterialShader, Mirror, NormalView, Pbr,
        Phong, Physical, PointShape, Shading, ShadowCatcher, Sides, Style, Toon, Unlit, Wireframe,
    };
    pub use crate::postfx::{Effect, Timing, ToneMapping};
    pub use crate::scene::{
        Animation, Background, Baker, Billboard, Camera, Clipping, Group, Instances, Layers, Mesh, Node, NodeId, Place,
        Player, Scene, SectionCaps, Sprite, Transform, helpers,
    };
    #[cfg(feature = "text")]
    pub use crate::text::{Align, Font, HudLabel, Text};
    pub use crate::texture::{Content, Filter, Wrap};
    #[cfg(feature = "window")]
    pub use crate::{App, Frame, Redraw};
    pub use crate::{
        Clear, Color, Image, Key, MouseButton, MovementRig, OrbitControls, Rect, RenderTarget, Renderer, Samples, Size,
        Texture, Transparency, View,
    };
}

/// The code in the README and the manual, as doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/backends.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/geometry.md")]
#[doc = include_str!("../docs/lighting.md")]
#[doc = include_str!("../docs/effects.md")]
#[doc = include_str!("../docs/materials.md")]
#[doc = include_str!("../docs/models.md")]
#[doc = include_str!("../docs/rendering.md")]
#[doc = include_str!("../docs/scenes.md")]
#[doc = include_str!("../docs/sections.md")]
#[doc = include_str!("../docs/shadows.md")]
#[doc = include_str!("../docs/textures.md")]
#[doc = include_str!("../docs/transparency.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = include_str!("../docs/web.md")]
#[doc = include_str!("../docs/windows.md")]
struct Manual;
