//! The layers of `Physical`, against their formulas.

use chiaro::prelude::*;

use crate::harness::*;

/// The light that leaves a square seen straight on, under `light`.
fn seen(renderer: &mut Renderer, material: impl Into<Material>, light: impl Into<Node>) -> Vec3 {
    let (mut scene, camera) = flat_stage(1.0);
    scene.add(square(2.0, material));
    scene.add(light);
    renderer.render_colors(&scene, camera, (2, 2)).unwrap().pixel(0, 0).rgb()
}

fn black() -> Physical {
    Physical::new(Color::BLACK)
}

#[test]
fn reflectance_follows_the_index_the_specular_factors_and_the_varnish() {
    on_each(|renderer| {
        let mut even = |material: Physical| seen(renderer, material, AmbientLight::new(Color::WHITE));
        assert_near(even(black().roughness(0.0)), [0.04; 3]);
        assert_near(even(black().roughness(0.0).ior(2.0)), [1.0 / 9.0; 3]);
        assert_near(even(black().roughness(0.0).specular_weight(0.5).specular_color(Color::RED)), [0.02, 0.0, 0.0]);
        assert_near(even(black().specular_glossiness(Color::linear(0.9, 0.5, 0.1), 1.0)), [0.9, 0.5, 0.1]);
        assert_near(even(black().specular_weight(0.0).clearcoat(1.0, 0.0)), [0.04; 3]);
        assert_near(even(black().specular_weight(0.0).emissive(Color::WHITE * 10.0).clearcoat(1.0, 0.0)), [9.64; 3]);
        // No layer makes or loses light on a white surface.
        let white = || Physical::new(Color::WHITE);
        for material in
            [white().clearcoat(1.0, 0.4), white().sheen(Color::WHITE, 0.5), white().metallic(1.0).anisotropy(1.0, 0.3)]
        {
            assert_near(even(material), [1.0; 3]);
        }
        Ok(())
    });
}

#[test]
fn highlights_of_varnish_sheen_and_grain_have_their_heights() {
    on_each(|renderer| {
        let mut lit = |material: Physical, from: Vec3| {
            seen(renderer, material, DirectionalLight::new(Color::WHITE).shining(-from))
        };
        // Straight on, a GGX lobe is 1 / (4 α²), with the product of both widths as α².
        assert_near(lit(black().specular_weight(0.0).clearcoat(1.0, 0.5), Vec3::Z), [0.04 / (4.0 * 0.0625); 3]);
        let brushed = |angle| Physical::new(Color::WHITE * 0.02).metallic(1.0).roughness(0.3).anisotropy(0.5, angle);
        assert_near(lit(brushed(0.0), Vec3::Z), [0.02 / (4.0 * 0.09 * 0.3175); 3]);
        let (along_u, turned) = (vec3(0.5, 0.0, 1.0), std::f32::consts::FRAC_PI_2);
        assert!(lit(brushed(0.0), along_u).x > 10.0 * lit(brushed(turned), along_u).x);
        assert_near(lit(brushed(turned), vec3(0.0, 0.5, 1.0)), lit(brushed(0.0), along_u));
        // From 60°, the half vector is 30° off: (2 + 1/α) sin^(1/α) / 2, over 4 (n·l + n·v − n·l n·v), times n·l.
        let velvet = black().specular_weight(0.0).sheen(Color::RED, 0.5_f32.sqrt());
        assert_near(lit(velvet, vec3(0.75_f32.sqrt(), 0.0, 0.5)), [2.0 * 0.25 / 4.0 * 0.5, 0.0, 0.0]);
        Ok(())
    });
}

#[test]
fn a_film_of_a_quarter_wave_cancels_a_reflection_and_one_of_a_half_wave_does_not() {
    on_each(|renderer| {
        let ior = 1.5_f32.sqrt();
        let [quarter, half] = [4.0, 2.0].map(|part| {
            let coated = black().film_ior(ior).iridescence(1.0, Vec2::splat(545.0 / part / ior));
            // The lobe of this roughness is 4 straight on.
            seen(renderer, coated, DirectionalLight::new(Color::WHITE)) / 4.0
        });
        assert!(quarter.y < 0.001 && quarter.z > 0.003 && (half.y - 0.04).abs() < 0.002, "{quarter} {half}");
        Ok(())
    });
}

