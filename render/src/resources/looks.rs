//! Sorts materials into kinds that can share a shader, and kinds that can share a draw.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use chiaro_core::gpu::{Compare, DepthBias, Sampler, Stencil};
use chiaro_core::schema::TextureFeatures;
use chiaro_core::{ResourceId, WeakShared};
use chiaro_material::{Blending, Definition, Frequency, Material, MaterialData, RenderState, Shading, Sides};
use rustc_hash::FxHashMap;

use super::Interned;
use super::interned::Interner;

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

/// All of a material that cannot differ within one draw.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Look {
    pub class: Interned<Class>,
    /// Orders classes, so that draws with one shader follow each other.
    pub class_rank: u64,
    textures: Vec<(ResourceId, Sampler)>,
}

#[derive(Default)]
pub(crate) struct Looks {
    materials: FxHashMap<ResourceId, Entry>,
    classes: Interner<Class>,
    looks: Interner<Look>,
}

struct Entry {
    material: WeakShared<MaterialData>,
    version: u64,
    look: Interned<Look>,
    state: RenderState,
}

impl Looks {
    pub fn of(&mut self, material: &Material) -> (&Interned<Look>, &RenderState) {
        let shared = material.data();
        let mut classify = || {
            let data = shared.read();
            let class = self.classes.intern(class_of(&data));
            let textures = data.values().textures().map(|(_, it)| (it.id(), it.sampling().sampler())).collect();
            let look = self.looks.intern(Look { class_rank: class.rank(), class, textures });
            Entry { material: shared.downgrade(), version: shared.version(), look, state: *data.state() }
        };
        let entry = self.materials.entry(material.id()).or_insert_with(&mut classify);
        if entry.version != shared.version() {
            *entry = classify();
        }
        (&entry.look, &entry.state)
    }

    pub fn sweep(&mut self) {
        self.materials.retain(|_, entry| entry.material.is_alive());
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
