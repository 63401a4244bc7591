//! Replaces a renderer whose device is lost.

use super::run::Moment;
use crate::{Renderer, Result, Settings};

pub(super) struct Recovering {
    /// `None` after a loss, until a new one has started.
    renderer: Option<Renderer>,
    start: Box<dyn Fn() -> Result<Renderer>>,
    /// Those of the next renderer.
    settings: Settings,
}

impl Recovering {
    pub fn new(start: impl Fn() -> Result<Renderer> + 'static, settings: &Settings) -> Result<Self> {
        let mut new = Self { renderer: None, start: Box::new(start), settings: settings.clone() };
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

    /// Draws a frame. If it is lost with the device, it is drawn again on a new one, with no time gone by. That cannot
    /// wait, since Wayland asks for no frame until the last is shown. A second loss is an error, as the frame itself is
    /// then the likely cause.
    pub fn draw(&mut self, moment: Moment, mut frame: impl FnMut(&mut Renderer, Moment) -> Result<()>) -> Result<()> {
        match frame(self.current()?, moment) {
            Err(error) if error.is_device_lost() => log::warn!("the graphics device was lost; going on with a new one"),
            result => return result,
        }
        // It is dropped first, as a window takes one surface at a time.
        self.renderer.take().inspect(|lost| self.settings.clone_from(lost.settings()));
        frame(self.current()?, Moment { delta_seconds: 0.0, ..moment })
    }
}
