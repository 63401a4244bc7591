//! Primitives that Draco compressed. Their accessors are pointed at the decoded mesh, and then read like any other.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, ErrorKind, MeshDecoder, PointIndex};

use super::accessor::Component;
use super::document::item;
use super::json;
use crate::budget::{Budget, Limit};
use crate::error::{Parsed, Within, guarded};

/// About what the decoder holds for each triangle while it works.
const WORKING_BYTES_PER_FACE: u64 = 128;

/// Where in a compressed mesh an accessor's values are.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub view: usize,
    /// The id of an attribute, or `None` for the indices.
    attribute: Option<u32>,
}

/// Gives each compressed primitive accessors of its own, since the file's may be shared between different meshes.
pub fn redirect_accessors(root: &mut json::Root, budget: &Budget) -> Parsed<()> {
    for (index, mesh) in root.meshes.iter_mut().enumerate() {
        for primitive in &mut mesh.primitives {
            redirect(primitive, &mut root.accessors, budget).within(format_args!("mesh {index}"))?;
        }
    }
    Ok(())
}

fn redirect(primitive: &mut json::Primitive, accessors: &mut Vec<json::Accessor>, budget: &Budget) -> Parsed<()> {
    let Some(json::Draco { buffer_view: view, attributes }) = &primitive.extensions.draco else { return Ok(()) };
    let add = |accessors: &mut Vec<_>, shape: String, normalized, attribute| -> Parsed<usize> {
        budget.spend(Limit::DecompressedBytes, size_of::<json::Accessor>() + shape.len())?;
        let draco = Some(Source { view: *view, attribute });
        let (buffer_view, byte_offset, component_type, count, sparse) = (None, 0, 0, 0, None);
        accessors.push(json::Accessor {
            buffer_view,
            byte_offset,
            component_type,
            normalized,
            count,
            shape,
            sparse,
            draco,
        });
        Ok(accessors.len() - 1)
    };
    for (name, index) in &mut primitive.attributes {
        if let Some(&id) = attributes.get(name) {
            let json::Accessor { shape, normalized, .. } = item(accessors, *index, "accessor").within(name)?;
            let (shape, normalized) = (shape.clone(), *normalized);
            *index = add(accessors, shape, normalized, Some(id))?;
        }
    }
    // Draco stores points or plain triangles, even for a strip.
    (primitive.mode, primitive.indices) = match primitive.mode {
        0 => (0, None),
        4 | 5 => (4, Some(add(accessors, "SCALAR".into(), false, None)?)),
        mode => return Err(format!("Draco cannot hold a primitive of mode {mode}")),
    };
    Ok(())
}

pub struct Decoded(draco_core::Mesh);

impl Decoded {
    pub fn new(packed: &[u8], budget: &Budget) -> Parsed<Self> {
        let bytes = budget.left(Limit::DecompressedBytes);
        let limits = DecodeLimits::default()
            .with_max_points(bytes / WORKING_BYTES_PER_FACE)
            .with_max_faces(bytes / WORKING_BYTES_PER_FACE)
            // The decoder holds each attribute in several forms at once.
            .with_max_decoded_bytes(bytes / 4);
        let mut mesh = draco_core::Mesh::new();
        guarded(|| {
            let decoded = MeshDecoder::new().decode(&mut DecoderBuffer::new(packed).with_limits(limits), &mut mesh);
            decoded.map_err(|error| match error.kind() {
                ErrorKind::LimitExceeded => budget.refuse(Limit::DecompressedBytes),
                _ => format!("its Draco data cannot be read: {error}"),
            })
        })?;
        let attributes = (0..mesh.num_attributes()).map(|at| mesh.attribute(at).buffer().data_size());
        budget.spend(Limit::DecompressedBytes, attributes.sum::<usize>() + size_of_val(mesh.faces()))?;
        Ok(Self(mesh))
    }

    /// Values of `width` components. The count is the mesh's own, as compression may split or join vertices.
    pub fn read<T>(
        &self,
        source: Source,
        width: usize,
        budget: &Budget,
        decode: impl Fn(Component, &[u8]) -> T,
    ) -> Parsed<Vec<T>> {
        let Some(id) = source.attribute else {
            let corners = self.0.faces().as_flattened();
            budget.spend(Limit::DecompressedBytes, corners.len().saturating_mul(size_of::<T>()))?;
            return Ok(corners.iter().map(|corner| decode(Component::U32, &corner.0.to_le_bytes())).collect());
        };
        let attribute = self.0.attribute_by_unique_id(id).ok_or_else(|| format!("there is no Draco attribute {id}"))?;
        let kind = match attribute.data_type() {
            DataType::Int8 => Component::I8,
            DataType::Uint8 => Component::U8,
            DataType::Int16 => Component::I16,
            DataType::Uint16 => Component::U16,
            DataType::Uint32 => Component::U32,
            DataType::Float32 => Component::F32,
            other => return Err(format!("Draco attribute {id} is of {other:?}, which glTF does not have")),
        };
        if usize::from(attribute.num_components()) != width {
            return Err(format!("Draco attribute {id} has {} components, not {width}", attribute.num_components()));
        }
        budget.spend(Limit::DecompressedBytes, self.0.num_points().saturating_mul(size_of::<T>()))?;
        let (bytes, stride) = (attribute.buffer().data(), attribute.byte_stride() as usize);
        let value = |point: usize| {
            let start = (attribute.mapped_index(PointIndex(point as u32)).0 as usize).saturating_mul(stride);
            let value = bytes.get(start..).and_then(|rest| rest.get(..width * kind.size()));
            value.map(|value| decode(kind, value)).ok_or_else(|| format!("Draco attribute {id} lacks vertex {point}"))
        };
        (0..self.0.num_points()).map(value).collect()
    }
}
