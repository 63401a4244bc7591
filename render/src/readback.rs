//! Brings pictures back to the CPU.

use std::rc::Rc;

use chiaro_core::gpu::{Format, Graph, Load, Pass, Samples, TargetLayout, TextureDesc, TextureId};
use chiaro_core::{Color, Image, RenderTarget, Size};
use chiaro_scene::{NodeId, Scene};
use glam::{Vec3, Vec4};

use crate::frame::ViewKey;
use crate::list::{Context, Request};
use crate::resources::DepthBuffers;
use crate::shading::Purpose;
use crate::{Result, SceneRenderer};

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

    /// The depth, normal and node at each pixel of a camera's picture.
    pub fn render_surfaces(&mut self, scene: &Scene, camera: NodeId, size: Size) -> Result<SurfaceImages> {
        self.begin_picture();
        let vectors = self.device.create_texture(TextureDesc::target(size, Format::Rgba32Float))?;
        let images =
            self.device.create_texture(TextureDesc::target(size, Format::R32Uint)).map_err(Into::into).and_then(
                |nodes| {
                    let drawn = self.draw_surfaces(scene, camera, size, [vectors, nodes]);
                    let read = drawn.and_then(|()| Ok((self.read::<[f32; 4]>(vectors)?, self.read::<u32>(nodes)?)));
                    self.device.destroy_texture(nodes);
                    read
                },
            );
        self.device.destroy_texture(vectors);
        let (vectors, nodes) = images?;
        Ok(SurfaceImages {
            depth: vectors.clone().map(|[.., depth]| if depth == f32::MAX { f32::INFINITY } else { depth }),
            normals: vectors.map(|[x, y, z, _]| Vec3::new(x, y, z)),
            nodes: nodes.map(|number| Some(scene.at_index(number.checked_sub(1)? as usize)?.0)),
        })
    }

    fn draw_surfaces(
        &mut self,
        scene: &Scene,
        camera: NodeId,
        size: Size,
        [vectors, nodes]: [TextureId; 2],
    ) -> Result<()> {
        let colors = vec![Format::Rgba32Float, Format::R32Uint];
        let targets = Rc::new(TargetLayout { colors, depth: Some(DepthBuffers::FORMAT), samples: Samples::One });
        let request =
            Request::new(scene.viewpoint(camera, size)?, size.into(), Purpose::Surfaces, targets, &self.settings);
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
