//! Which versions and extensions of glTF are read.

use super::json;
use crate::error::{Parsed, needs_feature};
use crate::import::Import;

/// WebP and DDS are among them in every build: core's decoder says so itself if it lacks its feature.
const EXTENSIONS: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_transform",
    // These two hold facts such as the author, which do not change the picture.
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MSFT_texture_dds",
];

/// Each with its cargo feature, and whether that is on.
const FEATURED_EXTENSIONS: &[(&str, &str, bool)] = &[
    ("EXT_meshopt_compression", "meshopt", cfg!(feature = "meshopt")),
    ("KHR_draco_mesh_compression", "draco", cfg!(feature = "draco")),
    ("KHR_meshopt_compression", "meshopt", cfg!(feature = "meshopt")),
    ("KHR_texture_basisu", "ktx2", cfg!(feature = "ktx2")),
];

/// Refuses a file that requires what is not read, and warns of what it only uses.
pub fn check(root: &json::Root, import: &Import<'_>) -> Parsed<()> {
    let json::Asset { version, min_version } = &root.asset;
    if version.is_empty() {
        return Err("it has no `asset.version`, so it is not a glTF file".into());
    }
    if version.split('.').next() != Some("2") || min_version.as_ref().is_some_and(|least| least != "2.0") {
        return Err(format!("it needs glTF {:?}, and only 2.0 is read", min_version.as_ref().unwrap_or(version)));
    }
    for name in &root.extensions_required {
        if let Some(lack) = lack(name, "which") {
            return Err(format!("it requires the extension {name:?}, {lack}"));
        }
    }
    for lack in root.extensions_used.iter().filter_map(|name| lack(name, &format!("the extension {name:?}"))) {
        import.warn(format_args!("{lack}, and is ignored"));
    }
    Ok(())
}

/// A sentence about `subject` that says why an extension is not read, if it is not.
fn lack(name: &str, subject: &str) -> Option<String> {
    match FEATURED_EXTENSIONS.iter().find(|(known, ..)| *known == name) {
        Some((_, feature, is_on)) => (!is_on).then(|| needs_feature(subject, feature)),
        None => (!EXTENSIONS.contains(&name)).then(|| format!("{subject} is not supported")),
    }
}
