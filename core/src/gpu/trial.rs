//! Finds out whether a device that has started can also draw.

use glam::Vec4;

use super::{
    Device, Draw, DrawList, Format, Graph, Load, Pass, PipelineDesc, PipelineId, Readback, Samples, TargetLayout,
    TextureDesc, TextureId,
};
use crate::shader::Shader;
use crate::{Error, Result, Size};

const SIZE: Size = Size::new(1, 1);
const GREEN: [u8; 4] = [0, 255, 0, 255];
const GREEN_TRIANGLE: &str = "
    @vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
        return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
    }
    @fragment fn fragment() -> @location(0) vec4f {
        return vec4f(0.0, 1.0, 0.0, 1.0);
    }";

impl Device {
    /// Compiles a shader, draws a pixel with it and checks that. It leaves no resource and no count behind.
    #[doc(hidden)]
    pub fn try_drawing(&mut self) -> Result<Readback<()>> {
        let targets = TargetLayout { colors: vec![Format::Rgba8], depth: None, samples: Samples::One };
        let pipeline = self.create_pipeline(&PipelineDesc::new(Shader::new("trial", GREEN_TRIANGLE)?, targets))?;
        let pixel = self.create_texture(TextureDesc::target(SIZE, Format::Rgba8)).and_then(|target| {
            let pixel = self.draw_and_read(pipeline, target);
            self.destroy_texture(target);
            pixel
        });
        self.destroy_pipeline(pipeline);
        self.reset_stats();
        pixel?.map(|pixel| match pixel == GREEN {
            true => Ok(()),
            false => Err(Error::Driver(format!("a green triangle came out as {pixel:?}"))),
        })
    }

    fn draw_and_read(&mut self, pipeline: PipelineId, target: TextureId) -> Result<Readback<Vec<u8>>> {
        let mut graph = Graph::new();
        let attachment = graph.import("trial", target);
        let triangle = DrawList::from(Draw::new(pipeline, 0..3));
        graph.add(Pass::new("trial").color(attachment, Load::Clear(Vec4::ZERO)).draw(triangle));
        self.submit(&graph)?;
        self.read_texture_async(target, SIZE)
    }
}
