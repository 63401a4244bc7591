//! GLSL 330 in the styles that tutorials use.

use chiaro::prelude::*;
use chiaro::{CoreError, Error};

use crate::harness::*;

const VERTEX: &str = "
    uniform mat4 projectionMatrix, viewMatrix;
    uniform mat4 modelMatrix;
    in vec3 vertexPosition; in vec2 vertexUV;
    out vec2 UV;
    void main() { gl_Position = projectionMatrix * viewMatrix * modelMatrix * vec4(vertexPosition, 1); UV = vertexUV; }";

fn corners() -> Texture {
    let colors = [Color::RED, Color::GREEN, Color::BLUE, Color::WHITE];
    Texture::from_fn((2, 2), |x, y| colors[(2 * y + x) as usize]).unwrap().filter(Filter::Nearest)
}

#[test]
fn a_glsl_shader_draws_where_and_what_a_built_in_one_does() {
    with_parity(|renderer| {
        let fragment = "uniform sampler2D texture; uniform vec2 repeatUV = vec2(2.0, 1); in vec2 UV; out vec4 fragColor;
            // uniform sampler2D commented; texture(
            void main() { vec4 color = texture2D(texture, UV * repeatUV); if (color.a < 0.1) discard; fragColor = color; }";
        let mut draw = |material: Material| {
            let mut scene = Scene::new();
            let camera = scene.add(Camera::default().clip(2.1, 9.0).at(vec3(1.0, 1.0, 2.0)).looking_at(Vec3::ZERO));
            scene.add(Mesh::new(Sphere::new(0.65), Unlit::new(Color::hex(0x808080))).at(Vec3::X * -0.4));
            scene.add(Mesh::new(Cuboid::cube(1.0), material).stretched(vec3(-1.0, 0.8, 1.0)));
            let image = renderer.render_image(&scene, camera, (96, 96)).unwrap();
            (image, renderer.render_surfaces(&scene, camera, (96, 96)).unwrap().depth.pixel(75, 50))
        };
        let (glsl, depth) = draw(Material::from_glsl(VERTEX, fragment)?.with("texture", corners().offset(0.5, 0.0))?);
        let (built_in, expected) = draw(Unlit::textured(corners().repeat(2.0, 1.0).offset(0.5, 0.0)).into());
        test_support::assert_parity(&test_name(), &glsl, &built_in);
        assert!(count(&glsl, BLUE) > 50 && (depth == expected || (depth - expected).abs() < 1e-3));
        Ok([glsl])
    });
}

#[test]
fn structs_arrays_blocks_macros_and_samplers_as_parameters_work() {
    on_each(|renderer| {
        let vertex = "#version 330 core
            layout (location = 0) in vec3 aPos; layout (location = 1) in vec3 aNormal; layout (location = 2) in vec2 aTexCoords;
            in float heat1;
            out VS_OUT { vec2 TexCoords; mat3 TBN; } vs_out; flat out int marker;
            uniform mat4 model; uniform mat4 view; uniform mat4 projection; uniform float step;
            float helper(float x) { return x * step; }
            void main() {
                vs_out.TexCoords = aTexCoords; marker = int(heat1);
                vs_out.TBN = mat3(vec3(helper(1.0)), vec3(0), mat3(transpose(inverse(model))) * aNormal);
                gl_Position = projection * view * model * vec4(aPos, 1.0);
            }";
        let fragment = "#version 330 core
            #ifdef GL_ES
            precision mediump float;
            #endif
            #define LIGHTS 2
            #define TWICE(x) ((x) + (x))
            struct Material { sampler2D diffuse; float shininess; };
            struct Light { vec3 color; bool on; mat3 type; };
            uniform Material material; uniform Light lights[LIGHTS]; uniform float step, unused2;
            uniform samplerCube sky; uniform lowp float weights[3] = float[3](0.0, 0.25, 1.0);
            in VS_OUT { vec2 TexCoords; mat3 TBN; } fs_in; flat in int marker;
            out vec4 FragColor;
            vec3 helper(sampler2D from, vec2 at) { vec3 sample = texture(from, at).rgb; return sample * float(textureSize(from, 0).x); }
            void main() {
                vec3 sum = vec3(0.0);
                for (int i = 0; i < LIGHTS; i++) if (lights[i].on) sum += lights[i].color;
                float length = TWICE(material.shininess) + weights[1] + fs_in.TBN[0].x + step + fs_in.TBN[2].z + float(marker);
                FragColor = vec4(helper(material.diffuse, fs_in.TexCoords).g + sum.r, length, texture(sky, vec3(0, 1, 0)).b + floor(gl_FragCoord.y), 1.0);
            }";
        let sky = Texture::cube(
            [0, 1, 2, 3, 4, 5].map(|face| Image::from_fn((1, 1), |_, _| [0.0, 0.0, face as f32, 1.0])),
            Content::Data,
        )?;
        let material = Material::from_glsl(vertex, fragment)?
            .with("material.diffuse", corners())?
            .with("material.shininess", 8.0)?
            .with("sky", sky)?;
        let material = material
            .with("lights[0].color", Vec3::ONE)?
            .with("lights[1].color", Vec3::splat(0.5))?
            .with("lights[1].on", true)?;
        let names: Vec<_> =
            material.schema().uniforms().iter().map(|it| format!("{}: {}", it.name(), it.ty())).collect();
        assert_eq!(
            names,
            ["step: f32", "material: Material", "lights: array<Light, 2>", "unused2: f32", "weights: array<f32, 3>"]
        );

        let (mut scene, camera) = flat_stage(2.0);
        let geometry = Rectangle::new(2.0, 2.0).build()?.with_custom("heat1", [3.0; 4]);
        scene.add(
            Mesh::new(geometry, material.with("step", 32.0)?.with("unused2", 1.0)?).stretched(vec3(1.0, 1.0, 2.0)),
        );
        let image = renderer.render_colors(&scene, camera, (2, 2))?;
        assert_eq!([image.pixel(1, 0).rgb(), image.pixel(0, 1).rgb()], [vec3(2.5, 83.75, 2.0), vec3(0.5, 83.75, 3.0)]);
        Ok(())
    });
}

