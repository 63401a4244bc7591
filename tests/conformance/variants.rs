//! Every pair of shader features is translated for each platform, and stays within the limits of each.

use chiaro::gpu::{Call, Device, Recording, RecordingBackend};
use chiaro::prelude::*;
use chiaro::scene::{MorphTarget, MorphTargets, Skin};
use test_support::Random;

/// How many ways each choice in [`draw`] has.
const CHOICES: [usize; 21] = [9, 4, 2, 2, 2, 3, 4, 2, 3, 5, 2, 3, 4, 6, 5, 2, 4, 3, 3, 3, 2];

const DISPLACED: &str = "var<attribute> heat: f32; var color_map: texture_2d<f32>; var<uniform> many: array<vec4f, 5>;
    fn displace(in: Vertex) -> Vertex { var out = in; out.position += sample_color_map_level(in.uv, 0.0).xyz * heat + many[2].xyz; return out; }";
const WHOLE: &str = "var color_map: texture_2d<f32>;
    @vertex fn vertex(@location(0) position: vec4f) -> @builtin(position) vec4f { return model_matrix * position * instance_color; }
    @fragment fn fragment() -> @location(0) vec4f { return sample_color_map(vec2f(view.time)); }";

fn draw(renderer: &mut Renderer, choices: [usize; CHOICES.len()]) -> chiaro::Result<()> {
    let [
        kind,
        topology,
        normals,
        tangents,
        colors,
        uvs,
        blending,
        cutout,
        wireframe,
        copies,
        two_sided,
        suns,
        sampling,
        map,
        output,
        twice,
        lamps,
        surroundings,
        frequency,
        transparency,
        clipped,
    ] = choices;
    let mut data = Cuboid::cube(1.0)
        .build()?
        .mikktspace_tangents()?
        .with_debug_colors()
        .with_uvs1([Vec2::ZERO; 24])
        .with_custom("heat", [0.0; 24])
        .with_joints([[0_u16; 4]; 24])
        .with_weights([Vec4::X; 24]);
    for (name, kept) in [
        ("normal", normals == 1),
        ("tangent", tangents == 1),
        ("color", colors == 1),
        ("uv", uvs > 0),
        ("uv1", uvs > 1),
    ] {
        data = if kept { data } else { data.without(name) };
    }
    let (material, maps): (Material, &[&str]) = match kind {
        0 => (Unlit::new(Color::WHITE).into(), &["color_map"]),
        1 => (Material::from_wgsl(DISPLACED)?, &["color_map"]),
        2 => (Material::from_wgsl(WHOLE)?, &["color_map"]),
        5 => (Phong::new(Color::WHITE).into(), &["specular_map", "bump_map", "light_map", "ambient_map"]),
        6 => (Toon::new(Color::WHITE).into(), &["normal_map"]),
        7 => (ShadowCatcher::new(Color::BLACK).into(), &[]),
        8 => {
            let coated = Physical::new(Color::WHITE).clearcoat(1.0, 0.1).sheen(Color::RED, 0.5).transmission(0.5);
            let layered = coated.iridescence(1.0, Vec2::ONE).anisotropy(0.5, 1.0).dispersion(1.0);
            let layered = layered.diffuse_transmission(0.5, Color::RED);
            (layered.into(), &["clearcoat_normal_map", "anisotropy_map", "thickness_map"])
        }
        _ => (
            Pbr::new(Color::WHITE).into(),
            &["color_map", "metallic_roughness_map", "normal_map", "occlusion_map", "emissive_map"],
        ),
    };
    let texture = Texture::from_fn((1, 1), |_, _| Color::WHITE)?;
    let target = RenderTarget::new((1, 1));
    let texture = [
        texture.clone(),
        texture.clone().repeat(2.0, 2.0).uv_set(chiaro::texture::UvSet::Second),
        texture.border(Color::RED),
        target.texture().clone(),
    ];
    let chosen = if kind == 4 { maps } else { maps.get(map..=map).unwrap_or(&maps[..maps.len().min(map % 2)]) };
    chosen.iter().try_for_each(|name| material.set(name, &texture[sampling]))?;
    material.edit_state(|state| {
        state.blending = [Blending::Opaque, Blending::Alpha, Blending::Additive, Blending::Multiply][blending];
        state.frequency = [Frequency::Flat, Frequency::PerVertex, Frequency::PerFragment][frequency];
        state.alpha_cutoff = (cutout == 1).then_some(0.5);
        state.sides = [Sides::Front, Sides::Both][two_sided];
        state.wireframe =
            [Wireframe::Off, Wireframe::Only, Wireframe::Over(Color::RED)][if kind == 2 { 0 } else { wireframe }];
    });
    let retyped = |bare: GeometryData| {
        let bare = data.normals().into_iter().fold(bare, |bare, normals| bare.with_normals(normals.to_vec()));
        let bare = data.uvs().into_iter().fold(bare, |bare, uvs| bare.with_uvs(uvs.to_vec()));
        data.colors().into_iter().fold(bare, |bare, colors| bare.with_colors(colors.to_vec()))
    };
    let geometry: Geometry = match topology {
        2 if kind != 2 => retyped(GeometryData::points(data.positions().to_vec())).into(),
        3 if kind != 2 => retyped(GeometryData::line_strip(data.positions().to_vec())).into(),
        _ => data.clone().into(),
    };

    let (mut scene, camera) = crate::harness::flat_stage(4.0);
    for material in [material.clone(), material.duplicate()].into_iter().take(1 + twice) {
        let mesh = Mesh::new(&geometry, material);
        scene.add(match copies {
            0 => mesh.instanced(Instances::new([Affine3A::IDENTITY])),
            1 => mesh.instanced(Instances::colored([(Affine3A::IDENTITY, Color::RED)])),
            2 => mesh
                .skinned(Skin::new([(camera, Affine3A::from_translation(Vec3::Z * -10.0))]))
                .morphed(MorphTargets::new(24, [MorphTarget::new([Vec3::X; 24])])?),
            _ => mesh,
        });
    }
    scene[camera].set_clipping((clipped == 1).then(|| Clipping::new([ClipPlane::new(Vec3::NEG_Z, 0.1)])).transpose()?);
    renderer.settings_mut().transparency =
        [Transparency::Sorted, Transparency::Fast, Transparency::Exact { layers: 1 }][transparency];
    (0..suns).for_each(|_| _ = scene.add(DirectionalLight::new(Color::WHITE)));
    let edge = if lamps == 2 { ShadowEdge::Soft(0.1) } else { ShadowEdge::Hard };
    for index in 0..[0, 1, 2, 20][lamps] {
        let lamp = SpotLight::new(Color::WHITE).range(9.0).ambient(Color::RED);
        scene.add(if index == 0 { lamp.shadows_with(Shadows::default().edge(edge)) } else { lamp }.at(Vec3::Z * 3.0));
    }
    if surroundings == 1 {
        scene.set_environment(Environment::studio());
        scene.set_background(Background::Environment { blur: 0.5 });
        scene.set_fog(Fog::Exponential { color: Color::RED, density: 0.1 });
    } else if surroundings == 2 {
        scene.add(ReflectionProbe::new(Vec3::ONE));
        scene.add(BlobShadow::new(1.0));
        scene.add(HemisphereLight::new(Color::RED, Color::BLUE));
    }
    let curves = [ToneMapping::None, ToneMapping::Neutral, ToneMapping::Aces, ToneMapping::Agx, ToneMapping::Reinhard];
    (renderer.settings_mut().tone_mapping, renderer.settings_mut().supersampling) = (curves[output], 1 + twice as u32);
    if output > 2 {
        let face = || Image::from_fn((1, 1), |_, _| [0; 4]);
        scene.set_background(if output == 3 {
            texture[0].clone()
        } else {
            Texture::cube([(); 6].map(|()| face()), Content::Color)?
        });
    }
    renderer.render_view(&RenderTarget::new((4, 4)), &View::new(&scene, camera).viewport(Rect::new(0, 0, 2, 2)))?;
    renderer.render_surfaces(&scene, camera, (1, 1)).map(drop)
}

