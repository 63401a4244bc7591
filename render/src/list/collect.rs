//! Finds the visible meshes, and groups those that can share a draw.

use chiaro_core::{Address, Color};
use chiaro_geometry::GeometryId;
use chiaro_scene::Transform;
use glam::{Affine3A, Mat3A, Vec3A};
use rustc_hash::FxHashMap;

use super::group::{self, Candidate, Copies, GroupKey};
use super::slices::SliceSpan;
use super::sort::{Group, Item, Sorter, sort_blended, sortable};
use super::{Context, Fault, Request};
use crate::resources::{BatchKey, DrawMode, Interned};
use crate::sections::{CapKind, PlaneSetId};
use crate::tracking::{Bounds, Frustum};

/// The group of a mesh's surface or lines, and that of the wireframe over it.
type Groups = [Option<u32>; 2];

#[derive(Default)]
pub(super) struct Visible {
    pub groups: Vec<Group>,
    /// Group by group, each from near to far.
    pub opaque: Vec<Item>,
    /// From far to near.
    pub blended: Vec<Item>,
    pub poses: Vec<(Affine3A, Color)>,
    group_of: FxHashMap<GroupKey, u32>,
    /// Each node in view, with its depth.
    found: Vec<(u32, f32, SliceSpan)>,
    sorter: Sorter,
}

/// What decides the groups of a plain node, besides its material.
#[derive(Clone, Copy, PartialEq)]
struct PlainKey {
    geometry: GeometryId,
    order: i32,
    mirrored: bool,
    receives_shadows: bool,
    slices: SliceSpan,
    planes: Option<PlaneSetId>,
}

/// The last plain node. Neighbouring nodes mostly fall into the same groups, which spares looking those up.
#[derive(Clone, Copy)]
struct LastPlain {
    key: PlainKey,
    material: Address,
    groups: Groups,
}

impl Visible {
    /// Returns the first node that cannot be drawn.
    pub fn collect(&mut self, context: &mut Context<'_>, request: &Request) -> Option<(u32, Fault)> {
        let view = &request.view;
        let margin = context.tracker.pixel_reach() * view.snap.unwrap_or(1.0) + 1.0;
        let frustum = Frustum::new(&view.viewpoint, margin);
        let frustum = if context.settings.culling { frustum } else { frustum.everything() };
        let is_sliced = view.slices.count() > 1;
        let mut found = std::mem::take(&mut self.found);
        context.tracker.query(&frustum, |node, bounds| {
            let depth = frustum.depth(bounds.center);
            let slices = if is_sliced {
                view.slices.between(depth - frustum.reach(bounds), depth + frustum.reach(bounds))
            } else {
                SliceSpan::default()
            };
            found.push((node, depth, slices));
        });

        self.groups.clear();
        self.group_of.clear();
        self.opaque.clear();
        self.blended.clear();
        self.poses.clear();
        let mut last_plain = None;
        let mut first_fault: Option<(u32, Fault)> = None;
        for (index, depth, slices) in found.drain(..) {
            let Some(node) = context.node_on(index, view.viewpoint.layers()) else { continue };
            let Some(mesh) = node.mesh() else { continue };
            if !request.selection.includes(index)
                || !request.selection.subset_has(index)
                || !request.purpose.accepts_mesh(mesh)
            {
                continue;
            }
            let candidate = Candidate { index, node, mesh, slices };
            let item = Item { group: 0, node: index, pose: None, depth: sortable(depth) };
            let added = if mesh.instances.is_none() && mesh.billboard.is_none() && view.snap.is_none() {
                self.add_plain(context, request, candidate, item, &mut last_plain)
            } else {
                self.add_posed(context, request, candidate, item, &frustum)
            };
            if let Err(fault) = added
                && first_fault.as_ref().is_none_or(|(first, _)| index < *first)
            {
                first_fault = Some((index, fault));
            }
        }
        self.found = found;
        let cap_fault = self.add_caps(context, request, &frustum).err();
        self.sorter.sort_opaque(&self.groups, &mut self.opaque);
        sort_blended(&self.groups, &mut self.blended);
        first_fault.or(cap_fault)
    }

