//! Draws inside other programs: with their OpenGL context, their wgpu device or their Vulkan device.
