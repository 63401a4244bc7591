use chiaro_core::Size;
use chiaro_geometry::{Aabb, Angle, Ray};
use chiaro_light::LightView;
use glam::camera::rh::proj::directx;
use glam::{Affine3A, Mat4, Quat, Vec2, Vec3};

use crate::transform::facing;
use crate::{Layers, SceneError};

/// How a camera flattens space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Far things are small.
    Perspective {
        /// The angle from the bottom of the picture to the top.
        fov: Angle,
    },
    /// Size does not depend on distance.
    Orthographic {
        /// World units from the bottom of the picture to the top.
        height: f32,
    },
}

/// A camera, which looks along its node's −Z. Its aspect follows its target, and the scale of its node is ignored.
///
/// A clip plane that you do not set follows the scene: the renderer moves it as far as it must to show everything in
/// front of the camera without z-fighting, at any scale. A plane is set by [`clip`](Self::clip), or by giving its field
/// another value than the default, and is then obeyed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// How it flattens space.
    pub projection: Projection,
    /// Once set, nothing closer is drawn. The default is 0.1.
    pub near: f32,
    /// Once set, nothing further is drawn. The default is 1000.
    pub far: f32,
    /// Whether both planes were set, even if to their defaults.
    is_clipped: bool,
}

impl Camera {
    const DEFAULT_NEAR: f32 = 0.1;
    const DEFAULT_FAR: f32 = 1000.0;

    /// A perspective camera with a vertical field of view.
    pub fn perspective(fov: Angle) -> Self {
        Self {
            projection: Projection::Perspective { fov },
            near: Self::DEFAULT_NEAR,
            far: Self::DEFAULT_FAR,
            is_clipped: false,
        }
    }

    /// An orthographic camera that sees `height` world units from bottom to top.
    pub fn orthographic(height: f32) -> Self {
        Self { projection: Projection::Orthographic { height }, ..Self::default() }
    }

    /// With these clip planes, which then no longer follow the scene.
    pub fn clip(self, near: f32, far: f32) -> Self {
        Self { near, far, is_clipped: true, ..self }
    }

    /// Whether the near plane was never set, and so follows the scene.
    pub fn has_automatic_near(&self) -> bool {
        !self.is_clipped && self.near == Self::DEFAULT_NEAR
    }

    /// Whether the far plane was never set, and so follows the scene.
    pub fn has_automatic_far(&self) -> bool {
        !self.is_clipped && self.far == Self::DEFAULT_FAR
    }

    /// How close an automatic near plane comes for the sake of a mesh whose box has this diagonal. A camera may stand
    /// inside the box, and the plane cannot come all the way.
    #[doc(hidden)]
    pub fn closest_automatic_near(diagonal: f32) -> f32 {
        if diagonal > 0.0 { (diagonal / 256.0).min(Self::DEFAULT_NEAR) } else { Self::DEFAULT_NEAR }
    }

    /// Half the height of what it sees at a distance.
    pub fn half_height_at(&self, distance: f32) -> f32 {
        match self.projection {
            Projection::Perspective { fov } => distance * (fov.to_radians() / 2.0).tan(),
            Projection::Orthographic { height } => height / 2.0,
        }
    }

    /// Whether far things are small.
    pub fn is_perspective(&self) -> bool {
        matches!(self.projection, Projection::Perspective { .. })
    }

    /// From its own space to clip space, whose depth runs from 0 to 1.
    pub fn matrix(&self, aspect: f32) -> Result<Mat4, SceneError> {
        let Self { near, far, .. } = *self;
        let bad = |cause: String| Err(SceneError::BadCamera(cause));
        if !(near < far && near.is_finite() && far.is_finite()) {
            return bad(format!("its near plane ({near}) must be finite and closer than its far plane ({far})"));
        }
        match self.projection {
            Projection::Perspective { .. } if near <= 0.0 => bad(format!("its near plane ({near}) must be above 0")),
            Projection::Perspective { fov } if fov.to_degrees() > 0.0 && fov.to_degrees() < 180.0 => {
                Ok(directx::perspective(fov.to_radians(), aspect, near, far))
            }
            Projection::Perspective { fov } => {
                bad(format!("its field of view ({}°) must be between 0° and 180°", fov.to_degrees()))
            }
            Projection::Orthographic { height } if height > 0.0 && height.is_finite() => {
                let (right, top) = (height * aspect / 2.0, height / 2.0);
                Ok(directx::orthographic(-right, right, -top, top, near, far))
            }
            Projection::Orthographic { height } => bad(format!("its height ({height}) must be above 0")),
        }
    }

    /// The distance from the centre of `bounds` at which a perspective camera with this orientation sees all of it.
    /// An orthographic camera also gets the height that does so.
    pub fn fit_distance(&mut self, bounds: &Aabb, rotation: Quat, aspect: f32) -> f32 {
        let corners = bounds.corners().map(|corner| rotation.inverse() * (corner - bounds.center()));
        let most = |measure: &dyn Fn(Vec3) -> f32| corners.into_iter().map(measure).fold(0.0, f32::max);
        let half_height = |corner: Vec3| corner.y.abs().max(corner.x.abs() / aspect) * Self::FIT_MARGIN;
        let radius = bounds.half_extents().length();
        match &mut self.projection {
            Projection::Perspective { fov } => {
                let slope = (fov.to_radians() / 2.0).tan();
                most(&|corner| corner.z + (half_height(corner) / slope).max(radius / 10.0))
            }
            Projection::Orthographic { height } => {
                *height = 2.0 * most(&half_height).max(radius / 10.0);
                2.0 * radius
            }
        }
    }

