//! A shape of your own, with an attribute of your own that changes at run time.

use chiaro::geometry::GeometryError;
use chiaro::prelude::*;

/// A cut gem: a ring of corners, with a point above and a point below.
struct Gem {
    sides: u32,
}

impl Shape for Gem {
    fn build(&self) -> Result<GeometryData, GeometryError> {
        let sides = self.sides;
        let ring =
            (0..sides).map(|side| Quat::from_rotation_y(std::f32::consts::TAU * side as f32 / sides as f32) * Vec3::X);
        let faces = (0..sides).flat_map(|side| [sides, side, (side + 1) % sides, sides + 1, (side + 1) % sides, side]);
        GeometryData::triangles(ring.chain([Vec3::Y * 0.6, Vec3::Y * -1.2])).with_indices(faces).flat_normals()
    }
}

const GLOWING: &str = "
    var<attribute> glow: f32;

    fn surface(in: Fragment) -> Surface {
        var out = default_surface(in);
        out.color = vec3f(0.1, 0.3, 0.8);
        out.emissive = vec3f(1.0, 0.3, 0.0) * glow * glow;
        return out;
    }
";

fn main() -> chiaro::Result<()> {
    let data = Gem { sides: 9 }.build()?;
    let positions = data.positions().to_vec();
    let gem = Geometry::new(data.with_custom("glow", vec![0.0; positions.len()]))?;

    let mut scene = Scene::new();
    scene.add(Mesh::new(&gem, Material::from_wgsl(GLOWING)?));
    scene.add(AmbientLight::new(Color::WHITE).intensity(0.1));
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(1.0, -0.6, -1.0)));
    let camera =
        scene.add(Camera::perspective(Angle::degrees(40.0)).at(vec3(0.0, 0.7, 3.6)).looking_at(Vec3::Y * -0.25));

    App::new("Custom geometry").start(move |frame| {
        let hot_side = Quat::from_rotation_y(frame.elapsed_seconds() * 2.0) * vec3(0.8, 0.0, 0.6);
        let glow: Vec<f32> = positions.iter().map(|position| position.dot(hot_side).max(0.0)).collect();
        gem.set_values("glow", 0, &glow)?;
        frame.render(&scene, camera)
    })
}
