//! Your own vertices and your own shader, with no camera. The arrow keys move the triangle, and Escape quits.

use chiaro::prelude::*;

/// Each vertex input gets the attribute of its name. The position goes straight to clip space, −1 to 1.
const SHADER: &str = "
    var<uniform> offset: vec2f;

    struct Corner {
        @builtin(position) clip: vec4f,
        @location(0) color: vec4f,
    }

    @vertex
    fn vertex(@location(0) position: vec3f, @location(1) color: vec4f) -> Corner {
        return Corner(vec4f(position.xy + offset, 0.0, 1.0), color);
    }

    @fragment
    fn fragment(corner: Corner) -> @location(0) vec4f {
        return corner.color;
    }
";

fn main() -> chiaro::Result<()> {
    let corners = [[-0.4, -0.4, 0.0], [0.4, -0.4, 0.0], [0.0, 0.5, 0.0]];
    let triangle = GeometryData::triangles(corners).with_colors([Color::RED, Color::GREEN, Color::BLUE]);
    let material = Material::from_wgsl(SHADER)?;
    let mut scene = Scene::new();
    scene.add(Mesh::new(triangle, &material));

    let mut offset = Vec2::ZERO;
    App::new("First triangle").start(move |frame| {
        let input = frame.input();
        offset += vec2(input.axis(Key::Left, Key::Right), input.axis(Key::Down, Key::Up)) * 0.4 * frame.delta_seconds();
        if input.key_pressed(Key::Escape) {
            frame.exit();
        }
        material.set("offset", offset)?;
        frame.render_view(&View::flat(&scene))
    })
}
