//! Runs on a Vulkan device that another program made, through ash and wgpu's hal.
#![allow(unsafe_code, reason = "Vulkan's handles carry no lifetimes")]

mod adapter;
mod diagnosis;
mod target;

pub use adapter::VulkanAdapter;
#[doc(hidden)]
pub use adapter::VulkanDevice;
pub use ash;
#[doc(hidden)]
pub use diagnosis::{VulkanProblem, diagnose};
pub use target::VulkanTarget;
