//! A copy of the context's state, so that no call sets what is already set.
//!
//! Every method here is unsafe for one reason: the context must be current, and the objects given must be its own.

use chiaro_core::Rect;
use chiaro_core::gpu::{
    Blend, Compare, Cull, DepthBias, DepthRange, DeviceLimits, NumberKind, PipelineState, Stencil, VertexFormat,
    Winding,
};
use glow::HasContext;

use crate::convert;

/// A piece of state that is unknown at first.
struct Cached<T>(Option<T>);

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: PartialEq> Cached<T> {
    /// Notes a new value and says whether the driver must be told.
    fn changes(&mut self, value: T) -> bool {
        let changed = self.0.as_ref() != Some(&value);
        self.0 = Some(value);
        changed
    }
}

/// Where one vertex input comes from.
#[derive(Clone, Copy, PartialEq)]
pub struct AttributeSource {
    pub buffer: glow::Buffer,
    pub format: VertexFormat,
    pub stride: u32,
    pub offset: u64,
}

/// The unit on which textures are created, written and read, past those that shaders use.
pub const TRANSFER_UNIT: usize = DeviceLimits::TEXTURES;
const ATTRIBUTES: usize = DeviceLimits::VERTEX_ATTRIBUTES as usize;
pub const SWITCHES: [u32; 6] =
    [glow::BLEND, glow::CULL_FACE, glow::DEPTH_TEST, glow::STENCIL_TEST, glow::POLYGON_OFFSET_FILL, glow::SCISSOR_TEST];

#[derive(Default)]
pub struct State {
    switches: [Cached<bool>; SWITCHES.len()],
    converts_srgb: Cached<bool>,
    program: Cached<glow::Program>,
    blend: Cached<Blend>,
    color_write: Cached<bool>,
    cull: Cached<Cull>,
    front: Cached<Winding>,
    depth_test: Cached<Compare>,
    depth_write: Cached<bool>,
    depth_bias: Cached<DepthBias>,
    depth_range: Cached<DepthRange>,
    stencil: Cached<Stencil>,
    stencil_write: Cached<u8>,
    viewport: Cached<Rect>,
    scissor: Cached<Rect>,
    divisors: [Cached<u32>; ATTRIBUTES],
    enabled_attributes: u32,
    objects: Objects,
}

/// Bindings of objects that can be deleted, after which the driver may reuse their names.
#[derive(Default)]
struct Objects {
    draw_framebuffer: Cached<Option<glow::Framebuffer>>,
    read_framebuffer: Cached<glow::Framebuffer>,
    array_buffer: Cached<glow::Buffer>,
    index_buffer: Cached<glow::Buffer>,
    transfer_buffer: Cached<glow::Buffer>,
    transfer_source: Cached<glow::Buffer>,
    attributes: [Cached<AttributeSource>; ATTRIBUTES],
    blocks: [Cached<(glow::Buffer, u64, u32)>; DeviceLimits::UNIFORM_BLOCKS],
    active_unit: Cached<usize>,
    textures: [Cached<glow::Texture>; DeviceLimits::TEXTURES + 1],
    samplers: [Cached<glow::Sampler>; DeviceLimits::TEXTURES],
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is only OpenGL calls, under the contract of the module")]
impl State {
    /// Call after someone else has used the context. Which attributes are enabled is kept by our own vertex array.
    pub fn forget_all(&mut self) {
        *self = Self { enabled_attributes: self.enabled_attributes, ..Self::default() };
    }

    /// Call after deleting a buffer, texture or framebuffer.
    pub fn forget_objects(&mut self) {
        self.objects = Objects::default();
    }

    /// Call after linking or deleting a program.
    pub fn forget_program(&mut self) {
        self.program = Cached::default();
    }

    pub unsafe fn switch(&mut self, gl: &glow::Context, switch: u32, on: bool) {
        if SWITCHES.iter().position(|&it| it == switch).is_none_or(|index| self.switches[index].changes(on)) {
            if on { gl.enable(switch) } else { gl.disable(switch) }
        }
    }

