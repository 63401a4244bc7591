//! Sorts materials into kinds that can share a shader, and kinds that can share a draw.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use chiaro_core::gpu::{Compare, DepthBias, Sampler, Stencil};
use chiaro_core::schema::TextureFeatures;
use chiaro_core::{Address, ResourceId, WeakShared, shared_epoch};
use chiaro_material::{
    Blending, Definition, Frequency, Material, MaterialData, RenderState, Shading, Sides, Wireframe,
};
use rustc_hash::FxHashMap;

use super::Interned;
use super::interned::Interner;
use crate::lighting::casts_shadows;

/// A shader's code, compared by identity.
#[derive(Clone, Debug)]
pub(crate) struct Code(pub Arc<Definition>);

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.0.id() == other.0.id()
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id().hash(state);
    }
}

/// All of a material that goes into a pipeline.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    pub code: Code,
    pub flags: Vec<usize>,
    pub features: Vec<(usize, TextureFeatures)>,
    pub shading: Shading,
    pub frequency: Frequency,
    pub fog: bool,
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

/// What of a material's wireframe decides its draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wire {
    Off,
    Only,
    Over { is_opaque: bool, width_bits: u32 },
}

/// All of a material that cannot differ within one draw.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Look {
    pub class: Interned<Class>,
    /// Orders classes, so that draws with one shader follow each other.
    pub class_rank: u64,
    pub wire: Wire,
    pub casts_shadows: bool,
    textures: Vec<(ResourceId, Sampler)>,
}

#[derive(Default)]
pub(crate) struct Looks {
    materials: FxHashMap<Address, Entry>,
    classes: Interner<Class>,
    looks: Interner<Look>,
}

struct Entry {
    material: WeakShared<MaterialData>,
    version: u64,
    /// While no shared value is edited, the material need not be read even for its version.
    checked_at: u64,
    look: Interned<Look>,
}

impl Looks {
    #[inline]
    pub fn of(&mut self, material: &Material) -> &Interned<Look> {
        let (shared, edits) = (material.data(), shared_epoch().0);
        let mut classify = || {
            let data = shared.read();
            let class = self.classes.intern(class_of(&data));
            let textures = data.values().textures().map(|(_, it)| (it.id(), it.sampling().sampler())).collect();
            let (wire, casts_shadows) = (wire_of(data.state()), casts_shadows(data.state()));
            let look = self.looks.intern(Look { class_rank: class.rank(), class, wire, casts_shadows, textures });
            Entry { material: shared.downgrade(), version: shared.version(), checked_at: edits, look }
        };
        let entry = self.materials.entry(shared.address()).or_insert_with(&mut classify);
        if std::mem::replace(&mut entry.checked_at, edits) != edits && entry.version != shared.version() {
            *entry = classify();
        }
        &entry.look
    }

    pub fn sweep(&mut self) {
        self.materials.retain(|_, entry| entry.material.is_alive());
    }
}

fn wire_of(state: &RenderState) -> Wire {
    match state.wireframe {
        Wireframe::Only => Wire::Only,
        Wireframe::Over(color) => Wire::Over { is_opaque: color.a >= 1.0, width_bits: state.line_width.to_bits() },
        _ => Wire::Off,
    }
}

fn class_of(data: &MaterialData) -> Class {
    let state = data.state();
    Class {
        code: Code(data.definition().clone()),
        flags: data.values().flags().to_vec(),
        features: data.values().texture_features(),
        shading: state.shading,
        frequency: state.frequency,
        fog: state.fog,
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
