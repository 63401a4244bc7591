//! The floor for `moving` on OpenGL: one instanced draw, written by hand.

#[path = "../../common.rs"]
mod common;
#[path = "../../egl.rs"]
mod egl;
#[path = "../../floor.rs"]
mod floor;

use bytemuck::cast_slice;
use common::*;
use floor::{INDEX_COUNT, Instance, Vertex};
use glow::HasContext;

/// Everything is bound once and stays bound, the buffer of instances to `ARRAY_BUFFER`.
struct Floor {
    gl: glow::Context,
    instances: Vec<Instance>,
}

fn bind_target(gl: &glow::Context) {
    // SAFETY: the context is current.
    unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.create_framebuffer().unwrap()));
        for (format, attachment) in
            [(glow::SRGB8_ALPHA8, glow::COLOR_ATTACHMENT0), (glow::DEPTH_COMPONENT24, glow::DEPTH_ATTACHMENT)]
        {
            let storage = Some(gl.create_renderbuffer().unwrap());
            gl.bind_renderbuffer(glow::RENDERBUFFER, storage);
            gl.renderbuffer_storage(glow::RENDERBUFFER, format, WIDTH as i32, HEIGHT as i32);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, storage);
        }
        assert_eq!(gl.check_framebuffer_status(glow::FRAMEBUFFER), glow::FRAMEBUFFER_COMPLETE);
        gl.viewport(0, 0, WIDTH as i32, HEIGHT as i32);
        gl.clear_color(0.0, 0.0, 0.0, 1.0);
        for capability in [glow::FRAMEBUFFER_SRGB, glow::DEPTH_TEST, glow::CULL_FACE] {
            gl.enable(capability);
        }
    }
}

fn bind_program(gl: &glow::Context) {
    let stages =
        [(glow::VERTEX_SHADER, include_str!("cubes.vert")), (glow::FRAGMENT_SHADER, include_str!("cubes.frag"))];
    // SAFETY: the context is current.
    unsafe {
        let program = gl.create_program().unwrap();
        for (stage, source) in stages {
            let shader = gl.create_shader(stage).unwrap();
            gl.shader_source(shader, &[include_str!("uniforms.glsl"), source].concat());
            gl.compile_shader(shader);
            assert!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
        gl.use_program(Some(program));
    }
}

fn bind_buffers(gl: &glow::Context, scene: &Scene) {
    let (vertices, indices) = floor::cube(scene);
    let uniforms = floor::uniforms(scene, glam::Mat4::perspective_rh_gl);
    // SAFETY: the context is current, and the attributes lie within `Vertex` and `Instance`.
    unsafe {
        let bind_new = |target, bytes: &[u8]| {
            let buffer = Some(gl.create_buffer().unwrap());
            gl.bind_buffer(target, buffer);
            gl.buffer_data_u8_slice(target, bytes, glow::STATIC_DRAW);
            buffer
        };
        gl.bind_vertex_array(Some(gl.create_vertex_array().unwrap()));
        gl.bind_buffer_base(glow::UNIFORM_BUFFER, 0, bind_new(glow::UNIFORM_BUFFER, cast_slice(&uniforms)));
        bind_new(glow::ELEMENT_ARRAY_BUFFER, cast_slice(&indices));
        bind_new(glow::ARRAY_BUFFER, cast_slice(&vertices));
        for field in 0..2 {
            gl.vertex_attrib_pointer_f32(field, 3, glow::FLOAT, false, size_of::<Vertex>() as i32, 12 * field as i32);
        }
        bind_new(glow::ARRAY_BUFFER, &[]);
        for row in 0..3 {
            gl.vertex_attrib_pointer_f32(2 + row, 4, glow::FLOAT, false, size_of::<Instance>() as i32, 16 * row as i32);
            gl.vertex_attrib_divisor(2 + row, 1);
        }
        (0..5).for_each(|location| gl.enable_vertex_attrib_array(location));
    }
}

impl Peer for Floor {
    const NAME: &str = "floor-gl";
    const OPTIONS: &[&str] = &[];

    fn draws(kind: Kind) -> bool {
        kind == Kind::Moving
    }

    fn new(scene: &Scene) -> Self {
        // SAFETY: the context is current on this thread.
        let gl = unsafe { glow::Context::from_loader_function(egl::make_current()) };
        bind_target(&gl);
        bind_program(&gl);
        bind_buffers(&gl, scene);
        Floor { gl, instances: Vec::new() }
    }

    fn adapter(&self) -> String {
        // SAFETY: the context is current.
        format!("OpenGL {}", unsafe { self.gl.get_parameter_string(glow::RENDERER) })
    }

    fn submit(&mut self, scene: &Scene, frame: u32) {
        floor::place(&mut self.instances, scene, frame);
        let count = self.instances.len() as i32;
        // SAFETY: the context is current, and the buffers hold all that is drawn.
        unsafe {
            self.gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, cast_slice(&self.instances), glow::STREAM_DRAW);
            self.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            self.gl.draw_elements_instanced(glow::TRIANGLES, INDEX_COUNT as i32, glow::UNSIGNED_SHORT, 0, count);
        }
    }

    fn wait(&mut self) {
        // SAFETY: the context is current.
        unsafe { self.gl.finish() }
    }

    fn pixels(&mut self) -> Vec<u8> {
        let mut rgba = vec![0; (4 * WIDTH * HEIGHT) as usize];
        let into = glow::PixelPackData::Slice(Some(&mut rgba));
        // SAFETY: the context is current, and `rgba` has room for the whole target.
        unsafe { self.gl.read_pixels(0, 0, WIDTH as i32, HEIGHT as i32, glow::RGBA, glow::UNSIGNED_BYTE, into) };
        rgba.chunks(4 * WIDTH as usize).rev().flat_map(floor::without_alpha).collect()
    }
}

fn main() {
    run::<Floor>();
}
