//! What the conformance suite and the command line's tests share: comparing pictures, running programs, and windows.

mod compare;
mod desktop;
pub mod memory;
mod random;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use compare::{assert_parity, assert_similar, share_within};
pub use desktop::{Desktop, Program};
pub use random::Random;

/// The values of `CHIARO_BACKEND`.
pub const BACKENDS: [&str; 2] = ["gl", "wgpu"];

/// The folder of the build's profile, such as `target/debug`.
pub fn build_folder() -> PathBuf {
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().into()
}

/// An empty folder for one test's files. It stays afterwards, to be looked at.
pub fn scratch(name: &str) -> PathBuf {
    let folder = build_folder().join("test-output").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// A file among the public test data.
pub fn data(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("CHIARO_TEST_DATA").expect("CHIARO_TEST_DATA must name the test data")).join(path)
}

/// A command that has no display and no setting of the caller's, and whose drivers check every call.
pub fn command(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    let ours = std::env::vars().map(|(name, _)| name).filter(|name| name.starts_with("CHIARO_"));
    for name in ours.chain(["DISPLAY", "WAYLAND_DISPLAY"].map(String::from)) {
        command.env_remove(name);
    }
    // Without this, Mesa's Vulkan layer prints a complaint while it looks for Wayland.
    command.env("CHIARO_DEBUG", "1").env("XDG_RUNTIME_DIR", build_folder());
    command
}

/// Runs a command that must succeed and report nothing, and returns what it printed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
