//! How a pass looks at the scene, and the uniform block that tells its shaders.

use chiaro_core::Rect;
use chiaro_core::gpu::DeviceLimits;
use chiaro_scene::Viewpoint;
use glam::{Mat4, Vec2, Vec3, Vec4};

use super::DepthSlices;
use crate::gpu::Stream;
use crate::tiles::Crop;

/// From the middle of a pixel to each of its four samples, from the top down. It is the pattern that Vulkan, Direct3D
/// and Metal call standard.
pub(crate) const SAMPLE_OFFSETS: [Vec2; 4] =
    [Vec2::new(-0.125, -0.375), Vec2::new(0.375, -0.125), Vec2::new(-0.375, 0.125), Vec2::new(0.125, 0.375)];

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
    /// Whether it has blocks for each of [`SAMPLE_OFFSETS`], which put that sample in the middle of its pixel.
    pub is_drawn_per_sample: bool,
    /// Whether the image is laid over something unknown, which glass must let through by its alpha.
    pub is_cut_out: bool,
    /// The distances along the view direction between which translucent surfaces lie.
    pub translucent_span: Vec2,
    /// The part of the whole picture that a detailed backdrop shows.
    pub detail_crop: Crop,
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
    pixel_scale: f32,
    is_cut_out: f32,
    translucent_span: Vec2,
    crop: [Vec2; 2],
    detail_crop: [Vec2; 2],
}

impl ViewParams {
    /// The bytes from one slice's block to the next.
    pub(super) const BLOCK_STRIDE: u64 =
        (size_of::<ViewBlock>() as u64).next_multiple_of(DeviceLimits::UNIFORM_ALIGNMENT);

    /// All that a camera sees, filling a viewport.
    pub fn new(viewpoint: Viewpoint, viewport: Rect) -> Self {
        Self {
            viewpoint,
            crop: Crop::NONE,
            viewport,
            pixel_scale: 1.0,
            snap: None,
            clip_plane: None,
            slices: DepthSlices::ONE,
            is_drawn_per_sample: false,
            is_cut_out: false,
            translucent_span: Vec2::ZERO,
            detail_crop: Crop::NONE,
        }
    }

    /// The block of the whole view, as if it had one slice.
    pub fn block(&self, time: f32) -> ViewBlock {
        self.block_with(self.viewpoint.camera_to_clip(), Vec2::ZERO, time)
    }

    /// What the depth buffer would hold for a point at a place in the whole picture, and a distance along the view direction.
    pub fn stored_depth(&self, device_position: Vec2, distance: f32) -> f32 {
        let size = self.viewpoint.size();
        let across = device_position * size / size.y * self.viewpoint.camera().half_height_at(distance);
        let slice = self.slices.at(distance);
        let clip = self.with_clip_plane(self.projection_of(slice)) * across.extend(-distance).extend(1.0);
        let range = self.slices.depth_range(slice);
        if clip.w > 0.0 { range.near + (range.far - range.near) * (clip.z / clip.w).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// From the device coordinates of the whole picture, and depth, to a position less the camera's. It ignores slices.
    pub(super) fn clip_to_relative(&self) -> Mat4 {
        let projection = self.with_clip_plane(self.viewpoint.camera_to_clip());
        Mat4::from_quat(self.viewpoint.rotation()) * projection.as_dmat4().inverse().as_mat4()
    }

    /// The bytes that the blocks of one sample take.
    pub(super) fn sample_stride(&self) -> u64 {
        self.slices.count() as u64 * Self::BLOCK_STRIDE
    }

    /// Writes the block of each slice, for each sample in turn.
    pub(super) fn write_blocks(&self, stream: &mut Stream, time: f32) {
        let offsets = if self.is_drawn_per_sample { &SAMPLE_OFFSETS[..] } else { &[Vec2::ZERO] };
        for &offset in offsets {
            for slice in 0..self.slices.count() {
                stream.start_block();
                stream.push(&self.block_with(self.projection_of(slice), offset, time));
            }
        }
    }

    fn projection_of(&self, slice: usize) -> Mat4 {
        let aspect = self.viewpoint.size().x / self.viewpoint.size().y;
        self.slices.camera(self.viewpoint.camera(), slice).matrix(aspect).unwrap_or(self.viewpoint.camera_to_clip())
    }

    fn block_with(&self, projection: Mat4, sample_offset: Vec2, time: f32) -> ViewBlock {
        let Self { viewpoint, crop, viewport, .. } = self;
        let world_to_camera = viewpoint.world_to_camera();
        let shift = sample_offset * Vec2::new(-2.0, 2.0) / Vec2::from(viewport.size());
        let camera_to_clip =
            Mat4::from_translation(Vec3::from((shift, 0.0))) * crop.matrix() * self.with_clip_plane(projection);
        ViewBlock {
            world_to_camera,
            camera_to_clip,
            world_to_clip: camera_to_clip * world_to_camera,
            relative_to_clip: camera_to_clip * Mat4::from_quat(viewpoint.rotation().inverse()),
            eye_and_time: viewpoint.position().extend(time),
            forward_and_perspective: viewpoint.forward().extend(viewpoint.camera().is_perspective().into()),
            size: viewport.size().into(),
            corner: Vec2::new(viewport.x as f32, viewport.y as f32),
            pixel_scale: self.pixel_scale,
            is_cut_out: self.is_cut_out.into(),
            translucent_span: self.translucent_span,
            crop: [crop.scale, crop.offset],
            detail_crop: [self.detail_crop.scale, self.detail_crop.offset],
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
