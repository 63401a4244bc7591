//! A surfaceless OpenGL 3.3 core context, for the harnesses that need to make their own.

use std::ffi::c_void;

use khronos_egl as egl;

const PLATFORM_SURFACELESS_MESA: egl::Enum = 0x31DD;

/// Makes a context current on this thread, and gives the look-up of its functions.
pub fn make_current() -> impl Fn(&str) -> *const c_void {
    // SAFETY: loads the system's libEGL, which is leaked so that it outlives the context.
    let api = Box::leak(Box::new(unsafe { egl::DynamicInstance::<egl::EGL1_5>::load_required() }.unwrap()));
    // SAFETY: the surfaceless platform takes the default display.
    let display =
        unsafe { api.get_platform_display(PLATFORM_SURFACELESS_MESA, egl::DEFAULT_DISPLAY, &[egl::ATTRIB_NONE]) }
            .unwrap();
    api.initialize(display).unwrap();
    api.bind_api(egl::OPENGL_API).unwrap();
    let wanted = [egl::SURFACE_TYPE, egl::PBUFFER_BIT, egl::RENDERABLE_TYPE, egl::OPENGL_BIT, egl::NONE];
    let config = api.choose_first_config(display, &wanted).unwrap().unwrap();
    let version = [egl::CONTEXT_MAJOR_VERSION, 3, egl::CONTEXT_MINOR_VERSION, 3, egl::NONE];
    let context = api.create_context(display, config, None, &version).unwrap();
    api.make_current(display, None, None, Some(context)).unwrap();
    move |name| api.get_proc_address(name).map_or(std::ptr::null(), |f| f as *const _)
}
