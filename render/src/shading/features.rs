//! What one variant of a surface shader needs. It follows from the key and from what the material's code touches.

use chiaro_core::shader::Composer;
use chiaro_light::LightFeatures;
use chiaro_material::{Blending, Frequency, Input, Layer, Level, MaterialUsage, Shading, Sides};

use super::{Clip, Mixing, VariantKey};
use crate::resources::DrawMode;

/// The name and WGSL type of an attribute or a varying.
pub(super) type Member = (&'static str, &'static str);

/// The layers of a physically based surface, and the flag of each in `physical.wgsl`.
const PHYSICAL_LAYERS: [(Layer, &str); 7] = [
    (Layer::Clearcoat, "CLEARCOAT"),
    (Layer::Sheen, "SHEEN"),
    (Layer::Transmission, "TRANSMISSION"),
    (Layer::Iridescence, "IRIDESCENCE"),
    (Layer::Anisotropy, "ANISOTROPY"),
    (Layer::Dispersion, "DISPERSION"),
    (Layer::DiffuseTransmission, "DIFFUSE_TRANSMISSION"),
];

pub(super) struct Features<'a> {
    key: &'a VariantKey,
    usage: &'a MaterialUsage,
    /// What it uses of the view's lights and fog, if anything.
    pub lights: Option<LightFeatures>,
    pub is_lit: bool,
}

impl<'a> Features<'a> {
    pub fn new(key: &'a VariantKey, usage: &'a MaterialUsage) -> Self {
        let lights = key.purpose.lights().filter(|_| !key.overlay);
        let is_lit = lights.is_some() && key.material.shading != Shading::Unlit && key.layout.has_normals();
        let lights = lights.map(|lights| lights.for_surface(is_lit, true, true));
        Self { key, usage, lights: lights.filter(|lights| is_lit || lights.has_fog()), is_lit }
    }

    /// The attributes that the vertex stage reads.
    pub fn attributes(&self) -> Vec<Member> {
        let key = self.key;
        let mut attributes = chosen([
            (("position", "vec3f"), true),
            (("normal", "vec3f"), self.needs_normal()),
            (("tangent", "vec4f"), self.reads(Input::Tangent)),
            // The first UV set stands in for a second that is missing.
            (("uv", "vec2f"), self.reads(Input::Uv) || self.reads(Input::Uv1) && !key.layout.has("uv1")),
            (("uv1", "vec2f"), self.reads(Input::Uv1)),
            (("color", "vec4f"), key.material.vertex_colors),
            (("chiaro_beyond", "vec3f"), true),
            (("joints", "vec4u"), key.deforms.skin),
            (("weights", "vec4f"), key.deforms.skin),
        ]);
        attributes.retain(|(name, _)| key.layout.has(name));
        attributes
    }

    /// The values that go on to the fragment stage.
    pub fn varyings(&self) -> Vec<Member> {
        let attributes = self.attributes();
        let has_attribute = |wanted| attributes.iter().any(|(name, _)| *name == wanted);
        let has_color = has_attribute("color") || self.key.instance_colors || self.reads(Input::Color);
        let is_gouraud = self.is_lit_per_vertex();
        chosen([
            (("relative", "vec3f"), self.needs_position()),
            (("local_position", "vec3f"), self.reads(Input::LocalPosition)),
            (("normal", "vec3f"), has_attribute("normal")),
            (("tangent", "vec4f"), has_attribute("tangent")),
            (("uv", "vec2f"), self.reads(Input::Uv)),
            (("uv1", "vec2f"), self.reads(Input::Uv1)),
            (("color", "vec4f"), has_color),
            (("node", "u32"), self.key.purpose.writes_tags()),
            (("scale", "f32"), self.has_thickness()),
            (("diffuse", "vec3f"), is_gouraud),
            (("specular", "vec3f"), is_gouraud),
            (("ambient", "vec3f"), is_gouraud),
            (("back_diffuse", "vec3f"), is_gouraud && self.is_two_sided()),
            (("back_specular", "vec3f"), is_gouraud && self.is_two_sided()),
        ])
    }

