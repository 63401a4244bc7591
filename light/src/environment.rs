use std::f32::consts::{PI, TAU};
use std::path::Path;

use chiaro_core::gpu::Dimension;
use chiaro_core::texture::{Content, TextureError, TextureStore};
use chiaro_core::{LoadProgress, Result, Shared, Texture};
use glam::{Quat, Vec2, Vec3};

/// Light this many times the mean is taken out of the picture and applied as [`Spark`]s. Sampling would find it only now
/// and then, which shows as fireflies, and half floats may not hold it.
const SPARK_CONTRAST: f32 = 200.0;
const BRIGHTEST_TEXEL: f32 = 30_000.0;

/// A small, very bright part of an environment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spark {
    /// The unit direction to it.
    pub direction: Vec3,
    /// Its radiance above the ceiling, times its solid angle.
    pub power: Vec3,
}

/// What renderers filter an [`Environment`] from.
#[derive(Debug)]
#[non_exhaustive]
pub struct EnvironmentData {
    /// The panorama or cube map.
    pub texture: Texture,
    /// The mip level to read, which is fine enough for reflections.
    pub level: u32,
    /// The most of each channel that is taken from that level. The rest is in the sparks.
    pub ceiling: f32,
    /// At most [`MOST_SPARKS`](Self::MOST_SPARKS).
    pub sparks: Vec<Spark>,
}

impl EnvironmentData {
    /// The length of the list of sparks in a shader.
    pub const MOST_SPARKS: usize = 32;
}

/// Light from every direction, taken from a picture. Clones share the picture and its filtered copies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Environment {
    /// A factor on its light.
    pub intensity: f32,
    /// How it is turned.
    pub rotation: Quat,
    data: Shared<EnvironmentData>,
}

impl Environment {
    /// An environment from an equirectangular panorama, whose middle is +X, or from a cube map as a sky box shows it.
    /// Later writes to the texture are not followed.
    pub fn new(texture: impl Into<Texture>) -> Result<Self> {
        let texture = texture.into();
        let store = texture.store().read();
        if store.is_target() {
            return Err(TextureError::NotReadable.into());
        }
        let widest = if store.dimension() == Dimension::Cube { 512 } else { 2048 };
        let level = (0..).take_while(|&level| store.size().mip(level).width > widest).count() as u32;
        let mean = patches(&store, level).map(|(_, radiance, angle)| radiance.max_element() * angle).sum::<f32>()
            / (2.0 * TAU);
        let ceiling = (mean * SPARK_CONTRAST).min(BRIGHTEST_TEXEL);
        let excess = patches(&store, level).filter(|(_, radiance, _)| radiance.max_element() > ceiling);
        let sparks = gather(excess.map(|(direction, radiance, angle)| Spark {
            direction,
            power: (radiance - ceiling).max(Vec3::ZERO) * angle,
        }));
        drop(store);
        Ok(Self {
            intensity: 1.0,
            rotation: Quat::IDENTITY,
            data: Shared::new(EnvironmentData { texture, level, ceiling, sparks }),
        })
    }

    /// An environment from an equirectangular file, best HDR or EXR.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Texture::load_as(path, Content::PackedColor)?)
    }

    /// The same from a URL, as [`Texture::load_async`] takes it.
    pub async fn load_async(url: &str, report: impl FnMut(LoadProgress)) -> Result<Self> {
        Self::new(Texture::load_async(url, Content::PackedColor, report).await?)
    }

    /// A neutral photographer's studio, with soft boxes in front, to the side and overhead.
    pub fn studio() -> Self {
        static STUDIO: std::sync::LazyLock<Environment> = std::sync::LazyLock::new(|| {
            let panorama = chiaro_core::Image::from_fn((512, 256), |x, y| {
                crate::studio::radiance(panorama_direction(
                    (Vec2::new(x as f32, y as f32) + 0.5) / Vec2::new(512.0, 256.0),
                ))
            });
            Texture::new(panorama, Content::PackedColor).and_then(Environment::new).expect("the studio's size is valid")
        });
        STUDIO.clone()
    }

    /// The same with a factor on its light.
    pub fn intensity(self, intensity: f32) -> Self {
        Self { intensity, ..self }
    }

    /// The same, turned.
    pub fn rotated(self, rotation: Quat) -> Self {
        Self { rotation, ..self }
    }

    /// The shared picture, for renderers.
    #[doc(hidden)]
    pub fn data(&self) -> &Shared<EnvironmentData> {
        &self.data
    }
}

fn panorama_direction(uv: Vec2) -> Vec3 {
    let (around, (sin, cos)) = (Vec2::from_angle((uv.x - 0.5) * TAU), (uv.y * PI).sin_cos());
    Vec3::new(around.x * sin, cos, around.y * sin)
}

/// The direction, radiance and solid angle of each texel of a level.
fn patches(store: &TextureStore, level: u32) -> impl Iterator<Item = (Vec3, Vec3, f32)> {
    let (size, is_cube) = (store.size().mip(level), store.dimension() == Dimension::Cube);
    let texels = (0..store.dimension().layers())
        .flat_map(move |face| (0..size.height).flat_map(move |y| (0..size.width).map(move |x| (face, x, y))));
    texels.map(move |(face, x, y)| {
        let uv = (Vec2::new(x as f32, y as f32) + 0.5) / Vec2::from(size);
        let (direction, whole_image) = if is_cube {
            let (ahead, up) = crate::shadow::CUBE_FACES[face as usize];
            let (direction, length) =
                (ahead + ahead.cross(up) * (2.0 * uv.x - 1.0) - up * (2.0 * uv.y - 1.0)).normalize_and_length();
            (direction, 4.0 / length.powi(3))
        } else {
            (panorama_direction(uv), TAU * PI * (uv.y * PI).sin())
        };
        (direction, store.linear_texel(face, level, x, y).rgb().max(Vec3::ZERO), whole_image / size.area() as f32)
    })
}

/// Joins sparks that lie close together, strongest first, into a short list with the same total power.
fn gather(sparks: impl Iterator<Item = Spark>) -> Vec<Spark> {
    let mut all: Vec<_> = sparks.collect();
    all.sort_by(|a, b| b.power.element_sum().total_cmp(&a.power.element_sum()));
    let mut kept: Vec<Spark> = Vec::new();
    for spark in all {
        let is_full = kept.len() == EnvironmentData::MOST_SPARKS;
        let nearest = kept
            .iter_mut()
            .max_by(|a, b| a.direction.dot(spark.direction).total_cmp(&b.direction.dot(spark.direction)));
        match nearest.filter(|it| is_full || it.direction.dot(spark.direction) > 3_f32.to_radians().cos()) {
            Some(it) => {
                let share = spark.power.element_sum() / (it.power + spark.power).element_sum();
                *it = Spark {
                    direction: it.direction.lerp(spark.direction, share).normalize_or(it.direction),
                    power: it.power + spark.power,
                };
            }
            None => kept.push(spark),
        }
    }
    kept
}
