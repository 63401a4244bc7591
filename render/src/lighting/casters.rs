//! Which meshes cast shadows, where they are, and whether any of them has changed.

use std::hash::{Hash, Hasher};

use chiaro_core::ResourceId;
use chiaro_geometry::Aabb;
use chiaro_material::{Blending, Material, RenderState, Shading, Wireframe};
use chiaro_scene::{Layers, Mesh, Viewpoint};
use glam::Vec3;
use rustc_hash::FxHasher;

use crate::list::Context;
use crate::tracking::{Bounds, Frustum};

/// Whether triangles with this state block light.
pub(crate) fn casts_shadows(state: &RenderState) -> bool {
    !matches!(state.blending, Blending::Additive | Blending::Multiply)
        && state.shading != Shading::ShadowCatcher
        && state.wireframe != Wireframe::Only
}

fn meshes(context: &Context<'_>, frustum: &Frustum, layers: Layers, mut visit: impl FnMut(u32, &Mesh, &Bounds)) {
    context.tracker.query(frustum, |index, bounds| {
        let node = context.scene.at_index(index as usize).map(|(_, node)| node);
        if let Some(mesh) = node.filter(|node| node.layers().intersects(layers)).and_then(|node| node.mesh()) {
            visit(index, mesh, bounds);
        }
    });
}

/// The corners of a box around all casters, and of one around all meshes.
pub(super) type Extents = [[Vec3; 8]; 2];

pub(super) fn extents(context: &Context<'_>, view: &Viewpoint) -> Extents {
    let (mut boxes, mut last) = ([(Vec3::MAX, Vec3::MIN); 2], None::<(ResourceId, bool)>);
    meshes(context, &Frustum::new(view, 0.0).everything(), view.layers(), |index, mesh, bounds| {
        let (min, max) = if bounds.half.cmplt(Bounds::ENDLESS).all() {
            (bounds.min().into(), bounds.max().into())
        } else {
            // Its shader moves it by an unknown amount. Its own size again is room for most.
            let still = mesh.bounds(context.tracker.world(index));
            (still.min - still.size().max_element(), still.max + still.size().max_element())
        };
        let known = last.filter(|(id, _)| *id == mesh.material.id());
        let (_, blocks) =
            *last.insert(known.unwrap_or_else(|| (mesh.material.id(), casts_shadows(&mesh.material.state()))));
        if (max - min).is_finite() {
            let grown = &mut boxes[usize::from(!(blocks && mesh.casts_shadows))..];
            grown.iter_mut().for_each(|it| *it = (it.0.min(min), it.1.max(max)));
        }
    });
    boxes.map(|(min, max)| if min.x <= max.x { Aabb::new(min, max).corners() } else { [Vec3::ZERO; 8] })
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
    pub fn of(context: &Context<'_>, view: &Viewpoint) -> Self {
        let (mut all, mut last) = (Self::default(), None::<(ResourceId, Option<Self>)>);
        meshes(context, &Frustum::new(view, 1.0), view.layers(), |index, mesh, _| {
            let known = last.filter(|(id, _)| *id == mesh.material.id());
            let (_, material) =
                *last.insert(known.unwrap_or_else(|| (mesh.material.id(), Self::of_material(&mesh.material))));
            let Some(material) = material.filter(|_| mesh.casts_shadows) else { return };
            let mut hasher = FxHasher::default();
            let instances = mesh.instances.as_ref().map(|it| (it.data().id(), it.data().version()));
            (material.hash, mesh.geometry.id(), mesh.geometry.version(), instances).hash(&mut hasher);
            (mesh.billboard, context.tracker.posed(index).map(|it| it.version)).hash(&mut hasher);
            context.tracker.world(index).to_cols_array().map(f32::to_bits).hash(&mut hasher);
            // A sum, since the order of the query is not fixed; scrambled, so that two moves cannot cancel.
            let hash = hasher.finish();
            all.hash = all.hash.wrapping_add((hash ^ hash >> 32).wrapping_mul(hash | 1));
            all.is_timed |= material.is_timed;
            all.is_volatile |= material.is_volatile;
        });
        all
    }

    fn of_material(material: &Material) -> Option<Self> {
        let (data, mut hasher, mut signature) = (material.data().read(), FxHasher::default(), Self::default());
        let state = data.state();
        if state.alpha_cutoff.is_some() || state.blending != Blending::Opaque || data.definition().moves_vertices() {
            (material.id(), material.data().version()).hash(&mut hasher);
            signature.is_timed = data.definition().uses_time();
            for (_, texture) in data.values().textures() {
                texture.store().version().hash(&mut hasher);
                signature.is_volatile |= texture.store().read().is_target();
            }
        }
        casts_shadows(state).then(|| Self { hash: hasher.finish(), ..signature })
    }
}
