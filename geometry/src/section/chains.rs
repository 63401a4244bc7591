//! Cuts triangles with a plane, and joins the pieces end to end.
//!
//! Pieces are joined by the edge of the mesh that they share, and not by their positions, so no tolerance is needed.

use std::collections::{HashMap, HashSet};

use glam::Vec3;

use crate::solid::Solid;
use crate::{ClipPlane, GeometryData};

/// A vertex that is this share of the mesh's reach from the plane lies on it, and so is kept.
const ON_PLANE: f32 = 1e-6;

/// An edge that the plane crosses, as the places of its kept end and its removed end.
type Crossing = [u32; 2];

/// Where the plane meets one triangle. Neighbours that are wound alike give pieces that run the same way.
struct Piece {
    from: Crossing,
    to: Crossing,
    triangle: u32,
}

/// Pieces that follow each other.
pub(super) struct Chain {
    /// A loop ends with its first point again. It runs the way that most of its pieces do.
    pub points: Vec<Vec3>,
    pub triangles: Vec<u32>,
    /// Whether it lies on a closed part, and so is a loop around material or around a hole.
    pub is_on_solid: bool,
}

pub(super) fn chains(data: &GeometryData, solid: &Solid, plane: &ClipPlane) -> Vec<Chain> {
    let positions = data.positions();
    let mut heights: Vec<f32> = positions.iter().map(|&position| plane.distance(position)).collect();
    let reach = heights.iter().fold(plane.offset().abs(), |most, height| most.max(height.abs()));
    for height in heights.iter_mut().filter(|height| height.abs() <= ON_PLANE * reach) {
        *height = 0.0;
    }
    let point_at = |[kept, removed]: Crossing| {
        let [above, below] = [kept, removed].map(|place| heights[place as usize]);
        let start = positions[kept as usize];
        start + (positions[removed as usize] - start) * (above / (above - below))
    };

    let pieces = pieces(data, solid, &heights);
    let mut walker = Walker::new(&pieces);
    let mut chains = Vec::new();
    for start in walker.starts() {
        let (crossings, triangles) = walker.walk(start);
        let mut points: Vec<_> = crossings.into_iter().map(point_at).collect();
        points.dedup();
        if points.len() > 1 {
            chains.push(Chain { is_on_solid: solid.is_in_closed_part[triangles[0] as usize], points, triangles });
        }
    }
    chains
}

fn pieces(data: &GeometryData, solid: &Solid, heights: &[f32]) -> Vec<Piece> {
    let is_kept = |place: u32| heights[place as usize] >= 0.0;
    let mut pieces = Vec::new();
    for (corners, triangle) in data.triangle_indices().zip(0..) {
        let [a, b, c] = corners.map(|corner| solid.places[corner as usize]);
        if is_kept(a) == is_kept(b) && is_kept(b) == is_kept(c) {
            continue;
        }
        let edges = [[a, b], [b, c], [c, a]];
        let leaving = edges.into_iter().find(|&[from, to]| is_kept(from) && !is_kept(to));
        let entering = edges.into_iter().find(|&[from, to]| !is_kept(from) && is_kept(to));
        if let (Some(from), Some([removed, kept])) = (leaving, entering) {
            pieces.push(Piece { from, to: [kept, removed], triangle });
        }
    }
    // Two triangles that lie back to back enclose nothing.
    let all: HashSet<_> = pieces.iter().map(|piece| (piece.from, piece.to)).collect();
    pieces.retain(|piece| !all.contains(&(piece.to, piece.from)));
    pieces
}

/// Follows pieces from crossing to crossing, and takes each once.
struct Walker<'a> {
    pieces: &'a [Piece],
    unused_at: HashMap<Crossing, Vec<usize>>,
}

impl<'a> Walker<'a> {
    fn new(pieces: &'a [Piece]) -> Self {
        let mut unused_at: HashMap<_, Vec<_>> = HashMap::new();
        for (index, piece) in pieces.iter().enumerate() {
            unused_at.entry(piece.from).or_default().push(index);
            unused_at.entry(piece.to).or_default().push(index);
        }
        Self { pieces, unused_at }
    }

    /// Loose ends come first, so that an open line is not begun in its middle.
    fn starts(&self) -> Vec<Crossing> {
        let all = self.pieces.iter().flat_map(|piece| [piece.from, piece.to]);
        all.clone().filter(|crossing| self.unused_at[crossing].len() % 2 == 1).chain(all).collect()
    }

    /// The crossings from one on, and the triangles between them. A piece is taken backwards only if it must be.
    fn walk(&mut self, start: Crossing) -> (Vec<Crossing>, Vec<u32>) {
        let mut crossings = vec![start];
        let mut triangles = Vec::new();
        let mut backwards = 0;
        let mut at = start;
        while let Some(&index) = self.unused_at[&at].iter().min_by_key(|&&index| self.pieces[index].from != at) {
            let piece = &self.pieces[index];
            for end in [piece.from, piece.to] {
                self.unused_at.entry(end).or_default().retain(|&other| other != index);
            }
            backwards += usize::from(piece.from != at);
            at = if piece.from == at { piece.to } else { piece.from };
            crossings.push(at);
            triangles.push(piece.triangle);
            if at == start {
                break;
            }
        }
        if 2 * backwards > triangles.len() {
            crossings.reverse();
        }
        (crossings, triangles)
    }
}
