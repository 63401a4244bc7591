//! What the choice of a backend needs from each of them.

use std::path::PathBuf;
use std::sync::Arc;

use chiaro_core::gpu::{BackendKind, Device, DeviceOptions, Window};

use crate::{CoreError, DeviceChoice};

/// What a program has asked of whichever backend starts.
#[cfg_attr(not(feature = "wgpu"), allow(dead_code, reason = "only wgpu reads all of it"))]
pub(super) struct Request {
    pub window: Option<Arc<dyn Window>>,
    pub options: DeviceOptions,
    pub pipeline_cache: Option<PathBuf>,
}

/// A backend on its way to a device. Listing devices starts their drivers, which is slow, so it does that at most once.
pub(super) trait Starter {
    fn has_gpu(&mut self) -> bool;

    /// Opens the chosen device, or else the first that works.
    fn open(self: Box<Self>, choice: Option<&DeviceChoice>) -> Result<Device, CoreError>;
}

pub(super) fn not_built(backend: BackendKind) -> CoreError {
    CoreError::Unavailable(format!("it is not in this build; turn on the cargo feature `{backend}`"))
}