    /// Sets the clip planes close around `bounds`, as seen from `position` along the unit direction `forward`.
    pub fn fit_clip(&mut self, bounds: &Aabb, position: Vec3, forward: Vec3) {
        let depths = bounds.corners().map(|corner| (corner - position).dot(forward));
        let slack =
            (bounds.size().length() * 0.05).max(position.distance(bounds.center()) * 1e-3).max(f32::MIN_POSITIVE);
        self.far = depths.into_iter().fold(0.0, f32::max) + slack;
        // From inside the bounds, the near plane can come only so close before depth loses its precision.
        self.near = (depths.into_iter().fold(f32::MAX, f32::min) - slack).max(self.far * 1e-4);
    }

    /// The space left around what is fitted.
    const FIT_MARGIN: f32 = 1.08;
}

impl Default for Camera {
    /// A perspective camera of 60°.
    fn default() -> Self {
        Self::perspective(Angle::degrees(60.0))
    }
}

/// A camera at one place, looking through a viewport of one size. It converts between the world and pixels, which
/// count from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    camera: Camera,
    position: Vec3,
    rotation: Quat,
    size: Vec2,
    layers: Layers,
    camera_to_clip: Mat4,
}

impl Viewpoint {
    /// A camera whose node is at `world`. [`Scene::viewpoint`](crate::Scene::viewpoint) finds that for you.
    pub fn new(camera: Camera, world: &Affine3A, size: impl Into<Size>, layers: Layers) -> Result<Self, SceneError> {
        let size = size.into();
        let rotation = facing((-world.z_axis).into(), world.y_axis.into()).filter(|_| world.is_finite());
        let rotation =
            rotation.ok_or_else(|| SceneError::BadCamera("its pose is not finite, or is scaled to nothing".into()))?;
        let size = Vec2::from(size).max(Vec2::ONE);
        let camera_to_clip = camera.matrix(size.x / size.y)?;
        Ok(Self { camera, position: world.translation.into(), rotation, size, layers, camera_to_clip })
    }

    /// The camera.
    pub fn camera(&self) -> &Camera {
        &self.camera
    }

    /// Its position in the world.
    pub fn position(&self) -> Vec3 {
        self.position
    }

    /// Its orientation in the world.
    pub fn rotation(&self) -> Quat {
        self.rotation
    }

    /// The direction in which it looks.
    pub fn forward(&self) -> Vec3 {
        self.rotation * Vec3::NEG_Z
    }

    /// The size of its viewport in pixels.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// The layers that it sees.
    pub fn layers(&self) -> Layers {
        self.layers
    }

    /// The same with other clip planes.
    #[doc(hidden)]
    pub fn with_clip(self, near: f32, far: f32) -> Result<Self, SceneError> {
        let camera = self.camera.clip(near, far);
        Ok(Self { camera, camera_to_clip: camera.matrix(self.size.x / self.size.y)?, ..self })
    }

    /// The same, seeing other layers.
    #[doc(hidden)]
    pub fn with_layers(self, layers: Layers) -> Self {
        Self { layers, ..self }
    }

    /// The camera as lights and shadows need to know it.
    #[doc(hidden)]
    pub fn for_lights(&self) -> LightView {
        let (camera, shape) = (&self.camera, self.size / self.size.y);
        let (at_eye, Camera { near, far, .. }) = (camera.half_height_at(0.0), *camera);
        LightView {
            eye: self.position,
            rotation: self.rotation,
            half_size: shape * at_eye,
            slope: shape * (camera.half_height_at(1.0) - at_eye),
            near,
            far,
        }
    }

    /// The view matrix.
    pub fn world_to_camera(&self) -> Mat4 {
        Mat4::from_quat(self.rotation.inverse()) * Mat4::from_translation(-self.position)
    }

    /// The projection matrix.
    pub fn camera_to_clip(&self) -> Mat4 {
        self.camera_to_clip
    }

    /// From a world position less the camera's to clip space. Subtracting first keeps precision far from the origin.
    pub fn relative_to_clip(&self) -> Mat4 {
        self.camera_to_clip * Mat4::from_quat(self.rotation.inverse())
    }

    /// The pixel at which a point is seen, with its distance along the view direction as `z`. `None` if it is behind
    /// a perspective camera.
    pub fn project(&self, point: Vec3) -> Option<Vec3> {
        let local = self.rotation.inverse() * (point - self.position);
        let half_height = self.camera.half_height_at(-local.z);
        let pixel = self.size / 2.0 + Vec2::new(local.x, -local.y) / half_height * (self.size.y / 2.0);
        (half_height > 0.0).then(|| pixel.extend(-local.z))
    }

    /// The point seen at a pixel, at a distance along the view direction. The inverse of [`project`](Self::project).
    pub fn unproject(&self, pixel: Vec2, distance: f32) -> Vec3 {
        self.position + self.offset(pixel, distance)
    }

    /// The ray through a pixel, from the near plane on. The middle of the top left pixel is (0.5, 0.5).
    pub fn ray(&self, pixel: Vec2) -> Ray {
        let direction = if self.camera.is_perspective() { self.offset(pixel, 1.0) } else { self.forward() };
        Ray::new(self.unproject(pixel, self.camera.near), direction)
    }

    fn offset(&self, pixel: Vec2, distance: f32) -> Vec3 {
        let across = (pixel - self.size / 2.0) / (self.size.y / 2.0) * self.camera.half_height_at(distance);
        self.rotation * Vec3::new(across.x, -across.y, -distance)
    }
}
