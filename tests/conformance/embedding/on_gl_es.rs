//! A host whose context is one of OpenGL ES.
#![allow(unsafe_op_in_unsafe_fn, clippy::undocumented_unsafe_blocks, reason = "the test has its context current")]

use chiaro::embed::GlTarget;
use chiaro::embed::glow::{self, HasContext};
use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::prelude::*;

use super::gl_host::Host;
use super::*;

const HOSTILE_SWITCHES: [u32; 5] =
    [glow::BLEND, glow::CULL_FACE, glow::SCISSOR_TEST, glow::RASTERIZER_DISCARD, glow::SAMPLE_ALPHA_TO_COVERAGE];

unsafe fn embedded_host() -> Host {
    let Host { display, context: desktop, .. } = Host::new();
    desktop.make_not_current().unwrap();
    let template = ConfigTemplateBuilder::new().with_api(Api::GLES3).with_surface_type(ConfigSurfaceTypes::empty());
    let config = display.find_configs(template.build()).unwrap().next().unwrap();
    let attributes = ContextAttributesBuilder::new().with_context_api(ContextApi::Gles(Some(Version::new(3, 0))));
    let context = display.create_context(&config, &attributes.build(None)).unwrap().make_current_surfaceless().unwrap();
    Host {
        gl: glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name)).into(),
        context,
        display,
    }
}

#[test]
fn its_framebuffers_get_the_plain_picture_and_its_state_is_kept() {
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Gl, SIZE), still_life());
    unsafe {
        let host = embedded_host();
        let (gl, mut renderer) = (&host.gl, host.renderer());
        assert!(renderer.renderer().info().driver.starts_with("OpenGL ES 3"));
        for (format, samples) in [(glow::RGBA8, 0), (glow::SRGB8_ALPHA8, 0), (glow::RGBA8, 4)] {
            let framebuffer = host.framebuffer(format, samples);
            HOSTILE_SWITCHES.into_iter().for_each(|switch| gl.enable(switch));
            gl.pixel_store_i32(glow::UNPACK_ROW_LENGTH, 8);
            gl.depth_range_f32(1.0, 0.5);

            renderer.render(GlTarget::new(framebuffer, SIZE), &scene, camera).unwrap();
            assert_eq!(gl.get_error(), glow::NO_ERROR);
            assert_eq!(HOSTILE_SWITCHES.map(|switch| gl.is_enabled(switch)), [true; 5]);
            let mut depth_range = [0.0; 2];
            gl.get_parameter_f32_slice(glow::DEPTH_RANGE, &mut depth_range);
            assert_eq!((gl.get_parameter_i32(glow::UNPACK_ROW_LENGTH), depth_range), (8, [1.0, 0.5]));

            HOSTILE_SWITCHES.into_iter().for_each(|switch| gl.disable(switch));
            assert_same(&format!("{format:x}-{samples}"), &host.read(framebuffer, format), &expected);
        }
    }
}
