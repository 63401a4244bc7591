//! Faults of particular drivers that are worked around.

use chiaro_core::gpu::DeviceInfo;
use chiaro_core::naga;

/// Mesa 22's software driver, which Debian 12 has, damages its own memory when a branch depends on a shader's fourth
/// or a later uniform block. There, those blocks are bound as read-only storage.
#[derive(Clone, Copy)]
pub struct UniformBlocks {
    sound: u32,
}

impl UniformBlocks {
    pub fn of(info: &DeviceInfo) -> Self {
        let is_faulty =
            info.name.contains("llvmpipe") && ["Mesa 22.", "Mesa 23.0"].iter().any(|it| info.driver.contains(it));
        Self { sound: if is_faulty { 3 } else { u32::MAX } }
    }

    pub fn usage(self) -> wgpu::BufferUsages {
        wgpu::BufferUsages::UNIFORM
            | if self.sound == u32::MAX { wgpu::BufferUsages::empty() } else { wgpu::BufferUsages::STORAGE }
    }

    pub fn binding_type(self, binding: u32) -> wgpu::BufferBindingType {
        if binding < self.sound {
            wgpu::BufferBindingType::Uniform
        } else {
            wgpu::BufferBindingType::Storage { read_only: true }
        }
    }

    pub fn adapted(self, mut module: naga::Module) -> naga::Module {
        for (_, global) in module.global_variables.iter_mut() {
            if global.space == naga::AddressSpace::Uniform && global.binding.is_some_and(|it| it.binding >= self.sound)
            {
                global.space = naga::AddressSpace::Storage { access: naga::StorageAccess::LOAD };
            }
        }
        module
    }
}
