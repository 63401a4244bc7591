//! Makes the meshes of caps and their outlines.

use std::rc::Rc;

use chiaro_core::Color;
use chiaro_geometry::{Aabb, ClipPlane, Geometry, GeometryId, Topology};
use chiaro_material::{Material, Style, Unlit};
use chiaro_scene::{Clipping, Mesh, SectionCaps, Transform};
use glam::{Affine3A, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cut::{Cut, Paint};
use super::{CapStyle, PlaneSet, PlaneSetId, plane_bits};
use crate::resources::{Interned, MaterialKey, MaterialKeys};
use crate::tracking::{Bounds, Tracker};

/// The pixels by which a cap is lifted over one that it overlaps. It is more than vertices are rounded by.
const LIFT: f32 = 0.125;
const HIGHEST_RANK: u32 = 16;
/// Each cap is compared with no more than this many of the largest.
const MOST_COMPARED: usize = 2048;

pub(crate) struct Cap {
    /// The node whose cut it closes.
    pub owner: u32,
    pub mesh: Mesh,
    pub world: Affine3A,
    /// That of the instance.
    pub color: Color,
    pub set: PlaneSetId,
    pub kind: CapKind,
    /// `None` if it covers nothing. It is then drawn only so that its pipelines exist before a plane moves.
    pub bounds: Option<Aabb>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CapKind {
    Surface,
    Outline,
}

#[derive(PartialEq, Eq, Hash)]
struct CutKey {
    geometry: (GeometryId, u64),
    pose_version: Option<u64>,
    plane: [u32; 4],
    paint: Paint,
}

/// What decides the pipelines of a cap and its outline.
#[derive(PartialEq, Eq, Hash)]
struct PipelineKind {
    material: Interned<MaterialKey>,
    is_mirrored: bool,
    shadows: [bool; 2],
    has_outline: bool,
}

/// What is kept from one change to the next, so that a cap which has not changed is not made again.
#[derive(Default)]
pub(super) struct CapStore {
    cuts: FxHashMap<CutKey, Option<Rc<Cut>>>,
    empty: Option<Rc<Cut>>,
    outline_materials: Vec<((Color, f32), Material)>,
}

/// A cut in its place, before its rank is known.
struct Placed<'a> {
    owner: u32,
    mesh: &'a Mesh,
    material: &'a Material,
    clipping: &'a Clipping,
    world: Affine3A,
    color: Color,
    normal: Vec3,
    other_planes: Vec<ClipPlane>,
    cut: Rc<Cut>,
}

pub(super) struct CapMaker<'a> {
    tracker: &'a Tracker,
    materials: &'a mut MaterialKeys,
    old: CapStore,
    new: CapStore,
    placed: Vec<Placed<'a>>,
    kinds: FxHashSet<PipelineKind>,
}

impl<'a> CapMaker<'a> {
    pub fn new(tracker: &'a Tracker, materials: &'a mut MaterialKeys, mut old: CapStore) -> Self {
        let new = CapStore { empty: old.empty.take(), ..CapStore::default() };
        Self { tracker, materials, old, new, placed: Vec::new(), kinds: FxHashSet::default() }
    }

