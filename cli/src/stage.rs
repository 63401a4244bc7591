//! Puts a camera and lights around a model.

use chiaro::assets::Summary;
use chiaro::prelude::*;

/// A model with a camera. The lights turn with the camera, so every side is seen well lit.
pub struct Stage {
    pub scene: Scene,
    pub camera: NodeId,
    /// Never a single point, so that there is always a size to fit.
    pub bounds: Aabb,
}

impl Stage {
    /// `None` if the model has nothing to draw.
    pub fn new(mut scene: Scene, fov: Angle, background: Color) -> Option<Self> {
        let bounds = Some(Summary::of(&scene).bounds).filter(|bounds| !bounds.is_empty())?;
        let padding = if bounds.size() == Vec3::ZERO { bounds.min.length().max(1.0) / 2.0 } else { 0.0 };
        let bounds = Aabb::new(bounds.min - padding, bounds.max + padding);
        scene.set_background(background);
        scene.add(AmbientLight::new(Color::WHITE).intensity(0.35));
        let camera = scene.add(Camera::perspective(fov));
        for (intensity, direction) in
            [(0.85, vec3(0.5, -0.65, -0.6)), (0.25, vec3(-0.8, 0.1, -0.5)), (0.4, vec3(-0.4, -0.6, 0.7))]
        {
            scene
                .add_child(camera, DirectionalLight::new(Color::WHITE).intensity(intensity).shining(direction))
                .ok()?;
        }
        Some(Self { scene, camera, bounds })
    }

    /// The direction from the model to a camera that shows it well: a three-quarter view, or a flat model face on.
    fn best_side(&self) -> Vec3 {
        let size = self.bounds.size();
        match size.to_array().map(|side| side < size.max_element() * 0.02) {
            [_, _, true] => Vec3::Z,
            [true, _, _] => Vec3::X,
            [_, true, _] => vec3(0.0, 0.8, 0.6),
            _ => vec3(0.42, 0.3, 0.86).normalize(),
        }
    }

    /// Places the camera, choosing what is not given so that the model fills the picture, and fits its clip planes.
    pub fn aim(&mut self, eye: Option<Vec3>, target: Option<Vec3>, aspect: f32) {
        let (bounds, target) = (self.bounds, target.unwrap_or(self.bounds.center()));
        let side = eye.and_then(|eye| (eye - target).try_normalize()).unwrap_or_else(|| self.best_side());
        self.scene.set_direction(self.camera, -side);
        let node = &mut self.scene[self.camera];
        let (rotation, mut camera) = (node.rotation(), node.camera().copied().unwrap_or_default());
        let reach = (bounds.max - target).max(target - bounds.min);
        let eye = eye.unwrap_or_else(|| {
            target + side * camera.fit(&Aabb::new(target - reach, target + reach), rotation, aspect)
        });
        camera.fit_clip(&bounds, eye, -side);
        *node = camera.at(eye).rotated(rotation);
    }
}
