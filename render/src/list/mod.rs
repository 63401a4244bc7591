//! The draws of one view of one scene. They are kept, and made again only when something that they rest on changes.
//!
//! Making them has four steps: [`collect`] finds what is visible, [`sort`] orders it, [`batch`] joins neighbours and
//! writes their data, and [`emit`] uploads that and binds it.

mod batch;
mod collect;
mod emit;
mod sort;

use std::rc::Rc;

use chiaro_core::gpu::{BufferUsage, Device, DrawList, TargetLayout};
use chiaro_core::{Rect, ResourceId, shared_epoch};
use chiaro_geometry::{Geometry, GeometryError};
use chiaro_light::Light;
use chiaro_material::Material;
use chiaro_scene::{Layers, Mesh, Scene, Viewpoint};
use glam::{Mat4, Vec2, Vec4};
use rustc_hash::FxHashMap;

use crate::lighting::Lighting;
use crate::resources::{DataTexture, Resources, Stream};
use crate::shading::{Purpose, SurfaceOutputs};
use crate::tiles::Crop;
use crate::tracking::Tracker;
use crate::{RenderError, Result, Settings};

/// What to draw, and how.
#[derive(Clone, PartialEq)]
pub(crate) struct Request {
    pub viewpoint: Viewpoint,
    /// The part of what it sees that is drawn.
    pub crop: Crop,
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
    pub lighting: Lighting,
    /// Only what lies on the positive side of this plane is drawn. It takes positions less the camera's.
    pub clip_plane: Option<Vec4>,
    /// A node to leave out.
    pub hidden: Option<u32>,
    /// Takes the place of every mesh's own.
    pub material: Option<Material>,
    pub outputs: Option<SurfaceOutputs>,
    pub tags: Tags,
    pub refraction: Refraction,
}

/// What surfaces that let light through show.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Refraction {
    /// The environment alone.
    #[default]
    Environment,
    /// The second input of the pass, which is a picture of the rest of the scene.
    Backdrop,
    /// They are not drawn, since this is that picture.
    LeftOut,
}

/// The number that [`Purpose::Surfaces`] writes for each node, less 1.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Tags {
    /// Its index.
    #[default]
    Index,
    /// 0, for a node that is not listed.
    Some(Rc<FxHashMap<u32, u32>>),
    /// A node that is not listed is not drawn.
    Only(Rc<FxHashMap<u32, u32>>),
}

impl Tags {
    #[inline]
    fn of(&self, node: u32) -> Option<u32> {
        match self {
            Self::Index => Some(node),
            Self::Some(tags) => Some(tags.get(&node).copied().unwrap_or(0)),
            Self::Only(tags) => tags.get(&node).copied(),
        }
    }
}

impl Request {
    pub fn new(
        viewpoint: Viewpoint,
        viewport: Rect,
        purpose: Purpose,
        targets: Rc<TargetLayout>,
        settings: &Settings,
    ) -> Self {
        let Settings { culling, batching, .. } = *settings;
        let (snap, own_texture, lighting, clip_plane, hidden, material, outputs, tags, refraction) = Default::default();
        Self {
            viewpoint,
            crop: Crop::NONE,
            viewport,
            purpose,
            targets,
            pixel_scale: 1.0,
            snap,
            culling,
            batching,
            own_texture,
            lighting,
            clip_plane,
            hidden,
            material,
            outputs,
            tags,
            refraction,
        }
    }

    #[inline]
    fn material_of<'m>(&'m self, mesh: &'m Mesh) -> &'m Material {
        self.material.as_ref().unwrap_or(&mesh.material)
    }

    /// The camera's projection, with the clip plane in place of its near plane (Lengyel's oblique frustum).
    fn camera_to_clip(&self) -> Mat4 {
        let lens = self.viewpoint.camera_to_clip();
        let Some(plane) = self.clip_plane else { return lens };
        let plane = (self.viewpoint.rotation().inverse() * plane.truncate()).extend(plane.w);
        let furthest = lens.inverse() * Vec4::new(plane.x.signum(), plane.y.signum(), 1.0, 1.0);
        let mut rows = lens.transpose();
        rows.z_axis = plane / plane.dot(furthest).max(f32::MIN_POSITIVE);
        rows.transpose()
    }
}

