//! A host's own Vulkan instance, device and image.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is Vulkan calls on the handles made here")]

use chiaro::Size;
use chiaro::embed::VulkanAdapter;
use chiaro::embed::ash::{self, vk};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Host {
    _entry: ash::Entry,
    instance: ash::Instance,
    pub device: ash::Device,
    pub family: u32,
    /// What Chiaro draws into. It has two layers, as the images of a headset do.
    pub image: vk::Image,
    /// Signalled when the image is ready for Chiaro.
    pub ready: vk::Semaphore,
    /// Signalled when Chiaro has drawn.
    pub drawn: vk::Semaphore,
    size: Size,
    buffer: vk::Buffer,
    memory: [vk::DeviceMemory; 2],
    pool: vk::CommandPool,
}

impl Host {
    /// Chiaro says which extensions and features it needs, and the host makes the instance and the device.
    pub unsafe fn new(size: Size, format: vk::Format) -> Result<(Self, VulkanAdapter)> {
        let entry = ash::Entry::load()?;
        let extensions: Vec<_> = VulkanAdapter::instance_extensions(&entry)?.iter().map(|name| name.as_ptr()).collect();
        let application = vk::ApplicationInfo::default().api_version(VulkanAdapter::API_VERSION);
        let info =
            vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
        let instance = entry.create_instance(&info, None)?;
        let physical = *instance.enumerate_physical_devices()?.first().ok_or("no Vulkan device")?;
        let families = instance.get_physical_device_queue_family_properties(physical);
        let family = families.iter().position(|it| it.queue_flags.contains(vk::QueueFlags::GRAPHICS));
        let family = family.ok_or("no graphics queue")? as u32;

        let adapter = VulkanAdapter::new(&entry, &instance, application.api_version, physical)?;
        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
        let device = adapter
            .with_device_info(&[], |info| instance.create_device(physical, &info.queue_create_infos(&queues), None))?;

        let types = instance.get_physical_device_memory_properties(physical);
        let allocate = |needs: vk::MemoryRequirements, flags| -> Result<_> {
            let fits = |&index: &usize| {
                needs.memory_type_bits >> index & 1 == 1 && types.memory_types[index].property_flags.contains(flags)
            };
            let index = (0..types.memory_type_count as usize).find(fits).ok_or("no such memory")? as u32;
            Ok(device.allocate_memory(
                &vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index),
                None,
            )?)
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent(size))
            .mip_levels(1)
            .array_layers(2)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC);
        let image = device.create_image(&info, None)?;
        let info =
            vk::BufferCreateInfo::default().size(size.area() as u64 * 4).usage(vk::BufferUsageFlags::TRANSFER_DST);
        let buffer = device.create_buffer(&info, None)?;
        let readable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        let memory = [
            allocate(device.get_image_memory_requirements(image), vk::MemoryPropertyFlags::DEVICE_LOCAL)?,
            allocate(device.get_buffer_memory_requirements(buffer), readable)?,
        ];
        device.bind_image_memory(image, memory[0], 0)?;
        device.bind_buffer_memory(buffer, memory[1], 0)?;
        let [ready, drawn] = [(); 2].map(|()| device.create_semaphore(&Default::default(), None));
        let (ready, drawn) = (ready?, drawn?);
        let pool =
            device.create_command_pool(&vk::CommandPoolCreateInfo::default().queue_family_index(family), None)?;
        Ok((Self { _entry: entry, instance, device, family, image, ready, drawn, size, buffer, memory, pool }, adapter))
    }

    /// Puts the image in the layout that Chiaro takes, then signals `ready`.
    pub unsafe fn hand_over(&self) -> Result<()> {
        let barrier = self
            .barrier(vk::ImageLayout::UNDEFINED, vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            .dst_access_mask(vk::AccessFlags::COLOR_ATTACHMENT_READ | vk::AccessFlags::COLOR_ATTACHMENT_WRITE);
        let (from, to) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT);
        self.submit(&[], &[self.ready], |commands| {
            self.device.cmd_pipeline_barrier(commands, from, to, Default::default(), &[], &[], &[barrier]);
        })
    }

    /// Waits for `drawn`, and gives the bytes of one layer.
    pub unsafe fn take_back(&self, layer: u32) -> Result<Vec<u8>> {
        use vk::PipelineStageFlags as Stage;
        let barrier = self
            .barrier(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL, vk::ImageLayout::TRANSFER_SRC_OPTIMAL)
            .src_access_mask(vk::AccessFlags::COLOR_ATTACHMENT_WRITE)
            .dst_access_mask(vk::AccessFlags::TRANSFER_READ);
        let part = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        let copy = vk::BufferImageCopy::default()
            .image_subresource(part.base_array_layer(layer).layer_count(1))
            .image_extent(extent(self.size));
        let copied = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        let (device, none) = (&self.device, vk::DependencyFlags::empty());
        self.submit(&[self.drawn], &[], |commands| {
            device.cmd_pipeline_barrier(
                commands,
                Stage::COLOR_ATTACHMENT_OUTPUT,
                Stage::TRANSFER,
                none,
                &[],
                &[],
                &[barrier],
            );
            device.cmd_copy_image_to_buffer(commands, self.image, barrier.new_layout, self.buffer, &[copy]);
            device.cmd_pipeline_barrier(commands, Stage::TRANSFER, Stage::HOST, none, &[copied], &[], &[]);
        })?;
        device.device_wait_idle()?;
        let start = device.map_memory(self.memory[1], 0, vk::WHOLE_SIZE, Default::default())?;
        let bytes = std::slice::from_raw_parts(start.cast(), self.size.area() * 4).to_vec();
        device.unmap_memory(self.memory[1]);
        Ok(bytes)
    }

    fn barrier(&self, from: vk::ImageLayout, to: vk::ImageLayout) -> vk::ImageMemoryBarrier<'static> {
        let all =
            vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(2);
        vk::ImageMemoryBarrier::default().image(self.image).subresource_range(all).old_layout(from).new_layout(to)
    }

    unsafe fn submit(
        &self,
        wait: &[vk::Semaphore],
        signal: &[vk::Semaphore],
        record: impl FnOnce(vk::CommandBuffer),
    ) -> Result<()> {
        let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
        let commands = self.device.allocate_command_buffers(&info)?;
        self.device.begin_command_buffer(commands[0], &Default::default())?;
        record(commands[0]);
        self.device.end_command_buffer(commands[0])?;
        let stages = vec![vk::PipelineStageFlags::ALL_COMMANDS; wait.len()];
        let info = vk::SubmitInfo::default()
            .wait_semaphores(wait)
            .wait_dst_stage_mask(&stages)
            .command_buffers(&commands)
            .signal_semaphores(signal);
        Ok(self.device.queue_submit(self.device.get_device_queue(self.family, 0), &[info], vk::Fence::null())?)
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: the renderer has been dropped, and the device is made idle.
        unsafe {
            let _ = self.device.device_wait_idle();
            self.device.destroy_command_pool(self.pool, None);
            [self.ready, self.drawn].into_iter().for_each(|semaphore| self.device.destroy_semaphore(semaphore, None));
            self.device.destroy_image(self.image, None);
            self.device.destroy_buffer(self.buffer, None);
            self.memory.into_iter().for_each(|memory| self.device.free_memory(memory, None));
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}

fn extent(size: Size) -> vk::Extent3D {
    vk::Extent3D { width: size.width, height: size.height, depth: 1 }
}
