use std::num::NonZeroU32;

use chiaro_core::Color;
use chiaro_geometry::Angle;
use chiaro_light::Light;
use glam::{Affine3A, Quat, Vec3};

use crate::{Camera, Clipping, Layers, Mesh, Transform};

/// Names a node of a [`Scene`](crate::Scene). Once the node is removed, the id names nothing, and so does it in any
/// other scene but a clone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    pub(crate) index: u32,
    pub(crate) generation: NonZeroU32,
}

impl NodeId {
    /// A small number that no other live node of the scene has, for tables kept beside a scene. It is reused.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// A node that only holds children.
#[derive(Clone, Copy, Debug, Default)]
pub struct Group;

/// What a node holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum NodeContent {
    /// Nothing.
    #[default]
    Group,
    /// Something to draw.
    Mesh(Mesh),
    /// A light.
    Light(Box<Light>),
    /// A camera.
    Camera(Camera),
}

/// Kept out of line, since a frame costs more the larger a node is.
#[derive(Clone, Debug, Default)]
struct Extras {
    name: Option<Box<str>>,
    glow: Option<Color>,
    outline: Option<Color>,
    frame_aspect: Option<f32>,
    clipping: Option<Box<Clipping>>,
}

/// A pose with something in it. Its methods work in the parent's space or its own; those that need the world's are on
/// [`Scene`](crate::Scene).
#[derive(Clone, Debug)]
pub struct Node {
    transform: Transform,
    content: NodeContent,
    extras: Option<Box<Extras>>,
    layers: Layers,
    render_order: i32,
    visible: bool,
}

impl Node {
    /// What it holds.
    #[inline]
    pub fn content(&self) -> &NodeContent {
        &self.content
    }

    /// What it holds, to change or replace.
    pub fn content_mut(&mut self) -> &mut NodeContent {
        &mut self.content
    }

    /// Its mesh, if it holds one.
    #[inline]
    pub fn mesh(&self) -> Option<&Mesh> {
        if let NodeContent::Mesh(mesh) = &self.content { Some(mesh) } else { None }
    }

    /// Its mesh, if it holds one.
    pub fn mesh_mut(&mut self) -> Option<&mut Mesh> {
        if let NodeContent::Mesh(mesh) = &mut self.content { Some(mesh) } else { None }
    }

    /// Its light, if it holds one.
    #[inline]
    pub fn light(&self) -> Option<&Light> {
        if let NodeContent::Light(light) = &self.content { Some(light) } else { None }
    }

    /// Its light, if it holds one.
    pub fn light_mut(&mut self) -> Option<&mut Light> {
        if let NodeContent::Light(light) = &mut self.content { Some(light) } else { None }
    }

    /// Its reflection probe, if it holds one.
    pub fn probe_mut(&mut self) -> Option<&mut chiaro_light::ReflectionProbe> {
        if let chiaro_light::LightKind::Probe(probe) = &mut self.light_mut()?.kind { Some(probe) } else { None }
    }

    /// Its camera, if it holds one.
    pub fn camera(&self) -> Option<&Camera> {
        if let NodeContent::Camera(camera) = &self.content { Some(camera) } else { None }
    }

    /// Its camera, if it holds one.
    pub fn camera_mut(&mut self) -> Option<&mut Camera> {
        if let NodeContent::Camera(camera) = &mut self.content { Some(camera) } else { None }
    }

    /// For a camera, the width over the height of a frame that must be seen whole. In a narrower picture the camera sees
    /// more above and below, where it would otherwise lose the sides. The cameras of glTF files have one.
    pub fn frame_aspect(&self) -> Option<f32> {
        self.extras.as_ref()?.frame_aspect
    }

    /// Sets its [frame](Self::frame_aspect). `None`, or a value that is not finite and above 0, takes it away.
    pub fn set_frame_aspect(&mut self, aspect: impl Into<Option<f32>>) {
        let aspect = aspect.into().filter(|aspect| aspect.is_finite() && *aspect > 0.0);
        self.extras.get_or_insert_default().frame_aspect = aspect;
    }

    /// Its name, if it has one. Names need not be unique.
    pub fn name(&self) -> Option<&str> {
        self.extras.as_ref()?.name.as_deref()
    }