#[test]
fn the_oldest_style_and_undeclared_built_ins_work() {
    on_each(|renderer| {
        let vertex = "attribute vec4 position; varying vec3 tint;
            void main() { tint = vertexColor * cameraPosition.z + normalMatrix * vertexNormal; gl_Position = projectionMatrix * modelViewMatrix * position; }";
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(square(
            2.0,
            Material::from_glsl(
                vertex,
                "varying vec3 tint; void main() { gl_FragColor = vec4(tint * elapsedTime, 1.); }",
            )?,
        ));
        renderer.set_time(0.5);
        assert_eq!(renderer.render_colors(&scene, camera, (1, 1))?.pixel(0, 0).rgb(), vec3(5.0, 5.0, 5.5));
        Ok(())
    });
}

#[test]
fn mistakes_and_what_is_not_supported_are_named_at_their_line() {
    for (declaration, statement, line, cause) in [
        ("", "color = vec4(missing);", 4, "missing"),
        ("", "color = vec4(1.0) color = color;", 4, "expected semicolon"),
        ("", "color = vec3(1.0);", 4, ""),
        ("", "color = vec4(bitCount(int(UV.x)));", 4, "OpenGL 3.3"),
        ("", "color = vec4(gl_PointCoord, 0, 0);", 4, "`gl_PointCoord` is not supported"),
        ("", "color = modelMatrix[0];", 4, "only in the vertex shader"),
        ("uniform sampler2D map;", "color = textureGrad(map, UV, UV, UV);", 4, "`textureGrad` is not supported"),
        ("uniform sampler2D map;", "color = texture(map, 1.0, UV);", 4, "'texture'"),
        ("uniform sampler3D volume;", "", 2, "`sampler3D` is not supported"),
        ("uniform sampler2D maps[2];", "", 2, "samplers in arrays"),
        ("layout(std140) uniform Lights { vec4 a; };", "", 2, "uniform blocks are not supported"),
        ("in vec3 normal;", "color = vec4(normal, 1);", 2, "no output `normal`"),
        ("struct Turn { mat2 by; };", "", 2, "two rows in a struct"),
        ("out vec4 second;", "", 2, "one output"),
        ("#include \"noise.glsl\"", "", 2, "#include"),
    ] {
        let fragment = format!("in vec2 UV; out vec4 color;\n{declaration}\nvoid main() {{\n{statement}\n}}");
        let Err(Error::Core(CoreError::Shader(error))) =
            MaterialShader::from_glsl("mine", VERTEX, &fragment).map_err(Error::from)
        else {
            panic!("accepted: {fragment}");
        };
        let place =
            error.location().map(|at| (at.file.as_str(), at.line, fragment.lines().nth(line - 1) == Some(&at.excerpt)));
        assert!(place == Some(("mine.frag", line, true)) && error.message().contains(cause), "{fragment}\n{error}");
    }
}
