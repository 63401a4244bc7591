//! Compiles a material's source with the renderer's, for one [`VariantKey`].

use chiaro_core::gpu::{DeviceLimits, VertexLayout};
use chiaro_core::schema::{Packing, TextureFeatures};
use chiaro_core::shader::{Composer, Shader, ShaderError, Source};
use chiaro_material::{Definition, Level, MaterialUsage};

use super::features::Features;
use super::ports::VertexBuffers;
use super::stages::{self, Rows};
use super::{BlockRole, TextureRole, VariantKey, VertexSource};
use crate::resources::DrawMode;

/// A material with no more textures than this fits beside all that [`TextureRole::named`] lists, and a reflection.
const ALWAYS_ROOM_FOR: usize = DeviceLimits::TEXTURES - 14;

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

/// A variant's source, before it is compiled.
struct Composed {
    composer: Composer,
    buffers: VertexBuffers,
    packing: Packing,
    state_rows: usize,
}

impl Variant {
    pub(super) fn compile(key: &VariantKey, usage: &MaterialUsage) -> Result<Self, ShaderError> {
        let definition = &*key.material.code;
        let name = definition.template().source().name();
        if key.material.has_own_stages() && key.layout.mode != DrawMode::Triangles {
            let message = "a whole shader draws triangles; points, lines and wireframes need `fn surface`";
            return Err(ShaderError::new(name, message));
        }
        let Composed { composer, buffers, packing, state_rows } = compose_with_textures_that_fit(key, usage)?;
        // A material's own fragment stage gives a colour, so for any other purpose the renderer's takes its place.
        let shader = match key.material.has_own_stages() {
            true if !key.purpose.draws_color() => composer.compile_with_fragment("chiaro_fragment")?,
            true if key.has_discards() => composer.compile_with_guard("chiaro_guard")?,
            _ => composer.compile()?,
        };

        let unknown = |input: &str| ShaderError::new(name, format!("the renderer has nothing to bind to `{input}`"));
        let blocks =
            shader.blocks().iter().map(|block| BlockRole::named(&block.name).ok_or_else(|| unknown(&block.name)));
        let textures =
            shader.textures().iter().map(|slot| role_of(definition, &slot.name).ok_or_else(|| unknown(&slot.name)));
        Ok(Self {
            blocks: blocks.collect::<Result<_, _>>()?,
            textures: textures.collect::<Result<_, _>>()?,
            shader,
            vertex_layouts: buffers.layouts,
            vertex_sources: buffers.sources,
            packing,
            state_rows,
        })
    }
}

fn role_of(definition: &Definition, texture: &str) -> Option<TextureRole> {
    let mut declared = definition.template().schema().textures().iter();
    match declared.position(|parameter| parameter.identifier() == texture) {
        Some(index) if Some(index) == definition.reflection() => Some(TextureRole::Reflection),
        Some(index) => Some(TextureRole::Material(index)),
        None => TextureRole::named(texture),
    }
}

/// Leaves out the material's last textures if the renderer's own leave no room for them.
fn compose_with_textures_that_fit(key: &VariantKey, usage: &MaterialUsage) -> Result<Composed, ShaderError> {
    let definition = &*key.material.code;
    let textures = &key.material.textures[..];
    let composed = compose(key, usage, textures)?;
    if textures.len() <= ALWAYS_ROOM_FOR {
        return Ok(composed);
    }
    let module = composed.composer.parse()?;
    let names = module.global_variables.iter().filter_map(|(_, global)| global.name.as_deref());
    let own_count = names.filter_map(TextureRole::named).count();
    let room = DeviceLimits::TEXTURES - own_count - usize::from(definition.reflection().is_some());
    if textures.len() <= room {
        return Ok(composed);
    }
    let (kept, left_out) = textures.split_at(room);
    let declared = definition.template().schema().textures();
    let left_out: Vec<_> = left_out.iter().map(|(index, _)| declared[*index].name()).collect();
    log::warn!(
        "{} has more textures than fit beside the scene's {own_count}, so these are left out: {}",
        definition.template().source().name(),
        left_out.join(", ")
    );
    // What the material reads can change with the textures that it has.
    let usage = MaterialUsage::of(definition, &key.material.flags, kept, key.layout.has("tangent"))?;
    compose(key, &usage, kept)
}

fn compose(
    key: &VariantKey,
    usage: &MaterialUsage,
    textures: &[(usize, TextureFeatures)],
) -> Result<Composed, ShaderError> {
    let definition = &*key.material.code;
    let mut composer = Definition::host(definition.template().source().name(), key.layout.has("tangent"))?;
    // The renderer's `#if`s are applied apart from the material's, so that neither's flags can disturb the other.
    let mut library = composer.clone();
    let shared_length = library.text().len();

    let packing = definition.add_to(&mut composer, &key.material.flags, textures)?;
    let needs_cutoff_or_width = key.material.cutout || key.layout.mode != DrawMode::Triangles;
    let state_rows = if key.overlay { 2 } else { usize::from(needs_cutoff_or_width) };
    let rows = Rows { values: packing.rows(), state: state_rows };
    let buffers = match definition.level() {
        Level::Whole { inputs } => stages::add_for_own_stages(&mut library, key, rows, inputs)?,
        _ => stages::add_for_surface(&mut library, key, rows, &Features::new(key, usage))?,
    };
    composer.add(&Source::new("chiaro::mesh", &library.text()[shared_length..]))?;
    Ok(Composed { composer, buffers, packing, state_rows })
}
