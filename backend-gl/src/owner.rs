//! Whose context it is, and what that asks for around each call.

use std::sync::Arc;

use chiaro_core::gpu::DeviceOptions;
use chiaro_core::{Error, Result};
use glow::HasContext;

use crate::backend::GlBackend;
use crate::capabilities::{self, Dialect};
use crate::context::Context;

pub enum Owner {
    Chiaro(Box<dyn Context>),
    /// A browser's hosts are not served, since glow cannot ask WebGL what they have bound.
    #[cfg(not(target_family = "wasm"))]
    Host(Box<crate::host::Host>),
    /// The context was lost, for this cause. No OpenGL call is made any more.
    Nobody(String),
}

impl GlBackend {
    /// A backend on a context that has just been made, and so is current.
    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync, reason = "hosts share theirs so"))]
    pub fn owning(context: Box<dyn Context>, options: DeviceOptions) -> Result<Self> {
        // SAFETY: the context is current.
        let mut backend = unsafe {
            let (mut gl, driver) = context.load()?;
            capabilities::check(&gl)?;
            if options.debug && gl.supports_debug() {
                driver.collect_debug_output(&mut gl);
            }
            gl.bind_vertex_array(Some(gl.create_vertex_array().map_err(Error::Driver)?));
            if Dialect::of(&gl) == Dialect::Desktop {
                gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
            }
            gl.disable(glow::DITHER);
            gl.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
            driver.provoking_vertex.inspect(|set| set(glow::FIRST_VERTEX_CONVENTION));
            Self::new(Arc::new(gl), driver, Owner::Chiaro(context))
        };
        backend.lose_after = options.lose_after;
        backend.debug = options.debug;
        Ok(backend)
    }

    /// Runs work with the context current and in Chiaro's state.
    pub fn call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = self.enter().and_then(|()| {
            let result = work(self);
            match &mut self.owner {
                #[cfg(not(target_family = "wasm"))]
                // SAFETY: `enter` found the context current.
                Owner::Host(host) => unsafe { host.leave(&self.gl, &self.driver, result.is_ok()) }.and(result),
                _ => result,
            }
        });
        if let Err(Error::DeviceLost(cause)) = &result {
            self.lose(cause);
        }
        result
    }

    /// The same, and then asks the driver for errors. What it says comes first, since a failure may follow from it.
    ///
    /// Asking makes a threaded driver catch up, so this is for work that allocates or that waits anyway.
    pub fn checked_call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.call(|this| {
            #[cfg(not(target_family = "wasm"))]
            if let Owner::Host(host) = &mut this.owner {
                // SAFETY: `call` made the context current.
                unsafe { host.set_aside_errors(&this.gl, &this.driver) }?;
            }
            let result = work(this);
            // SAFETY: `call` made the context current.
            unsafe { this.driver.check(&this.gl) }.and(result)
        })
    }

    /// A checked call for work that allocates. A driver may put that off until the first use, so the next submit is
    /// checked too.
    pub fn allocating_call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.has_new_objects = true;
        self.checked_call(work)
    }

    /// A call for the work of every frame. In a steady frame, it asks only whether the context was reset.
    pub fn frame_call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if std::mem::take(&mut self.has_new_objects) || self.debug {
            return self.checked_call(work);
        }
        self.call(|this| {
            let result = work(this);
            // SAFETY: `call` made the context current.
            unsafe { this.driver.check_reset() }.and(result)
        })
    }

    /// Destroys the context if this submit is the one that the options chose.
    pub fn count_submit(&mut self) {
        if self.lose_after == Some(0) {
            self.lose("it was destroyed as a test");
        }
        self.lose_after = self.lose_after.and_then(|left| left.checked_sub(1));
    }

    fn enter(&mut self) -> Result<()> {
        match &mut self.owner {
            Owner::Chiaro(context) => context.make_current(),
            #[cfg(not(target_family = "wasm"))]
            // SAFETY: the host has promised that no other context is current.
            Owner::Host(host) => unsafe { host.enter(&self.gl, &self.driver, &mut self.state) },
            Owner::Nobody(cause) => Err(Error::DeviceLost(cause.clone())),
        }
    }

    fn lose(&mut self, cause: &str) {
        if let Owner::Chiaro(_) = std::mem::replace(&mut self.owner, Owner::Nobody(cause.into())) {
            // Dropping it would remove the debug callback of whichever context is current by then.
            std::mem::forget(self.gl.clone());
        }
    }
}
