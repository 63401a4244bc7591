//! The formats of pictures, and of their sequences.

use std::path::{Path, PathBuf};

use chiaro::prelude::*;
use chiaro::{CoreError, write_file};
use clap::ValueEnum;

/// Of an animated image.
pub const FRAMES_PER_SECOND: u16 = 25;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    Png,
    #[value(alias = "jpeg")]
    Jpg,
    Webp,
    Exr,
    Gif,
    Apng,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    pub fn extension(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_animated(self) -> bool {
        matches!(self, Self::Gif | Self::Apng)
    }
}

pub fn picture_path(text: &str) -> Result<PathBuf, &'static str> {
    Format::of(text.as_ref()).map(|_| text.into()).ok_or("the name must end in .png, .jpg, .webp, .exr, .gif or .apng")
}

/// The files that a picture, or a turntable of so many frames, becomes.
pub fn files(path: &Path, turntable: Option<u32>) -> Vec<PathBuf> {
    let numbered = |frame: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{frame:04}."));
        name.push(path.extension().unwrap_or_default());
        path.with_file_name(name)
    };
    match turntable.filter(|_| !Format::of(path).is_some_and(Format::is_animated)) {
        Some(frames) => (0..frames).map(numbered).collect(),
        None => vec![path.into()],
    }
}

/// Writes frames as one image that loops. Only one frame is in memory at a time.
pub fn animation(
    path: &Path,
    size: Size,
    frames: impl ExactSizeIterator<Item = chiaro::Result<Image>>,
) -> chiaro::Result<()> {
    let failed = |cause: &dyn ToString| CoreError::write(path, cause.to_string());
    let mut file = Vec::new();
    if Format::of(path) == Some(Format::Gif) {
        let [width, height] = [size.width, size.height].map(|side| u16::try_from(side).map_err(|error| failed(&error)));
        let (width, height) = (width?, height?);
        let mut gif = gif::Encoder::new(&mut file, width, height, &[]).map_err(|error| failed(&error))?;
        gif.set_repeat(gif::Repeat::Infinite).map_err(|error| failed(&error))?;
        for image in frames {
            // A pixel of a GIF is either clear or solid.
            let solid = image?.map(|[r, g, b, a]| if a < 128 { [0; 4] } else { [r, g, b, 255] });
            let mut frame = gif::Frame::from_rgba_speed(width, height, &mut solid.pixels().as_flattened().to_vec(), 10);
            (frame.delay, frame.dispose) = (100 / FRAMES_PER_SECOND, gif::DisposalMethod::Background);
            gif.write_frame(&frame).map_err(|error| failed(&error))?;
        }
    } else {
        let mut png = png::Encoder::new(&mut file, size.width, size.height);
        png.set_color(png::ColorType::Rgba);
        let timed = png.set_animated(frames.len() as u32, 0).and_then(|()| png.set_frame_delay(1, FRAMES_PER_SECOND));
        let mut png = timed.and_then(|()| png.write_header()).map_err(|error| failed(&error))?;
        for image in frames {
            png.write_image_data(image?.pixels().as_flattened()).map_err(|error| failed(&error))?;
        }
        png.finish().map_err(|error| failed(&error))?;
    }
    Ok(write_file(path, &file)?)
}
