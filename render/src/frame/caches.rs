//! What a renderer keeps for each scene, and for each view of it, from one frame to the next.
//!
//! A technique declares a type for what it keeps and asks for it by that type. It is made when first asked for, and
//! dropped when no frame has asked for a while, so a technique has no set-up and no clean-up.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::rc::Rc;

use chiaro_core::{Rect, ResourceId, WeakShared};
use chiaro_scene::Scene;
use rustc_hash::FxHashMap;

use crate::tracking::Tracker;
use crate::view::Eye;

/// What none of this many frames of its scene has used is dropped.
const IDLE_FRAMES: u64 = 32;
/// A camera that is drawn in more places than this in one frame shares caches between them.
const MOST_VIEWS_OF_A_CAMERA: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ViewKind {
    Color,
    Surfaces,
}

/// Tells apart the views of one scene, so that those that take turns each keep their draws.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ViewKey {
    pub eye: Eye,
    pub kind: ViewKind,
    /// The target and the viewport.
    pub place: (ResourceId, Option<Rect>),
}

#[derive(Default)]
pub(crate) struct SceneStates(FxHashMap<ResourceId, SceneState>);

struct SceneState {
    scene: WeakShared<()>,
    tracker: Tracker,
    shared: Store,
    views: Vec<ViewState>,
    /// The number of frames that have drawn this scene.
    age: u64,
    /// The renderer's number for the last of them.
    last_frame: Option<u64>,
}

struct ViewState {
    key: ViewKey,
    store: Store,
    times_drawn: u64,
    last_used: u64,
}

/// Each value, by its type and an index, with the age at which it was last asked for.
#[derive(Default)]
struct Store(FxHashMap<(TypeId, usize), (Rc<dyn Any>, u64)>);

/// The caches of the view being drawn, and those of its scene.
pub(crate) struct Caches<'a> {
    scene: &'a mut Store,
    view: &'a mut ViewState,
    age: u64,
    /// How many of each type [`next_of_view`](Self::next_of_view) has given out.
    taken: FxHashMap<TypeId, usize>,
}

impl SceneStates {
    /// Catches up with a scene, for one view in the renderer's `frame`.
    pub fn follow(&mut self, scene: &Scene, key: ViewKey, frame: u64) -> (&Tracker, Caches<'_>) {
        let (id, weak) = scene.identity();
        let state = self.0.entry(id).or_insert_with(|| SceneState {
            scene: weak,
            tracker: Tracker::default(),
            shared: Store::default(),
            views: Vec::new(),
            age: 0,
            last_frame: None,
        });
        state.tracker.update(scene);
        if state.last_frame.replace(frame) != Some(frame) {
            state.begin_frame();
        }
        let index = state.view_for(key);
        let view = &mut state.views[index];
        view.key = key;
        view.times_drawn += 1;
        view.last_used = state.age;
        (&state.tracker, Caches { scene: &mut state.shared, view, age: state.age, taken: FxHashMap::default() })
    }

    /// Lets go of the scenes that have been dropped.
    pub fn sweep(&mut self) {
        self.0.retain(|_, state| state.scene.is_alive());
    }
}

impl SceneState {
    fn begin_frame(&mut self) {
        self.age += 1;
        let oldest = self.age.saturating_sub(IDLE_FRAMES);
        self.views.retain(|view| view.last_used >= oldest);
        for store in self.views.iter_mut().map(|view| &mut view.store).chain([&mut self.shared]) {
            store.0.retain(|_, (_, last_used)| *last_used >= oldest);
        }
    }

    /// A view that has moved or been resized takes over the caches of its camera, unless this frame needs those too.
    fn view_for(&mut self, key: ViewKey) -> usize {
        if let Some(index) = self.views.iter().position(|view| view.key == key) {
            return index;
        }
        let of_camera =
            || self.views.iter().enumerate().filter(|(_, view)| view.key.eye == key.eye && view.key.kind == key.kind);
        if let Some((index, oldest)) = of_camera().min_by_key(|(_, view)| view.last_used)
            && (oldest.last_used < self.age || of_camera().count() >= MOST_VIEWS_OF_A_CAMERA)
        {
            return index;
        }
        self.views.push(ViewState { key, store: Store::default(), times_drawn: 0, last_used: self.age });
        self.views.len() - 1
    }
}

impl Store {
    fn get<T: Default + 'static>(&mut self, index: usize, age: u64) -> Rc<RefCell<T>> {
        let new = || (Rc::new(RefCell::new(T::default())) as Rc<dyn Any>, age);
        let (value, last_used) = self.0.entry((TypeId::of::<T>(), index)).or_insert_with(new);
        *last_used = age;
        value.clone().downcast().expect("a value is filed under its own type")
    }
}

impl Caches<'_> {
    /// What this view keeps of a type.
    pub fn of_view<T: Default + 'static>(&mut self) -> Rc<RefCell<T>> {
        self.of_view_at(0)
    }

    /// One of several that this view keeps of a type.
    pub fn of_view_at<T: Default + 'static>(&mut self, index: usize) -> Rc<RefCell<T>> {
        self.view.store.get(index, self.age)
    }

    /// Another of a type, for what a view may need any number of. The nth call gets what the nth got in the last frame.
    pub fn next_of_view<T: Default + 'static>(&mut self) -> Rc<RefCell<T>> {
        let taken = self.taken.entry(TypeId::of::<T>()).or_default();
        *taken += 1;
        let index = *taken - 1;
        self.of_view_at(index)
    }

    /// What all views of the scene share of a type.
    pub fn of_scene<T: Default + 'static>(&mut self) -> Rc<RefCell<T>> {
        self.scene.get(0, self.age)
    }

    /// Drops what this view keeps of a type at once, as is worth doing for something large.
    pub fn drop_of_view<T: 'static>(&mut self) {
        self.view.store.0.remove(&(TypeId::of::<T>(), 0));
    }

    /// How many times this view has been drawn, counting this time.
    pub fn times_drawn(&self) -> u64 {
        self.view.times_drawn
    }

    /// Drops everything. After a graph has failed, caches may count on passes that never ran.
    pub fn clear(&mut self) {
        self.scene.0.clear();
        self.view.store.0.clear();
    }
}
