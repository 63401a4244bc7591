//! What meshes must have in common to share a draw call.

use chiaro_core::Address;
use chiaro_geometry::{Geometry, Topology};
use chiaro_material::Blending;
use chiaro_scene::{Mesh, Node};

use super::slices::SliceSpan;
use super::{Context, Fault, Request, Subset};
use crate::resources::{BatchKey, DrawMode, Interned, MeshKey, MeshStyle, Morphs, WireframeKey};
use crate::sections::{MOST_PLANES, PlaneSetId};
use crate::shading::Deforms;

/// A mesh in view.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub index: u32,
    pub node: &'a Node,
    pub mesh: &'a Mesh,
    pub slices: SliceSpan,
}

/// Which part of a mesh's appearance a draw is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Surface,
    /// The surface under a wireframe, pushed back by this many pixels.
    Recessed(u16),
    /// That wireframe.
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct GroupKey {
    pub batch: Interned<BatchKey>,
    pub mesh: MeshKey,
    pub part: Part,
    pub copies: Copies,
    pub order: i32,
    pub mirrored: bool,
    pub blended: bool,
    /// Whether order-independent transparency can draw it.
    pub is_translucent: bool,
    /// Whether light comes through it, so that it reads a backdrop.
    pub is_glass: bool,
    pub receives_shadows: bool,
    pub planes: Option<PlaneSetId>,
    pub deforms: Deforms,
    pub slices: SliceSpan,
    /// Set for a mirror, which has a reflection of its own.
    pub mirror: Option<u32>,
    /// Set for a material with its own stages, whose values cannot differ within a draw.
    pub only_material: Option<Address>,
}

impl GroupKey {
    /// Whether its texels of full alpha are to hide what is behind them.
    pub fn has_solid_texels(&self) -> bool {
        self.part != Part::Overlay && self.batch.has_solid_texels()
    }

    /// Notes whether it is translucent, and gives it back if the request's subset has it.
    fn for_subset(mut self, request: &Request) -> Option<Self> {
        let material = &self.batch.material;
        // A render order says that the program orders it, and the last image is an input of the scene's own pass only.
        self.is_translucent = self.blended
            && (material.blending == Blending::Alpha || self.part == Part::Overlay && material.is_opaque())
            && material.is_ordered_by_depth()
            && self.order == 0
            && !self.is_glass
            && request.bindings.target.is_none_or(|target| !self.batch.shows(target));
        let is_in_subset = match request.selection.subset {
            Subset::All => return Some(self),
            Subset::Translucent => self.is_translucent,
            Subset::Glass(_) => self.is_glass,
        };
        is_in_subset.then_some(Self { blended: false, ..self })
    }
}

/// The key of a mesh's surface or lines, and that of the wireframe over it. A mesh that is not drawn has neither.
pub(super) fn keys_of(
    context: &mut Context<'_>,
    request: &Request,
    candidate: Candidate<'_>,
    copies: Copies,
    mirrored: bool,
) -> Result<[Option<GroupKey>; 2], Fault> {
    let Candidate { index, node, mesh, slices } = candidate;
    let purpose = &request.purpose;
    let material = request.selection.material_of(mesh);
    let batch = context.resources.materials.batch_key(material).clone();
    let transmits = context.pipelines.transmits(&batch.material);
    if !purpose.accepts_material(&batch, transmits) {
        return Ok([None, None]);
    }
    let planes = context.sections.set_of(index);
    if let Some(count) = planes.map(|set| context.sections.set(set).planes.len()).filter(|&count| count > MOST_PLANES) {
        let cause = format!("it, its ancestors and the view have {count} clip planes, but the most is {MOST_PLANES}");
        return Err(Fault::Other(cause));
    }
    let (geometry, deforms) = shape_of(context, candidate, &batch);
    let style = if batch.wireframe == WireframeKey::Only { MeshStyle::Wireframe } else { MeshStyle::Plain };
    let mesh_key = prepare(context, geometry, style)?;
    let uploaded = context.resources.geometries.get(mesh_key);
    if uploaded.elements == 0 {
        let error = mesh.geometry.error().or(geometry.error());
        return error.map_or(Ok([None, None]), |error| Err(Fault::Geometry(error)));
    }
    if !purpose.accepts_mode(uploaded.layout.mode) {
        return Ok([None, None]);
    }

    let is_triangles = uploaded.layout.mode == DrawMode::Triangles;
    let key = GroupKey {
        mesh: mesh_key,
        part: Part::Surface,
        copies,
        order: node.render_order(),
        mirrored: mirrored && is_triangles,
        blended: !batch.material.is_opaque() && purpose.is_seen_by_camera(),
        is_translucent: false,
        is_glass: transmits && uploaded.layout.has_normals(),
        receives_shadows: mesh.receives_shadows || !purpose.is_seen_by_camera(),
        planes,
        deforms,
        slices,
        mirror: batch.material.code.reflection().map(|_| index),
        only_material: batch.material.has_own_stages().then(|| material.data().address()),
        batch,
    };
    // The triangles of a cap are no part of the model.
    let shows_wireframe = is_triangles && purpose.draws_overlays() && context.sections.cap(index).is_none();
    let keys = match key.batch.wireframe {
        WireframeKey::Over { is_opaque, width_bits } if shows_wireframe => {
            let overlay = GroupKey {
                mesh: prepare(context, geometry, MeshStyle::Wireframe)?,
                part: Part::Overlay,
                mirrored: false,
                blended: key.blended || !is_opaque,
                is_glass: false,
                ..key.clone()
            };
            let recess = (f32::from_bits(width_bits) * request.view.pixel_scale * 0.75).ceil().max(1.0);
            [Some(GroupKey { part: Part::Recessed(recess as u16), ..key }), Some(overlay)]
        }
        _ => [Some(key), None],
    };
    Ok(keys.map(|key| key?.for_subset(request)))
}

fn prepare(context: &mut Context<'_>, geometry: &Geometry, style: MeshStyle) -> Result<MeshKey, Fault> {
    context.resources.geometries.prepare(context.gpu, geometry, style).map_err(|error| Fault::Other(error.to_string()))
}

/// The geometry to upload, and what is left for the vertex stage to do to it.
fn shape_of<'a>(context: &Context<'a>, candidate: Candidate<'a>, batch: &BatchKey) -> (&'a Geometry, Deforms) {
    let mesh = candidate.mesh;
    let Some(posed) = context.tracker.posed(candidate.index) else { return (&mesh.geometry, Deforms::default()) };
    let targets = mesh.deformation.as_ref().and_then(|deformation| deformation.targets.as_ref());
    // Points, lines and wireframes have vertices of their own making, so they are posed on the CPU.
    let deforms_on_device = mesh.geometry.data().topology() == Topology::Triangles
        && batch.wireframe == WireframeKey::Off
        && !batch.material.has_own_stages()
        && targets.is_none_or(|targets| Morphs::fit(&context.gpu.device, &targets.data().read()));
    if deforms_on_device {
        (&mesh.geometry, Deforms { skin: !posed.pose.joints.is_empty(), morphs: targets.is_some() })
    } else {
        (posed.geometry(mesh), Deforms::default())
    }
}
