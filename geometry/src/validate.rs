use crate::attribute::STANDARD;
use crate::error::Result;
use crate::{GeometryData, GeometryError, Topology};

impl GeometryData {
    /// Checks that attributes are finite and of one length, and that indices are in range and make whole primitives.
    pub fn validate(&self) -> Result<()> {
        let vertices = self.vertex_count();
        for attribute in &self.attributes {
            let name = || attribute.name.to_string();
            if attribute.rank == STANDARD.len() && !is_custom_name(&attribute.name) {
                return Err(GeometryError::AttributeName(name()));
            }
            if attribute.values.len() != vertices {
                return Err(GeometryError::AttributeLength {
                    attribute: name(),
                    found: attribute.values.len(),
                    expected: vertices,
                });
            }
            if let Some(vertex) = attribute.values.first_not_finite() {
                return Err(GeometryError::NotFinite { attribute: name(), vertex });
            }
        }
        if let Some((at, index)) =
            self.indices().and_then(|all| all.iter().enumerate().find(|(_, index)| *index as usize >= vertices))
        {
            return Err(GeometryError::IndexOutOfRange { at, index, vertices });
        }
        let (count, (primitives, each)) = match self.topology {
            Topology::Triangles => (self.corner_count(), ("triangles", 3)),
            Topology::Lines => (self.corner_count(), ("segments", 2)),
            _ => return Ok(()),
        };
        if count.is_multiple_of(each) { Ok(()) } else { Err(GeometryError::Incomplete { count, primitives, each }) }
    }

    /// Checks that it is valid and made of triangles, for an operation that needs both.
    pub(crate) fn require_triangles(&self, operation: &'static str) -> Result<()> {
        self.validate()?;
        let cause = "the geometry is not made of triangles";
        if self.topology == Topology::Triangles { Ok(()) } else { Err(GeometryError::Unsuitable { operation, cause }) }
    }
}

fn is_custom_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        && !name.starts_with("chiaro")
        && !STANDARD.contains(&name)
}
