//! A shader in GLSL 330, as a tutorial would write it. It runs on both backends.

use chiaro::prelude::*;

const VERTEX: &str = "
    #version 330 core
    uniform mat4 modelMatrix, viewMatrix, projectionMatrix;
    in vec3 vertexPosition;
    in vec3 vertexNormal;
    in vec2 vertexUV;
    out vec3 normal;
    out vec2 uv;

    void main() {
        gl_Position = projectionMatrix * viewMatrix * modelMatrix * vec4(vertexPosition, 1.0);
        normal = mat3(transpose(inverse(modelMatrix))) * vertexNormal;
        uv = vertexUV;
    }
";

const FRAGMENT: &str = "
    #version 330 core
    struct Lamp { vec3 direction; vec3 color; };
    uniform Lamp lamp;
    uniform sampler2D stripes;
    uniform float ambient = 0.1;
    in vec3 normal;
    in vec2 uv;
    out vec4 fragColor;

    void main() {
        float facing = max(dot(normalize(normal), -normalize(lamp.direction)), 0.0);
        fragColor = vec4(texture(stripes, uv * vec2(12, 1)).rgb * (ambient + lamp.color * facing), 1.0);
    }
";

fn main() -> chiaro::Result<()> {
    let stripes = Texture::from_fn((32, 32), |x, y| Color::hex(if (x + y) % 32 < 16 { 0xe03030 } else { 0xffffff }))?;
    let material = Material::from_glsl(VERTEX, FRAGMENT)?.with("stripes", stripes)?.with("lamp.color", Color::WHITE)?;
    let mut scene = Scene::new();
    scene.set_background(Color::hex(0x20242c));
    scene.add(Mesh::new(TorusKnot::new(1.0, 0.32), &material));
    let camera = scene.add(Camera::perspective(Angle::degrees(40.0)).at(Vec3::Z * 6.0));

    App::new("GLSL shader").start(move |frame| {
        material.set("lamp.direction", vec3(frame.elapsed_seconds().cos(), -1.0, -1.5))?;
        frame.render(&scene, camera)
    })
}
