//! `EXT_mesh_gpu_instancing`.

use std::collections::BTreeMap;

use chiaro_scene::Instances;
use glam::{Affine3A, Quat, Vec3, Vec4};

use super::document::{Document, item};
use super::primitive::attribute;
use crate::budget::Limit;
use crate::error::{Parsed, Within};

/// The poses at which a node's mesh is drawn, if it gives any.
pub fn instances(document: &Document<'_>, attributes: &BTreeMap<String, usize>) -> Parsed<Option<Instances>> {
    let mut count = None;
    for (name, &index) in attributes {
        let own = item(&document.root.accessors, index, "accessor").within(name)?.count;
        let first = *count.get_or_insert(own);
        if own != first {
            return Err(format!("{name} has {own} elements, but another attribute has {first}"));
        }
    }
    let Some(count) = count else { return Ok(None) };
    document.import.budget.spend(Limit::Instances, count)?;
    document.import.budget.spend(Limit::DecompressedBytes, count.saturating_mul(size_of::<Affine3A>()))?;

    let translations = attribute::<3, Vec3>(document, attributes, "TRANSLATION")?.unwrap_or_default();
    let rotations = attribute::<4, Vec4>(document, attributes, "ROTATION")?.unwrap_or_default();
    let scales = attribute::<3, Vec3>(document, attributes, "SCALE")?.unwrap_or_default();
    Ok(Some(Instances::new((0..count).map(|at| {
        Affine3A::from_scale_rotation_translation(
            scales.get(at).copied().unwrap_or(Vec3::ONE),
            Quat::from_vec4(rotations.get(at).map_or(Vec4::W, |rotation| rotation.normalize_or(Vec4::W))),
            translations.get(at).copied().unwrap_or_default(),
        )
    }))))
}
