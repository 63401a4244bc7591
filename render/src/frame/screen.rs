//! Draws that cover their viewport with one triangle.

use chiaro_core::Result;
use chiaro_core::gpu::{Compare, Draw, DrawList, PipelineState, Stencil, TargetLayout, TextureBinding};
use chiaro_core::shader::Source;
use chiaro_postfx::screen_composer;
use glam::Vec4;

use super::Frame;

/// A fragment stage that takes a `ChiaroScreen`, and has at most one uniform block.
pub(crate) struct ScreenShader<'s> {
    /// With the flags, this identifies it.
    pub name: &'static str,
    pub sources: &'s [&'static str],
    pub flags: &'s [(&'static str, bool)],
    pub state: PipelineState,
}

/// What to clear within a scissor, besides stencil.
#[derive(Clone, Copy)]
pub(crate) struct Wipe {
    pub color: Option<Vec4>,
    pub depth: bool,
}

/// The state of a draw that neither tests nor writes depth.
pub(crate) fn without_depth() -> PipelineState {
    let mut state = PipelineState::default();
    state.depth_test = Compare::Always;
    state.depth_write = false;
    state
}

impl Frame<'_> {
    pub fn screen_draw(
        &mut self,
        shader: &ScreenShader<'_>,
        targets: &TargetLayout,
        uniforms: &[Vec4],
        textures: &[TextureBinding],
    ) -> Result<DrawList> {
        let ScreenShader { name, sources, flags, state } = *shader;
        let (pipeline, compiled) =
            self.screen.pipeline(&mut self.context.gpu.device, (name, flags), state, targets, || {
                let mut composer = screen_composer(name)?;
                composer.define_each(flags.iter().copied());
                composer.add(&Source::new(name, &sources.concat()))?;
                composer.compile()
            })?;
        let block = compiled.blocks().first().map(|block| self.uniform_block(block, bytemuck::cast_slice(uniforms)));
        Ok(Draw::new(pipeline, 0..3).uniforms(block.transpose()?.as_slice()).textures(textures).into())
    }

    /// A draw that clears within a scissor, which a pass itself cannot do.
    pub fn wipe(&mut self, wipe: Wipe, targets: &TargetLayout) -> Result<DrawList> {
        let mut state = without_depth();
        state.color_write = wipe.color.is_some();
        state.depth_write = wipe.depth;
        state.stencil = targets.depth.filter(|format| format.has_stencil()).map(|_| Stencil::write(0));
        let flags = &[("HAS_COLOR", !targets.colors.is_empty())];
        let shader = ScreenShader { name: "chiaro::wipe", sources: &[include_str!("wipe.wgsl")], flags, state };
        self.screen_draw(&shader, targets, &[wipe.color.unwrap_or_default()], &[])
    }
}
