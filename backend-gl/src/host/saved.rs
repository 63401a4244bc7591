//! The part of a host's OpenGL state that Chiaro changes or depends on. Every function needs the context to be current.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of the module")]

use chiaro_core::gpu::DeviceLimits;
use chiaro_core::{Error, Result};
use glow::HasContext;

use crate::capabilities::{Dialect, supports};
use crate::driver::Driver;
use crate::state::{SWITCHES, TRANSFER_UNIT};

const NEEDED_OFF: [u32; 4] =
    [glow::DITHER, glow::RASTERIZER_DISCARD, glow::SAMPLE_ALPHA_TO_COVERAGE, glow::SAMPLE_COVERAGE];
const NEEDED_ON_ON_THE_DESKTOP: [u32; 2] = [glow::MULTISAMPLE, glow::TEXTURE_CUBE_MAP_SEAMLESS];
/// Passes turn `FRAMEBUFFER_SRGB` on and off as they need it.
const NEEDED_OFF_ON_THE_DESKTOP: [u32; 7] = [
    glow::COLOR_LOGIC_OP,
    glow::DEPTH_CLAMP,
    glow::FRAMEBUFFER_SRGB,
    glow::POLYGON_SMOOTH,
    glow::PRIMITIVE_RESTART,
    glow::SAMPLE_ALPHA_TO_ONE,
    glow::SAMPLE_MASK,
];
/// `ALPHA_TEST` and `POLYGON_STIPPLE`, which glow does not name.
const NEEDED_OFF_IN_COMPATIBILITY_PROFILES: [u32; 2] = [0x0BC0, 0x0B42];
const CLIP_DISTANCES: u32 = 8;
const PIXEL_STORE: [(u32, i32); 8] = [
    (glow::PACK_ALIGNMENT, 1),
    (glow::PACK_ROW_LENGTH, 0),
    (glow::PACK_SKIP_PIXELS, 0),
    (glow::PACK_SKIP_ROWS, 0),
    (glow::UNPACK_ALIGNMENT, 1),
    (glow::UNPACK_ROW_LENGTH, 0),
    (glow::UNPACK_SKIP_PIXELS, 0),
    (glow::UNPACK_SKIP_ROWS, 0),
];
const PIXEL_STORE_ON_THE_DESKTOP: [(u32, i32); 2] = [(glow::PACK_SWAP_BYTES, 0), (glow::UNPACK_SWAP_BYTES, 0)];
/// Each target, and the query for what is bound to it.
const BUFFERS: [(u32, u32); 6] = [
    (glow::ARRAY_BUFFER, glow::ARRAY_BUFFER_BINDING),
    (glow::COPY_READ_BUFFER, glow::COPY_READ_BUFFER_BINDING),
    (glow::COPY_WRITE_BUFFER, glow::COPY_WRITE_BUFFER_BINDING),
    (glow::PIXEL_PACK_BUFFER, glow::PIXEL_PACK_BUFFER_BINDING),
    (glow::PIXEL_UNPACK_BUFFER, glow::PIXEL_UNPACK_BUFFER_BINDING),
    (glow::UNIFORM_BUFFER, glow::UNIFORM_BUFFER_BINDING),
];
const CLIP_CONTROL: [u32; 2] = [glow::LOWER_LEFT, glow::NEGATIVE_ONE_TO_ONE];

pub struct Saved {
    switches: Vec<(u32, bool)>,
    pixel_store: Vec<(u32, i32)>,
    desktop: Option<DesktopState>,
    bindings: Bindings,
    raster: Raster,
}

impl Saved {
    /// Saves the state, then sets the parts that the backend takes for granted.
    pub unsafe fn take_over(gl: &glow::Context, driver: &Driver) -> Result<Self> {
        let is_desktop = Dialect::of(gl) == Dialect::Desktop;
        let desktop = is_desktop.then(|| DesktopState::take_over(gl, driver)).transpose()?;
        let needed = needed_switches(gl);
        let switches = needed.iter().map(|&(switch, _)| switch).chain(SWITCHES);
        let pixel_store = PIXEL_STORE.iter().chain(if is_desktop { &PIXEL_STORE_ON_THE_DESKTOP[..] } else { &[] });
        let saved = Self {
            switches: switches.map(|switch| (switch, gl.is_enabled(switch))).collect(),
            pixel_store: pixel_store.clone().map(|&(name, _)| (name, gl.get_parameter_i32(name))).collect(),
            desktop,
            bindings: Bindings::save(gl),
            raster: Raster::save(gl),
        };
        set_switches(gl, &needed);
        pixel_store.for_each(|&(name, value)| gl.pixel_store_i32(name, value));
        gl.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
        gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
        Ok(saved)
    }