    /// Whether writes and blits convert to and from sRGB. OpenGL ES has no such switch, and always does.
    pub unsafe fn convert_srgb(&mut self, gl: &glow::Context, on: bool) {
        if self.converts_srgb.changes(on) && !gl.version().is_embedded {
            self.switch(gl, glow::FRAMEBUFFER_SRGB, on);
        }
    }

    pub unsafe fn pipeline(&mut self, gl: &glow::Context, program: glow::Program, state: &PipelineState) {
        if self.program.changes(program) {
            gl.use_program(Some(program));
        }
        self.switch(gl, glow::BLEND, state.blend.is_some());
        if let Some(Blend { color, alpha }) = state.blend.filter(|&blend| self.blend.changes(blend)) {
            let [a, b, c, d] =
                [color.source, color.destination, alpha.source, alpha.destination].map(convert::blend_factor);
            gl.blend_func_separate(a, b, c, d);
            let [color, alpha] = [color.operation, alpha.operation].map(convert::blend_operation);
            gl.blend_equation_separate(color, alpha);
        }
        self.switch(gl, glow::CULL_FACE, state.cull != Cull::None);
        if state.cull != Cull::None && self.cull.changes(state.cull) {
            gl.cull_face(if state.cull == Cull::Front { glow::FRONT } else { glow::BACK });
        }
        if self.front.changes(state.front) {
            // Reversed, since the picture is upside down to OpenGL.
            gl.front_face(if state.front == Winding::Clockwise { glow::CCW } else { glow::CW });
        }
        self.switch(gl, glow::DEPTH_TEST, true);
        if self.depth_test.changes(state.depth_test) {
            gl.depth_func(convert::compare(state.depth_test));
        }
        let biased = state.depth_bias != DepthBias::default();
        self.switch(gl, glow::POLYGON_OFFSET_FILL, biased);
        if biased && self.depth_bias.changes(state.depth_bias) {
            gl.polygon_offset(state.depth_bias.slope, state.depth_bias.constant as f32);
        }
        self.switch(gl, glow::STENCIL_TEST, state.stencil.is_some());
        if let Some(it) = state.stencil.filter(|&stencil| self.stencil.changes(stencil)) {
            gl.stencil_func(convert::compare(it.compare), it.reference.into(), it.read_mask.into());
            let [fail, depth_fail, pass] = [it.on_fail, it.on_depth_fail, it.on_pass].map(convert::stencil_operation);
            gl.stencil_op(fail, depth_fail, pass);
        }
        self.write_masks(gl, state.color_write, state.depth_write, state.stencil.map_or(255, |it| it.write_mask));
    }

    pub unsafe fn write_masks(&mut self, gl: &glow::Context, color: bool, depth: bool, stencil: u8) {
        if self.color_write.changes(color) {
            gl.color_mask(color, color, color, color);
        }
        if self.depth_write.changes(depth) {
            gl.depth_mask(depth);
        }
        if self.stencil_write.changes(stencil) {
            gl.stencil_mask(stencil.into());
        }
    }

    pub unsafe fn viewport(&mut self, gl: &glow::Context, area: Rect) {
        if self.viewport.changes(area) {
            gl.viewport(area.x as i32, area.y as i32, area.width as i32, area.height as i32);
        }
    }

    pub unsafe fn depth_range(&mut self, gl: &glow::Context, range: DepthRange) {
        if self.depth_range.changes(range) {
            gl.depth_range(range.near.into(), range.far.into());
        }
    }

    pub unsafe fn scissor(&mut self, gl: &glow::Context, area: Option<Rect>) {
        self.switch(gl, glow::SCISSOR_TEST, area.is_some());
        if let Some(area) = area.filter(|&area| self.scissor.changes(area)) {
            gl.scissor(area.x as i32, area.y as i32, area.width as i32, area.height as i32);
        }
    }

