//! Turns one model after another into pictures, on one renderer.

use std::path::Path;

use chiaro::CoreError;
use chiaro::prelude::*;

use crate::args::{Output, Picture};
use crate::empty;
use crate::error::Failure;
use crate::loading::Loaded;
use crate::save::{self, Format};
use crate::stage::{self, Setup, Stage};
use crate::terminal::shown;

pub struct Studio<'a> {
    options: &'a Picture,
    format: Format,
    environment: Option<Environment>,
    /// Started for the first model that loads, and again after a lost device.
    renderer: Option<Renderer>,
}

impl<'a> Studio<'a> {
    pub fn new(options: &'a Picture, format: Format) -> Result<Self, Failure> {
        options.drawing.check()?;
        if options.eye.is_some() && options.eye == options.target {
            return Err(Failure::Usage("--eye and --target are the same point, so the camera has no direction"));
        }
        if format.is_animated() && options.turntable.is_none() {
            return Err(Failure::Usage("a .gif or .apng is for the frames of --turntable"));
        }
        if options.output == Output::Id && matches!(format, Format::Jpg | Format::Gif) {
            return Err(Failure::Usage("JPEG and GIF would change the ids; use PNG, WebP or EXR"));
        }
        Ok(Self { options, format, environment: options.drawing.environment()?, renderer: None })
    }

    /// If the model `plays`, its animation runs once in the course of a turntable.
    pub fn render(
        &mut self,
        model: Loaded,
        plays: bool,
        name: &Path,
        output: &Path,
        warn: &dyn Fn(&str),
    ) -> Result<(), Failure> {
        let options = self.options;
        let mut shoot = self.set_up(model, plays, name)?;
        for warning in &shoot.stage.warnings {
            warn(warning);
        }
        let renderer = match &mut self.renderer {
            Some(renderer) => renderer,
            none => none.insert(options.drawing.renderer().headless()?),
        };
        *renderer.settings_mut() = options.drawing.settings();
        shoot.stage.set_up(renderer);

        match shoot.write(renderer, self.format, output) {
            Ok(()) if shoot.has_shown_model => {}
            Ok(()) => warn(&format!("warning: {}: {}", shown(name), empty::ADVICE)),
            Err(cause @ chiaro::Error::Core(CoreError::Write { .. })) => return Err(cause.into()),
            Err(cause) => {
                if matches!(cause, chiaro::Error::Core(CoreError::DeviceLost(_))) {
                    self.renderer = None;
                }
                return Err(Failure::Model { model: name.into(), cause: cause.to_string() });
            }
        }
        Ok(())
    }

    /// Puts a model on a stage, with the camera in place for the first frame.
    fn set_up(&self, model: Loaded, plays: bool, name: &Path) -> Result<Shoot<'a>, Failure> {
        let options = self.options;
        let playing = model.animation.clone().filter(|_| plays && options.turntable.is_some());
        let to_user_axes = model.to_user_axes;
        let [eye, mut target] = [options.eye, options.target].map(|point| Some((point? - model.origin).as_vec3()));
        if eye.is_some() && target.is_none() {
            let of_subject = model.subject.map(|subject| subject.center());
            target = Some(of_subject.unwrap_or_else(|| stage::middle(&model.scene, playing.as_slice())));
        }
        let setup = Setup {
            name,
            options: &options.drawing,
            size: options.size,
            background: options.background,
            environment: self.environment.clone(),
            played: playing.as_slice(),
            holds_light: self.format == Format::Exr,
        };
        let mut stage = Stage::new(model, setup)?;
        stage.framing = stage.framing.turntable(options.turntable.unwrap_or(1));
        if let Some(target) = target {
            stage.framing = stage.framing.around(target);
        }

        let pivot = target.unwrap_or(stage.framing.bounds().center());
        let aspect = options.size.aspect();
        let placed = match (&options.camera, eye) {
            (Some(wanted), _) => stage.look_through(wanted, options.size),
            (None, Some(eye)) => stage.aim(eye, pivot, aspect).map_err(|error| error.to_string()),
            (None, None) => stage.frame(aspect).map(drop).map_err(|error| error.to_string()),
        };
        let failed = |cause: String| Failure::Model { model: name.into(), cause };
        placed.map_err(failed)?;
        stage.fit_points(options.size).map_err(|error| failed(error.to_string()))?;
        let start = *stage.scene[stage.camera].transform();
        Ok(Shoot { options, stage, playing, start, pivot, to_user_axes, has_shown_model: false })
    }
}

