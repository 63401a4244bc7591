use log::{Level, LevelFilter, Log, Metadata, Record};

/// Shows Chiaro's warnings and anyone's errors, which would otherwise be lost.
struct StandardError;

impl Log for StandardError {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= if metadata.target().starts_with("chiaro") { Level::Warn } else { Level::Error }
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            eprintln!("{}: {}", if record.level() == Level::Error { "error" } else { "warning" }, record.args());
        }
    }

    fn flush(&self) {}
}

/// Sends Chiaro's warnings to standard error, unless the program has set a logger. An `App` does this by itself.
pub fn log_to_stderr() {
    if log::set_logger(&StandardError).is_ok() {
        log::set_max_level(LevelFilter::Warn);
    }
}
