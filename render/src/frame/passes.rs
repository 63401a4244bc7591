//! Lets a program add passes of its own to a view.

use std::borrow::Cow;
use std::rc::Rc;

use chiaro_core::gpu::{Device, Format, Graph, GraphTexture, Load, Pass, Section, TargetLayout, TextureDesc};
use chiaro_core::{Result, Size};
use chiaro_material::Material;
use chiaro_postfx::{Chain, Effect, Host, Output, SceneInput};
use chiaro_scene::{Layers, Viewpoint};
use glam::Affine3A;

use super::builder::Builder;
use super::extras::Role;
use super::plan::Attachments;
use crate::list::{Refraction, Request};
use crate::shading::{Purpose, SurfaceOutputs};

/// Which meshes [`Passes::draws`] draws, and how.
#[derive(Clone, Debug)]
pub struct Meshes {
    layout: TargetLayout,
    material: Option<Material>,
    outputs: Option<SurfaceOutputs>,
    layers: Option<Layers>,
}

impl Meshes {
    /// All that the camera sees, lit as usual, for a pass with these attachments. With no colour attachment, only the
    /// depth of what is opaque is drawn.
    pub fn new(layout: TargetLayout) -> Self {
        Self { layout, material: None, outputs: None, layers: None }
    }

    /// Each with this material, and its depth and stencil state, in place of its own.
    pub fn material(self, material: impl Into<Material>) -> Self {
        Self { material: Some(material.into()), ..self }
    }

    /// Writing these outputs in place of a lit colour. Blended meshes and whole shaders are left out.
    pub fn outputs(self, outputs: &SurfaceOutputs) -> Self {
        Self { outputs: Some(outputs.clone()), ..self }
    }

    /// Those on these layers, whatever the camera sees.
    pub fn layers(self, layers: Layers) -> Self {
        Self { layers: Some(layers), ..self }
    }
}

/// The graph of one view, after the pass that draws its scene and before its effects and tone mapping.
///
/// Every texture here has the view's [size](Self::size), and the picture is linear and premultiplied. A pass whose
/// result does not reach the picture is dropped; so is the scene's own, if [another picture](Self::set_picture) takes
/// its place.
pub struct Passes<'p, 'a> {
    pub(super) builder: &'p mut Builder<'a>,
    pub(super) output: Output,
    pub(super) scene: Attachments,
    pub(super) picture: GraphTexture,
    pub(super) lists: usize,
}

impl<'a> Passes<'_, 'a> {
    /// The size of the view in pixels.
    pub fn size(&self) -> Size {
        self.builder.size
    }

    /// The camera.
    pub fn viewpoint(&self) -> &Viewpoint {
        &self.builder.request.viewpoint
    }

    /// The graph itself.
    pub fn graph(&mut self) -> &mut Graph<'a> {
        &mut self.builder.graph
    }

    /// The device, for pipelines and buffers of your own.
    pub fn device(&mut self) -> &mut Device {
        self.builder.stage.context.device
    }

    /// Adds a pass.
    pub fn add(&mut self, pass: Pass<'a>) {
        self.builder.graph.add(pass);
    }

    /// A new texture with one sample in each pixel.
    pub fn texture(&mut self, name: impl Into<Cow<'static, str>>, format: Format) -> GraphTexture {
        self.builder.graph.transient(name, TextureDesc::target(self.builder.size, format))
    }

    /// The picture so far, in [`Format::Rgba16Float`].
    pub fn picture(&self) -> GraphTexture {
        self.picture
    }

    /// Makes a texture the picture that goes on to the effects and the target.
    pub fn set_picture(&mut self, picture: GraphTexture) {
        self.picture = picture;
    }

    /// The world's normal and the distance along the view direction of what is opaque, in [`Format::Rgba32Float`].
    pub fn surfaces(&mut self) -> Result<GraphTexture> {
        self.builder.scene_input(SceneInput::Surfaces)
    }

    /// A pass that goes on drawing where the scene's own stopped, with its colour, depth and stencil.
    pub fn over_scene(&self, name: impl Into<Cow<'static, str>>) -> Pass<'a> {
        self.scene.attach(Pass::new(name), Load::Keep, Load::Keep)
    }

    /// The attachments of [`over_scene`](Self::over_scene).
    pub fn scene_layout(&self) -> TargetLayout {
        TargetLayout::clone(&self.builder.request.targets)
    }

    /// The draws of the scene's meshes, culled, sorted and batched, for [`Pass::draw`].
    pub fn draws(&mut self, meshes: Meshes) -> Result<Section<'static>> {
        let (main, view) = (&self.builder.request, self.viewpoint());
        let world = Affine3A::from_rotation_translation(view.rotation(), view.position());
        let whole = <(u32, u32)>::from(view.size().as_uvec2());
        let elsewhere = meshes.layers.and_then(|layers| Viewpoint::new(*view.camera(), &world, whole, layers).ok());
        let purpose = match meshes.outputs {
            Some(_) => Purpose::Outputs,
            None if meshes.layout.colors.is_empty() => Purpose::Depth,
            None => main.purpose,
        };
        let Meshes { layout, material, outputs, .. } = meshes;
        let request = Request {
            viewpoint: elsewhere.unwrap_or(*view),
            purpose,
            targets: Rc::new(layout),
            material,
            outputs,
            own_texture: None,
            refraction: Refraction::Environment,
            ..main.clone()
        };
        self.lists += 1;
        let [mut draws, blended] = self.builder.draws(Role::Own(self.lists), request)?;
        blended.iter().for_each(|draw| draws.push(draw));
        Ok(draws.into())
    }

    /// Runs an effect over `picture`, with textures of the graph for those that it names, and gives a new picture.
    pub fn effect(
        &mut self,
        effect: &Effect,
        picture: GraphTexture,
        textures: &[(&str, GraphTexture)],
    ) -> Result<GraphTexture> {
        Chain::add_one(self.builder, self.output, effect, picture, textures)
    }
}

impl std::fmt::Debug for Passes<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Passes({})", self.size())
    }
}
