//! Passes as people read them: a list, a Graphviz graph or a Mermaid chart.

use std::fmt::{self, Write};
use std::time::Duration;

use super::{Graph, GraphError, GraphTexture, order};

/// The passes that a graph runs, or that a device [has run](super::Device::set_profiling), in order. It prints as a list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub(super) passes: Vec<PassOutline>,
}

/// One pass of an [`Outline`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassOutline {
    /// Its name.
    pub name: String,
    /// How many draws it has.
    pub draws: usize,
    /// Each texture that it reads or builds on, with the index of the last pass that wrote it, if one in the same graph did.
    pub reads: Vec<(String, Option<usize>)>,
    /// The textures that it writes.
    pub writes: Vec<String>,
    /// Its time on the device, if it has run on one that has timers.
    pub time: Option<Duration>,
}

impl Graph<'_> {
    /// The passes that would run, in order, or why they cannot be ordered.
    pub fn outline(&self) -> Result<Outline, GraphError> {
        let mut outline = Outline::default();
        outline.add(self, &order::order(self)?);
        Ok(outline)
    }
}

impl Outline {
    pub(super) fn add(&mut self, graph: &Graph<'_>, order: &[usize]) {
        let mut writers = vec![None; graph.resources.len()];
        let name = |texture: GraphTexture| graph.resources[texture.0].name.to_string();
        for pass in order.iter().map(|&index| &graph.passes[index]) {
            let kept = pass.writes().filter(|(_, keeps)| *keeps).map(|(texture, _)| texture);
            let reads = pass.inputs.iter().copied().chain(kept).map(|it| (name(it), writers[it.0])).collect();
            pass.writes().for_each(|(texture, _)| writers[texture.0] = Some(self.passes.len()));
            self.passes.push(PassOutline {
                name: pass.name.to_string(),
                draws: pass.sections.iter().map(|section| section.draws.iter().len()).sum(),
                reads,
                writes: pass.writes().map(|(texture, _)| name(texture)).collect(),
                time: None,
            });
        }
    }

    /// The passes, in order.
    pub fn passes(&self) -> &[PassOutline] {
        &self.passes
    }

    /// A graph in Graphviz's DOT language, with an arrow for each texture that goes from one pass to another.
    pub fn to_graphviz(&self) -> String {
        let text = |text: &str| escaped(text, "&#");
        let body = self.diagram(
            |pass, label| format!("p{pass} [label=\"{}\"];", text(label)),
            |from, to, texture| format!("p{from} -> p{to} [label=\"{}\"];", text(texture)),
        );
        format!("digraph passes {{\n    node [shape=box];\n{body}}}\n")
    }

    /// The same graph as a Mermaid flowchart.
    pub fn to_mermaid(&self) -> String {
        let text = |text: &str| escaped(text, "#");
        let body = self.diagram(
            |pass, label| format!("p{pass}[\"{}\"]", text(label)),
            |from, to, texture| format!("p{from} -->|\"{}\"| p{to}", text(texture)),
        );
        format!("flowchart TD\n{body}")
    }

    fn diagram(&self, node: impl Fn(usize, &str) -> String, edge: impl Fn(usize, usize, &str) -> String) -> String {
        let mut lines = String::new();
        for (index, pass) in self.passes.iter().enumerate() {
            let edges = pass.reads.iter().filter_map(|(texture, from)| Some(edge((*from)?, index, texture)));
            lines.extend([node(index, &pass.label())].into_iter().chain(edges).map(|line| format!("    {line}\n")));
        }
        lines
    }
}

impl PassOutline {
    fn label(&self) -> String {
        self.time.map_or(self.name.clone(), |time| format!("{} ({:.2} ms)", self.name, time.as_secs_f64() * 1e3))
    }
}

/// Whatever could be syntax becomes a numbered entity, so that any name stays text.
fn escaped(text: &str, entity: &str) -> String {
    text.chars().fold(String::new(), |mut out, letter| {
        let _ = match letter {
            _ if letter.is_control() => out.write_char(' '),
            _ if letter.is_alphanumeric() || " .,()+-_".contains(letter) => out.write_char(letter),
            _ => write!(out, "{entity}{};", u32::from(letter)),
        };
        out
    })
}

impl fmt::Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.passes.iter().try_for_each(|pass| writeln!(f, "{}: {} draws", pass.label().escape_debug(), pass.draws))
    }
}
