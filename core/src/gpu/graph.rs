use std::borrow::Cow;

use glam::Vec4;

use super::{DrawList, TextureDesc, TextureId};
use crate::Rect;

/// Names a texture within one [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GraphTexture(pub(super) usize);

/// One image of a texture, to be rendered to. `T` is a [`GraphTexture`] in a graph and a [`TextureId`] in a backend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attachment<T = GraphTexture> {
    /// The texture.
    pub texture: T,
    /// The cube face, or 0.
    pub layer: u32,
    /// The mip level.
    pub level: u32,
}

impl From<GraphTexture> for Attachment {
    fn from(texture: GraphTexture) -> Self {
        Self { texture, layer: 0, level: 0 }
    }
}

/// What an attachment holds when a pass begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Load<V> {
    /// This value everywhere, whatever the viewport.
    Clear(V),
    /// What it held before.
    Keep,
}

/// A colour attachment of a pass.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ColorTarget<T = GraphTexture> {
    /// The image drawn into.
    pub attachment: Attachment<T>,
    /// Its first content, in linear values.
    pub load: Load<Vec4>,
    /// Where the average of its samples goes when the pass ends.
    pub resolve: Option<Attachment<T>>,
    /// Whether anything needs the content afterwards. The graph works this out.
    pub store: bool,
}

/// The depth and stencil attachment of a pass.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthTarget<T = GraphTexture> {
    /// The image drawn into.
    pub attachment: Attachment<T>,
    /// The first depth, from 0 (near) to 1 (far).
    pub depth: Load<f32>,
    /// The first stencil value, if the format has one.
    pub stencil: Load<u8>,
    /// Whether anything needs the content afterwards. The graph works this out.
    pub store: bool,
}

/// Draws that share a viewport and a scissor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section<'a> {
    /// The draws.
    pub draws: Cow<'a, DrawList>,
    /// Where clip space lands; the whole target if `None`.
    pub viewport: Option<Rect>,
    /// The only pixels that may change; the whole target if `None`.
    pub scissor: Option<Rect>,
}

impl Section<'_> {
    /// The same within a viewport.
    pub fn viewport(self, viewport: Rect) -> Self {
        Self { viewport: Some(viewport), ..self }
    }

    /// The same within a scissor rectangle.
    pub fn scissor(self, scissor: Rect) -> Self {
        Self { scissor: Some(scissor), ..self }
    }
}

impl<'a> From<&'a DrawList> for Section<'a> {
    fn from(draws: &'a DrawList) -> Self {
        Self { draws: Cow::Borrowed(draws), viewport: None, scissor: None }
    }
}

impl From<DrawList> for Section<'_> {
    fn from(draws: DrawList) -> Self {
        Self { draws: Cow::Owned(draws), viewport: None, scissor: None }
    }
}

/// Draws into a set of attachments, with a list of the graph's textures that they read.
#[derive(Clone, Debug)]
pub struct Pass<'a> {
    pub(super) name: Cow<'static, str>,
    pub(super) colors: Vec<ColorTarget>,
    pub(super) depth: Option<DepthTarget>,
    pub(super) inputs: Vec<GraphTexture>,
    pub(super) sections: Vec<Section<'a>>,
}

