//! Skins and morph targets, against meshes that were bent by hand.

use chiaro::prelude::*;
use chiaro::scene::{MorphTarget, MorphTargets, Skin};
use test_support::assert_similar;

use crate::harness::*;

const JOINTS: u16 = 300;
const TARGETS: usize = 48;

/// A ball of which each vertex follows two joints, and swells by 48 morph targets; or the same worked out here.
fn bent_ball(scene: &mut Scene, material: &Material, by_hand: bool) -> chiaro::Result<NodeId> {
    let data = GeometryData::clone(&Geometry::new(Sphere::new(0.6).segments(16, 8))?.data());
    let joints_of = |point: &Vec3| if point.y > 0.0 { [JOINTS - 1, 7, 0, 0] } else { [7, 7, 0, 0] };
    let pose_of = |joint: u16| {
        Affine3A::from_rotation_translation(
            Quat::from_rotation_z(f32::from(joint) / 400.0),
            vec3(9.0, f32::from(joint) / 600.0, 0.0),
        )
    };
    if by_hand {
        let blend = |point: &Vec3| Mat4::from(pose_of(joints_of(point)[0])) * 0.75 + Mat4::from(pose_of(7)) * 0.25;
        let moved = data.positions().iter().map(|it| blend(it).transform_point3(it * 1.48));
        let turned = data
            .positions()
            .iter()
            .zip(data.normals().unwrap())
            .map(|(at, it)| blend(at).inverse().transpose().transform_vector3(*it).normalize());
        return Ok(scene.add(Mesh::new(data.clone().with_positions(moved).with_normals(turned), material)));
    }
    // Loading a model copies it, and the copy must follow its own joints.
    let mut model = Scene::new();
    let skin = Skin::new((0..JOINTS).map(|joint| (model.add(Group.transformed(pose_of(joint))), Affine3A::IDENTITY)));
    let swell = MorphTarget::new(data.positions().iter().map(|it| it * 0.02));
    let targets = MorphTargets::new(data.vertex_count(), vec![swell; TARGETS])?;
    let weighed =
        data.clone()
            .with_joints(data.positions().iter().map(joints_of))
            .with_weights(vec![vec4(3.0, 1.0, 0.0, 0.0); data.vertex_count()]);
    let mut mesh = Mesh::new(weighed, material).skinned(skin).morphed(targets);
    mesh.set_morph_weights(&[0.5; TARGETS]);
    model.add(mesh.at(vec3(-40.0, 3.0, 0.0)).scaled(2.0).named("ball"));
    scene.add_scene(&model);
    Ok(scene.find("ball").unwrap())
}

fn stage(material: &Material, by_hand: bool) -> chiaro::Result<(Scene, NodeId, NodeId)> {
    let mut scene = Scene::new();
    let camera = scene.add(Camera::default().at(vec3(9.0, 1.0, 4.0)).looking_at(Vec3::X * 9.0));
    scene.add(DirectionalLight::new(Color::WHITE).shadows().shining(vec3(0.5, -1.0, -0.3)));
    scene.add(Mesh::new(Plane::new(8.0, 8.0), Lambert::new(Color::WHITE)).at(vec3(9.0, -1.2, 0.0)));
    let ball = bent_ball(&mut scene, material, by_hand)?;
    Ok((scene, camera, ball))
}

#[test]
fn a_deformed_mesh_is_drawn_culled_shadowed_and_picked_in_its_pose() {
    let whole = "@vertex fn vertex(@location(0) position: vec3f) -> @builtin(position) vec4f { return view.world_to_clip * model_matrix * vec4f(position, 1.0); }
        @fragment fn fragment() -> @location(0) vec4f { return vec4f(0.0, 1.0, 0.0, 1.0); }";
    let own = "fn surface(in: Fragment) -> Surface { var out = default_surface(in); out.color.b = 0.0; return out; }";
    let wire = Unlit::new(Color::RED).wireframe(Wireframe::Only).into();
    for material in
        [Lambert::new(Color::RED).into(), Material::from_wgsl(own).unwrap(), wire, Material::from_wgsl(whole).unwrap()]
    {
        with_parity(|renderer| {
            let ((scene, camera, ball), (twin, twin_camera, _)) = (stage(&material, false)?, stage(&material, true)?);
            let image = renderer.render_image(&scene, camera, (96, 96))?;
            assert_similar("deformed", &image, &renderer.render_image(&twin, twin_camera, (96, 96))?, 2, 0.995);
            let [hit, expected] = [(&scene, camera), (&twin, twin_camera)]
                .map(|(it, eye)| it.pick(eye, (96, 96), vec2(45.0, 36.0)).unwrap().unwrap());
            assert!(hit.node == ball && hit.point.abs_diff_eq(expected.point, 1e-3));
            assert!(scene.bounds().max.abs_diff_eq(twin.bounds().max, 1e-3));
            Ok([image])
        });
    }
}

#[test]
fn moving_a_joint_or_a_weight_redraws_the_mesh_and_its_shadow() {
    on_each(|renderer| {
        let (mut scene, camera, ball) = stage(&Lambert::new(Color::RED).into(), false)?;
        let joint = scene[ball].mesh().and_then(|it| it.deformation.as_ref()?.skin.as_ref()).unwrap().joints()[7].0;
        let (mut last, mut compiles) = (renderer.render_image(&scene, camera, (64, 64))?, 0);
        for step in 0..3 {
            match step {
                0 => scene[joint].translate(Vec3::X * 0.5),
                1 => scene[ball].mesh_mut().unwrap().set_morph_weights(&[]),
                _ => scene[joint].translate(Vec3::X * 0.1),
            }
            let image = renderer.render_image(&scene, camera, (64, 64))?;
            assert!(image != last && renderer.shadow_report().redrawn > 0, "step {step}");
            compiles += renderer.stats().compiles;
            assert!(image == renderer.render_image(&scene.clone(), camera, (64, 64))?);
            last = image;
        }
        renderer.render_image(&scene, camera, (64, 64))?;
        assert_eq!(renderer.shadow_report().redrawn, 0);
        assert!(compiles <= 1, "only the draw that clears a single shadow map may be new");
        Ok(())
    });
}