/// Cases among which every two choices take every two values.
fn pairwise_cases() -> Vec<[usize; CHOICES.len()]> {
    let pairs = || (0..CHOICES.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let values = |(a, b): (usize, usize)| (0..CHOICES[a]).flat_map(move |x| (0..CHOICES[b]).map(move |y| (a, b, x, y)));
    let mut missing: std::collections::HashSet<_> = pairs().flat_map(values).collect();
    let (mut random, mut cases) = (Random(3), Vec::new());
    while !missing.is_empty() {
        let covered = |case: [usize; CHOICES.len()]| pairs().map(move |(a, b)| (a, b, case[a], case[b]));
        let candidates = (0..40).map(|_| CHOICES.map(|ways| random.below(ways)));
        let best = candidates.max_by_key(|&case| covered(case).filter(|pair| missing.contains(pair)).count()).unwrap();
        if covered(best).filter(|pair| missing.remove(pair)).count() > 0 {
            cases.push(best);
        }
    }
    cases
}

#[test]
#[cfg(feature = "gl")]
fn every_pair_of_features_translates_for_every_platform() {
    let recording = Recording::default();
    let mut renderer = Renderer::from_device(Device::new(RecordingBackend::new(&recording)));
    for case in pairwise_cases() {
        draw(&mut renderer, case).unwrap_or_else(|error| panic!("{case:?}: {error}"));
    }
    let (scene, camera) = crate::harness::showing(&crate::harness::noise((4, 4))).unwrap();
    renderer.settings_mut().effects = Effect::BUILT_IN.iter().map(|name| Effect::built_in(name).unwrap()).collect();
    renderer.render_image(&scene, camera, (64, 64)).unwrap();

    let mut shaders = Vec::new();
    for call in recording.take() {
        let Call::CreatePipeline(_, desc) = call else { continue };
        assert!(desc.vertex_layouts.len() <= 8, "WebGPU has 8 vertex buffers: {:?}", desc.vertex_layouts);
        shaders.push(desc.shader);
    }
    shaders.sort_by_key(|shader| shader.id());
    shaders.dedup();
    assert!(shaders.len() > 100, "{}", shaders.len());
    crate::translation::assert_translates_to_hlsl_and_metal(&shaders);
    crate::translation::assert_valid_glsl("variants", shaders);
}
