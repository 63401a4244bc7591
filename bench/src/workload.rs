//! The scenes that are timed, built from plain nodes through the public API.

use std::f32::consts::PI;

use chiaro::prelude::*;
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Kind {
    /// 10,000 cubes that each turn every frame
    Moving,
    /// 2,500 cubes that each have their own material
    Materials,
    /// 100,000 still cubes, of which a few hundred are in view
    Static,
    /// 256 point lights with a range, over 100 spheres and a floor
    Lights,
    /// 1,024 turning cubes that cast the sun's shadow on a floor
    Shadows,
    /// One cube: the fixed cost of a frame
    One,
}

pub struct Workload {
    pub scene: Scene,
    pub camera: NodeId,
    spinning: Vec<NodeId>,
}

const OBJECT_COLOR: Color = Color::linear(0.8, 0.5, 0.3);

fn grid(columns: usize, rows: usize, spacing: f32, y: f32) -> Vec<Vec3> {
    let centred = |index: usize, count: usize| (index as f32 - (count - 1) as f32 / 2.0) * spacing;
    (0..columns * rows)
        .map(|index| vec3(centred(index % columns, columns), y, centred(index / columns, rows)))
        .collect()
}

fn own_color(index: usize) -> Color {
    let (u, v) = ((index % 50) as f32 / 49.0, (index / 50) as f32 / 49.0);
    Color::linear(0.1 + 0.8 * u, 0.1 + 0.8 * v, 0.9 - 0.8 * u)
}

impl Workload {
    pub fn new(kind: Kind) -> chiaro::Result<Self> {
        let (positions, side, eye) = match kind {
            Kind::Moving => (grid(100, 100, 1.0, 0.0), 0.5, vec3(0.0, 60.0, 80.0)),
            Kind::Materials => (grid(50, 50, 2.0, 0.0), 1.0, vec3(0.0, 60.0, 80.0)),
            Kind::Static => (grid(400, 250, 2.0, 0.0), 0.5, vec3(0.0, 30.0, 0.0)),
            Kind::Lights => (grid(10, 10, 8.0, 1.0), 1.0, vec3(0.0, 40.0, 60.0)),
            Kind::Shadows => (grid(32, 32, 3.0, 0.5), 1.0, vec3(0.0, 40.0, 60.0)),
            Kind::One => (vec![Vec3::ZERO], 1.0, vec3(0.0, 3.0, 4.0)),
        };
        let mut scene = Scene::new();
        let shape = if kind == Kind::Lights {
            Geometry::new(Sphere::new(side).segments(32, 16))
        } else {
            Geometry::new(Cuboid::cube(side))
        }?;
        let shared = Pbr::new(OBJECT_COLOR).into_material();
        let objects = positions.into_iter().enumerate().map(|(index, position)| {
            let material = if kind == Kind::Materials { Pbr::new(own_color(index)).into() } else { shared.clone() };
            scene.add(Mesh::new(&shape, material).at(position))
        });
        let spinning = objects.filter(|_| matches!(kind, Kind::Moving | Kind::Shadows)).collect();
        // The peers' intensities of 0.1 and 2, in a unit that is π times as large for the sun.
        scene.add(AmbientLight::new(Color::WHITE).intensity(0.1));
        let sun = DirectionalLight::new(Color::WHITE).intensity(2.0 / PI);
        if kind == Kind::Lights {
            let lamp = PointLight::new(Color::WHITE).intensity(4.0 / PI).range(6.0);
            grid(16, 16, 6.0, 2.0).into_iter().for_each(|position| _ = scene.add(lamp.clone().at(position)));
        } else {
            scene.add(if kind == Kind::Shadows { sun.shadows() } else { sun }.shining(vec3(-1.0, -2.0, -1.0)));
        }
        if matches!(kind, Kind::Lights | Kind::Shadows) {
            scene.add(Mesh::new(Plane::new(100.0, 100.0), Pbr::new(Color::linear(0.7, 0.7, 0.7))));
        }
        let camera = scene.add(Camera::default().at(eye).looking_at(Vec3::ZERO));
        Ok(Self { scene, camera, spinning })
    }

    pub fn update(&mut self, frame: u32) {
        for (index, &node) in self.spinning.iter().enumerate() {
            self.scene[node].set_rotation(Quat::from_rotation_y(index as f32 * 0.01 + frame as f32 * 0.05));
        }
    }
}
