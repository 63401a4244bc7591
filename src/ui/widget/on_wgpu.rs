//! The widget's texture on eframe's wgpu renderer.

use eframe::egui_wgpu::RenderState;

use super::{Canvas, draw_view};
use crate::embed::{WgpuRenderer, WgpuTarget, wgpu};
use crate::{Renderer, Result, Size, View};

pub(super) struct WgpuCanvas {
    renderer: WgpuRenderer,
    host: RenderState,
    picture: Option<(WgpuTarget, egui::TextureId)>,
}

impl WgpuCanvas {
    pub fn new(host: &RenderState) -> Result<Self> {
        Ok(Self { renderer: WgpuRenderer::new(&host.device, &host.queue)?, host: host.clone(), picture: None })
    }

    fn create_picture(&self, size: Size) -> (WgpuTarget, egui::TextureId) {
        let texture = self.host.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("scene widget"),
            size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            // egui wants to read sRGB values as they are.
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let view = texture.create_view(&Default::default());
        let id =
            self.host.renderer.write().register_native_texture(&self.host.device, &view, wgpu::FilterMode::Nearest);
        (WgpuTarget::new(&view), id)
    }

    fn free_picture(&mut self) {
        self.picture.take().inspect(|(_, id)| self.host.renderer.write().free_texture(id));
    }
}

impl Canvas for WgpuCanvas {
    fn renderer(&mut self) -> &mut Renderer {
        self.renderer.renderer()
    }

    fn draw(&mut self, _: &mut eframe::Frame, size: Size, view: &View<'_>) -> Result<egui::TextureId> {
        let (target, id) = match self.picture.clone().filter(|(target, _)| target.size() == size) {
            Some(picture) => picture,
            None => {
                self.free_picture();
                self.picture.insert(self.create_picture(size)).clone()
            }
        };
        self.renderer.draw(target, draw_view(view)).map(|()| id)
    }
}

impl Drop for WgpuCanvas {
    fn drop(&mut self) {
        self.free_picture();
    }
}
