use super::{Checked, Registry, require};
use crate::Size;
use crate::gpu::{
    Attachment, BufferSlice, BufferUsage, DepthRange, DeviceLimits, Draw, Load, PassCommands, PipelineDesc, Primitive,
    Samples, Step, TargetLayout, TextureBinding, TextureDesc, TextureId, TextureSource, TextureUsage,
};
use crate::shader::{SampleKind, TextureSlot};
use crate::texture::Filter;

impl Registry {
    /// Checks a pass and returns the size of its attachments.
    pub fn check_pass(&self, pass: &PassCommands<'_>) -> Checked<Size> {
        self.check_pass_inner(pass).map_err(|error| error.within(format_args!("pass `{}`", pass.name)))
    }

    fn check_pass_inner(&self, pass: &PassCommands<'_>) -> Checked<Size> {
        let (size, layout) = self.check_attachments(pass)?;
        for section in pass.sections {
            for area in [section.viewport, section.scissor].into_iter().flatten() {
                require!(
                    !area.size().is_empty() && area.fits(size),
                    "the viewport or scissor {area} is empty or outside the target of {size}"
                );
            }
            for (index, draw) in section.draws.iter().enumerate() {
                let pipeline = self.pipeline(draw.pipeline)?;
                self.check_draw(pass, &layout, pipeline, &draw)
                    .map_err(|error| error.within(format_args!("draw {index} (`{}`)", pipeline.shader.name())))?;
            }
        }
        Ok(size)
    }

    fn check_attachment(&self, attachment: Attachment<TextureId>) -> Checked<(Size, &TextureDesc)> {
        let desc = self.check_image(attachment.texture, attachment.layer, attachment.level)?;
        require!(desc.usage != TextureUsage::Sampled, "an attachment must be created with `TextureDesc::target`");
        Ok((desc.size.mip(attachment.level), desc))
    }

    fn check_attachments(&self, pass: &PassCommands<'_>) -> Checked<(Size, TargetLayout)> {
        require!(pass.colors.len() <= DeviceLimits::COLOR_ATTACHMENTS, "it has more than 8 colour attachments");
        let mut shape = None;
        let mut attach = |attachment| {
            let (size, desc) = self.check_attachment(attachment)?;
            let (first_size, samples) = *shape.get_or_insert((size, desc.samples));
            require!(
                (first_size, samples) == (size, desc.samples),
                "its attachments differ: {first_size} with {} samples, and {size} with {}",
                samples.count(),
                desc.samples.count()
            );
            Ok((size, desc))
        };
        let mut colors = Vec::with_capacity(pass.colors.len());
        for color in &pass.colors {
            let (size, desc) = attach(color.attachment)?;
            require!(!desc.format.is_depth(), "a colour attachment has the format {:?}", desc.format);
            if let Some(resolve) = color.resolve {
                let (resolved_size, resolved) = self.check_attachment(resolve)?;
                require!(
                    desc.samples != Samples::One
                        && (resolved.samples, resolved.format, resolved_size) == (Samples::One, desc.format, size),
                    "a resolve goes from a multisampled texture to a plain one of the same format and size"
                );
            }
            colors.push(desc.format);
        }
        let mut depth = None;
        if let Some(target) = pass.depth {
            let format = attach(target.attachment)?.1.format;
            require!(format.is_depth(), "the depth attachment has the format {format:?}");
            if let Load::Clear(value) = target.depth {
                require!((0.0..=1.0).contains(&value), "depth is cleared to {value}, which is outside 0..=1");
            }
            depth = Some(format);
        }
        self.check_memoryless(pass)?;
        for (index, texture) in pass.attached().enumerate() {
            require!(pass.attached().take(index).all(|other| other != texture), "one texture is attached twice");
        }
        let (size, samples) = shape.ok_or_else(|| super::ValidationError("it has no attachment".into()))?;
        Ok((size, TargetLayout { colors, depth, samples }))
    }

    fn check_memoryless(&self, pass: &PassCommands<'_>) -> Checked {
        let stored_colors = pass.colors.iter().filter(|color| color.store).map(|color| color.attachment);
        let resolves = pass.colors.iter().filter_map(|color| color.resolve);
        let stored_depth = pass.depth.filter(|depth| depth.store).map(|depth| depth.attachment);
        for attachment in stored_colors.chain(resolves).chain(stored_depth) {
            require!(!self.texture(attachment.texture)?.memoryless, "a memoryless texture cannot outlast its pass");
        }
        Ok(())
    }