    pub unsafe fn restore(self, gl: &glow::Context, driver: &Driver) {
        set_switches(gl, &self.switches);
        self.pixel_store.into_iter().for_each(|(name, value)| gl.pixel_store_i32(name, value));
        if let Some(desktop) = self.desktop {
            desktop.restore(gl, driver);
        }
        self.bindings.restore(gl);
        self.raster.restore(gl);
    }
}

/// What OpenGL ES 3.0 lacks, besides switches.
struct DesktopState {
    provoking_vertex: u32,
    clip_control: [u32; 2],
    /// Some drivers give one for each side.
    polygon_mode: [i32; 2],
    /// On the transfer unit, the only one that Chiaro binds such a texture to.
    multisampled_texture: Option<glow::Texture>,
}

impl DesktopState {
    unsafe fn take_over(gl: &glow::Context, driver: &Driver) -> Result<Self> {
        let has_clip_control = supports(gl, (4, 5), "GL_ARB_clip_control");
        let clip_control =
            if has_clip_control { names(gl, [glow::CLIP_ORIGIN, glow::CLIP_DEPTH_MODE]) } else { CLIP_CONTROL };
        if clip_control != CLIP_CONTROL {
            let cause = "the host has changed glClipControl, which glow cannot undo; give Chiaro a loader function";
            driver.clip_control.ok_or_else(|| Error::Unavailable(cause.into()))?(CLIP_CONTROL[0], CLIP_CONTROL[1]);
        }
        let [active_unit, provoking_vertex] = names(gl, [glow::ACTIVE_TEXTURE, glow::PROVOKING_VERTEX]);
        gl.active_texture(glow::TEXTURE0 + TRANSFER_UNIT as u32);
        let multisampled_texture = gl.get_parameter_texture(glow::TEXTURE_BINDING_2D_MULTISAMPLE);
        gl.active_texture(active_unit);
        let polygon_mode = integers(gl, glow::POLYGON_MODE);
        gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
        driver.provoking_vertex.inspect(|set| set(glow::FIRST_VERTEX_CONVENTION));
        Ok(Self { provoking_vertex, clip_control, polygon_mode, multisampled_texture })
    }

    /// It leaves the transfer unit active.
    unsafe fn restore(self, gl: &glow::Context, driver: &Driver) {
        driver.provoking_vertex.inspect(|set| set(self.provoking_vertex));
        driver.clip_control.inspect(|set| set(self.clip_control[0], self.clip_control[1]));
        gl.polygon_mode(glow::FRONT_AND_BACK, self.polygon_mode[0] as u32);
        gl.active_texture(glow::TEXTURE0 + TRANSFER_UNIT as u32);
        gl.bind_texture(glow::TEXTURE_2D_MULTISAMPLE, self.multisampled_texture);
    }
}

unsafe fn needed_switches(gl: &glow::Context) -> Vec<(u32, bool)> {
    let mut off = Vec::from(NEEDED_OFF);
    if Dialect::of(gl) == Dialect::Embedded {
        let version = (gl.version().major, gl.version().minor);
        off.extend((version >= (3, 1)).then_some(glow::SAMPLE_MASK));
        off.extend((version >= (3, 2)).then_some(glow::SAMPLE_SHADING));
        off.push(glow::PRIMITIVE_RESTART_FIXED_INDEX);
        return off.into_iter().map(|switch| (switch, false)).collect();
    }
    off.extend(NEEDED_OFF_ON_THE_DESKTOP);
    off.extend(glow::CLIP_DISTANCE0..glow::CLIP_DISTANCE0 + CLIP_DISTANCES);
    off.extend(supports(gl, (4, 0), "GL_ARB_sample_shading").then_some(glow::SAMPLE_SHADING));
    off.extend(supports(gl, (4, 3), "GL_ARB_ES3_compatibility").then_some(glow::PRIMITIVE_RESTART_FIXED_INDEX));
    if gl.get_parameter_i32(glow::CONTEXT_PROFILE_MASK) as u32 & glow::CONTEXT_COMPATIBILITY_PROFILE_BIT != 0 {
        off.extend(NEEDED_OFF_IN_COMPATIBILITY_PROFILES);
    }
    off.into_iter().map(|switch| (switch, false)).chain(NEEDED_ON_ON_THE_DESKTOP.map(|switch| (switch, true))).collect()
}

