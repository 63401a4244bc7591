//! Starts wgpu.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use chiaro_backend_wgpu::Adapters;
use chiaro_core::gpu::{DeviceKind, Window};

use super::starter::{Candidate, Starter};
use crate::{CoreError, DeviceChoice, RendererBuilder};

pub(super) struct WgpuStarter {
    adapters: Adapters,
    pipeline_cache: Option<PathBuf>,
}

impl WgpuStarter {
    pub fn new(request: &RendererBuilder, window: Option<Arc<dyn Window>>) -> Result<Self, CoreError> {
        let adapters = Adapters::list(window, request.options)?;
        Ok(Self { adapters, pipeline_cache: request.pipeline_cache.clone() })
    }
}

impl Starter for WgpuStarter {
    fn has_gpu(&mut self) -> bool {
        self.adapters.devices().iter().any(|device| device.kind == DeviceKind::Hardware)
    }

    fn candidates(self: Box<Self>, choice: Option<&DeviceChoice>) -> Result<Vec<Candidate>, CoreError> {
        let devices = self.adapters.devices();
        let mut places: Vec<_> = (0..devices.len()).collect();
        if let Some(choice) = choice {
            let place = choice.find(&devices)?;
            places =
                vec![if let DeviceChoice::Index(index) = choice { self.adapters.place_of(*index)? } else { place }];
        }
        let shared = Rc::new(*self);
        let candidate = |place| {
            let this = shared.clone();
            Box::new(move || this.adapters.open(place, this.pipeline_cache.as_deref())) as Candidate
        };
        Ok(places.into_iter().map(candidate).collect())
    }
}
