use std::f32::consts::FRAC_PI_2;

use chiaro_geometry::Angle;
use chiaro_scene::{NodeId, Scene};
use glam::{Quat, Vec2, Vec3};

use crate::{Input, Key};

/// Something that a [`MovementRig`] does while a key is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motion {
    /// W.
    Forward,
    /// S.
    Back,
    /// A.
    Left,
    /// D.
    Right,
    /// R.
    Up,
    /// F.
    Down,
    /// Q.
    TurnLeft,
    /// E.
    TurnRight,
    /// T.
    LookUp,
    /// G.
    LookDown,
}

/// Carries any node by the keyboard: W A S D move, R F rise and sink, Q E turn, T G look up and down. Looking up or
/// down does not tilt the direction of movement. While the pointer is locked, the mouse turns it too.
#[derive(Clone, Debug)]
pub struct MovementRig {
    node: NodeId,
    units_per_second: f32,
    turn_per_second: Angle,
    turn_per_pixel: Angle,
    /// In the order of [`Motion`].
    keys: [Key; 10],
}

impl MovementRig {
    /// A rig that moves a node by 1 unit and turns it by 60° a second, in its parent's space.
    pub fn new(node: NodeId) -> Self {
        use Key::{A, D, E, F, G, Q, R, S, T, W};
        Self {
            node,
            units_per_second: 1.0,
            turn_per_second: Angle::degrees(60.0),
            turn_per_pixel: Angle::degrees(0.12),
            keys: [W, S, A, D, R, F, Q, E, T, G],
        }
    }

    /// How far it moves in a second.
    pub fn speed(self, units_per_second: f32) -> Self {
        Self { units_per_second, ..self }
    }

    /// How far it turns or tilts in a second.
    pub fn turn_speed(self, turn_per_second: Angle) -> Self {
        Self { turn_per_second, ..self }
    }

    /// How far it turns for each pixel of [`Input::locked_motion`]. The default is 0.12°.
    pub fn mouse_speed(self, turn_per_pixel: Angle) -> Self {
        Self { turn_per_pixel, ..self }
    }

    /// Uses another key for a motion.
    pub fn key(mut self, motion: Motion, key: Key) -> Self {
        self.keys[motion as usize] = key;
        self
    }

    /// Applies one frame's input. The scene is touched only while it moves.
    pub fn update(&self, scene: &mut Scene, input: &Input) {
        let axis =
            |negative: Motion, positive: Motion| input.axis(self.keys[negative as usize], self.keys[positive as usize]);
        let heading = Vec3::new(
            axis(Motion::Left, Motion::Right),
            axis(Motion::Down, Motion::Up),
            axis(Motion::Forward, Motion::Back),
        );
        let [turn, look] = [axis(Motion::TurnRight, Motion::TurnLeft), axis(Motion::LookDown, Motion::LookUp)];
        let by_keys = Vec2::new(turn, look) * (self.turn_per_second.to_radians() * input.delta_seconds());
        let [turn, look] = (by_keys - input.locked_motion() * self.turn_per_pixel.to_radians()).into();
        let active = heading != Vec3::ZERO || [turn, look] != [0.0; 2];
        let Some(node) = active.then(|| scene.get_mut(self.node)).flatten() else { return };

        // Moving while turning follows an arc. This is its chord, so the step's length makes no difference.
        let half_turn = turn / 2.0;
        let chord = if half_turn == 0.0 { 1.0 } else { half_turn.sin() / half_turn };
        let right = node.rotation() * Vec3::X;
        let yaw = (-right.z).atan2(right.x);
        let step = heading.normalize_or_zero() * self.units_per_second * input.delta_seconds();
        node.translate(Quat::from_rotation_y(yaw + half_turn) * (step * Vec3::new(chord, 1.0, chord)));

        let level_forward = Quat::from_rotation_y(-yaw) * node.rotation() * Vec3::NEG_Z;
        let pitch = level_forward.y.atan2(-level_forward.z);
        node.rotate_local(Quat::from_rotation_x((pitch + look).clamp(-FRAC_PI_2, FRAC_PI_2) - pitch));
        node.rotate(Quat::from_rotation_y(turn));
    }
}
