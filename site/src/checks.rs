//! Tests of the API that must run inside a browser. `tests/api.test.js` calls them, and a failure is an error or a panic.

use std::f32::consts::PI;

use chiaro::gpu::{Format, Graph, Load, Pass, TextureDesc};
use chiaro::prelude::*;
use chiaro::scene::Skin;
use chiaro::web::web_sys::HtmlCanvasElement;
use chiaro::{BackendKind, LoadProgress};
use wasm_bindgen::prelude::*;

type Checked = Result<(), JsError>;

const RED: [u8; 4] = [255, 0, 0, 255];

fn main() {
    chiaro::log_to_stderr();
}

/// A red square that fills the top left quarter of the view, 10 units from the camera.
fn red_corner() -> (Scene, NodeId, NodeId) {
    let mut scene = Scene::new();
    scene.set_background(Color::BLUE);
    let square = scene.add(Mesh::new(Rectangle::new(1.0, 1.0), Unlit::new(Color::RED)).at(vec3(-0.5, 0.5, 0.0)));
    let camera = scene.add(Camera::orthographic(2.0).at(Vec3::Z * 10.0));
    (scene, camera, square)
}

/// Each kind of picture comes back as it was when it was asked for.
#[wasm_bindgen]
pub async fn pictures_are_read_back() -> Checked {
    let mut renderer = Renderer::builder().headless_async().await?;
    let (mut scene, camera, square) = red_corner();
    let image = renderer.render_image_async(&scene, camera, (10, 10));
    let colors = renderer.render_colors_async(&scene, camera, (10, 10));
    let surfaces = renderer.render_surfaces_async(&scene, camera, (10, 10));
    let wide = Size::new(renderer.info().limits.texture_side + 8, 2);
    let tiled = renderer.render_image_async(&scene, camera, wide);
    scene.remove(square);
    let later = renderer.render_image_async(&scene, camera, (10, 10));

    let (image, colors, surfaces, tiled) = (image.await?, colors.await?, surfaces.await?, tiled.await?);
    let blue = [0, 0, 255, 255];
    assert_eq!(
        [image.pixel(2, 2), image.pixel(7, 2), image.pixel(2, 7), later.await?.pixel(2, 2)],
        [RED, blue, blue, blue]
    );
    assert_eq!([colors.pixel(2, 2), colors.pixel(2, 7)], [Color::RED, Color::BLUE]);
    assert_eq!([surfaces.nodes.pixel(2, 2), surfaces.nodes.pixel(2, 7)], [Some(square), None]);
    assert!((surfaces.depth.pixel(2, 2) - 10.0).abs() < 1e-3 && surfaces.normals.pixel(2, 2).z > 0.999);
    assert_eq!([tiled.pixel(wide.width / 2 - 1, 0), tiled.pixel(wide.width - 1, 0)], [RED, blue]);

    let blocking = renderer.render_image(&scene, camera, (10, 10));
    match renderer.info().backend {
        Some(BackendKind::Gl) => assert_eq!(blocking?.pixel(2, 2), blue),
        _ => assert!(blocking.unwrap_err().to_string().contains("_async")),
    }
    Ok(())
}

/// WebGL reads back few formats by itself, and no depth.
#[wasm_bindgen]
pub async fn every_format_is_read_back() -> Checked {
    use Format::*;
    let mut renderer = Renderer::builder().headless_async().await?;
    let device = renderer.device_mut();
    let size = Size::new(3, 2);
    for format in [R8, Rgba8, Rgba8Srgb, Bgra8Srgb, Rgba16Float, R32Float, Rgba32Float, R32Uint, Rgba32Uint] {
        // These bytes make ordinary numbers in every float format.
        let written: Vec<_> = (0..size.area() * format.texel_size()).map(|index| 48 + index as u8 % 23).collect();
        let texture = device.create_texture(TextureDesc::target(size, format))?;
        device.write_texture(texture, size, &written)?;
        assert_eq!(device.read_texture_async(texture, size)?.await?, written, "{format:?}");
    }
    let depth = device.create_texture(TextureDesc::target(size, Depth32Float))?;
    let mut graph = Graph::new();
    let attachment = graph.import("depth", depth);
    graph.add(Pass::new("clear").depth(attachment, Load::Clear(0.25)));
    device.submit(&graph)?;
    assert_eq!(device.read_texture_async(depth, size)?.await?, 0.25_f32.to_ne_bytes().repeat(6));
    Ok(())
}

