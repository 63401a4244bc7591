//! Textures, from their sources to the picture.

use std::io::Cursor;

use chiaro::image::{DynamicImage, ImageFormat, RgbImage};
use chiaro::prelude::*;
use test_support::data;

use crate::harness::*;
use crate::materials::painted;

/// A material on a square that fills a picture.
pub fn show(renderer: &mut Renderer, material: impl Into<Material>, size: impl Into<Size>) -> Image {
    let ((mut scene, camera), size) = (flat_stage(1.0), size.into());
    scene.set_background(Color::TRANSPARENT);
    scene.add(Mesh::new(Rectangle::new(size.aspect(), 1.0), material));
    renderer.render_image(&scene, camera, size).unwrap()
}

fn row(colors: &[Color]) -> Texture {
    Texture::from_fn((colors.len() as u32, 1), |x, _| colors[x as usize]).unwrap()
}

#[test]
fn all_256_srgb_values_survive_a_texture_a_render_target_and_a_png() {
    on_each(|renderer| {
        let ramp = Image::from_fn((256, 3), |x, y| [x as u8, 255 - x as u8, (x * 7 + y) as u8, 255]);
        let material = Unlit::textured(Texture::decode(&ramp.to_png()?, Content::Color)?);
        let path = test_support::scratch("srgb").join("ramp.png");
        for samples in [Samples::One, Samples::Four] {
            renderer.settings_mut().samples = samples;
            show(renderer, material.clone(), ramp.size()).save(&path)?;
            assert_eq!(Image::load(&path)?.pixels(), ramp.pixels());

            let (target, (mut scene, camera)) = (RenderTarget::new(ramp.size()), flat_stage(3.0));
            scene.add(Mesh::new(Rectangle::new(256.0, 3.0), material.clone()));
            renderer.render_to(&target, &scene, camera)?;
            assert_eq!(show(renderer, Unlit::textured(&target), ramp.size()).pixels(), ramp.pixels());
        }
        Ok(())
    });
}

#[test]
fn wrapping_and_uv_transforms_place_the_image() {
    on_each(|renderer| {
        let pair = row(&[Color::RED, Color::GREEN]).filter(Filter::Nearest).repeat(3.0, 1.0).offset(-1.0, 0.0);
        let column = Texture::from_fn((1, 2), |_, y| [Color::RED, Color::GREEN][y as usize])?.filter(Filter::Nearest);
        let sheet = Texture::from_fn((2, 2), |x, y| if (x, y) == (0, 1) { Color::BLUE } else { Color::RED })?
            .filter(Filter::Nearest);
        for (texture, expected) in [
            (pair.clone(), [RED, GREEN, RED, GREEN, RED, GREEN]),
            (pair.clone().wrap(Wrap::Mirror), [GREEN, RED, RED, GREEN, GREEN, RED]),
            (pair.clone().wrap(Wrap::Clamp), [RED, RED, RED, GREEN, GREEN, GREEN]),
            (pair.border(Color::BLUE), [BLUE, BLUE, RED, GREEN, BLUE, BLUE]),
            // The picture turns clockwise, so its top goes to the right.
            (column.rotation_radians(std::f32::consts::FRAC_PI_2), [GREEN, GREEN, GREEN, RED, RED, RED]),
            (sheet.tile(2, 2, 2), [BLUE; 6]),
        ] {
            assert_eq!(show(renderer, Unlit::textured(texture), (6, 1)).pixels(), expected);
        }
        Ok(())
    });
}

