//! Full-screen passes, each of which adds itself to a pass graph.

mod output;
mod screen;
mod tone;

pub use output::Output;
pub use screen::{ScreenPasses, screen_composer};
pub use tone::ToneMapping;
