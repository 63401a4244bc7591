//! The draws of one view of one scene. They are kept, and made again only when something that they rest on changes.
//!
//! Making them has three steps: [`collect`] finds and sorts what is visible, [`batch`] joins neighbours and writes
//! their data, and [`emit`] uploads that and binds it.

mod batch;
mod collect;
mod emit;

use std::rc::Rc;

use chiaro_core::gpu::{BufferId, BufferUsage, Device, DrawList, TargetLayout};
use chiaro_core::{Rect, ResourceId, shared_epoch};
use chiaro_geometry::{Geometry, GeometryError};
use chiaro_scene::{Scene, Viewpoint};
use glam::{Mat4, Vec2, Vec4};

use crate::resources::{DataTexture, Resources, Stream};
use crate::shading::Purpose;
use crate::tracking::Tracker;
use crate::{RenderError, Result};

/// What to draw, and how.
#[derive(Clone, PartialEq)]
pub(crate) struct Request {
    pub viewpoint: Viewpoint,
    /// In the pixels being drawn.
    pub viewport: Rect,
    pub purpose: Purpose,
    pub targets: Rc<TargetLayout>,
    /// Pixels being drawn in one pixel of a line's width.
    pub pixel_scale: f32,
    /// Pixels of the target in one world unit, if meshes are to be moved onto that grid.
    pub snap: Option<f32>,
    pub culling: bool,
    pub batching: bool,
    /// The render target being drawn. Materials that use it read the pass's first input instead.
    pub own_texture: Option<ResourceId>,
    pub lights: BufferId,
}

/// A scene and the things that it is drawn with.
pub(crate) struct Context<'a> {
    pub device: &'a mut Device,
    pub resources: &'a mut Resources,
    pub scene: &'a Scene,
    pub tracker: &'a Tracker,
}

/// Why one node is missing from a list.
#[derive(Clone)]
enum Fault {
    Geometry(GeometryError),
    Other(String),
}

#[derive(Default)]
pub(crate) struct MeshList {
    pub opaque: DrawList,
    pub blended: DrawList,
    /// Whether a draw reads [`Request::own_texture`].
    pub sees_itself: bool,
    /// What the draws were made for, and the counters that stood then.
    built_for: Option<(Request, [u64; 4])>,
    /// The first node that could not be drawn.
    fault: Option<(u32, Fault)>,
    visible: collect::Visible,
    batches: Vec<batch::Batch>,
    data: Data,
}

/// What the draws of a list read.
#[derive(Default)]
struct Data {
    view: Stream,
    instances: Stream,
    colors: Stream,
    uniforms: Stream,
    table: DataTexture,
    /// For each material that the table holds for the batch being made, its first row.
    table_rows: rustc_hash::FxHashMap<ResourceId, u32>,
}

/// `View` in the materials' `interface.wgsl`.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
struct ViewBlock {
    matrices: [Mat4; 4],
    eye_and_time: Vec4,
    forward_and_perspective: Vec4,
    size: Vec2,
    corner: Vec2,
    pixel_scale: Vec4,
}

impl MeshList {
    /// Brings the draws up to date.
    pub fn update(&mut self, context: &mut Context<'_>, request: Request, time: f32) -> Result<()> {
        self.data.view.push(&view_block(&request, time));
        let view = self.data.view.upload(context.device, BufferUsage::Uniform)?;
        let counters =
            [context.tracker.revision(), shared_epoch().0, Geometry::epoch(), context.resources.pipelines.trims()];
        let wanted = (request, counters);
        if self.built_for.as_ref() != Some(&wanted) {
            self.built_for = None;
            self.fault = self.visible.collect(context, &wanted.0);
            self.batch(context, &wanted.0);
            self.emit(context, &wanted.0, view)?;
            self.built_for = Some(wanted);
        }
        Ok(())
    }

    /// Reports the first node that the draws leave out.
    pub fn check(&self, scene: &Scene) -> Result<()> {
        let Some((index, fault)) = self.fault.clone() else { return Ok(()) };
        let node = scene.at_index(index as usize).map(|(id, _)| scene.describe(id)).unwrap_or_default();
        Err(match fault {
            Fault::Geometry(cause) => RenderError::Geometry { node, cause },
            Fault::Other(cause) => RenderError::Node { node, cause },
        })
    }

    pub fn free(&mut self, device: &mut Device) {
        let Data { view, instances, colors, uniforms, table, .. } = &mut self.data;
        [view, instances, colors, uniforms].into_iter().for_each(|stream| stream.free(device));
        table.free(device);
        self.built_for = None;
    }
}

fn view_block(Request { viewpoint, viewport, pixel_scale, .. }: &Request, time: f32) -> ViewBlock {
    let (to_camera, to_clip) = (viewpoint.world_to_camera(), viewpoint.camera_to_clip());
    ViewBlock {
        matrices: [to_camera, to_clip, to_clip * to_camera, viewpoint.relative_to_clip()],
        eye_and_time: viewpoint.position().extend(time),
        forward_and_perspective: viewpoint.forward().extend(viewpoint.camera().is_perspective().into()),
        size: viewport.size().into(),
        corner: Vec2::new(viewport.x as f32, viewport.y as f32),
        pixel_scale: Vec4::splat(*pixel_scale),
    }
}
