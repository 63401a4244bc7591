use glam::{Quat, Vec3};

use super::*;
use crate::{Group, Place};

fn slide(node: NodeId, interpolation: Interpolation, xs: &[f32]) -> Animation {
    let values: Vec<_> = xs.iter().flat_map(|&x| [x, 0.0, 0.0]).collect();
    Animation::new("slide", [(node, Track::new(Property::Position, interpolation, [1.0, 3.0], values).unwrap())])
}

#[test]
fn tracks_step_blend_and_curve_and_hold_their_ends() {
    let mut scene = Scene::new();
    let node = scene.add(Group);
    // The last is x = t³ − 1, whose slopes at the keys are 3 and 27.
    for (interpolation, values, expected) in [
        (Interpolation::Step, &[0.0, 26.0][..], 0.0),
        (Interpolation::Linear, &[0.0, 26.0], 6.5),
        (Interpolation::Cubic, &[99.0, 0.0, 3.0, 27.0, 26.0, 99.0], 2.375),
    ] {
        let found = [-5.0, 1.5, 3.0, 9.0].map(|time| {
            slide(node, interpolation, values).apply(&mut scene, time);
            scene[node].position().x
        });
        assert_eq!(found, [0.0, expected, 26.0, 26.0]);
    }
    let keys = [Quat::IDENTITY, -Quat::from_rotation_y(2.0)].map(|it| it.to_array()).concat();
    let turn = Track::new(Property::Rotation, Interpolation::Linear, [0.0, 1.0], keys).unwrap();
    Animation::new("turn", [(node, turn)]).apply(&mut scene, 0.25);
    assert!(scene[node].rotation().angle_between(Quat::from_rotation_y(0.5)) < 1e-3);
}

#[test]
fn a_bad_track_says_what_is_wrong() {
    let error = |times: &[f32], values: &[f32]| {
        Track::new(Property::Scale, Interpolation::Linear, times, values).unwrap_err().to_string()
    };
    assert!(error(&[], &[]).contains("no keys") && error(&[0.0], &[1.0]).contains("need 3 numbers, not 1"));
    assert!(
        error(&[1.0, 0.0], &[1.0; 6]).contains("key 1 comes before key 0")
            && error(&[f32::NAN], &[1.0; 3]).contains("finite")
    );
}

#[test]
fn a_player_loops_seeks_stops_and_fades() {
    let mut scene = Scene::new();
    let [node, other] = [0.0, 10.0].map(|x| scene.add(Group.at(Vec3::X * x)));
    let mut player = Player::new(&slide(node, Interpolation::Linear, &[0.0, 8.0]));
    let mut step = |player: &mut Player, seconds| {
        player.update(&mut scene, seconds);
        [node, other].map(|id| scene[id].position().x)
    };
    player.speed = 2.0;
    assert_eq!([step(&mut player, 1.0), step(&mut player, 1.25)], [[4.0, 10.0], [2.0, 10.0]]);
    player.looping = false;
    assert!(step(&mut player, 9.0) == [8.0, 10.0] && player.is_finished());
    player.seek(2.0);
    player.speed = 0.0;
    // Each node fades between a track and how the player found it.
    player.cross_fade(&slide(other, Interpolation::Step, &[30.0, 0.0]), 2.0);
    assert_eq!([step(&mut player, 0.5), step(&mut player, 5.0)], [[3.0, 15.0], [0.0, 30.0]]);

    let mut cursor = crate::Cursor::default();
    scene.changes_since(&mut cursor);
    player.update(&mut scene, 1.0);
    assert_eq!(scene.changes_since(&mut cursor), crate::Changes::Nodes(&[]));
}

#[test]
fn each_copy_of_a_model_has_its_own_animation_until_it_is_removed() {
    let (mut model, mut scene) = (Scene::new(), Scene::new());
    let node = model.add(Group);
    model.add_animation(slide(node, Interpolation::Step, &[5.0, 5.0]));
    let first = scene.add_scene(&model);
    let second = scene.duplicate(first).unwrap();
    let own = scene.animations_in(second).next().unwrap().clone();
    own.apply(&mut scene, 0.0);
    assert_eq!([first, second].map(|it| scene[scene.children(it).next().unwrap()].position().x), [0.0, 5.0]);
    scene.remove(first);
    assert_eq!(scene.animations().len(), 1);
}