impl<'a> Pass<'a> {
    /// An empty pass. The name appears in errors.
    pub fn new(name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), colors: Vec::new(), depth: None, inputs: Vec::new(), sections: Vec::new() }
    }

    /// Adds a colour attachment, for the shader's next output.
    pub fn color(mut self, attachment: impl Into<Attachment>, load: Load<Vec4>) -> Self {
        self.colors.push(ColorTarget { attachment: attachment.into(), load, resolve: None, store: true });
        self
    }

    /// Adds a multisampled colour attachment whose samples are averaged into `resolve`.
    pub fn resolved_color(mut self, samples: GraphTexture, load: Load<Vec4>, resolve: impl Into<Attachment>) -> Self {
        self.colors.push(ColorTarget { attachment: samples.into(), load, resolve: Some(resolve.into()), store: true });
        self
    }

    /// Sets the depth attachment. Its stencil, if it has one, is cleared to 0 or kept along with the depth.
    pub fn depth(self, attachment: impl Into<Attachment>, depth: Load<f32>) -> Self {
        self.depth_stencil(attachment, depth, if depth == Load::Keep { Load::Keep } else { Load::Clear(0) })
    }

    /// Sets the depth and stencil attachment.
    pub fn depth_stencil(mut self, attachment: impl Into<Attachment>, depth: Load<f32>, stencil: Load<u8>) -> Self {
        self.depth = Some(DepthTarget { attachment: attachment.into(), depth, stencil, store: true });
        self
    }

    /// Makes a texture the next [`TextureSource::Input`](super::TextureSource::Input) of this pass's draws.
    pub fn read(mut self, texture: GraphTexture) -> Self {
        self.inputs.push(texture);
        self
    }

    /// Adds a [`DrawList`], or a [`Section`] with a viewport.
    pub fn draw(mut self, section: impl Into<Section<'a>>) -> Self {
        self.sections.push(section.into());
        self
    }

    /// Each texture that it writes, and whether it builds on what was there.
    pub(super) fn writes(&self) -> impl Iterator<Item = (GraphTexture, bool)> {
        let colors = self.colors.iter().map(|color| (color.attachment.texture, color.load == Load::Keep));
        let resolves = self.colors.iter().filter_map(|color| Some((color.resolve?.texture, false)));
        let depth = self.depth.map(|it| (it.attachment.texture, it.depth == Load::Keep || it.stencil == Load::Keep));
        colors.chain(resolves).chain(depth)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    Imported(TextureId),
    Transient(TextureDesc),
}

#[derive(Clone, Debug)]
pub(super) struct Resource {
    pub name: Cow<'static, str>,
    pub origin: Origin,
}

/// The passes of a frame, as plain data. [`Device::submit`](super::Device::submit) puts them in order and runs them.
///
/// - Passes that write one texture run in the order they were added.
/// - A pass reads what the last writer added before it left. If there is none, it gets what an imported texture held
///   before the graph, or what all writers make of a transient one.
/// - A pass is dropped unless what it writes reaches an imported texture.
/// - Transient textures whose lifetimes do not overlap share memory.
///
/// ```
/// use chiaro_core::glam::Vec4;
/// use chiaro_core::gpu::{Device, Format, Graph, Load, Pass, RecordingBackend, TextureDesc};
///
/// let mut device = Device::new(RecordingBackend::silent());
/// let (desc, clear) = (TextureDesc::target((64, 64), Format::Rgba8), Load::Clear(Vec4::ZERO));
///
/// let mut graph = Graph::new();
/// let screen = graph.import("screen", device.create_texture(desc)?);
/// let [lit, unused] = ["lit", "unused"].map(|name| graph.transient(name, desc));
/// graph.add(Pass::new("output").read(lit).color(screen, clear));
/// graph.add(Pass::new("light").color(lit, clear));
/// graph.add(Pass::new("debug").color(unused, clear));
/// assert_eq!(graph.outline()?.to_string(), "light: 0 draws\noutput: 0 draws\n");
/// device.submit(&graph)?;
/// # Ok::<(), chiaro_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Graph<'a> {
    pub(super) resources: Vec<Resource>,
    pub(super) passes: Vec<Pass<'a>>,
}

impl<'a> Graph<'a> {
    /// An empty graph.
    pub fn new() -> Self {
        Self::default()
    }

    /// Brings in a texture that outlives the graph. Importing one twice gives the same name.
    pub fn import(&mut self, name: impl Into<Cow<'static, str>>, texture: TextureId) -> GraphTexture {
        let known = self.resources.iter().position(|it| matches!(it.origin, Origin::Imported(id) if id == texture));
        known.map_or_else(|| self.declare(name.into(), Origin::Imported(texture)), GraphTexture)
    }

    /// Declares a texture that exists only while passes need it.
    pub fn transient(&mut self, name: impl Into<Cow<'static, str>>, desc: TextureDesc) -> GraphTexture {
        self.declare(name.into(), Origin::Transient(desc))
    }

    /// Adds a pass.
    pub fn add(&mut self, pass: Pass<'a>) {
        self.passes.push(pass);
    }

    fn declare(&mut self, name: Cow<'static, str>, origin: Origin) -> GraphTexture {
        self.resources.push(Resource { name, origin });
        GraphTexture(self.resources.len() - 1)
    }
}