/// A skinned mesh whose shader reads more attributes than WebGPU has vertex buffers.
#[wasm_bindgen]
pub async fn a_skinned_mesh_with_every_attribute_is_drawn() -> Checked {
    const SUM: &str = "var<attribute> a: f32; var<attribute> b: vec2f; var<attribute> c: f32;
        fn surface(in: Fragment) -> Surface {
            var out = default_surface(in);
            out.color = vec3f(0.0);
            out.emissive = vec3f(a + b.y + c + in.uv1.x, 0.0, 1.0 - in.vertex_color.b);
            return out;
        }";
    let data = Rectangle::new(1.0, 1.0).build()?.mikktspace_tangents()?;
    let data = data.with_colors([Color::WHITE; 4]).with_uvs1([Vec2::X * 0.25; 4]);
    let data = data.with_joints([[0_u16; 4]; 4]).with_weights([Vec4::X; 4]);
    let data = data.with_custom("a", [0.25; 4]).with_custom("b", [Vec2::Y * 0.25; 4]).with_custom("c", [0.25; 4]);
    let (mut scene, camera, square) = red_corner();
    scene.remove(square);
    let joint = scene.add(Group.at(vec3(0.5, -0.5, 0.0)));
    scene.add(Mesh::new(data, Material::from_wgsl(SUM)?).skinned(Skin::new([(joint, Affine3A::IDENTITY)])));
    scene.add(AmbientLight::new(Color::BLACK));
    let mut renderer = Renderer::builder().headless_async().await?;
    let image = renderer.render_image_async(&scene, camera, (10, 10)).await?;
    assert_eq!([image.pixel(8, 8), image.pixel(3, 3)], [RED, [0, 0, 255, 255]]);
    Ok(())
}

/// An empty scene that is seen along Z, 4 units high.
fn flat_stage() -> (Scene, NodeId) {
    let mut scene = Scene::new();
    scene.set_background(Color::BLACK);
    let camera = scene.add(Camera::orthographic(4.0).at(Vec3::Z * 10.0));
    (scene, camera)
}

fn assert_near(found: Color, expected: Vec3) {
    assert!(found.rgb().abs_diff_eq(expected, 0.005), "{found:?} is not {expected}");
}

/// Each of two crossing panes is in front on one side.
#[wasm_bindgen]
pub async fn crossing_panes_are_laid_over_each_other() -> Checked {
    let (mut scene, camera) = flat_stage();
    for (color, turn) in [(Color::RED, 0.5), (Color::BLUE, -0.5)] {
        let pane = Mesh::new(Rectangle::new(4.0, 4.0), Unlit::new(color.with_alpha(0.5)));
        scene.add(pane.rotated(Quat::from_rotation_y(turn)));
    }
    let mut renderer = Renderer::builder().headless_async().await?;
    renderer.settings_mut().transparency = Transparency::EXACT;
    let colors = renderer.render_colors_async(&scene, camera, (20, 20)).await?;
    assert_near(colors.pixel(5, 10), vec3(0.5, 0.0, 0.25));
    assert_near(colors.pixel(15, 10), vec3(0.25, 0.0, 0.5));
    Ok(())
}

