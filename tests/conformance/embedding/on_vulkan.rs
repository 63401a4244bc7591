//! A host's Vulkan device.

#[path = "../../../examples/embed_shared/vulkan_host.rs"]
mod vulkan_host;

use chiaro::embed::ash::vk;
use chiaro::embed::{VulkanRenderer, VulkanTarget};

use super::*;

const LAYER: &str = "VK_LAYER_KHRONOS_validation";

/// The layer is turned on by a variable and reports on standard output, so the test runs itself as a child.
#[test]
fn images_get_the_plain_picture_and_the_validation_layer_is_silent() {
    if std::env::var_os("VK_INSTANCE_LAYERS").is_some() {
        return draw_into_each_format();
    }
    let output = test_support::command(std::env::current_exe().unwrap())
        .args(["--exact", &test_name()])
        .env("VK_INSTANCE_LAYERS", LAYER)
        .env("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT")
        .env("VK_LOADER_DEBUG", "layer")
        .output()
        .unwrap();
    let [report, loader] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(loader.lines().any(|line| line.contains("Insert instance layer") && line.contains(LAYER)), "{loader}");
    assert!(report.contains("1 passed") && !report.contains("Validation"), "{report}");
}

fn draw_into_each_format() {
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Wgpu, SIZE), still_life());
    for (format, layer) in [(vk::Format::R8G8B8A8_SRGB, 0), (vk::Format::B8G8R8A8_UNORM, 1)] {
        // SAFETY: the host outlives the renderer, and keeps to the contract.
        unsafe {
            let (host, adapter) = vulkan_host::Host::new(SIZE, format).unwrap();
            let mut renderer = VulkanRenderer::new(adapter, &host.device, host.family, 0).unwrap();
            // A frame that is refused must keep the semaphores in step for the next.
            for claimed in [format, vk::Format::R32_UINT, format] {
                host.hand_over().unwrap();
                let target = VulkanTarget::new(host.image, claimed, SIZE).layer(layer);
                let drawn = renderer.render(target.wait_for(host.ready).signal(host.drawn), &scene, camera);
                let picture = image_of(&host.take_back(layer).unwrap());
                if claimed != format {
                    assert!(drawn.unwrap_err().to_string().contains("is R32_UINT; use one of"));
                    continue;
                }
                drawn.unwrap();
                let is_bgra = format == vk::Format::B8G8R8A8_UNORM;
                assert_same("image", &if is_bgra { picture.map(swap_red_and_blue) } else { picture }, &expected);
            }
        }
    }
}
