//! Fits the clip planes that a program has not set to what is in view.
//!
//! A plane stays at its default wherever that serves, so an ordinary scene is drawn with the planes that its camera
//! states. It moves only to show something whole, or to keep the precision of depth.

use chiaro_core::Rect;
use chiaro_scene::{Camera, Viewpoint};
use glam::Vec3A;

use super::Frame;
use crate::Result;
use crate::list::{Context, DepthSlices};
use crate::tracking::{Bounds, Frustum};

/// The ratio of the furthest depth to the near plane that is aimed for. One step of a 24-bit depth buffer is then
/// 1/65,536 of that depth.
const WANTED_RATIO: f32 = 256.0;
/// Above this ratio, surfaces that lie 1/16,000 of their distance apart begin to fight, and the view is sliced.
const MOST_RATIO: f32 = 512.0;
/// A plane keeps this factor away from what it must show.
const MARGIN: f32 = 1.01;

/// The depths between which some meshes lie.
#[derive(Clone, Copy, Debug, PartialEq)]
struct DepthSpan {
    nearest: f32,
    furthest: f32,
}

/// The spans of a view and of its mirrors, at one revision of the scene.
#[derive(Default)]
struct Measured {
    revision: u64,
    spans: Vec<(Viewpoint, DepthSpan)>,
}

impl Measured {
    const MOST_SPANS: usize = 16;
}

impl DepthSpan {
    const EMPTY: Self = Self { nearest: f32::INFINITY, furthest: 0.0 };

    /// Of all that a camera could see if its automatic planes cut nothing. It is measured only when something moves.
    fn of(frame: &mut Frame<'_>, viewpoint: &Viewpoint) -> Self {
        let measured = frame.caches.of_view::<Measured>();
        let mut measured = measured.borrow_mut();
        let revision = frame.context.tracker.revision();
        if measured.revision != revision {
            *measured = Measured { revision, spans: Vec::new() };
        }
        if let Some((_, span)) = measured.spans.iter().find(|(known, _)| known == viewpoint) {
            return *span;
        }
        if measured.spans.len() == Measured::MOST_SPANS {
            measured.spans.remove(0);
        }
        let span = Self::measure(&frame.context, viewpoint);
        measured.spans.push((*viewpoint, span));
        span
    }

    fn measure(context: &Context<'_>, viewpoint: &Viewpoint) -> Self {
        let camera = viewpoint.camera();
        let near = if camera.has_automatic_near() { 0.0 } else { camera.near };
        let far = if camera.has_automatic_far() { f32::INFINITY } else { camera.far };
        let frustum = Frustum::new(viewpoint, context.tracker.pixel_reach() + 1.0).between(near, far);
        // A point in view is at least this share of its distance ahead of the camera, and just that in a corner.
        let corner_cosine = match camera.is_perspective() {
            true => viewpoint.for_lights().slope.extend(1.0).length_recip(),
            false => 0.0,
        };
        let eye = Vec3A::from(viewpoint.position());
        let span_of = |bounds: &Bounds| {
            let depth = frustum.depth(bounds.center);
            let distance = eye.clamp(bounds.min(), bounds.max()).distance(eye);
            let closest = Camera::closest_automatic_near(2.0 * bounds.half.length()) * MARGIN;
            let nearest = (depth - frustum.reach(bounds)).max(distance * corner_cosine).max(closest);
            Self { nearest, furthest: depth + frustum.reach(bounds) }
        };

        let mut span = Self::EMPTY;
        context.tracker.query(&frustum, |index, bounds| {
            let depth = frustum.depth(bounds.center);
            if depth - frustum.reach(bounds) >= span.nearest && depth + frustum.reach(bounds) <= span.furthest {
                return;
            }
            let Some(mesh) = context.node_on(index, viewpoint.layers()).and_then(|node| node.mesh()) else { return };
            if !bounds.is_endless() {
                span = span.union(span_of(bounds));
            } else if let Some(guess) = Bounds::guessed_for(mesh, context.tracker.world(index)) {
                // It may come closer than the guess, so the near plane must not move away for it.
                let guess = span_of(&guess);
                span = span.union(Self { nearest: guess.nearest.min(camera.near * MARGIN), ..guess });
            }
        });
        span
    }

    fn union(self, other: Self) -> Self {
        Self { nearest: self.nearest.min(other.nearest), furthest: self.furthest.max(other.furthest) }
    }
}

/// The planes that a view is drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NearFar {
    near: f32,
    far: f32,
    pub slices: DepthSlices,
}

