//! Turns wgpu's errors into results, without waiting for them.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use chiaro_core::{Error, Result};
use wgpu::ErrorFilter;

use crate::loss::Loss;

pub struct Errors {
    device: wgpu::Device,
    pub loss: Loss,
    /// What the scopes have caught, and no call has returned yet.
    caught: Rc<RefCell<Vec<wgpu::Error>>>,
}

impl Errors {
    pub fn new(device: &wgpu::Device, loss: Loss) -> Self {
        Self { device: device.clone(), loss, caught: Rc::default() }
    }

    /// Runs work. If wgpu objects, that is the error, or the loss of the device if the objection follows from one. An
    /// objection that is not known by the end of the work is the error of a later call.
    pub fn catch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.loss.known()?;
        self.catch_even_if_lost(work)
    }

    /// The same for tidying up, which must happen on a lost device too.
    pub fn catch_even_if_lost<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let scopes = [ErrorFilter::OutOfMemory, ErrorFilter::Internal, ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        // wgpu panics if the device is lost while it waits. Nothing half done is seen, as nothing is drawn after a loss.
        let outcome = catch_unwind(AssertUnwindSafe(work));
        for scope in scopes.into_iter().rev() {
            self.collect(scope.pop());
        }
        let objection = self.take_objection();
        let result = match outcome {
            Ok(result) => result,
            Err(panic) => {
                self.loss.check()?;
                resume_unwind(panic)
            }
        };
        match objection.map_or(result, |objection| Err(Error::Driver(objection))) {
            Err(error @ Error::Driver(_)) => self.loss.check().and(Err(error)),
            result => result,
        }
    }

    /// A native device knows at once what a scope has caught.
    #[cfg(not(target_family = "wasm"))]
    fn collect(&self, verdict: impl Future<Output = Option<wgpu::Error>>) {
        use std::task::{Context, Poll, Waker};
        if let Poll::Ready(error) = std::pin::pin!(verdict).poll(&mut Context::from_waker(Waker::noop())) {
            self.caught.borrow_mut().extend(error);
        }
    }

    /// A browser knows it some time later.
    #[cfg(target_family = "wasm")]
    fn collect(&self, verdict: impl Future<Output = Option<wgpu::Error>> + 'static) {
        let (caught, alarm) = (self.caught.clone(), self.loss.alarm.clone());
        wasm_bindgen_futures::spawn_local(async move {
            if let Some(error) = verdict.await {
                caught.borrow_mut().push(error);
                alarm.wake();
            }
        });
    }

    /// The gravest of the errors that have come since this was last called.
    fn take_objection(&self) -> Option<String> {
        let errors = self.caught.take();
        // What could not be allocated makes later calls invalid, so it comes first.
        let gravest = errors.into_iter().min_by_key(|error| match error {
            wgpu::Error::OutOfMemory { .. } => 0,
            wgpu::Error::Internal { .. } => 1,
            wgpu::Error::Validation { .. } => 2,
        });
        Some(match gravest? {
            wgpu::Error::OutOfMemory { .. } => "out of memory; use smaller images, textures or meshes".into(),
            error => error.to_string(),
        })
    }
}

/// Blocks until everything submitted is done. Call it within [`Errors::catch`].
pub fn wait(device: &wgpu::Device) -> Result<()> {
    device.poll(wgpu::PollType::wait_indefinitely()).map(drop).map_err(|error| Error::Driver(error.to_string()))
}

#[cfg(test)]
mod tests {
    use std::task::Waker;

    use super::*;

    /// A device that is watched as Chiaro's own, and one that is watched as a host's. Without its queue, a device
    /// never reports that it was destroyed.
    fn both_kinds() -> [(Errors, wgpu::Queue); 2] {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        [true, false].map(|is_own| {
            let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
            let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
            let loss =
                if is_own { Loss::of_own(&device, Waker::noop().clone()) } else { Loss::of_host(&device, &queue) };
            (Errors::new(&device, loss), queue)
        })
    }

    #[test]
    fn an_unrelated_panic_stays_a_panic_and_the_device_lives_on() {
        for (errors, _queue) in both_kinds() {
            let outcome = catch_unwind(AssertUnwindSafe(|| errors.catch::<()>(|| panic!("a bug"))));
            assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"a bug"));
            errors.catch(|| errors.loss.check()).unwrap();
        }
    }

    #[test]
    fn a_panic_that_comes_with_a_loss_is_the_loss() {
        for (errors, _queue) in both_kinds() {
            let result = errors.catch::<()>(|| {
                errors.device.destroy();
                wait(&errors.device)?;
                panic!("Error in Device::poll")
            });
            assert!(matches!(result, Err(Error::DeviceLost(_))));
            assert!(matches!(errors.catch(|| Ok(())), Err(Error::DeviceLost(_))));
        }
    }

    #[test]
    fn looking_for_a_loss_makes_no_invalid_call() {
        // These devices have no error handler, so an invalid call outside a scope would panic.
        for (errors, _queue) in both_kinds() {
            errors.loss.check().unwrap();
            errors.device.destroy();
            wait(&errors.device).unwrap();
            assert!(matches!(errors.loss.check(), Err(Error::DeviceLost(_))));
        }
    }

    #[test]
    fn a_late_verdict_fails_one_later_call() {
        let [(errors, _queue), _] = both_kinds();
        errors.collect(async { Some(wgpu::Error::OutOfMemory { source: "late".into() }) });
        assert!(errors.catch(|| Ok(())).unwrap_err().to_string().contains("out of memory"));
        errors.catch(|| Ok(())).unwrap();
    }
}
