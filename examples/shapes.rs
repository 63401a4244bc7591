//! The built-in shapes, each with a texture that shows its UVs. Drag to look around.

use chiaro::prelude::*;

fn main() -> chiaro::Result<()> {
    let vase = [[0.0, -0.8], [0.4, -0.8], [0.65, -0.4], [0.6, 0.0], [0.3, 0.35], [0.25, 0.6], [0.4, 0.8]];
    let coil = |t: f32| vec3((t * 16.0).cos() * 0.55, t * 1.4 - 0.7, (t * 16.0).sin() * 0.55);
    let house = [[-0.7, -0.7], [0.7, -0.7], [0.7, 0.2], [0.0, 0.8], [-0.7, 0.2]];
    let hills = (0..256_u16).map(|at| (f32::from(at % 16) * 0.6).sin() * (f32::from(at / 16) * 0.5).cos() * 0.25);
    let mut shapes: Vec<Geometry> = vec![
        Rectangle::new(1.6, 1.2).into(),
        RegularPolygon::new(5, 0.8).into(),
        Circle::new(0.8).into(),
        Ring::new(0.4, 0.8).into(),
        Plane::new(1.5, 1.5).into(),
        HeightField::new(1.5, 1.5, 16, hills).into(),
        Extrusion::new(house, 0.4).hole([[-0.3, -0.4], [0.3, -0.4], [0.3, 0.1], [-0.3, 0.1]]).into(),
        Cuboid::cube(1.1).into(),
        Sphere::new(0.8).into(),
        Ellipsoid::new(0.85, 0.5, 0.6).into(),
        Icosphere::new(0.8).subdivisions(2).into(),
        Capsule::new(0.4, 0.8).into(),
        Torus::new(0.6, 0.25).into(),
        TorusKnot::new(0.48, 0.15).into(),
        Cylinder::new(0.6, 1.3).into(),
        Cylinder::tapered(0.35, 0.7, 1.3).caps(Caps::None).into(),
        Cone::new(0.7, 1.4).into(),
        Prism::new(6, 0.7, 1.2).into(),
        Pyramid::new(4, 0.85, 1.3).into(),
        Lathe::new(vase).into(),
        Tube::along(coil, 96, 0.14).into(),
        Arrow::new(1.6)
            .shaft_radius(0.15)
            .head_radius(0.4)
            .build()?
            .transformed(Affine3A::from_translation(Vec3::Y * -0.8))?
            .into(),
    ];
    use PlatonicSolid::{Cube, Dodecahedron, Icosahedron, Octahedron, Tetrahedron};
    shapes.extend(
        [Tetrahedron, Cube, Octahedron, Dodecahedron, Icosahedron].map(|solid| Platonic::new(solid, 0.85).into()),
    );

    // The hue grows to the right, and the top row is white.
    let uv_test = Texture::from_fn((8, 8), |x, y| {
        Color::hsl(x as f32 / 10.0, 0.7, if y == 0 { 0.95 } else { 0.45 + 0.15 * ((x + y) % 2) as f32 })
    })?;
    let material = Pbr::textured(uv_test.filter(Filter::Nearest).without_mipmaps()).double_sided().into_material();
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.25));
    scene.add(DirectionalLight::new(Color::WHITE).intensity(0.8).shining(vec3(-1.0, -2.0, -2.0)));
    for (shape, index) in shapes.into_iter().zip(0_u8..) {
        let place = vec3(f32::from(index % 7) * 2.0 - 6.0, 3.0 - f32::from(index / 7) * 2.0, 0.0);
        scene.add(
            Mesh::new(shape, &material).at(place).rotated(Quat::from_rotation_x(0.5) * Quat::from_rotation_y(-0.3)),
        );
    }

    let camera = scene.add(Camera::orthographic(9.0).at(Vec3::Z * 20.0));
    let mut controls = OrbitControls::new(camera);
    App::new("Shapes").redraw(Redraw::OnDemand).start(move |frame| {
        controls.update(&mut scene, frame.input());
        frame.render(&scene, camera)
    })
}
