//! Each classic effect against its formula, worked out on the CPU.

use chiaro::prelude::*;

use crate::harness::*;

const SIZE: (u32, u32) = (56, 40);

type Light = Image<Vec3>;

fn light_of(image: &Image) -> Light {
    image.clone().map(|[r, g, b, _]| vec3(linear(r), linear(g), linear(b)))
}

fn each(image: &Light, value: impl Fn(u32, u32, Vec3) -> Vec3) -> Light {
    Image::from_fn(image.size(), |x, y| value(x, y, image.pixel(x, y)))
}

fn blurred(image: &Light, (across, down): (i32, i32), radius: i32) -> Light {
    each(image, |x, y, _| {
        let near = |start: u32, offset: i32, side: u32| start.saturating_add_signed(offset).min(side - 1);
        let weighed = (-radius..=radius).map(|offset| {
            let pixel = image.pixel(near(x, offset * across, SIZE.0), near(y, offset * down, SIZE.1));
            pixel.extend(1.0) * (radius - offset.abs() + 1) as f32
        });
        let sum: Vec4 = weighed.sum();
        sum.truncate() / sum.w
    })
}

fn bright(image: &Light) -> Light {
    each(image, |_, _, it| if it.element_sum() >= 2.4 { it } else { Vec3::ZERO })
}

fn check(effects: impl Fn() -> chiaro::Result<Vec<Effect>>, expected: &Image) {
    with_parity(|renderer| {
        let (scene, camera) = showing(&noise(SIZE))?;
        renderer.settings_mut().effects = effects()?;
        let images = [Samples::One, Samples::Four].map(|samples| {
            renderer.settings_mut().samples = samples;
            renderer.render_image(&scene, camera, SIZE).unwrap()
        });
        println!("{:?}", renderer.settings().effects.iter().map(Effect::name).collect::<Vec<_>>());
        images.iter().for_each(|image| assert_picture(image, |at| Some(expected.pixel(at.x as u32, at.y as u32))));
        Ok(images)
    });
}

#[test]
fn effects_on_display_values_follow_their_formulas() {
    let shown = noise(SIZE).map(|[r, g, b, _]| vec3(r.into(), g.into(), b.into()) / 255.0);
    let expect = |effect: Effect, value: &dyn Fn(u32, u32, Vec3) -> Vec3| {
        let bytes = each(&shown, value).map(|it| (it.extend(1.0) * 255.0).round().to_array().map(|it| it as u8));
        check(|| Ok(vec![effect.clone()]), &bytes);
    };
    expect(Effect::tint(Color::hex(0xff8000)), &|_, _, it| it.element_sum() / 3.0 * vec3(1.0, 128.0 / 255.0, 0.0));
    expect(Effect::invert(), &|_, _, it| 1.0 - it);
    expect(Effect::pixelate(), &|x, y, _| shown.pixel(x / 8 * 8 + 4, y / 8 * 8 + 4));
    expect(Effect::color_reduce(), &|_, _, it| (it * 4.0).round() / 4.0);
    expect(Effect::vignette(), &|x, y, it| {
        let away = ((vec2(x as f32, y as f32) + 0.5) / Vec2::from(shown.size()) * 2.0 - 1.0).length();
        it * (1.0 - ((away - 0.4) / 0.6).clamp(0.0, 1.0))
    });
    expect(Effect::contrast(1.5), &|_, _, it| (it - 0.5) * 1.5 + 0.5);
}

#[test]
fn effects_on_light_follow_their_formulas() {
    let light = light_of(&noise(SIZE));
    let expect = |effects: &[Effect], expected: Light| check(|| Ok(effects.to_vec()), &expected.map(opaque));
    let halo = blurred(&blurred(&bright(&light), (1, 0), 20), (0, 1), 20);
    let bloomed = each(&light, |x, y, it| it + halo.pixel(x, y));
    expect(&[Effect::bright_filter()], bright(&light));
    expect(&[Effect::horizontal_blur()], blurred(&light, (1, 0), 20));
    expect(&[Effect::vertical_blur().with("radius", 3.0).unwrap()], blurred(&light, (0, 1), 3));
    expect(&[Effect::classic_bloom()], bloomed.clone());
    let original = Effect::additive_blend(None).reading("other", None).unwrap();
    expect(&[Effect::bright_filter(), Effect::horizontal_blur(), Effect::vertical_blur(), original], bloomed);
    let blue = Texture::from_fn((1, 1), |_, _| Color::BLUE).ok();
    let mixed = Effect::additive_blend(blue).with("a", 0.5).and_then(|it| it.with("b", 0.25)).unwrap();
    expect(&[mixed], each(&light, |_, _, it| it * 0.5 + Vec3::Z * 0.25));
    expect(&[Effect::exposure(0.25)], each(&light, |_, _, it| it / 4.0));
    expect(&[Effect::saturation(0.0)], each(&light, |_, _, it| Vec3::splat(it.dot(vec3(0.2126, 0.7152, 0.0722)))));
}

#[test]
fn chosen_nodes_glow_in_their_own_colours_where_they_show() {
    with_parity(|renderer| {
        let (mut scene, camera) = flat_stage(40.0);
        let dark = Unlit::new(Color::BLACK).into_material();
        let group = scene.add(Group.glowing(Color::RED));
        scene.add_child(group, square(8.0, &dark).at(Vec3::X * -14.0))?;
        scene.add_child(group, square(8.0, &dark).at(Vec3::X * 14.0).glowing(Color::GREEN))?;
        scene.add(square(8.0, &dark).at(vec3(18.0, 0.0, 1.0)));
        scene.add(square(8.0, Unlit::new(Color::BLACK.with_alpha(0.5))).at(vec3(-14.0, 0.0, 1.0)));
        renderer.settings_mut().effects = vec![Effect::glow().with("radius", 6.0)?];
        let flat = Image::from_fn(SIZE, |x, y| match (x, y) {
            (10..18, 16..24) => Vec3::X,
            (38..42, 16..24) => Vec3::Y,
            _ => Vec3::ZERO,
        });
        let (expected, image) =
            (blurred(&blurred(&flat, (1, 0), 6), (0, 1), 6), renderer.render_image(&scene, camera, SIZE)?);
        assert_picture(&image, |at| Some(opaque(expected.pixel(at.x as u32, at.y as u32))));
        Ok([image])
    });
}