    pub unsafe fn draw_framebuffer(&mut self, gl: &glow::Context, framebuffer: Option<glow::Framebuffer>) {
        if self.objects.draw_framebuffer.changes(framebuffer) {
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, framebuffer);
        }
    }

    pub unsafe fn read_framebuffer(&mut self, gl: &glow::Context, framebuffer: glow::Framebuffer) {
        if self.objects.read_framebuffer.changes(framebuffer) {
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(framebuffer));
        }
    }

    /// Binds a buffer to `COPY_WRITE_BUFFER`, which no draw looks at.
    pub unsafe fn transfer_buffer(&mut self, gl: &glow::Context, buffer: glow::Buffer) {
        if self.objects.transfer_buffer.changes(buffer) {
            gl.bind_buffer(glow::COPY_WRITE_BUFFER, Some(buffer));
        }
    }

    /// Binds a buffer to `COPY_READ_BUFFER`.
    pub unsafe fn transfer_source(&mut self, gl: &glow::Context, buffer: glow::Buffer) {
        if self.objects.transfer_source.changes(buffer) {
            gl.bind_buffer(glow::COPY_READ_BUFFER, Some(buffer));
        }
    }

    pub unsafe fn index_buffer(&mut self, gl: &glow::Context, buffer: glow::Buffer) {
        if self.objects.index_buffer.changes(buffer) {
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(buffer));
        }
    }

    pub unsafe fn attribute(&mut self, gl: &glow::Context, location: u32, source: AttributeSource, divisor: u32) {
        if self.divisors[location as usize].changes(divisor) {
            gl.vertex_attrib_divisor(location, divisor);
        }
        if !self.objects.attributes[location as usize].changes(source) {
            return;
        }
        if self.objects.array_buffer.changes(source.buffer) {
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(source.buffer));
        }
        let (size, stride, offset) = (source.format.components().into(), source.stride as i32, source.offset as i32);
        if source.format.number_kind() == NumberKind::Float {
            gl.vertex_attrib_pointer_f32(location, size, glow::FLOAT, false, stride, offset);
        } else {
            let ty = if source.format == VertexFormat::Uint16x4 { glow::UNSIGNED_SHORT } else { glow::UNSIGNED_INT };
            gl.vertex_attrib_pointer_i32(location, size, ty, stride, offset);
        }
    }

    /// Enables exactly the attributes whose bits are set. A new context has none enabled.
    pub unsafe fn enable_attributes(&mut self, gl: &glow::Context, wanted: u32) {
        let changed = std::mem::replace(&mut self.enabled_attributes, wanted) ^ wanted;
        for location in (0..DeviceLimits::VERTEX_ATTRIBUTES).filter(|location| changed >> location & 1 == 1) {
            if wanted >> location & 1 == 1 {
                gl.enable_vertex_attrib_array(location);
            } else {
                gl.disable_vertex_attrib_array(location);
            }
        }
    }

    pub unsafe fn block(&mut self, gl: &glow::Context, index: usize, buffer: glow::Buffer, offset: u64, size: u32) {
        if self.objects.blocks[index].changes((buffer, offset, size)) {
            gl.bind_buffer_range(glow::UNIFORM_BUFFER, index as u32, Some(buffer), offset as i32, size as i32);
        }
    }

    pub unsafe fn texture(&mut self, gl: &glow::Context, unit: usize, target: u32, texture: glow::Texture) {
        let changed = self.objects.textures[unit].changes(texture);
        if (changed || unit == TRANSFER_UNIT) && self.objects.active_unit.changes(unit) {
            gl.active_texture(glow::TEXTURE0 + unit as u32);
        }
        if changed {
            gl.bind_texture(target, Some(texture));
        }
    }

    pub unsafe fn sampler(&mut self, gl: &glow::Context, unit: usize, sampler: glow::Sampler) {
        if self.objects.samplers[unit].changes(sampler) {
            gl.bind_sampler(unit as u32, Some(sampler));
        }
    }
}
