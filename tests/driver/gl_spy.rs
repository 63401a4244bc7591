//! Stands between Chiaro and the OpenGL driver. It counts calls, and can play a GPU that lags or an old driver.
#![allow(unsafe_op_in_unsafe_fn, clippy::undocumented_unsafe_blocks, reason = "each test has its context current")]

#[path = "../../examples/embed_shared/gl_context.rs"]
mod gl_context;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{CStr, c_void};

use chiaro::embed::glow::{self, HasContext};
use chiaro::embed::{GlRenderer, GlTarget};
use glutin::prelude::*;

use crate::SIZE;

type Address = *const c_void;

#[derive(Default)]
pub struct Spy {
    /// By how many fences the GPU is behind.
    pub lag: usize,
    /// Whether blits ignore sRGB, as they do up to OpenGL 4.1.
    pub has_old_blits: bool,
    /// What `glGetString` gives in place of the driver's own answers.
    pub strings: HashMap<u32, &'static CStr>,
    /// The error that the next `glBufferData` raises.
    pub allocation_error: u32,
    pub is_reset: bool,

    pub calls: HashMap<&'static str, usize>,
    /// Writes to a buffer that an unfinished submit uses.
    pub hazards: usize,
    /// Waits for a fence that could block.
    pub stalls: usize,
    pub copied_bytes: usize,
    pub discarded: Vec<u32>,

    real: HashMap<&'static str, Address>,
    error: u32,
    fences: usize,
    fence_numbers: HashMap<Address, usize>,
    /// For each buffer, the number of the fence after its last use.
    last_uses: HashMap<u32, usize>,
    written_buffer: u32,
}

thread_local! {
    static SPY: RefCell<Spy> = RefCell::default();
}

pub fn spy<T>(work: impl FnOnce(&mut Spy) -> T) -> T {
    SPY.with_borrow_mut(work)
}

/// How often a function was called since the counts were cleared.
pub fn calls(function: &str) -> usize {
    spy(|spy| {
        assert!(spy.real.contains_key(function), "{function} is not watched");
        spy.calls.get(function).copied().unwrap_or(0)
    })
}

impl Spy {
    fn is_finished(&self, fence: usize) -> bool {
        fence + self.lag <= self.fences
    }

    fn note_use(&mut self, buffer: u32) {
        self.last_uses.insert(buffer, self.fences + 1);
    }

    fn note_write(&mut self) {
        if self.last_uses.get(&self.written_buffer).is_some_and(|&fence| !self.is_finished(fence)) {
            self.hazards += 1;
        }
    }
}

/// Defines `watched`, which wraps each of these functions. In a body, the name between the bars calls the driver's.
macro_rules! watch {
    ($(fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty = |$real:ident| $body:expr;)*) => {
        fn watched(name: &CStr, address: Address) -> Address {
            $(if name.to_bytes() == stringify!($name).as_bytes() {
                unsafe extern "system" fn wrapper($($argument: $ty),*) -> $result {
                    let address = spy(|spy| {
                        *spy.calls.entry(stringify!($name)).or_default() += 1;
                        spy.real[stringify!($name)]
                    });
                    let function = std::mem::transmute::<Address, unsafe extern "system" fn($($ty),*) -> $result>(address);
                    let $real = || function($($argument),*);
                    $body
                }
                spy(|spy| spy.real.insert(stringify!($name), address));
                return wrapper as Address;
            })*
            address
        }
    };
}

watch! {
    fn glGenBuffers(count: i32, names: *mut u32) -> () = |real| real();
    fn glDeleteBuffers(count: i32, names: *const u32) -> () = |real| real();
    fn glGenFramebuffers(count: i32, names: *mut u32) -> () = |real| real();
    fn glFinish() -> () = |real| real();
    fn glEnable(switch: u32) -> () = |real| real();
    fn glDisable(switch: u32) -> () = |real| real();
    fn glGetError() -> u32 = |real| real().max(spy(|spy| std::mem::take(&mut spy.error)));
    fn glGetGraphicsResetStatus() -> u32 = |real| {
        if spy(|spy| spy.is_reset) { glow::UNKNOWN_CONTEXT_RESET } else { real() }
    };
    fn glGetString(name: u32) -> Address = |real| {
        spy(|spy| spy.strings.get(&name).copied()).map_or_else(real, |text| text.as_ptr().cast())
    };
    fn glFenceSync(condition: u32, flags: u32) -> Address = |real| {
        let fence = real();
        spy(|spy| {
            spy.fences += 1;
            spy.fence_numbers.insert(fence, spy.fences);
        });
        fence
    };
    fn glClientWaitSync(fence: Address, flags: u32, timeout: u64) -> u32 = |real| {
        real();
        spy(|spy| {
            spy.stalls += usize::from(timeout > 0);
            if spy.is_finished(spy.fence_numbers[&fence]) { glow::ALREADY_SIGNALED } else { glow::TIMEOUT_EXPIRED }
        })
    };
    fn glBindBuffer(target: u32, buffer: u32) -> () = |real| {
        spy(|spy| if target == glow::COPY_WRITE_BUFFER { spy.written_buffer = buffer } else { spy.note_use(buffer) });
        real()
    };
    fn glBindBufferRange(target: u32, index: u32, buffer: u32, offset: isize, size: isize) -> () = |real| {
        spy(|spy| spy.note_use(buffer));
        real()
    };
    fn glBufferData(target: u32, size: isize, data: Address, usage: u32) -> () = |real| {
        spy(|spy| {
            spy.last_uses.remove(&spy.written_buffer);
            spy.error = std::mem::take(&mut spy.allocation_error);
        });
        real()
    };
    fn glBufferSubData(target: u32, offset: isize, size: isize, data: Address) -> () = |real| {
        spy(Spy::note_write);
        real()
    };
    fn glCopyBufferSubData(from: u32, to: u32, from_offset: isize, to_offset: isize, size: isize) -> () = |real| {
        spy(|spy| {
            spy.note_write();
            spy.copied_bytes += size as usize;
        });
        real()
    };
    fn glInvalidateFramebuffer(target: u32, count: i32, points: *const u32) -> () = |real| {
        spy(|spy| spy.discarded.extend(std::slice::from_raw_parts(points, count as usize)));
        real()
    };
    fn glBlitFramebuffer(a: i32, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, mask: u32, filter: u32) -> () =
    |real| {
        if !spy(|spy| spy.has_old_blits) {
            return real();
        }
        set_srgb("glDisable");
        real();
        set_srgb("glEnable");
    };
}

unsafe fn set_srgb(function: &str) {
    std::mem::transmute::<Address, unsafe extern "system" fn(u32)>(spy(|spy| spy.real[function]))(
        glow::FRAMEBUFFER_SRGB,
    );
}

/// A program with an OpenGL context and a framebuffer.
pub struct Host {
    pub target: GlTarget,
    display: gl_context::Display,
    _context: gl_context::Context,
}

impl Host {
    pub fn new() -> Self {
        SPY.take();
        let (display, context) = gl_context::create().unwrap();
        unsafe {
            let gl = glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name));
            let framebuffer = gl.create_framebuffer().ok();
            let color = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(glow::RENDERBUFFER, color);
            gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, SIZE.width as i32, SIZE.height as i32);
            gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, color);
            Self { target: GlTarget::new(framebuffer, SIZE), display, _context: context }
        }
    }

    /// A renderer whose calls go through the spy.
    pub fn renderer(&self) -> GlRenderer {
        unsafe { GlRenderer::from_loader(|name| watched(name, self.display.get_proc_address(name))).unwrap() }
    }
}
