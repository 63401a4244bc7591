//! How a pass looks at the scene, and the uniform block that tells its shaders.

use chiaro_core::Rect;
use chiaro_core::gpu::DeviceLimits;
use chiaro_scene::Viewpoint;
use glam::{Mat4, Vec2, Vec4};

use super::DepthSlices;
use crate::gpu::Stream;
use crate::tiles::Crop;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ViewParams {
    pub viewpoint: Viewpoint,
    /// The part of what it sees that is drawn.
    pub crop: Crop,
    /// In the pixels being drawn.
    pub viewport: Rect,
    /// Pixels being drawn in one pixel of a line's width.
    pub pixel_scale: f32,
    /// Pixels of the target in one world unit, if meshes are to be moved onto that grid.
    pub snap: Option<f32>,
    /// Only what lies on the positive side of this plane is drawn. It takes positions less the camera's.
    pub clip_plane: Option<Vec4>,
    pub slices: DepthSlices,
}

/// `View` in the materials' `interface.wgsl`.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
pub(crate) struct ViewBlock {
    world_to_camera: Mat4,
    camera_to_clip: Mat4,
    world_to_clip: Mat4,
    relative_to_clip: Mat4,
    eye_and_time: Vec4,
    forward_and_perspective: Vec4,
    size: Vec2,
    corner: Vec2,
    pixel_scale: Vec4,
    crop: [Vec2; 2],
}

impl ViewParams {
    /// The bytes from one slice's block to the next.
    pub(super) const BLOCK_STRIDE: u64 =
        (size_of::<ViewBlock>() as u64).next_multiple_of(DeviceLimits::UNIFORM_ALIGNMENT);

    /// All that a camera sees, filling a viewport.
    pub fn new(viewpoint: Viewpoint, viewport: Rect) -> Self {
        let slices = DepthSlices::ONE;
        Self { viewpoint, crop: Crop::NONE, viewport, pixel_scale: 1.0, snap: None, clip_plane: None, slices }
    }

    /// The block of the whole view, as if it had one slice.
    pub fn block(&self, time: f32) -> ViewBlock {
        self.block_with(self.viewpoint.camera_to_clip(), time)
    }

    /// Writes the block of each slice.
    pub(super) fn write_blocks(&self, stream: &mut Stream, time: f32) {
        let whole = self.viewpoint.camera_to_clip();
        let aspect = self.viewpoint.size().x / self.viewpoint.size().y;
        for slice in 0..self.slices.count() {
            let projection = self.slices.camera(self.viewpoint.camera(), slice).matrix(aspect).unwrap_or(whole);
            stream.start_block();
            stream.push(&self.block_with(projection, time));
        }
    }

    fn block_with(&self, projection: Mat4, time: f32) -> ViewBlock {
        let Self { viewpoint, crop, viewport, .. } = self;
        let world_to_camera = viewpoint.world_to_camera();
        let camera_to_clip = crop.matrix() * self.with_clip_plane(projection);
        ViewBlock {
            world_to_camera,
            camera_to_clip,
            world_to_clip: camera_to_clip * world_to_camera,
            relative_to_clip: camera_to_clip * Mat4::from_quat(viewpoint.rotation().inverse()),
            eye_and_time: viewpoint.position().extend(time),
            forward_and_perspective: viewpoint.forward().extend(viewpoint.camera().is_perspective().into()),
            size: viewport.size().into(),
            corner: Vec2::new(viewport.x as f32, viewport.y as f32),
            pixel_scale: Vec4::splat(self.pixel_scale),
            crop: [crop.scale, crop.offset],
        }
    }

    /// A projection with the clip plane in place of its near plane, which is Lengyel's oblique frustum.
    fn with_clip_plane(&self, projection: Mat4) -> Mat4 {
        let Some(plane) = self.clip_plane else { return projection };
        let plane = (self.viewpoint.rotation().inverse() * plane.truncate()).extend(plane.w);
        let furthest = projection.inverse() * Vec4::new(plane.x.signum(), plane.y.signum(), 1.0, 1.0);
        let mut rows = projection.transpose();
        rows.z_axis = plane / plane.dot(furthest).max(f32::MIN_POSITIVE);
        rows.transpose()
    }
}
