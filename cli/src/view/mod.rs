//! `chiaro view`.

mod watch;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use chiaro::assets::Resolver;
use chiaro::prelude::*;

use self::watch::{Stamps, Watch, stamp};
use crate::args::{Viewing, load_with};
use crate::error::Failure;
use crate::stage::Stage;

pub const KEYS: &str = "\
Drag to turn, drag with the right button to pan, scroll to zoom, and drop a file to open it.
Keys: W wireframe, F frame the model, S save a screenshot, F11 full screen, Esc quit.";

pub fn view(options: &Viewing) -> Result<(), Failure> {
    let (stage, stamps) = open(options, options.model.as_deref());
    let stage = stage?;
    let controls = OrbitControls::new(stage.camera);
    let (path, wireframe) = (options.model.clone(), Wireframe::Off);
    let mut viewer =
        Viewer { options, path, stage, controls, wireframe, stamps: Some(stamps), watch: None, trouble: "" };
    eprintln!("{KEYS}");
    let app = App::new("chiaro").size(options.size.width, options.size.height).redraw(Redraw::OnDemand);
    Ok(app.backend(options.drawing.backend()).settings(options.drawing.settings()).run(|frame| viewer.frame(frame))?)
}

/// A model on its stage, and the state of every file that was asked for, whether or not it loaded.
fn open(options: &Viewing, path: Option<&Path>) -> (Result<Stage, Failure>, Stamps) {
    let stamps = Mutex::new(Stamps::from_iter(path.map(|path| stamp(path.into()))));
    let scene = path.map_or_else(crate::demo::scene, |path| {
        load_with(path, &|name: &str| {
            stamps.lock().unwrap_or_else(PoisonError::into_inner).push(stamp(path.with_file_name(name)));
            options.loading.folder(path).read(name)
        })
    });

    let stage = scene.and_then(|scene| {
        Stage::new(scene, path.unwrap_or(Path::new("the built-in scene")), &options.drawing, options.background)
    });
    (stage, stamps.into_inner().unwrap_or_else(PoisonError::into_inner))
}

struct Viewer<'a> {
    options: &'a Viewing,
    path: Option<PathBuf>,
    stage: Stage,
    controls: OrbitControls,
    wireframe: Wireframe,
    /// The files to watch from the next frame on.
    stamps: Option<Stamps>,
    watch: Option<Watch>,
    /// Shown in the title until a model loads.
    trouble: &'static str,
}

impl Viewer<'_> {
    fn frame(&mut self, frame: &mut Frame<'_>) -> chiaro::Result<()> {
        let pressed = [Key::F, Key::W, Key::S, Key::F11, Key::Escape].map(|key| frame.input().key_pressed(key));
        let [reframe, wireframe, screenshot, fullscreen, quit] = pressed;
        let dropped = frame.input().dropped_files().last().is_some_and(|path| self.open_dropped(path));
        if frame.index() == 0 || reframe || dropped {
            self.frame_model(frame.size().aspect());
        }
        if self.watch.as_ref().is_some_and(Watch::has_changed) {
            self.reload();
        }
        if let Some(stamps) = self.stamps.take().filter(|_| self.options.watch) {
            self.watch = Some(Watch::new(stamps, frame.waker()));
        }
        if wireframe {
            self.show_wireframe(match self.wireframe {
                Wireframe::Off => Wireframe::Over(Color::BLACK),
                Wireframe::Over(_) => Wireframe::Only,
                _ => Wireframe::Off,
            });
        }
        if fullscreen {
            frame.set_fullscreen(!frame.is_fullscreen());
        }
        if quit {
            frame.exit();
        }
        self.controls.update(&mut self.stage.scene, frame.input());

        let start = Instant::now();
        frame.render(&self.stage.scene, self.stage.camera)?;
        frame.renderer().wait()?;
        let (milliseconds, triangles) = (start.elapsed().as_secs_f32() * 1e3, frame.renderer().stats().triangles);
        let name = self.path.as_deref().and_then(Path::file_name).map_or("demo".into(), |name| name.to_string_lossy());
        frame.set_title(&format!("{name}{} - {milliseconds:.1} ms - {triangles} triangles - chiaro", self.trouble));
        if screenshot {
            self.save_screenshot(frame)?;
        }
        Ok(())
    }

    fn frame_model(&mut self, aspect: f32) {
        self.stage.aim(None, None, aspect);
        self.controls = OrbitControls::new(self.stage.camera).around(self.stage.bounds.center());
        self.controls.frame(&mut self.stage.scene, self.stage.bounds, aspect);
    }

    fn open_dropped(&mut self, path: &Path) -> bool {
        let (stage, stamps) = open(self.options, Some(path));
        let opened = self.replace(stage, " (the dropped file did not load)").is_some();
        if opened {
            (self.path, self.stamps) = (Some(path.into()), Some(stamps));
        }
        opened
    }

    /// Keeps the camera where it is, and the last good model if the new one is broken.
    fn reload(&mut self) {
        let (stage, stamps) = open(self.options, self.path.as_deref());
        self.stamps = Some(stamps);
        if let Some(old) = self.replace(stage, " (the last save did not load)") {
            self.stage.scene[self.stage.camera] = old.scene[old.camera].clone();
            self.controls = OrbitControls::new(self.stage.camera).around(self.controls.target());
            self.controls.keep_within_clip_planes(&mut self.stage.scene, self.stage.reach);
        }
    }

    /// Returns the old stage if there is a new one.
    fn replace(&mut self, stage: Result<Stage, Failure>, trouble: &'static str) -> Option<Stage> {
        self.trouble = if stage.is_ok() { "" } else { trouble };
        let old = std::mem::replace(&mut self.stage, stage.inspect_err(|error| eprintln!("error: {error}")).ok()?);
        self.show_wireframe(self.wireframe);
        Some(old)
    }

    fn show_wireframe(&mut self, wireframe: Wireframe) {
        self.wireframe = wireframe;
        for mesh in self.stage.scene.iter().filter_map(|(_, node)| node.mesh()) {
            mesh.material.edit_state(|state| state.wireframe = wireframe);
        }
    }

    /// Writes the first `chiaro-N.png` that does not exist yet. A failure to write is no reason to close the window.
    fn save_screenshot(&self, frame: &mut Frame<'_>) -> chiaro::Result<()> {
        let size = frame.size();
        let image = frame.renderer().render_image(&self.stage.scene, self.stage.camera, size)?;
        let path = (1..)
            .map(|number| PathBuf::from(format!("chiaro-{number}.png")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        match image.save(&path) {
            Ok(()) => eprintln!("saved {}", path.display()),
            Err(error) => eprintln!("error: {error}"),
        }
        Ok(())
    }
}
