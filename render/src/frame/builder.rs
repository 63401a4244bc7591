//! The graph of one view while it is being built.

use chiaro_core::gpu::{Device, DrawList, Graph, GraphTexture, TextureId};
use chiaro_core::{Result, Size, Texture};
use chiaro_postfx::{Host, Lens, SceneInput, ScreenPasses};

use super::extras::{Extras, Role};
use super::stage::Stage;
use crate::list::Request;

pub(super) struct Builder<'a> {
    pub graph: Graph<'a>,
    pub stage: Stage<'a>,
    pub extras: &'a mut Extras,
    /// That of the main pass, with its lighting.
    pub request: Request,
    /// Of the view in the target's pixels.
    pub size: Size,
    /// The pictures of the scene that the graph has.
    pub inputs: Vec<(SceneInput, GraphTexture)>,
}

impl Builder<'_> {
    /// The opaque and the blended draws of a request.
    pub fn draws(&mut self, role: Role, request: Request) -> Result<[DrawList; 2]> {
        let list = self.extras.list(role);
        list.update(&mut self.stage.context, request, self.stage.time)?;
        Ok([list.opaque.clone(), list.blended.clone()])
    }
}

impl<'a> Host<'a> for Builder<'a> {
    fn parts(&mut self) -> (&mut Graph<'a>, &mut Device, &mut ScreenPasses) {
        (&mut self.graph, self.stage.context.device, self.stage.screen)
    }

    fn lens(&self) -> Lens {
        let chiaro_light::LightView { eye, rotation, half_size, slope, far, .. } = self.request.viewpoint.for_lights();
        Lens { size: self.size, eye, rotation, half_size, slope, far, time: self.stage.time }
    }

    fn scene_input(&mut self, input: SceneInput) -> Result<GraphTexture> {
        if let Some((_, texture)) = self.inputs.iter().find(|(it, _)| *it == input) {
            return Ok(*texture);
        }
        self.add_input(input).inspect(|&texture| self.inputs.push((input, texture)))
    }

    fn upload(&mut self, texture: &Texture) -> Result<TextureId> {
        self.stage.context.resources.textures.prepare(self.stage.context.device, texture)
    }
}