    /// Adds the caps that one plane gives a mesh and its instances.
    pub fn add(
        &mut self,
        owner: u32,
        mesh: &'a Mesh,
        bounds: &Bounds,
        (clipping, plane): (&'a Clipping, &ClipPlane),
        other_planes: impl Fn() -> Vec<ClipPlane>,
    ) {
        let Some(material) = clipping.cap_material(mesh) else { return };
        if mesh.geometry.data().topology() != Topology::Triangles {
            return;
        }
        let node_world = *self.tracker.world(owner);
        let place = |world, color, cut| Placed {
            owner,
            mesh,
            material,
            clipping,
            world,
            color,
            normal: -plane.normal(),
            other_planes: other_planes(),
            cut,
        };
        if self.is_first_of_its_kind(mesh, material, clipping, &node_world) {
            let empty = self.new.empty.get_or_insert_with(|| Rc::new(Cut::empty())).clone();
            self.placed.push(place(node_world, Color::WHITE, empty));
        }
        if !crosses(plane, &Aabb::new(bounds.min().into(), bounds.max().into())) {
            return;
        }

        let paint = if clipping.caps == SectionCaps::Own { Paint::FromSurface } else { Paint::Planar };
        let instances = mesh.instances.as_ref().map(|instances| instances.data().read());
        let transforms = instances.as_ref().map_or(&[Affine3A::IDENTITY][..], |data| data.transforms());
        let colors = instances.as_ref().and_then(|data| data.colors()).filter(|_| paint == Paint::FromSurface);
        for (index, local) in transforms.iter().enumerate() {
            let world = node_world * *local;
            if let Some(cut) = self.cut(owner, mesh, plane.relative_to(&world), paint) {
                self.placed.push(place(world, colors.map_or(Color::WHITE, |colors| colors[index]), cut));
            }
        }
    }

    fn is_first_of_its_kind(
        &mut self,
        mesh: &Mesh,
        material: &Material,
        clipping: &Clipping,
        world: &Affine3A,
    ) -> bool {
        self.kinds.insert(PipelineKind {
            material: self.materials.batch_key(material).material.clone(),
            is_mirrored: Transform::mirrors(world),
            shadows: [mesh.casts_shadows, mesh.receives_shadows],
            has_outline: clipping.outline_width > 0.0,
        })
    }

    fn cut(&mut self, owner: u32, mesh: &Mesh, plane: ClipPlane, paint: Paint) -> Option<Rc<Cut>> {
        let posed = self.tracker.posed(owner);
        if !crosses(&plane, &posed.map_or_else(|| mesh.geometry.bounds(), |posed| posed.pose.bounds)) {
            return None;
        }
        // Meshes that share a geometry may each have a pose of their own.
        let shape = posed.map_or(&mesh.geometry, |posed| posed.geometry(mesh));
        let key = CutKey {
            geometry: (shape.id(), shape.version()),
            pose_version: posed.map(|posed| posed.version),
            plane: plane_bits(&plane),
            paint,
        };
        let make = |key: &CutKey| {
            self.old.cuts.remove(key).unwrap_or_else(|| Cut::new(&mesh.geometry, shape, plane, paint).map(Rc::new))
        };
        self.new.cuts.entry(key).or_insert_with_key(make).clone()
    }

    /// Returns the caps, and adds the planes of each to `sets`.
    pub fn finish(mut self, sets: &mut Vec<PlaneSet>) -> (Vec<Cap>, CapStore) {
        let mut placed = std::mem::take(&mut self.placed);
        let area = |placed: &Placed<'_>| placed.cut.section.as_ref().map_or(0.0, |cut| cut.area_after(&placed.world));
        // The bits of a number that is not negative sort as the number does.
        placed.sort_by_cached_key(|placed| std::cmp::Reverse(area(placed).abs().to_bits()));
        let bounds: Vec<_> = placed.iter().map(Placed::bounds).collect();
        let ranks = ranks(&bounds);
        let above_all = ranks.iter().map(|rank| rank.height + 1).max().unwrap_or(0);

        let mut caps = Vec::new();
        for ((placed, bounds), rank) in placed.iter().zip(bounds).zip(ranks) {
            let Placed { owner, world, normal, clipping, .. } = *placed;
            let mut add = |kind, geometry: &Geometry, material: Material, color, style| {
                let mesh = Mesh::new(geometry, material)
                    .casts_shadows(placed.mesh.casts_shadows)
                    .receives_shadows(placed.mesh.receives_shadows);
                caps.push(Cap { owner, mesh, world, color, set: PlaneSetId(sets.len() as u32), kind, bounds });
                sets.push(PlaneSet { planes: placed.other_planes.clone(), has_caps: true, cap: Some(style) });
            };
            let hatch = hatch_direction(normal, rank) / clipping.hatch_spacing.unwrap_or(f32::INFINITY);
            let hatch = if hatch.is_finite() { hatch } else { Vec3::ZERO };
            let style = CapStyle { normal, lift: LIFT * rank.height as f32, line_width: 0.0, hatch };
            add(CapKind::Surface, &placed.cut.cap, placed.material.clone(), placed.color, style);
            if clipping.outline_width > 0.0 {
                let line_width = clipping.outline_width;
                let style = CapStyle { normal, lift: LIFT * above_all as f32, line_width, hatch: Vec3::ZERO };
                add(CapKind::Outline, &placed.cut.outline, self.outline_material(clipping), Color::WHITE, style);
            }
        }
        (caps, self.new)
    }

    fn outline_material(&mut self, clipping: &Clipping) -> Material {
        let look = (clipping.outline_color, clipping.outline_width);
        let find = |store: &CapStore| {
            store.outline_materials.iter().find(|(known, _)| *known == look).map(|(_, material)| material.clone())
        };
        find(&self.new).unwrap_or_else(|| {
            let material = find(&self.old).unwrap_or_else(|| Unlit::new(look.0).line_width(look.1).into());
            self.new.outline_materials.push((look, material.clone()));
            material
        })
    }
}

impl Placed<'_> {
    fn bounds(&self) -> Option<Aabb> {
        self.cut.section.as_ref().map(|_| self.cut.cap.bounds().transformed(&self.world))
    }
}

fn crosses(plane: &ClipPlane, bounds: &Aabb) -> bool {
    plane.distance(bounds.center()).abs() <= plane.normal().abs().dot(bounds.half_extents()) * 1.000_01
}

/// How a cap stands out from the larger ones that it may overlap.
#[derive(Clone, Copy)]
struct Rank {
    /// Above all of theirs, so that a part within another shows though their caps lie in one plane.
    height: u32,
    /// Whether its hatching leans the other way. In a drawing, that of neighbouring parts does.
    leans_back: bool,
}

/// Of caps from the largest to the smallest.
fn ranks(boxes: &[Option<Aabb>]) -> Vec<Rank> {
    let mut ranks: Vec<Rank> = Vec::with_capacity(boxes.len());
    for own in boxes {
        let mut rank = Rank { height: 0, leans_back: false };
        let mut most_shared = f32::NEG_INFINITY;
        for (other, other_rank) in boxes.iter().zip(&ranks).take(MOST_COMPARED) {
            let Some((own, other)) = own.zip(*other) else { continue };
            let shared = own.max.min(other.max) - own.min.max(other.min);
            if shared.min_element() < -1e-4 * other.size().max_element() {
                continue;
            }
            rank.height = rank.height.max(other_rank.height + 1).min(HIGHEST_RANK);
            if shared.element_sum() >= most_shared {
                most_shared = shared.element_sum();
                rank.leans_back = !other_rank.leans_back;
            }
        }
        ranks.push(rank);
    }
    ranks
}

/// At 45° to the horizon.
fn hatch_direction(normal: Vec3, rank: Rank) -> Vec3 {
    let level = Vec3::Y.cross(normal).try_normalize().unwrap_or(Vec3::X);
    let rising = normal.cross(level) * if rank.leans_back { -1.0 } else { 1.0 };
    (level + rising).normalize_or_zero()
}
