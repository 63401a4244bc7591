//! What every backend must do. Each test checks pixels against values worked out on the CPU, and the backends against
//! each other. To run it on another backend, add that to `harness::BACKENDS`.

mod architecture;
mod batching;
mod device;
mod embedding;
mod examples;
mod geometry;
mod glsl;
mod harness;
mod lights;
mod lines;
mod materials;
mod output;
mod reflections;
mod shading;
mod shadows;
mod targets;
mod textures;
mod variants;
#[cfg(target_os = "linux")]
mod windows;
