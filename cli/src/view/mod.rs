//! `chiaro view`.

mod panels;
mod slider;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Instant;

use chiaro::Stats;
use chiaro::prelude::*;

use self::slider::SectionSlider;
use self::watch::{Noted, Stamps, Watch};
use crate::args::{KEYS, Viewing};
use crate::error::Failure;
use crate::loading::Axes;
use crate::stage::{Setup, Stage};

pub fn view(options: &Viewing) -> Result<(), Failure> {
    options.drawing.check()?;
    let environment = options.drawing.environment()?;
    let (shown, stamps) = open(options, environment.clone(), options.model.as_deref());
    let Shown { stage, player } = shown?;
    let mut viewer = Viewer {
        options,
        environment,
        path: options.model.clone(),
        controls: OrbitControls::new(stage.camera),
        stage,
        player,
        wireframe: Wireframe::Off,
        panel: None,
        slider: SectionSlider::default(),
        stamps: Some(stamps),
        watch: None,
        trouble: "",
    };
    eprintln!("{KEYS}");
    let app = App::new("chiaro").size(options.size).redraw(Redraw::OnDemand);
    Ok(app
        .renderer(options.drawing.renderer())
        .settings(options.drawing.settings())
        .run(|frame| viewer.frame(frame))?)
}

struct Shown {
    stage: Stage,
    player: Option<Player>,
}

/// A model on its stage, and the state of every file that was asked for, whether or not it loaded.
fn open(options: &Viewing, environment: Option<Environment>, path: Option<&Path>) -> (Result<Shown, Failure>, Stamps) {
    let name = path.unwrap_or(Path::new("the built-in scene"));
    let files = Noted::new(name, options.loading.folder(name));
    let loaded = path.map_or_else(crate::demo::load, |path| options.loading.load_with(path, Axes::Upright, &files));
    let shown = loaded.and_then(|loaded| {
        let animations = loaded.scene.animations().to_vec();
        let mut player = loaded.animation.as_ref().or(animations.first()).map(Player::new);
        if let (Some(player), Some(time)) = (&mut player, options.loading.time) {
            player.seek(time.min(player.animation().duration()));
            player.speed = 0.0;
        }
        let setup = Setup {
            name,
            options: &options.drawing,
            size: options.size,
            background: options.background,
            environment,
            played: &animations,
            holds_light: false,
        };
        let stage = Stage::new(loaded, setup)?;
        for warning in &stage.warnings {
            eprintln!("{warning}");
        }
        Ok(Shown { stage, player })
    });
    (shown, files.into_stamps())
}

struct Viewer<'a> {
    options: &'a Viewing,
    environment: Option<Environment>,
    path: Option<PathBuf>,
    stage: Stage,
    player: Option<Player>,
    /// While the panel is open, the work of the last frame.
    panel: Option<Stats>,
    slider: SectionSlider,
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
        if frame.index() == 0 || dropped {
            self.stage.set_up(frame.renderer());
        }
        if frame.index() == 0 || reframe || dropped {
            self.frame_model(frame.size())?;
        }
        if self.watch.as_ref().is_some_and(Watch::has_changed) {
            self.reload(frame.size())?;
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
        self.animate(frame);
        if frame.input().key_pressed(Key::P) {
            self.panel = self.panel.xor(Some(frame.renderer().stats()));
        }
        let slider = self.slider;
        let free = match self.panel {
            Some(stats) => panels::show(frame, &mut self.stage.scene, &mut self.slider, stats),
            None => frame.size().into(),
        };
        if self.slider != slider {
            self.slider.apply(&mut self.stage)?;
        }
        self.controls.update(&mut self.stage.scene, frame.input());

        let start = Instant::now();
        frame.render_view(&View::new(&self.stage.scene, self.stage.camera).viewport(free))?;
        self.panel = self.panel.map(|_| frame.renderer().stats());
        frame.renderer().wait()?;
        let (milliseconds, triangles) = (start.elapsed().as_secs_f32() * 1e3, frame.renderer().stats().triangles);
        let name = self.path.as_deref().and_then(Path::file_name).map_or("demo".into(), |name| name.to_string_lossy());
        frame.set_title(&format!("{name}{} - {milliseconds:.1} ms - {triangles} triangles - chiaro", self.trouble));
        if screenshot {
            self.save_screenshot(frame)?;
        }
        Ok(())
    }

    fn animate(&mut self, frame: &mut Frame<'_>) {
        let (Some(player), scene) = (&mut self.player, &mut self.stage.scene) else { return };
        if frame.input().key_pressed(Key::Space) {
            player.speed = 1.0 - player.speed;
        }
        if frame.input().key_pressed(Key::N) {
            let later = scene.animations().iter().skip_while(|it| *it != player.animation()).nth(1);
            later.or(scene.animations().first()).inspect(|next| player.cross_fade(next, 0.3));
            player.speed = 1.0;
        }
        self.stage.lamps.animate(scene, |scene| player.update(scene, frame.delta_seconds()));
        // A pose that is held for a while changes nothing, and would let the window fall idle.
        if player.speed != 0.0 && player.animation().duration() > 0.0 {
            frame.request_redraw();
        }
    }

    fn frame_model(&mut self, size: Size) -> chiaro::Result<()> {
        let target = self.stage.frame(size.aspect())?;
        // The controls take their heading from where the camera stands, which straight above or below tells them nothing.
        let camera = &mut self.stage.scene[self.stage.camera];
        let steepness = (camera.rotation() * Vec3::NEG_Z).y;
        if steepness.abs() > 0.9999 {
            camera.translate_local(Vec3::Y * steepness * 1e-3 * camera.position().distance(target));
        }
        self.circle(target, size)
    }

    /// Hands the camera to new controls, where it stands.
    fn circle(&mut self, target: Vec3, size: Size) -> chiaro::Result<()> {
        self.controls = OrbitControls::new(self.stage.camera).around(target);
        self.controls.keep_within_clip_planes(&mut self.stage.scene, self.stage.reach);
        self.stage.fit_points(size)
    }

    fn open_dropped(&mut self, path: &Path) -> bool {
        let (stage, stamps) = open(self.options, self.environment.clone(), Some(path));
        let opened = self.replace(stage, " (the dropped file did not load)").is_some();
        if opened {
            (self.path, self.stamps) = (Some(path.into()), Some(stamps));
            self.slider = SectionSlider::default();
        }
        opened
    }

    /// Keeps the camera where it is, and the last good model if the new one is broken.
    fn reload(&mut self, size: Size) -> chiaro::Result<()> {
        let (stage, stamps) = open(self.options, self.environment.clone(), self.path.as_deref());
        self.stamps = Some(stamps);
        if let Some(old) = self.replace(stage, " (the last save did not load)") {
            self.stage.scene[self.stage.camera] = old.scene[old.camera].clone();
            self.slider.apply(&mut self.stage)?;
            self.circle(self.controls.target(), size)?;
        }
        Ok(())
    }

    /// Returns the old stage if there is a new one.
    fn replace(&mut self, stage: Result<Shown, Failure>, trouble: &'static str) -> Option<Stage> {
        self.trouble = if stage.is_ok() { "" } else { trouble };
        let Shown { stage, player } = stage.inspect_err(|error| eprintln!("error: {error}")).ok()?;
        let old = std::mem::replace(&mut self.stage, stage);
        self.player = player;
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
