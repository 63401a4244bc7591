//! Faults of particular drivers that are worked around.

use chiaro_core::gpu::DeviceInfo;
#[cfg(not(target_family = "wasm"))]
use chiaro_core::shader::naga;

/// Where a shader's uniform blocks are bound.
///
/// Mesa 22's software driver, which Debian 12 has, damages its own memory when a branch depends on the fourth uniform
/// block of a layout. There, that place goes to a filler that no shader reads.
#[derive(Clone, Copy, Default)]
pub struct UniformBlocks {
    avoided: Option<u32>,
}

impl UniformBlocks {
    pub fn of(info: &DeviceInfo) -> Self {
        let is_old = ["Mesa 22.", "Mesa 23."].iter().any(|it| info.driver.contains(it));
        Self { avoided: (is_old && info.name.contains("llvmpipe")).then_some(3) }
    }

    /// The binding of the nth block.
    pub fn binding(self, block: u32) -> u32 {
        block + u32::from(self.avoided.is_some_and(|avoided| block >= avoided))
    }

    /// The binding of the filler, if a shader with this many blocks needs one.
    pub fn filler(self, blocks: usize) -> Option<u32> {
        self.avoided.filter(|&avoided| blocks > avoided as usize)
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn adapted(self, mut module: naga::Module) -> naga::Module {
        let bindings = module.global_variables.iter_mut().filter_map(|(_, global)| global.binding.as_mut());
        bindings.filter(|it| it.group == 0).for_each(|it| it.binding = self.binding(it.binding));
        module
    }
}
