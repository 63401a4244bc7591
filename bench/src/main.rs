//! Times one workload and prints one line of JSON. `docs/performance.md` has the method.

mod block;
mod clocks;
mod drawing;
mod layout;
mod loading;
mod model_files;
mod workload;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand, ValueEnum};
use serde_json::Value;

use crate::layout::SCALES;
use crate::model_files::Format;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Times one workload and prints one line of JSON.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    loading: Option<Loading>,
    #[command(flatten)]
    drawing: Option<drawing::Options>,
}

#[derive(Subcommand)]
enum Loading {
    /// Generate a model in a temporary folder, and load it in a fresh process
    Load {
        format: Format,
        /// A factor on the number of triangles
        #[arg(long, default_value_t = 1.0, value_parser = scale)]
        scale: f32,
    },
    /// Load a model in this process
    LoadFile { path: PathBuf },
}

fn scale(text: &str) -> std::result::Result<f32, String> {
    let scale = text.parse().ok().filter(|scale| SCALES.contains(scale));
    scale.ok_or_else(|| format!("a scale is a number from {} to {}", SCALES.start(), SCALES.end()))
}

fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4
}

/// The fields of both objects.
fn joined(objects: [Value; 2]) -> Value {
    objects.iter().filter_map(Value::as_object).flatten().map(|(key, value)| (key.clone(), value.clone())).collect()
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let line = match (arguments.loading, arguments.drawing) {
        (Some(Loading::Load { format, scale }), _) => loading::measure_generated(format, scale),
        (Some(Loading::LoadFile { path }), _) => loading::measure_file(&path),
        (None, Some(options)) => drawing::measure(options),
        (None, None) => Err("name a workload".into()),
    };
    match line {
        Ok(line) => {
            println!("{line}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
