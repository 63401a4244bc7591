use chiaro_core::gpu::{Compare, DepthBias, Stencil};

use crate::{Blending, Frequency, Material, PointShape, RenderState, Shading, Sides, Wireframe};

/// Builder methods for the [`RenderState`] of any material.
pub trait Style: Into<Material> {
    /// The material with its state changed.
    fn styled(self, change: impl FnOnce(&mut RenderState)) -> Self;

    /// The shared handle, through which many meshes use one material and its values are changed later.
    fn into_material(self) -> Material {
        self.into()
    }

    /// How light acts on the surface.
    fn shading(self, shading: Shading) -> Self {
        self.styled(|state| state.shading = shading)
    }

    /// Where lighting is worked out.
    fn frequency(self, frequency: Frequency) -> Self {
        self.styled(|state| state.frequency = frequency)
    }

    /// Whether the scene's fog acts on it. It does by default.
    fn fog(self, on: bool) -> Self {
        self.styled(|state| state.fog = on)
    }

    /// Whether tone mapping acts on it. It does by default. Turn it off for a label or a marker whose colour must come
    /// out as given. Exposure still applies.
    fn tone_mapped(self, on: bool) -> Self {
        self.styled(|state| state.tone_mapped = on)
    }

    /// How the surface is combined with what is behind it.
    fn blending(self, blending: Blending) -> Self {
        self.styled(|state| state.blending = blending)
    }

    /// Short for [`Blending::Alpha`].
    fn transparent(self) -> Self {
        self.blending(Blending::Alpha)
    }

    /// Leaves out fragments with less alpha than `cutoff`.
    fn cutout(self, cutoff: f32) -> Self {
        self.styled(|state| state.alpha_cutoff = Some(cutoff))
    }

    /// Which sides of triangles are drawn.
    fn sides(self, sides: Sides) -> Self {
        self.styled(|state| state.sides = sides)
    }

    /// Short for [`Sides::Both`].
    fn double_sided(self) -> Self {
        self.sides(Sides::Both)
    }

    /// Whether the geometry's colours tint the surface. They do by default.
    fn vertex_colors(self, on: bool) -> Self {
        self.styled(|state| state.vertex_colors = on)
    }

    /// Whether colour is written at all.
    fn color_write(self, on: bool) -> Self {
        self.styled(|state| state.color_write = on)
    }

    /// The depth test. [`Compare::Always`] draws through whatever was drawn earlier.
    fn depth_test(self, test: Compare) -> Self {
        self.styled(|state| state.depth_test = test)
    }

    /// Whether depth is written. By default only opaque materials write it.
    fn depth_write(self, on: bool) -> Self {
        self.styled(|state| state.depth_write = Some(on))
    }

    /// Offsets depth, in steps of the depth buffer and of the face's slope. Negative values bring a decal forward.
    fn depth_bias(self, constant: i32, slope: f32) -> Self {
        self.styled(|state| state.depth_bias = DepthBias { constant, slope })
    }

    /// The stencil test and its effects. Give the nodes a render order, so that writers come before readers.
    fn stencil(self, stencil: Stencil) -> Self {
        self.styled(|state| state.stencil = Some(stencil))
    }

    /// Whether the edges of triangles are drawn.
    fn wireframe(self, wireframe: Wireframe) -> Self {
        self.styled(|state| state.wireframe = wireframe)
    }

    /// The width of lines and wireframes, in pixels.
    fn line_width(self, pixels: f32) -> Self {
        self.styled(|state| state.line_width = pixels)
    }

    /// The width of points, in pixels.
    fn point_size(self, pixels: f32) -> Self {
        self.styled(|state| state.point_size = pixels)
    }

    /// The outline of points.
    fn point_shape(self, shape: PointShape) -> Self {
        self.styled(|state| state.point_shape = shape)
    }
}
