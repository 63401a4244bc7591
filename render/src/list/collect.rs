//! Finds the visible meshes, and groups those that can share a draw.

use chiaro_core::gpu::{Compare, DepthBias, Device};
use chiaro_core::{Address, Color};
use chiaro_geometry::{GeometryId, Topology};
use chiaro_material::{Blending, Level};
use chiaro_scene::{Mesh, Node, Transform};
use glam::{Affine3A, Mat3A, Vec3A};
use rustc_hash::FxHashMap;

use super::sort::{Sorter, Spread, sort_blended, sortable};
use super::{Context, Fault, Request};
use crate::resources::{Form, Interned, Look, MeshKey, Morphs, Wire};
use crate::shading::{Deforms, Purpose};
use crate::tracking::Frustum;

/// Which part of a mesh's appearance a draw is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Whole,
    /// The surface under a wireframe, pushed back by this many pixels.
    Recessed(u16),
    Overlay,
}

/// What the instances of a draw are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Copies {
    /// Items, which have colours or not.
    Items { colored: bool },
    /// The uploaded instances of a single item.
    Instances,
}

/// What items must have in common to share a draw.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct GroupKey {
    pub look: Interned<Look>,
    pub mesh: MeshKey,
    pub part: Part,
    pub copies: Copies,
    pub order: i32,
    pub mirrored: bool,
    pub blended: bool,
    pub receives_shadows: bool,
    pub deforms: Deforms,
    /// Set for a mirror, which has a picture of its own.
    mirror: Option<u32>,
    /// Set for a whole shader, whose values cannot differ within a draw.
    only_material: Option<Address>,
}

pub(super) struct Group {
    pub key: GroupKey,
    /// Whether its items have more than one material.
    pub mixed: bool,
    material: Address,
    pub spread: Spread,
}

/// One thing to draw.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub group: u32,
    pub node: u32,
    /// An index into [`Visible::poses`], if the node's own matrix does not serve.
    pub pose: Option<u32>,
    /// Sorts as the distance from the camera does.
    pub depth: u32,
}

#[derive(Default)]
pub(super) struct Visible {
    pub groups: Vec<Group>,
    /// Group by group, each from near to far.
    pub opaque: Vec<Item>,
    /// From far to near.
    pub blended: Vec<Item>,
    pub poses: Vec<(Affine3A, Color)>,
    group_of: FxHashMap<GroupKey, u32>,
    found: Vec<(u32, f32)>,
    sorter: Sorter,
}

/// What decided the groups of the last plain node, and those groups. Neighbouring nodes mostly agree in it.
#[derive(Clone, Copy)]
struct Recent {
    key: (GeometryId, i32, [bool; 2]),
    material: Address,
    groups: [Option<u32>; 2],
}

impl Visible {
    /// Returns the first node that cannot be drawn.
    pub fn collect(&mut self, context: &mut Context<'_>, request: &Request) -> Option<(u32, Fault)> {
        let tracker = context.tracker;
        let frustum = Frustum::new(&request.viewpoint, tracker.pixel_reach() * request.snap.unwrap_or(1.0) + 1.0);
        let frustum = if request.culling { frustum } else { frustum.everything() };
        let mut found = std::mem::take(&mut self.found);
        tracker.query(&frustum, |node, bounds| found.push((node, frustum.depth(bounds.center))));

        self.groups.clear();
        self.group_of.clear();
        self.opaque.clear();
        self.blended.clear();
        self.poses.clear();
        let (mut recent, mut first_fault) = (None, None::<(u32, Fault)>);
        for (index, depth) in found.drain(..) {
            let seen = context
                .scene
                .at_index(index as usize)
                .filter(|(_, it)| it.layers().intersects(request.viewpoint.layers()));
            let Some((node, mesh)) = seen.and_then(|(_, node)| Some((node, node.mesh()?))) else { continue };
            let is_left_out = request.hidden == Some(index) || request.tags.of(index).is_none();
            if is_left_out || request.purpose == Purpose::Shadow && !mesh.casts_shadows {
                continue;
            }
            let item = Item { group: 0, node: index, pose: None, depth: sortable(depth) };
            let added = if mesh.instances.is_none() && mesh.billboard.is_none() && request.snap.is_none() {
                self.add_plain(context, request, (node, mesh), item, &mut recent)
            } else {
                self.add_posed(context, request, (node, mesh), item, &frustum)
            };
            if let Err(fault) = added
                && first_fault.as_ref().is_none_or(|(first, _)| index < *first)
            {
                first_fault = Some((index, fault));
            }
        }
        self.found = found;
        self.sorter.sort_opaque(&self.groups, &mut self.opaque);
        sort_blended(&self.groups, &mut self.blended);
        first_fault
    }