#[test]
fn filters_blend_in_linear_light_with_no_dark_halo() {
    with_parity(|renderer| {
        let ramp = show(renderer, Unlit::textured(row(&[Color::BLACK, Color::WHITE]).wrap(Wrap::Clamp)), (16, 1));
        assert_picture(&ramp, |pixel| Some(opaque([(pixel.x / 8.0 - 0.5).clamp(0.0, 1.0); 3])));
        let checks = Texture::from_fn((96, 96), |x, y| [Color::BLACK, Color::WHITE][((x + y) % 2) as usize])?;
        assert_picture(&show(renderer, Unlit::textured(&checks), (7, 7)), |_| Some(opaque([0.5; 3])));
        assert_eq!(
            count(&show(renderer, Unlit::textured(checks.filter(Filter::Nearest).without_mipmaps()), (32, 32)), WHITE),
            512
        );

        let dot = Texture::from_fn((33, 33), |x, y| {
            if x.abs_diff(16) + y.abs_diff(16) < 9 { Color::WHITE } else { Color::TRANSPARENT }
        })?;
        let bordered = row(&[Color::WHITE]).border(Color::TRANSPARENT).repeat(3.0, 3.0).offset(-1.0, -1.0);
        for (texture, side) in [(&dot, 100), (&dot, 11), (&dot, 3), (&bordered, 30)] {
            let image = show(renderer, Unlit::textured(texture).transparent(), (side, side));
            let mut edge = image.pixels().iter().filter(|pixel| (16..250).contains(&pixel[3])).peekable();
            assert!(edge.peek().is_some() && edge.all(|pixel| pixel[0] >= 250), "{side}");
        }
        Ok([ramp])
    });
}

#[test]
fn anisotropy_keeps_stripes_that_trilinear_filtering_loses() {
    on_each(|renderer| {
        let stripes = Texture::from_fn((64, 64), |x, _| [Color::BLACK, Color::WHITE][(x / 4 % 2) as usize])?;
        let mut contrast = |texture: Texture| {
            let image = show(renderer, Unlit::textured(texture), (64, 8));
            image.pixel(6, 4)[0].abs_diff(image.pixel(2, 4)[0])
        };
        assert!(contrast(stripes.clone()) < 8 && contrast(stripes.anisotropy(16)) > 150);
        Ok(())
    });
}

#[test]
fn data_floats_cube_maps_and_unset_textures_reach_shaders_as_they_are() {
    on_each(|renderer| {
        let declarations = "var bytes: texture_2d<f32>; var floats: texture_2d<f32>; var cube: texture_cube<f32>; var unset: texture_2d<f32>;";
        let color = "vec3f(sample_bytes(in.uv).r * 5.0, sample_floats(in.uv).g, sample_cube(vec3f(0, -1, 0)).b) * textureSample(unset, unset_sampler, in.uv).r";
        let material = painted(declarations, color)?
            .with("bytes", Texture::new(Image::new((1, 1), vec![[51; 4]])?, Content::Data)?)?
            .with("floats", Texture::new(Image::new((1, 1), vec![[f32::NAN, 1e9, 0.0, 1.0]])?, Content::Color)?)?
            .with(
                "cube",
                Texture::cube(
                    [0, 1, 2, 3, 4, 5].map(|face| Image::from_fn((2, 2), |_, _| [face as f32; 4])),
                    Content::Data,
                )?,
            )?;
        assert!(
            material.set("cube", row(&[Color::RED])).unwrap_err().to_string().contains("a Cube texture was expected")
        );
        let (mut scene, camera) = flat_stage(1.0);
        scene.add(square(1.0, material));
        assert_eq!(renderer.render_colors(&scene, camera, (1, 1))?.pixel(0, 0).rgb(), vec3(1.0, 65504.0, 3.0));
        Ok(())
    });
}

