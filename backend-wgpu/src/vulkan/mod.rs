//! Runs on a Vulkan device that another program made, through ash and wgpu's hal.
#![allow(unsafe_code, reason = "Vulkan's handles carry no lifetimes")]

mod adapter;
mod diagnosis;
mod target;

pub use adapter::{VulkanAdapter, VulkanDevice};
pub use ash;
pub use diagnosis::{VulkanProblem, diagnose};
pub use target::VulkanTarget;
