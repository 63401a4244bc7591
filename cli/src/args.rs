//! The command line. Scripts rely on these spellings.

use std::path::{Path, PathBuf};

use chiaro::assets::Folder;
use chiaro::prelude::*;
use chiaro::{BackendKind, Settings};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::error::Failure;

/// Renders, inspects and shows 3D models, with or without a display or a GPU.
#[derive(Debug, Parser)]
#[command(name = "chiaro", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Render a model to a PNG file
    Render {
        /// A .gltf or .glb file
        model: PathBuf,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        loading: Loading,
    },
    /// Print a model's counts, bounds and area, in world space
    Info {
        /// A .gltf or .glb file
        model: PathBuf,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        loading: Loading,
    },
    /// Show a model in a window
    #[cfg(feature = "window")]
    #[command(after_help = crate::view::KEYS)]
    View(Viewing),
    /// Render the built-in scene to a PNG file
    Demo {
        #[command(flatten)]
        picture: Picture,
    },
    /// List each backend's devices, or say why it has none and what to install
    Doctor,
}

#[derive(Debug, Args)]
pub struct Loading {
    /// Let the model read files outside its own folder
    #[arg(long)]
    allow_outside: bool,
}

impl Loading {
    pub fn folder(&self, model: &Path) -> Folder {
        if self.allow_outside { Folder::of(model).allow_outside() } else { Folder::of(model) }
    }

    pub fn load(&self, path: &Path) -> Result<Scene, Failure> {
        load_with(path, &self.folder(path))
    }
}

/// Loads a model, and prints its warnings.
pub fn load_with(path: &Path, resolver: &dyn chiaro::assets::Resolver) -> Result<Scene, Failure> {
    let model = Model::load_with(path, resolver).map_err(chiaro::Error::from)?;
    model.warnings.iter().for_each(|warning| eprintln!("warning: {}: {warning}", path.display()));
    Ok(model.scene)
}

