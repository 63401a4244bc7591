//! Clouds, lava, marble and wood: solid textures made from noise, which need no UVs.

use chiaro::prelude::*;

/// Each flag that an `#if` tests can be set like a uniform.
const SOLID: &str = "
    #import chiaro::patterns
    var<uniform> scale: f32 = 2.0;

    fn surface(in: Fragment) -> Surface {
        var out = default_surface(in);
        let point = in.local_position * scale;
    #if CLOUDS
        out.color = clouds(point + view.time * 0.1);
    #else if LAVA
        out.color = vec3f(0.02);
        out.emissive = lava(point + view.time * 0.1);
    #else if MARBLE
        out.color = marble(point);
    #else if WOOD
        out.color = wood(point);
    #endif
        return out;
    }
";

fn main() -> chiaro::Result<()> {
    let shader = MaterialShader::from_wgsl("solid", SOLID)?;
    let (ball, block) = (Geometry::new(Sphere::new(1.0))?, Geometry::new(Cuboid::cube(1.35))?);
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x384050));
    for (flag, shape, x) in
        [("CLOUDS", &ball, -3.3), ("LAVA", &ball, -1.1), ("MARBLE", &ball, 1.1), ("WOOD", &block, 3.3)]
    {
        let mesh = Mesh::new(shape, Material::new(&shader).with(flag, true)?);
        scene.add(mesh.at(Vec3::X * x).rotated(Quat::from_rotation_x(0.4) * Quat::from_rotation_y(0.5)));
    }
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.25));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shining(vec3(1.0, -1.0, -2.0)));
    let camera = scene.add(Camera::orthographic(5.8).at(Vec3::Z * 5.0));

    App::new("Procedural textures").start(move |frame| frame.render(&scene, camera))
}
