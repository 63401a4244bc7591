//! The sun falls through holes in a roof into haze, and a spot light past a ball.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    scene.add(AmbientLight::new(Color::hex(0x8090c0)).intensity(0.15));
    scene.add(DirectionalLight::new(Color::hex(0xffe0b0)).intensity(6.0).shadows().shining(vec3(0.5, -1.0, 0.0)));
    let spot = SpotLight::new(Color::hex(0x60a0ff)).intensity(60.0).cone_degrees(12.0, 18.0).shadows();
    scene.add(spot.at(vec3(5.0, 3.5, 0.0)).looking_at(Vec3::X * 2.0));
    let stone = Pbr::new(Color::hex(0x908880)).into_material();
    scene.add(
        Mesh::new(Cuboid::cube(20.0), Pbr::new(Color::hex(0x605850)).sides(Sides::Back))
            .casts_shadows(false)
            .at(Vec3::Y * 10.0),
    );
    let holes =
        Texture::from_fn((32, 32), |x, y| Color::WHITE.with_alpha(f32::from(![7, 9, 11].contains(&x) || y != 15)))?;
    let roof = Pbr::textured(holes.filter(Filter::Nearest).without_mipmaps()).cutout(0.5).double_sided();
    scene.add(Mesh::new(Plane::new(22.0, 22.0), roof).at(vec3(0.0, 6.0, 0.0)));
    scene.add(Mesh::new(Cuboid::new(1.0, 7.0, 22.0), &stone).at(vec3(-10.4, 3.0, 0.0)));
    let ball = scene.add(Mesh::new(Sphere::new(0.3), &stone));
    let camera = scene.add(Camera::perspective(Angle::degrees(45.0)).at(vec3(0.0, 1.6, 8.0)).looking_at(Vec3::Y * 1.8));

    App::new("Light shafts")
        .tone_mapping(ToneMapping::Neutral)
        .effect(Effect::light_shafts().with("density", 0.06)?)
        .start(move |frame| {
            scene[ball].set_position(vec3(3.5, 1.75 + 0.5 * frame.elapsed_seconds().sin(), 0.0));
            frame.render(&scene, camera)
        })
}
