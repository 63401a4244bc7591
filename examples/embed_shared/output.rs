//! Where the examples without a window put their picture. They read the same variables as an `App`.

use chiaro::{Image, Size};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn size() -> Result<Size> {
    Ok(std::env::var("CHIARO_CAPTURE_SIZE").as_deref().unwrap_or("960x600").parse()?)
}

/// Saves rows of RGBA bytes, from the top down.
pub fn save<'a>(size: Size, rows: impl Iterator<Item = &'a [u8]>) -> Result {
    let pixels = rows.flat_map(|row| row.as_chunks().0[..size.width as usize].iter().copied()).collect();
    let path = std::env::var("CHIARO_CAPTURE").unwrap_or("embedded.png".into());
    Image::new(size, pixels)?.save(&path)?;
    println!("saved {path}");
    Ok(())
}
