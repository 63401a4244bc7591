//! Post-processing and tone mapping, and the images of the scene that effects read.

mod derived;
mod marks;
mod motion;
mod shafts;

use chiaro_core::gpu::{BufferSlice, Device, Graph, GraphTexture, Load, TextureId};
use chiaro_core::shader::Block;
use chiaro_core::{Result, Texture};
use chiaro_light::LightView;
use chiaro_postfx::{ChainInput, Host, Lens, SceneInput, ScreenPipelines, ToneMapping};
use glam::Vec4;

use super::lighting::Lighting;
use super::surfaces::{self, Surfaces};
use super::unmapped::Unmapped;
use crate::frame::{Frame, PreparedView};
use crate::list::{MeshList, Tags, ViewParams};

/// Takes the scene's image to the destination, unless it was drawn there.
pub(super) fn add_passes(
    frame: &mut Frame<'_>,
    view: &PreparedView,
    lighting: &Lighting,
    image: GraphTexture,
    unmapped: Unmapped,
) -> Result<()> {
    let plan = &view.plan;
    if !plan.is_indirect {
        return Ok(());
    }
    let target = view.destination.import(frame);
    let load = if plan.fills_destination { Load::Clear(Vec4::ZERO) } else { view.destination.load() };
    let mut cases = vec![unmapped];
    if frame.context.is_dry_run() && !matches!(unmapped, Unmapped::Nothing) {
        // From elsewhere, the camera may see only one kind of surface.
        cases.extend([Unmapped::Nothing, Unmapped::Everything]);
    }
    for unmapped in cases {
        let mut input = ChainInput { picture: image, unmapped: None };
        let mut output = plan.output;
        match unmapped {
            Unmapped::Nothing => {}
            Unmapped::Part(part) => input.unmapped = Some(part),
            Unmapped::Everything => output.tone_mapping = ToneMapping::None,
        }
        plan.chain.add_to(&mut EffectHost { frame, view, lighting }, output, input, (target, load))?;
    }
    Ok(())
}

/// What effects add their passes through.
pub(super) struct EffectHost<'h, 'a> {
    pub frame: &'h mut Frame<'a>,
    pub view: &'h PreparedView,
    pub lighting: &'h Lighting,
}

#[derive(Default)]
struct SurfaceList(MeshList);

impl EffectHost<'_, '_> {
    /// The view in the pixels that effects work on, which are not supersampled.
    fn params(&self) -> ViewParams {
        ViewParams { viewport: self.view.plan.size().into(), pixel_scale: 1.0, snap: None, ..self.view.params }
    }

    /// Adds a pass that draws the surfaces of all that is opaque.
    fn add_opaque_surfaces(&mut self, list: &mut MeshList, tags: Tags) -> Result<Surfaces> {
        let size = self.view.plan.size();
        let params = self.params();
        let draws = surfaces::draws(self.frame, list, params, tags)?;
        let surfaces = Surfaces::transient(self.frame, size);
        let pass = surfaces.new_pass("surfaces", self.frame, size);
        self.frame.graph.add(pass.draw(draws.opaque));
        Ok(surfaces)
    }
}

impl<'a> Host<'a> for EffectHost<'_, 'a> {
    fn parts(&mut self) -> (&mut Graph<'a>, &mut Device, &mut ScreenPipelines) {
        (&mut self.frame.graph, &mut self.frame.context.gpu.device, self.frame.screen)
    }

    fn lens(&self) -> Lens {
        let LightView { eye, rotation, half_size, slope, far, .. } = self.view.viewpoint().for_lights();
        Lens { size: self.view.plan.size(), eye, rotation, half_size, slope, far, time: self.frame.context.time }
    }

    fn scene_input(&mut self, input: SceneInput) -> Result<GraphTexture> {
        if let Some((_, texture)) = self.frame.scene_inputs.iter().find(|(known, _)| *known == input) {
            return Ok(*texture);
        }
        let texture = match input {
            SceneInput::Surfaces => {
                let list = self.frame.caches.of_view::<SurfaceList>();
                self.add_opaque_surfaces(&mut list.borrow_mut().0, Tags::Index)?.vectors
            }
            SceneInput::Motion => motion::add_passes(self)?,
            SceneInput::Glowing => marks::add_passes(self, marks::Mark::Glow)?,
            SceneInput::Outlined => marks::add_passes(self, marks::Mark::Outline)?,
            SceneInput::Scattered(haze) => shafts::add_pass(self, haze)?,
        };
        self.frame.scene_inputs.push((input, texture));
        Ok(texture)
    }

    fn uniform_block(&mut self, block: &Block, content: &[u32]) -> Result<BufferSlice> {
        self.frame.uniform_block(block, content)
    }

    fn upload(&mut self, texture: &Texture) -> Result<TextureId> {
        self.frame.context.resources.textures.prepare(self.frame.context.gpu, texture)
    }
}
