//! Sums fragments in any order, as McGuire and Bavoil's weighted, blended order-independent transparency does. The sums
//! of a single fragment give back exactly that fragment, so peeled layers are drawn in the same way.

use chiaro_core::Size;
use chiaro_core::gpu::{Format, GraphTexture, Load, Pass, Samples, TargetLayout, TextureDesc};
use glam::Vec4;

use super::Job;
use super::composite::Placing;
use crate::Result;
use crate::frame::{DEPTH_FORMAT, Frame, LIGHT_FORMAT};
use crate::list::{PassInputs, Request};
use crate::shading::Mixing;
use crate::techniques::attachments::attachment_only;

/// The images of `ChiaroSums` in `fragment.wgsl`.
#[derive(Clone, Copy)]
pub(super) struct Sums {
    pub color: GraphTexture,
    pub weights: GraphTexture,
    size: Size,
}

impl Sums {
    pub fn declare(frame: &mut Frame<'_>, size: Size) -> Self {
        let desc = TextureDesc::target(size, LIGHT_FORMAT);
        Self {
            color: frame.graph.transient("summed colour", desc),
            weights: frame.graph.transient("weights", desc),
            size,
        }
    }

    pub fn targets(depth: Format, samples: Samples) -> TargetLayout {
        TargetLayout { colors: vec![LIGHT_FORMAT; 2], depth: Some(depth), samples }
    }

    pub fn attach_to<'a>(self, mut pass: Pass<'a>, frame: &mut Frame<'_>, samples: Samples) -> Pass<'a> {
        let zero = Load::Clear(Vec4::ZERO);
        for image in [self.color, self.weights] {
            pass = if samples == Samples::One {
                pass.color(image, zero)
            } else {
                let desc = attachment_only(self.size, LIGHT_FORMAT, samples);
                pass.resolved_color(frame.graph.transient("samples", desc), zero, image)
            };
        }
        pass
    }
}

impl Job<'_, '_> {
    /// Sums all fragments that are behind the cut and before what is opaque, and lays them over the image.
    pub(super) fn sum_all_behind(&mut self, cut: Option<GraphTexture>) -> Result<()> {
        let samples = self.request.targets.samples;
        let targets = Sums::targets(DEPTH_FORMAT, samples).into();
        let mut request = Request { mixing: Mixing::Summed, targets, ..self.request.clone() };
        request.bindings.is_cut = cut.is_some();
        let draws = self.draws_for(request)?;

        let sums = Sums::declare(self.frame, self.attachments.size);
        let pass = draws.new_pass("sum translucent", &PassInputs { cut, ..*self.inputs });
        let pass = sums.attach_to(self.lighting.read_by(pass, &mut self.frame.graph), self.frame, samples);
        self.frame
            .graph
            .add(pass.depth(self.attachments.depth, Load::Keep).draw(self.attachments.section(draws.opaque)));
        self.composite(sums, Placing::OverAll)
    }
}
