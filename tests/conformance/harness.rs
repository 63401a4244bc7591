//! Runs a test on every backend, with the drivers checking each call.

use std::cell::RefCell;

use chiaro::CoreError;
use chiaro::gpu::{Device, DeviceOptions};
use chiaro::prelude::*;
use test_support::assert_parity;

type Open = fn(DeviceOptions) -> Result<Device, CoreError>;

/// One that cannot start is a failure, never a skip.
const BACKENDS: &[(&str, Open)] = &[
    #[cfg(feature = "gl")]
    ("gl", chiaro_backend_gl::headless),
    #[cfg(feature = "wgpu")]
    ("wgpu", chiaro_backend_wgpu::headless),
];

thread_local! {
    static LOGGED: RefCell<Vec<(log::Level, String)>> = const { RefCell::new(Vec::new()) };
}

/// Vulkan's validation layer reports through wgpu's log, on the thread that made the call.
struct Collector;

impl log::Log for Collector {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        LOGGED.with_borrow_mut(|logged| logged.push((record.level(), record.args().to_string())));
    }

    fn flush(&self) {}
}

/// Whether a warning that holds `text` was logged on this backend.
pub fn warned_of(text: &str) -> bool {
    LOGGED.with_borrow(|logged| logged.iter().any(|(_, message)| message.contains(text)))
}

/// The warnings that were logged on this backend since the last call.
pub fn take_warnings() -> Vec<String> {
    let is_warning = |(level, _): &mut (log::Level, String)| *level == log::Level::Warn;
    LOGGED.with_borrow_mut(|logged| logged.extract_if(.., is_warning).map(|(_, message)| message).collect())
}

/// Runs a test on a new device of each backend, and gives the results. An error from a driver fails it.
pub fn on_each_device<T>(mut test: impl FnMut(Device) -> chiaro::Result<T>) -> Vec<T> {
    if log::set_logger(&Collector).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    let mut options = DeviceOptions::default();
    options.debug = true;
    assert!(!BACKENDS.is_empty(), "turn on the feature `gl` or `wgpu`");
    let run = |&(name, open): &(&str, Open)| {
        println!("on {name}");
        let result =
            open(options).map_err(Into::into).and_then(&mut test).unwrap_or_else(|error| panic!("{name}: {error}"));
        let errors: Vec<_> = LOGGED.take().into_iter().filter(|(level, _)| *level == log::Level::Error).collect();
        assert!(errors.is_empty(), "{name}: {errors:#?}");
        result
    };
    BACKENDS.iter().map(run).collect()
}

pub fn test_name() -> String {
    std::thread::current().name().unwrap_or("test").into()
}

/// Runs a test with a new renderer, without anti-aliasing, on each backend.
pub fn on_each(test: impl Fn(&mut Renderer) -> chiaro::Result<()>) {
    with_parity(|renderer| test(renderer).map(|()| []));
}

/// The same, and the pictures that it returns must agree between the backends.
pub fn with_parity<I: IntoIterator<Item = Image>>(test: impl Fn(&mut Renderer) -> chiaro::Result<I>) {
    let pictures: Vec<Vec<Image>> = on_each_device(|device| {
        let mut renderer = Renderer::from_device(device);
        renderer.settings_mut().samples = Samples::One;
        Ok(test(&mut renderer)?.into_iter().collect())
    });
    for (index, (first, other)) in pictures[1..].iter().flat_map(|others| pictures[0].iter().zip(others).enumerate()) {
        assert_parity(&format!("{}-{index}", test_name()), first, other);
    }
}

/// An empty scene, with an orthographic camera on +Z that sees `height` units from bottom to top.
pub fn flat_stage(height: f32) -> (Scene, NodeId) {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::orthographic(height).at(Vec3::Z * 10.0));
    (scene, camera)
}

pub fn square(side: f32, material: impl Into<Material>) -> Mesh {
    Mesh::new(Rectangle::new(side, side), material)
}

