//! Deferred shading from the public pass graph: a G-buffer, then one pass that lights it. Space, or the argument
//! `forward`, shows the renderer's own picture, which is the same.

use chiaro::gpu::{Format, Load, Pass, TargetLayout};
use chiaro::prelude::*;
use chiaro::{Meshes, SurfaceOutputs};

const G_BUFFER: &str = "
    struct Outputs { @location(0) color: vec4f, @location(1) normal: vec4f, @location(2) position: vec4f }

    fn outputs(in: Fragment, surface: Surface) -> Outputs {
        return Outputs(vec4f(surface.color, 1.0), vec4f(surface.normal, 0.0), vec4f(in.position, 1.0));
    }";

const LIGHTING: &str = "
    struct Lamp { position: vec3f, color: vec3f }
    var<uniform> lamps: array<Lamp, 6>;
    var normals: texture_2d<f32>;
    var positions: texture_2d<f32>;

    fn effect(in: Pixel) -> vec4f {
        let normal = textureLoad(normals, vec2i(in.position), 0).xyz;
        let position = textureLoad(positions, vec2i(in.position), 0).xyz;
        var light = vec3f(0.0);
        for (var index = 0; index < 6; index++) {
            let offset = lamps[index].position - position;
            light += lamps[index].color * max(dot(normal, normalize(offset)), 0.0) / dot(offset, offset);
        }
        return vec4f(in.color.rgb * light, in.color.a);
    }";

fn main() -> chiaro::Result<()> {
    let mut scene = Scene::new();
    let checks = Texture::from_fn((2, 2), |x, y| Color::hex(if x == y { 0xffffff } else { 0xb0b0b0 }))?;
    scene.add(Mesh::new(Plane::new(12.0, 12.0), Lambert::textured(checks.filter(Filter::Nearest).repeat(6.0, 6.0))));
    scene.add(Mesh::new(TorusKnot::new(0.7, 0.22), Lambert::new(Color::WHITE)).at(Vec3::Y * 1.2));
    let lamps = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|step| {
        let color = Color::hsl(step / 6.0, 0.9, 0.6);
        (step, color, scene.add(PointLight::new(color)))
    });
    let camera = scene.add(Camera::perspective(Angle::degrees(45.0)).at(vec3(0.0, 4.0, 6.0)).looking_at(Vec3::Y * 0.5));

    let (g_buffer, lighting) =
        (SurfaceOutputs::from_wgsl(G_BUFFER)?, Effect::from_wgsl(LIGHTING)?.timing(Timing::Light));
    let mut is_forward = std::env::args().any(|argument| argument == "forward");
    App::new("Deferred").samples(Samples::One).start(move |frame| {
        for (step, color, node) in lamps {
            let position = Quat::from_rotation_y(step * 1.047 + frame.elapsed_seconds()) * vec3(2.2, 1.0, 0.0);
            scene[node].set_position(position);
            lighting.set(&format!("lamps[{step}].position"), position)?;
            lighting.set(&format!("lamps[{step}].color"), color)?;
        }
        is_forward ^= frame.input().key_pressed(Key::Space);
        if is_forward {
            return frame.render(&scene, camera);
        }
        frame.render_with(&View::new(&scene, camera), |passes| {
            let formats = [Format::Rgba16Float, Format::Rgba16Float, Format::Rgba32Float];
            let [colors, normals, positions] = formats.map(|format| passes.texture("G-buffer", format));
            let depth = passes.texture("depth", Format::Depth32Float);
            let layout =
                TargetLayout { colors: formats.into(), depth: Some(Format::Depth32Float), samples: Samples::One };
            let (draws, clear) = (passes.draws(Meshes::new(layout).outputs(&g_buffer))?, Load::Clear(Vec4::ZERO));
            let pass = Pass::new("G-buffer").color(colors, clear).color(normals, clear).color(positions, clear);
            passes.add(pass.depth(depth, Load::Clear(1.0)).draw(draws));
            let lit = passes.effect(&lighting, colors, &[("normals", normals), ("positions", positions)])?;
            passes.set_picture(lit);
            Ok(())
        })
    })
}
