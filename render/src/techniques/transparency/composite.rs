//! Lays summed fragments over the scene's image.

use chiaro_core::gpu::{
    Blend, BlendComponent, BlendFactor, Compare, Draw, DrawList, GraphTexture, Pass, Sampler, Samples, TextureBinding,
    TextureSource,
};
use chiaro_core::shader::{Composer, Source};

use super::Job;
use super::sums::Sums;
use crate::Result;
use crate::frame::without_depth;
use crate::list::SAMPLE_OFFSETS;

#[derive(Clone, Copy)]
pub(super) enum Placing {
    /// The sums hold only what is in front of the opaque meshes.
    OverAll,
    /// They are a layer of one sample, which the opaque meshes may hide.
    AtDepth { depth: GraphTexture, sample: usize },
}

/// What one draw does to the image.
#[derive(Clone, Copy, PartialEq, Hash)]
enum Step {
    Over,
    /// With holdouts, what is taken from the image's alpha is more than what is added, so `Over` takes two steps.
    Cover,
    Add,
}

impl Job<'_, '_> {
    pub(super) fn composite(&mut self, sums: Sums, placing: Placing) -> Result<()> {
        let mut pass = self.attachments.attach_unresolved(Pass::new("composite")).read(sums.color).read(sums.weights);
        if let Placing::AtDepth { depth, .. } = placing {
            pass = pass.read(depth);
        }
        let steps: &[_] = if self.request.purpose.has_holdouts() { &[Step::Cover, Step::Add] } else { &[Step::Over] };
        for &step in steps {
            let draws = self.draw_of(step, placing)?;
            pass = pass.draw(self.attachments.section(draws));
        }
        self.frame.graph.add(pass);
        Ok(())
    }

    fn draw_of(&mut self, step: Step, placing: Placing) -> Result<DrawList> {
        let has_depth = matches!(placing, Placing::AtDepth { .. });
        let mut state = without_depth();
        state.blend = Some(step.blend());
        if has_depth {
            state.depth_test = Compare::LessEqual;
        }
        let name = "chiaro::composite";
        let device = &mut self.frame.context.gpu.device;
        let (pipeline, shader) =
            self.frame.screen.pipeline(device, (name, step), state, &self.request.targets, || {
                let mut composer = Composer::new(name);
                composer.define_each([("HAS_DEPTH", has_depth), ("LESS_HOLDOUTS", step == Step::Add)]);
                composer.add(&Source::new(name, include_str!("composite.wgsl")))?;
                composer.compile()
            })?;

        // Each sample has a height of its own within the pixel, so a thin strip across each row covers just that one.
        let rows = self.attachments.viewport.height;
        let (strips, [top, height]) = match placing {
            Placing::AtDepth { sample, .. } if self.request.targets.samples != Samples::One => {
                (rows, [SAMPLE_OFFSETS[sample].y + 0.375, 0.25])
            }
            _ => (1, [0.0, rows as f32]),
        };
        let block = self.frame.uniform_block(&shader.blocks()[0], &[top, height, rows as f32].map(f32::to_bits))?;
        let input = |slot| TextureBinding { source: TextureSource::Input(slot), sampler: Sampler::NEAREST };
        let textures: Vec<_> = (0..shader.textures().len()).map(input).collect();
        Ok(Draw::new(pipeline, 0..6 * strips).uniforms(&[block]).textures(&textures).into())
    }
}

impl Step {
    fn blend(self) -> Blend {
        let component = match self {
            Self::Over => return Blend::OVER,
            Self::Cover => BlendComponent::sum(BlendFactor::Zero, BlendFactor::OneMinusSourceAlpha),
            Self::Add => BlendComponent::sum(BlendFactor::One, BlendFactor::One),
        };
        Blend { color: component, alpha: component }
    }
}