/// The sRGB curve, written here apart from the library's.
pub fn srgb(linear: f32) -> u8 {
    let linear = f64::from(linear).clamp(0.0, 1.0);
    (255.0 * if linear < 0.0031308 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }).round() as u8
}

/// An opaque pixel of a linear colour.
pub fn opaque(linear: impl Into<Vec3>) -> [u8; 4] {
    let linear = linear.into();
    [srgb(linear.x), srgb(linear.y), srgb(linear.z), 255]
}

pub const BLACK: [u8; 4] = [0, 0, 0, 255];
pub const WHITE: [u8; 4] = [255; 4];
pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];

/// Within 1/255.
#[track_caller]
pub fn assert_pixel(found: [u8; 4], expected: [u8; 4]) {
    assert!(
        found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 1),
        "{found:?} is not {expected:?}"
    );
}

/// Every pixel for which `expected` has an answer is within 1/255 of it. It gets the middle of the pixel.
#[track_caller]
pub fn assert_picture(image: &Image, expected: impl Fn(Vec2) -> Option<[u8; 4]>) {
    let mut answers = 0;
    let worked_out = Image::from_fn(image.size(), |x, y| {
        expected(vec2(x as f32, y as f32) + 0.5).inspect(|_| answers += 1).unwrap_or(image.pixel(x, y))
    });
    assert!(answers > image.size().area() / 10, "only {answers} pixels were checked");
    test_support::assert_similar(&test_name(), image, &worked_out, 1, 1.0);
}

/// Within 2%, and a little more for dark values.
#[track_caller]
pub fn assert_near(found: Vec3, expected: impl Into<Vec3>) {
    let expected = expected.into();
    assert!((found - expected).abs().cmple(expected * 0.02 + 0.002).all(), "{found} is not {expected}");
}

/// A picture that is drawn in four unequal tiles.
pub fn in_tiles(renderer: &mut Renderer, view: View<'_>, side: u32) -> chiaro::Result<Image> {
    let mut pixels = vec![[0; 4]; (side * side) as usize];
    let spans = [(0, side / 3), (side / 3, side - side / 3)];
    for ((left, width), (top, height)) in spans.into_iter().flat_map(|across| spans.map(|down| (across, down))) {
        let target = RenderTarget::new((width, height));
        renderer.render_view(&target, &view.tile((side, side), left, top))?;
        let tile = renderer.read_image(&target)?;
        for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
            pixels[((top + y) * side + left + x) as usize] = tile.pixel(x, y);
        }
    }
    Ok(Image::new((side, side), pixels)?)
}

pub fn count(image: &Image, pixel: [u8; 4]) -> usize {
    image.pixels().iter().filter(|&&it| it == pixel).count()
}

/// The inverse of [`srgb`], without its rounding.
pub fn linear(byte: u8) -> f32 {
    let value = f32::from(byte) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// A scene whose picture, at the image's size, is that image.
pub fn showing(image: &Image) -> chiaro::Result<(Scene, NodeId)> {
    let (size, (mut scene, camera)) = (Vec2::from(image.size()), flat_stage(image.size().height as f32));
    // As floats, since drivers decode sRGB only roughly, and a threshold would magnify that.
    let light = image.clone().map(|[r, g, b, _]| Color::linear(linear(r), linear(g), linear(b)));
    let texture = Texture::new(light, Content::Color)?.filter(Filter::Nearest).without_mipmaps();
    scene.add(Mesh::new(Rectangle::new(size.x, size.y), Unlit::textured(texture)));
    Ok((scene, camera))
}

/// Opaque noise, in which one pixel in eight is nearly white.
pub fn noise(size: (u32, u32)) -> Image {
    let mut random = test_support::Random(7);
    Image::from_fn(size, |_, _| {
        let least = if random.below(8) == 0 { 240 } else { 0 };
        [0, 0, 0, 255].map(|floor: usize| (least + random.below(256 - least)).max(floor) as u8)
    })
}

/// How many warnings that hold `text` were logged on this backend.
pub fn warnings_of(text: &str) -> usize {
    LOGGED.with_borrow(|logged| logged.iter().filter(|(_, message)| message.contains(text)).count())
}
