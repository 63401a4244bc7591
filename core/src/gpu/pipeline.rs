use super::{Format, PipelineState, Samples, VertexFormat};
use crate::shader::Shader;

/// How vertices form triangles. Lines and points are built from triangles, since their widths are not portable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// Three vertices each.
    Triangles,
    /// Each vertex with the two before it. Strips are not indexed.
    TriangleStrip,
}

/// When a vertex buffer moves to its next element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// At each vertex.
    Vertex,
    /// At each instance.
    Instance,
    /// Never: all vertices read the first element.
    Constant,
}

/// Where one shader input lies within an element of a vertex buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexAttribute {
    /// The input's `@location`.
    pub location: u32,
    /// Its layout.
    pub format: VertexFormat,
    /// Bytes from the start of the element.
    pub offset: u32,
}

/// The layout of one vertex buffer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VertexLayout {
    /// Bytes in one element.
    pub stride: u32,
    /// When the next element is read.
    pub step: Step,
    /// The inputs in one element.
    pub attributes: Vec<VertexAttribute>,
}

impl VertexLayout {
    /// Elements made of the given `(location, format)` inputs, with no gaps.
    pub fn packed(step: Step, inputs: impl IntoIterator<Item = (u32, VertexFormat)>) -> Self {
        let mut layout = Self { stride: 0, step, attributes: Vec::new() };
        for (location, format) in inputs {
            layout.attributes.push(VertexAttribute { location, format, offset: layout.stride });
            layout.stride += format.size();
        }
        layout
    }
}

/// The attachments that a pipeline draws into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TargetLayout {
    /// The colour formats, in the order of the shader's outputs.
    pub colors: Vec<Format>,
    /// The depth format, if there is a depth attachment.
    pub depth: Option<Format>,
    /// The sample count of all of them.
    pub samples: Samples,
}

impl TargetLayout {
    /// One colour attachment with one sample and no depth.
    pub fn color(format: Format) -> Self {
        Self { colors: vec![format], depth: None, samples: Samples::One }
    }
}

/// A pipeline to create.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PipelineDesc {
    /// Its vertex and fragment stages.
    pub shader: Shader,
    /// The vertex buffers, in the order that draws give them.
    pub vertex_layouts: Vec<VertexLayout>,
    /// How vertices form triangles.
    pub primitive: Primitive,
    /// Blending, culling, depth and stencil.
    pub state: PipelineState,
    /// What it draws into.
    pub targets: TargetLayout,
}

impl PipelineDesc {
    /// A pipeline of triangles, with no vertex buffers and the default state.
    pub fn new(shader: Shader, targets: TargetLayout) -> Self {
        let (primitive, state) = (Primitive::Triangles, PipelineState::default());
        Self { shader, vertex_layouts: Vec::new(), primitive, state, targets }
    }
}