unsafe fn set_switches(gl: &glow::Context, switches: &[(u32, bool)]) {
    switches.iter().for_each(|&(switch, on)| if on { gl.enable(switch) } else { gl.disable(switch) });
}

unsafe fn names<const N: usize>(gl: &glow::Context, queries: [u32; N]) -> [u32; N] {
    queries.map(|query| gl.get_parameter_i32(query) as u32)
}

unsafe fn integers<const N: usize>(gl: &glow::Context, query: u32) -> [i32; N] {
    let mut values = [0; N];
    gl.get_parameter_i32_slice(query, &mut values);
    values
}

/// Which objects are bound.
struct Bindings {
    program: Option<glow::Program>,
    vertex_array: Option<glow::VertexArray>,
    framebuffers: [Option<glow::Framebuffer>; 2],
    renderbuffer: Option<glow::Renderbuffer>,
    buffers: [Option<glow::Buffer>; BUFFERS.len()],
    /// The buffer, start and size at each binding point.
    blocks: [[i32; 3]; DeviceLimits::UNIFORM_BLOCKS],
    active_unit: u32,
    units: [([Option<glow::Texture>; 2], Option<glow::Sampler>); TRANSFER_UNIT + 1],
}

impl Bindings {
    unsafe fn save(gl: &glow::Context) -> Self {
        let block = [glow::UNIFORM_BUFFER_BINDING, glow::UNIFORM_BUFFER_START, glow::UNIFORM_BUFFER_SIZE];
        Self {
            program: gl.get_parameter_program(glow::CURRENT_PROGRAM),
            vertex_array: gl.get_parameter_vertex_array(glow::VERTEX_ARRAY_BINDING),
            framebuffers: [glow::DRAW_FRAMEBUFFER_BINDING, glow::READ_FRAMEBUFFER_BINDING]
                .map(|query| gl.get_parameter_framebuffer(query)),
            renderbuffer: gl.get_parameter_renderbuffer(glow::RENDERBUFFER_BINDING),
            buffers: BUFFERS.map(|(_, query)| gl.get_parameter_buffer(query)),
            blocks: std::array::from_fn(|point| block.map(|query| gl.get_parameter_indexed_i32(query, point as u32))),
            active_unit: gl.get_parameter_i32(glow::ACTIVE_TEXTURE) as u32,
            units: std::array::from_fn(|unit| {
                gl.active_texture(glow::TEXTURE0 + unit as u32);
                let textures = [glow::TEXTURE_BINDING_2D, glow::TEXTURE_BINDING_CUBE_MAP];
                (textures.map(|query| gl.get_parameter_texture(query)), gl.get_parameter_sampler(glow::SAMPLER_BINDING))
            }),
        }
    }

    unsafe fn restore(self, gl: &glow::Context) {
        // A program that was deleted while in use has gone by now.
        gl.use_program(self.program.filter(|&program| gl.is_program(program)));
        gl.bind_vertex_array(self.vertex_array);
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, self.framebuffers[0]);
        gl.bind_framebuffer(glow::READ_FRAMEBUFFER, self.framebuffers[1]);
        gl.bind_renderbuffer(glow::RENDERBUFFER, self.renderbuffer);
        for ([name, start, size], point) in self.blocks.into_iter().zip(0..) {
            match std::num::NonZeroU32::new(name as u32).map(glow::NativeBuffer) {
                Some(buffer) if size > 0 => {
                    gl.bind_buffer_range(glow::UNIFORM_BUFFER, point, Some(buffer), start, size)
                }
                whole => gl.bind_buffer_base(glow::UNIFORM_BUFFER, point, whole),
            }
        }
        // After the blocks, whose binding changes `UNIFORM_BUFFER` too.
        BUFFERS.into_iter().zip(self.buffers).for_each(|((target, _), buffer)| gl.bind_buffer(target, buffer));
        for (([flat, cube], sampler), unit) in self.units.into_iter().zip(0..) {
            gl.active_texture(glow::TEXTURE0 + unit);
            gl.bind_texture(glow::TEXTURE_2D, flat);
            gl.bind_texture(glow::TEXTURE_CUBE_MAP, cube);
            gl.bind_sampler(unit, sampler);
        }
        gl.active_texture(self.active_unit);
    }
}

