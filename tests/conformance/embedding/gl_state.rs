//! A host's OpenGL state and Chiaro do not disturb each other.
#![allow(unsafe_op_in_unsafe_fn, clippy::undocumented_unsafe_blocks, reason = "each test has its context current")]

use chiaro::embed::glow::{self, HasContext};
use chiaro::embed::{GlRenderer, GlTarget};
use glutin::prelude::*;

use super::gl_host::Host;
use super::*;

#[rustfmt::skip]
const HOSTILE_SWITCHES: [u32; 17] = {
    use glow::*;
    [BLEND, CULL_FACE, STENCIL_TEST, SCISSOR_TEST, POLYGON_OFFSET_FILL, FRAMEBUFFER_SRGB, DITHER, RASTERIZER_DISCARD,
     COLOR_LOGIC_OP, DEPTH_CLAMP, PRIMITIVE_RESTART, SAMPLE_ALPHA_TO_COVERAGE, SAMPLE_ALPHA_TO_ONE, SAMPLE_COVERAGE,
     SAMPLE_MASK, POLYGON_SMOOTH, CLIP_DISTANCE0]
};
#[rustfmt::skip]
const PIXEL_STORE: [u32; 8] = {
    use glow::*;
    [PACK_ALIGNMENT, PACK_ROW_LENGTH, PACK_SKIP_ROWS, PACK_SKIP_PIXELS,
     UNPACK_ALIGNMENT, UNPACK_ROW_LENGTH, UNPACK_SKIP_ROWS, UNPACK_SKIP_PIXELS]
};

unsafe fn be_hostile(gl: &glow::Context) {
    use glow::*;
    HOSTILE_SWITCHES.into_iter().for_each(|switch| gl.enable(switch));
    gl.disable(MULTISAMPLE);
    PIXEL_STORE.into_iter().for_each(|name| gl.pixel_store_i32(name, 8));
    gl.viewport(1, 2, 3, 4);
    gl.scissor(5, 6, 7, 8);
    gl.color_mask(false, true, false, false);
    gl.depth_mask(false);
    gl.depth_func(NEVER);
    gl.depth_range_f64(1.0, 0.5);
    gl.cull_face(FRONT_AND_BACK);
    gl.polygon_mode(FRONT_AND_BACK, LINE);
    gl.polygon_offset(3.0, 900.0);
    gl.blend_func_separate(ZERO, DST_COLOR, SRC_ALPHA, ZERO);
    gl.blend_equation_separate(MIN, FUNC_SUBTRACT);
    gl.stencil_func_separate(BACK, NEVER, 0, 3);
    gl.stencil_op_separate(FRONT, INVERT, INCR, DECR);
    gl.stencil_mask_separate(BACK, 5);
    gl.bind_vertex_array(gl.create_vertex_array().ok());
    for target in [
        ARRAY_BUFFER,
        ELEMENT_ARRAY_BUFFER,
        COPY_READ_BUFFER,
        COPY_WRITE_BUFFER,
        PIXEL_PACK_BUFFER,
        PIXEL_UNPACK_BUFFER,
    ] {
        gl.bind_buffer(target, gl.create_buffer().ok());
        gl.buffer_data_size(target, 1024, STATIC_DRAW);
    }
    gl.bind_buffer_range(UNIFORM_BUFFER, 0, gl.get_parameter_buffer(ARRAY_BUFFER_BINDING), 256, 64);
    gl.bind_buffer_base(UNIFORM_BUFFER, 1, gl.get_parameter_buffer(COPY_WRITE_BUFFER_BINDING));
    for unit in (0..20).rev() {
        gl.active_texture(TEXTURE0 + unit);
        gl.bind_texture(TEXTURE_2D, gl.create_texture().ok());
        gl.bind_texture(TEXTURE_2D_MULTISAMPLE, gl.create_texture().ok());
        gl.bind_sampler(unit, gl.create_sampler().ok());
    }
    gl.active_texture(TEXTURE5);
}

