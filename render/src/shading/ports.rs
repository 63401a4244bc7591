//! Builds the structs through which values enter and leave the vertex stage.

use chiaro_core::gpu::{Step, VertexAttribute, VertexFormat, VertexLayout};

use super::{Placement, VariantKey, VertexSource};

/// The members of a WGSL struct, numbered as they are added.
#[derive(Default)]
pub(super) struct Ports {
    members: String,
    next_location: u32,
}

impl Ports {
    pub fn starting_at(next_location: u32) -> Self {
        Self { members: String::new(), next_location }
    }

    pub fn next_location(&self) -> u32 {
        self.next_location
    }

    pub fn add(&mut self, name: &str, ty: &str) -> u32 {
        let flat = if ty.ends_with('u') || ty == "u32" { "@interpolate(flat)" } else { "" };
        self.members += &format!("@location({}) {flat} {name}: {ty},\n", self.next_location);
        self.next_location += 1;
        self.next_location - 1
    }

    pub fn declare(&self, name: &str, first_member: &str) -> String {
        format!("struct {name} {{\n{first_member}\n{}}}\n", self.members)
    }
}

/// The vertex buffers of a variant, and what to bind to each.
#[derive(Default)]
pub(super) struct VertexBuffers {
    pub layouts: Vec<VertexLayout>,
    pub sources: Vec<VertexSource>,
}

impl VertexBuffers {
    /// Feeds a location from the geometry's attribute of a name, or with a constant if it has none.
    pub fn add_attribute(&mut self, key: &VariantKey, name: &str, location: u32) {
        let own_step = if key.placement == Placement::PerDraw { Step::Instance } else { Step::Vertex };
        let (source, step, stride, format, offset) = match key.layout.position_of(name) {
            Some(index) => {
                let (group, offset) = key.layout.locate(index);
                let format = key.layout.attributes[index].1;
                (VertexSource::Group(group), own_step, key.layout.groups[group].stride, format, offset)
            }
            None => {
                // The constants are a zero and then a white.
                let format = VertexFormat::Float32x4;
                let offset = if name == "color" { format.size() } else { 0 };
                (VertexSource::Constants, Step::Constant, 2 * format.size(), format, offset)
            }
        };
        let buffer = self.sources.iter().position(|known| *known == source).unwrap_or_else(|| {
            self.sources.push(source);
            self.layouts.push(VertexLayout { stride, step, attributes: Vec::new() });
            self.layouts.len() - 1
        });
        self.layouts[buffer].attributes.push(VertexAttribute { location, format, offset });
    }

    /// Adds what each instance has: its matrix, its tags if it needs them, and its colour.
    pub fn add_instance(&mut self, key: &VariantKey, ports: &mut Ports) {
        if key.placement == Placement::PerDraw {
            return;
        }
        let rows = ["chiaro_row0", "chiaro_row1", "chiaro_row2"]
            .map(|name| (ports.add(name, "vec4f"), VertexFormat::Float32x4));
        let tags = key.has_instance_tags().then(|| (ports.add("chiaro_tags", "vec2u"), VertexFormat::Uint32x2));
        let mut layout = VertexLayout::packed(Step::Instance, rows.into_iter().chain(tags));
        if key.placement == Placement::PerInstance {
            layout.stride = 3 * VertexFormat::Float32x4.size() + VertexFormat::Uint32x2.size();
        }
        self.sources.push(VertexSource::Instances);
        self.layouts.push(layout);
        if key.instance_colors {
            self.sources.push(VertexSource::InstanceColors);
            self.layouts.push(VertexLayout::packed(
                Step::Instance,
                [(ports.add("chiaro_color", "vec4f"), VertexFormat::Float32x4)],
            ));
        }
    }
}
