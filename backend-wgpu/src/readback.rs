//! A texture's rows on their way to the CPU.

use chiaro_core::{Error, Result};

/// A buffer into which a copy has been submitted. Its rows are padded.
pub struct Staged {
    pub buffer: wgpu::Buffer,
    pub row_bytes: usize,
    pub padded_row_bytes: usize,
}

impl Staged {
    /// Call it within [`Errors::catch`](crate::errors::Errors::catch).
    #[cfg(not(target_family = "wasm"))]
    pub fn wait(self, device: &wgpu::Device) -> Result<Vec<u8>> {
        // A failure to map shows again, with its cause, when the range is asked for.
        self.buffer.map_async(wgpu::MapMode::Read, .., drop);
        crate::errors::wait(device)?;
        self.rows()
    }

    #[cfg(target_family = "wasm")]
    pub async fn arrive(self, errors: std::rc::Rc<crate::errors::Errors>) -> Result<Vec<u8>> {
        let (sender, receiver) = futures_channel::oneshot::channel();
        self.buffer.map_async(wgpu::MapMode::Read, .., |mapped| _ = sender.send(mapped));
        let mapped = receiver.await;
        // The verdicts on what was drawn have come by now, and pixels that were not drawn must not pass for a picture.
        errors.catch(|| match mapped {
            Ok(Ok(())) => self.rows(),
            _ => Err(Error::Driver("the picture could not be read back".into())),
        })
    }

    fn rows(&self) -> Result<Vec<u8>> {
        let mapped = self.buffer.get_mapped_range(..).map_err(|error| Error::Driver(error.to_string()))?;
        let mut data = Vec::with_capacity(mapped.len() / self.padded_row_bytes * self.row_bytes);
        mapped.chunks(self.padded_row_bytes).for_each(|row| data.extend_from_slice(&row[..self.row_bytes]));
        Ok(data)
    }
}
