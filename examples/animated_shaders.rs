//! Four small shaders that move with `view.time`: a ripple, a cross-fade, noise distortion and vertex waves.

use chiaro::prelude::*;

/// A material that colours a surface by an expression, which can sample two textures.
fn painted(color: &str, textures: &[Texture; 2]) -> chiaro::Result<Material> {
    let source = format!(
        "#import chiaro::noise
        var first: texture_2d<f32>;
        var second: texture_2d<f32>;

        fn surface(in: Fragment) -> Surface {{
            var out = default_surface(in);
            out.color = ({color}).rgb;
            return out;
        }}"
    );
    Ok(Material::from_wgsl(&source)?.with("first", &textures[0])?.with("second", &textures[1])?.shading(Shading::Unlit))
}

const RIPPLE: &str = "sample_first(in.uv + vec2f(0.03 * sin(in.uv.y * 20.0 + view.time * 3.0), 0.0))";
const CROSS_FADE: &str = "mix(sample_first(in.uv), sample_second(in.uv), 0.5 + 0.5 * sin(view.time))";
const DISTORTION: &str = "sample_first(in.uv + 0.15 * fractal_noise(vec3f(in.uv * 3.0, view.time * 0.5), 2))";

/// With only a displacement, the surface is lit for free. A geometry without normals gets those of its faces.
const WAVES: &str = "
    var<uniform> height: f32 = 0.1;

    fn displace(in: Vertex) -> Vertex {
        var out = in;
        out.position.z += height * sin(length(in.position.xy) * 12.0 - view.time * 4.0);
        return out;
    }
";

fn main() -> chiaro::Result<()> {
    let checks =
        Texture::from_fn((128, 128), |x, y| Color::hex(if (x / 16 + y / 16) % 2 == 0 { 0xf0e8d8 } else { 0x3060b0 }))?;
    let rings = Texture::from_fn((128, 128), |x, y| {
        Color::hsl(vec2(x as f32, y as f32).distance(Vec2::splat(64.0)) / 40.0, 0.8, 0.5)
    })?;
    let textures = [checks, rings];

    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    for (color, place) in
        [(RIPPLE, vec3(-1.1, 1.1, 0.0)), (CROSS_FADE, vec3(1.1, 1.1, 0.0)), (DISTORTION, vec3(-1.1, -1.1, 0.0))]
    {
        scene.add(Mesh::new(Rectangle::new(2.0, 2.0), painted(color, &textures)?).at(place));
    }
    let sheet = Rectangle::new(2.0, 2.0).segments(48, 48).build()?.without("normal").with_debug_colors();
    scene.add(
        Mesh::new(sheet, Material::from_wgsl(WAVES)?).at(vec3(1.1, -1.1, 0.0)).rotated(Quat::from_rotation_x(-0.5)),
    );
    scene.add(DirectionalLight::new(Color::WHITE).shining(vec3(1.0, -1.0, -1.0)));
    let camera = scene.add(Camera::perspective(Angle::degrees(30.0)).at(Vec3::Z * 9.0));

    App::new("Animated shaders").start(move |frame| frame.render(&scene, camera))
}
