//! The light and occlusion of a still scene, worked out once by casting rays. The moving ball is lit live, and takes
//! its indirect light from a probe.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(HemisphereLight::new(Color::hex(0x90a8d0), Color::hex(0x605040)).baked());
    scene.add(PointLight::new(Color::hex(0xffd0a0)).intensity(6.0).shadows().baked().at(vec3(1.5, 2.5, 1.5)));
    let plaster = Lambert::new(Color::hex(0xe0e0e0)).into_material();
    let still = [
        Mesh::new(Plane::new(6.0, 5.0), &plaster).into(),
        Mesh::new(Cuboid::new(6.0, 2.0, 0.2), &plaster).at(vec3(0.0, 1.0, -2.4)),
        Mesh::new(Cuboid::new(1.0, 1.6, 1.0), Lambert::new(Color::hex(0xd05040))).at(vec3(-1.2, 0.8, -0.8)),
        Mesh::new(Cuboid::cube(0.8), &plaster).at(vec3(0.7, 0.4, -0.2)).rotated(Quat::from_rotation_y(0.5)),
    ]
    .map(|node| scene.add(node));
    Baker::default()
        .texels_per_unit(20.0)
        .bake_light_maps(&mut scene, &still, |share| println!("baking: {:3.0}%", share * 100.0))?;

    scene.add(ReflectionProbe::new(vec3(6.0, 2.4, 5.0)).at(Vec3::Y * 1.3));
    let arm = scene.add(Group);
    scene.add_child(arm, Mesh::new(Sphere::new(0.3), Pbr::new(Color::hex(0x60a0ff))).at(vec3(-1.2, 0.5, 1.6)))?;
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(1.0, 3.5, 6.0)).looking_at(Vec3::Y * 0.4));

    App::new("Baked lighting").start(move |frame| {
        scene[arm].rotate_y(Angle::radians(0.5 * frame.delta_seconds()));
        frame.render(&scene, camera)
    })
}
