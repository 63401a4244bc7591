//! The `chiaro` command.

mod args;
mod demo;
mod doctor;
mod effect;
mod error;
mod info;
mod render;
mod stage;
#[cfg(feature = "window")]
mod view;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::args::{Arguments, Command};
use crate::error::Failure;

fn main() -> ExitCode {
    chiaro::log_to_stderr();
    let result = match Arguments::parse().command {
        Command::Render { model, loading, picture } => {
            loading.load(&model).and_then(|scene| render::render(scene, &model, &picture))
        }
        Command::Demo { picture } => {
            demo::scene().and_then(|scene| render::render(scene, "the demo".as_ref(), &picture))
        }
        Command::Info { model, loading, json } => {
            loading.load(&model).and_then(|scene| print(&info::describe(&scene, json)))
        }
        Command::Doctor => doctor::examine(),
        #[cfg(feature = "window")]
        Command::View(options) => view::view(&options),
    };
    result.map_or_else(
        |failure| {
            eprintln!("error: {failure}");
            failure.exit_code()
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Writes a line to standard output. A reader that has had enough, such as `head`, is no failure.
fn print(line: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ => Ok(()),
    }
}
