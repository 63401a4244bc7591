//! The model viewer. `pages/viewer.js` gives it files and URLs, and shows what it reports.

mod files;
mod stage;

use std::cell::{Cell, RefCell};

use chiaro::Waker;
use chiaro::assets::ModelError;
use chiaro::prelude::*;
use chiaro::web::spawn_local;
use wasm_bindgen::prelude::*;

use self::files::Files;
use self::stage::Stage;

const BACKGROUND: u32 = 0x23262e;

#[wasm_bindgen(raw_module = "../viewer-page.js")]
extern "C" {
    #[wasm_bindgen(js_name = showProgress)]
    fn show_progress(name: &str, fraction: Option<f32>);
    #[wasm_bindgen(js_name = showModel)]
    fn show_model(name: &str, warnings: Vec<String>, is_animated: bool);
    #[wasm_bindgen(js_name = showFailure)]
    fn show_failure(message: &str);
}

/// What the page has asked for since the last frame.
enum Request {
    Show { name: String, model: Box<Model> },
    Play(bool),
}

thread_local! {
    static REQUESTS: RefCell<Vec<Request>> = RefCell::default();
    static WAKER: RefCell<Option<Waker>> = RefCell::default();
    /// Counts the models that were asked for, so that a slow one cannot replace a later one.
    static LATEST: Cell<u64> = Cell::default();
}

fn main() -> chiaro::Result<()> {
    let mut blank = Scene::new();
    blank.set_background(Color::hex(BACKGROUND));
    let mut stage = None;
    App::new("The model").redraw(Redraw::OnDemand).start(move |frame| {
        WAKER.set(Some(frame.waker()));
        match draw(frame, &mut stage, &blank) {
            // A model that cannot be drawn must not end the viewer.
            Err(error) if !error.is_device_lost() => {
                stage = None;
                show_failure(&error.to_string());
                Ok(())
            }
            drawn => drawn,
        }
    })
}

fn draw(frame: &mut Frame<'_>, stage: &mut Option<Stage>, blank: &Scene) -> chiaro::Result<()> {
    for request in REQUESTS.take() {
        match request {
            Request::Show { name, model } => *stage = Some(Stage::new(name, *model, Color::hex(BACKGROUND))?),
            Request::Play(plays) => stage.iter_mut().for_each(|stage| stage.is_playing = plays),
        }
    }
    let Some(stage) = stage else { return frame.render_view(&View::flat(blank)) };
    stage.draw(frame)?;
    if let Some((name, warnings)) = stage.unannounced.take() {
        // A device works in order, so the model has been drawn by the time that this pixel comes back.
        let drawn = frame.renderer().read_image_async(&RenderTarget::new((1, 1)));
        let (turn, is_animated) = (LATEST.get(), stage.is_animated());
        spawn_local(async move {
            match drawn.await {
                _ if turn != LATEST.get() => {}
                Err(error) if !error.is_device_lost() => show_failure(&error.to_string()),
                _ => show_model(&name, warnings, is_animated),
            }
        });
    }
    Ok(())
}

fn send(request: Request) {
    REQUESTS.with_borrow_mut(|requests| requests.push(request));
    WAKER.with_borrow(|waker| waker.as_ref().map(Waker::wake));
}

fn take_turn() -> u64 {
    LATEST.set(LATEST.get() + 1);
    LATEST.get()
}

fn deliver(name: &str, loaded: Result<Model, ModelError>) {
    match loaded {
        Ok(model) => send(Request::Show { name: name.into(), model: Box::new(model) }),
        Err(error) => show_failure(&error.to_string()),
    }
}

/// Shows the model at a URL.
#[wasm_bindgen(js_name = openUrl)]
pub async fn open_url(url: String) {
    let turn = take_turn();
    let is_latest = || turn == LATEST.get();
    let report = |progress: chiaro::LoadProgress| {
        if is_latest() {
            show_progress(&url, progress.fraction());
        }
    };
    let loaded = Model::load_async(&url, report).await;
    if is_latest() {
        deliver(&url, loaded);
    }
}

/// Shows the model among some files.
#[wasm_bindgen(js_name = openFiles)]
pub fn open_files(files: &Files) {
    take_turn();
    match files.load_model() {
        Some((name, loaded)) => deliver(name, loaded),
        None => {
            show_failure(&format!("there is no model among these files; it can be {}", Model::EXTENSIONS.join(", ")))
        }
    }
}

/// Plays or pauses the model's first animation.
#[wasm_bindgen]
pub fn play(plays: bool) {
    send(Request::Play(plays));
}