#[derive(Debug, Args)]
pub struct Picture {
    /// The file to write
    #[arg(short, long, value_name = "OUT.png", value_parser = png_path)]
    pub output: PathBuf,
    /// The size of the picture in pixels
    #[arg(long, value_name = "WxH", default_value = "1024x768")]
    pub size: Size,
    /// Where the camera stands [default: in front, to the right and above, at a distance that fits the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub eye: Option<Vec3>,
    /// What the camera looks at [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub target: Option<Vec3>,
    /// What shows behind the model
    #[arg(long, value_name = "transparent|#RRGGBB", default_value = "transparent", value_parser = background)]
    pub background: Color,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[cfg(feature = "window")]
#[derive(Debug, Args)]
pub struct Viewing {
    /// A .gltf or .glb file [default: the built-in scene]
    pub model: Option<PathBuf>,
    /// Load the model again whenever it or a file that it names changes
    #[arg(long)]
    pub watch: bool,
    /// The first size of the window
    #[arg(long, value_name = "WxH", default_value = "1024x768")]
    pub size: Size,
    /// What shows behind the model
    #[arg(long, value_name = "#RRGGBB", default_value = "#30343c", value_parser = background)]
    pub background: Color,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub loading: Loading,
}

/// The options that files and windows share.
#[derive(Debug, Args)]
pub struct Drawing {
    /// The graphics API; auto follows CHIARO_BACKEND, or else picks the best device
    #[arg(long, value_enum, default_value_t = Backend::Auto)]
    backend: Backend,
    /// Multisample anti-aliasing
    #[arg(long, value_enum, default_value_t = SampleCount::Four)]
    samples: SampleCount,
    /// Draw N times larger in each direction, and average
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=8))]
    supersample: u32,
    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", default_value = "45", value_parser = field_of_view, allow_negative_numbers = true)]
    pub fov: Angle,
    /// How light is fitted to the display
    #[arg(long, value_enum, default_value_t = Curve::Neutral)]
    tonemap: Curve,
    /// A factor on all light
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = exposure, allow_negative_numbers = true)]
    exposure: f32,
    /// The light from all around: the studio and its key light, only the file's own lights, or an HDR or EXR panorama
    #[arg(long, value_name = "studio|none|FILE", default_value = "studio", value_parser = surroundings)]
    pub environment: Surroundings,
    /// Show the environment behind the model
    #[arg(long)]
    pub skybox: bool,
    /// Make the file's lights and the key light cast shadows
    #[arg(long)]
    pub shadows: bool,
    /// Catch the model's shadow on an invisible floor; implies --shadows
    #[arg(long)]
    pub ground: bool,
    /// Apply an effect, such as bloom or vignette:start=0.6; may be repeated
    #[arg(long = "effect", value_name = "NAME[:KEY=VALUE,...]", value_parser = crate::effect::Request::parse)]
    pub effects: Vec<crate::effect::Request>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Surroundings {
    Studio,
    None,
    Panorama(PathBuf),
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Backend {
    Auto,
    Gl,
    Wgpu,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SampleCount {
    #[value(name = "1")]
    One,
    #[value(name = "4")]
    Four,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Curve {
    None,
    Neutral,
    Aces,
    Agx,
    Reinhard,
}

impl Drawing {
    pub fn backend(&self) -> Option<BackendKind> {
        match self.backend {
            Backend::Auto => None,
            Backend::Gl => Some(BackendKind::Gl),
            Backend::Wgpu => Some(BackendKind::Wgpu),
        }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.samples = match self.samples {
            SampleCount::One => Samples::One,
            SampleCount::Four => Samples::Four,
        };
        settings.tone_mapping = match self.tonemap {
            Curve::None => ToneMapping::None,
            Curve::Neutral => ToneMapping::Neutral,
            Curve::Aces => ToneMapping::Aces,
            Curve::Agx => ToneMapping::Agx,
            Curve::Reinhard => ToneMapping::Reinhard,
        };
        settings.effects = self.effects.iter().map(crate::effect::Request::effect).collect();
        (settings.supersampling, settings.exposure) = (self.supersample, self.exposure);
        settings
    }
}

pub fn number(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|number: &f32| number.is_finite())
}

fn point(text: &str) -> Result<Vec3, &'static str> {
    match text.split(',').map(number).collect::<Vec<_>>()[..] {
        [Some(x), Some(y), Some(z)] => Ok(vec3(x, y, z)),
        _ => Err("it must be three numbers with commas between them, such as 0,1.5,-4"),
    }
}

fn field_of_view(text: &str) -> Result<Angle, &'static str> {
    number(text)
        .filter(|&degrees| degrees > 0.0 && degrees < 180.0)
        .map(Angle::degrees)
        .ok_or("it must be above 0 and below 180")
}

fn exposure(text: &str) -> Result<f32, &'static str> {
    number(text).filter(|&factor| factor >= 0.0).ok_or("it must be a factor of 0 or more, such as 1.5")
}

pub fn color(text: &str) -> Option<Color> {
    let digits = Some(text.strip_prefix('#').unwrap_or(text))
        .filter(|it| it.len() == 6 && it.bytes().all(|it| it.is_ascii_hexdigit()));
    digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(Color::hex)
}

fn background(text: &str) -> Result<Color, &'static str> {
    let transparent = text.eq_ignore_ascii_case("transparent").then_some(Color::TRANSPARENT);
    color(text).or(transparent).ok_or("it must be `transparent` or a colour such as '#ffffff', in quotes")
}

fn surroundings(text: &str) -> Result<Surroundings, &'static str> {
    Ok(match text {
        "" => return Err("it must be `studio`, `none` or the path of a panorama"),
        "studio" => Surroundings::Studio,
        "none" => Surroundings::None,
        path => Surroundings::Panorama(path.into()),
    })
}

fn png_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_png = Path::new(text).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    is_png.then(|| text.into()).ok_or("pictures are written as PNG, so the name must end in .png")
}