unsafe fn state_of(gl: &glow::Context) -> Vec<(u32, [f32; 4])> {
    use glow::*;
    #[rustfmt::skip]
    let names = [
        MULTISAMPLE, DEPTH_TEST, TEXTURE_CUBE_MAP_SEAMLESS, VIEWPORT, SCISSOR_BOX, COLOR_WRITEMASK, DEPTH_WRITEMASK,
        DEPTH_FUNC, DEPTH_RANGE, CULL_FACE_MODE, FRONT_FACE, POLYGON_MODE, POLYGON_OFFSET_FACTOR, POLYGON_OFFSET_UNITS,
        BLEND_SRC_RGB, BLEND_DST_RGB, BLEND_SRC_ALPHA, BLEND_DST_ALPHA, BLEND_EQUATION_RGB, BLEND_EQUATION_ALPHA,
        STENCIL_FUNC, STENCIL_BACK_FUNC, STENCIL_BACK_VALUE_MASK, STENCIL_FAIL, STENCIL_PASS_DEPTH_FAIL,
        STENCIL_PASS_DEPTH_PASS, STENCIL_BACK_WRITEMASK, PROVOKING_VERTEX, CURRENT_PROGRAM, VERTEX_ARRAY_BINDING,
        ARRAY_BUFFER_BINDING, ELEMENT_ARRAY_BUFFER_BINDING, COPY_WRITE_BUFFER_BINDING, PIXEL_PACK_BUFFER_BINDING,
        PIXEL_UNPACK_BUFFER_BINDING, UNIFORM_BUFFER_BINDING, DRAW_FRAMEBUFFER_BINDING, READ_FRAMEBUFFER_BINDING,
        RENDERBUFFER_BINDING, ACTIVE_TEXTURE, COPY_READ_BUFFER_BINDING,
    ];
    let ask = |name| {
        let mut values = [0.0; 4];
        gl.get_parameter_f32_slice(name, &mut values);
        (name, values)
    };
    let mut state: Vec<_> = names.into_iter().chain(HOSTILE_SWITCHES).chain(PIXEL_STORE).map(ask).collect();
    let active = gl.get_parameter_i32(ACTIVE_TEXTURE) as u32;
    for index in 0..20 {
        gl.active_texture(TEXTURE0 + index);
        state.extend(
            [TEXTURE_BINDING_2D, TEXTURE_BINDING_2D_MULTISAMPLE, TEXTURE_BINDING_CUBE_MAP, SAMPLER_BINDING].map(ask),
        );
        let block = [UNIFORM_BUFFER_BINDING, UNIFORM_BUFFER_START, UNIFORM_BUFFER_SIZE];
        state.extend(block.map(|name| (name, [gl.get_parameter_indexed_i32(name, index) as f32; 4])));
    }
    gl.active_texture(active);
    state
}

unsafe fn count_objects(gl: &glow::Context) -> usize {
    let kinds = |name| {
        [
            gl.is_buffer(glow::NativeBuffer(name)),
            gl.is_texture(glow::NativeTexture(name)),
            gl.is_program(glow::NativeProgram(name)),
            gl.is_shader(glow::NativeShader(name)),
            gl.is_framebuffer(glow::NativeFramebuffer(name)),
            gl.is_renderbuffer(glow::NativeRenderbuffer(name)),
        ]
    };
    (1..500).filter_map(std::num::NonZeroU32::new).flat_map(kinds).filter(|&exists| exists).count()
}

#[test]
fn hostile_state_changes_no_pixel_and_is_left_as_found_with_no_object_behind() {
    let (mut scene, camera) = still_life();
    let stripes = Texture::from_fn((5, 3), |x, y| Color::hsl((x + y) as f32 / 7.0, 0.8, 0.5)).unwrap();
    scene.add(
        square(1.0, Unlit::new(Color::WHITE).into_material().with("color_map", stripes).unwrap())
            .at(vec3(0.0, 1.0, 2.0)),
    );
    let expected = headless(BackendKind::Gl).render_image(&scene, camera, SIZE).unwrap();
    unsafe {
        let host = Host::new();
        let (gl, framebuffer) = (&*host.gl, host.framebuffer(glow::RGBA8, 0));
        host.framebuffer(glow::RGBA8, 0);
        be_hostile(gl);
        let before = (state_of(gl), count_objects(gl));
        assert_eq!(gl.get_error(), glow::NO_ERROR);
        let mut renderer = host.renderer();
        for _ in 0..2 {
            // An error that the host never reads.
            gl.enable(0);
            renderer.render(GlTarget::new(framebuffer, SIZE), &scene, camera).unwrap();
            assert_same("image", &renderer.renderer().render_image(&scene, camera, SIZE).unwrap(), &expected);
            assert!(renderer.render(GlTarget::new(None, SIZE), &scene, camera).is_err());
            assert_eq!(state_of(gl), before.0);
        }
        assert!(count_objects(gl) > before.1);
        drop(renderer);
        assert_eq!((state_of(gl), count_objects(gl)), before);

        HOSTILE_SWITCHES.into_iter().for_each(|switch| gl.disable(switch));
        PIXEL_STORE.into_iter().for_each(|name| {
            gl.pixel_store_i32(name, (name == glow::PACK_ALIGNMENT || name == glow::UNPACK_ALIGNMENT).into())
        });
        gl.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
        assert_same("framebuffer", &host.read(framebuffer, glow::RGBA8), &expected);
    }
}

#[test]
fn a_hosts_clip_control_is_set_aside_with_a_loader_and_refused_without() {
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Gl, SIZE), still_life());
    unsafe {
        let host = Host::new();
        assert!(host.gl.supported_extensions().contains("GL_ARB_clip_control"));
        let clip_control: unsafe extern "system" fn(u32, u32) =
            std::mem::transmute(host.display.get_proc_address(c"glClipControl"));
        clip_control(glow::UPPER_LEFT, glow::ZERO_TO_ONE);
        let framebuffer = host.framebuffer(glow::RGBA8, 0);
        let draw = |mut renderer: GlRenderer| renderer.render(GlTarget::new(framebuffer, SIZE), &scene, camera);
        let refusal = draw(GlRenderer::from_glow(host.gl.clone()).unwrap()).unwrap_err();
        assert!(refusal.to_string().contains("give Chiaro a loader function"), "{refusal}");
        draw(host.renderer()).unwrap();
        assert_eq!(host.gl.get_parameter_i32(glow::CLIP_ORIGIN) as u32, glow::UPPER_LEFT);
        assert_same("picture", &host.read(framebuffer, glow::RGBA8), &expected);
    }
}
