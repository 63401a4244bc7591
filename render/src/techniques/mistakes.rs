//! Warns of the mistakes that give a black, empty or unchanged image and no error.
//!
//! Each is looked for once in a scene, in the first view that could show it. A camera that looks away later, or a lamp
//! that is switched off, is no mistake.

use chiaro_core::schema::Value;
use chiaro_geometry::Topology;
use chiaro_light::LightKind;
use chiaro_material::{Layer, Shading, Sides};
use chiaro_postfx::{Chain, SceneInput};
use chiaro_scene::{Layers, Mesh, Node, NodeId, Viewpoint};
use glam::{Vec2, Vec3, Vec3A};

use super::sky;
use crate::Clear;
use crate::frame::{Frame, PreparedView};
use crate::list::{Context, Draws};
use crate::shading::ToneResponse;
use crate::tracking::{Bounds, Frustum};

/// Finding that a camera is inside a mesh takes rays, which would be slow to prepare for a larger one.
const MOST_PROBED_VERTICES: usize = 100_000;

/// What has been looked for in one scene.
#[derive(Default)]
struct Checked {
    view: bool,
    lights: bool,
    glow: bool,
    outline: bool,
}

/// A mesh that a frustum touches.
struct Found<'a> {
    index: u32,
    mesh: &'a Mesh,
    bounds: Bounds,
}

/// Call when a camera's view has been drawn. `is_image` says that it is drawn only to be read back.
pub(crate) fn warn(frame: &mut Frame<'_>, view: &PreparedView, camera: NodeId, draws: &Draws, is_image: bool) {
    let checked = frame.caches.of_scene::<Checked>();
    let mut checked = checked.borrow_mut();
    let context = &mut frame.context;
    let mut warnings = Vec::new();
    // A scene may be empty while it loads, but not in an image of it. A view that lies over another may show nothing.
    let expects_meshes = context.tracker.has_meshes() || is_image && !sky::is_shown(context.scene, view.clear);
    if !checked.view && view.clear == Clear::All && expects_meshes {
        checked.view = true;
        warnings.extend(why_nothing_is_seen(context, view.viewpoint(), camera, draws));
    }
    if !checked.lights && draws.tone_responses().any(|response| response == ToneResponse::Lit) {
        checked.lights = true;
        warnings.extend(missing_light(context, view.viewpoint()));
    }
    if !checked.glow
        && let Some(node) = first_marked(context, |node| node.glow().is_some())
    {
        checked.glow = true;
        warnings.extend(missing_effect(context, view, node, SceneInput::Glowing, "glow"));
    }
    if !checked.outline
        && let Some(node) = first_marked(context, |node| node.outline().is_some())
    {
        checked.outline = true;
        warnings.extend(missing_effect(context, view, node, SceneInput::Outlined, "outline"));
    }
    for warning in warnings {
        log::warn!("{warning}");
    }
}

fn meshes_in<'a>(context: &Context<'a>, frustum: &Frustum, layers: Layers) -> Vec<Found<'a>> {
    let mut found = Vec::new();
    context.tracker.query(frustum, |index, bounds| {
        if let Some(mesh) = context.node_on(index, layers).and_then(Node::mesh) {
            found.push(Found { index, mesh, bounds: *bounds });
        }
    });
    found
}

fn why_nothing_is_seen(context: &Context<'_>, viewpoint: &Viewpoint, camera: NodeId, draws: &Draws) -> Option<String> {
    let frustum = Frustum::new(viewpoint, context.tracker.pixel_reach() + 1.0);
    let finds_any = |frustum: Frustum, layers| !meshes_in(context, &frustum, layers).is_empty();
    let layers = viewpoint.layers();
    let near = viewpoint.camera().near;
    let far = viewpoint.camera().far;
    let cause = if !draws.is_empty() {
        if !is_inside_all_it_sees(context, viewpoint, camera) {
            return None;
        }
        "it is inside a mesh, whose faces look outwards; move it away, as `.at(Vec3::Z * 4.0)` does".to_owned()
    } else if !context.tracker.has_meshes() {
        "the scene shows no mesh; add one with `Scene::add`, or make one visible".to_owned()
    } else if finds_any(frustum, layers) {
        // They are in view and yet not drawn, which is reported as an error where it is one.
        return None;
    } else if finds_any(frustum.between(far, f32::INFINITY), layers) {
        format!("all that is in front of it lies beyond its far plane ({far}); raise that, or leave it unset")
    } else if finds_any(frustum.between(0.0, near), layers) {
        format!("all that is in front of it is closer than its near plane ({near}); lower that, or leave it unset")
    } else if finds_any(frustum, Layers::ALL) {
        "the meshes in front of it are on other layers; give the camera's node those layers".to_owned()
    } else {
        "no mesh is in front of it; it looks along its own -Z, so turn it with `looking_at`".to_owned()
    };
    Some(format!("{} sees nothing: {cause}", context.scene.describe(camera)))
}

