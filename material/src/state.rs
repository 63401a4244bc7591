use chiaro_core::Color;
use chiaro_core::gpu::{Compare, DepthBias, Stencil};

/// How a surface is combined with what is behind it. All but `Opaque` are drawn last, from far to near.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blending {
    /// It replaces what is behind it, whatever its alpha.
    #[default]
    Opaque,
    /// It covers what is behind it by its alpha.
    Alpha,
    /// It adds its colour, scaled by alpha, as fire and glows do.
    Additive,
    /// It tints what is behind it, as far as its alpha says.
    Multiply,
}

/// Which sides of triangles are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sides {
    /// The outside.
    #[default]
    Front,
    /// The inside, lit as if it faced inwards.
    Back,
    /// Both.
    Both,
}

/// How light acts on a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// Not at all: the colour and the emission are shown as they are.
    Unlit,
    /// By the metallic-roughness model of glTF.
    #[default]
    Pbr,
    /// Diffusely, with no highlights.
    Lambert,
    /// Diffusely, with highlights around the mirrored direction of each light.
    Phong,
    /// Diffusely, with highlights where the normal is half way between the light and the eye.
    BlinnPhong,
    /// In a few flat tones, with highlights that have hard edges.
    Toon,
    /// Only its shadows show: alpha is scaled by the share of the light that they take away.
    ShadowCatcher,
}

/// Where lighting is worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Frequency {
    /// At each fragment, with one normal for each face.
    Flat,
    /// At each vertex, and blended across faces (Gouraud shading). It applies to the Lambert, Phong and Blinn-Phong
    /// models on geometry with normals, ignores normal maps, and takes the exponent from a uniform named `shininess`.
    PerVertex,
    /// At each fragment, with the normal blended across faces.
    #[default]
    PerFragment,
}

/// The outline of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointShape {
    /// A square, aligned with the picture.
    #[default]
    Square,
    /// A disc.
    Round,
}

/// Whether the edges of triangles are drawn, as lines of the material's line width.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Wireframe {
    /// Only the surface is drawn.
    #[default]
    Off,
    /// Only the edges are drawn, shaded as the surface would be.
    Only,
    /// The edges are drawn in a flat colour over the surface.
    Over(Color),
}

/// Everything about a material that is not its shader or that shader's values. [`Style`](crate::Style) sets it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderState {
    /// How light acts on the surface.
    pub shading: Shading,
    /// Where lighting is worked out.
    pub frequency: Frequency,
    /// Whether the scene's fog acts on it.
    pub fog: bool,
    /// Whether the renderer's tone mapping acts on it.
    pub tone_mapped: bool,
    /// How it is combined with what is behind it.
    pub blending: Blending,
    /// Fragments with less alpha than this are left out.
    pub alpha_cutoff: Option<f32>,
    /// Which sides are drawn.
    pub sides: Sides,
    /// Whether the geometry's colours, if it has any, tint the surface.
    pub vertex_colors: bool,
    /// Whether colour is written at all. Off, the surface only writes depth or stencil.
    pub color_write: bool,
    /// How a fragment's depth must relate to the stored one.
    pub depth_test: Compare,
    /// Whether depth is written. `None` writes it when blending is opaque.
    pub depth_write: Option<bool>,
    /// An offset to depth, which settles which of two coplanar surfaces shows.
    pub depth_bias: DepthBias,
    /// The stencil test and its effects.
    pub stencil: Option<Stencil>,
    /// Whether the edges of triangles are drawn.
    pub wireframe: Wireframe,
    /// The width of lines and wireframes, in pixels.
    pub line_width: f32,
    /// The width of points, in pixels.
    pub point_size: f32,
    /// The outline of points.
    pub point_shape: PointShape,
}

impl Default for RenderState {
    fn default() -> Self {
        Self {
            shading: Shading::Pbr,
            frequency: Frequency::PerFragment,
            fog: true,
            tone_mapped: true,
            blending: Blending::Opaque,
            alpha_cutoff: None,
            sides: Sides::Front,
            vertex_colors: true,
            color_write: true,
            depth_test: Compare::LessEqual,
            depth_write: None,
            depth_bias: DepthBias::default(),
            stencil: None,
            wireframe: Wireframe::Off,
            line_width: 1.0,
            point_size: 1.0,
            point_shape: PointShape::Square,
        }
    }
}
