use glam::{Affine3A, DMat3, DVec3, Vec3, Vec4};

use crate::attribute::Attribute;
use crate::error::Result;
use crate::{GeometryData, GeometryError, Topology};

impl GeometryData {
    /// The same after a transform. Normals and tangents follow, and a mirrored copy still faces outwards.
    pub fn transformed(mut self, matrix: Affine3A) -> Result<Self> {
        self.validate()?;
        let linear = glam::Mat3::from(matrix.matrix3).as_dmat3();
        let handedness = if linear.determinant() < 0.0 { -1.0 } else { 1.0 };
        // The cofactors: the inverse transpose up to a factor, and there even for a transform that flattens.
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
        let for_normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
        let turn = |matrix: DMat3, unit: Vec3| (matrix * unit.as_dvec3()).try_normalize().map_or(unit, DVec3::as_vec3);

        self.each("position", |position: Vec3| matrix.transform_point3(position));
        self.each("normal", |normal| turn(for_normals, normal));
        self.each("tangent", |tangent: Vec4| turn(linear, tangent.truncate()).extend(tangent.w * handedness as f32));
        if handedness < 0.0 && self.topology == Topology::Triangles {
            let reversed: Vec<_> = self.triangle_indices().flat_map(|[a, b, c]| [a, c, b]).collect();
            self = if self.indices.is_some() { self.with_indices(reversed) } else { self.gathered(&reversed) };
        }
        self.validate().map(|()| self)
    }

    /// The same without indices, so that no two primitives share a vertex.
    pub fn unindexed(&self) -> Result<Self> {
        self.validate().map(|()| self.gathered(&self.corners()))
    }

    /// One geometry made of several triangle meshes, sets of segments or sets of points.
    ///
    /// An attribute that only some have is filled in for the others: flat normals, white for colours, and else zeros.
    pub fn merge(parts: impl IntoIterator<Item = Self>) -> Result<Self> {
        let unsuitable = |cause| GeometryError::Unsuitable { operation: "merge geometry", cause };
        let parts: Vec<_> = parts.into_iter().collect();
        let topology = parts.first().map_or(Topology::Triangles, Self::topology);
        if matches!(topology, Topology::LineStrip | Topology::LineLoop)
            || parts.iter().any(|part| part.topology != topology)
        {
            return Err(unsuitable("the parts must be all triangles, all segments or all points"));
        }
        let mut merged = Self::new(topology, [Vec3::ZERO; 0]);
        for Attribute { name, rank, values } in parts.iter().flat_map(|part| &part.attributes) {
            merged.put(Attribute { name: name.clone(), rank: *rank, values: values.filled(0, false) });
        }
        let mut indices = Vec::new();
        for part in parts {
            part.validate()?;
            let lacks_normals =
                topology == Topology::Triangles && merged.normals().is_some() && part.normals().is_none();
            let part = if lacks_normals { part.flat_normals()? } else { part };
            let first =
                u32::try_from(merged.vertex_count() + part.vertex_count()).map(|_| merged.vertex_count() as u32);
            let first = first.map_err(|_| unsuitable("there are more vertices than 32-bit indices can name"))?;
            indices.extend(part.corners().into_iter().map(|corner| first + corner));
            for Attribute { name, values, .. } in &mut merged.attributes {
                let appended = match part.attributes.iter().find(|own| own.name == *name) {
                    Some(own) => values.append(&own.values),
                    None => values.append(&values.filled(part.vertex_count(), name == "color")),
                };
                if !appended {
                    return Err(unsuitable("two parts have an attribute of one name and different types"));
                }
            }
        }
        Ok(merged.with_indices(indices))
    }

    /// The same with colours that show where each vertex is: red grows along X, green along Y and blue along Z.
    pub fn with_debug_colors(self) -> Self {
        let bounds = self.bounds();
        let share = |at: &Vec3| {
            Vec3::select(bounds.size().cmpgt(Vec3::ZERO), (at - bounds.min) / bounds.size(), Vec3::splat(0.5))
        };
        let colors: Vec<_> = self.positions().iter().map(|at| share(at).extend(1.0)).collect();
        self.with_colors(colors)
    }

    fn each<T: crate::AttributeValue>(&mut self, attribute: &str, change: impl Fn(T) -> T) {
        self.values_mut(attribute).into_iter().flatten().for_each(|value| *value = change(*value));
    }
}
