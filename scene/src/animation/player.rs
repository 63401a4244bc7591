use std::collections::HashMap;

use super::{Animation, Property};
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
    channels: HashMap<(NodeId, Property), Channel>,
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
        for layer in self.earlier.iter_mut().chain([&mut self.current]) {
            layer.seek(layer.time + delta_seconds * self.speed, self.looping);
            layer.fade[0] += delta_seconds.max(0.0);
            for (id, track) in &*layer.animation.tracks {
                let found = |node| Channel { rest: track.property.read(node), ..Channel::default() };
                scene.get(*id).map(|node| self.channels.entry((*id, track.property)).or_insert_with(|| found(node)));
            }
        }
        let hidden = self.earlier.iter().chain([&self.current]).enumerate().filter(|(_, it)| it.weight() == 1.0).last();
        self.earlier.drain(..hidden.map_or(0, |(index, _)| index));

        let mut before: Vec<_> =
            self.channels.values_mut().map(|it| std::mem::replace(&mut it.blend, it.rest.clone())).collect();
        for layer in self.earlier.iter().chain([&self.current]) {
            self.channels.values_mut().for_each(|it| it.sample.clone_from(&it.rest));
            for (id, track) in &*layer.animation.tracks {
                self.channels
                    .get_mut(&(*id, track.property))
                    .into_iter()
                    .for_each(|it| track.sample(layer.time, &mut it.sample));
            }
            self.channels
                .iter_mut()
                .for_each(|((_, property), it)| property.blend(&mut it.blend, &it.sample, layer.weight()));
        }
        for (((id, property), channel), _) in
            self.channels.iter().zip(before.drain(..)).filter(|((_, it), before)| it.blend != *before)
        {
            scene.get_mut(*id).into_iter().for_each(|node| property.write(node, &channel.blend));
        }
    }
}
