use chiaro_core::Color;
use glam::Vec3;

use crate::{Light, LightKind};

/// When a [`ReflectionProbe`] looks at the scene again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProbeUpdate {
    /// When it is first drawn with, when it is moved, and when it is [asked to](ReflectionProbe::request_capture).
    #[default]
    Once,
    /// For every picture.
    EveryFrame,
}

/// Captures the scene from its node, and gives that as reflections and diffuse light to the surfaces in a box around
/// it. The box lies along the world's axes, and is best fitted to a room: reflections are projected onto its walls.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReflectionProbe {
    /// The lengths of the box.
    pub size: Vec3,
    /// How far outside the box it fades into other probes and the environment.
    pub blend_distance: f32,
    /// When it captures.
    pub update: ProbeUpdate,
    requests: u64,
}

impl ReflectionProbe {
    /// A probe for a box of this size, which fades out over a tenth of its shortest side.
    pub fn new(size: Vec3) -> Self {
        Self { size, blend_distance: size.min_element() / 10.0, update: ProbeUpdate::Once, requests: 0 }
    }

    /// How far outside the box it fades out.
    pub fn blend_distance(self, blend_distance: f32) -> Self {
        Self { blend_distance, ..self }
    }

    /// When it captures.
    pub fn update(self, update: ProbeUpdate) -> Self {
        Self { update, ..self }
    }

    /// Has it capture the scene again for the next picture.
    pub fn request_capture(&mut self) {
        self.requests += 1;
    }
}

impl From<ReflectionProbe> for Light {
    fn from(probe: ReflectionProbe) -> Self {
        Self::new(LightKind::Probe(probe), Color::WHITE)
    }
}
