//! Draws inside other programs: with their OpenGL context, their wgpu device or their Vulkan device.
//!
//! Each renderer here draws a frame into a target that the host names. The crates whose types appear are re-exported,
//! so that their versions match.

#[cfg(all(feature = "gl", not(target_family = "wasm")))]
mod on_gl;
#[cfg(feature = "vulkan")]
mod on_vulkan;
#[cfg(feature = "wgpu")]
mod on_wgpu;

#[cfg(all(feature = "gl", not(target_family = "wasm")))]
pub use chiaro_backend_gl::{GlTarget, glow};
#[cfg(feature = "vulkan")]
pub use chiaro_backend_wgpu::vulkan::{VulkanAdapter, VulkanTarget, ash};
#[cfg(feature = "vulkan")]
#[doc(hidden)]
pub use chiaro_backend_wgpu::vulkan::{VulkanProblem, diagnose as diagnose_vulkan};
#[cfg(feature = "wgpu")]
pub use chiaro_backend_wgpu::{WgpuTarget, wgpu};
#[cfg(all(feature = "gl", not(target_family = "wasm")))]
pub use on_gl::GlRenderer;
#[cfg(feature = "vulkan")]
pub use on_vulkan::VulkanRenderer;
#[cfg(feature = "wgpu")]
pub use on_wgpu::WgpuRenderer;
#[cfg(feature = "window")]
pub use winit;
