//! Draws the meshes of one list in their order. The camera, mirrors and backdrops all draw the scene through this.
//!
//! It is a single pass unless something has to come between the opaque and the blended meshes, or among the latter.

use chiaro_core::gpu::Section;

use super::attachments::Attachments;
use super::lighting::{Lighting, LitMeshes};
use super::transparency;
use crate::Result;
use crate::frame::Frame;
use crate::list::{Draws, PassInputs};

pub(super) struct ScenePasses<'p, 'a> {
    pub name: &'static str,
    pub lighting: &'p Lighting,
    pub inputs: &'p PassInputs,
    pub attachments: Attachments,
    /// What is drawn before the meshes.
    pub first: Vec<Section<'a>>,
    /// Subsets that are drawn after the opaque meshes.
    pub over_opaque: Vec<Draws>,
    /// What is drawn after all meshes.
    pub last: Option<Section<'a>>,
}

impl<'p, 'a> ScenePasses<'p, 'a> {
    pub fn new(name: &'static str, lighting: &'p Lighting, inputs: &'p PassInputs, attachments: Attachments) -> Self {
        Self { name, lighting, inputs, attachments, first: Vec::new(), over_opaque: Vec::new(), last: None }
    }

    /// Returns the attachments, as the next pass finds them.
    pub fn add(mut self, frame: &mut Frame<'a>, meshes: &mut LitMeshes) -> Result<Attachments> {
        let draws = meshes.draws.clone();
        let mut sections = std::mem::take(&mut self.first);
        sections.push(self.attachments.section(draws.opaque.clone()));
        if !self.over_opaque.is_empty() {
            self.add_pass(frame, &draws, std::mem::take(&mut sections), Resolve::No);
            for subset in std::mem::take(&mut self.over_opaque) {
                let section = self.attachments.section(subset.opaque.clone());
                self.add_pass(frame, &subset, vec![section], Resolve::No);
            }
        }

        sections.push(self.attachments.section(draws.blended.clone()));
        if let Some(translucent) = draws.translucent {
            self.add_pass(frame, &draws, std::mem::take(&mut sections), Resolve::No);
            transparency::add_passes(frame, self.lighting, meshes, &translucent, self.inputs, self.attachments)?;
            sections.push(self.attachments.section(draws.over_translucent.clone()));
        }
        sections.extend(self.last.take());
        self.add_pass(frame, &draws, sections, Resolve::Yes);
        Ok(self.attachments)
    }

    fn add_pass(&mut self, frame: &mut Frame<'a>, draws: &Draws, sections: Vec<Section<'a>>, resolve: Resolve) {
        let pass = self.lighting.read_by(draws.new_pass(self.name, self.inputs), &mut frame.graph);
        let mut pass = match resolve {
            Resolve::Yes => self.attachments.attach_to(pass),
            Resolve::No => self.attachments.attach_unresolved(pass),
        };
        for section in sections {
            pass = pass.draw(section);
        }
        frame.graph.add(pass);
        self.attachments = self.attachments.with_all_drawn();
    }
}

/// Whether a pass averages its samples into the image.
enum Resolve {
    Yes,
    No,
}
