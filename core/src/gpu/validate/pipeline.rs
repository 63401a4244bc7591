use super::{Checked, Registry, require};
use crate::gpu::{BlendFactor, BlendOperation, DeviceLimits, PipelineDesc};

impl Registry {
    pub fn check_pipeline(&self, desc: &PipelineDesc) -> Checked {
        check_vertex_inputs(desc)
            .and_then(|()| check_targets(desc))
            .map_err(|error| error.within(format_args!("the pipeline of `{}`", desc.shader.name())))
    }
}

fn check_vertex_inputs(desc: &PipelineDesc) -> Checked {
    let mut taken = 0_u32;
    for layout in &desc.vertex_layouts {
        let stride = layout.stride;
        require!(!layout.attributes.is_empty(), "a vertex layout has no attributes");
        require!(
            stride.is_multiple_of(4) && stride <= 2048,
            "a vertex stride must be a multiple of 4 up to 2048, not {stride}"
        );
        for attribute in &layout.attributes {
            let (location, offset) = (attribute.location, attribute.offset);
            require!(location < DeviceLimits::VERTEX_ATTRIBUTES, "vertex location {location} is past the last, 15");
            require!(taken & 1 << location == 0, "two vertex attributes have location {location}");
            require!(
                offset.is_multiple_of(4) && offset.saturating_add(attribute.format.size()) <= stride,
                "the attribute at location {location} is misaligned or reaches past its stride of {stride}"
            );
            taken |= 1 << location;
        }
    }
    for input in desc.shader.inputs() {
        let mut attributes = desc.vertex_layouts.iter().flat_map(|layout| &layout.attributes);
        let kind = attributes.find(|it| it.location == input.location).map(|it| it.format.number_kind());
        require!(
            kind == Some(input.kind),
            "no vertex attribute of kind {:?} feeds the input `{}` at location {}",
            input.kind,
            input.name,
            input.location
        );
    }
    Ok(())
}

fn check_targets(desc: &PipelineDesc) -> Checked {
    let (targets, state) = (&desc.targets, &desc.state);
    require!(targets.colors.len() <= DeviceLimits::COLOR_ATTACHMENTS, "it has more than 8 colour attachments");
    require!(!targets.colors.is_empty() || targets.depth.is_some(), "it has no attachment to draw into");
    require!(targets.depth.is_none_or(|format| format.is_depth()), "its depth attachment has a colour format");
    require!(targets.depth.is_some() || !desc.shader.writes_depth(), "it writes depth but has no depth attachment");
    require!(state.depth_bias.slope.is_finite(), "its depth bias is not finite");
    for (&format, location) in targets.colors.iter().zip(0..) {
        require!(!format.is_depth(), "colour attachment {location} has a depth format");
        require!(state.blend.is_none() || format.is_mixable(), "{format:?} cannot be blended");
        let output = desc.shader.outputs().iter().find(|output| output.location == location);
        let (kind, needed) = (format.number_kind(), if state.blend.is_some() { 4 } else { format.channels() });
        require!(
            output.is_some_and(|output| output.kind == kind && output.components >= needed),
            "the fragment stage must return {needed} numbers of kind {kind:?} at location {location}, for {format:?}"
        );
    }
    for component in state.blend.iter().flat_map(|blend| [blend.color, blend.alpha]) {
        require!(
            !matches!(component.operation, BlendOperation::Min | BlendOperation::Max)
                || (component.source, component.destination) == (BlendFactor::One, BlendFactor::One),
            "blending with Min or Max needs both factors to be One"
        );
    }
    Ok(())
}
