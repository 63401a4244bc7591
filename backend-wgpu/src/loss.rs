//! Learns that a device is lost.
//!
//! wgpu reports a loss to one callback and nowhere else: calls on a lost device do nothing, and raise no error.

use std::sync::{Arc, OnceLock};
use std::task::Waker;

use chiaro_core::{Error, Result};

const UNKNOWN_CAUSE: &str = "it was destroyed or reset";
const CANARY_SIZE: wgpu::BufferSize = wgpu::BufferSize::new(wgpu::COPY_BUFFER_ALIGNMENT).unwrap();

/// Whether a device is lost, and why. Clones agree.
#[derive(Clone, Debug)]
pub struct Loss {
    cause: Arc<OnceLock<String>>,
    canary: Option<Canary>,
    /// Tells a program that is idle to make a call, from which it then learns what has happened.
    #[cfg_attr(not(target_family = "wasm"), expect(dead_code, reason = "only a browser's errors come between calls"))]
    pub alarm: Waker,
}

/// Stands in for the callback of a host's device, which cannot be replaced without taking it from the host. A valid
/// write to this buffer is refused only if the device is lost, and `write_buffer_with` says when it is refused.
#[derive(Clone, Debug)]
struct Canary {
    queue: wgpu::Queue,
    buffer: wgpu::Buffer,
}

impl Loss {
    /// Takes the device's callback.
    pub fn of_own(device: &wgpu::Device, alarm: Waker) -> Self {
        let cause = Arc::new(OnceLock::new());
        let (reported, raised) = (cause.clone(), alarm.clone());
        device.set_device_lost_callback(move |_, message| {
            reported.get_or_init(|| if message.is_empty() { UNKNOWN_CAUSE.into() } else { message });
            raised.wake_by_ref();
        });
        Self { cause, canary: None, alarm }
    }

    /// Leaves the device's callback to the host.
    pub fn of_host(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("canary"),
            size: CANARY_SIZE.get(),
            usage: wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self {
            cause: Arc::default(),
            canary: Some(Canary { queue: queue.clone(), buffer }),
            alarm: Waker::noop().clone(),
        }
    }

    /// Fails if the device is already known to be lost.
    pub fn known(&self) -> Result<()> {
        match self.cause.get() {
            Some(cause) => Err(Error::DeviceLost(cause.clone())),
            None => Ok(()),
        }
    }

    /// Fails if the device is lost. On a host's device this costs a small write.
    pub fn check(&self) -> Result<()> {
        self.known()?;
        if let Some(Canary { queue, buffer }) = &self.canary
            && queue.write_buffer_with(buffer, 0, CANARY_SIZE).is_none()
        {
            self.cause.get_or_init(|| UNKNOWN_CAUSE.into());
        }
        self.known()
    }
}
