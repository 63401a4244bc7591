//! The parts of glTF's JSON that are read, with the specification's defaults. Indices are checked where they are used.

mod compression;
mod lenient;
mod material;

use std::collections::BTreeMap;

use serde::Deserialize;

pub use self::compression::*;
pub use self::lenient::parse_leniently;
pub use self::material::*;

/// Declares structs whose missing fields take the given default, or their type's.
macro_rules! objects {
    ($(struct $name:ident { $($(#[$attribute:meta])* $field:ident: $ty:ty $(= $default:expr)?,)* })*) => {$(
        #[derive(Debug, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub struct $name {
            $($(#[$attribute])* pub $field: $ty,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: objects!(@default $($default)?),)* }
            }
        }
    )*};
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
}
use objects;

objects! {
    struct Root {
        asset: Asset,
        extensions_used: Vec<String>,
        extensions_required: Vec<String>,
        scene: Option<usize>,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        cameras: Vec<Camera>,
        meshes: Vec<Mesh>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<BufferView>,
        buffers: Vec<Buffer>,
        skins: Vec<Skin>,
        animations: Vec<Animation>,
        extensions: RootExtensions,
    }
    struct RootExtensions {
        #[serde(rename = "KHR_lights_punctual")]
        punctual: Lights,
        #[serde(rename = "KHR_materials_variants")]
        variants: VariantNames,
    }
    struct Lights {
        lights: Vec<Light>,
    }
    struct Light {
        #[serde(rename = "type")]
        kind: String,
        color: [f32; 3] = [1.0; 3],
        intensity: f32 = 1.0,
        range: Option<f32>,
        spot: Spot,
    }
    struct Spot {
        inner_cone_angle: f32,
        outer_cone_angle: f32 = std::f32::consts::FRAC_PI_4,
    }
    struct NodeExtensions {
        #[serde(rename = "KHR_lights_punctual")]
        punctual: NodeLight,
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Instancing,
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
    }
    struct Visibility {
        visible: bool = true,
    }
    struct Instancing {
        attributes: BTreeMap<String, usize>,
    }
    struct NodeLight {
        light: Option<usize>,
    }
    struct Asset {
        version: String,
        min_version: Option<String>,
    }
    struct Scene {
        nodes: Vec<usize>,
    }
    struct Node {
        name: Option<String>,
        children: Vec<usize>,
        mesh: Option<usize>,
        camera: Option<usize>,
        skin: Option<usize>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: [f64; 4] = [0.0, 0.0, 0.0, 1.0],
        scale: [f64; 3] = [1.0; 3],
        weights: Option<Vec<f32>>,
        extensions: NodeExtensions,
    }
    struct Camera {
        name: Option<String>,
        perspective: Option<Lens>,
        orthographic: Option<Lens>,
    }
    struct Lens {
        yfov: f32,
        aspect_ratio: Option<f32>,
        xmag: f32,
        ymag: f32,
        znear: f32,
        zfar: Option<f32>,
    }
    struct Mesh {
        primitives: Vec<Primitive>,
        weights: Vec<f32>,
    }
    struct Primitive {
        attributes: BTreeMap<String, usize>,
        indices: Option<usize>,
        material: Option<usize>,
        mode: u32 = 4,
        targets: Vec<BTreeMap<String, usize>>,
        extensions: PrimitiveExtensions,
    }
    struct PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
        #[serde(rename = "KHR_materials_variants")]
        variants: VariantMappings,
    }
    struct ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: Option<Meshopt>,
    }
    struct Buffer {
        uri: Option<String>,
        extensions: BufferExtensions,
    }
    struct BufferExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: MeshoptBuffer,
    }
    struct MeshoptBuffer {
        /// Whether it is only for readers that cannot decompress.
        fallback: bool,
    }
    struct Skin {
        inverse_bind_matrices: Option<usize>,
        joints: Vec<usize>,
    }
    struct Animation {
        name: Option<String>,
        channels: Vec<Channel>,
        samplers: Vec<Keys>,
    }
    struct Channel {
        sampler: usize = usize::MAX,
        target: Target,
    }
    struct Target {
        node: Option<usize>,
        path: String,
        extensions: TargetExtensions,
    }
    struct TargetExtensions {
        #[serde(rename = "KHR_animation_pointer")]
        pointer: Option<Pointer>,
    }
    struct Pointer {
        pointer: String,
    }
    struct Keys {
        input: usize = usize::MAX,
        output: usize = usize::MAX,
        interpolation: String = "LINEAR".into(),
    }
    struct VariantNames {
        variants: Vec<Variant>,
    }
    struct Variant {
        name: String,
    }
    struct VariantMappings {
        mappings: Vec<Mapping>,
    }
    struct Mapping {
        material: usize = usize::MAX,
        variants: Vec<usize>,
    }
    struct TextureExtensions {
        #[serde(rename = "KHR_texture_transform")]
        transform: Option<TextureTransform>,
    }
    struct TextureTransform {
        offset: [f32; 2],
        rotation: f32,
        scale: [f32; 2] = [1.0; 2],
        tex_coord: Option<u32>,
    }
    struct Texture {
        source: Option<usize>,
        sampler: Option<usize>,
        extensions: TextureSources,
    }
    struct TextureSources {
        #[serde(rename = "KHR_texture_basisu")]
        ktx2: TextureSource,
        #[serde(rename = "EXT_texture_webp")]
        webp: TextureSource,
        #[serde(rename = "MSFT_texture_dds")]
        dds: TextureSource,
    }
    struct TextureSource {
        source: Option<usize>,
    }
    struct Sampler {
        mag_filter: Option<u32>,
        min_filter: Option<u32>,
        wrap_s: Option<u32>,
        wrap_t: Option<u32>,
    }
    struct Image {
        uri: Option<String>,
        buffer_view: Option<usize>,
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(rename_all = "UPPERCASE")]
pub enum AlphaMode {
    #[default]
    Opaque,
    Mask,
    Blend,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextureInfo {
    pub index: usize,
    #[serde(default)]
    pub tex_coord: u32,
    /// Of a normal or an occlusion texture.
    #[serde(alias = "scale")]
    pub strength: Option<f32>,
    #[serde(default)]
    pub extensions: TextureExtensions,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Accessor {
    pub buffer_view: Option<usize>,
    #[serde(default)]
    pub byte_offset: usize,
    pub component_type: u32,
    #[serde(default)]
    pub normalized: bool,
    pub count: usize,
    #[serde(rename = "type")]
    pub shape: String,
    pub sparse: Option<Sparse>,
    /// Takes the place of all but `normalized` and `shape`.
    #[cfg(feature = "draco")]
    #[serde(skip)]
    pub draco: Option<super::draco::Source>,
}

#[derive(Debug, Deserialize)]
pub struct Sparse {
    pub count: usize,
    pub indices: SparsePart,
    pub values: SparsePart,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SparsePart {
    pub buffer_view: usize,
    #[serde(default)]
    pub byte_offset: usize,
    #[serde(default)]
    pub component_type: u32,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct BufferView {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: Option<usize>,
    #[serde(default)]
    pub extensions: ViewExtensions,
}

impl Root {
    /// A primitive's own material and those of its variants, as far as they exist.
    pub fn materials_of(&self, primitive: &Primitive) -> impl Iterator<Item = &Material> {
        let variants = primitive.extensions.variants.mappings.iter().map(|mapping| mapping.material);
        primitive.material.into_iter().chain(variants).filter_map(|index| self.materials.get(index))
    }
}

impl TextureInfo {
    /// The number of the `TEXCOORD` attribute that it is sampled at.
    pub fn uv_set(&self) -> u32 {
        self.extensions.transform.as_ref().and_then(|transform| transform.tex_coord).unwrap_or(self.tex_coord)
    }
}

impl Target {
    /// What a channel changes, whether it names a node or has a pointer: the path of a list, a place in that list, and
    /// the path within that item.
    pub fn address(&self) -> Option<(&str, usize, &str)> {
        let Some(Pointer { pointer }) = &self.extensions.pointer else {
            return Some(("nodes", self.node?, &self.path));
        };
        ["nodes", "materials", "cameras", "meshes", "extensions/KHR_lights_punctual/lights"].into_iter().find_map(
            |list| {
                let (index, property) =
                    pointer.strip_prefix('/')?.strip_prefix(list)?.strip_prefix('/')?.split_once('/')?;
                Some((list, index.parse().ok()?, property))
            },
        )
    }
}
