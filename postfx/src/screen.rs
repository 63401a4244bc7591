//! What full-screen draws share: a vertex stage and cached pipelines.

use std::collections::hash_map::{Entry, HashMap};
use std::hash::{BuildHasher, Hash, RandomState};
use std::rc::Rc;

use chiaro_core::Result;
use chiaro_core::gpu::{Device, PipelineDesc, PipelineId, PipelineState, TargetLayout};
use chiaro_core::schema::Packing;
use chiaro_core::shader::{Composer, Shader, ShaderError, Source};

/// Above this many pipelines, those that the last frame did not use are freed.
const MOST_PIPELINES: usize = 128;

/// The vertex stage of a full-screen draw, which gives a `ChiaroScreen { pixel, uv }`.
pub fn screen_source() -> Source {
    Source::new("chiaro::screen", include_str!("screen.wgsl"))
}

/// A composer that holds [`screen_source`].
pub fn screen_composer(name: &str) -> Result<Composer, ShaderError> {
    let mut composer = Composer::new(name);
    composer.add(&screen_source())?;
    Ok(composer)
}

/// The pipelines of full-screen draws on one device.
#[derive(Debug, Default)]
pub struct ScreenPipelines {
    hasher: RandomState,
    pipelines: HashMap<u64, Cached>,
    frame: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Cached {
    pub pipeline: PipelineId,
    pub shader: Shader,
    /// Of each effect in the shader.
    pub packings: Rc<[Packing]>,
    frame: u64,
}

impl ScreenPipelines {
    /// Starts a frame, and keeps the cache within bounds.
    pub fn begin_frame(&mut self, device: &mut Device) {
        if self.pipelines.len() > MOST_PIPELINES {
            for (_, unused) in self.pipelines.extract_if(|_, cached| cached.frame < self.frame) {
                device.destroy_pipeline(unused.pipeline);
            }
        }
        self.frame += 1;
    }

    /// The pipeline of a shader, which `compile` makes the first time that `key` is seen with this state and target.
    pub fn pipeline(
        &mut self,
        device: &mut Device,
        key: impl Hash,
        state: PipelineState,
        targets: &TargetLayout,
        compile: impl FnOnce() -> Result<Shader, ShaderError>,
    ) -> Result<(PipelineId, Shader)> {
        let cached = self.packed_pipeline(device, key, state, targets, || Ok((compile()?, Vec::new())))?;
        Ok((cached.pipeline, cached.shader))
    }

    pub(crate) fn packed_pipeline(
        &mut self,
        device: &mut Device,
        key: impl Hash,
        state: PipelineState,
        targets: &TargetLayout,
        compile: impl FnOnce() -> Result<(Shader, Vec<Packing>), ShaderError>,
    ) -> Result<Cached> {
        let cached = match self.pipelines.entry(self.hasher.hash_one((key, state, targets))) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let (shader, packings) = compile()?;
                let mut desc = PipelineDesc::new(shader, targets.clone());
                desc.state = state;
                entry.insert(Cached {
                    pipeline: device.create_pipeline(&desc)?,
                    shader: desc.shader,
                    packings: packings.into(),
                    frame: 0,
                })
            }
        };
        cached.frame = self.frame;
        Ok(cached.clone())
    }
}
