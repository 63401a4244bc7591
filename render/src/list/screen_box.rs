//! Where in a picture an item may lie, and how many times a ray may meet it.

use chiaro_core::Rect;
use chiaro_geometry::Aabb;
use chiaro_material::Sides;
use chiaro_scene::Viewpoint;
use glam::{Affine3A, Vec2};

use super::collect::Visible;
use super::group::{Copies, GroupKey};
use super::sort::Item;
use super::{Context, ViewParams};
use crate::resources::DrawMode;

/// Stands for a number of layers that is not known.
pub(crate) const MANY_LAYERS: u32 = u32::MAX;
/// Finding out whether a larger mesh is convex would hold up its first frame.
const MOST_CONVEX_CORNERS: u32 = 100_000;

/// A box in the device coordinates of the whole picture, between two distances along the view direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenBox {
    pub low: Vec2,
    pub high: Vec2,
    pub nearest: f32,
    pub furthest: f32,
}

impl ScreenBox {
    pub const EMPTY: Self =
        Self { low: Vec2::INFINITY, high: Vec2::NEG_INFINITY, nearest: f32::INFINITY, furthest: f32::NEG_INFINITY };

    fn everywhere(viewpoint: &Viewpoint) -> Self {
        Self { low: Vec2::NEG_ONE, high: Vec2::ONE, nearest: viewpoint.camera().near, furthest: viewpoint.camera().far }
    }

    fn around(local: &Aabb, world: &Affine3A, viewpoint: &Viewpoint) -> Self {
        let to_relative = Affine3A::from_translation(-viewpoint.position()) * *world;
        let to_clip = viewpoint.relative_to_clip();
        let mut all = Self::EMPTY;
        for corner in local.corners() {
            let relative = to_relative.transform_point3(corner);
            let clip = to_clip * relative.extend(1.0);
            let depth = relative.dot(viewpoint.forward());
            let point = Vec2::new(clip.x, clip.y) / clip.w;
            // What reaches behind the camera may be anywhere in the picture.
            let (low, high) = if clip.w > 0.0 { (point, point) } else { (Vec2::NEG_ONE, Vec2::ONE) };
            all = all.union(&Self { low, high, nearest: depth, furthest: depth });
        }
        all
    }

    pub fn union(&self, other: &Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            nearest: self.nearest.min(other.nearest),
            furthest: self.furthest.max(other.furthest),
        }
    }

    /// Whether the two may share a pixel.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.low.cmplt(other.high).all() && other.low.cmplt(self.high).all()
    }

    /// Whether no part of it is in front of any part of another, but by rounding.
    pub fn is_behind(&self, other: &Self) -> bool {
        self.nearest >= other.furthest - 1e-5 * other.furthest.abs()
    }

    /// The pixels of a view that it may touch.
    pub fn pixels(&self, view: &ViewParams) -> Rect {
        let size = Vec2::from(view.viewport.size());
        let pixel = |point: Vec2| ((point - view.crop.offset) / view.crop.scale * Vec2::new(0.5, -0.5) + 0.5) * size;
        let [first, last] = [pixel(self.low), pixel(self.high)];
        let low = (first.min(last) - 1.0).floor().clamp(Vec2::ZERO, size).as_uvec2();
        let high = (first.max(last) + 1.0).ceil().clamp(Vec2::ZERO, size).as_uvec2();
        Rect::new(view.viewport.x + low.x, view.viewport.y + low.y, high.x - low.x, high.y - low.y)
    }
}

/// An item as a camera sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Footprint {
    pub bounds: ScreenBox,
    /// The most fragments that it has at different depths of one pixel.
    pub layers: u32,
}

impl Footprint {
    pub(super) fn of(context: &Context<'_>, view: &ViewParams, visible: &Visible, item: Item) -> Self {
        let key = &visible.groups[item.group as usize].key;
        let mesh = context.mesh(item.node);
        if key.batch.material.code.moves_vertices() {
            return Self { bounds: ScreenBox::everywhere(&view.viewpoint), layers: MANY_LAYERS };
        }
        let (world, _) = visible.pose(context, item);
        let local = context.tracker.posed(item.node).map_or_else(|| mesh.geometry.bounds(), |posed| posed.pose.bounds);
        let mut bounds = match key.copies {
            Copies::Instances => {
                ScreenBox::around(&mesh.bounds_around(local, &world), &Affine3A::IDENTITY, &view.viewpoint)
            }
            Copies::Items { .. } => ScreenBox::around(&local, &world, &view.viewpoint),
        };
        if context.resources.geometries.get(key.mesh).layout.mode != DrawMode::Triangles {
            let state = mesh.material.state();
            let reach = 2.0 * state.line_width.max(state.point_size) * view.snap.unwrap_or(1.0) / view.viewpoint.size();
            bounds.low -= reach;
            bounds.high += reach;
        }
        Self { bounds, layers: layers_of(context, key, item.node) }
    }
}

fn layers_of(context: &Context<'_>, key: &GroupKey, node: u32) -> u32 {
    let uploaded = context.resources.geometries.get(key.mesh);
    let geometry = &context.mesh(node).geometry;
    if uploaded.layout.mode != DrawMode::Triangles
        || key.copies == Copies::Instances
        || context.tracker.posed(node).is_some()
    {
        MANY_LAYERS
    } else if uploaded.is_flat || context.sections.cap(node).is_some() {
        1
    } else if geometry.version() == 0 && uploaded.elements <= MOST_CONVEX_CORNERS && geometry.is_convex() {
        if key.batch.material.sides == Sides::Both { 2 } else { 1 }
    } else {
        MANY_LAYERS
    }
}