    #[inline]
    fn add_plain(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        (node, mesh): (&Node, &Mesh),
        item: Item,
        recent: &mut Option<Recent>,
    ) -> Result<(), Fault> {
        let (mirrored, material) = (Transform::mirrors(context.tracker.world(item.node)), request.material_of(mesh));
        let (key, address) =
            ((mesh.geometry.id(), node.render_order(), [mirrored, mesh.receives_shadows]), material.data().address());
        let alike = recent.as_ref().filter(|last| last.key == key && mesh.deformation.is_none());
        let groups = match alike {
            Some(last)
                if last.material == address || self.takes_in(last.groups, context.resources.looks.of(material)) =>
            {
                last.groups
            }
            _ => {
                let groups = self.groups_for(
                    context,
                    request,
                    (item.node, node, mesh),
                    Copies::Items { colored: false },
                    mirrored,
                )?;
                let is_mirror = groups[0].is_some_and(|group| self.groups[group as usize].key.mirror.is_some());
                *recent =
                    (!is_mirror && mesh.deformation.is_none()).then_some(Recent { key, material: address, groups });
                groups
            }
        };
        self.push(groups, item, address);
        Ok(())
    }

    /// Whether the groups of one material serve another with this look.
    #[inline]
    fn takes_in(&self, groups: [Option<u32>; 2], look: &Interned<Look>) -> bool {
        groups[0]
            .map(|group| &self.groups[group as usize].key)
            .is_some_and(|key| key.look == *look && key.only_material.is_none())
    }

    /// Adds a mesh that has instances, turns to the camera or lies on the pixel grid.
    fn add_posed(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        (node, mesh): (&Node, &Mesh),
        item: Item,
        frustum: &Frustum,
    ) -> Result<(), Fault> {
        let (world, material) = (*context.tracker.world(item.node), request.material_of(mesh).data().address());
        if mesh.instances.is_some() && mesh.billboard.is_none() {
            let groups = self.groups_for(
                context,
                request,
                (item.node, node, mesh),
                Copies::Instances,
                Transform::mirrors(&world),
            )?;
            let one_by_one = groups
                .into_iter()
                .flatten()
                .map(|group| &self.groups[group as usize].key)
                .any(|key| key.blended || context.resources.geometries.get(key.mesh).layout.form == Form::Points);
            if !one_by_one {
                self.push(groups, item, material);
                return Ok(());
            }
        }

        let instances = mesh.instances.as_ref().map(|instances| instances.data().read());
        let (transforms, colors) =
            instances.as_ref().map_or((&[Affine3A::IDENTITY][..], None), |it| (it.transforms(), it.colors()));
        let (bounds, camera) = (mesh.geometry.bounds(), Mat3A::from_quat(request.viewpoint.rotation()));
        let mut by_handedness = [None; 2];
        for (index, local) in transforms.iter().enumerate().filter(|(_, local)| local.is_finite()) {
            let pose = mesh.billboard.map_or(world * *local, |billboard| billboard.orient(&(world * *local), &camera));
            let pose = request.snap.map_or(pose, |scale| snapped(pose, bounds.min.into(), scale));
            let mirrored = Transform::mirrors(&pose);
            let groups = match by_handedness[usize::from(mirrored)] {
                Some(groups) => groups,
                None => self.groups_for(
                    context,
                    request,
                    (item.node, node, mesh),
                    Copies::Items { colored: colors.is_some() },
                    mirrored,
                )?,
            };
            by_handedness[usize::from(mirrored)] = Some(groups);
            let depth = sortable(frustum.depth(pose.transform_point3a(bounds.center().into())));
            self.push(groups, Item { pose: Some(self.poses.len() as u32), depth, ..item }, material);
            self.poses.push((pose, colors.map_or(Color::WHITE, |colors| colors[index])));
        }
        Ok(())
    }

