//! The async forms that a browser needs give natively what the blocking ones do. `site/tests` runs them in a browser.

use chiaro::LoadProgress;
use chiaro::prelude::*;
use pollster::block_on;
use test_support::scratch;

use crate::harness::*;

#[test]
fn a_picture_is_that_of_the_moment_when_it_was_asked_for() {
    on_each(|renderer| {
        let (mut scene, camera) = flat_stage(2.0);
        let node = scene.add(square(2.0, Unlit::new(Color::RED)));
        let target = RenderTarget::new((2, 2));
        renderer.render_to(&target, &scene, camera)?;
        let images = (renderer.render_image_async(&scene, camera, (2, 2)), renderer.read_image_async(&target));
        let colors = (renderer.render_colors_async(&scene, camera, (2, 2)), renderer.read_colors_async(&target));
        let surfaces = renderer.render_surfaces_async(&scene, camera, (2, 2));
        scene.remove(node);
        renderer.render_to(&target, &scene, camera)?;
        assert_eq!([block_on(images.0)?, block_on(images.1)?].map(|image| image.pixel(1, 1)), [RED; 2]);
        assert_eq!([block_on(colors.0)?, block_on(colors.1)?].map(|image| image.pixel(1, 1)), [Color::RED; 2]);
        assert_eq!(block_on(surfaces)?.nodes.pixel(1, 1), Some(node));
        assert!(block_on(renderer.render_image_async(&scene, node, (2, 2))).is_err(), "that node is no camera");
        Ok(())
    });
}

#[test]
fn a_model_comes_with_the_files_in_its_folder_and_with_progress() {
    let outer = scratch("async-model");
    let folder = outer.join("my model");
    std::fs::create_dir_all(folder.join("maps")).unwrap();
    let red = Image::from_fn((4, 2), |_, _| RED);
    red.save(folder.join("maps/red.png")).unwrap();
    red.save(outer.join("secret.png")).unwrap();
    std::fs::write(folder.join("a.mtl"), "newmtl a\nmap_Kd maps/red.png\nmap_Ke ../secret.png").unwrap();
    std::fs::write(folder.join("a.obj"), "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1")
        .unwrap();
    let bytes = ["a.obj", "a.mtl", "maps/red.png"].map(|name| folder.join(name).metadata().unwrap().len());

    let path = folder.join("a.obj").display().to_string();
    let url = format!("file:///{}", path.trim_start_matches('/').replace(' ', "%20"));
    for address in [&path, &url] {
        let mut reports: Vec<LoadProgress> = Vec::new();
        let model = block_on(Model::load_async(address, |progress| reports.push(progress))).unwrap();
        assert_eq!(chiaro::assets::Summary::of(&model.scene).textures, 1);
        assert_eq!(model.warnings, Model::load(&path).unwrap().warnings);
        assert!(model.warnings.concat().contains("outside the model's folder"), "{:?}", model.warnings);
        assert!(reports.is_sorted_by_key(|progress| progress.bytes), "{reports:?}");
        assert_eq!(reports.last().map(|last| (last.bytes, last.fraction())), Some((bytes.iter().sum(), Some(1.0))));
    }

    let limited = chiaro::assets::Loader::new(chiaro::assets::Limits::default().bytes(bytes[0] + 1));
    assert_eq!(block_on(limited.load_async(&path, drop)).unwrap_err().kind, chiaro::assets::ModelErrorKind::OverLimit);

    let image = folder.join("maps/red.png").display().to_string();
    assert_eq!(block_on(Texture::load_async(&image, Content::Color, drop)).unwrap().size(), red.size());
    block_on(Environment::load_async(&image, drop)).unwrap();
}

#[test]
fn no_network_request_is_made() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let host = listener.local_addr().unwrap();
    for url in [format!("http://{host}/a.glb"), format!("file://{host}/a.glb"), format!("//{host}/a.glb")] {
        for error in [
            block_on(Model::load_async(&url, drop)).unwrap_err().to_string(),
            block_on(Texture::load_async(&url, Content::Color, drop)).unwrap_err().to_string(),
        ] {
            assert!(error.contains(&url) && error.contains("only a browser fetches"), "{error}");
        }
    }
    assert_eq!(listener.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
