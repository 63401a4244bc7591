//! Sorts the glass in view into levels, each of which gets a backdrop of what lies behind it.
//!
//! A whole node has one level. If levels were peeled pixel by pixel, a bent ray could land where its own mesh is on
//! another level, and see that mesh a second time.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::collect::Visible;
use super::screen_box::{Footprint, MANY_LAYERS, ScreenBox};
use super::{Context, Request};

/// Glass that is deeper than this many shares the last level.
pub(crate) const MOST_GLASS_LEVELS: usize = 4;
/// More nodes than this all share one level, since each would be compared with each other.
const MOST_ORDERED: usize = 512;

#[derive(Debug, PartialEq)]
pub(crate) struct GlassLevels {
    /// From near to far.
    pieces: Vec<Piece>,
    level_of: FxHashMap<u32, usize>,
}

#[derive(Debug, PartialEq)]
struct Piece {
    node: u32,
    footprint: Footprint,
    /// 0 is the nearest.
    level: usize,
}

impl GlassLevels {
    pub(super) fn of(context: &Context<'_>, request: &Request, visible: &Visible) -> Option<Rc<Self>> {
        if !visible.groups.iter().any(|group| group.key.is_glass) {
            return None;
        }
        let mut footprints: FxHashMap<u32, Footprint> = FxHashMap::default();
        let items = visible.opaque.iter().chain(&visible.blended);
        for &item in items.filter(|item| visible.groups[item.group as usize].key.is_glass) {
            let own = Footprint::of(context, &request.view, visible, item);
            let join =
                |all: &mut Footprint| *all = Footprint { bounds: all.bounds.union(&own.bounds), layers: MANY_LAYERS };
            footprints.entry(item.node).and_modify(join).or_insert(own);
        }

        // A vessel's nearest point is nearer than that of all that is in it, whereas their middles may be in any order.
        let mut pieces: Vec<_> =
            footprints.into_iter().map(|(node, footprint)| Piece { node, footprint, level: 0 }).collect();
        pieces.sort_by(|a, b| a.bounds().nearest.total_cmp(&b.bounds().nearest).then(a.node.cmp(&b.node)));
        for index in 1..if pieces.len() <= MOST_ORDERED { pieces.len() } else { 0 } {
            let in_front = pieces[..index].iter().filter(|other| other.bounds().overlaps(pieces[index].bounds()));
            let level = in_front.map(|other| other.level + 1).max().unwrap_or(0);
            pieces[index].level = level.min(MOST_GLASS_LEVELS - 1);
        }
        let level_of = pieces.iter().map(|piece| (piece.node, piece.level)).collect();
        Some(Rc::new(Self { pieces, level_of }))
    }

    pub fn count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.level + 1).max().unwrap_or(0)
    }

    pub(super) fn level_of(&self, node: u32) -> usize {
        self.level_of.get(&node).copied().unwrap_or(0)
    }

    pub fn nodes(&self) -> FxHashSet<u32> {
        self.pieces.iter().map(|piece| piece.node).collect()
    }

    pub fn nodes_on(&self, level: usize) -> FxHashSet<u32> {
        self.on(level).map(|piece| piece.node).collect()
    }

    /// From near to far.
    pub fn boxes_on(&self, level: usize) -> impl Iterator<Item = &ScreenBox> {
        self.on(level).map(Piece::bounds)
    }

    /// The nodes that may have a surface behind the front of a level, though they are not on a deeper one.
    pub fn nodes_hidden_by(&self, level: usize) -> FxHashSet<u32> {
        let is_hidden = |piece: &&Piece| {
            let hides = |front: &Piece| match front.node == piece.node {
                true => piece.footprint.layers > 1,
                false => front.bounds().overlaps(piece.bounds()) && !front.bounds().is_behind(piece.bounds()),
            };
            piece.level <= level && (self.pieces.len() > MOST_ORDERED || self.on(level).any(hides))
        };
        self.pieces.iter().filter(is_hidden).map(|piece| piece.node).collect()
    }

    fn on(&self, level: usize) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(move |piece| piece.level == level)
    }
}

impl Piece {
    fn bounds(&self) -> &ScreenBox {
        &self.footprint.bounds
    }
}
