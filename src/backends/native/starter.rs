//! What the choice of a backend needs from each of them.

use chiaro_core::gpu::Device;

use crate::{CoreError, DeviceChoice};

/// Opens one device when it is called.
pub(super) type Candidate = Box<dyn FnOnce() -> Result<Device, CoreError>>;

/// A backend on its way to a device. Listing devices starts their drivers, which is slow, so it does that at most once.
pub(super) trait Starter {
    fn has_gpu(&mut self) -> bool;

    /// The chosen device, or else all of them with the preferred one first. There is at least one.
    fn candidates(self: Box<Self>, choice: Option<&DeviceChoice>) -> Result<Vec<Candidate>, CoreError>;
}
