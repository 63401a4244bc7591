//! The `chiaro` command.

mod args;
mod batch;
mod demo;
mod doctor;
mod effect;
mod empty;
mod error;
mod info;
mod lighting;
mod loading;
mod render;
mod save;
mod section;
mod stage;
mod terminal;
mod values;
#[cfg(feature = "window")]
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Arguments, Command};
use crate::error::Failure;
use crate::loading::Axes;
use crate::terminal::print;

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    // The doctor reports a device that fails in its own words, and wgpu's log would repeat that as an error.
    if !matches!(command, Command::Doctor) {
        chiaro::log_to_stderr();
    }
    match run(command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {failure}");
            failure.exit_code()
        }
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Render(options) => batch::render(&options),
        Command::Demo { file, picture } => demo::render(&file, &picture),
        Command::Info { model, loading, json } => {
            let loaded = loading.load(&model, Axes::AsStored)?;
            for warning in &loaded.warnings {
                eprintln!("{warning}");
            }
            print(&info::describe(&loaded.scene, loaded.origin, json)).map_err(Failure::Output)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "chiaro", &mut script);
            print(&String::from_utf8_lossy(&script)).map_err(Failure::Output)
        }
        Command::Doctor => doctor::examine(),
        #[cfg(feature = "window")]
        Command::View(options) => view::view(&options),
    }
}
