//! Brings images back to the CPU.

use std::convert::identity;

use chiaro_core::gpu::{Format, Readback, TextureDesc, TextureId};
use chiaro_core::{Color, Image, RenderTarget, Size};
use chiaro_scene::{NodeId, Scene};
use glam::{Vec3, Vec4};

use super::SceneRenderer;
use crate::frame::{DEPTH_FORMAT, Frame, NearFar, ViewKey, ViewKind};
use crate::list::{Draws, MeshList, Tags, ViewParams};
use crate::techniques::surfaces::{self, Surfaces, TAGS_FORMAT, VECTORS_FORMAT};
use crate::tiles::{TileLimit, in_tiles};
use crate::{Result, View};

/// What lies at the middle of each pixel. Blended surfaces count wherever they can be seen at all.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceImages {
    /// The distance along the view direction in world units; infinite where there is nothing.
    pub depth: Image<f32>,
    /// The unit normal in world space, normal maps included; zero where there is nothing.
    pub normals: Image<Vec3>,
    /// The node.
    pub nodes: Image<Option<NodeId>>,
}

/// Straight alpha. Light that is brighter than its coverage, as additive glows are, gets the alpha that it needs.
fn straighten(premultiplied: Vec4) -> Color {
    let brightest = premultiplied.truncate().max_element().min(1.0);
    // The allowance is for the rounding of sRGB bytes.
    let alpha = if brightest > premultiplied.w * 1.02 + 0.002 { brightest } else { premultiplied.w };
    Color::from_premultiplied(premultiplied.with_w(alpha))
}

fn from_halves(texel: [u16; 4]) -> Vec4 {
    texel.map(|bits| half::f16::from_bits(bits).to_f32()).into()
}

/// How an image is taken from the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// The call waits for it, so the readback is ready.
    Blocking,
    /// The call returns first, on a device that must not be waited for.
    Async,
}

/// The normal and depth at each pixel, and the index of its node plus 1.
type SurfaceTexels = Image<([f32; 4], u32)>;

impl SurfaceImages {
    fn new(all: SurfaceTexels, scene: &Scene) -> Self {
        let vector = |x, y| Vec4::from(all.pixel(x, y).0);
        let distance = |depth: f32| if depth == f32::MAX { f32::INFINITY } else { depth };
        Self {
            depth: Image::from_fn(all.size(), |x, y| distance(vector(x, y).w)),
            normals: Image::from_fn(all.size(), |x, y| vector(x, y).truncate()),
            nodes: all.map(|(_, tag)| Some(scene.at_index(tag.checked_sub(1)? as usize)?.0)),
        }
    }
}

#[derive(Default)]
struct SurfaceList(MeshList);

impl SceneRenderer {
    /// A target's picture as sRGB bytes with straight alpha.
    pub fn read_image(&mut self, target: &RenderTarget, reading: Reading) -> Result<Readback<Image>> {
        let texture = self.resources.textures.prepare(&mut self.gpu, target.texture())?;
        if self.gpu.device.texture_desc(texture)?.format == Format::Rgba16Float {
            return self.read(texture, reading, |texel| straighten(from_halves(texel)).to_srgb8());
        }
        self.read(texture, reading, |texel: [u8; 4]| match texel {
            [.., 255] | [0, 0, 0, _] => texel,
            _ => straighten(Color::srgb8(texel).into()).to_srgb8(),
        })
    }

    /// A target's picture as linear colours with straight alpha.
    pub fn read_colors(&mut self, target: &RenderTarget, reading: Reading) -> Result<Readback<Image<Color>>> {
        let texture = self.resources.textures.prepare(&mut self.gpu, target.texture())?;
        if self.gpu.device.texture_desc(texture)?.format == Format::Rgba16Float {
            return self.read(texture, reading, |texel| Color::from_premultiplied(from_halves(texel)));
        }
        self.read(texture, reading, |texel| Color::from_premultiplied(Color::srgb8(texel).into()))
    }

    /// A camera's picture at any size, as sRGB bytes.
    pub fn render_image(&mut self, view: &View<'_>, size: Size, reading: Reading) -> Result<Readback<Image>> {
        self.render_and_read(view, size, &self.byte_scratch.clone(), reading, Self::read_image)
    }

    /// A camera's picture at any size, as linear colours.
    pub fn render_colors(&mut self, view: &View<'_>, size: Size, reading: Reading) -> Result<Readback<Image<Color>>> {
        self.render_and_read(view, size, &self.float_scratch.clone(), reading, Self::read_colors)
    }

