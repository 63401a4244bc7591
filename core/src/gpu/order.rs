//! Puts the passes of a graph in order and drops the unused.

use super::graph::Origin;
use super::{Graph, GraphTexture};

/// Why the passes of a graph cannot be put in order.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum GraphError {
    #[error("these passes wait for each other: {}; give one of them a texture of its own to write", .0.join(" -> "))]
    Cycle(Vec<String>),
    #[error("pass `{pass}` reads `{texture}`, which nothing has written; add a pass that writes it, or clear it")]
    #[non_exhaustive]
    Unwritten { pass: String, texture: String },
    #[error("pass `{pass}` both reads and writes `{texture}`; write to another texture")]
    #[non_exhaustive]
    Feedback { pass: String, texture: String },
    #[error("pass `{0}` uses a texture of another graph")]
    ForeignTexture(String),
}

#[derive(Clone, Default)]
struct Edges {
    /// Passes whose results this one uses.
    needs: Vec<usize>,
    /// Passes that must come first if they run at all.
    follows: Vec<usize>,
}

/// The indices of the passes to run, in order.
pub(super) fn order(graph: &Graph<'_>) -> Result<Vec<usize>, GraphError> {
    let edges = edges(graph)?;
    let mut order = Vec::with_capacity(edges.len());
    let mut path = Vec::new();
    for pass in 0..edges.len() {
        visit(graph, &edges, pass, &mut path, &mut order)?;
    }

    let mut used = vec![false; edges.len()];
    for &pass in order.iter().rev() {
        used[pass] |= graph.passes[pass].writes().any(|(texture, _)| is_imported(graph, texture));
        if used[pass] {
            edges[pass].needs.iter().for_each(|&needed| used[needed] = true);
        }
    }
    order.retain(|&pass| used[pass]);
    Ok(order)
}

fn is_imported(graph: &Graph<'_>, texture: GraphTexture) -> bool {
    matches!(graph.resources[texture.0].origin, Origin::Imported(_))
}

/// Whether a pass that clears one image of the texture leaves other faces or levels as they were.
fn has_many_images(graph: &Graph<'_>, texture: GraphTexture) -> bool {
    matches!(graph.resources[texture.0].origin, Origin::Transient(desc) if desc.levels * desc.dimension.layers() > 1)
}

fn edges(graph: &Graph<'_>) -> Result<Vec<Edges>, GraphError> {
    let mut writers = vec![Vec::new(); graph.resources.len()];
    for (index, pass) in graph.passes.iter().enumerate() {
        if pass.writes().map(|write| write.0).chain(pass.inputs.iter().copied()).any(|it| it.0 >= writers.len()) {
            return Err(GraphError::ForeignTexture(pass.name.to_string()));
        }
        pass.writes().for_each(|(texture, _)| writers[texture.0].push(index));
    }

    let mut edges = vec![Edges::default(); graph.passes.len()];
    for (index, pass) in graph.passes.iter().enumerate() {
        let names = |texture: GraphTexture| (pass.name.to_string(), graph.resources[texture.0].name.to_string());
        let unwritten = |texture| {
            let (pass, texture) = names(texture);
            GraphError::Unwritten { pass, texture }
        };
        let around =
            |texture: GraphTexture| writers[texture.0].split_at(writers[texture.0].partition_point(|&it| it < index));
        for (texture, keeps) in pass.writes() {
            match around(texture).0.last() {
                Some(&previous) if keeps || has_many_images(graph, texture) => edges[index].needs.push(previous),
                Some(&previous) => edges[index].follows.push(previous),
                None if keeps && !is_imported(graph, texture) => return Err(unwritten(texture)),
                None => {}
            }
        }
        for &texture in &pass.inputs {
            match around(texture) {
                (_, [writer, ..]) if *writer == index => {
                    let (pass, texture) = names(texture);
                    return Err(GraphError::Feedback { pass, texture });
                }
                ([.., previous], later) => {
                    edges[index].needs.push(*previous);
                    later.iter().for_each(|&writer| edges[writer].follows.push(index));
                }
                ([], later) if is_imported(graph, texture) => {
                    later.iter().for_each(|&writer| edges[writer].follows.push(index));
                }
                ([], [.., last]) => edges[index].needs.push(*last),
                ([], []) => return Err(unwritten(texture)),
            }
        }
    }
    Ok(edges)
}

fn visit(
    graph: &Graph<'_>,
    edges: &[Edges],
    pass: usize,
    path: &mut Vec<usize>,
    order: &mut Vec<usize>,
) -> Result<(), GraphError> {
    if order.contains(&pass) {
        return Ok(());
    }
    if let Some(start) = path.iter().position(|&waiting| waiting == pass) {
        let cycle = path[start..].iter().chain([&pass]);
        return Err(GraphError::Cycle(cycle.map(|&index| graph.passes[index].name.to_string()).collect()));
    }
    path.push(pass);
    for &earlier in edges[pass].needs.iter().chain(&edges[pass].follows) {
        visit(graph, edges, earlier, path, order)?;
    }
    path.pop();
    order.push(pass);
    Ok(())
}