/// While these stand still, no mesh looks different.
pub(crate) type Counters = [u64; 4];

/// A scene and the things that it is drawn with.
pub(crate) struct Context<'a> {
    pub device: &'a mut Device,
    pub resources: &'a mut Resources,
    pub scene: &'a Scene,
    pub tracker: &'a Tracker,
}

impl<'a> Context<'a> {
    pub fn counters(&self) -> Counters {
        [self.tracker.revision(), shared_epoch().0, Geometry::epoch(), self.resources.pipelines.trims()]
    }

    /// The shown lights on some layers, with the indices of their nodes.
    pub fn lights(&self, layers: Layers) -> impl Iterator<Item = (u32, &'a Light)> + use<'a> {
        let scene = self.scene;
        self.tracker.lights().filter_map(move |index| {
            let (_, node) = scene.at_index(index as usize).filter(|(_, node)| node.layers().intersects(layers))?;
            Some((index, node.light()?))
        })
    }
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
    /// Whether a draw reads [`Refraction::Backdrop`].
    pub refracts: bool,
    /// What the draws were made for, and the counters that stood then.
    built_for: Option<(Request, Counters)>,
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
    poses: DataTexture,
    /// For each material that the table holds for the batch being made, its first row.
    table_rows: FxHashMap<ResourceId, u32>,
    /// By material and shader, where its values lie in `uniforms`. Draws that share a block need not bind it again.
    value_blocks: FxHashMap<(ResourceId, ResourceId), u64>,
}

/// `View` in the materials' `interface.wgsl`.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
pub(crate) struct ViewBlock {
    matrices: [Mat4; 4],
    eye_and_time: Vec4,
    forward_and_perspective: Vec4,
    size: Vec2,
    corner: Vec2,
    pixel_scale: Vec4,
    crop: [Vec2; 2],
}

impl MeshList {
    /// Brings the draws up to date.
    pub fn update(&mut self, context: &mut Context<'_>, request: Request, time: f32) -> chiaro_core::Result<()> {
        self.data.view.push(&view_block(&request, time));
        let view = self.data.view.upload(context.device, BufferUsage::Uniform)?;
        let wanted = (request, context.counters());
        if self.built_for.as_ref() != Some(&wanted) {
            self.built_for = None;
            self.fault = self.visible.collect(context, &wanted.0);
            self.batch(context, &wanted.0);
            self.emit(context, &wanted.0, view)?;
            self.built_for = Some(wanted);
        }
        Ok(())
    }

    #[cfg(test)]
    pub fn opaque_nodes(&self) -> impl Iterator<Item = u32> {
        self.visible.opaque.iter().map(|item| item.node)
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
        let Data { view, instances, colors, uniforms, table, poses, .. } = &mut self.data;
        [view, instances, colors, uniforms].into_iter().for_each(|stream| stream.free(device));
        table.free(device);
        poses.free(device);
        self.built_for = None;
    }
}

pub(crate) fn view_block(request: &Request, time: f32) -> ViewBlock {
    let Request { viewpoint, crop, viewport, pixel_scale, .. } = request;
    let (to_camera, to_clip) = (viewpoint.world_to_camera(), crop.matrix() * request.camera_to_clip());
    ViewBlock {
        matrices: [to_camera, to_clip, to_clip * to_camera, to_clip * Mat4::from_quat(viewpoint.rotation().inverse())],
        eye_and_time: viewpoint.position().extend(time),
        forward_and_perspective: viewpoint.forward().extend(viewpoint.camera().is_perspective().into()),
        size: viewport.size().into(),
        corner: Vec2::new(viewport.x as f32, viewport.y as f32),
        pixel_scale: Vec4::splat(*pixel_scale),
        crop: [crop.scale, crop.offset],
    }
}
