//! A layout as a Chiaro scene, built from plain nodes through the public API.

use std::f32::consts::PI;

use chiaro::glam::Mat3;
use chiaro::prelude::*;

use crate::block::Block;
use crate::layout::*;

pub struct Workload {
    pub layout: Layout,
    pub scene: Scene,
    pub camera: NodeId,
    pub sways: bool,
    spinning: Vec<NodeId>,
    circling: Vec<NodeId>,
}

impl Workload {
    pub fn new(layout: Layout) -> chiaro::Result<Self> {
        let mut scene = Scene::new();
        let spinning = add_objects(&mut scene, &layout)?;
        if layout.ground {
            scene.add(Mesh::new(Plane::new(GROUND_SIZE, GROUND_SIZE), material(GROUND_COLOR)).casts_shadows(false));
        }
        let circling = add_lights(&mut scene, &layout);
        let camera = scene.add(camera(&layout));
        Ok(Self { layout, scene, camera, sways: false, spinning, circling })
    }

    pub fn effects(&self) -> Vec<Effect> {
        self.layout.bloom.then(Effect::bloom).into_iter().collect()
    }

    /// Turns each object into a half transparent ring. In `materials`, each then runs through its neighbours.
    pub fn make_translucent(&mut self) -> chiaro::Result<()> {
        let side = self.layout.cube_side;
        let ring = Geometry::new(Torus::new(side, 0.4 * side).segments(24, 12))?;
        let objects: Vec<_> = self.scene.roots().take(self.layout.positions.len()).collect();
        for (object, node) in objects.into_iter().enumerate() {
            let material = Pbr::new(color(self.layout.color(object)).with_alpha(0.5)).roughness(ROUGHNESS);
            self.scene[node] = Mesh::new(&ring, material).at(self.layout.positions[object].into());
        }
        Ok(())
    }

    pub fn update(&mut self, frame: u32) {
        if self.sways {
            self.scene[self.camera].rotate_y(Angle::degrees(if frame.is_multiple_of(2) { 0.1 } else { -0.1 }));
        }
        for (object, &node) in self.spinning.iter().enumerate() {
            self.scene[node].set_rotation(Quat::from_rotation_y(self.layout.angle(object, frame)));
        }
        for (light, &node) in self.circling.iter().enumerate() {
            self.scene[node].set_position(self.layout.light_position(light, frame).into());
        }
    }
}

fn color([red, green, blue]: [f32; 3]) -> Color {
    Color::linear(red, green, blue)
}

fn material(base: [f32; 3]) -> Material {
    Pbr::new(color(base)).roughness(ROUGHNESS).into_material()
}

/// Gives the nodes that spin.
fn add_objects(scene: &mut Scene, layout: &Layout) -> chiaro::Result<Vec<NodeId>> {
    let shared_shape = if layout.spheres {
        Geometry::new(Sphere::new(1.0).segments(32, 16))
    } else {
        Geometry::new(Cuboid::cube(layout.cube_side))
    }?;
    let shared_material = material(OBJECT_COLOR);
    let mut spinning = Vec::new();
    for (object, &position) in layout.positions.iter().enumerate() {
        let shape = if layout.own_meshes {
            let Block { positions, normals, indices } = Block::of_object(layout.cube_side, object);
            Geometry::new(
                GeometryData::triangles(positions).with_normals(normals).with_indices(indices.map(u32::from)),
            )?
        } else {
            shared_shape.clone()
        };
        let material = if layout.own_materials { material(layout.color(object)) } else { shared_material.clone() };
        let node = scene.add(Mesh::new(shape, material).at(position.into()));
        spinning.extend(layout.spinning.then_some(node));
    }
    Ok(spinning)
}

/// Gives the point lights. The intensities are three-d's, whose unit for direct light is 1/π of ours.
fn add_lights(scene: &mut Scene, layout: &Layout) -> Vec<NodeId> {
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.1));
    if layout.sun {
        let sun = DirectionalLight::new(Color::WHITE).intensity(2.0 / PI);
        let sun = if layout.shadows { sun.shadows_with(Shadows::default().resolution(SHADOW_SIZE)) } else { sun };
        scene.add(sun.shining(SUN.into()));
    }
    let lamp = |light| PointLight::new(color(layout.light_color(light))).intensity(4.0 / PI).range(LIGHT_RANGE);
    (0..layout.point_lights.len()).map(|light| scene.add(lamp(light))).collect()
}

fn camera(layout: &Layout) -> Node {
    let eye = Vec3::from(layout.eye);
    let back = eye.normalize();
    let right = Vec3::from(layout.up).cross(back).normalize();
    let rotation = Quat::from_mat3(&Mat3::from_cols(right, back.cross(right), back));
    Camera::perspective(Angle::degrees(FOV_DEGREES)).clip(NEAR, FAR).at(eye).rotated(rotation)
}
