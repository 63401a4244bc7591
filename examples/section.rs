//! A moving plane cuts an assembly open. Each closed part gets a hatched cap in its own colour, and the floor stays whole.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0xdde2e8));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.45));
    let sun = DirectionalLight::new(Color::WHITE).intensity(0.7).shadows_with(Shadows::default().resolution(512));
    scene.add(sun.shining(vec3(-1.0, -1.6, -1.2)));
    scene.add(Mesh::new(Plane::new(7.0, 7.0), Lambert::new(Color::hex(0xc8ccd0))).at(Vec3::Y * -0.75));

    let plane_at = |z: f32| ClipPlane::through(Vec3::Z * z, Vec3::NEG_Z);
    let assembly = scene.add(Group.clipped(Clipping::new([plane_at(0.0)])?.hatched(0.12)));
    let painted = |color| Pbr::new(Color::hex(color));
    let housing = [[1.0, -0.75], [1.7, -0.75], [1.7, -0.45], [1.3, -0.45], [1.3, 0.6], [1.0, 0.6], [1.0, -0.75]];
    scene.add_child(assembly, Mesh::new(Lathe::new(housing), painted(0x4888d0)))?;
    scene.add_child(assembly, Mesh::new(Torus::new(0.7, 0.3), painted(0xe8b030)))?;
    scene.add_child(assembly, Mesh::new(Cylinder::new(0.4, 2.0), painted(0xb8bcc4)).at(Vec3::Y * 0.3))?;
    // This one lies wholly within the shaft.
    scene.add_child(assembly, Mesh::new(Sphere::new(0.25), painted(0xd84030)).at(Vec3::Y * 0.85))?;

    let camera = scene.add(Camera::perspective(Angle::degrees(30.0)).at(vec3(2.0, 2.4, 5.2)).looking_at(Vec3::ZERO));
    let mut controls = OrbitControls::new(camera);
    let mut seconds = 0.0_f32;
    App::new("Section").start(move |frame| {
        seconds += frame.delta_seconds();
        if let Some(clipping) = scene[assembly].clipping_mut() {
            clipping.set_planes([plane_at(0.9 * (0.6 * seconds).sin())])?;
        }
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