/// What a film reflects by the equations of KHR_materials_iridescence, with the constants as they stand there.
fn film_by_the_extension(f0: f64, ior: f64, nanometres: f64, cosine: f64, channel: usize) -> f32 {
    use std::f64::consts::{PI, TAU};
    let xyz_to_channel =
        [[3.2404542, -1.5371385, -0.4985314], [-0.969266, 1.8760108, 0.041556], [0.0556434, -0.2040259, 1.0572252]]
            [channel];
    // The axis of XYZ that each Gaussian adds to, then its height, its centre and its variance.
    let gaussians = [
        (0, 5.4856e-13, 1.6810e6, 4.3278e9),
        (1, 4.4201e-13, 1.7953e6, 9.3046e9),
        (2, 5.2481e-13, 2.2084e6, 6.6121e9),
        (0, 9.7470e-14, 2.2399e6, 4.5282e9),
    ];
    let sensitivity = |path: f64, shift: f64| -> f64 {
        let phase = TAU * path * 1e-9;
        let term = |(axis, height, centre, variance): (usize, f64, f64, f64)| {
            let wave = (centre * phase + shift).cos() * (-phase * phase * variance).exp();
            xyz_to_channel[axis] * height * (TAU * variance).sqrt() * wave / 1.0685e-7
        };
        gaussians.into_iter().map(term).sum()
    };
    let fresnel = |from: f64, to: f64, cosine: f64| {
        let straight_on = ((to - from) / (to + from)).powi(2);
        straight_on + (1.0 - straight_on) * (1.0 - cosine).powi(5)
    };
    let inside = (1.0 - (1.0 - cosine * cosine) / (ior * ior)).sqrt();
    let base_ior = (1.0 + f0.sqrt()) / (1.0 - f0.sqrt());
    let r12 = fresnel(1.0, ior, cosine);
    let r23 = fresnel(ior, base_ior, inside);
    let rs = (1.0 - r12).powi(2) * r23 / (1.0 - r12 * r23);
    let shift = if base_ior < ior { TAU } else { PI };
    let order = |m: f64| (r12 * r23).powf(m / 2.0) * sensitivity(m * 2.0 * ior * nanometres * inside, m * shift);
    (r12 + rs + 2.0 * (rs - (1.0 - r12)) * (order(1.0) + order(2.0))).max(0.0) as f32
}

#[test]
fn iridescence_follows_the_formula_of_its_extension() {
    on_each(|renderer| {
        for (f0, ior, nanometres, degrees) in
            [(0.04, 1.3, 400.0, 0.0), (0.04, 1.8, 300.0, 0.0), (0.5, 2.0, 250.0, 0.0), (0.5, 1.3, 520.0, 40.0_f32)]
        {
            let base = if f0 == 0.04 { black() } else { Physical::new(Color::WHITE * f0).metallic(1.0) };
            let coated = base.film_ior(ior).iridescence(1.0, Vec2::splat(nanometres));
            let tilt = Quat::from_rotation_y(degrees.to_radians());
            // The middle of a highlight, over that of a white metal, is the reflectance.
            let [highlight, of_white] = [coated, Physical::new(Color::WHITE).metallic(1.0)].map(|material| {
                let (mut scene, camera) = flat_stage(1.0);
                scene.add(square(4.0, material.roughness(0.25)).rotated(tilt));
                scene.add(DirectionalLight::new(Color::WHITE).rotated(tilt * tilt));
                renderer.render_colors(&scene, camera, (2, 2)).unwrap().pixel(0, 0).rgb()
            });
            let cosine = degrees.to_radians().cos();
            let expected = [0, 1, 2]
                .map(|channel| film_by_the_extension(f0.into(), ior.into(), nanometres.into(), cosine.into(), channel));
            assert_near(highlight / of_white, expected);
        }
        Ok(())
    });
}

#[test]
fn glass_shows_what_is_behind_it_bent_tinted_and_blurred() {
    with_parity(|renderer| {
        let mut through = |glass: Physical, tilt: f32| {
            let (mut scene, camera) = flat_stage(4.0);
            scene.set_background(Color::BLUE);
            scene.add(square(8.0, Unlit::new(Color::WHITE)).at(vec3(4.0, 0.0, -5.0)));
            scene.add(square(4.0, glass.transmission(1.0)).scaled(2.0).rotated(Quat::from_rotation_y(tilt)));
            (renderer.settings_mut().samples, renderer.settings_mut().exposure) = (Samples::Four, 0.999);
            renderer.render_colors(&scene, camera, (80, 80)).unwrap()
        };
        let clear = || Physical::new(Color::WHITE).roughness(0.0);
        let thin = through(clear(), 0.0);
        assert_near(thin.pixel(39, 40).rgb(), [0.0, 0.0, 0.96]);
        assert_near(thin.pixel(40, 40).rgb(), [0.96; 3]);
        // The way is twice the thickness, by the node's scale.
        let green = through(clear().thickness(1.0).attenuation_color(Color::linear(0.5, 1.0, 0.5)), 0.0);
        assert_near(green.pixel(60, 40).rgb(), [0.24, 0.96, 0.24]);
        // By Snell's law a ray at 45° turns by 16.87°, and so moves 0.58 units, or 11.6 pixels, in that way.
        let bent = through(clear().thickness(1.0), std::f32::consts::FRAC_PI_4);
        assert_eq!((0..80).position(|x| bent.pixel(x, 40).r > 0.5), Some(52));
        let frosted = through(clear().roughness(0.7), 0.0);
        assert!((0.1..0.45).contains(&frosted.pixel(37, 40).r));
        Ok([thin, bent, frosted].map(|it| it.map(Color::to_srgb8)))
    });
}

#[test]
fn a_material_with_too_many_textures_loses_the_last_with_a_warning() {
    on_each(|renderer| {
        let layered = Physical::new(Color::RED)
            .clearcoat(1.0, 1.0)
            .sheen(Color::BLACK, 0.5)
            .transmission(0.0)
            .anisotropy(0.0, 0.0);
        let material = layered.iridescence(0.0, Vec2::ZERO).into_material();
        for texture in material.schema().textures().iter().filter(|it| it.name() != "light_map") {
            material.set(texture.name(), Texture::from_fn((1, 1), |_, _| Color::WHITE)?)?;
        }
        assert!(seen(renderer, material, DirectionalLight::new(Color::WHITE).shadows()).x > 0.3);
        assert!(warned_of("are left out: ") && warned_of("sheen_roughness_map"));
        Ok(())
    });
}
