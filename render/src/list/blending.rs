//! Decides how a list's blended items are drawn. Where sorting them is provably right, nothing more is done.

use chiaro_scene::Billboard;

use super::collect::Visible;
use super::screen_box::{Footprint, MANY_LAYERS, ScreenBox};
use super::sort::Item;
use super::{Context, Request};
use crate::Transparency;

/// Sorted mode does not try to prove the order of more items than this.
const MOST_PROVED: usize = 256;
/// The search for overlaps gives up after so many comparisons for each item.
const MOST_COMPARISONS: usize = 256;

#[derive(Default)]
pub(super) struct BlendPlan {
    /// Whether the depth of texels of full alpha is drawn first.
    pub draws_solid_depth: bool,
    /// Set if the translucent items are left to order-independent transparency.
    pub translucent: Option<Translucent>,
}

/// What is known of all the translucent items of a list.
#[derive(Clone, Copy)]
pub(crate) struct Translucent {
    pub bounds: ScreenBox,
    /// No pixel has more layers than this.
    pub most_layers: u32,
}

impl BlendPlan {
    pub fn new(context: &Context<'_>, request: &Request, visible: &Visible) -> Self {
        let Some(mode) = request.transparency.filter(|_| !visible.blended.is_empty()) else { return Self::default() };
        let key_of = |item: &Item| &visible.groups[item.group as usize].key;
        let footprint = |item: &Item| Footprint::of(context, &request.view, visible, *item);

        let mut plan = Self::default();
        if mode != Transparency::Sorted {
            let items = visible.blended.iter().filter(|item| key_of(item).is_translucent);
            let footprints: Vec<_> = items.map(footprint).collect();
            let overlap = Overlap::of(&footprints);
            // The fast mode keeps its look as the camera moves, even where sorting would be right for a while.
            let is_needed = if mode == Transparency::Fast { overlap.most_layers > 1 } else { !overlap.is_in_order };
            let most_layers = if context.is_dry_run() { MANY_LAYERS } else { overlap.most_layers };
            let bounds = footprints.iter().fold(ScreenBox::EMPTY, |all, one| all.union(&one.bounds));
            let is_wanted = is_needed || context.is_dry_run() && !footprints.is_empty();
            plan.translucent = is_wanted.then_some(Translucent { bounds, most_layers });
        }

        let is_left_sorted = |item: &&Item| plan.translucent.is_none() || !key_of(item).is_translucent;
        let sorted = || visible.blended.iter().filter(is_left_sorted);
        let is_in_order = || match sorted().count() {
            ..=MOST_PROVED => Overlap::of(&sorted().map(footprint).collect::<Vec<_>>()).is_in_order,
            _ => sorted().all(|item| faces_camera(context, visible, item)),
        };
        plan.draws_solid_depth =
            context.is_dry_run() || sorted().any(|item| key_of(item).has_solid_texels()) && !is_in_order();
        plan
    }
}

fn faces_camera(context: &Context<'_>, visible: &Visible, item: &Item) -> bool {
    let mesh = visible.groups[item.group as usize].key.mesh;
    context.resources.geometries.get(mesh).is_flat && context.mesh(item.node).billboard == Some(Billboard::Facing)
}

struct Overlap {
    /// Whether every fragment comes after all those behind it.
    is_in_order: bool,
    most_layers: u32,
}

impl Overlap {
    /// Of items in drawing order. It sweeps from left to right, so that only neighbours are compared.
    fn of(items: &[Footprint]) -> Self {
        // The two sides of a convex mesh are drawn in their order.
        let mut is_in_order = items.iter().all(|item| item.layers <= 2);
        let mut layers: Vec<u32> = items.iter().map(|item| item.layers).collect();
        let mut from_left: Vec<usize> = (0..items.len()).collect();
        from_left.sort_unstable_by(|&a, &b| items[a].bounds.low.x.total_cmp(&items[b].bounds.low.x));

        let mut comparisons = 0;
        for (place, &one) in from_left.iter().enumerate() {
            let begins_within = |other: &&usize| items[**other].bounds.low.x < items[one].bounds.high.x;
            for &other in from_left[place + 1..].iter().take_while(begins_within) {
                comparisons += 1;
                if items[one].bounds.overlaps(&items[other].bounds) {
                    is_in_order &= items[one.min(other)].bounds.is_behind(&items[one.max(other)].bounds);
                    layers[one] = layers[one].saturating_add(items[other].layers);
                    layers[other] = layers[other].saturating_add(items[one].layers);
                }
            }
            if comparisons > MOST_COMPARISONS * items.len() {
                return Self { is_in_order: false, most_layers: MANY_LAYERS };
            }
        }
        Self { is_in_order, most_layers: layers.into_iter().max().unwrap_or(0) }
    }
}
