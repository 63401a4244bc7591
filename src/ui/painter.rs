//! Paints egui's meshes as a scene, so that every backend can, and a new renderer needs nothing to be made again.
//!
//! egui's colours are meant to be blended as sRGB values. So they are drawn as plain numbers into a layer of their
//! own, which is then turned into light and laid over the frame.

use std::collections::HashMap;

use egui::epaint::{ImageData, ImageDelta, Primitive};
use egui::{ClippedPrimitive, TextureFilter, TextureId, TextureWrapMode, TexturesDelta};
use glam::{Vec4, vec3, vec4};

use super::pixels_of;
use crate::geometry::{Geometry, GeometryData};
use crate::gpu::Compare;
use crate::material::{Material, Style};
use crate::scene::{Culling, Mesh, NodeId, Place, Scene};
use crate::texture::{Content, Filter, Precision, Wrap};
use crate::{Clear, Color, Image, Rect, RenderTarget, Renderer, Result, Samples, Size, Target, Texture, View};

#[derive(Default)]
pub(crate) struct Painter {
    textures: HashMap<TextureId, Texture>,
    /// Made when there is first something to paint.
    scenes: Option<Scenes>,
}

struct Scenes {
    meshes: Scene,
    material: Material,
    batches: Vec<(NodeId, Batch)>,
    layer: RenderTarget,
    /// One triangle that shows the layer.
    overlay: Scene,
}

/// What a node was made from, to tell whether it can stay.
#[derive(PartialEq)]
struct Batch {
    mesh: egui::Mesh,
    clip: Rect,
    pixels_per_point: f32,
}

impl Painter {
    /// Takes in a frame of egui's, and says whether there is anything to paint.
    pub fn update(
        &mut self,
        textures: &TexturesDelta,
        primitives: Vec<ClippedPrimitive>,
        pixels_per_point: f32,
    ) -> Result<bool> {
        let scenes = match &mut self.scenes {
            Some(scenes) => scenes,
            slot => slot.insert(Scenes::new()?),
        };
        for (&id, delta) in textures.set.iter().flat_map(|(id, deltas)| deltas.iter().map(move |delta| (id, delta))) {
            match (delta.pos, self.textures.get(&id)) {
                (Some([x, y]), Some(texture)) => texture.write(x as u32, y as u32, pixels(delta)?)?,
                _ => {
                    self.textures.insert(id, texture(delta)?);
                    // Nodes may hold the texture that this one replaces.
                    scenes.truncate(0);
                }
            }
        }
        let mut count = 0;
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            // Callbacks and native textures belong to one graphics API.
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id).filter(|_| !mesh.indices.is_empty()) else {
                continue;
            };
            scenes.set(
                count,
                Batch { mesh, clip: pixels_of(clip_rect, pixels_per_point), pixels_per_point },
                texture,
            )?;
            count += 1;
        }
        scenes.truncate(count);
        self.textures.retain(|id, _| !textures.free.contains(id));
        Ok(count > 0)
    }

    /// Paints over the frame that has been begun.
    pub fn paint(&self, renderer: &mut Renderer, size: Size) -> Result<()> {
        let Some(Scenes { meshes, layer, overlay, .. }) = &self.scenes else { return Ok(()) };
        layer.resize(size);
        // egui smooths its own edges.
        let settings = renderer.settings_mut();
        let smoothing = (settings.samples, settings.supersampling);
        (settings.samples, settings.supersampling) = (Samples::One, 1);
        let drawn = renderer.render_view(layer, &View::hud(meshes, 1.0).clear(Clear::All));
        let settings = renderer.settings_mut();
        (settings.samples, settings.supersampling) = smoothing;
        drawn.and_then(|()| renderer.render_view(Target::Frame, &View::hud(overlay, 1.0)))
    }
}

impl Scenes {
    fn new() -> Result<Self> {
        let flat = |source| Material::from_wgsl(source).map(|it| it.transparent().depth_test(Compare::Always));
        let layer = RenderTarget::with_precision((1, 1), Precision::Float);
        let (mut meshes, mut overlay) = (Scene::new(), Scene::new());
        meshes.set_background(Color::TRANSPARENT);
        let cover = GeometryData::triangles([[-1.0, -1.0, 0.0], [3.0, -1.0, 0.0], [-1.0, 3.0, 0.0]]);
        overlay
            .add(Mesh::new(cover, flat(include_str!("overlay.wgsl"))?.with("layer", &layer)?).culling(Culling::Never));
        // egui winds its triangles either way.
        let material = flat(include_str!("meshes.wgsl"))?.double_sided();
        Ok(Self { meshes, material, batches: Vec::new(), layer, overlay })
    }

    fn set(&mut self, index: usize, batch: Batch, texture: &Texture) -> Result<()> {
        if self.batches.get(index).is_some_and(|(_, kept)| *kept == batch) {
            return Ok(());
        }
        let Batch { mesh: egui::Mesh { vertices, indices, .. }, clip, pixels_per_point } = &batch;
        let shape = GeometryData::triangles(vertices.iter().map(|it| vec3(it.pos.x, it.pos.y, 0.0) * pixels_per_point))
            .with_uvs(vertices.iter().map(|it| [it.uv.x, it.uv.y]))
            .with_custom("tint", vertices.iter().map(|it| Vec4::from(it.color.to_array().map(f32::from)) / 255.0))
            .with_indices(indices.iter().copied());
        let clip = vec4(clip.x as f32, clip.y as f32, clip.right() as f32, clip.bottom() as f32);
        let material = self.material.duplicate().with("clip", clip)?.with("picture", texture)?;
        let mesh = Mesh::new(Geometry::new(shape)?, material).culling(Culling::Never);
        let node = self.meshes.add(mesh.in_order(index as i32));
        match self.batches.get_mut(index) {
            Some(slot) => _ = self.meshes.remove(std::mem::replace(slot, (node, batch)).0),
            None => self.batches.push((node, batch)),
        }
        Ok(())
    }

    fn truncate(&mut self, count: usize) {
        self.batches.drain(count..).for_each(|(node, _)| _ = self.meshes.remove(node));
    }
}

fn pixels(delta: &ImageDelta) -> Result<Image> {
    let ImageData::Color(image) = &delta.image;
    Ok(Image::new(
        (image.width() as u32, image.height() as u32),
        image.pixels().iter().map(|it| it.to_array()).collect(),
    )?)
}

fn texture(delta: &ImageDelta) -> Result<Texture> {
    let filter = |filter| if filter == TextureFilter::Nearest { Filter::Nearest } else { Filter::Linear };
    let egui::TextureOptions { magnification, minification, wrap_mode, mipmap_mode } = delta.options;
    let wrap = match wrap_mode {
        TextureWrapMode::ClampToEdge => Wrap::Clamp,
        TextureWrapMode::Repeat => Wrap::Repeat,
        TextureWrapMode::MirroredRepeat => Wrap::Mirror,
    };
    let texture = Texture::new(pixels(delta)?, Content::Data)?;
    Ok(texture.filters(filter(magnification), filter(minification), mipmap_mode.map(filter)).wrap(wrap))
}
