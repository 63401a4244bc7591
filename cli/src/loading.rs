//! Loads a model, and sets it as the options ask.

use std::path::Path;

use chiaro::assets::{Folder, Limits, Loader, Resolver};
use chiaro::glam::DVec3;
use chiaro::prelude::*;
use clap::{Args, ValueEnum};

use crate::error::Failure;
use crate::values::number;

#[derive(Debug, Args)]
#[command(next_help_heading = "Model")]
pub struct Loading {
    /// The scene of a glTF file, counted from 0 [default: the file's own choice]
    #[arg(long, value_name = "N")]
    scene: Option<usize>,
    /// The variant of its materials
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// The animation, by its name or counted from 0 [default: the first]
    #[arg(long, value_name = "NAME|N")]
    animation: Option<String>,
    /// The moment of the animation; after its end it stays at its last pose
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time: Option<f32>,
    /// The axis of the file that points up [default: y, but z to show an STL without --eye or --target]
    #[arg(long, value_enum, ignore_case = true)]
    up: Option<Up>,
    /// Let the model read files outside its own folder
    #[arg(long)]
    allow_outside: bool,
    /// Change a limit on what a model may take, such as vertices=5000000; may be repeated
    #[arg(long = "limit", value_name = "NAME=N", value_parser = limit)]
    limits: Vec<(Field, u64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Up {
    Y,
    Z,
}

/// How a model is turned when `--up` does not say.
#[derive(Clone, Copy, PartialEq)]
pub enum Axes {
    AsStored,
    /// By the custom of its format.
    Upright,
}

type Field = fn(&mut Limits) -> &mut u64;

/// A model in its first pose.
pub struct Loaded {
    pub scene: Scene,
    /// The one that was asked for, or that `--time` implies.
    pub animation: Option<Animation>,
    /// Those that come before any that are asked for.
    pub effects: Vec<Effect>,
    /// The curve that suits it, unless another is asked for.
    pub tone_mapping: ToneMapping,
    /// What the camera frames, if that is not all of it.
    pub subject: Option<Aabb>,
    /// Where the scene's origin is in the coordinates that the user knows. It is far away for a georeferenced model.
    pub origin: DVec3,
    /// From the scene's axes to the user's. They differ if the model was stood upright without being asked.
    pub to_user_axes: Quat,
    pub warnings: Vec<String>,
}

impl From<Scene> for Loaded {
    fn from(scene: Scene) -> Self {
        Self {
            scene,
            animation: None,
            effects: Vec::new(),
            tone_mapping: ToneMapping::Natural,
            subject: None,
            origin: DVec3::ZERO,
            to_user_axes: Quat::IDENTITY,
            warnings: Vec::new(),
        }
    }
}

impl Loading {
    pub fn folder(&self, model: &Path) -> Folder {
        if self.allow_outside { Folder::of(model).allow_outside() } else { Folder::of(model) }
    }

    pub fn load(&self, path: &Path, axes: Axes) -> Result<Loaded, Failure> {
        self.load_with(path, axes, &self.folder(path))
    }

    pub fn load_with(&self, path: &Path, axes: Axes, resolver: &dyn Resolver) -> Result<Loaded, Failure> {
        let mut limits = Limits::default();
        for (field, most) in &self.limits {
            *field(&mut limits) = *most;
        }
        let mut model = Loader::new(limits).scene(self.scene).load_with(path, resolver).map_err(chiaro::Error::from)?;
        let mut origin = model.move_to_origin().as_dvec3();
        let Model { mut scene, mut warnings, up, .. } = model;
        let failed = |cause: String| Failure::Model { model: path.into(), cause };
        scene.set_variant(self.variant.as_deref()).map_err(|error| failed(error.to_string()))?;

        let mut to_user_axes = Quat::IDENTITY;
        if self.up == Some(Up::Z) {
            turn_z_up(&mut scene)?;
            origin = DVec3::new(origin.x, origin.z, -origin.y);
        } else if self.up.is_none() && axes == Axes::Upright && up == Vec3::Z {
            to_user_axes = turn_z_up(&mut scene)?.inverse();
        }
        let names: Vec<_> = scene.animations().iter().map(Animation::name).collect();
        let animation = match &self.animation {
            Some(wanted) => Some(scene.animations()[choose("animation", wanted, &names).map_err(failed)?].clone()),
            None => self.time.and(scene.animations().first().cloned()),
        };
        match &animation {
            Some(animation) => animation.apply(&mut scene, self.time.unwrap_or(0.0)),
            None => warnings.extend(self.time.map(|_| "it has no animation, so --time changes nothing".into())),
        }
        let warnings = warnings
            .into_iter()
            .map(|warning| format!("warning: {}: {warning}", crate::terminal::shown(path)))
            .collect();
        Ok(Loaded { animation, origin, to_user_axes, warnings, ..scene.into() })
    }
}

/// Turns a scene so that its +Z points up, and returns that rotation.
fn turn_z_up(scene: &mut Scene) -> chiaro::Result<Quat> {
    let roots: Vec<_> = scene.roots().collect();
    let upright = Quat::from_rotation_x(-std::f32::consts::FRAC_PI_2);
    let top = scene.add(Group.rotated(upright).named("upright"));
    for root in roots {
        scene.reparent(root, top)?;
    }
    Ok(upright)
}

/// The place in a list of a name, or else of a number.
pub fn choose(kind: &str, wanted: &str, names: &[&str]) -> Result<usize, String> {
    let found = names
        .iter()
        .position(|name| *name == wanted)
        .or(wanted.parse().ok().filter(|&index: &usize| index < names.len()));
    found.ok_or_else(|| format!("it has no {kind} {wanted:?}; it has {}: {names:?}", names.len()))
}

fn seconds(text: &str) -> Result<f32, &'static str> {
    number(text).filter(|&seconds| seconds >= 0.0).ok_or("it must be 0 seconds or more")
}

fn limit(text: &str) -> Result<(Field, u64), String> {
    macro_rules! fields {
        ($($name:ident)*) => { [$((stringify!($name), (|limits| &mut limits.$name) as Field)),*] };
    }
    let fields = fields!(bytes decompressed_bytes vertices polygon_steps nodes depth image_pixels pixels instances drawn_vertices);
    let (name, most) = text.split_once('=').unwrap_or((text, ""));
    let field = fields.iter().find(|(known, _)| *known == name.replace('-', "_")).map(|(_, field)| *field);
    field
        .zip(most.parse().ok())
        .ok_or_else(|| format!("it must be NAME=N, with one of {}", fields.map(|it| it.0).join(", ")))
}
