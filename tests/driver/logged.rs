//! Collects the log. wgpu writes a line there for each call that it gets.

use std::cell::RefCell;

use log::Level;

thread_local! {
    static LINES: RefCell<Option<Vec<(Level, String)>>> = const { RefCell::new(None) };
}

struct Collector;

impl log::Log for Collector {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= Level::Info || metadata.target().starts_with("wgpu_core")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            let line = (record.level(), record.args().to_string());
            // A thread can still log while its locals are being dropped.
            let _ = LINES.try_with(|lines| lines.borrow_mut().as_mut().map(|lines| lines.push(line)));
        }
    }

    fn flush(&self) {}
}

/// What this thread logged during some work.
pub struct Logged(Vec<(Level, String)>);

impl Logged {
    /// An error in the log, such as one of Vulkan's validation layer, fails the test.
    pub fn during(work: impl FnOnce()) -> Self {
        let _ = log::set_logger(&Collector);
        log::set_max_level(log::LevelFilter::Trace);
        LINES.set(Some(Vec::new()));
        work();
        let logged = Self(LINES.take().unwrap());
        assert_eq!(logged.at(Level::Error), [""; 0]);
        logged
    }

    /// The number of lines that hold a text.
    pub fn count(&self, text: &str) -> usize {
        self.0.iter().filter(|(_, line)| line.contains(text)).count()
    }

    pub fn at(&self, level: Level) -> Vec<&str> {
        self.0.iter().filter(|(other, _)| *other == level).map(|(_, line)| line.as_str()).collect()
    }
}