    /// Names it.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.extras.get_or_insert_default().name = Some(name.into().into());
    }

    /// Its own visibility. It is drawn only if its ancestors are visible too.
    #[inline]
    pub fn is_visible(&self) -> bool {
        self.visible
    }

    /// Shows or hides it and all below it, lights included.
    pub fn set_visible(&mut self, visible: bool) {
        self.visible = visible;
    }

    /// The layers that it is on or, for a camera, that it sees. Children have their own.
    #[inline]
    pub fn layers(&self) -> Layers {
        self.layers
    }

    /// Sets the layers that it is on or, for a camera, that it sees.
    pub fn set_layers(&mut self, layers: Layers) {
        self.layers = layers;
    }

    /// Among opaque meshes, and among blended ones, a lower order is drawn first. Children have their own.
    #[inline]
    pub fn render_order(&self) -> i32 {
        self.render_order
    }

    /// Sets the order in which it is drawn. The default is 0.
    pub fn set_render_order(&mut self, order: i32) {
        self.render_order = order;
    }

    /// The colour in which it and all below it glow, where the picture has the effect `glow`.
    #[inline]
    pub fn glow(&self) -> Option<Color> {
        self.extras.as_ref()?.glow
    }

    /// Sets its [glow](Self::glow), or takes it away with `None`.
    pub fn set_glow(&mut self, color: impl Into<Option<Color>>) {
        self.extras.get_or_insert_default().glow = color.into();
    }

    /// The colour of the line around it and all below it, where the picture has the effect `outline`.
    #[inline]
    pub fn outline(&self) -> Option<Color> {
        self.extras.as_ref()?.outline
    }

    /// Sets its [outline](Self::outline), or takes it away with `None`.
    pub fn set_outline(&mut self, color: impl Into<Option<Color>>) {
        self.extras.get_or_insert_default().outline = color.into();
    }

    /// The planes that cut it and all its descendants, in its own space. Those of a camera cut all that it sees, and
    /// are in world space.
    #[inline]
    pub fn clipping(&self) -> Option<&Clipping> {
        self.extras.as_ref()?.clipping.as_deref()
    }

    /// Its [clipping](Self::clipping), to change.
    pub fn clipping_mut(&mut self) -> Option<&mut Clipping> {
        self.extras.as_mut()?.clipping.as_deref_mut()
    }

    /// Sets its [clipping](Self::clipping), or takes it away with `None`.
    pub fn set_clipping(&mut self, clipping: impl Into<Option<Clipping>>) {
        self.extras.get_or_insert_default().clipping = clipping.into().map(Box::new);
    }

    /// Its pose in its parent's space.
    #[inline]
    pub fn transform(&self) -> &Transform {
        &self.transform
    }

    /// Sets its pose in its parent's space, from a [`Transform`] or a matrix.
    pub fn set_transform(&mut self, transform: impl Into<Transform>) {
        self.transform = transform.into();
    }

    /// Its position in its parent's space.
    pub fn position(&self) -> Vec3 {
        self.transform.translation
    }

    /// Sets its position in its parent's space.
    #[inline]
    pub fn set_position(&mut self, position: Vec3) {
        self.transform.translation = position;
    }

    /// Its orientation in its parent's space.
    pub fn rotation(&self) -> Quat {
        self.transform.rotation
    }

    /// Sets its orientation in its parent's space.
    #[inline]
    pub fn set_rotation(&mut self, rotation: Quat) {
        self.transform.rotation = rotation.normalize();
    }

    /// Its size along its own axes.
    pub fn scale(&self) -> Vec3 {
        self.transform.scale
    }

    /// Sets its size along its own axes.
    #[inline]
    pub fn set_scale(&mut self, scale: Vec3) {
        self.transform.scale = scale;
    }

    /// Moves it along its parent's axes.
    pub fn translate(&mut self, offset: Vec3) {
        self.transform.translation += offset;
    }

    /// Moves it along its own axes, in its parent's units.
    pub fn translate_local(&mut self, offset: Vec3) {
        self.translate(self.rotation() * offset);
    }

    /// Turns it where it stands, about its parent's axes.
    pub fn rotate(&mut self, rotation: Quat) {
        self.set_rotation(rotation * self.rotation());
    }

    /// Turns it about its own axes.
    pub fn rotate_local(&mut self, rotation: Quat) {
        self.set_rotation(self.rotation() * rotation);
    }

    /// Turns it about its own X axis.
    pub fn rotate_x(&mut self, angle: Angle) {
        self.rotate_local(Quat::from_rotation_x(angle.to_radians()));
    }

    /// Turns it about its own Y axis.
    pub fn rotate_y(&mut self, angle: Angle) {
        self.rotate_local(Quat::from_rotation_y(angle.to_radians()));
    }

    /// Turns it about its own Z axis.
    pub fn rotate_z(&mut self, angle: Angle) {
        self.rotate_local(Quat::from_rotation_z(angle.to_radians()));
    }

    /// Stretches it where it stands, along its parent's axes.
    pub fn stretch(&mut self, factors: Vec3) {
        let position = self.position();
        self.apply_matrix(Affine3A::from_scale(factors));
        self.set_position(position);
    }

    /// Stretches it along its own axes.
    pub fn stretch_local(&mut self, factors: Vec3) {
        self.transform.scale *= factors;
    }

    /// Applies a matrix in its parent's space, after its pose.
    pub fn apply_matrix(&mut self, matrix: Affine3A) {
        self.set_transform(matrix * self.transform.to_affine());
    }

    /// Applies a matrix in its own space, before its pose.
    pub fn apply_matrix_local(&mut self, matrix: Affine3A) {
        self.set_transform(self.transform.to_affine() * matrix);
    }
}

impl From<NodeContent> for Node {
    fn from(content: NodeContent) -> Self {
        Self {
            transform: Transform::IDENTITY,
            content,
            extras: None,
            layers: Layers::DEFAULT,
            render_order: 0,
            visible: true,
        }
    }
}

impl From<Group> for Node {
    fn from(_: Group) -> Self {
        NodeContent::Group.into()
    }
}

impl From<Mesh> for Node {
    fn from(mesh: Mesh) -> Self {
        NodeContent::Mesh(mesh).into()
    }
}

impl From<Camera> for Node {
    fn from(camera: Camera) -> Self {
        NodeContent::Camera(camera).into()
    }
}

macro_rules! light_nodes {
    ($($light:ident)*) => {$(
        impl From<chiaro_light::$light> for Node {
            fn from(light: chiaro_light::$light) -> Self {
                NodeContent::Light(Box::new(light.into())).into()
            }
        }
    )*};
}

light_nodes!(Light AmbientLight HemisphereLight DirectionalLight PointLight SpotLight BlobShadow ReflectionProbe);
