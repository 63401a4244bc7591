//! Draws a large image in horizontal strips, so that its attachments stay within the memory budget.
//!
//! Strips leave no depth behind. If a later view needs it, the view is drawn again whole, from a copy of its scene.

use chiaro_core::gpu::Samples;
use chiaro_core::texture::TextureStore;
use chiaro_core::{Rect, RenderTarget, ResourceId, WeakShared};
use chiaro_material::{Input, Layer, Material};
use chiaro_scene::{Clipping, Scene, Viewpoint};
use rustc_hash::FxHashMap;

use super::SceneRenderer;
use super::draw::DepthUse;
use crate::frame::{DEPTH_FORMAT, Destination, LIGHT_FORMAT, Plan, ViewKey, ViewKind};
use crate::list::{Context, Draws};
use crate::tiles::Tile;
use crate::tracking::Frustum;
use crate::view::Eye;
use crate::{Clear, Result, Settings, ShadowDebug, View};

/// Each strip draws all the geometry again, so a tiny budget is exceeded sooner than it is met with thinner ones.
const LEAST_ROWS: u32 = 16;

/// The last view of each target, where that was drawn in strips.
#[derive(Default)]
pub(super) struct StripHistory(FxHashMap<ResourceId, StripView>);

struct StripView {
    target: WeakShared<TextureStore>,
    scene: Scene,
    eye: Eye,
    tile: Option<Tile>,
    clipping: Option<Clipping>,
    settings: Settings,
    time: f32,
}

impl StripHistory {
    pub fn note(&mut self, target: &RenderTarget, view: &View<'_>, settings: &Settings, time: f32) {
        let store = target.texture().store();
        let noted = StripView {
            target: store.downgrade(),
            scene: view.scene.clone(),
            eye: view.eye,
            tile: view.tile,
            clipping: view.clipping.cloned(),
            settings: settings.clone(),
            time,
        };
        self.0.insert(store.id(), noted);
    }

    /// Lets go of the targets that have been dropped.
    pub fn sweep(&mut self) {
        self.0.retain(|_, view| view.target.is_alive());
    }
}

impl SceneRenderer {
    /// Draws nothing, and returns `None`, if the view is within the budget or would look different in strips.
    pub(super) fn draw_in_strips(
        &mut self,
        view: &View<'_>,
        plan: &Plan,
        destination: &Destination,
    ) -> Result<Option<Draws>> {
        let size = plan.size();
        let most_rows =
            (self.settings.memory_budget / bytes_per_row(plan)).clamp(LEAST_ROWS.into(), u32::MAX.into()) as u32;
        if size.height <= most_rows || !self.can_draw_in_strips(view, plan, destination)? {
            return Ok(None);
        }
        let rows = size.height.div_ceil(size.height.div_ceil(most_rows));
        let mut draws = None;
        for top in (0..size.height).step_by(rows as usize) {
            // The last strip overlaps the one before, so that all are of one size and share their textures.
            let strip = Rect::new(0, top.min(size.height - rows), size.width, rows);
            let new_rows = Rect::new(0, top, size.width, rows).intersection(strip);
            let outer = view.tile.unwrap_or(Tile { whole: size, x: 0, y: 0 });
            let part = View { tile: Some(Tile { y: outer.y + strip.y, ..outer }), ..*view };
            let strip_plan = plan.for_strip(strip, new_rows);
            draws = Some(self.draw_view(&part, strip_plan, destination.clone(), DepthUse::Private, None)?);
        }
        Ok(draws)
    }

