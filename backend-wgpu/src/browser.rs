//! Opens a device on a browser's WebGPU.

use std::task::Waker;

use chiaro_core::gpu::{Device, DeviceInfo, DeviceOptions};
use chiaro_core::{Error, Result};
use web_sys::HtmlCanvasElement;
use web_sys::wasm_bindgen::JsCast;

use crate::backend::{Output, WgpuBackend, describe};
use crate::loss::Loss;
use crate::surface::{Surface, SurfaceSource};

/// The one adapter that a browser offers.
pub struct BrowserAdapter {
    instance: wgpu::Instance,
    adapter: wgpu::Adapter,
}

impl BrowserAdapter {
    /// Fails where the browser has no WebGPU, or none for this GPU.
    pub async fn request() -> Result<Self> {
        if !wgpu::util::is_browser_webgpu_supported().await {
            let cause = "this browser has no WebGPU for this GPU, or the page is not served over HTTPS";
            return Err(Error::Unavailable(cause.into()));
        }
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let wishes = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = instance.request_adapter(&wishes).await;
        Ok(Self { adapter: adapter.map_err(|error| Error::Unavailable(error.to_string()))?, instance })
    }

    /// What it is.
    pub fn info(&self) -> DeviceInfo {
        describe(self.adapter.get_info(), &self.adapter.limits())
    }

    /// Opens a device that draws into a canvas, or into none. `alarm` is woken when it fails or is lost between calls.
    ///
    /// A canvas keeps the first kind of context that it is given. So it is left alone until the first frame, and can
    /// still go to WebGL if the device turns out not to draw.
    pub async fn open(self, canvas: Option<HtmlCanvasElement>, options: DeviceOptions, alarm: Waker) -> Result<Device> {
        // Only sizes go beyond the defaults, so a scene that draws in one browser draws in all.
        let offered = self.adapter.limits();
        let required_limits = wgpu::Limits {
            max_texture_dimension_2d: offered.max_texture_dimension_2d,
            max_buffer_size: offered.max_buffer_size,
            ..Default::default()
        };
        let opened =
            self.adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }).await;
        let (device, queue) = opened.map_err(|error| Error::Unavailable(format!("WebGPU does not open ({error})")))?;
        let loss = Loss::of_own(&device, alarm);
        let mut backend = WgpuBackend::new(device, queue, loss, None)?;
        backend.lose_after = options.lose_after;
        if let Some(canvas) = canvas {
            let spare = self.source(spare_canvas(&canvas)?).create()?;
            let surface = Surface::new(self.source(canvas), &spare, &self.adapter, options)?;
            backend.output = Output::Window(Box::new(surface));
        }
        Ok(Device::new(backend))
    }

    fn source(&self, canvas: HtmlCanvasElement) -> SurfaceSource {
        SurfaceSource::new(&self.instance, move || wgpu::SurfaceTarget::Canvas(canvas.clone()))
    }
}

/// One that is in no page, and has no context yet.
fn spare_canvas(like: &HtmlCanvasElement) -> Result<HtmlCanvasElement> {
    let copy = like.clone_node().map_err(|error| Error::Unavailable(chiaro_core::browser::describe(&error)))?;
    Ok(copy.unchecked_into())
}

/// The shader as WGSL, without the browser's check that textures are sampled only in uniform control flow.
///
/// That check takes a branch on a material's value for a divergent one. Chiaro knows better, and has warned already
/// where a branch does diverge.
pub(crate) fn shader_source(shader: &chiaro_core::shader::Shader) -> Result<wgpu::ShaderSource<'static>> {
    use naga::back::wgsl;
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    let failed = |cause: String| Error::Driver(format!("`{}` cannot be written as WGSL: {cause}", shader.name()));
    let info = Validator::new(ValidationFlags::empty(), Capabilities::empty()).validate(shader.module());
    let info = info.map_err(|error| failed(error.to_string()))?;
    let text = wgsl::write_string(shader.module(), &info, wgsl::WriterFlags::empty());
    let text = text.map_err(|error| failed(error.to_string()))?;
    Ok(wgpu::ShaderSource::Wgsl(format!("diagnostic(off, derivative_uniformity);\n{text}").into()))
}
