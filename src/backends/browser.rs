//! Starts a backend in a browser: wgpu on WebGPU, or OpenGL on WebGL 2.

use std::task::Waker;

use chiaro_core::gpu::{BackendKind, Device, DeviceInfo};
use web_sys::HtmlCanvasElement;

use super::{RendererBuilder, not_built};
use crate::{CoreError, Error, Renderer, Result};

/// A renderer for a canvas, or for none. `alarm` is woken when its device is lost between frames.
pub(super) async fn start(
    request: &RendererBuilder,
    canvas: Option<&HtmlCanvasElement>,
    alarm: &Waker,
) -> Result<Renderer> {
    let backends = request.backend.map_or(vec![BackendKind::Wgpu, BackendKind::Gl], |backend| vec![backend]);
    let mut attempts = Vec::new();
    for backend in backends {
        let opened = match backend {
            #[cfg(feature = "gl")]
            BackendKind::Gl => open_webgl(request, canvas, alarm).await,
            #[cfg(feature = "wgpu")]
            BackendKind::Wgpu => open_webgpu(request, canvas, alarm).await,
            _ => Err(not_built(backend)),
        };
        match opened {
            Ok(device) => return Ok(Renderer::from_device(device)),
            Err(cause) => attempts.push((backend, cause)),
        }
    }
    Err(Error::NoBackend(attempts))
}

/// Only WebGL starts without being awaited.
pub(super) fn start_at_once(request: &RendererBuilder) -> Result<Renderer> {
    let backend = request.backend.unwrap_or(if cfg!(feature = "gl") { BackendKind::Gl } else { BackendKind::Wgpu });
    let opened: Result<Device, _> = match backend {
        #[cfg(feature = "gl")]
        BackendKind::Gl => chiaro_backend_gl::headless(request.options),
        _ => Err(needs_awaiting(backend)),
    };
    opened.map(Renderer::from_device).map_err(|cause| Error::NoBackend(vec![(backend, cause)]))
}

pub(super) fn devices(backend: BackendKind) -> Result<Vec<DeviceInfo>, CoreError> {
    match backend {
        #[cfg(feature = "gl")]
        BackendKind::Gl => chiaro_backend_gl::devices(),
        _ => Err(needs_awaiting(backend)),
    }
}

fn needs_awaiting(backend: BackendKind) -> CoreError {
    if backend == BackendKind::Wgpu && cfg!(feature = "wgpu") { CoreError::cannot_block() } else { not_built(backend) }
}

#[cfg(feature = "gl")]
async fn open_webgl(
    request: &RendererBuilder,
    canvas: Option<&HtmlCanvasElement>,
    alarm: &Waker,
) -> Result<Device, CoreError> {
    match canvas {
        Some(canvas) => chiaro_backend_gl::on_canvas(canvas.clone(), request.options, alarm.clone()).await,
        None => chiaro_backend_gl::headless(request.options),
    }
}

#[cfg(feature = "wgpu")]
async fn open_webgpu(
    request: &RendererBuilder,
    canvas: Option<&HtmlCanvasElement>,
    alarm: &Waker,
) -> Result<Device, CoreError> {
    use chiaro_core::gpu::DeviceKind;

    let adapter = chiaro_backend_wgpu::BrowserAdapter::request().await?;
    let has_fallback = request.backend.is_none() && cfg!(feature = "gl");
    let webgl_has_gpu = || devices(BackendKind::Gl).iter().flatten().any(|device| device.kind == DeviceKind::Hardware);
    if has_fallback && adapter.info().kind == DeviceKind::Software && webgl_has_gpu() {
        return Err(CoreError::Unavailable("WebGPU runs in software here, and WebGL on a GPU".into()));
    }
    let mut device = adapter.open(canvas.cloned(), request.options, alarm.clone()).await?;
    if has_fallback && request.allows_trial() {
        let verdict = async { device.try_drawing()?.await }.await;
        verdict.map_err(|cause| super::cannot_draw(&device, &cause))?;
    }
    Ok(device)
}