    /// Call before a view is drawn whole into a target. If the last was drawn in strips and this one leaves any of its
    /// depth, that depth is made now, and the target is never drawn in strips again.
    pub(super) fn restore_depth_of_strips(&mut self, target: &RenderTarget, plan: &Plan, clear: Clear) -> Result<()> {
        let last = self.strip_history.0.remove(&target.texture().id());
        if plan.covers_image() && clear != Clear::Nothing {
            return Ok(());
        }
        self.targets.of(target).keeps_depth = true;
        let Some(last) = last else { return Ok(()) };

        let unwanted_colors = self.gpu.create_texture(plan.output.target)?;
        let destination = Destination { texture: unwanted_colors.id(), owner: target.clone(), is_blank: true };
        let view = View {
            tile: last.tile,
            clipping: last.clipping.as_ref(),
            ..View::with_eye(&last.scene, last.eye).effects(&[])
        };
        let settings = std::mem::replace(&mut self.settings, last.settings);
        let time = std::mem::replace(&mut self.time, last.time);
        let drawn = self.plan(&destination, &view, false).and_then(|plan| {
            plan.map(|plan| self.draw_view(&view, plan, destination, DepthUse::Shared, None)).transpose()
        });
        self.settings = settings;
        self.time = time;
        drawn.map(drop)
    }

    fn can_draw_in_strips(&mut self, view: &View<'_>, plan: &Plan, destination: &Destination) -> Result<bool> {
        // A strip is drawn apart from the destination, so its meshes cannot blend with what is there already.
        let starts_afresh = view.clear == Clear::All || view.clear == Clear::Depth && plan.is_indirect;
        let is_possible = starts_afresh
            && plan.output.area == plan.output.target.size.into()
            && plan.chain.untileable().is_none()
            && self.settings.shadow_debug != ShadowDebug::Maps
            && !self.targets.of(&destination.owner).keeps_depth;
        if !is_possible {
            return Ok(false);
        }
        let viewpoint = view.viewpoint(plan.size())?;
        let key = ViewKey { eye: view.eye, kind: ViewKind::Color, place: (destination.id(), view.viewport) };
        self.with_frame(view, key, |frame, _| {
            Ok(all_materials_allow_strips(&mut frame.context, &viewpoint, destination))
        })
    }
}

/// The memory that the attachments of a view take for each row of its target.
fn bytes_per_row(plan: &Plan) -> u64 {
    let samples = plan.samples.count() as usize;
    let color = plan.output.picture.format.texel_size();
    let multisampled = if plan.samples == Samples::One { 0 } else { samples * color };
    let resolved = if plan.is_indirect { color } else { 0 };
    let per_sample_pixel = samples * DEPTH_FORMAT.texel_size() + multisampled + resolved;
    // Effects take turns with two images.
    let effects = if plan.chain.has_effects() { 2 * LIGHT_FORMAT.texel_size() } else { 0 };
    let per_pixel = per_sample_pixel * plan.output.supersampling.pow(2) as usize + effects;
    per_pixel as u64 * u64::from(plan.size().width)
}

/// Meshes that are out of view count too, since a mirror may show them.
fn all_materials_allow_strips(context: &mut Context<'_>, viewpoint: &Viewpoint, destination: &Destination) -> bool {
    let mut allowed = !context.tracker.has_own_stages();
    let mut last_material = None;
    let tracker = context.tracker;
    tracker.query(&Frustum::new(viewpoint, 0.0).everything(), |index, _| {
        let Some(mesh) = context.node_on(index, viewpoint.layers()).and_then(|node| node.mesh()) else { return };
        if allowed && last_material.replace(mesh.material.id()) != Some(mesh.material.id()) {
            allowed = allows_strips(context, &mesh.material, destination);
        }
    });
    allowed
}

fn allows_strips(context: &mut Context<'_>, material: &Material, destination: &Destination) -> bool {
    let key = context.resources.materials.batch_key(material);
    let usage = context.pipelines.usage(&key.material, false);
    let knows_its_pixel = usage.surface.reads(Input::ScreenPosition) || usage.displace.reads(Input::ScreenPosition);
    let shows_target = material.data().read().values().textures().any(|(_, texture)| texture.id() == destination.id());
    !knows_its_pixel && !shows_target && !usage.surface.sets(Layer::Transmission)
}
