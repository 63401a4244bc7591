//! What every backend must do. Each test checks pixels against values worked out on the CPU, and the backends against
//! each other. To run it on another backend, add that to `harness::BACKENDS`.

mod animation;
mod architecture;
mod async_forms;
mod bad_input;
mod batching;
mod chain;
mod classic_effects;
mod clip_planes;
mod device;
#[cfg(target_os = "linux")]
mod drivers;
mod embedding;
mod examples;
mod framing;
mod geometry;
mod glsl;
mod harness;
mod layers;
mod lights;
mod lines;
mod materials;
mod mistakes;
mod mistakes_in_scenes;
mod output;
mod passes;
mod preparing;
mod reflections;
mod scene_effects;
mod shading;
mod shadows;
mod targets;
mod textures;
mod tiles;
mod tone_mapping;
#[cfg(feature = "gl")]
mod translation;
mod variants;
#[cfg(target_os = "linux")]
mod windows;