/// How triangles become pixels.
struct Raster {
    viewport: [i32; 4],
    scissor: [i32; 4],
    faces: [u32; 2],
    polygon_offset: [f32; 2],
    depth_test: u32,
    depth_write: bool,
    depth_range: [f32; 2],
    stencil: [[u32; 7]; 2],
    blend_factors: [u32; 4],
    blend_equations: [u32; 2],
    color_write: [bool; 4],
}

impl Raster {
    unsafe fn save(gl: &glow::Context) -> Self {
        use glow::*;
        let mut depth_range = [0.0; 2];
        gl.get_parameter_f32_slice(DEPTH_RANGE, &mut depth_range);
        #[rustfmt::skip]
        let stencil = [
            [STENCIL_FUNC, STENCIL_REF, STENCIL_VALUE_MASK, STENCIL_WRITEMASK,
             STENCIL_FAIL, STENCIL_PASS_DEPTH_FAIL, STENCIL_PASS_DEPTH_PASS],
            [STENCIL_BACK_FUNC, STENCIL_BACK_REF, STENCIL_BACK_VALUE_MASK, STENCIL_BACK_WRITEMASK,
             STENCIL_BACK_FAIL, STENCIL_BACK_PASS_DEPTH_FAIL, STENCIL_BACK_PASS_DEPTH_PASS],
        ];
        Self {
            viewport: integers(gl, VIEWPORT),
            scissor: integers(gl, SCISSOR_BOX),
            faces: names(gl, [CULL_FACE_MODE, FRONT_FACE]),
            polygon_offset: [POLYGON_OFFSET_FACTOR, POLYGON_OFFSET_UNITS].map(|query| gl.get_parameter_f32(query)),
            depth_test: gl.get_parameter_i32(DEPTH_FUNC) as u32,
            depth_write: gl.get_parameter_bool(DEPTH_WRITEMASK),
            depth_range,
            stencil: stencil.map(|side| names(gl, side)),
            blend_factors: names(gl, [BLEND_SRC_RGB, BLEND_DST_RGB, BLEND_SRC_ALPHA, BLEND_DST_ALPHA]),
            blend_equations: names(gl, [BLEND_EQUATION_RGB, BLEND_EQUATION_ALPHA]),
            color_write: gl.get_parameter_bool_array(COLOR_WRITEMASK),
        }
    }

    unsafe fn restore(self, gl: &glow::Context) {
        let Self { viewport, scissor, blend_factors: factors, color_write: [red, green, blue, alpha], .. } = self;
        gl.viewport(viewport[0], viewport[1], viewport[2], viewport[3]);
        gl.scissor(scissor[0], scissor[1], scissor[2], scissor[3]);
        gl.cull_face(self.faces[0]);
        gl.front_face(self.faces[1]);
        gl.polygon_offset(self.polygon_offset[0], self.polygon_offset[1]);
        gl.depth_func(self.depth_test);
        gl.depth_mask(self.depth_write);
        gl.depth_range(self.depth_range[0].into(), self.depth_range[1].into());
        for (side, state) in [glow::FRONT, glow::BACK].into_iter().zip(self.stencil) {
            let [test, reference, read_mask, write_mask, fail, depth_fail, pass] = state;
            gl.stencil_func_separate(side, test, reference as i32, read_mask);
            gl.stencil_mask_separate(side, write_mask);
            gl.stencil_op_separate(side, fail, depth_fail, pass);
        }
        gl.blend_func_separate(factors[0], factors[1], factors[2], factors[3]);
        gl.blend_equation_separate(self.blend_equations[0], self.blend_equations[1]);
        gl.color_mask(red, green, blue, alpha);
    }
}