    /// Turns on the flags that the renderer's WGSL tests.
    pub fn define_flags(&self, composer: &mut Composer) {
        let key = self.key;
        let material = &*key.material;
        let mode = key.layout.mode;
        for (name, _) in self.attributes() {
            composer.define(&format!("READ_{name}"));
        }
        for (name, _) in self.varyings() {
            composer.define(&format!("PASS_{name}"));
        }
        composer.define_each([
            ("DISPLACES", matches!(material.code.level(), Level::Surface { displaces: true, .. })),
            ("COLORS", matches!(material.code.level(), Level::Surface { colors: true, .. })),
            ("LIT", self.is_lit),
            ("FLAT_NORMALS", self.needs_normal() && self.is_faceted()),
            ("PER_VERTEX", self.is_lit_per_vertex()),
            ("DEPTH_ONLY", !self.has_fragment_stage()),
            ("SKINNED", key.deforms.skin),
            ("MORPHED", key.deforms.morphs),
            ("ADDITIVE", material.blending == Blending::Additive),
            ("MULTIPLY", material.blending == Blending::Multiply),
            ("TWO_SIDED", self.is_two_sided()),
            ("CUTOUT", material.cutout),
            ("BLENDED", !material.is_opaque()),
            ("OVERLAY", key.overlay),
            ("HOLDOUT", key.purpose.is_holdout()),
            ("SUMMED", key.mixing.is_summed()),
            ("GLOSS", key.mixing == Mixing::Gloss),
            ("FILTERS", self.filters_light()),
            ("TRANSMISSION", self.filters_through_glass()),
            ("REFRACTS", self.is_lit && self.has_layer(Layer::Transmission) && key.mixing != Mixing::Gloss),
            ("DETAILED", key.has_detailed_backdrop),
            ("POINTS", mode == DrawMode::Points),
            ("RIBBON", matches!(mode, DrawMode::Lines | DrawMode::Wireframe)),
            ("SQUARE_CAPS", mode == DrawMode::Wireframe),
        ]);
        if let Some(lights) = self.lights {
            lights.define(composer);
            composer.define(shading_flag(material.shading));
            composer.define_each([("LIGHT_MAPPED", self.usage.surface.sets(Layer::Baked))]);
            composer.define_each(PHYSICAL_LAYERS.map(|(layer, flag)| (flag, self.has_layer(layer))));
        }
    }

    /// Whether any of the code that runs in this variant touches an input.
    fn reads(&self, input: Input) -> bool {
        let outputs = self.key.purpose.outputs().map(|outputs| outputs.usage(self.key.layout.has("tangent")));
        let is_in_outputs = outputs.is_some_and(|usage| usage.reads(input));
        let is_in_fragment_stage = self.has_fragment_stage() && (self.usage.surface.reads(input) || is_in_outputs);
        self.usage.displace.reads(input) || is_in_fragment_stage
    }

    fn has_layer(&self, layer: Layer) -> bool {
        self.key.material.shading == Shading::Pbr && self.usage.surface.sets(layer)
    }

    /// Whether it works out how much light goes straight through it.
    fn filters_light(&self) -> bool {
        self.key.purpose.asks_what_passes() && !self.key.material.is_opaque() || self.filters_through_glass()
    }

    fn filters_through_glass(&self) -> bool {
        self.key.purpose.asks_what_passes() && self.has_layer(Layer::Transmission)
    }

    fn has_thickness(&self) -> bool {
        let has_volume = self.has_layer(Layer::Transmission) || self.has_layer(Layer::DiffuseTransmission);
        self.is_lit && has_volume || self.filters_through_glass()
    }

    /// Most casters need none, since none of their fragments can be discarded.
    fn has_fragment_stage(&self) -> bool {
        let key = self.key;
        !key.purpose.writes_only_depth() || key.material.cutout || key.has_discards() || self.filters_light()
    }

    fn needs_normal(&self) -> bool {
        self.is_lit || self.key.purpose.writes_geometry() || self.reads(Input::Normal) || self.filters_through_glass()
    }

    fn needs_position(&self) -> bool {
        let key = self.key;
        let derives_normal = self.needs_normal() && (self.is_faceted() || !key.layout.has("normal"));
        let is_for_renderer = self.lights.is_some()
            || key.purpose.writes_geometry()
            || key.clip != Clip::None
            || key.mixing.is_summed()
            || self.filters_through_glass();
        is_for_renderer || self.reads(Input::Position) || derives_normal
    }

    /// Whether each triangle has one normal, that of its plane.
    fn is_faceted(&self) -> bool {
        let key = self.key;
        key.layout.mode == DrawMode::Triangles
            && (!key.layout.has("normal") || key.material.frequency == Frequency::Flat)
    }

    fn is_lit_per_vertex(&self) -> bool {
        let material = &*self.key.material;
        let is_classic = matches!(material.shading, Shading::Lambert | Shading::Phong | Shading::BlinnPhong);
        self.is_lit && is_classic && self.key.layout.has("normal") && material.frequency == Frequency::PerVertex
    }

    fn is_two_sided(&self) -> bool {
        self.key.layout.mode == DrawMode::Triangles && self.key.material.sides != Sides::Front
    }
}

fn chosen<const N: usize>(candidates: [(Member, bool); N]) -> Vec<Member> {
    candidates.into_iter().filter_map(|(member, is_needed)| is_needed.then_some(member)).collect()
}

fn shading_flag(shading: Shading) -> &'static str {
    match shading {
        Shading::Pbr => "PBR",
        Shading::Phong => "PHONG",
        Shading::BlinnPhong => "BLINN_PHONG",
        Shading::Toon => "TOON",
        Shading::ShadowCatcher => "CATCHER",
        _ => "LAMBERT",
    }
}
