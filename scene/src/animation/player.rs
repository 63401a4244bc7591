use std::collections::HashMap;

use super::{Animation, Target};
use crate::{NodeId, Scene};

/// Plays one [`Animation`] at a time, and fades from one to the next. It loops unless told not to.
#[derive(Clone, Debug)]
pub struct Player {
    /// How fast time runs. 0 pauses, and a negative speed plays backwards.
    pub speed: f32,
    /// Whether it starts again at the end, or stays there.
    pub looping: bool,
    current: Layer,
    /// What is still fading out, the oldest first.
    earlier: Vec<Layer>,
    channels: HashMap<(NodeId, Target), Channel>,
}

#[derive(Clone, Debug)]
struct Layer {
    animation: Animation,
    time: f32,
    /// The seconds of its fade that have passed, and their total.
    fade: [f32; 2],
}

#[derive(Clone, Debug, Default)]
struct Channel {
    /// As the player found it. That stands in where an animation has no track.
    rest: Vec<f32>,
    sample: Vec<f32>,
    blend: Vec<f32>,
}

impl Layer {
    fn weight(&self) -> f32 {
        if self.fade[0] < self.fade[1] { self.fade[0] / self.fade[1] } else { 1.0 }
    }

    fn seek(&mut self, time: f32, looping: bool) {
        let (end, time) = (self.animation.duration, if time.is_finite() { time } else { 0.0 });
        self.time = if looping && end > 0.0 && time != end { time.rem_euclid(end) } else { time.clamp(0.0, end) };
    }
}

impl Player {
    /// A player at the start of an animation.
    pub fn new(animation: &Animation) -> Self {
        let current = Layer { animation: animation.clone(), time: 0.0, fade: [0.0; 2] };
        Self { speed: 1.0, looping: true, current, earlier: Vec::new(), channels: HashMap::new() }
    }

    /// What it plays, or is fading to.
    pub fn animation(&self) -> &Animation {
        &self.current.animation
    }

    /// The seconds into that.
    pub fn time(&self) -> f32 {
        self.current.time
    }

    /// Goes to a time. The scene follows at the next [`update`](Self::update).
    pub fn seek(&mut self, seconds: f32) {
        self.current.seek(seconds, self.looping);
    }

    /// Whether it does not loop and has reached the end that it was heading for.
    pub fn is_finished(&self) -> bool {
        !self.looping && self.time() == if self.speed < 0.0 { 0.0 } else { self.animation().duration }
    }

    /// Starts another animation, which takes over in the course of `seconds`, whatever the speed.
    pub fn cross_fade(&mut self, animation: &Animation, seconds: f32) {
        let next = Layer { animation: animation.clone(), time: 0.0, fade: [0.0, seconds] };
        self.earlier.push(std::mem::replace(&mut self.current, next));
    }

    /// Lets time pass, and poses the scene. Only nodes that change are touched, so a paused player is idle.
    pub fn update(&mut self, scene: &mut Scene, delta_seconds: f32) {
        self.current.animation.warn_if_foreign(scene);
        self.advance(scene, delta_seconds);
        let before: Vec<_> = self
            .channels
            .values_mut()
            .map(|channel| std::mem::replace(&mut channel.blend, channel.rest.clone()))
            .collect();
        self.blend_layers();
        for (((id, target), channel), before) in self.channels.iter().zip(before) {
            if channel.blend != before
                && let Some(node) = scene.get_mut(*id)
            {
                target.write(node, &channel.blend);
            }
        }
    }

    /// Moves each layer on, notes the values that its tracks find, and drops the layers that have faded out.
    fn advance(&mut self, scene: &Scene, delta_seconds: f32) {
        for layer in self.earlier.iter_mut().chain([&mut self.current]) {
            layer.seek(layer.time + delta_seconds * self.speed, self.looping);
            layer.fade[0] += delta_seconds.max(0.0);
            for (id, track) in &*layer.animation.tracks {
                if let Some(node) = scene.get(*id) {
                    let found = || Channel { rest: track.target.read(node), ..Channel::default() };
                    self.channels.entry((*id, track.target.clone())).or_insert_with(found);
                }
            }
        }
        let layers = self.earlier.iter().chain([&self.current]).enumerate();
        let last_full = layers.filter(|(_, layer)| layer.weight() == 1.0).last();
        self.earlier.drain(..last_full.map_or(0, |(index, _)| index));
    }

    fn blend_layers(&mut self) {
        for layer in self.earlier.iter().chain([&self.current]) {
            for channel in self.channels.values_mut() {
                channel.sample.clone_from(&channel.rest);
            }
            for (id, track) in &*layer.animation.tracks {
                if let Some(channel) = self.channels.get_mut(&(*id, track.target.clone())) {
                    track.sample(layer.time, &mut channel.sample);
                }
            }
            for ((_, target), channel) in &mut self.channels {
                target.blend(&mut channel.blend, &channel.sample, layer.weight());
            }
        }
    }
}
