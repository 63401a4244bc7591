//! Turns one model after another into pictures, on one renderer.

use std::path::Path;

use chiaro::CoreError;
use chiaro::prelude::*;

use crate::args::{Output, Picture};
use crate::error::Failure;
use crate::loading::Loaded;
use crate::save::{self, Format};
use crate::stage::Stage;

pub struct Studio<'a> {
    options: &'a Picture,
    format: Format,
    environment: Option<Environment>,
    /// Started for the first model that loads, and again after a lost device.
    renderer: Option<Renderer>,
}

impl<'a> Studio<'a> {
    pub fn new(options: &'a Picture, format: Format) -> Result<Self, Failure> {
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
        let playing = model.animation.clone().filter(|_| plays && options.turntable.is_some());
        let mut stage = Stage::new(
            model,
            name,
            &options.drawing,
            options.background,
            self.environment.clone(),
            playing.as_slice(),
        )?;
        stage.warnings.iter().for_each(|warning| warn(warning));
        let (aspect, frames) = (options.size.aspect(), options.turntable.unwrap_or(1));
        let target = options.target.unwrap_or(stage.bounds.center());
        let eye = options.eye.unwrap_or_else(|| stage.best_eye(target, aspect, frames));
        match &options.camera {
            Some(wanted) => stage.look_through(wanted).map_err(|cause| Failure::Model { model: name.into(), cause })?,
            None => stage.aim(eye, target),
        }
        let renderer = match &mut self.renderer {
            Some(renderer) => renderer,
            none => none.insert(options.drawing.renderer().headless()?),
        };
        *renderer.settings_mut() = options.drawing.settings(self.format == Format::Exr);
        renderer.settings_mut().effects.clone_from(&stage.effects);
        let set_frame = |stage: &mut Stage, frame: u32| {
            let share = frame as f32 / frames as f32;
            playing.iter().for_each(|animation| animation.apply(&mut stage.scene, share * animation.duration()));
            if frame > 0 {
                stage.aim(target + Quat::from_rotation_y(share * std::f32::consts::TAU) * (eye - target), target);
            }
        };
        let written = if self.format.is_animated() {
            let each = (0..frames).map(|frame| {
                set_frame(&mut stage, frame);
                bytes(renderer, &stage, options)
            });
            save::animation(output, options.size, each)
        } else {
            save::files(output, options.turntable).into_iter().zip(0..).try_for_each(|(file, frame)| {
                set_frame(&mut stage, frame);
                Ok(if self.format == Format::Exr {
                    floats(renderer, &stage, options)?.save(file)
                } else {
                    bytes(renderer, &stage, options)?.save(file)
                }?)
            })
        };
        self.renderer.take_if(|_| matches!(written, Err(chiaro::Error::Core(CoreError::DeviceLost(_)))));
        written.map_err(|cause| match cause {
            chiaro::Error::Core(CoreError::Write { .. }) => cause.into(),
            cause => Failure::Model { model: name.into(), cause: cause.to_string() },
        })
    }
}

/// Light, the distance along the view direction, the world's normal, or the node's number.
fn floats(renderer: &mut Renderer, stage: &Stage, options: &Picture) -> chiaro::Result<Image<Color>> {
    if options.output == Output::Color {
        return renderer.render_colors(&stage.scene, stage.camera, options.size);
    }
    let surfaces = renderer.render_surfaces(&stage.scene, stage.camera, options.size)?;
    Ok(Image::from_fn(options.size, |x, y| {
        let Some(node) = surfaces.nodes.pixel(x, y) else { return Color::TRANSPARENT };
        let value = match options.output {
            Output::Depth => Vec3::splat(surfaces.depth.pixel(x, y)),
            Output::Normal => surfaces.normals.pixel(x, y),
            _ => Vec3::splat(node.index() as f32 + 1.0),
        };
        Color::linear(value.x, value.y, value.z)
    }))
}

/// The same, fitted to bytes.
fn bytes(renderer: &mut Renderer, stage: &Stage, options: &Picture) -> chiaro::Result<Image> {
    if options.output == Output::Color {
        return renderer.render_image(&stage.scene, stage.camera, options.size);
    }
    let values = floats(renderer, stage, options)?;
    let covered = || values.pixels().iter().filter(|it| it.a > 0.0).map(|it| it.r);
    let (near, far) = (covered().fold(f32::MAX, f32::min), covered().fold(f32::MIN, f32::max));
    // Rounding alone must not spread over the whole scale.
    let span = (far - near).max(far.abs() * 1e-3);
    Ok(values.map(|value| {
        let [r, g, b] = match options.output {
            _ if value.a == 0.0 => return [0; 4],
            Output::Depth => [(255.0 - 254.0 * (value.r - near) / span).round() as u8; 3],
            Output::Normal => (value.rgb() * 127.5 + 127.5).round().to_array().map(|it| it as u8),
            // An odd factor gives each number a colour of its own, far from its neighbours'.
            _ => [16, 8, 0].map(|shift| ((value.r as u32).wrapping_mul(0x9e_3779) >> shift) as u8),
        };
        [r, g, b, 255]
    }))
}
