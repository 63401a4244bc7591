//! The command line. Scripts rely on these spellings.

use std::path::PathBuf;

use chiaro::glam::{DVec3, DVec4};
use chiaro::prelude::*;
use chiaro::scene::Side;
use chiaro::{BackendKind, Settings};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::error::Failure;
use crate::loading::{Axes, Loading};
use crate::save::{Format, picture_path};
use crate::values::{
    Surroundings, background, exposure, field_of_view, plane, point, side, surroundings, transparency,
};

#[cfg(feature = "window")]
pub const KEYS: &str = "\
Drag to turn, drag with the right button to pan, scroll to zoom, and drop a file to open it.
Keys: P panel, W wireframe, F frame the model, Space pause, N next animation, S screenshot, F11 full screen, Esc quit.";

/// Renders, inspects and shows 3D models, with or without a display or a GPU.
#[derive(Debug, Parser)]
#[command(name = "chiaro", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Render models to pictures
    Render(Box<Rendering>),
    /// Print a model's counts, bounds and area, in world space
    Info {
        /// A glTF, OBJ, STL or PLY file
        model: PathBuf,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        loading: Loading,
    },
    /// Show a model in a window
    #[cfg(feature = "window")]
    #[command(after_help = KEYS)]
    View(Box<Viewing>),
    /// Render the built-in scene to a picture
    Demo {
        /// The file to write
        #[arg(short = 'o', value_name = "OUT.png", value_parser = picture_path)]
        file: PathBuf,
        #[command(flatten)]
        picture: Picture,
    },
    /// List each backend's devices, or say why it has none and what to install
    Doctor,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
#[command(group = clap::ArgGroup::new("destination").args(["file", "out_dir"]).required(true))]
pub struct Rendering {
    /// glTF, OBJ, STL or PLY files
    #[arg(required = true, value_name = "MODEL")]
    pub models: Vec<PathBuf>,
    /// The file to write: .png, .jpg, .webp or .exr, or for a turntable also .gif or .apng
    #[arg(short = 'o', value_name = "OUT.png", value_parser = picture_path)]
    pub file: Option<PathBuf>,
    /// The folder for one picture of each model
    #[arg(long, value_name = "FOLDER")]
    pub out_dir: Option<PathBuf>,
    /// The format of the pictures in that folder
    #[arg(long, value_enum, default_value_t = Format::Png, conflicts_with = "file")]
    pub format: Format,
    /// Repeat each model's path within that folder, so that separate runs never share an output
    #[arg(long, conflicts_with = "file")]
    pub keep_paths: bool,
    /// Pass over the models whose pictures are there already
    #[arg(long)]
    pub skip_existing: bool,
    #[command(flatten)]
    pub picture: Picture,
    #[command(flatten)]
    pub loading: Loading,
}

/// What a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Output {
    Color,
    Depth,
    Normal,
    Id,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Picture")]
pub struct Picture {
    /// What each pixel holds
    #[arg(long, value_enum, default_value_t = Output::Color)]
    pub output: Output,
    /// Go once around the model in N pictures, or N frames of a .gif or .apng
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=9999), conflicts_with = "camera")]
    pub turntable: Option<u32>,
    /// Look through one of the file's cameras, by its name or counted from 0
    #[arg(long, value_name = "NAME|N", conflicts_with_all = ["eye", "target", "fov", "view", "ortho"])]
    pub camera: Option<String>,
    /// The size of the picture in pixels
    #[arg(long, value_name = "WxH", default_value = "1024x768")]
    pub size: Size,
    /// Where the camera stands [default: in front, to the right and above, at a distance that fits the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true, conflicts_with = "view")]
    pub eye: Option<DVec3>,
    /// What the camera looks at [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub target: Option<DVec3>,
    /// What shows behind the model
    #[arg(long, value_name = "transparent|#RRGGBB", default_value = "transparent", value_parser = background)]
    pub background: Color,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[cfg(feature = "window")]