    fn render_and_read<P: Copy + 'static>(
        &mut self,
        view: &View<'_>,
        size: Size,
        target: &RenderTarget,
        reading: Reading,
        read: impl Fn(&mut Self, &RenderTarget, Reading) -> Result<Readback<Image<P>>>,
    ) -> Result<Readback<Image<P>>> {
        self.settings.check()?;
        let limit = TileLimit { side: self.gpu.device.info().limits.texture_side, factor: self.settings.supersampling };
        self.as_one_frame(|this| {
            in_tiles(size, limit, |size, tile| {
                target.resize(size);
                this.is_image_awaited = reading == Reading::Blocking;
                let drawn = this.draw_to_scratch(target, &View { tile, ..*view });
                this.is_image_awaited = false;
                if let Some(draws) = drawn? {
                    draws.check(view.scene)?;
                }
                read(this, target, reading)
            })
        })
    }

    /// The depth, normal and node at each pixel of a camera's picture.
    pub fn render_surfaces(
        &mut self,
        view: &View<'_>,
        size: Size,
        reading: Reading,
    ) -> Result<Readback<SurfaceImages>> {
        let mut limit = TileLimit { side: self.gpu.device.info().limits.texture_side, factor: 1 };
        let bytes_per_pixel: usize = [VECTORS_FORMAT, TAGS_FORMAT, DEPTH_FORMAT].map(Format::texel_size).iter().sum();
        let most_pixels = self.settings.memory_budget / bytes_per_pixel as u64;
        if size.area() as u64 > most_pixels {
            limit.side = most_pixels.isqrt().max(64).min(limit.side.into()) as u32;
        }
        let all = self.as_one_frame(|this| {
            in_tiles(size, limit, |size, tile| this.read_surfaces(&View { tile, ..*view }, size, reading))
        })?;
        Ok(match all.into_ready() {
            Ok(all) => Readback::ready(SurfaceImages::new(all, view.scene)),
            Err(all) => {
                // By the time that the pixels come, other nodes may have taken these indices.
                let scene = view.scene.clone();
                all.map(move |all| Ok(SurfaceImages::new(all, &scene)))?
            }
        })
    }

    fn read_surfaces(&mut self, view: &View<'_>, size: Size, reading: Reading) -> Result<Readback<SurfaceTexels>> {
        self.begin_view()?;
        let vectors = self.gpu.create_texture(TextureDesc::target(size, VECTORS_FORMAT))?;
        let tags = self.gpu.create_texture(TextureDesc::target(size, TAGS_FORMAT))?;
        let key = ViewKey { eye: view.eye, kind: ViewKind::Surfaces, place: (self.byte_scratch.texture().id(), None) };
        let draws = self.with_frame(view, key, |frame, _| draw_surfaces(frame, view, size, vectors.id(), tags.id()))?;
        draws.check(view.scene)?;
        let vectors = self.read(vectors.id(), reading, identity::<[f32; 4]>)?;
        let tags = self.read(tags.id(), reading, identity::<u32>)?;
        let both = vectors.zip(tags);
        Ok(both.map(move |(vectors, tags)| Ok(Image::from_fn(size, |x, y| (vectors.pixel(x, y), tags.pixel(x, y)))))?)
    }

    /// A texture's first level, with each texel converted to a pixel.
    fn read<T: bytemuck::Pod, P: Copy + 'static>(
        &mut self,
        texture: TextureId,
        reading: Reading,
        convert: impl Fn(T) -> P + 'static,
    ) -> Result<Readback<Image<P>>> {
        let size = self.gpu.device.texture_desc(texture)?.size;
        let bytes = match reading {
            Reading::Blocking => Readback::ready(self.gpu.device.read_texture(texture, size)?),
            Reading::Async => self.gpu.device.read_texture_async(texture, size)?,
        };
        Ok(bytes.map(move |bytes| {
            let texels = bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned);
            Image::new(size, texels.map(convert).collect())
        })?)
    }
}

fn draw_surfaces(
    frame: &mut Frame<'_>,
    view: &View<'_>,
    size: Size,
    vectors: TextureId,
    tags: TextureId,
) -> Result<Draws> {
    let stated = view.viewpoint(size)?;
    let planes = NearFar::fit(frame, &stated);
    let params = ViewParams {
        crop: view.crop(size),
        slices: planes.slices,
        ..ViewParams::new(planes.apply(stated)?, size.into())
    };
    let list = frame.caches.of_view::<SurfaceList>();
    let draws = surfaces::draws(frame, &mut list.borrow_mut().0, params, Tags::Index)?;
    let surfaces =
        Surfaces { vectors: frame.graph.import("normal and depth", vectors), tags: frame.graph.import("node", tags) };
    let pass = surfaces.new_pass("surfaces", frame, size);
    frame.graph.add(pass.draw(draws.opaque.clone()).draw(draws.blended.clone()));
    frame.submit()?;
    Ok(draws)
}
