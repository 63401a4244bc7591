//! Joins a material's source with the renderer's, for one [`VariantKey`].

use chiaro_core::gpu::{DeviceLimits, VertexLayout};
use chiaro_core::schema::{Packing, TextureFeatures, shown_name};
use chiaro_core::shader::{Composer, Shader, ShaderError, Source};
use chiaro_core::texture::UvSet;
use chiaro_material::{Blending, Definition, Frequency, Level, Shading, Sides};

use super::ports::{Buffers, Ports};
use super::{Deforms, Placement, Purpose, ValueSource, VariantKey};
use crate::lighting::LightTexture;
use crate::resources::{Form, OTHER_END};

/// Up to this many rows of a table go from the vertex stage as flat varyings, which is cheaper than each fragment
/// fetching them.
const MOST_PASSED_ROWS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) enum VertexSource {
    /// By its index in the layout.
    Attribute(usize),
    Zero,
    White,
    Instances,
    InstanceColors,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlockRole {
    View,
    Lights,
    Shadows,
    Values,
    Object,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TextureRole {
    /// By its index in the schema.
    Material(usize),
    Reflection,
    Table,
    Poses,
    Morphs,
    /// What lies behind a surface that lets light through.
    Backdrop,
    Light(LightTexture),
}

/// A shader, and what a draw must bind for it.
pub(crate) struct Variant {
    pub shader: Shader,
    pub vertex_layouts: Vec<VertexLayout>,
    pub vertex_sources: Vec<VertexSource>,
    pub blocks: Vec<BlockRole>,
    pub textures: Vec<TextureRole>,
    pub packing: Packing,
    /// How many of the rows after the material's own it reads: cut-off and width, then the overlay's colour.
    pub state_rows: usize,
}

impl Variant {
    pub fn refracts(&self) -> bool {
        self.textures.iter().any(|role| matches!(role, TextureRole::Backdrop))
    }

    pub fn compile(key: &VariantKey) -> Result<Self, ShaderError> {
        Self::with_textures(key, &key.class.features)
    }

    /// `features` are those of the material's textures that it has room for.
    fn with_textures(key: &VariantKey, features: &[(usize, TextureFeatures)]) -> Result<Self, ShaderError> {
        let definition = &*key.class.code.0;
        let name = definition.template().source().name();
        let form = key.layout.form;
        let is_whole = matches!(definition.level(), Level::Whole { .. });
        if is_whole && form != Form::Triangles {
            return Err(ShaderError::new(
                name,
                "a whole shader draws triangles; points, lines and wireframes need `fn surface`",
            ));
        }

        // The library's `#if`s are applied before the material's flags exist, so neither can disturb the other.
        let mut library = Definition::host(name, key.layout.position_of("tangent").is_some())?;
        let mut composer = library.clone();
        let packing = definition.add_to(&mut composer, &key.class.flags, features)?;
        let state_rows = if key.overlay { 2 } else { usize::from(key.class.cutout || form != Form::Triangles) };
        let builder = Builder { key, packing: &packing, rows: packing.rows() + state_rows };
        let shared = library.text().len();
        let buffers = match definition.level() {
            Level::Whole { inputs } => builder.whole(&mut library, inputs)?,
            level => builder.surface(&mut library, level)?,
        };
        let (declared, ours) = (definition.template().schema().textures(), &library.text()[shared..]);
        let own_textures = ours.lines().filter(|line| line.starts_with("var ") && line.contains(": texture_")).count();
        let room = DeviceLimits::TEXTURES.saturating_sub(own_textures + usize::from(definition.reflection().is_some()));
        if features.len() > room {
            let names: Vec<_> = features[room..].iter().map(|(index, _)| declared[*index].name()).collect();
            log::warn!(
                "{name} has more textures than fit beside the scene's {own_textures}, so these are left out: {}",
                names.join(", ")
            );
            return Self::with_textures(key, &features[..room]);
        }
        composer.add(&Source::new("chiaro::mesh", ours))?;
        let shader = if is_whole && !matches!(key.purpose, Purpose::Color(_)) {
            composer.compile_with_fragment("chiaro_fragment")?
        } else {
            composer.compile()?
        };

        let blocks = shader.blocks().iter().map(|block| match block.name.as_str() {
            "view" => BlockRole::View,
            "chiaro_lights" => BlockRole::Lights,
            "chiaro_shadows" => BlockRole::Shadows,
            "chiaro_values" => BlockRole::Values,
            _ => BlockRole::Object,
        });
        let textures =
            shader.textures().iter().map(|slot| match declared.iter().position(|it| it.identifier() == slot.name) {
                Some(index) if Some(index) == definition.reflection() => TextureRole::Reflection,
                Some(index) => TextureRole::Material(index),
                None => match slot.name.as_str() {
                    "chiaro_poses" => TextureRole::Poses,
                    "chiaro_morphs" => TextureRole::Morphs,
                    "chiaro_backdrop" => TextureRole::Backdrop,
                    name => LightTexture::named(name).map_or(TextureRole::Table, TextureRole::Light),
                },
            });
        let (blocks, textures) = (blocks.collect(), textures.collect());
        Ok(Self {
            shader,
            vertex_layouts: buffers.layouts,
            vertex_sources: buffers.sources,
            blocks,
            textures,
            packing,
            state_rows,
        })
    }
}

/// The names and types of a struct's members.
type Members = Vec<(&'static str, &'static str)>;

struct Builder<'a> {
    key: &'a VariantKey,
    packing: &'a Packing,
    rows: usize,
}

impl Builder<'_> {
    /// Whether instances carry their row in the table and their node.
    fn is_tagged(&self) -> bool {
        let key = self.key;
        key.placement == Placement::PerInstance
            && (key.values == ValueSource::Table || key.purpose == Purpose::Surfaces)
    }

    /// Adds what both levels need: the model matrix and the material's values.
    fn add_common(&self, library: &mut Composer, structs: &str) -> Result<(), ShaderError> {
        let key = self.key;
        library.define_each([
            ("PER_INSTANCE", key.placement == Placement::PerInstance),
            ("PER_DRAW", key.placement == Placement::PerDraw),
            ("TAGGED", self.is_tagged()),
            ("INSTANCE_COLORS", key.instance_colors),
            ("TABLE", key.values == ValueSource::Table),
            ("SURFACES", key.purpose == Purpose::Surfaces),
        ]);
        let sizes =
            format!("const CHIARO_ROWS = {};\nconst CHIARO_STATE_ROW = {}u;\n", self.rows.max(1), self.packing.rows());
        library.add(&Source::new("chiaro::ports", &(sizes + structs)))?;
        library.add(&Source::new("chiaro::instance", include_str!("instance.wgsl")))
    }

    fn whole(&self, library: &mut Composer, inputs: &[chiaro_core::shader::Varying]) -> Result<Buffers, ShaderError> {
        let (mut buffers, mut instance) = (Buffers::default(), Ports::starting_at(Level::FIRST_RESERVED_LOCATION));
        inputs.iter().for_each(|input| buffers.add_attribute(self.key, &shown_name(&input.name), input.location));
        buffers.add_instance(self.key, &mut instance, self.is_tagged());
        self.add_common(library, &instance.declare("ChiaroInstance", ""))?;
        library.add(&Source::new("chiaro::whole", include_str!("whole.wgsl")))?;
        Ok(buffers)
    }

    /// Turns on the flags of `surface.wgsl`, and returns the attributes to read and the values to pass on.
    fn choose_features(&self, library: &mut Composer, level: &Level) -> Result<[Members; 2], ShaderError> {
        let (key, class, form) = (self.key, &*self.key.class, self.key.layout.form);
        let has = |name| key.layout.position_of(name).is_some();
        // Most casters need no fragment stage, and then nothing but what `displace` reads.
        let depth_only = key.purpose == Purpose::Shadow && !class.cutout && class.blending == Blending::Opaque;
        let displaces = matches!(level, Level::Surface { displaces: true, .. });
        let is_said =
            |word: &&str| self.packing.mentions(word) > 0 || key.outputs.as_ref().is_some_and(|it| it.mentions(word));
        let says = |words: &[&str]| (displaces || !depth_only) && words.iter().any(is_said);
        let picks = |set| {
            let textures = class.code.0.template().schema().textures().iter().enumerate();
            let set_of =
                |index| class.features.iter().find(|(at, _)| *at == index).map_or(UvSet::First, |(_, it)| it.uv_set);
            textures.filter(|(index, _)| set_of(*index) == set).any(|(_, it)| says(&[&format!("uv_of_{}", it.name())]))
        };
        let surfaces = key.purpose == Purpose::Surfaces;
        let lights = if let (Purpose::Color(lights), false) = (key.purpose, key.overlay) { Some(lights) } else { None };
        let lit = lights.is_some() && class.shading != Shading::Unlit && (has("normal") || form == Form::Triangles);
        let lights = lights.map(|lights| lights.for_surface(lit, true, true)).filter(|lights| lit || lights.has_fog());
        let is_faceted = form == Form::Triangles && (!has("normal") || class.frequency == Frequency::Flat);
        let is_classic = matches!(class.shading, Shading::Lambert | Shading::Phong | Shading::BlinnPhong);
        let per_vertex = lit && is_classic && has("normal") && class.frequency == Frequency::PerVertex;
        let two_sided = form == Form::Triangles && class.sides != Sides::Front;
        let normal = lit || surfaces || says(&["normal", "mapped_normal"]);
        let position = lights.is_some()
            || surfaces
            || says(&["position", "to_eye", "face_normal", "mapped_normal", "surface_direction"])
            || normal && (is_faceted || !has("normal"));
        let (uv, uv1) = (says(&["uv"]) || picks(UvSet::First), says(&["uv1"]) || picks(UvSet::Second));
        let attributes = [
            ("position", "vec3f", true),
            ("normal", "vec3f", normal),
            ("tangent", "vec4f", says(&["tangent", "mapped_normal", "surface_direction"])),
            ("uv", "vec2f", uv || uv1 && !has("uv1")),
            ("uv1", "vec2f", uv1),
            ("color", "vec4f", class.vertex_colors),
            ("chiaro_beyond", "vec3f", true),
            ("joints", "vec4u", key.deforms.skin),
            ("weights", "vec4f", key.deforms.skin),
        ];
        let attributes: Vec<_> = attributes.into_iter().filter(|it| it.2 && has(it.0)).map(|it| (it.0, it.1)).collect();
        let reads = |name| attributes.iter().any(|it| it.0 == name);
        let varyings = [
            ("relative", "vec3f", position),
            ("local_position", "vec3f", says(&["local_position"])),
            ("normal", "vec3f", reads("normal")),
            ("tangent", "vec4f", reads("tangent")),
            ("uv", "vec2f", uv),
            ("uv1", "vec2f", uv1),
            ("color", "vec4f", reads("color") || key.instance_colors || displaces && says(&["color"])),
            ("node", "u32", surfaces),
            ("scale", "f32", lit && self.has_layer("transmission")),
            ("diffuse", "vec3f", per_vertex),
            ("specular", "vec3f", per_vertex),
            ("ambient", "vec3f", per_vertex),
            ("back_diffuse", "vec3f", per_vertex && two_sided),
            ("back_specular", "vec3f", per_vertex && two_sided),
        ];
        let varyings: Vec<_> = varyings.into_iter().filter(|it| it.2).map(|it| (it.0, it.1)).collect();
        attributes.iter().for_each(|(name, _)| library.define(&format!("READ_{name}")));
        varyings.iter().for_each(|(name, _)| library.define(&format!("PASS_{name}")));
        library.define_each([
            ("DISPLACES", displaces),
            ("COLORS", matches!(level, Level::Surface { colors: true, .. })),
            ("LIT", lit),
            ("FLAT_NORMALS", normal && is_faceted),
            ("PER_VERTEX", per_vertex),
            ("SHADOW", key.purpose == Purpose::Shadow),
            ("DEPTH_ONLY", depth_only),
            ("SKINNED", key.deforms.skin),
            ("MORPHED", key.deforms.morphs),
            ("OUTPUTS", key.outputs.is_some()),
            ("ADDITIVE", class.blending == Blending::Additive),
            ("MULTIPLY", class.blending == Blending::Multiply),
            ("TWO_SIDED", two_sided),
            ("CUTOUT", class.cutout),
            ("BLENDED", class.blending != Blending::Opaque),
            ("OVERLAY", key.overlay),
            ("POINTS", form == Form::Points),
            ("RIBBON", matches!(form, Form::Lines | Form::Wire)),
            ("SQUARE_CAPS", form == Form::Wire),
        ]);
        if let Some(lights) = lights {
            lights.define(library);
            self.add_lighting(library, lit)?;
        }
        Ok([attributes, varyings])
    }

    /// Whether the material may set a member of `Surface` that costs time. A uniform's declaration does not count.
    fn has_layer(&self, member: &str) -> bool {
        let is_declared = self.key.class.code.0.template().schema().uniforms().iter().any(|it| it.name() == member);
        self.key.class.shading == Shading::Pbr && self.packing.mentions(member) > usize::from(is_declared)
    }

    fn add_lighting(&self, library: &mut Composer, lit: bool) -> Result<(), ShaderError> {
        let shading = self.key.class.shading;
        library.define(match shading {
            Shading::Pbr => "PBR",
            Shading::Phong => "PHONG",
            Shading::BlinnPhong => "BLINN_PHONG",
            Shading::Toon => "TOON",
            Shading::ShadowCatcher => "CATCHER",
            _ => "LAMBERT",
        });
        library.define_each([("LIGHT_MAPPED", self.packing.mentions("baked") > 0)]);
        for layer in ["clearcoat", "sheen", "transmission", "iridescence", "anisotropy"]
            .into_iter()
            .filter(|it| self.has_layer(it))
        {
            library.define(&layer.to_uppercase());
        }
        library.add(&Source::new("chiaro::light", chiaro_light::WGSL))?;
        if !lit {
            return Ok(());
        }
        // `surface` has not run when a vertex is lit, so the exponent comes straight from the uniform.
        let uniforms = self.key.class.code.0.template().schema().uniforms();
        let has_own = uniforms.iter().any(|it| it.name() == "shininess" && it.ty().to_string() == "f32")
            && self.packing.mentions("shininess") > 0;
        let exponent = format!(
            "fn chiaro_vertex_shininess() -> f32 {{ return {}; }}\n",
            if has_own { "shininess" } else { "32.0" }
        );
        library.add(&Source::new(
            "chiaro::shade",
            &(exponent + include_str!("shade.wgsl") + include_str!("physical.wgsl")),
        ))
    }

    fn surface(&self, library: &mut Composer, level: &Level) -> Result<Buffers, ShaderError> {
        let key = self.key;
        let (mut buffers, mut inputs, mut varyings) = (Buffers::default(), Ports::default(), Ports::default());
        let [read, passed] = self.choose_features(library, level)?;
        let mut along = String::new();
        let mut add_input = |member: &str, name: &str, ty: &str| {
            buffers.add_attribute(key, name, inputs.add(member, ty));
            let other = format!("{OTHER_END}{name}");
            if key.layout.position_of(&other).is_some() && inputs.next_location() < Level::FIRST_RESERVED_LOCATION {
                buffers.add_attribute(key, &other, inputs.add(&format!("other_{member}"), ty));
                along += &format!("out.{member} = in.{member} * (1.0 - share) + in.other_{member} * share;\n");
            }
        };
        read.into_iter().for_each(|(name, ty)| add_input(name, name, ty));
        passed.into_iter().for_each(|(name, ty)| _ = varyings.add(name, ty));

        let [mut load, mut store, mut receive] = [const { String::new() }; 3];
        for (index, attribute) in key.class.code.0.template().schema().attributes().iter().enumerate() {
            let (name, ty) = (attribute.name(), attribute.ty().to_string());
            if key.layout.position_of(name).is_some() {
                add_input(&format!("own{index}"), name, &ty);
                load += &format!("{name} = chiaro_in.own{index};\n");
            }
            varyings.add(&format!("own{index}"), &ty);
            store += &format!("(*chiaro_out).own{index} = {name};\n");
            receive += &format!("{name} = chiaro_in.own{index};\n");
        }
        if key.values == ValueSource::Table {
            if self.rows
                <= MOST_PASSED_ROWS.min(DeviceLimits::VARYINGS.saturating_sub(varyings.next_location()) as usize)
            {
                for row in 0..self.rows {
                    varyings.add(&format!("row{row}"), "vec4u");
                    store += &format!("(*chiaro_out).row{row} = chiaro_rows[{row}];\n");
                    receive += &format!("chiaro_rows[{row}] = chiaro_in.row{row};\n");
                }
            } else {
                varyings.add("first_row", "u32");
                store += "(*chiaro_out).first_row = chiaro_first_row;\n";
                receive += "chiaro_fetch_rows(chiaro_in.first_row);\n";
            }
        }
        let fetches: String =
            (0..self.rows).map(|row| format!("chiaro_rows[{row}] = chiaro_table_row(first + {row}u);\n")).collect();

        let mut instance = Ports::starting_at(inputs.next_location());
        buffers.add_instance(key, &mut instance, self.is_tagged());
        let mut code = inputs.declare("ChiaroInput", "")
            + &instance.declare("ChiaroInstance", "@builtin(vertex_index) vertex: u32,")
            + &varyings.declare("ChiaroVaryings", "@builtin(position) @invariant clip: vec4f,")
            + &format!(
                "fn chiaro_along(in: ChiaroInput, share: f32) -> ChiaroInput {{\nvar out = in;\n{along}return out;\n}}\n"
            )
            + &format!("fn chiaro_load_own(chiaro_in: ChiaroInput) {{\n{load}}}\n")
            + &format!("fn chiaro_store_own(chiaro_out: ptr<function, ChiaroVaryings>) {{\n{store}}}\n")
            + &format!("fn chiaro_receive_own(chiaro_in: ChiaroVaryings) {{\n{receive}}}\n");
        if key.values == ValueSource::Table {
            code += &format!("fn chiaro_fetch_rows(first: u32) {{\n{fetches}}}\n");
        }
        self.add_common(library, &code)?;
        key.outputs.iter().try_for_each(|outputs| library.add(&outputs.source()))?;
        if key.deforms != Deforms::default() {
            library.add(&Source::new("chiaro::deform", include_str!("deform.wgsl")))?;
        }
        library.add(&Source::new("chiaro::widen", include_str!("widen.wgsl")))?;
        library.add(&Source::new("chiaro::surface", include_str!("surface.wgsl")))?;
        Ok(buffers)
    }
}
