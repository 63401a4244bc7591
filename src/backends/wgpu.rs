//! Starts wgpu.

use std::path::PathBuf;

use chiaro_backend_wgpu::Adapters;
use chiaro_core::gpu::{Device, DeviceKind};

use super::starter::{Request, Starter};
use crate::{CoreError, DeviceChoice};

pub(super) struct WgpuStarter {
    adapters: Adapters,
    pipeline_cache: Option<PathBuf>,
}

impl WgpuStarter {
    pub fn new(request: &Request) -> Result<Self, CoreError> {
        let adapters = Adapters::list(request.window.clone(), request.options)?;
        Ok(Self { adapters, pipeline_cache: request.pipeline_cache.clone() })
    }
}

impl Starter for WgpuStarter {
    fn has_gpu(&mut self) -> bool {
        self.adapters.devices().iter().any(|device| device.kind == DeviceKind::Hardware)
    }

    fn open(self: Box<Self>, choice: Option<&DeviceChoice>) -> Result<Device, CoreError> {
        let mut place = choice.map(|choice| choice.find(&self.adapters.devices())).transpose()?;
        if let Some(&DeviceChoice::Index(index)) = choice {
            place = Some(self.adapters.place_of(index)?);
        }
        self.adapters.open(place, self.pipeline_cache.as_deref())
    }
}
