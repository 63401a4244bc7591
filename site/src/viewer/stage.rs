//! A model with its light, its camera and its controls.

use chiaro::prelude::*;
use chiaro::scene::Framing;

pub struct Stage {
    scene: Scene,
    camera: NodeId,
    framing: Framing,
    controls: OrbitControls,
    /// The size that the camera was fitted to, and where that put it.
    fitted: Option<(Size, Vec3)>,
    player: Option<Player>,
    pub is_playing: bool,
    /// Its name and warnings, until the page has been told of them.
    pub unannounced: Option<(String, Vec<String>)>,
}

impl Stage {
    pub fn new(name: String, mut model: Model, background: Color) -> chiaro::Result<Self> {
        model.move_to_origin();
        let mut scene = Scene::new();
        let root = scene.add_scene(&model.scene);
        scene[root].set_rotation(Quat::from_rotation_arc(model.up, Vec3::Y));
        let animation = scene.animations().first().cloned();

        let mut framing = Framing::of(&scene);
        if let Some(animation) = &animation {
            framing = framing.through(&scene, animation);
        }
        if framing.bounds().is_empty() {
            return Err(chiaro::Error::other(format!("{name} has nothing to draw")));
        }
        dim_lamps(&mut scene);
        scene.set_background(background);
        scene.set_environment(Environment::studio().intensity(0.7));
        let camera = scene.add(Camera::perspective(Angle::degrees(35.0)));
        // It turns with the camera, so that every side is seen well lit.
        scene.add_child(camera, DirectionalLight::new(Color::WHITE).intensity(0.6).shining(vec3(0.5, -0.55, -0.65)))?;
        Ok(Self {
            scene,
            camera,
            framing,
            controls: OrbitControls::new(camera),
            fitted: None,
            player: animation.as_ref().map(Player::new),
            is_playing: false,
            unannounced: Some((name, model.warnings)),
        })
    }

    pub fn is_animated(&self) -> bool {
        self.player.is_some()
    }

    pub fn draw(&mut self, frame: &mut Frame<'_>) -> chiaro::Result<()> {
        let is_unmoved = |position| position == self.scene[self.camera].position();
        if self.fitted.is_none_or(|(size, position)| size != frame.size() && is_unmoved(position)) {
            self.fit(frame.size())?;
        }
        self.controls.update(&mut self.scene, frame.input());
        if let Some(player) = self.player.as_mut().filter(|_| self.is_playing) {
            player.update(&mut self.scene, frame.delta_seconds());
            frame.request_redraw();
        }
        frame.renderer().settings_mut().tone_mapping = ToneMapping::Natural;
        frame.renderer().settings_mut().transparency = Transparency::EXACT;
        frame.render(&self.scene, self.camera)
    }

    fn fit(&mut self, size: Size) -> chiaro::Result<()> {
        let target = self.framing.apply(&mut self.scene, self.camera, size.aspect())?;
        self.controls = OrbitControls::new(self.camera).around(target);
        self.controls.keep_within_clip_planes(&mut self.scene, self.framing.bounds());
        self.scene.fit_point_sizes(self.camera, size)?;
        self.fitted = Some((size, self.scene[self.camera].position()));
        Ok(())
    }
}

/// Lamps in real candela would burn the model white beside the studio.
fn dim_lamps(scene: &mut Scene) {
    let factor = scene.suggested_exposure().min(1.0);
    let ids: Vec<_> = scene.iter().map(|(id, _)| id).collect();
    for id in ids {
        if let Some(light) = scene[id].light_mut() {
            light.intensity *= factor;
        }
    }
}