impl NearFar {
    /// Planes for a view that shares its depth buffer with no other.
    pub fn fit(frame: &mut Frame<'_>, viewpoint: &Viewpoint) -> Self {
        let camera = viewpoint.camera();
        if !is_automatic(camera) {
            return Self::as_stated(camera);
        }
        Self::around(DepthSpan::of(frame, viewpoint), camera, &frame.context)
    }

    pub fn apply(&self, viewpoint: Viewpoint) -> Result<Viewpoint> {
        Ok(viewpoint.with_clip(self.near, self.far)?)
    }

    fn as_stated(camera: &Camera) -> Self {
        Self { near: camera.near, far: camera.far, slices: DepthSlices::ONE }
    }

    /// Planes move from their defaults by powers of two, so that they stay put while things move a little.
    fn around(span: DepthSpan, camera: &Camera, context: &Context<'_>) -> Self {
        let mut planes = Self::as_stated(camera);
        if span.furthest <= 0.0 {
            return planes;
        }
        let deepest = step_up(camera.far, span.furthest * MARGIN);
        if camera.has_automatic_far() {
            // Orthographic depth is spread evenly, so its precision rests on the far plane.
            let most = if camera.is_perspective() { f32::INFINITY } else { deepest * WANTED_RATIO };
            planes.far = camera.far.min(most).max(deepest);
        }
        let furthest = span.furthest.min(planes.far);
        if camera.has_automatic_near() {
            let wanted = if camera.is_perspective() { step_up(camera.near, furthest / WANTED_RATIO) } else { 0.0 };
            planes.near = camera.near.max(wanted).min(step_down(camera.near, span.nearest / MARGIN));
        }
        if !(planes.near < planes.far && planes.far.is_finite()) {
            return Self::as_stated(camera);
        }
        // A material's own vertex stage need not use the slice's projection, and would then be drawn in each.
        let can_slice = context.gpu.device.has_depth_ranges() && !context.tracker.has_own_stages();
        if can_slice && camera.is_perspective() && furthest / planes.near > MOST_RATIO {
            planes.slices = DepthSlices::covering(planes.near, deepest.min(planes.far), WANTED_RATIO);
        }
        planes
    }
}

fn is_automatic(camera: &Camera) -> bool {
    camera.has_automatic_near() || camera.has_automatic_far()
}

/// The least power of two times `unit` that is at least `value`.
fn step_up(unit: f32, value: f32) -> f32 {
    unit * (value / unit).log2().ceil().exp2()
}

/// The greatest power of two times `unit` that is at most `value`, or above it only by rounding.
fn step_down(unit: f32, value: f32) -> f32 {
    unit * ((value / unit).log2() + 1e-4).floor().exp2()
}

/// The planes of the views whose depth a target holds. A view that mixes with one of them must use the same planes.
#[derive(Default)]
pub(crate) struct NearFarHistory(Vec<Record>);

struct Record {
    viewport: Rect,
    /// The near and far planes as the camera states them.
    stated: (f32, f32),
    planes: NearFar,
    /// Of the views that mixed with this one. Its planes cover them too in the next frame.
    mixed: DepthSpan,
}

impl NearFarHistory {
    const MOST_RECORDS: usize = 32;

    /// Planes for a view that clears depth within its viewport.
    pub fn fit_new(&mut self, frame: &mut Frame<'_>, viewpoint: &Viewpoint, viewport: Rect) -> NearFar {
        let camera = viewpoint.camera();
        let replaced = self.0.extract_if(.., |record| record.viewport.intersection(viewport) == record.viewport);
        let mixed = replaced.fold(DepthSpan::EMPTY, |all, record| all.union(record.mixed));
        let planes = match is_automatic(camera) {
            true => NearFar::around(DepthSpan::of(frame, viewpoint).union(mixed), camera, &frame.context),
            false => NearFar::as_stated(camera),
        };
        if self.0.len() == Self::MOST_RECORDS {
            self.0.remove(0);
        }
        self.0.push(Record { viewport, stated: (camera.near, camera.far), planes, mixed: DepthSpan::EMPTY });
        planes
    }

    /// Planes for a view that mixes by depth with the last one drawn in its place.
    pub fn fit_mixing(&mut self, frame: &mut Frame<'_>, viewpoint: &Viewpoint, viewport: Rect) -> NearFar {
        let camera = viewpoint.camera();
        let overlaps = |record: &&mut Record| !record.viewport.intersection(viewport).size().is_empty();
        match self.0.iter_mut().rfind(overlaps) {
            None => self.fit_new(frame, viewpoint, viewport),
            Some(record) if record.stated == (camera.near, camera.far) => {
                if is_automatic(camera) {
                    record.mixed = record.mixed.union(DepthSpan::of(frame, viewpoint));
                }
                record.planes
            }
            Some(_) => NearFar::as_stated(camera),
        }
    }
}