    fn check_draw(
        &self,
        pass: &PassCommands<'_>,
        layout: &TargetLayout,
        pipeline: &PipelineDesc,
        draw: &Draw<'_>,
    ) -> Checked {
        require!(
            pipeline.targets == *layout,
            "the pipeline is for {:?}, but the pass has {layout:?}",
            pipeline.targets
        );
        let (blocks, textures) = (pipeline.shader.blocks(), pipeline.shader.textures());
        for (what, given, needed) in [
            ("vertex buffers", draw.vertex_buffers.len(), pipeline.vertex_layouts.len()),
            ("uniform blocks", draw.uniforms.len(), blocks.len()),
            ("textures", draw.textures.len(), textures.len()),
        ] {
            require!(given == needed, "it binds {given} {what}, but the pipeline takes {needed}");
        }

        if draw.depth_range != DepthRange::FULL {
            let DepthRange { near, far } = draw.depth_range;
            require!(self.has_depth_ranges, "this backend has no depth ranges");
            require!(0.0 <= near && near <= far && far <= 1.0, "the depth range {near}..{far} is not within 0..=1");
        }

        let vertices = self.vertices_needed(pipeline, draw)?;
        for (slice, layout) in draw.vertex_buffers.iter().zip(&pipeline.vertex_layouts) {
            let elements = match layout.step {
                Step::Vertex => vertices,
                Step::Instance => draw.instances.into(),
                Step::Constant => 1,
            };
            self.check_slice(slice, BufferUsage::Vertex, 4, elements * u64::from(layout.stride))?;
        }
        for (slice, block) in draw.uniforms.iter().zip(blocks) {
            self.check_slice(slice, BufferUsage::Uniform, DeviceLimits::UNIFORM_ALIGNMENT, block.size.into())
                .map_err(|error| error.within(format_args!("`{}`", block.name)))?;
        }
        for (binding, slot) in draw.textures.iter().zip(textures) {
            self.check_binding(pass, binding, slot).map_err(|error| error.within(format_args!("`{}`", slot.name)))?;
        }
        Ok(())
    }

    fn vertices_needed(&self, pipeline: &PipelineDesc, draw: &Draw<'_>) -> Checked<u64> {
        let (range, instances, most) = (&draw.elements, draw.instances, i32::MAX as u32);
        require!(range.start <= range.end && range.end <= most, "the element range {range:?} is not valid");
        require!(instances <= most, "{instances} instances are too many");
        let Some(indices) = draw.indices else { return Ok(range.end.into()) };
        require!(pipeline.primitive == Primitive::Triangles, "a strip cannot be indexed");
        let bytes = u64::from(range.end) * indices.format.size() as u64;
        self.check_slice(&indices.buffer.into(), BufferUsage::Index(indices.format), 1, bytes)?;
        let record = self.buffer(indices.buffer)?;
        require!(bytes <= record.written, "it reads indices that were never written");
        Ok(u64::from(record.largest_index) + 1)
    }

    fn check_slice(&self, slice: &BufferSlice, usage: BufferUsage, alignment: u64, length: u64) -> Checked {
        let (desc, offset) = (self.buffer(slice.buffer)?.desc, slice.offset);
        require!(desc.usage == usage, "a buffer made for {:?} is used for {usage:?}", desc.usage);
        require!(offset.is_multiple_of(alignment), "the {usage:?} offset {offset} is not a multiple of {alignment}");
        let end = offset.saturating_add(length);
        require!(end <= desc.size, "it reads bytes {offset}..{end} of a {usage:?} buffer of {} bytes", desc.size);
        Ok(())
    }

    fn check_binding(&self, pass: &PassCommands<'_>, binding: &TextureBinding, slot: &TextureSlot) -> Checked {
        if let TextureSource::Input(index) = binding.source {
            require!(index < pass.inputs.len(), "it uses input {index}, but the pass reads {}", pass.inputs.len());
        }
        let texture = pass.texture(binding.source);
        let TextureDesc { format, dimension, usage, .. } = *self.texture(texture)?;
        require!(
            pass.attached().all(|attached| attached != texture),
            "the pass draws into the texture that it samples"
        );
        require!(usage != TextureUsage::AttachmentOnly, "a multisampled or attachment-only texture cannot be sampled");
        require!(
            dimension == slot.dimension,
            "the shader wants a {:?} texture, not a {dimension:?} one",
            slot.dimension
        );
        let fits = match slot.kind {
            SampleKind::Filtered => format.is_mixable(),
            SampleKind::Compared => format.is_depth(),
            SampleKind::Loaded(kind) => format.number_kind() == kind,
        };
        require!(fits, "{format:?} cannot be read as {:?}", slot.kind);

        let sampler = binding.sampler;
        require!(
            sampler.compare.is_some() == (slot.kind == SampleKind::Compared),
            "a comparison sampler goes with a depth comparison in the shader, and only with one"
        );
        let all_linear = [Some(sampler.magnify), Some(sampler.minify), sampler.mip] == [Some(Filter::Linear); 3];
        require!(
            sampler.anisotropy == 1 || all_linear && (1..=16).contains(&sampler.anisotropy),
            "anisotropy goes from 1 to 16, and above 1 it needs linear filters"
        );
        Ok(())
    }
}