/// Whether the camera stands in the box of every mesh in view, and rays across the view meet none of their fronts.
fn is_inside_all_it_sees(context: &Context<'_>, viewpoint: &Viewpoint, camera: NodeId) -> bool {
    let eye = Vec3A::from(viewpoint.position());
    let is_around_eye = |Found { mesh, bounds, .. }: &Found<'_>| {
        (eye - bounds.center).abs().cmplt(bounds.half * 0.99).all()
            && !bounds.is_endless()
            && mesh.pickable
            && mesh.instances.is_none()
            && mesh.material.state().sides == Sides::Front
            && mesh.geometry.data().topology() == Topology::Triangles
            && mesh.geometry.data().vertex_count() <= MOST_PROBED_VERTICES
    };
    let size = <(u32, u32)>::from(viewpoint.size().as_uvec2());
    let misses = |cell: u8| {
        let pixel = (Vec2::new((cell % 5).into(), (cell / 5).into()) + 0.5) / 5.0 * viewpoint.size();
        matches!(context.scene.pick(camera, size, pixel), Ok(None))
    };
    let seen = meshes_in(context, &Frustum::new(viewpoint, 0.0), viewpoint.layers());
    !seen.is_empty() && seen.iter().all(is_around_eye) && (0..25).all(misses)
}

fn missing_light(context: &mut Context<'_>, viewpoint: &Viewpoint) -> Option<String> {
    let mut lights = context.lights(viewpoint.layers());
    let has_light = lights.any(|(_, light)| !matches!(light.kind, LightKind::Blob { .. }));
    if has_light || context.scene.environment().is_some() {
        return None;
    }
    let seen = meshes_in(context, &Frustum::new(viewpoint, 0.0), viewpoint.layers());
    let black = seen.iter().filter(|found| needs_light(context, found.mesh)).map(|found| found.index).min()?;
    let (node, _) = context.scene.at_index(black as usize)?;
    Some(format!(
        "{} is black, as its material is lit and the scene has no light; add a light or an environment, or use `Unlit`",
        context.scene.describe(node)
    ))
}

/// Whether a mesh shows nothing but the light that falls on it.
fn needs_light(context: &mut Context<'_>, mesh: &Mesh) -> bool {
    let key = context.resources.materials.batch_key(&mesh.material).material.clone();
    let usage = context.pipelines.usage(&key, false);
    let gives_light = match mesh.material.get("emissive") {
        Ok(Value::Vec3(emissive)) => emissive != Vec3::ZERO,
        _ => usage.surface.sets(Layer::Emissive),
    };
    !matches!(key.shading, Shading::Unlit | Shading::ShadowCatcher)
        && !key.has_own_stages()
        && key.color_write
        && mesh.geometry.data().topology() == Topology::Triangles
        && !gives_light
        && !usage.surface.sets(Layer::Baked)
}

fn first_marked(context: &Context<'_>, has_mark: fn(&Node) -> bool) -> Option<NodeId> {
    let mut marked = context.tracker.marked().filter_map(|index| context.scene.at_index(index as usize));
    marked.find(|(_, node)| has_mark(node)).map(|(id, _)| id)
}

fn missing_effect(
    context: &Context<'_>,
    view: &PreparedView,
    node: NodeId,
    marks: SceneInput,
    name: &str,
) -> Option<String> {
    // A view with effects of its own may leave out on purpose what the renderer's show.
    let has_effect = view.plan.chain.shows(marks) || Chain::new(&context.settings.effects, true).shows(marks);
    let node = context.scene.describe(node);
    (!has_effect)
        .then(|| format!("the {name} of {node} is not drawn; add `Effect::{name}()` to the renderer's effects"))
}
