//! What both floors share: the least data that a loop written by hand for `moving` needs.

use glam::{Affine3A, Mat4, Quat, Vec3};

use crate::common::block::Block;
use crate::common::*;

/// A position and a normal.
pub type Vertex = [[f32; 3]; 2];
/// The three rows of an affine matrix.
pub type Instance = [[f32; 4]; 3];

pub const INDEX_COUNT: u32 = 36;

pub fn cube(scene: &Scene) -> (Vec<Vertex>, [u16; INDEX_COUNT as usize]) {
    let Block { positions, normals, indices } = Block::new(scene.cube_side, 0.0, 0);
    (positions.into_iter().zip(normals).map(Into::into).collect(), indices)
}

pub fn place(instances: &mut Vec<Instance>, scene: &Scene, frame: u32) {
    instances.clear();
    instances.extend(scene.positions.iter().enumerate().map(|(object, &position)| {
        let rotation = Quat::from_rotation_y(scene.angle(object, frame));
        let matrix = Mat4::from(Affine3A::from_rotation_translation(rotation, position.into()));
        [0, 1, 2].map(|row| matrix.row(row).to_array())
    }));
}

/// The shaders' uniform block. `perspective` is the API's own, as their ranges of depth differ.
pub fn uniforms(scene: &Scene, perspective: fn(f32, f32, f32, f32) -> Mat4) -> [[f32; 4]; 8] {
    let eye = Vec3::from(scene.eye);
    let to_clip = perspective(FOV_DEGREES.to_radians(), WIDTH as f32 / HEIGHT as f32, NEAR, FAR)
        * Mat4::look_at_rh(eye, Vec3::ZERO, scene.up.into());
    let (sun_intensity, ambient, metallic) = (2.0 / std::f32::consts::PI, 0.1, 0.0);
    [
        to_clip.x_axis,
        to_clip.y_axis,
        to_clip.z_axis,
        to_clip.w_axis,
        eye.extend(ambient),
        (-Vec3::from(SUN).normalize()).extend(0.0),
        Vec3::splat(sun_intensity).extend(metallic),
        Vec3::from(OBJECT_COLOR).extend(ROUGHNESS),
    ]
    .map(Into::into)
}

pub fn without_alpha(rgba: &[u8]) -> impl Iterator<Item = u8> {
    rgba.chunks(4).flat_map(|pixel| [pixel[0], pixel[1], pixel[2]])
}