    /// The neighbours of one group among some items.
    pub fn runs<'a>(&'a self, items: &'a [Item]) -> impl Iterator<Item = (&'a Group, &'a [Item])> {
        items.chunk_by(|a, b| a.group == b.group).map(|run| (&self.groups[run[0].group as usize], run))
    }

    /// The world matrix and the colour of an item.
    #[inline]
    pub fn pose(&self, context: &Context<'_>, item: Item) -> (Affine3A, Color) {
        match item.pose {
            Some(index) => self.poses[index as usize],
            None => (*context.tracker.world(item.node), Color::WHITE),
        }
    }

    fn add_caps(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        frustum: &Frustum,
    ) -> Result<(), (u32, Fault)> {
        let view = &request.view;
        for (index, cap) in context.sections.caps() {
            let Some(node) = context.node_on(cap.owner, view.viewpoint.layers()) else { continue };
            let bounds = cap.bounds.map(|bounds| Bounds::between(bounds.min.into(), bounds.max.into()));
            let is_wanted = request.selection.includes(cap.owner)
                && request.selection.subset_has(index)
                && request.purpose.accepts_mesh(&cap.mesh)
                && (cap.kind == CapKind::Surface || request.purpose.draws_overlays())
                && bounds.is_none_or(|bounds| frustum.touches(&bounds));
            if !is_wanted {
                continue;
            }
            let depth = frustum.depth(bounds.map_or(cap.world.translation, |bounds| bounds.center));
            let reach = bounds.map_or(0.0, |bounds| frustum.reach(&bounds));
            let slices = view.slices.between(depth - reach, depth + reach);
            let candidate = Candidate { index, node, mesh: &cap.mesh, slices };
            let copies = Copies::Items { colored: true };
            let groups = self
                .groups_for(context, request, candidate, copies, Transform::mirrors(&cap.world))
                .map_err(|fault| (cap.owner, fault))?;
            let item = Item { group: 0, node: index, pose: Some(self.poses.len() as u32), depth: sortable(depth) };
            self.push(groups, item, request.selection.material_of(&cap.mesh).data().address());
            self.poses.push((cap.world, cap.color));
        }
        Ok(())
    }

    #[inline]
    fn add_plain(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        candidate: Candidate<'_>,
        item: Item,
        last_plain: &mut Option<LastPlain>,
    ) -> Result<(), Fault> {
        let mesh = candidate.mesh;
        let material = request.selection.material_of(mesh);
        let address = material.data().address();
        let key = PlainKey {
            geometry: mesh.geometry.id(),
            order: candidate.node.render_order(),
            mirrored: Transform::mirrors(context.tracker.world(item.node)),
            receives_shadows: mesh.receives_shadows,
            slices: candidate.slices,
            planes: context.sections.set_of(item.node),
        };
        if let Some(last) = last_plain
            && last.key == key
            && mesh.deformation.is_none()
            && (last.material == address || self.serve(last.groups, context.resources.materials.batch_key(material)))
        {
            self.push(last.groups, item, address);
            return Ok(());
        }
        let groups = self.groups_for(context, request, candidate, Copies::Items { colored: false }, key.mirrored)?;
        let is_mirror = groups[0].is_some_and(|group| self.groups[group as usize].key.mirror.is_some());
        let can_be_shared = !is_mirror && mesh.deformation.is_none();
        *last_plain = can_be_shared.then_some(LastPlain { key, material: address, groups });
        self.push(groups, item, address);
        Ok(())
    }

    /// Whether the groups of one material serve another with this key.
    #[inline]
    fn serve(&self, groups: Groups, batch: &Interned<BatchKey>) -> bool {
        let key = groups[0].map(|group| &self.groups[group as usize].key);
        key.is_some_and(|key| key.batch == *batch && key.only_material.is_none())
    }

    /// Adds a mesh that has instances, turns to the camera or lies on the pixel grid.
    fn add_posed(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        candidate: Candidate<'_>,
        item: Item,
        frustum: &Frustum,
    ) -> Result<(), Fault> {
        let mesh = candidate.mesh;
        let world = *context.tracker.world(item.node);
        let material = request.selection.material_of(mesh).data().address();
        if mesh.instances.is_some() && mesh.billboard.is_none() {
            let groups = self.groups_for(context, request, candidate, Copies::Instances, Transform::mirrors(&world))?;
            // Blended instances must be sorted, and points use the draw's instances for themselves.
            let mut keys = groups.into_iter().flatten().map(|group| &self.groups[group as usize].key);
            let geometries = &context.resources.geometries;
            if !keys.any(|key| key.blended || geometries.get(key.mesh).layout.mode == DrawMode::Points) {
                self.push(groups, item, material);
                return Ok(());
            }
        }

        let instances = mesh.instances.as_ref().map(|instances| instances.data().read());
        let transforms = instances.as_ref().map_or(&[Affine3A::IDENTITY][..], |data| data.transforms());
        let colors = instances.as_ref().and_then(|data| data.colors());
        let copies = Copies::Items { colored: colors.is_some() };
        let bounds = mesh.geometry.bounds();
        let camera = Mat3A::from_quat(request.view.viewpoint.rotation());
        let mut by_handedness = [None; 2];
        for (index, local) in transforms.iter().enumerate().filter(|(_, local)| local.is_finite()) {
            let pose = world * *local;
            let pose = mesh.billboard.map_or(pose, |billboard| billboard.orient(&pose, &camera));
            let pose = request.view.snap.map_or(pose, |scale| snapped(pose, bounds.min.into(), scale));
            let mirrored = Transform::mirrors(&pose);
            let groups = match by_handedness[usize::from(mirrored)] {
                Some(groups) => groups,
                None => self.groups_for(context, request, candidate, copies, mirrored)?,
            };
            by_handedness[usize::from(mirrored)] = Some(groups);
            let depth = sortable(frustum.depth(pose.transform_point3a(bounds.center().into())));
            self.push(groups, Item { pose: Some(self.poses.len() as u32), depth, ..item }, material);
            self.poses.push((pose, colors.map_or(Color::WHITE, |colors| colors[index])));
        }
        Ok(())
    }

    fn groups_for(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        candidate: Candidate<'_>,
        copies: Copies,
        mirrored: bool,
    ) -> Result<Groups, Fault> {
        let material = request.selection.material_of(candidate.mesh).data().address();
        let keys = group::keys_of(context, request, candidate, copies, mirrored)?;
        Ok(keys.map(|key| {
            let index = self.group_of.entry(key?).or_insert_with_key(|key| {
                self.groups.push(Group::new(key.clone(), material));
                self.groups.len() as u32 - 1
            });
            Some(*index)
        }))
    }

    #[inline]
    fn push(&mut self, groups: Groups, item: Item, material: Address) {
        for index in groups.into_iter().flatten() {
            let group = &mut self.groups[index as usize];
            group.add(&item, material);
            let items = if group.key.blended { &mut self.blended } else { &mut self.opaque };
            items.push(Item { group: index, ..item });
        }
    }
}

/// Moves a pose that is not rotated, so that a corner of its mesh lies on the pixel grid.
fn snapped(pose: Affine3A, corner: Vec3A, pixels_per_unit: f32) -> Affine3A {
    if pose.x_axis.y != 0.0 || pose.y_axis.x != 0.0 {
        return pose;
    }
    let pixels = pose.transform_point3a(corner) * pixels_per_unit;
    Affine3A { translation: pose.translation + ((pixels.round() - pixels) / pixels_per_unit).with_z(0.0), ..pose }
}
