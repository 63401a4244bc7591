//! Turns wgpu's errors, its silence after a loss, and its panics into results.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use chiaro_core::{Error, Result};
use wgpu::ErrorFilter;

pub struct Errors {
    device: wgpu::Device,
    /// Why the device cannot be used any more.
    lost: Arc<OnceLock<String>>,
}

impl Errors {
    /// For a device whose handlers belong to the host, and are left alone.
    pub fn of_host(device: &wgpu::Device) -> Self {
        Self { device: device.clone(), lost: Arc::default() }
    }

    pub fn of_own(device: &wgpu::Device) -> Self {
        let errors = Self::of_host(device);
        let lost = errors.lost.clone();
        device.set_device_lost_callback(move |_, cause| {
            if !cause.is_empty() {
                let _ = lost.set(cause);
            }
        });
        // Only dropping something happens outside a scope, and then there is no caller to tell.
        device.on_uncaptured_error(Arc::new(|error: wgpu::Error| log::warn!("{error}")));
        errors
    }

    /// Runs work. If wgpu objects, that is the error, or the loss of the device if the objection follows from one.
    pub fn catch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.known_loss()?;
        self.catch_even_if_lost(work)
    }

    /// The same for tidying up, which must happen on a lost device too.
    pub fn catch_even_if_lost<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let [memory, internal, validation] = [ErrorFilter::OutOfMemory, ErrorFilter::Internal, ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        // wgpu panics if the device is lost while it waits. Nothing half done is seen, as nothing is drawn after a loss.
        let outcome = catch_unwind(AssertUnwindSafe(work));
        let [validation, internal, memory] =
            [validation, internal, memory].map(|scope| pollster::block_on(scope.pop()));
        let result = outcome.unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Error::DeviceLost(self.lost.get_or_init(|| text.unwrap_or("wgpu gave up").trim().into()).clone()))
        });
        // What could not be allocated makes later calls invalid, so it comes first.
        let objection = memory
            .map(|_| "out of memory; use smaller images, textures or meshes".to_owned())
            .or(internal.or(validation).map(|error| error.to_string()));
        match objection.map_or(result, |objection| Err(Error::Driver(objection))) {
            Err(error @ Error::Driver(_)) => self.probe().and(Err(error)),
            result => result,
        }
    }

    /// Fails if the device is lost. wgpu tells only the one callback, but a lost device also stops objecting to
    /// invalid calls, so one is made.
    pub fn probe(&self) -> Result<()> {
        let scope = self.device.push_error_scope(ErrorFilter::Validation);
        let usage = wgpu::BufferUsages::empty();
        drop(self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 0,
            usage,
            mapped_at_creation: false,
        }));
        if pollster::block_on(scope.pop()).is_none() {
            self.lost.get_or_init(|| "it was destroyed or reset".into());
        }
        self.known_loss()
    }

    fn known_loss(&self) -> Result<()> {
        self.lost.get().map_or(Ok(()), |cause| Err(Error::DeviceLost(cause.clone())))
    }
}

/// Blocks until everything submitted is done. Call it within [`Errors::catch`].
pub fn wait(device: &wgpu::Device) -> Result<()> {
    device.poll(wgpu::PollType::wait_indefinitely()).map(drop).map_err(|error| Error::Driver(error.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_of_wgpus_becomes_a_loss() {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
        let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        let errors = Errors::of_host(&device);
        let desc = wgpu::BufferDescriptor {
            label: None,
            size: 4,
            usage: wgpu::BufferUsages::VERTEX,
            mapped_at_creation: false,
        };
        let buffer = errors.catch(|| Ok(device.create_buffer(&desc))).unwrap();
        let panicked = errors.catch(|| Ok(buffer.slice(..8)));
        assert!(matches!(panicked, Err(Error::DeviceLost(cause)) if cause.contains("out of range")));
        assert!(matches!(errors.catch(|| Ok(())), Err(Error::DeviceLost(_))));
    }
}
