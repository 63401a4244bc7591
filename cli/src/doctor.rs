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
        any_works |= examine_backend(backend)?;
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

/// Prints a verdict on a backend and on each of its devices, and says whether any works.
fn examine_backend(backend: BackendKind) -> Result<bool, Failure> {
    let devices = match chiaro::devices(backend) {
        Ok(devices) => devices,
        Err(cause) => return print(&format!("{backend}: does not work: {cause}")).map(|()| false),
    };
    let verdicts: Vec<_> = (0..devices.len()).map(|index| try_drawing(backend, index)).collect();
    let works = verdicts.iter().any(Result::is_ok);
    print(&format!("{backend}: {}", if works { "works" } else { "does not work: none of its devices draws" }))?;
    for (index, (device, verdict)) in devices.iter().zip(verdicts).enumerate() {
        print(&format!("  {index}: {device}"))?;
        // A driver's message can have many lines.
        let on_one_line = |cause: String| cause.split_whitespace().collect::<Vec<_>>().join(" ");
        print(
            &verdict
                .map_or_else(|cause| format!("     does not draw: {}", on_one_line(cause)), |()| "     draws".into()),
        )?;
    }
    Ok(works)
}

fn try_drawing(backend: BackendKind, device: usize) -> Result<(), String> {
    let mut scene = Scene::new();
    scene.add(Mesh::new(Cuboid::cube(1.0), Unlit::new(Color::GREEN)));
    let camera = scene.add(Camera::default().at(Vec3::Z * 2.0));
    let image = Renderer::builder()
        .backend(backend)
        .device(device)
        .headless()
        .and_then(|mut renderer| renderer.render_image(&scene, camera, (8, 8)));
    match image.map_err(|error| error.to_string())?.pixel(4, 4) {
        [0, 255, 0, 255] => Ok(()),
        wrong => Err(format!("a green cube came out as {wrong:?}; update the graphics driver")),
    }
}
