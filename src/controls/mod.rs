//! Ways for the user to move a node. Each gives the same motion at any frame rate.

mod orbit;
mod rig;

pub use orbit::OrbitControls;
pub use rig::{Motion, MovementRig};

#[cfg(test)]
mod tests;
