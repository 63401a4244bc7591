//! Poses in world space. They are worked out when asked for, so they are never out of date.

use chiaro_core::Size;
use chiaro_geometry::{Aabb, Angle};
use glam::{Affine3A, Vec3};

use crate::transform::facing;
use crate::{Camera, NodeId, Projection, Scene, SceneError, Viewpoint};

impl Scene {
    /// From a node's space to the world's.
    #[track_caller]
    pub fn world_transform(&self, id: NodeId) -> Affine3A {
        self.ancestors(id).fold(self[id].transform().to_affine(), |below, it| self[it].transform().to_affine() * below)
    }

    /// Where a node is in the world.
    #[track_caller]
    pub fn world_position(&self, id: NodeId) -> Vec3 {
        self.world_transform(id).translation.into()
    }

    /// The unit direction in the world of a node's −Z.
    #[track_caller]
    pub fn world_direction(&self, id: NodeId) -> Vec3 {
        (-self.world_transform(id).z_axis).normalize_or_zero().into()
    }

    /// Moves a node to a place in the world. Nothing happens below a parent that is scaled to nothing.
    #[track_caller]
    pub fn set_world_position(&mut self, id: NodeId, position: Vec3) {
        let local =
            self.world_to_space_of(self.parent(id)).map_or(self[id].position(), |it| it.transform_point3(position));
        self[id].set_position(local);
    }

    /// Turns a node's −Z towards a point in the world, with its +Y upwards. Its scale stays.
    #[track_caller]
    pub fn look_at(&mut self, id: NodeId, target: Vec3) {
        self.set_direction(id, target - self.world_position(id));
    }

    /// Turns a node's −Z along a direction in the world, with its +Y upwards. A zero direction changes nothing.
    #[track_caller]
    pub fn set_direction(&mut self, id: NodeId, direction: Vec3) {
        self.orient(id, direction, Vec3::Y);
    }

    /// [`set_direction`](Self::set_direction) with another idea of up.
    #[track_caller]
    pub fn orient(&mut self, id: NodeId, direction: Vec3, up: Vec3) {
        // A node that is mirrored along Z faces the other way.
        let direction = direction * self[id].scale().z.signum();
        let into_parent = self.world_to_space_of(self.parent(id));
        if let Some(rotation) =
            into_parent.and_then(|it| facing(it.transform_vector3(direction), it.transform_vector3(up)))
        {
            self[id].set_rotation(rotation);
        }
    }

    /// Moves a node under another, or to the top level with `None`, and leaves it where it is in the world.
    pub fn reparent_in_place(&mut self, id: NodeId, parent: impl Into<Option<NodeId>>) -> Result<(), SceneError> {
        let parent = parent.into();
        self.require(id, "node")?;
        parent.map(|parent| self.require(parent, "parent")).transpose()?;
        let into_parent = self.world_to_space_of(parent);
        let into_parent = into_parent.ok_or_else(|| SceneError::Collapsed(self.describe(parent.unwrap_or(id))))?;
        let local = into_parent * self.world_transform(id);
        self.reparent(id, parent)?;
        self[id].set_transform(local);
        Ok(())
    }

    /// Every node that is shown, with its world transform, each before its children.
    pub fn shown(&self) -> impl Iterator<Item = (NodeId, Affine3A)> {
        self.roots().flat_map(|root| self.shown_from(root))
    }

    /// A box in world space around all shown meshes.
    pub fn bounds(&self) -> Aabb {
        self.bounds_over(self.shown())
    }

    /// A box in world space around the visible meshes among a node and all below it.
    pub fn bounds_of(&self, id: NodeId) -> Aabb {
        self.bounds_over(self.shown_from(id))
    }

    /// A camera as it stands now, looking through a viewport of the given size.
    pub fn viewpoint(&self, camera: NodeId, size: impl Into<Size>) -> Result<Viewpoint, SceneError> {
        let size = size.into();
        let mut lens = self.lens(camera)?;
        let node = &self[camera];
        let widening = node.frame_aspect().map_or(1.0, |frame| frame / size.aspect());
        if widening > 1.0 && widening.is_finite() {
            let half_height = lens.half_height_at(1.0) * widening;
            match &mut lens.projection {
                Projection::Perspective { fov } => *fov = Angle::radians(2.0 * half_height.atan()),
                Projection::Orthographic { height } => *height = 2.0 * half_height,
            }
        }
        Viewpoint::new(lens, &self.world_transform(camera), size, node.layers())
    }

    pub(crate) fn lens(&self, camera: NodeId) -> Result<Camera, SceneError> {
        let node = self.require(camera, "camera")?;
        node.camera().copied().ok_or_else(|| SceneError::NotACamera(self.describe(camera)))
    }

    /// Moves a camera, without turning it, so that the box around all shown meshes just fits in a picture of the given
    /// aspect, and sets its clip planes around that box. A [`Framing`](crate::Framing) fits more closely.
    pub fn fit_camera(&mut self, camera: NodeId, aspect: f32) -> Result<(), SceneError> {
        let (view, bounds) = (self.viewpoint(camera, (1, 1))?, self.bounds());
        if !bounds.is_empty() {
            let mut lens = self.lens(camera)?;
            let position = bounds.center() - view.forward() * lens.fit_distance(&bounds, view.rotation(), aspect);
            lens.fit_clip(&bounds, position, view.forward());
            self.set_world_position(camera, position);
            *self[camera].content_mut() = crate::NodeContent::Camera(lens);
        }
        Ok(())
    }

    fn shown_from(&self, id: NodeId) -> impl Iterator<Item = (NodeId, Affine3A)> {
        let mut waiting =
            Vec::from_iter(self.get(id).filter(|node| node.is_visible()).map(|_| (id, self.world_transform(id))));
        std::iter::from_fn(move || {
            let (id, world) = waiting.pop()?;
            let first = waiting.len();
            let visible = self.children(id).filter(|&child| self[child].is_visible());
            waiting.extend(visible.map(|child| (child, world * self[child].transform().to_affine())));
            waiting[first..].reverse();
            Some((id, world))
        })
    }

    fn bounds_over(&self, nodes: impl Iterator<Item = (NodeId, Affine3A)>) -> Aabb {
        let each = nodes
            .filter(|(_, world)| world.is_finite())
            .filter_map(|(id, world)| Some(self[id].mesh()?.bounds_around(self.posed_geometry(id)?.bounds(), &world)));
        each.fold(Aabb::EMPTY, |all, one| all.union(&one))
    }

    fn world_to_space_of(&self, node: Option<NodeId>) -> Option<Affine3A> {
        node.map_or(Some(Affine3A::IDENTITY), |id| invert(&self.world_transform(id)))
    }
}

pub(crate) fn invert(matrix: &Affine3A) -> Option<Affine3A> {
    Some(matrix.inverse()).filter(Affine3A::is_finite)
}
