//! Motion vectors: how far each point has moved since the view was last drawn.
//!
//! The tag of each mesh that moved is its row in a table of matrices. Each goes from where a point is now to where it
//! was, both less the camera's position at the time. Row 0 is for what stood still.

use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::GraphTexture;
use chiaro_postfx::SceneInput;
use chiaro_scene::{NodeId, Viewpoint};
use glam::{Affine3A, Mat4, Vec4};
use rustc_hash::FxHashMap;

use super::EffectHost;
use super::derived::Derivation;
use crate::gpu::DataTexture;
use crate::list::{Context, MeshList, Tags};
use crate::resources::rows_of;
use crate::tracking::Frustum;

#[derive(Default)]
struct Cache {
    list: MeshList,
    table: DataTexture,
    last: Option<Moment>,
}

/// Where everything in view was at one time.
struct Moment {
    /// How many times the view had been drawn by then.
    number: u64,
    viewpoint: Viewpoint,
    worlds: FxHashMap<NodeId, Affine3A>,
}

impl Moment {
    fn relative_to_camera(&self, world: &Affine3A) -> Affine3A {
        Affine3A::from_translation(-self.viewpoint.position()) * *world
    }
}

pub(super) fn add_passes(host: &mut EffectHost<'_, '_>) -> Result<GraphTexture> {
    let cache = host.frame.caches.of_view::<Cache>();
    let mut cache = cache.borrow_mut();
    let viewpoint = *host.view.viewpoint();
    let number = host.frame.caches.times_drawn();
    let empty = || Moment { number, viewpoint, worlds: FxHashMap::default() };
    // If the view was last drawn without motion, what was noted before that is out of date.
    let then = cache.last.take().filter(|last| last.number + 1 == number).unwrap_or_else(empty);
    let mut now = empty();
    let tags = write_table(&host.frame.context, &then, &mut now, &mut cache.table.words);
    cache.last = Some(now);
    let table = cache.table.upload(host.frame.context.gpu)?;

    let surfaces = host.add_opaque_surfaces(&mut cache.list, Tags::Listed(Rc::new(tags)))?;
    host.frame.scene_inputs.push((SceneInput::Surfaces, surfaces.vectors));
    let Mat4 { x_axis, y_axis, z_axis, w_axis } = then.viewpoint.relative_to_clip();
    let job = &[x_axis, y_axis, z_axis, w_axis, Vec4::splat(viewpoint.camera().far)];
    let inputs = &[("surfaces", surfaces.vectors), ("tags", surfaces.tags)];
    Derivation { flag: "MOTION", job, inputs, table, lights: None }.add_pass(host)
}

/// Notes where the meshes in view are `now`, and returns the row of each one that has moved.
fn write_table(context: &Context<'_>, then: &Moment, now: &mut Moment, table: &mut Vec<u32>) -> FxHashMap<u32, u32> {
    let mut add_row = |matrix: Affine3A| table.extend_from_slice(bytemuck::cast_slice(&rows_of(&matrix)));
    add_row(Affine3A::from_translation(now.viewpoint.position() - then.viewpoint.position()));
    let mut rows = FxHashMap::default();
    context.tracker.query(&Frustum::new(&now.viewpoint, 1.0), |index, _| {
        let Some((id, _)) = context.scene.at_index(index as usize) else { return };
        let world = context.tracker.world(index);
        now.worlds.insert(id, *world);
        let Some(was) = then.worlds.get(&id).filter(|was| *was != world) else { return };
        let back = then.relative_to_camera(was) * now.relative_to_camera(world).inverse();
        if back.is_finite() {
            add_row(back);
            rows.insert(index, rows.len() as u32 + 1);
        }
    });
    rows
}
