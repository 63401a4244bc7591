//! Draws with a context that another program owns.

mod saved;
mod target;

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::rc::Rc;
use std::sync::Arc;

use chiaro_core::gpu::{Device, Format};
use chiaro_core::{Error, Result};
use glow::HasContext;
pub use target::GlTarget;

use crate::backend::GlBackend;
use crate::copy::{Destination, Encoding};
use crate::driver::Driver;
use crate::owner::Owner;
use crate::state::State;
use saved::Saved;

/// A driver keeps at most one error of each kind.
const KINDS_OF_ERROR: usize = 8;

/// Names the framebuffer that a hosted device's next frame goes to.
#[derive(Clone, Debug, Default)]
pub struct NextTarget(Rc<Cell<Option<GlTarget>>>);

impl NextTarget {
    /// Sets it, or unsets it with `None`. Acquiring a frame takes it.
    pub fn set(&self, target: Option<GlTarget>) {
        self.0.set(target);
    }
}

/// A device on the host's glow context.
///
/// # Safety
/// No context but this one may be current on the thread, now and whenever the device is used or dropped.
pub unsafe fn hosted(gl: Arc<glow::Context>) -> Result<(Device, NextTarget)> {
    // SAFETY: the caller's promise.
    unsafe { open(gl, Driver::default()) }
}

/// A device on the current context, whose functions `loader` finds.
///
/// # Safety
/// As for [`hosted`], and the loader must give the address of the function named, or null.
pub unsafe fn hosted_by_loader(mut loader: impl FnMut(&CStr) -> *const c_void) -> Result<(Device, NextTarget)> {
    // SAFETY: the caller's promise.
    unsafe { Driver::load(&mut loader).and_then(|(gl, driver)| open(Arc::new(gl), driver)) }
}

#[allow(unsafe_op_in_unsafe_fn, reason = "the body is OpenGL calls, under the contract of `hosted`")]
unsafe fn open(gl: Arc<glow::Context>, driver: Driver) -> Result<(Device, NextTarget)> {
    crate::capabilities::check(&gl)?;
    if !is_current(&gl) {
        return Err(Error::Unavailable("no OpenGL context is current on this thread".into()));
    }
    let (next, vertex_array) = (NextTarget::default(), gl.create_vertex_array().map_err(Error::Driver)?);
    let host = Host { next: next.clone(), vertex_array, saved: None, owns_errors: false, frame: None, depth: 0 };
    Ok((Device::new(GlBackend::new(gl, driver, Owner::Host(Box::new(host)))), next))
}

/// Without a context, or with one that was reset, a query leaves its answer untouched.
unsafe fn is_current(gl: &glow::Context) -> bool {
    // SAFETY: the loaders of every platform ignore calls that have no context.
    unsafe { gl.get_parameter_i32(glow::MAJOR_VERSION) != 0 }
}

pub struct Host {
    next: NextTarget,
    vertex_array: glow::VertexArray,
    /// The host's state while the context is in Chiaro's: for one call, or from acquiring a frame to presenting it.
    saved: Option<Saved>,
    /// Whether the error flags have been cleared since the state was saved, so that any error is Chiaro's.
    owns_errors: bool,
    /// Where the frame that is under way goes.
    pub frame: Option<Destination>,
    /// How many calls are under way, one within the other.
    depth: u32,
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each body is OpenGL calls, under the contract of `hosted`")]
impl Host {
    pub unsafe fn enter(&mut self, gl: &glow::Context, driver: &Driver, state: &mut State) -> Result<()> {
        if self.saved.is_none() {
            if !is_current(gl) {
                return Err(Error::DeviceLost("the host's OpenGL context is gone, or not current".into()));
            }
            self.saved = Some(Saved::take_over(gl, driver)?);
            gl.bind_vertex_array(Some(self.vertex_array));
            state.forget_all();
        }
        self.depth += 1;
        Ok(())
    }

    /// Clears the errors that the host has left unread, which would pass for Chiaro's.
    pub unsafe fn set_aside_errors(&mut self, gl: &glow::Context, driver: &Driver) -> Result<()> {
        if std::mem::replace(&mut self.owns_errors, true) {
            return Ok(());
        }
        for _ in 0..KINDS_OF_ERROR {
            match driver.check(gl) {
                Ok(()) => break,
                Err(error @ Error::DeviceLost(_)) => return Err(error),
                Err(error) => log::debug!("before Chiaro's calls, {error}"),
            }
        }
        Ok(())
    }

    /// Gives the context back, unless a frame is under way. After a failure the frame may never be presented.
    pub unsafe fn leave(&mut self, gl: &glow::Context, driver: &Driver, succeeded: bool) -> Result<()> {
        self.depth -= 1;
        let is_over = self.depth == 0 && (self.frame.is_none() || !succeeded);
        let Some(saved) = self.saved.take_if(|_| is_over) else { return Ok(()) };
        saved.restore(gl, driver);
        if std::mem::take(&mut self.owns_errors) { driver.check(gl) } else { Ok(()) }
    }

    /// Takes the next target, and gives the format of the texture that stands in for it.
    pub unsafe fn begin_frame(&mut self, gl: &glow::Context, state: &mut State) -> Result<Format> {
        let target = self.next.0.take().ok_or(Error::NoWindow)?;
        let destination = self.frame.insert(target.inspect(gl, state)?);
        Ok(if destination.encoding == Encoding::Float { Format::Rgba16Float } else { Format::Rgba8Srgb })
    }
}

#[allow(unsafe_op_in_unsafe_fn, reason = "the body is OpenGL calls, for which the context must be current")]
impl GlBackend {
    /// Deletes every object, if the context is a host's and so lives on.
    pub(crate) unsafe fn leave_nothing_with_host(&mut self) {
        let Owner::Host(host) = &mut self.owner else { return };
        let gl = &self.gl;
        host.frame = None;
        gl.delete_vertex_array(host.vertex_array);
        let programs = self.pipelines.drain().filter_map(|(_, pipeline)| Rc::into_inner(pipeline.program));
        for program in programs.chain(self.copy_program).chain(self.resolve_program) {
            gl.delete_program(program);
        }
        self.buffers.destroy_all(gl);
        for (_, sampler) in self.samplers.drain() {
            gl.delete_sampler(sampler);
        }
        let textures = std::mem::take(&mut self.textures).into_iter().map(|(_, texture)| texture);
        for texture in textures.chain(self.spare_frame.take()) {
            self.free(texture);
        }
    }
}
