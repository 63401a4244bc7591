//! The image of the nodes that glow or have an outline, in their colours.

use std::rc::Rc;

use chiaro_core::gpu::GraphTexture;
use chiaro_core::{Color, Result};
use chiaro_postfx::{Host, SceneInput};
use chiaro_scene::Node;
use rustc_hash::FxHashMap;

use super::EffectHost;
use super::derived::Derivation;
use crate::list::{Context, MeshList, Tags};
use crate::techniques::surfaces::{self, Surfaces};

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Glow,
    Outline,
}

impl Mark {
    fn color_of(self, node: &Node) -> Option<Color> {
        match self {
            Self::Glow => node.glow(),
            Self::Outline => node.outline(),
        }
    }

    fn flag(self) -> &'static str {
        match self {
            Self::Glow => "GLOWING",
            Self::Outline => "OUTLINED",
        }
    }
}

#[derive(Default)]
struct Cache(MeshList);

pub(super) fn add_passes(host: &mut EffectHost<'_, '_>, mark: Mark) -> Result<GraphTexture> {
    let all = host.scene_input(SceneInput::Surfaces)?;
    let tags = Tags::Only(Rc::new(color_tags(&host.frame.context, mark)));
    let params = host.params();
    let cache = host.frame.caches.of_view_at::<Cache>(mark as usize);
    let draws = surfaces::draws(host.frame, &mut cache.borrow_mut().0, params, tags)?;

    let size = host.view.plan.size();
    let marked = Surfaces::transient(host.frame, size);
    let pass = marked.new_pass("chosen surfaces", host.frame, size);
    host.frame.graph.add(pass.draw(draws.opaque).draw(draws.blended));
    let inputs = &[("surfaces", all), ("chosen", marked.vectors), ("tags", marked.tags)];
    Derivation { flag: mark.flag(), inputs, ..Derivation::default() }.add_pass(host)
}

/// A tag for each marked node and its descendants, which is stored as the sRGB bytes of the nearest mark's colour.
fn color_tags(context: &Context<'_>, mark: Mark) -> FxHashMap<u32, u32> {
    let scene = context.scene;
    let marked = context.tracker.marked().filter_map(|index| scene.at_index(index as usize));
    let mut waiting: Vec<_> = marked.filter_map(|(id, node)| Some((id, mark.color_of(node)?))).collect();
    let mut tags = FxHashMap::default();
    while let Some((id, color)) = waiting.pop() {
        tags.insert(id.index() as u32, u32::from_le_bytes(color.with_alpha(1.0).to_srgb8()) - 1);
        let unmarked = scene.children(id).filter(|&child| mark.color_of(&scene[child]).is_none());
        waiting.extend(unmarked.map(|child| (child, color)));
    }
    tags
}