#[derive(Debug, Args)]
pub struct Viewing {
    /// A glTF, OBJ, STL or PLY file [default: the built-in scene]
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
#[command(next_help_heading = "Drawing")]
pub struct Drawing {
    /// The graphics API; auto follows CHIARO_BACKEND, or else picks the best device
    #[arg(long, value_enum, default_value_t = Backend::Auto)]
    backend: Backend,
    /// The device, by a part of its name or its place in the list that `chiaro doctor` prints
    #[arg(long, value_name = "NAME|N")]
    device: Option<String>,
    /// Multisample anti-aliasing
    #[arg(long, value_enum, default_value_t = SampleCount::Four)]
    samples: SampleCount,
    /// Draw N times larger in each direction, and average
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=8))]
    pub supersample: u32,
    /// How translucent surfaces are put in order; exact:N is exact for N layers, where plain exact has 8
    #[arg(long, value_name = "sorted|fast|exact|exact:N", default_value = "exact", value_parser = transparency)]
    transparency: Transparency,
    /// Keep only the points p for which n·p + d ≥ 0, in the coordinates that --eye takes; may be given up to 8 times
    #[arg(long, value_name = "NX,NY,NZ,D", value_parser = plane, allow_hyphen_values = true)]
    pub clip: Vec<DVec4>,
    /// Leave the cuts of --clip open
    #[arg(long)]
    pub no_caps: bool,
    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", default_value = "45", value_parser = field_of_view, allow_negative_numbers = true)]
    pub fov: Angle,
    /// The side to look from: front, back, left, right, top, bottom, iso, or degrees to the right and up
    #[arg(long, value_name = "SIDE|AZIMUTH,ELEVATION", value_parser = side, allow_hyphen_values = true)]
    pub view: Option<Side>,
    /// Draw without perspective
    #[arg(long, conflicts_with = "fov")]
    pub ortho: bool,
    /// How light is fitted to the display [default: natural, and none for EXR]
    #[arg(long, value_enum)]
    tonemap: Option<Curve>,
    /// A factor on all light [default: 1, with the file's lamps dimmed if they would burn the model white]
    #[arg(long, value_name = "FACTOR", value_parser = exposure, allow_negative_numbers = true)]
    pub exposure: Option<f32>,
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
    Natural,
    Neutral,
    Aces,
    Agx,
    Reinhard,
}

impl Picture {
    /// A point that the user gives is in the file's own axes, so the model must then keep them.
    pub fn axes(&self) -> Axes {
        if self.eye.is_some() || self.target.is_some() { Axes::AsStored } else { Axes::Upright }
    }
}

impl Drawing {
    /// Finds what clap cannot.
    pub fn check(&self) -> Result<(), Failure> {
        if self.clip.len() > Clipping::MOST_PLANES {
            return Err(Failure::Usage("--clip can be given at most 8 times"));
        }
        Ok(())
    }

    pub fn renderer(&self) -> chiaro::RendererBuilder {
        self.device
            .iter()
            .fold(Renderer::builder().backend(self.backend()), |builder, device| builder.device(device.as_str()))
    }

    fn backend(&self) -> Option<BackendKind> {
        match self.backend {
            Backend::Auto => None,
            Backend::Gl => Some(BackendKind::Gl),
            Backend::Wgpu => Some(BackendKind::Wgpu),
        }
    }

    /// All but the tone mapping and the effects, which depend on the model too.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.samples = match self.samples {
            SampleCount::One => Samples::One,
            SampleCount::Four => Samples::Four,
        };
        settings.supersampling = self.supersample;
        settings.transparency = self.transparency;
        settings.exposure = self.exposure.unwrap_or(1.0);
        settings
    }

    /// The curve that was asked for, if any.
    pub fn tone_mapping(&self) -> Option<ToneMapping> {
        Some(match self.tonemap? {
            Curve::None => ToneMapping::None,
            Curve::Natural => ToneMapping::Natural,
            Curve::Neutral => ToneMapping::Neutral,
            Curve::Aces => ToneMapping::Aces,
            Curve::Agx => ToneMapping::Agx,
            Curve::Reinhard => ToneMapping::Reinhard,
        })
    }
}
