//! How far each mesh reaches. That depends on geometry, instances and materials, which change without the scene
//! knowing, so they are watched here.

use std::collections::BTreeSet;

use chiaro_core::{ResourceId, shared_epoch};
use chiaro_geometry::{Aabb, Geometry, GeometryId, WeakGeometry};
use chiaro_material::{Level, Material};
use chiaro_scene::{Culling, Mesh, Scene};
use glam::{Affine3A, Vec3, Vec3A};
use rustc_hash::FxHashMap;

use super::Bounds;

#[derive(Clone, Copy, Debug)]
struct Traits {
    moves_vertices: bool,
    is_mirror: bool,
    has_own_stages: bool,
}

#[derive(Debug, Default)]
pub(super) struct Reach {
    /// The widest line or point of any mesh seen so far.
    pub pixels: u32,
    /// The nodes that are mirrors, and so reach all that they reflect.
    pub mirrors: BTreeSet<u32>,
    /// The nodes whose materials have their own stages, and so may put their vertices anywhere on the screen.
    pub with_own_stages: BTreeSet<u32>,
    /// Geometry in the scene that has never been edited, and so needs no list of its nodes.
    untouched: FxHashMap<GeometryId, WeakGeometry>,
    /// The nodes whose geometry has been edited or that have instances, with the versions of both.
    volatile: FxHashMap<u32, (u64, u64)>,
    /// Neighbouring nodes mostly share these, which spares locks and look-ups.
    last_geometry: Option<(GeometryId, u64, Aabb)>,
    last_material: Option<(ResourceId, Traits)>,
    material_epoch: u64,
    geometry_epoch: u64,
    instance_epoch: u64,
}

fn versions(mesh: &Mesh) -> Option<(u64, u64)> {
    let (geometry, instances) = (mesh.geometry.version(), mesh.instances.as_ref().map(|it| it.data().version()));
    (geometry > 0 || instances.is_some()).then_some((geometry, instances.unwrap_or(0)))
}

impl Reach {
    pub fn new() -> Self {
        Self { material_epoch: Material::reach_epoch(), ..Self::default() }
    }

    /// Whether every mesh must be measured again.
    pub fn is_outdated(&self) -> bool {
        self.material_epoch != Material::reach_epoch()
    }

    /// The box of the mesh that a node shows, or `None` if there is nothing to draw.
    #[inline]
    pub fn bounds(&mut self, node: u32, mesh: Option<&Mesh>, posed: Option<Aabb>, world: &Affine3A) -> Option<Bounds> {
        match mesh.and_then(versions) {
            Some(versions) => _ = self.volatile.insert(node, versions),
            None if self.volatile.is_empty() => {}
            None => _ = self.volatile.remove(&node),
        }
        for nodes in [&mut self.mirrors, &mut self.with_own_stages] {
            if !nodes.is_empty() {
                nodes.remove(&node);
            }
        }
        let mesh = mesh?;
        let local = self.local_bounds(&mesh.geometry);
        let local = posed.unwrap_or(local);
        let Traits { moves_vertices, is_mirror, has_own_stages } = self.traits(&mesh.material);
        if is_mirror {
            self.mirrors.insert(node);
        }
        if has_own_stages {
            self.with_own_stages.insert(node);
        }
        if local.is_empty() {
            // Invalid geometry is in every view, so that its error is reported.
            return mesh.geometry.error().map(|_| Bounds { center: Vec3A::ZERO, half: Bounds::ENDLESS });
        }
        let (margin, endless) = match mesh.culling {
            Culling::Margin(margin) if margin.is_finite() => (Vec3::splat(margin.max(0.0)), false),
            Culling::Auto => (Vec3::ZERO, moves_vertices),
            _ => (Vec3::ZERO, true),
        };
        let outer = mesh.bounds_around(Aabb::new(local.min - margin, local.max + margin), world);
        let bounds = Bounds::between(outer.min.into(), outer.max.into());
        let half = if endless { Bounds::ENDLESS } else { bounds.half.min(Bounds::ENDLESS) };
        (!outer.is_empty() && bounds.center.is_finite()).then_some(Bounds { half, ..bounds })
    }

    /// The nodes whose geometry or instances were edited since they were measured.
    pub fn outgrown(&mut self, scene: &Scene) -> Vec<u32> {
        let geometry_moved = std::mem::replace(&mut self.geometry_epoch, Geometry::epoch()) != self.geometry_epoch;
        let instances_moved = std::mem::replace(&mut self.instance_epoch, shared_epoch().0) != self.instance_epoch;
        let known = self.untouched.len();
        let mut dropped = 0;
        if geometry_moved {
            self.untouched.retain(|_, geometry| {
                let version = geometry.upgrade().map(|geometry| geometry.version());
                dropped += usize::from(version.is_none());
                version == Some(0)
            });
            self.last_geometry = None;
        }
        let differs = |&node: &u32| {
            let now = scene.at_index(node as usize).and_then(|(_, node)| node.mesh()).and_then(versions);
            now.is_some() && now.as_ref() != self.volatile.get(&node)
        };
        if self.untouched.len() + dropped < known {
            (0..scene.index_bound() as u32).filter(differs).collect()
        } else if geometry_moved || instances_moved {
            self.volatile.keys().copied().filter(differs).collect()
        } else {
            Vec::new()
        }
    }

    #[inline]
    fn local_bounds(&mut self, geometry: &Geometry) -> Aabb {
        let (id, version) = (geometry.id(), geometry.version());
        match self.last_geometry {
            Some((last, last_version, bounds)) if (last, last_version) == (id, version) => bounds,
            _ => {
                if version == 0 {
                    self.untouched.entry(id).or_insert_with(|| geometry.downgrade());
                }
                self.last_geometry.insert((id, version, geometry.bounds())).2
            }
        }
    }

    #[inline]
    fn traits(&mut self, material: &Material) -> Traits {
        match self.last_material {
            Some((last, traits)) if last == material.id() => traits,
            _ => {
                let data = material.data().read();
                self.pixels = self.pixels.max(data.pixel_reach());
                let definition = data.definition();
                let traits = Traits {
                    moves_vertices: definition.moves_vertices(),
                    is_mirror: definition.reflection().is_some(),
                    has_own_stages: matches!(definition.level(), Level::Whole { .. }),
                };
                self.last_material.insert((material.id(), traits)).1
            }
        }
    }
}
