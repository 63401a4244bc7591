//! Where the meshes that cast shadows are, and whether any of them has changed.

use std::hash::{Hash, Hasher};

use chiaro_core::ResourceId;
use chiaro_geometry::Aabb;
use chiaro_material::Material;
use chiaro_scene::{Layers, Mesh, Viewpoint};
use glam::Vec3;
use rustc_hash::FxHasher;

use crate::list::Context;
use crate::shading::lets_light_through;
use crate::tracking::{Bounds, Frustum};

fn visit_meshes(
    context: &mut Context<'_>,
    frustum: &Frustum,
    layers: Layers,
    mut visit: impl FnMut(&mut Context<'_>, u32, &Mesh, &Bounds),
) {
    let tracker = context.tracker;
    tracker.query(frustum, |index, bounds| {
        if let Some(mesh) = context.node_on(index, layers).and_then(|node| node.mesh()) {
            visit(context, index, mesh, bounds);
        }
    });
}

/// What a material does to light.
#[derive(Clone, Copy, PartialEq)]
enum Casting {
    Nothing,
    Opaque,
    Translucent,
}

impl Casting {
    fn of(context: &mut Context<'_>, material: &Material) -> Self {
        let key = context.resources.materials.batch_key(material);
        if !key.casts_shadows {
            Self::Nothing
        } else if lets_light_through(&key.material, context.pipelines.transmits(&key.material)) {
            Self::Translucent
        } else {
            Self::Opaque
        }
    }
}

/// Something worked out for the last material. Neighbouring meshes mostly share theirs, which spares its lock.
struct LastMaterial<T>(Option<(ResourceId, T)>);

impl<T: Copy> LastMaterial<T> {
    fn get(&mut self, material: &Material, work_out: impl FnOnce(&Material) -> T) -> T {
        match self.0 {
            Some((id, value)) if id == material.id() => value,
            _ => self.0.insert((material.id(), work_out(material))).1,
        }
    }
}

/// The corners of two boxes, and what is in them.
#[derive(Clone, Copy)]
pub(super) struct Extents {
    /// Around all casters.
    pub casters: [Vec3; 8],
    /// Around all meshes.
    pub receivers: [Vec3; 8],
    pub has_translucent_casters: bool,
}

impl Extents {
    pub fn of(context: &mut Context<'_>, viewpoint: &Viewpoint) -> Self {
        let mut casters = Aabb::EMPTY;
        let mut receivers = Aabb::EMPTY;
        let mut has_translucent_casters = false;
        let mut last_material = LastMaterial(None);
        visit_meshes(context, &Frustum::EVERYTHING, viewpoint.layers(), |context, index, mesh, bounds| {
            let known = if bounds.is_endless() {
                Bounds::guessed_for(mesh, context.tracker.world(index))
            } else {
                Some(*bounds)
            };
            let Some(bounds) = known.map(|bounds| Aabb::new(bounds.min().into(), bounds.max().into())) else { return };
            receivers = receivers.union(&bounds);
            let casting = last_material.get(&mesh.material, |material| Casting::of(context, material));
            if mesh.casts_shadows && casting != Casting::Nothing {
                casters = casters.union(&bounds);
                has_translucent_casters |= casting == Casting::Translucent;
            }
        });
        let corners = |bounds: Aabb| if bounds.is_empty() { [Vec3::ZERO; 8] } else { bounds.corners() };
        Self { casters: corners(casters), receivers: corners(receivers), has_translucent_casters }
    }
}

/// Stands for all that a shadow map shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Signature {
    hash: u64,
    /// Whether a caster changes with `view.time`.
    pub is_timed: bool,
    /// Whether a caster takes its shape from a render target, whose content has no version.
    pub is_volatile: bool,
}

impl Signature {
    pub fn of(context: &mut Context<'_>, viewpoint: &Viewpoint) -> Self {
        let mut all = Self::default();
        let mut last_material = LastMaterial(None);
        visit_meshes(context, &Frustum::new(viewpoint, 1.0), viewpoint.layers(), |context, index, mesh, _| {
            let material = last_material.get(&mesh.material, |material| Self::of_material(context, material));
            let Some(material) = material.filter(|_| mesh.casts_shadows) else { return };
            let instances =
                mesh.instances.as_ref().map(|instances| (instances.data().id(), instances.data().version()));
            let pose_version = context.tracker.posed(index).map(|posed| posed.version);
            let mut hasher = FxHasher::default();
            (material.hash, mesh.geometry.id(), mesh.geometry.version(), instances).hash(&mut hasher);
            (mesh.billboard, pose_version, context.sections.hash_of(index)).hash(&mut hasher);
            context.tracker.world(index).to_cols_array().map(f32::to_bits).hash(&mut hasher);
            // The hashes are summed, since the order of the query is not fixed. Each is scrambled first, so that two
            // moves cannot cancel.
            let hash = hasher.finish();
            all.hash = all.hash.wrapping_add((hash ^ hash >> 32).wrapping_mul(hash | 1));
            all.is_timed |= material.is_timed;
            all.is_volatile |= material.is_volatile;
        });
        all
    }

    /// `None` for a material that casts no shadow.
    fn of_material(context: &mut Context<'_>, material: &Material) -> Option<Self> {
        let casting = Casting::of(context, material);
        let data = material.data().read();
        let state = data.state();
        let mut signature = Self::default();
        let mut hasher = FxHasher::default();
        let shapes_shadow =
            state.alpha_cutoff.is_some() || casting == Casting::Translucent || data.definition().moves_vertices();
        if shapes_shadow {
            (material.id(), material.data().version()).hash(&mut hasher);
            signature.is_timed = data.definition().uses_time();
            for (_, texture) in data.values().textures() {
                texture.store().version().hash(&mut hasher);
                signature.is_volatile |= texture.store().read().is_target();
            }
        }
        (casting != Casting::Nothing).then(|| Self { hash: hasher.finish(), ..signature })
    }
}
