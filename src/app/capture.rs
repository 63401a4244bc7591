//! Runs an app with no display.

use std::path::PathBuf;

use super::recovery::Recovering;
use super::run::{Moment, Run, captured_frames};
use super::{App, Draw, Waker};
use crate::error::variable;
use crate::{Result, Size};

pub(super) struct Capture {
    path: PathBuf,
    frames: u32,
    size: Option<Size>,
    scale_factor: f32,
}

impl Capture {
    pub fn from_environment() -> Result<Option<Self>> {
        let Some(path) = std::env::var_os("CHIARO_CAPTURE").filter(|path| !path.is_empty()) else { return Ok(None) };
        let frames = captured_frames()?;
        let size = variable("CHIARO_CAPTURE_SIZE", "a size such as 640x480", |it| it.parse().ok())?;
        let scale = variable("CHIARO_CAPTURE_SCALE", "a number from 0.25 to 8", |it| {
            it.parse().ok().filter(|it| (0.25..=8.0).contains(it))
        })?;
        Ok(Some(Self { path: path.into(), frames: frames.unwrap_or(30), size, scale_factor: scale.unwrap_or(1.0) }))
    }

    pub fn run(&self, app: &App, draw: &mut Draw<'_>) -> Result<()> {
        let scaled = |side: u32| (side as f32 * self.scale_factor).round() as u32;
        let size = self.size.unwrap_or(Size::new(scaled(app.size.width), scaled(app.size.height)));
        let builder = app.renderer.clone();
        let start = move || builder.clone().headless().inspect(|renderer| renderer.frame_target().resize(size));
        let mut renderer = Recovering::new(start, &app.settings)?;
        let mut run = Run::new(Waker(None));
        for index in 0..self.frames {
            let moment = Moment::captured(index, size, self.scale_factor);
            renderer.draw(moment, |renderer, moment| run.frame(renderer, None, moment, draw))?;
            if run.exit {
                break;
            }
        }
        let renderer = renderer.current()?;
        Ok(renderer.read_image(&renderer.frame_target())?.save(&self.path)?)
    }
}
