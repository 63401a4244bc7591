//! A host's OpenGL context and framebuffers.
#![allow(unsafe_op_in_unsafe_fn, clippy::undocumented_unsafe_blocks, reason = "each test has its context current")]

use std::cell::Cell;

use chiaro::embed::glow::{self, HasContext};
use chiaro::embed::{GlRenderer, GlTarget};
use glutin::prelude::*;

use super::gl_host::{Host, upside_down};
use super::*;

#[test]
fn every_kind_of_framebuffer_gets_the_plain_picture() {
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Gl, SIZE), still_life());
    unsafe {
        let host = Host::new();
        for mut renderer in [host.renderer(), GlRenderer::from_glow(host.gl.clone()).unwrap()] {
            for (format, samples) in [(glow::RGBA8, 0), (glow::SRGB8_ALPHA8, 0), (glow::RGB10_A2, 0), (glow::RGBA8, 4)]
            {
                let framebuffer = host.framebuffer(format, samples);
                renderer.render(GlTarget::new(framebuffer, SIZE), &scene, camera).unwrap();
                assert_same(&format!("{format:x}-{samples}"), &host.read(framebuffer, format), &expected);
            }
            let framebuffer = host.framebuffer(glow::RGBA8, 0);
            renderer.render(GlTarget::new(framebuffer, SIZE).top_row_first(), &scene, camera).unwrap();
            assert_same("flipped", &host.read(framebuffer, glow::RGBA8), &upside_down(&expected));
            assert_same("image", &renderer.renderer().render_image(&scene, camera, SIZE).unwrap(), &expected);

            let (glass, camera) = red_glass();
            for format in [glow::RGBA8, glow::SRGB8_ALPHA8, glow::RGBA16F] {
                let framebuffer = host.framebuffer(format, 0);
                renderer.render(GlTarget::new(framebuffer, SIZE).blended(), &glass, camera).unwrap();
                assert_same("blended", &host.read(framebuffer, format), &red_glass_over_blue(format != glow::RGBA8));
            }
        }
    }
}

#[test]
fn a_framebuffer_that_cannot_be_drawn_to_is_refused_by_its_fault() {
    let (scene, camera) = still_life();
    unsafe {
        let host = Host::new();
        let (mut renderer, integers) = (host.renderer(), host.framebuffer(glow::RGBA8UI, 0));
        let [empty, deleted] = [(); 2].map(|()| host.gl.create_framebuffer().ok());
        host.gl.bind_framebuffer(glow::FRAMEBUFFER, empty);
        host.gl.delete_framebuffer(deleted.unwrap());
        for (framebuffer, fault) in
            [(integers, "integers"), (empty, "incomplete"), (deleted, "not exist"), (None, "no window")]
        {
            let error = renderer.render(GlTarget::new(framebuffer, SIZE), &scene, camera).unwrap_err().to_string();
            assert!(error.contains(fault), "{error}");
        }
        renderer.render(GlTarget::new(empty, (0, 0)), &scene, camera).unwrap();
    }
}

#[test]
fn a_destroyed_or_reset_context_is_an_error_and_a_new_one_draws_the_same() {
    thread_local!(static STATUS: Cell<u32> = const { Cell::new(glow::NO_ERROR) });
    /// Mesa's software driver cannot be reset, so this stands in for its `glGetGraphicsResetStatus`.
    extern "system" fn reset_status() -> u32 {
        STATUS.get()
    }
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Gl, SIZE), still_life());
    unsafe {
        let host = Host::new();
        let target = GlTarget::new(host.framebuffer(glow::RGBA8, 0), SIZE);
        let mut renderer = host.renderer();
        let mut reset = GlRenderer::from_loader(|name| match name.to_bytes() {
            b"glGetGraphicsResetStatus" => reset_status as *const _,
            _ => host.display.get_proc_address(name),
        })
        .unwrap();
        [&mut renderer, &mut reset].into_iter().for_each(|it| it.render(target, &scene, camera).unwrap());
        STATUS.set(glow::UNKNOWN_CONTEXT_RESET);
        assert!(reset.render(target, &scene, camera).unwrap_err().is_device_lost());

        drop(host.context.make_not_current().unwrap());
        assert!(renderer.render(target, &scene, camera).unwrap_err().is_device_lost());
        assert!(GlRenderer::from_loader(|name| host.display.get_proc_address(name)).is_err());
        assert!(GlRenderer::from_glow(host.gl).is_err());

        let host = Host::new();
        let framebuffer = host.framebuffer(glow::RGBA8, 0);
        drop((renderer, reset));
        host.renderer().render(GlTarget::new(framebuffer, SIZE), &scene, camera).unwrap();
        assert_same("again", &host.read(framebuffer, glow::RGBA8), &expected);
    }
}

#[test]
fn the_default_framebuffer_gets_the_plain_picture() {
    use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
    use glutin::surface::{PbufferSurface, SurfaceAttributesBuilder};
    let (expected, (scene, camera)) = (plain_picture(BackendKind::Gl, SIZE), still_life());
    let [width, height] = [SIZE.width, SIZE.height].map(|side| side.try_into().unwrap());
    unsafe {
        let host = Host::new();
        // To OpenGL a pbuffer is a window.
        let template =
            ConfigTemplateBuilder::new().with_api(Api::OPENGL).with_surface_type(ConfigSurfaceTypes::PBUFFER);
        let config = host.display.find_configs(template.build()).unwrap().find(|it| it.alpha_size() == 8).unwrap();
        let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new().build(width, height);
        let surface = host.display.create_pbuffer_surface(&config, &attributes).unwrap();
        let context = host.display.create_context(&config, &Default::default()).unwrap();
        let _current = context.make_current(&surface).unwrap();
        host.renderer().render(GlTarget::new(None, SIZE), &scene, camera).unwrap();
        assert_same("picture", &host.read(None, glow::RGBA8), &expected);
    }
}
