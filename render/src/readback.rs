//! Brings pictures back to the CPU.

use std::rc::Rc;

use chiaro_core::gpu::{Format, Graph, Load, Pass, Samples, TargetLayout, TextureDesc, TextureId};
use chiaro_core::{Color, Image, RenderTarget, Size};
use chiaro_scene::NodeId;
use glam::{Vec3, Vec4};

use crate::frame::ViewKey;
use crate::list::{Context, Request};
use crate::resources::DepthBuffers;
use crate::shading::Purpose;
use crate::tiles::in_tiles;
use crate::{Result, SceneRenderer, View};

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

impl SceneRenderer {
    /// A target's picture as sRGB bytes with straight alpha.
    pub fn read_image(&mut self, target: &RenderTarget) -> Result<Image> {
        let texture = self.resources.textures.prepare(&mut self.device, target.texture())?;
        Ok(if self.device.texture_desc(texture)?.format == Format::Rgba16Float {
            self.read(texture)?.map(|texel| straighten(from_halves(texel)).to_srgb8())
        } else {
            self.read(texture)?.map(|texel: [u8; 4]| match texel {
                [.., 255] | [0, 0, 0, _] => texel,
                _ => straighten(Color::srgb8(texel).into()).to_srgb8(),
            })
        })
    }

    /// A target's picture as linear colours with straight alpha.
    pub fn read_colors(&mut self, target: &RenderTarget) -> Result<Image<Color>> {
        let texture = self.resources.textures.prepare(&mut self.device, target.texture())?;
        let premultiplied = if self.device.texture_desc(texture)?.format == Format::Rgba16Float {
            self.read(texture)?.map(from_halves)
        } else {
            self.read(texture)?.map(|texel| Color::srgb8(texel).into())
        };
        Ok(premultiplied.map(Color::from_premultiplied))
    }

    /// A camera's picture at any size, as sRGB bytes.
    pub fn render_image(&mut self, view: &View<'_>, size: Size) -> Result<Image> {
        self.render_and_read(view, size, &self.byte_scratch.clone(), Self::read_image)
    }

    /// A camera's picture at any size, as linear colours.
    pub fn render_colors(&mut self, view: &View<'_>, size: Size) -> Result<Image<Color>> {
        self.render_and_read(view, size, &self.float_scratch.clone(), Self::read_colors)
    }

    fn render_and_read<P: Copy>(
        &mut self,
        view: &View<'_>,
        size: Size,
        target: &RenderTarget,
        read: fn(&mut Self, &RenderTarget) -> Result<Image<P>>,
    ) -> Result<Image<P>> {
        self.settings.check()?;
        in_tiles(size, (self.device.info().limits.texture_side, self.settings.supersampling), |size, tile| {
            target.resize(size);
            self.render(target.into(), &View { tile, ..*view })?;
            read(self, target)
        })
    }

    /// The depth, normal and node at each pixel of a camera's picture.
    pub fn render_surfaces(&mut self, view: &View<'_>, size: Size) -> Result<SurfaceImages> {
        let limit = self.device.info().limits.texture_side;
        let all = in_tiles(size, (limit, 1), |size, tile| self.read_surfaces(&View { tile, ..*view }, size))?;
        let vector = |x, y| Vec4::from(all.pixel(x, y).0);
        let distance = |depth: f32| if depth == f32::MAX { f32::INFINITY } else { depth };
        Ok(SurfaceImages {
            depth: Image::from_fn(all.size(), |x, y| distance(vector(x, y).w)),
            normals: Image::from_fn(all.size(), |x, y| vector(x, y).truncate()),
            nodes: all.map(|(_, number)| Some(view.scene.at_index(number.checked_sub(1)? as usize)?.0)),
        })
    }

    fn read_surfaces(&mut self, view: &View<'_>, size: Size) -> Result<Image<([f32; 4], u32)>> {
        self.begin_picture();
        let vectors = self.device.create_texture(TextureDesc::target(size, Format::Rgba32Float))?;
        let nodes = self.device.create_texture(TextureDesc::target(size, Format::R32Uint));
        let nodes = nodes.inspect_err(|_| self.device.destroy_texture(vectors))?;
        let images = self
            .draw_surfaces(view, size, [vectors, nodes])
            .and_then(|()| Ok((self.read::<[f32; 4]>(vectors)?, self.read::<u32>(nodes)?)));
        [vectors, nodes].into_iter().for_each(|texture| self.device.destroy_texture(texture));
        images.map(|(vectors, nodes)| Image::from_fn(size, |x, y| (vectors.pixel(x, y), nodes.pixel(x, y))))
    }

    fn draw_surfaces(&mut self, view: &View<'_>, size: Size, [vectors, nodes]: [TextureId; 2]) -> Result<()> {
        let colors = vec![Format::Rgba32Float, Format::R32Uint];
        let targets = Rc::new(TargetLayout { colors, depth: Some(DepthBuffers::FORMAT), samples: Samples::One });
        let request = Request::new(view.viewpoint(size)?, size.into(), Purpose::Surfaces, targets, &self.settings);
        let (request, scene) = (Request { crop: view.crop(size), ..request }, view.scene);
        let Self { device, resources, scenes, .. } = self;
        let state = scenes.follow(device, scene);
        let list = &mut state.views.get(ViewKey::Surfaces).list;
        list.update(&mut Context { device, resources, scene, tracker: &state.tracker }, request, self.time)?;
        let mut graph = Graph::new();
        let pass = Pass::new("surfaces")
            .color(graph.import("normal and depth", vectors), Load::Clear(Vec4::W * f32::MAX))
            .color(graph.import("node", nodes), Load::Clear(Vec4::ZERO))
            .depth(graph.transient("depth", TextureDesc::target(size, DepthBuffers::FORMAT)), Load::Clear(1.0));
        graph.add(pass.draw(&list.opaque).draw(&list.blended));
        self.device.submit(&graph)?;
        list.check(scene)
    }

    fn read<P: bytemuck::Pod>(&mut self, texture: TextureId) -> Result<Image<P>> {
        let size = self.device.texture_desc(texture)?.size;
        let bytes = self.device.read_texture(texture, size)?;
        Ok(Image::new(size, bytes.chunks_exact(size_of::<P>()).map(bytemuck::pod_read_unaligned).collect())?)
    }
}
