//! Replaces a renderer whose device is lost.

use crate::{Renderer, Result, Settings};

pub(super) struct Recovering {
    /// `None` between a loss and the next frame.
    renderer: Option<Renderer>,
    start: Box<dyn Fn() -> Result<Renderer>>,
    /// Those of the next renderer.
    settings: Settings,
    /// Whether no frame has been finished since the last loss.
    just_lost: bool,
}

impl Recovering {
    pub fn new(start: impl Fn() -> Result<Renderer> + 'static, settings: &Settings) -> Result<Self> {
        let mut new = Self { renderer: None, start: Box::new(start), settings: settings.clone(), just_lost: false };
        new.current()?;
        Ok(new)
    }

    pub fn current(&mut self) -> Result<&mut Renderer> {
        match &mut self.renderer {
            Some(renderer) => Ok(renderer),
            slot => {
                let renderer = slot.insert((self.start)()?);
                renderer.settings_mut().clone_from(&self.settings);
                Ok(renderer)
            }
        }
    }

    /// Draws a frame. `None` means that it was lost with the device, and should be drawn again. A second loss in a
    /// row is an error, as the frame itself is then the likely cause.
    pub fn attempt(&mut self, frame: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<Option<()>> {
        let result = frame(self.current()?);
        let lost_before = std::mem::replace(&mut self.just_lost, result.as_ref().is_err_and(|it| it.is_device_lost()));
        if lost_before || !self.just_lost {
            return result.map(Some);
        }
        log::warn!("the graphics device was lost; going on with a new one");
        // It is dropped first, as a window takes one surface at a time.
        self.renderer.take().inspect(|lost| self.settings.clone_from(lost.settings()));
        Ok(None)
    }
}