/// Each glass lets in 96% of the light, and the drink tints it.
#[wasm_bindgen]
pub async fn a_drink_shows_in_its_tumbler() -> Checked {
    let glass = |color| Physical::new(color).roughness(0.0).transmission(1.0);
    let (mut scene, camera) = flat_stage();
    scene.add(Mesh::new(Rectangle::new(20.0, 20.0), Unlit::new(Color::WHITE)).at(Vec3::Z * -5.0));
    scene.add(AmbientLight::new(Color::BLACK));
    scene.add(Mesh::new(Cuboid::cube(1.0), glass(Color::linear(1.0, 0.5, 0.1)).thickness(1.0)));
    scene.add(Mesh::new(Cuboid::cube(2.0), glass(Color::WHITE)));
    let mut renderer = Renderer::builder().headless_async().await?;
    let colors = renderer.render_colors_async(&scene, camera, (9, 9)).await?;
    assert_near(colors.pixel(4, 4), vec3(1.0, 0.5, 0.1) * 0.96 * 0.96);
    Ok(())
}

/// A sphere's cap has the area π(r² − d²), and a torus that is cut through its middle has a ring of the area 4πRr.
#[wasm_bindgen]
pub async fn caps_have_the_areas_of_their_sections() -> Checked {
    const SIDE: u32 = 160;
    let sphere = Mesh::new(Sphere::new(1.5).segments(96, 48), Unlit::new(Color::RED)).at(Vec3::Z * -0.9);
    let torus = Mesh::new(Torus::new(1.2, 0.5).segments(96, 48), Unlit::new(Color::RED));
    let torus = torus.rotated(Quat::from_rotation_x(PI / 2.0));
    let mut renderer = Renderer::builder().headless_async().await?;
    // Planes cut at the centres of pixels, so that is where the area is counted.
    renderer.settings_mut().samples = Samples::One;
    for (solid, expected) in [(sphere, PI * (1.5 * 1.5 - 0.9 * 0.9)), (torus, 4.0 * PI * 1.2 * 0.5)] {
        let (mut scene, camera) = flat_stage();
        scene.add(solid);
        let clipping = Clipping::new([ClipPlane::new(Vec3::NEG_Z, 0.0)])?.outline(Color::BLACK, 0.0);
        scene[camera].set_clipping(clipping.caps(SectionCaps::Material(Unlit::new(Color::BLUE).into())));
        let colors = renderer.render_colors_async(&scene, camera, (SIDE, SIDE)).await?;
        let pixels: f32 = colors.pixels().iter().map(|color| color.rgb().z).sum();
        let area = pixels * (4.0 / SIDE as f32).powi(2);
        assert!((area / expected - 1.0).abs() < 0.01, "{area} is not {expected}");
    }
    Ok(())
}

/// `folder` holds `red.png`, and `square.gltf` with the files that it names, which have `bytes` together.
#[wasm_bindgen]
pub async fn files_load_with_progress(folder: &str, bytes: u32) -> Checked {
    let mut reports = Vec::new();
    let model = Model::load_async(&format!("{folder}/square.gltf?v=1/2"), |progress| reports.push(progress)).await?;
    assert_eq!(model.warnings, [""; 0]);
    assert_eq!(chiaro::assets::Summary::of(&model.scene).textures, 1);
    assert!(reports.len() > 3 && reports.is_sorted_by_key(|progress| progress.bytes), "{reports:?}");
    assert_eq!(reports.last().map(|last| (last.bytes, last.total)), Some((bytes.into(), Some(bytes.into()))));

    let url = format!("{folder}/maps/red paint.png");
    let mut last = LoadProgress::default();
    assert_eq!(Texture::load_async(&url, Content::Color, |progress| last = progress).await?.size(), Size::new(4, 2));
    assert_eq!(last.fraction(), Some(1.0));
    Environment::load_async(&url, drop).await?;
    Ok(())
}

/// Draws one frame into a page's canvas, with no `App`, and gives the backend's name.
#[wasm_bindgen]
pub async fn draw_into(canvas: HtmlCanvasElement) -> Result<String, JsError> {
    let mut renderer = Renderer::builder().canvas(&canvas).await?;
    let (scene, camera, _) = red_corner();
    renderer.render_to_window(&scene, camera, chiaro::web::canvas_size(&canvas))?;
    let backend = renderer.info().backend.map(|backend| backend.to_string());
    // The picture must stay until the test has looked at it.
    std::mem::forget(renderer);
    Ok(backend.unwrap_or_default())
}
