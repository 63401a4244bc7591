//! What every backend must do. Each test checks pixels against values worked out on the CPU, and the backends against
//! each other. To run it on another backend, add that to `harness::BACKENDS`.

mod animation;
mod architecture;
mod async_forms;
mod bad_input;
mod batching;
mod chain;
mod classic_effects;
mod device;
#[cfg(target_os = "linux")]
mod drivers;
mod embedding;
mod examples;
mod framing;
mod geometry;
mod glass;
mod glsl;
mod harness;
mod layers;
mod lights;
mod lines;
mod materials;
mod mistakes;
mod mistakes_in_scenes;
mod near_far;
mod output;
mod passes;
mod preparing;
mod reflections;
mod scene_effects;
mod sections;
mod shading;
mod shadows;
mod targets;
mod textures;
mod tiles;
mod tone_mapping;
#[cfg(feature = "gl")]
mod translation;
mod transparency;
mod variants;
#[cfg(target_os = "linux")]
mod windows;