/// The frames of one model: a single picture, or those of a turntable.
struct Shoot<'a> {
    options: &'a Picture,
    stage: Stage,
    playing: Option<Animation>,
    /// The camera's first pose, and the point that a turntable takes it around.
    start: Transform,
    pivot: Vec3,
    to_user_axes: Quat,
    /// Whether any frame so far has not been empty. A turntable may well pass behind a one-sided model.
    has_shown_model: bool,
}

impl Shoot<'_> {
    fn write(&mut self, renderer: &mut Renderer, format: Format, output: &Path) -> chiaro::Result<()> {
        let Picture { size, turntable, .. } = *self.options;
        if format.is_animated() {
            return save::animation(output, size, (0..turntable.unwrap_or(1)).map(|frame| self.bytes(renderer, frame)));
        }
        for (file, frame) in save::files(output, turntable).into_iter().zip(0..) {
            if format == Format::Exr {
                self.floats(renderer, frame)?.save(file)?;
            } else {
                self.bytes(renderer, frame)?.save(file)?;
            }
        }
        Ok(())
    }

    fn go_to(&mut self, frame: u32) {
        let share = frame as f32 / self.options.turntable.unwrap_or(1) as f32;
        if let Some(animation) = &self.playing {
            self.stage
                .lamps
                .animate(&mut self.stage.scene, |scene| animation.apply(scene, share * animation.duration()));
        }
        if frame > 0 {
            self.stage.turn(&self.start, self.pivot, Angle::radians(share * std::f32::consts::TAU));
        }
    }

    /// Light, the distance along the view direction, the world's normal, or the node's number.
    fn floats(&mut self, renderer: &mut Renderer, frame: u32) -> chiaro::Result<Image<Color>> {
        self.go_to(frame);
        let Picture { size, output, .. } = *self.options;
        let image = if output == Output::Color {
            renderer.render_colors(&self.stage.scene, self.stage.camera, size)?
        } else {
            let surfaces = renderer.render_surfaces(&self.stage.scene, self.stage.camera, size)?;
            Image::from_fn(size, |x, y| {
                let Some(node) = surfaces.nodes.pixel(x, y) else { return Color::TRANSPARENT };
                let value = match output {
                    Output::Depth => Vec3::splat(surfaces.depth.pixel(x, y)),
                    Output::Normal => self.to_user_axes * surfaces.normals.pixel(x, y),
                    _ => Vec3::splat(node.index() as f32 + 1.0),
                };
                Color::linear(value.x, value.y, value.z)
            })
        };
        self.look_for_model(image.pixels().iter().map(|color| color.to_srgb8()), renderer)?;
        Ok(image)
    }

    /// The same, fitted to bytes.
    fn bytes(&mut self, renderer: &mut Renderer, frame: u32) -> chiaro::Result<Image> {
        if self.options.output != Output::Color {
            return Ok(as_bytes(self.floats(renderer, frame)?, self.options.output));
        }
        self.go_to(frame);
        let image = renderer.render_image(&self.stage.scene, self.stage.camera, self.options.size)?;
        self.look_for_model(image.pixels().iter().copied(), renderer)?;
        Ok(image)
    }

    fn look_for_model(&mut self, colors: impl Iterator<Item = [u8; 4]>, renderer: &mut Renderer) -> chiaro::Result<()> {
        self.has_shown_model = self.has_shown_model || !empty::is_empty(colors, renderer, &self.stage, self.options)?;
        Ok(())
    }
}

/// Depths, normals or ids as bytes.
fn as_bytes(values: Image<Color>, output: Output) -> Image {
    let depths = || values.pixels().iter().filter(|value| value.a > 0.0).map(|value| value.r);
    let near = depths().fold(f32::MAX, f32::min);
    let far = depths().fold(f32::MIN, f32::max);
    // Rounding alone must not spread over the whole scale.
    let span = (far - near).max(far.abs() * 1e-3);
    values.map(|value| {
        let [r, g, b] = match output {
            _ if value.a == 0.0 => return [0; 4],
            Output::Depth => [(255.0 - 254.0 * (value.r - near) / span).round() as u8; 3],
            Output::Normal => (value.rgb() * 127.5 + 127.5).round().to_array().map(|number| number as u8),
            // An odd factor gives each number a colour of its own, far from its neighbours'.
            _ => [16, 8, 0].map(|shift| ((value.r as u32).wrapping_mul(0x9e_3779) >> shift) as u8),
        };
        [r, g, b, 255]
    })
}