    /// The group of a mesh's surface or lines, and that of the wireframe over it.
    fn groups_for(
        &mut self,
        context: &mut Context<'_>,
        request: &Request,
        (index, node, mesh): (u32, &Node, &Mesh),
        copies: Copies,
        mirrored: bool,
    ) -> Result<[Option<u32>; 2], Fault> {
        let look = context.resources.looks.of(request.material_of(mesh));
        let is_shadow = request.purpose == Purpose::Shadow;
        if !serves(request.purpose, look) {
            return Ok([None; 2]);
        }
        let (geometry, deforms) = match context.tracker.posed(index) {
            None => (&mesh.geometry, Deforms::default()),
            Some(posed) if deforms_on_device(context.device, mesh, look) => {
                let morphs = mesh.deformation.as_ref().is_some_and(|it| it.targets.is_some());
                (&mesh.geometry, Deforms { skin: !posed.pose.joints.is_empty(), morphs })
            }
            Some(posed) => (posed.geometry(mesh), Deforms::default()),
        };
        let (geometries, material) = (&mut context.resources.geometries, request.material_of(mesh).data().address());
        let mut prepare = |wire| {
            let key =
                geometries.prepare(context.device, geometry, wire).map_err(|error| Fault::Other(error.to_string()))?;
            Ok((key, geometries.get(key).layout.form, geometries.get(key).elements))
        };
        let (main, form, elements) = prepare(look.wire == Wire::Only)?;
        if elements == 0 {
            return mesh
                .geometry
                .error()
                .or(geometry.error())
                .map_or(Ok([None; 2]), |error| Err(Fault::Geometry(error)));
        }
        if matches!(request.purpose, Purpose::Shadow | Purpose::Depth) && form != Form::Triangles {
            return Ok([None; 2]);
        }
        let key = GroupKey {
            look: look.clone(),
            mesh: main,
            part: Part::Whole,
            copies,
            order: node.render_order(),
            mirrored: mirrored && form == Form::Triangles,
            blended: look.class.blending != Blending::Opaque && !is_shadow,
            receives_shadows: mesh.receives_shadows || is_shadow,
            deforms,
            mirror: look.class.code.0.reflection().map(|_| index),
            only_material: matches!(look.class.code.0.level(), Level::Whole { .. }).then_some(material),
        };
        Ok(match look.wire {
            Wire::Over { is_opaque, width_bits }
                if form == Form::Triangles && matches!(request.purpose, Purpose::Color(_)) =>
            {
                let (mesh, blended) = (prepare(true)?.0, key.blended || !is_opaque);
                let overlay = GroupKey { mesh, part: Part::Overlay, mirrored: false, blended, ..key.clone() };
                let part =
                    Part::Recessed((f32::from_bits(width_bits) * request.pixel_scale * 0.75).ceil().max(1.0) as u16);
                [Some(self.group(GroupKey { part, ..key }, material)), Some(self.group(overlay, material))]
            }
            _ => [Some(self.group(key, material)), None],
        })
    }

    fn group(&mut self, key: GroupKey, material: Address) -> u32 {
        *self.group_of.entry(key).or_insert_with_key(|key| {
            self.groups.push(Group { key: key.clone(), mixed: false, material, spread: Spread::EMPTY });
            self.groups.len() as u32 - 1
        })
    }

    #[inline]
    fn push(&mut self, groups: [Option<u32>; 2], item: Item, material: Address) {
        for index in groups.into_iter().flatten() {
            let group = &mut self.groups[index as usize];
            group.spread.add(&item);
            group.mixed |= group.material != material;
            if group.key.blended { &mut self.blended } else { &mut self.opaque }.push(Item { group: index, ..item });
        }
    }
}

/// Points, lines and wireframes have vertices of their own making, and a whole shader has its own vertex stage.
fn deforms_on_device(device: &Device, mesh: &Mesh, look: &Look) -> bool {
    let targets = mesh.deformation.as_ref().and_then(|it| it.targets.as_ref());
    (mesh.geometry.data().topology(), look.wire) == (Topology::Triangles, Wire::Off)
        && !matches!(look.class.code.0.level(), Level::Whole { .. })
        && targets.is_none_or(|it| Morphs::fit(device, &it.data().read()))
}

/// Whether a material has any part in a pass.
fn serves(purpose: Purpose, look: &Look) -> bool {
    let class = &*look.class;
    let is_solid = class.blending == Blending::Opaque && !matches!(class.code.0.level(), Level::Whole { .. });
    match purpose {
        Purpose::Shadow => look.casts_shadows,
        Purpose::Outputs => is_solid,
        // Any other state could give another depth, or another picture, when its turn comes.
        Purpose::Depth => {
            is_solid
                && (class.depth_write, class.depth_test) == (true, Compare::LessEqual)
                && (class.depth_bias, class.stencil, look.wire) == (DepthBias::default(), None, Wire::Off)
        }
        Purpose::Color(_) | Purpose::Surfaces => true,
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
