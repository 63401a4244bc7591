//! Sorts materials into kinds that can share a pipeline, and kinds that can share a draw call.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use chiaro_core::gpu::{Compare, DepthBias, Sampler, Stencil};
use chiaro_core::schema::TextureFeatures;
use chiaro_core::{Address, ResourceId, WeakShared, shared_epoch};
use chiaro_material::{
    Blending, Definition, Frequency, Level, Material, MaterialData, RenderState, Shading, Sides, Wireframe,
};
use rustc_hash::FxHashMap;

use super::Interned;
use super::interned::Interner;

/// Whether triangles with this state block light.
fn casts_shadows(state: &RenderState) -> bool {
    !matches!(state.blending, Blending::Additive | Blending::Multiply)
        && state.shading != Shading::ShadowCatcher
        && state.wireframe != Wireframe::Only
}

/// A shader's code, compared by identity.
#[derive(Clone, Debug)]
pub(crate) struct Code(Arc<Definition>);

impl Deref for Code {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.0
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

/// All of a material that goes into a pipeline.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct MaterialKey {
    pub code: Code,
    pub flags: Vec<usize>,
    /// The textures that are set, by their indices in the schema.
    pub textures: Vec<(usize, TextureFeatures)>,
    pub shading: Shading,
    pub frequency: Frequency,
    pub fog: bool,
    pub tone_mapped: bool,
    pub blending: Blending,
    pub cutout: bool,
    pub sides: Sides,
    pub vertex_colors: bool,
    pub color_write: bool,
    pub depth_test: Compare,
    pub depth_write: bool,
    pub depth_bias: DepthBias,
    pub stencil: Option<Stencil>,
}

impl MaterialKey {
    fn of(data: &MaterialData) -> Self {
        let state = data.state();
        Self {
            code: Code(data.definition().clone()),
            flags: data.values().flags().to_vec(),
            textures: data.values().texture_features(),
            shading: state.shading,
            frequency: state.frequency,
            fog: state.fog,
            tone_mapped: state.tone_mapped,
            blending: state.blending,
            cutout: state.alpha_cutoff.is_some(),
            sides: state.sides,
            vertex_colors: state.vertex_colors,
            color_write: state.color_write,
            depth_test: state.depth_test,
            depth_write: state.depth_write.unwrap_or(state.blending == Blending::Opaque),
            depth_bias: state.depth_bias,
            stencil: state.stencil,
        }
    }

    /// Whether its source has both stages, in place of `fn surface` and `fn displace`.
    pub fn has_own_stages(&self) -> bool {
        matches!(self.code.level(), Level::Whole { .. })
    }

    pub fn is_opaque(&self) -> bool {
        self.blending == Blending::Opaque
    }

    /// Whether nothing but depth decides where it shows, so that the renderer is free to draw it in other ways.
    pub fn is_ordered_by_depth(&self) -> bool {
        matches!(self.depth_test, Compare::Less | Compare::LessEqual)
            && self.stencil.is_none()
            && self.color_write
            && !self.has_own_stages()
    }
}

/// What of a material's wireframe decides its draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WireframeKey {
    Off,
    Only,
    Over { is_opaque: bool, width_bits: u32 },
}

impl WireframeKey {
    fn of(state: &RenderState) -> Self {
        match state.wireframe {
            Wireframe::Only => Self::Only,
            Wireframe::Over(color) => Self::Over { is_opaque: color.a >= 1.0, width_bits: state.line_width.to_bits() },
            _ => Self::Off,
        }
    }
}

/// All of a material that cannot differ within one draw call.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct BatchKey {
    pub material: Interned<MaterialKey>,
    /// Orders material keys, so that draws with one shader follow each other.
    pub rank: u64,
    pub wireframe: WireframeKey,
    pub casts_shadows: bool,
    /// Whether any of it may have full alpha, as far as the renderer can tell.
    pub may_be_solid: bool,
    /// Whether the program has said if it writes depth.
    is_depth_write_stated: bool,
    textures: Vec<(ResourceId, Sampler)>,
}

impl BatchKey {
    /// Whether it is blended, and its texels of full alpha are to hide what is behind them.
    pub fn has_solid_texels(&self) -> bool {
        let material = &*self.material;
        material.blending == Blending::Alpha
            && material.shading != Shading::ShadowCatcher
            && material.is_ordered_by_depth()
            && self.may_be_solid
            && !self.is_depth_write_stated
    }

    pub fn shows(&self, texture: ResourceId) -> bool {
        self.textures.iter().any(|(id, _)| *id == texture)
    }
}

/// The keys of each material that has been drawn.
#[derive(Default)]
pub(crate) struct MaterialKeys {
    entries: FxHashMap<Address, Entry>,
    material_keys: Interner<MaterialKey>,
    batch_keys: Interner<BatchKey>,
}

struct Entry {
    material: WeakShared<MaterialData>,
    version: u64,
    /// While no shared value is edited, the material need not be read even for its version.
    checked_at: u64,
    key: Interned<BatchKey>,
    /// Whether the program has been warned of alpha that the material ignores.
    was_warned: bool,
}

impl MaterialKeys {
    #[inline]
    pub fn batch_key(&mut self, material: &Material) -> &Interned<BatchKey> {
        let shared = material.data();
        let (edits, _) = shared_epoch();
        let mut classify = |was_warned: bool| {
            let data = shared.read();
            let ignores_alpha = data.ignores_late_alpha();
            if ignores_alpha && !was_warned {
                log::warn!(
                    "a material's colour was given alpha after it was made, which it ignores; call `transparent()` on it"
                );
            }
            let material = self.material_keys.intern(MaterialKey::of(&data));
            let textures = data.values().textures().map(|(_, texture)| (texture.id(), texture.sampling().sampler()));
            let key = self.batch_keys.intern(BatchKey {
                rank: material.rank(),
                may_be_solid: material.is_opaque() || data.may_be_solid(),
                is_depth_write_stated: !material.is_opaque() && data.state().depth_write.is_some(),
                material,
                wireframe: WireframeKey::of(data.state()),
                casts_shadows: casts_shadows(data.state()),
                textures: textures.collect(),
            });
            Entry {
                material: shared.downgrade(),
                version: shared.version(),
                checked_at: edits,
                key,
                was_warned: was_warned || ignores_alpha,
            }
        };
        let entry = self.entries.entry(shared.address()).or_insert_with(|| classify(false));
        if std::mem::replace(&mut entry.checked_at, edits) != edits && entry.version != shared.version() {
            *entry = classify(entry.was_warned);
        }
        &entry.key
    }

    pub fn sweep(&mut self) {
        self.entries.retain(|_, entry| entry.material.is_alive());
    }
}
