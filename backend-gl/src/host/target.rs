use chiaro_core::{Error, Result, Size};
use glow::HasContext;

use crate::copy::{Destination, Encoding};
use crate::state::State;

/// A framebuffer of the host's. The picture goes to its first draw buffer, from the origin on.
///
/// It may be multisampled, and needs no depth buffer. Float formats get linear light and all others sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlTarget {
    framebuffer: Option<glow::Framebuffer>,
    size: Size,
    top_row_first: bool,
    blended: bool,
}

impl GlTarget {
    /// A framebuffer object of this size in pixels, or with `None` the context's window.
    pub fn new(framebuffer: Option<glow::Framebuffer>, size: impl Into<Size>) -> Self {
        Self { framebuffer, size: size.into(), top_row_first: false, blended: false }
    }

    /// Puts the top of the picture in row 0, as image files and egui's textures have it. OpenGL's own way, and the
    /// default, is the bottom row first.
    pub fn top_row_first(self) -> Self {
        Self { top_row_first: true, ..self }
    }

    /// Lays the picture over what the framebuffer holds, which shows wherever the picture is transparent.
    pub fn blended(self) -> Self {
        Self { blended: true, ..self }
    }

    /// The size in pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Refuses what cannot be drawn to. The context must be current.
    #[allow(unsafe_op_in_unsafe_fn, reason = "the body is OpenGL calls")]
    pub(super) unsafe fn inspect(&self, gl: &glow::Context, state: &mut State) -> Result<Destination> {
        let refuse = |cause: &str| Err(Error::Unavailable(format!("the host's framebuffer {cause}")));
        if self.framebuffer.is_some_and(|framebuffer| !gl.is_framebuffer(framebuffer)) {
            return refuse("does not exist in the current context");
        }
        state.draw_framebuffer(gl, self.framebuffer);
        match gl.check_framebuffer_status(glow::DRAW_FRAMEBUFFER) {
            glow::FRAMEBUFFER_COMPLETE => {}
            glow::FRAMEBUFFER_UNDEFINED => return refuse("is the window's, but the context has no window"),
            status => return refuse(&format!("is incomplete (status {status:#x})")),
        }
        let attachment = match gl.get_parameter_i32(glow::DRAW_BUFFER0) as u32 {
            glow::NONE => return refuse("has no draw buffer"),
            glow::BACK if gl.version().is_embedded => glow::BACK,
            glow::BACK => glow::BACK_LEFT,
            glow::FRONT | glow::LEFT | glow::FRONT_AND_BACK => glow::FRONT_LEFT,
            attachment => attachment,
        };
        let ask = |what| gl.get_framebuffer_attachment_parameter_i32(glow::DRAW_FRAMEBUFFER, attachment, what) as u32;
        if ask(glow::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == glow::NONE {
            return refuse("has no colour attachment for its first draw buffer");
        }
        // Desktop drivers misreport whether a window converts to sRGB, so there it is never asked to.
        let is_trusted = self.framebuffer.is_some() || gl.version().is_embedded;
        let converts = is_trusted && ask(glow::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == glow::SRGB;
        let encoding = match ask(glow::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) {
            glow::FLOAT => Encoding::Float,
            glow::INT | glow::UNSIGNED_INT => return refuse("holds integers; use a normalised or float format"),
            _ if converts => Encoding::Srgb,
            _ => Encoding::Plain,
        };
        Ok(Destination { framebuffer: self.framebuffer, encoding, flipped: !self.top_row_first, blended: self.blended })
    }
}
