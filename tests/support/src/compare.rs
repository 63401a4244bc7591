use chiaro_core::Image;

/// Colour is weighed by alpha: straight alpha magnifies the rounding of what is nearly invisible.
fn distance(a: [u8; 4], b: [u8; 4]) -> u8 {
    let shown = |pixel: [u8; 4], channel: usize| ((u16::from(pixel[channel]) * u16::from(pixel[3]) + 127) / 255) as u8;
    (0..3).map(|channel| shown(a, channel).abs_diff(shown(b, channel))).fold(a[3].abs_diff(b[3]), u8::max)
}

/// The share of pixels in which no channel differs by more than `tolerance`; 0 if the sizes differ.
pub fn share_within(a: &Image, b: &Image, tolerance: u8) -> f64 {
    let close = a.pixels().iter().zip(b.pixels()).filter(|(a, b)| distance(**a, **b) <= tolerance).count();
    if a.size() == b.size() { close as f64 / a.size().area() as f64 } else { 0.0 }
}

/// Fails, after saving both pictures and their difference, unless `share` of the pixels are within `tolerance`.
#[track_caller]
pub fn assert_similar(name: &str, a: &Image, b: &Image, tolerance: u8, share: f64) {
    let found = share_within(a, b, tolerance);
    if found >= share {
        return;
    }
    let folder = crate::scratch(&format!("failed/{}", name.replace("::", "-")));
    let difference =
        Image::from_fn(a.size(), |x, y| match b.get(x, y).map_or(255, |other| distance(a.pixel(x, y), other)) {
            gap if gap > tolerance => [255, 255 - gap, 0, 255],
            gap => [gap.saturating_mul(40), gap.saturating_mul(40), gap.saturating_mul(40), 255],
        });
    for (file, image) in [("first.png", a), ("second.png", b), ("difference.png", &difference)] {
        image.save(folder.join(file)).unwrap();
    }
    panic!(
        "{name}: {:.3}% of pixels are within {tolerance}/255, not {}%; see {}",
        found * 100.0,
        share * 100.0,
        folder.display()
    );
}

/// The promise between backends: at least 99.9% of pixels within 2/255.
#[track_caller]
pub fn assert_parity(name: &str, a: &Image, b: &Image) {
    assert_similar(name, a, b, 2, 0.999);
}