#[test]
fn a_partial_update_shows_at_every_level_and_an_oversized_texture_is_scaled_down() {
    on_each(|renderer| {
        let texture = Texture::from_fn((64, 64), |_, _| Color::RED)?.wrap(Wrap::Clamp);
        show(renderer, Unlit::textured(&texture), (64, 64));
        texture.write(32, 0, Image::from_fn((32, 32), |_, _| BLUE))?;
        assert!(
            texture
                .write(60, 0, Image::from_fn((5, 1), |_, _| GREEN))
                .unwrap_err()
                .to_string()
                .contains("outside the texture")
        );
        assert_eq!(count(&show(renderer, Unlit::textured(&texture), (64, 64)), BLUE), 1024);
        assert_eq!(show(renderer, Unlit::textured(&texture), (2, 2)).pixels(), [RED, BLUE, RED, RED]);

        let width = 2 * renderer.info().limits.texture_side + 2;
        let wide =
            Texture::new(Image::from_fn((width, 1), |x, _| if x < width / 2 { GREEN } else { BLUE }), Content::Color)?;
        assert_eq!(show(renderer, Unlit::textured(wide.without_mipmaps()), (2, 1)).pixels(), [GREEN, BLUE]);
        assert!(warned_of("larger than this device allows"));
        Ok(())
    });
}

#[test]
fn every_format_is_known_by_its_content() {
    on_each(|renderer| {
        use ImageFormat::{Bmp, Hdr, Jpeg, OpenExr, Png, Tga, WebP};
        let picture =
            DynamicImage::from(RgbImage::from_fn(16, 32, |_, y| [[255, 0, 0], [0, 0, 255]][y as usize / 16].into()));
        let path = test_support::scratch("formats").join("misnamed.gif");
        for format in [Png, Jpeg, WebP, Bmp, Tga, Hdr, OpenExr] {
            let mut file = Cursor::new(Vec::new());
            if matches!(format, Hdr | OpenExr) { picture.to_rgb32f().into() } else { picture.clone() }
                .write_to(&mut file, format)
                .unwrap();
            std::fs::write(&path, file.get_ref()).unwrap();
            let image = show(renderer, Unlit::textured(Texture::load(&path)?), (16, 32));
            [(4, RED), (28, BLUE)].into_iter().for_each(|(y, expected)| assert_pixel(image.pixel(8, y), expected));
            std::fs::write(&path, &file.get_ref()[..20]).unwrap();
            assert!(
                Texture::load(&path).unwrap_err().to_string().contains("misnamed.gif: cannot decode"),
                "{format:?}"
            );
        }
        Ok(())
    });
}

fn files(folder: &str, extension: &str) -> Vec<std::path::PathBuf> {
    let all = std::fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path());
    all.filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn every_public_image_loads_and_draws() {
    let (pngs, jpegs) = (files("images/pngsuite", "png"), files("images/jpeg", "jpeg"));
    assert_eq!((pngs.len(), jpegs.len()), (112, 15));
    on_each(|renderer| {
        for path in pngs.iter().chain(&jpegs) {
            let (name, image) = (path.file_stem().unwrap().to_string_lossy(), Image::load(path)?);
            test_support::assert_similar(
                &name,
                &show(renderer, Unlit::textured(Texture::load(path)?).transparent(), image.size()),
                &image,
                1,
                1.0,
            );
        }
        Ok(())
    });
    // In PngSuite an interlaced file holds the picture of its plain twin.
    let twins = pngs
        .iter()
        .map(|path| (path, path.with_file_name(path.file_name().unwrap().to_string_lossy().replace("basi", "basn"))));
    twins
        .filter(|(_, twin)| twin.exists())
        .for_each(|(path, twin)| assert_eq!(Image::load(path).unwrap(), Image::load(twin).unwrap()));
    for (path, reference) in jpegs.iter().map(|path| (path, path.with_extension("png"))).filter(|(_, it)| it.exists()) {
        let [ours, theirs] = [path, &reference].map(|it| Image::load(it).unwrap());
        let gaps = ours
            .pixels()
            .as_flattened()
            .iter()
            .zip(theirs.pixels().as_flattened())
            .map(|(a, b)| f64::from(a.abs_diff(*b)));
        // What JPEG itself loses: libjpeg is 4.2 away on the file with subsampled RGB.
        assert!(gaps.sum::<f64>() / (3 * ours.size().area()) as f64 <= 4.5, "{}", path.display());
    }
}
