//! The `chiaro` command.

mod args;
mod batch;
mod demo;
mod doctor;
mod effect;
mod error;
mod info;
mod loading;
mod render;
mod save;
mod stage;
mod values;
#[cfg(feature = "window")]
mod view;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Arguments, Command};
use crate::error::Failure;

fn main() -> ExitCode {
    chiaro::log_to_stderr();
    let result = match Arguments::parse().command {
        Command::Render(options) => batch::render(&options),
        Command::Demo { file, picture } => demo::render(&file, &picture),
        Command::Info { model, loading, json } => loading.load(&model).and_then(|loaded| {
            loaded.warnings.iter().for_each(|warning| eprintln!("{warning}"));
            print(&info::describe(&loaded.scene, json))
        }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "chiaro", &mut script);
            print(&String::from_utf8_lossy(&script))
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

/// A path as text that cannot steer a terminal.
fn shown(path: &std::path::Path) -> String {
    path.to_string_lossy()
        .chars()
        .map(|it| if it.is_control() { it.escape_debug().to_string() } else { it.into() })
        .collect()
}
