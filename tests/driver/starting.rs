//! What starting a renderer asks of the drivers.

use chiaro::prelude::*;
use chiaro::{BackendKind, RendererBuilder};
use test_support::scratch;

use crate::SIZE;
use crate::logged::Logged;
use crate::scene::still_life;

#[test]
fn adapters_are_listed_once() {
    let name = chiaro::devices(BackendKind::Wgpu).unwrap().remove(0).name;
    let builder = Renderer::builder;
    for builder in
        [builder(), builder().device(0), builder().device(name), builder().backend(BackendKind::Wgpu).device(0)]
    {
        let logged = Logged::during(|| _ = builder.clone().headless().unwrap());
        assert_eq!(logged.count("Instance::enumerate_adapters"), 1, "{builder:?}");
    }
}

fn draw_with(builder: &RendererBuilder) -> (Image, Logged) {
    let (scene, camera) = still_life();
    let mut image = None;
    let logged = Logged::during(|| image = builder.clone().headless().unwrap().render_image(&scene, camera, SIZE).ok());
    (image.unwrap(), logged)
}

#[test]
#[cfg(target_os = "linux")]
fn the_pipeline_cache_is_kept_in_a_folder_and_a_bad_one_does_no_harm() {
    let plain = Renderer::builder().backend(BackendKind::Wgpu).debug(true);
    let (expected, logged) = draw_with(&plain);
    assert_eq!([logged.count("Device::create_pipeline_cache"), logged.count("PipelineCache::get_data")], [1, 0]);

    let folder = scratch("pipeline-cache").join("new");
    let cached = plain.clone().pipeline_cache(&folder);
    assert!(draw_with(&cached).0 == expected);
    let files: Vec<_> = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let [file] = &files[..] else { panic!("{files:?}") };

    let (image, logged) = draw_with(&cached);
    assert!(image == expected && logged.count("is damaged") == 0);

    let mut damaged = std::fs::read(file).unwrap();
    *damaged.last_mut().unwrap() ^= 1;
    std::fs::write(file, &damaged).unwrap();
    let (image, logged) = draw_with(&cached);
    assert!(image == expected && logged.count("is damaged") == 1);
    assert_ne!(std::fs::read(file).unwrap(), damaged);

    let (image, logged) = draw_with(&plain.pipeline_cache(file.join("below a file")));
    assert!(image == expected && logged.count("cannot be saved") == 1);
}
