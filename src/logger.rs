use std::cell::Cell;

use log::{Level, LevelFilter, Log, Metadata, Record};

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "it is const, which clippy misses on Windows")]
    static IS_PROBING: Cell<bool> = const { Cell::new(false) };
}

/// While it lives, this thread is looking for a device. wgpu logs an error for each driver that does not work, but that
/// is no failure if another does, and otherwise the returned error gives the causes.
#[cfg(not(target_family = "wasm"))]
pub(crate) struct Probing {
    was_probing: bool,
}

#[cfg(not(target_family = "wasm"))]
impl Probing {
    pub fn begin() -> Self {
        Self { was_probing: IS_PROBING.replace(true) }
    }
}

#[cfg(not(target_family = "wasm"))]
impl Drop for Probing {
    fn drop(&mut self) {
        IS_PROBING.set(self.was_probing);
    }
}

/// Shows Chiaro's warnings and anyone's errors, which would otherwise be lost.
struct StandardError;

impl Log for StandardError {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        match metadata.target().starts_with("chiaro") {
            true => metadata.level() <= Level::Warn,
            false => metadata.level() == Level::Error && !IS_PROBING.get(),
        }
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            print(record);
        }
    }

    fn flush(&self) {}
}

#[cfg(not(target_family = "wasm"))]
fn print(record: &Record<'_>) {
    eprintln!("{}: {}", if record.level() == Level::Error { "error" } else { "warning" }, record.args());
}

#[cfg(target_family = "wasm")]
fn print(record: &Record<'_>) {
    let print = if record.level() == Level::Error { web_sys::console::error_1 } else { web_sys::console::warn_1 };
    print(&record.args().to_string().into());
}

/// Sends Chiaro's warnings to standard error, unless the program has set a logger. An `App` does this by itself.
///
/// In a browser they go to the console, and a panic is shown in the page.
pub fn log_to_stderr() {
    if log::set_logger(&StandardError).is_ok() {
        log::set_max_level(LevelFilter::Warn);
        #[cfg(target_family = "wasm")]
        std::panic::set_hook(Box::new(|panic| crate::web::show_error(panic)));
    }
}
