use ash::vk;

use super::VulkanAdapter;
use crate::open::REMEDY;

/// Which part of a Vulkan installation is missing. Each holds the cause in the system's words.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VulkanProblem {
    /// The library that finds the drivers does not load.
    #[error("the loader is missing ({0}); install it (on Debian and Ubuntu: libvulkan1)")]
    Loader(String),
    /// The loader finds no device.
    #[error("the loader is there, but a driver is missing ({0}); {REMEDY}")]
    Driver(String),
    /// There are devices, but Chiaro runs on none of them.
    #[error("the loader and a driver are there, but a feature is missing ({0}); update the graphics driver")]
    Feature(String),
}

/// The names of the Vulkan devices that Chiaro can run on, or what is missing for there to be one.
pub fn diagnose() -> Result<Vec<String>, VulkanProblem> {
    // SAFETY: the system's loader is trusted, as it is by wgpu.
    let entry = unsafe { ash::Entry::load() }.map_err(|error| VulkanProblem::Loader(error.to_string()))?;
    let extensions = VulkanAdapter::instance_extensions(&entry).map_err(no_driver)?;
    let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
    let application = vk::ApplicationInfo::default().api_version(VulkanAdapter::API_VERSION);
    let mut info = vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
    if extensions.contains(&ash::khr::portability_enumeration::NAME) {
        info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
    }
    // SAFETY: the instance is made as adapters need it, and is destroyed after the last of them is dropped.
    let verdicts: Result<Vec<_>, _> = unsafe {
        let instance = entry.create_instance(&info, None).map_err(no_driver)?;
        let judge = |device| {
            VulkanAdapter::new(&entry, &instance, VulkanAdapter::API_VERSION, device).map(|it| it.name().to_owned())
        };
        let verdicts = instance.enumerate_physical_devices().map(|devices| devices.into_iter().map(judge).collect());
        instance.destroy_instance(None);
        verdicts
    };
    let (mut usable, mut faults) = (Vec::new(), Vec::new());
    for verdict in verdicts.map_err(no_driver)? {
        match verdict {
            Ok(name) => usable.push(name),
            Err(fault) => faults.push(fault.to_string()),
        }
    }
    match (usable.is_empty(), faults.is_empty()) {
        (false, _) => Ok(usable),
        (true, true) => Err(no_driver("no device is listed")),
        (true, false) => Err(VulkanProblem::Feature(faults.join("; "))),
    }
}

fn no_driver(cause: impl ToString) -> VulkanProblem {
    VulkanProblem::Driver(cause.to_string())
}
