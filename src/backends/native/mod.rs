//! Starts a backend on the system's own drivers.

#[cfg(feature = "gl")]
mod gl;
mod starter;
#[cfg(feature = "wgpu")]
mod wgpu;

use std::sync::Arc;

use chiaro_core::gpu::{BackendKind, Device, DeviceInfo, Window};

use self::starter::{Candidate, Starter};
use super::{RendererBuilder, not_built};
use crate::{CoreError, Error, Renderer, Result};

/// What starts a backend, or why nothing can.
type Prospect = Result<Box<dyn Starter>, CoreError>;

/// Whether another backend can be tried if this one fails.
#[derive(Clone, Copy, PartialEq)]
enum Fallback {
    AnotherBackend,
    None,
}

pub(super) fn start(request: &RendererBuilder, window: Option<&Arc<dyn Window>>) -> Result<Renderer> {
    let _quiet = crate::logger::Probing::begin();
    let starter = |backend| starter(backend, request, window);
    let prospects = match request.backend {
        Some(backend) => vec![(backend, starter(backend))],
        None => in_order_of_preference(starter(BackendKind::Wgpu), starter(BackendKind::Gl)),
    };
    let last_chance = prospects.iter().rposition(|(_, prospect)| prospect.is_ok());
    let mut attempts = Vec::new();
    for (index, (backend, prospect)) in prospects.into_iter().enumerate() {
        let fallback = if Some(index) == last_chance { Fallback::None } else { Fallback::AnotherBackend };
        let candidates = prospect.and_then(|starter| starter.candidates(request.device.as_ref()));
        match candidates.and_then(|candidates| first_that_draws(candidates, fallback, request)) {
            Ok(device) => return Ok(Renderer::from_device(device)),
            Err(cause) => attempts.push((backend, cause)),
        }
    }
    Err(Error::NoBackend(attempts))
}

/// wgpu comes first, unless only OpenGL has a GPU or is built.
fn in_order_of_preference(mut wgpu: Prospect, mut gl: Prospect) -> Vec<(BackendKind, Prospect)> {
    let has_gpu = |prospect: &mut Prospect| prospect.as_mut().is_ok_and(|starter| starter.has_gpu());
    let gl_first = cfg!(feature = "gl") && (!cfg!(feature = "wgpu") || !has_gpu(&mut wgpu) && has_gpu(&mut gl));
    let mut both = vec![(BackendKind::Wgpu, wgpu), (BackendKind::Gl, gl)];
    if gl_first {
        both.reverse();
    }
    both
}

/// The trial costs a compile, so a device with no alternative is spared it. Its first picture gives the same error.
fn first_that_draws(
    candidates: Vec<Candidate>,
    fallback: Fallback,
    request: &RendererBuilder,
) -> Result<Device, CoreError> {
    let count = candidates.len();
    let mut causes = Vec::new();
    for (index, open) in candidates.into_iter().enumerate() {
        let needs_trial = request.allows_trial() && (index + 1 < count || fallback == Fallback::AnotherBackend);
        match open().and_then(|device| if needs_trial { tried(device) } else { Ok(device) }) {
            Ok(device) => return Ok(device),
            Err(cause) if count == 1 => return Err(cause),
            Err(cause) => causes.push(cause.to_string()),
        }
    }
    Err(CoreError::Unavailable(causes.join("; ")))
}

fn tried(mut device: Device) -> Result<Device, CoreError> {
    match device.try_drawing().and_then(|verdict| verdict.now()) {
        Ok(()) => Ok(device),
        Err(cause) => Err(super::cannot_draw(&device, &cause)),
    }
}

#[cfg_attr(not(any(feature = "gl", feature = "wgpu")), expect(unused_variables, reason = "no backend is built"))]
fn starter(backend: BackendKind, request: &RendererBuilder, window: Option<&Arc<dyn Window>>) -> Prospect {
    match backend {
        #[cfg(feature = "gl")]
        BackendKind::Gl => Ok(Box::new(gl::GlStarter::new(request, window.cloned()))),
        #[cfg(feature = "wgpu")]
        BackendKind::Wgpu => Ok(Box::new(wgpu::WgpuStarter::new(request, window.cloned())?)),
        _ => Err(not_built(backend)),
    }
}

pub(super) fn devices(backend: BackendKind) -> Result<Vec<DeviceInfo>, CoreError> {
    let _quiet = crate::logger::Probing::begin();
    match backend {
        #[cfg(feature = "gl")]
        BackendKind::Gl => chiaro_backend_gl::devices(),
        #[cfg(feature = "wgpu")]
        BackendKind::Wgpu => chiaro_backend_wgpu::devices(),
        _ => Err(not_built(backend)),
    }
}

#[cfg(all(test, feature = "gl"))]
mod tests {
    use chiaro_core::gpu::{DeviceOptions, RecordingBackend};

    use super::*;

    /// It takes every call and draws nothing.
    fn blind() -> Candidate {
        Box::new(|| Ok(Device::new(RecordingBackend::silent())))
    }

    fn choose(candidates: Vec<Candidate>, fallback: Fallback) -> Result<Device, CoreError> {
        first_that_draws(candidates, fallback, &RendererBuilder::default())
    }

    #[test]
    fn a_device_that_starts_but_cannot_draw_gives_way_to_the_next() {
        let working = Box::new(|| chiaro_backend_gl::headless(DeviceOptions::default()));
        let device = choose(vec![blind(), working, blind()], Fallback::None).unwrap();
        assert_eq!(device.info().backend, Some(BackendKind::Gl));
        assert_eq!(device.stats(), crate::Stats::default(), "the trial leaves nothing behind");

        let error = choose(vec![blind()], Fallback::AnotherBackend).unwrap_err().to_string();
        assert!(error.contains("recording starts but cannot draw"), "{error}");
        assert!(choose(vec![blind()], Fallback::None).is_ok(), "a device with no alternative is not tried");
    }
}
