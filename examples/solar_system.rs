//! Parents carry their children: moons circle planets that circle a sun. The asteroids are instances of one mesh.

use chiaro::prelude::*;

/// Adds an arm that turns about `parent`, with a body at its end. Returns the arm and the body.
fn orbiter(scene: &mut Scene, parent: NodeId, distance: f32, radius: f32, color: u32) -> chiaro::Result<[NodeId; 2]> {
    let track = (0..96_u8)
        .map(|step| Quat::from_rotation_y(f32::from(step) * std::f32::consts::TAU / 96.0) * Vec3::X * distance);
    scene.add_child(parent, Mesh::new(GeometryData::line_loop(track), Unlit::new(Color::hex(0x404860))))?;
    let arm = scene.add_child(parent, Group.rotated(Quat::from_rotation_y(distance * 1.3)))?;
    let body = Mesh::new(Sphere::new(radius), Pbr::new(Color::hex(color)).roughness(0.9));
    Ok([arm, scene.add_child(arm, body.at(Vec3::X * distance))?])
}

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.15));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(0.3, -1.0, -0.6)));
    let sun = scene.add(Mesh::new(Sphere::new(1.0), Unlit::new(Color::hex(0xffd860))));
    let [inner_arm, _] = orbiter(&mut scene, sun, 2.0, 0.25, 0xc0a080)?;
    let [earth_arm, earth] = orbiter(&mut scene, sun, 3.8, 0.45, 0x4080e0)?;
    let [moon_arm, _] = orbiter(&mut scene, earth, 0.9, 0.16, 0xd0d0d0)?;

    let asteroid = |index: u16| {
        let (n, scatter) = (f32::from(index), |n: f32| (n * n * 0.006_180_34).fract());
        let place = Quat::from_rotation_y(n * 0.1) * vec3(5.3 + scatter(n), scatter(n * 7.0) * 0.2, 0.0);
        (Affine3A::from_translation(place), Color::hsl(0.08, 0.3, 0.3 + 0.4 * scatter(n * 3.0)))
    };
    let rock = Mesh::new(Platonic::new(PlatonicSolid::Octahedron, 0.06), Pbr::new(Color::WHITE));
    let belt = scene.add_child(sun, rock.instanced(Instances::colored((0..800).map(asteroid))))?;

    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 7.5, 11.5)).looking_at(Vec3::Z));
    App::new("Solar system").start(move |frame| {
        for (node, degrees_per_second) in [(inner_arm, 50.0), (earth_arm, 20.0), (moon_arm, 120.0), (belt, 5.0)] {
            scene[node].rotate_y(Angle::degrees(degrees_per_second * frame.delta_seconds()));
        }
        frame.render(&scene, camera)
    })
}
