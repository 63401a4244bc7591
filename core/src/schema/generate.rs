//! The WGSL that is written for a template: unpacking of uniforms and sampling of textures.

use super::{Scalar, TextureParameter, ValueType};
use crate::Texture;
use crate::gpu::Dimension;
use crate::texture::{Filter, UvSet, Wrap};

/// What generated code must do, beyond the hardware's work, to sample one texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextureFeatures {
    /// Whether UVs are transformed first.
    pub transformed: bool,
    /// Whether the border shows across and down.
    pub border: [bool; 2],
    /// Whether the border meets the image with no blending.
    pub sharp_border: bool,
    /// Whether the texels are premultiplied, as those of a render target are.
    pub premultiplied: bool,
    /// The UV set that built-in materials use.
    pub uv_set: UvSet,
}

impl TextureFeatures {
    pub(super) fn of(texture: &Texture) -> Self {
        let sampling = texture.sampling();
        Self {
            transformed: texture.uv_transform().is_some(),
            border: sampling.wrap.map(|wrap| wrap == Wrap::Border),
            sharp_border: sampling.has_border() && sampling.magnify == Filter::Nearest,
            premultiplied: texture.store().read().is_target(),
            uv_set: sampling.uv_set,
        }
    }

    pub(super) fn has_border(self) -> bool {
        self.border.contains(&true)
    }
}

/// An expression of type `ty`, made from the packed words from `first` on.
pub(super) fn unpack(ty: &ValueType, first: usize) -> String {
    ty.construct(first, &|kind, at| {
        let word = format!("row{}.{}", at / 4, ["x", "y", "z", "w"][at % 4]);
        match kind {
            Scalar::U32 => word,
            Scalar::Bool => format!("({word} != 0u)"),
            Scalar::F32 | Scalar::I32 => format!("bitcast<{}>({word})", ValueType::Scalar(kind)),
        }
    })
}

/// The sampler of a texture and its `sample_NAME` and `sample_NAME_level` functions. With no texture they give white.
pub(super) fn sampling(texture: &TextureParameter, features: Option<TextureFeatures>) -> String {
    let name = &texture.identifier;
    let flat = texture.dimension == Dimension::Flat;
    let mut code = if texture.declares_sampler { String::new() } else { format!("var {name}_sampler: sampler;\n") };
    code += &format!("var<private> {name}_transform: mat3x2f;\nvar<private> {name}_border: vec4f;\n");
    for (suffix, parameter, function, argument) in
        [("", "", "textureSample", ""), ("_level", ", level: f32", "textureSampleLevel", ", level")]
    {
        let coordinates = if flat { "vec2f" } else { "vec3f" };
        code += &format!("fn sample_{name}{suffix}(coordinates: {coordinates}{parameter}) -> vec4f {{\n");
        let Some(features) = features else {
            code += "return vec4f(1.0);\n}\n";
            continue;
        };
        let moved = format!("{name}_transform * vec3f(coordinates, 1.0)");
        code += &format!("let at = {};\n", if flat && features.transformed { &moved } else { "coordinates" });
        code += &format!("var texel = {function}({name}, {name}_sampler, at{argument});\n");
        if flat && features.has_border() {
            code += &border(name, features);
        }
        if features.premultiplied || flat && features.has_border() {
            code += "texel = vec4f(texel.rgb / select(1.0, texel.a, texel.a > 0.0), texel.a);\n";
        }
        code += "return texel;\n}\n";
    }
    code + &upright(name, flat && features.is_some_and(|features| features.transformed))
}

/// `chiaro_upright_NAME`, for texels whose red and green are a direction in the image. A transform that turns or mirrors
/// the image must do the same to that direction, while its scale has no effect. Green points up, and so against v.
fn upright(name: &str, is_transformed: bool) -> String {
    let body = if is_transformed {
        format!(
            "let in_image = (texel.xy - 0.5) * vec2f(1.0, -1.0);\n\
             let u = {name}_transform[0];\n\
             let v = {name}_transform[1];\n\
             let on_surface = vec2f(dot(u, in_image), -dot(v, in_image)) / max(vec2f(length(u), length(v)), vec2f(1e-18));\n\
             return vec3f(on_surface + 0.5, texel.z);"
        )
    } else {
        "return texel;".into()
    };
    format!("fn chiaro_upright_{name}(texel: vec3f) -> vec3f {{\n{body}\n}}\n")
}

/// Mixes in the border over half a texel on each side of the edge, as a linear filter would. The result is
/// premultiplied, so that a transparent border leaves no dark rim.
fn border(name: &str, features: TextureFeatures) -> String {
    let depth = format!("min(at, 1.0 - at) * vec2f(textureDimensions({name}))");
    let inside =
        if features.sharp_border { format!("step(vec2f(0.0), {depth})") } else { format!("saturate({depth} + 0.5)") };
    let [u, v] = features.border.map(f32::from);
    let texel = if features.premultiplied { "texel" } else { "vec4f(texel.rgb * texel.a, texel.a)" };
    format!(
        "let inside = mix(vec2f(1.0), {inside}, vec2f({u:?}, {v:?}));\n\
         texel = mix(vec4f({name}_border.rgb, 1.0) * {name}_border.a, {texel}, inside.x * inside.y);\n"
    )
}
