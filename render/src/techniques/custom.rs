//! Lets a program add passes of its own to a view.

use std::borrow::Cow;
use std::rc::Rc;

use chiaro_core::gpu::{Device, Format, Graph, GraphTexture, Pass, Section, TargetLayout, TextureDesc};
use chiaro_core::{Result, Size};
use chiaro_material::Material;
use chiaro_postfx::{Chain, Effect, Host, SceneInput};
use chiaro_scene::{Layers, Viewpoint};

use super::attachments::Attachments;
use super::effects::EffectHost;
use super::lighting::{Lighting, LitMeshes};
use crate::RenderError;
use crate::frame::{Frame, PreparedView};
use crate::list::{MeshList, Request, Transmission};
use crate::shading::{Purpose, SurfaceOutputs};

/// Adds a program's own passes.
pub(crate) type Extension<'e> = &'e mut dyn FnMut(&mut Passes<'_, '_>) -> Result<(), RenderError>;

#[derive(Default)]
struct Cache(MeshList);

/// Returns the image that goes on to the effects.
pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    meshes: &LitMeshes,
    attachments: Attachments,
    extension: Option<Extension<'_>>,
) -> Result<GraphTexture, RenderError> {
    let Some(extend) = extension else { return Ok(attachments.image.texture) };
    let host = EffectHost { frame, view, lighting };
    let mut passes =
        Passes { host, main: &meshes.request, attachments, image: attachments.image.texture, lists_used: 0 };
    extend(&mut passes)?;
    Ok(passes.image)
}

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
    host: EffectHost<'p, 'a>,
    /// That of the scene's own pass.
    main: &'p Request,
    attachments: Attachments,
    image: GraphTexture,
    lists_used: usize,
}

impl<'a> Passes<'_, 'a> {
    /// The size of the view in pixels.
    pub fn size(&self) -> Size {
        self.host.view.plan.size()
    }

    /// The camera.
    pub fn viewpoint(&self) -> &Viewpoint {
        self.host.view.viewpoint()
    }

    /// The graph itself.
    pub fn graph(&mut self) -> &mut Graph<'a> {
        &mut self.host.frame.graph
    }

    /// The device, for pipelines and buffers of your own.
    pub fn device(&mut self) -> &mut Device {
        // The caller may submit draws of ours. If this fails, so does the view's own submit, which reports it.
        let _ = self.host.frame.context.gpu.flush();
        &mut self.host.frame.context.gpu.device
    }

    /// Adds a pass.
    pub fn add(&mut self, pass: Pass<'a>) {
        self.host.frame.graph.add(pass);
    }

    /// A new texture with one sample in each pixel.
    pub fn texture(&mut self, name: impl Into<Cow<'static, str>>, format: Format) -> GraphTexture {
        self.host.frame.graph.transient(name, TextureDesc::target(self.host.view.plan.size(), format))
    }

    /// The picture so far, in [`Format::Rgba16Float`].
    pub fn picture(&self) -> GraphTexture {
        self.image
    }

    /// Makes a texture the picture that goes on to the effects and the target.
    pub fn set_picture(&mut self, picture: GraphTexture) {
        self.image = picture;
    }

    /// The world's normal and the distance along the view direction of what is opaque, in [`Format::Rgba32Float`].
    pub fn surfaces(&mut self) -> Result<GraphTexture> {
        self.host.scene_input(SceneInput::Surfaces)
    }

    /// A pass that goes on drawing where the scene's own stopped, with its colour, depth and stencil.
    pub fn over_scene(&self, name: impl Into<Cow<'static, str>>) -> Pass<'a> {
        self.attachments.attach_to(Pass::new(name))
    }

    /// The attachments of [`over_scene`](Self::over_scene).
    pub fn scene_layout(&self) -> TargetLayout {
        self.host.view.plan.targets()
    }

    /// The draws of the scene's meshes, culled, sorted and batched, for [`Pass::draw`].
    pub fn draws(&mut self, meshes: Meshes) -> Result<Section<'static>> {
        let Meshes { layout, material, outputs, layers } = meshes;
        let mut request = self.main.clone();
        if let Some(outputs) = outputs {
            request.purpose = Purpose::Outputs(outputs);
        } else if layout.colors.is_empty() {
            request.purpose = Purpose::Depth;
        }
        if let Some(layers) = layers {
            request.view.viewpoint = request.view.viewpoint.with_layers(layers);
        }
        request.targets = Rc::new(layout);
        request.selection.material = material;
        // The program's pass has none of the inputs that ours has.
        request.bindings.target = None;
        request.bindings.transmission = Transmission::Environment;
        request.bindings.has_detailed_backdrop = false;
        request.view.is_cut_out = false;
        request.transparency = None;

        let frame = &mut *self.host.frame;
        let cache = frame.caches.of_view_at::<Cache>(self.lists_used);
        self.lists_used += 1;
        let listed = cache.borrow_mut().0.update(&mut frame.context, request)?;
        let mut draws = listed.opaque;
        for draw in listed.blended.iter() {
            draws.push(draw);
        }
        Ok(draws.into())
    }

    /// Runs an effect over `picture`, with textures of the graph for those that it names, and gives a new picture.
    pub fn effect(
        &mut self,
        effect: &Effect,
        picture: GraphTexture,
        textures: &[(&str, GraphTexture)],
    ) -> Result<GraphTexture> {
        let output = self.host.view.plan.output;
        Chain::add_one(&mut self.host, output, effect, picture, textures)
    }
}

impl std::fmt::Debug for Passes<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Passes({})", self.size())
    }
}
