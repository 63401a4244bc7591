//! `chiaro doctor`.

use chiaro::BackendKind;
use chiaro::prelude::*;

use crate::error::Failure;

fn print(line: &str) -> Result<(), Failure> {
    crate::terminal::print(line).map_err(Failure::Output)
}

/// Fails only if no backend works.
pub fn examine() -> Result<(), Failure> {
    let mut any_works = false;
    for backend in [BackendKind::Gl, BackendKind::Wgpu] {
        let devices = chiaro::devices(backend);
        let verdict = devices.as_ref().map_err(ToString::to_string).and_then(|_| try_drawing(backend));
        any_works |= verdict.is_ok();
        print(
            &verdict
                .map_or_else(|cause| format!("{backend}: does not work: {cause}"), |()| format!("{backend}: works")),
        )?;
        for (index, device) in devices.iter().flatten().enumerate() {
            print(&format!("  {index}: {device}"))?;
        }
    }
    // wgpu uses Metal there.
    #[cfg(all(feature = "wgpu", not(target_vendor = "apple")))]
    print(&match chiaro::embed::diagnose_vulkan() {
        Ok(devices) => format!("vulkan: the loader, a driver and every feature are there ({})", devices.join(", ")),
        Err(problem) => format!("vulkan: {problem}"),
    })?;
    if !any_works {
        return Err(Failure::NoBackend);
    }
    let chosen = Renderer::headless()?.info().clone();
    print(&format!(
        "auto: {} on {}",
        chosen.backend.map(|backend| backend.to_string()).unwrap_or_default(),
        chosen.name
    ))
}

fn try_drawing(backend: BackendKind) -> Result<(), String> {
    let mut scene = Scene::new();
    scene.add(Mesh::new(Cuboid::cube(1.0), Unlit::new(Color::GREEN)));
    let camera = scene.add(Camera::default().at(Vec3::Z * 2.0));
    let image = Renderer::builder()
        .backend(backend)
        .device(0)
        .headless()
        .and_then(|mut renderer| renderer.render_image(&scene, camera, (8, 8)));
    match image.map_err(|error| error.to_string())?.pixel(4, 4) {
        [0, 255, 0, 255] => Ok(()),
        wrong => Err(format!("a green cube came out as {wrong:?}; update the graphics driver")),
    }
}
