/// The most that one model may take. Past any of them, loading stops with an error that names the limit.
///
/// The defaults admit very large real models, and so several gigabytes of memory. A server should lower them.
///
/// ```no_run
/// use chiaro_assets::{Limits, Loader};
///
/// let limits = Limits::default().bytes(50 << 20).vertices(5_000_000);
/// let model = Loader::new(limits).load("upload.glb")?;
/// # Ok::<(), chiaro_assets::ModelError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in the model's file and all the files that it names, together. The default is 4 GiB.
    pub bytes: u64,
    /// Bytes that are unpacked from them: decompressed meshes, indices, each reading of a glTF accessor, and parsed
    /// JSON and materials. The default is 8 GiB.
    pub decompressed_bytes: u64,
    /// Vertices that are stored. The default is 2²⁷, about 134 million.
    pub vertices: u64,
    /// Steps to cut all concave polygons into triangles, at n² for one of n corners. The default is 2³⁰.
    pub polygon_steps: u64,
    /// Nodes in the scene. The default is 2²², about 4 million.
    pub nodes: u64,
    /// Levels of nodes within nodes. The default is 4,096.
    pub depth: u64,
    /// Pixels in one image. The default is 16,384 × 16,384.
    pub image_pixels: u64,
    /// Pixels in all images together. The default is 2³¹, which is 128 images of 4,096 × 4,096.
    pub pixels: u64,
    /// Poses in all lists of instances together. The default is 2²⁴, about 17 million.
    pub instances: u64,
    /// Vertices that one frame would draw: a mesh's indices count again for each node and instance that shows it. The
    /// default is 2³², about 4 billion.
    pub drawn_vertices: u64,
}

macro_rules! setters {
    ($($name:ident)*) => {$(
        #[doc = concat!("With another [`", stringify!($name), "`](#structfield.", stringify!($name), ").")]
        pub fn $name(self, $name: u64) -> Self {
            Self { $name, ..self }
        }
    )*};
}

impl Limits {
    setters!(bytes decompressed_bytes vertices polygon_steps nodes depth image_pixels pixels instances drawn_vertices);
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            bytes: 4 << 30,
            decompressed_bytes: 8 << 30,
            vertices: 1 << 27,
            polygon_steps: 1 << 30,
            nodes: 1 << 22,
            depth: 1 << 12,
            image_pixels: 1 << 28,
            pixels: 1 << 31,
            instances: 1 << 24,
            drawn_vertices: 1 << 32,
        }
    }
}
