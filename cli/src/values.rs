//! Reads the values of options.

use std::path::PathBuf;

use chiaro::glam::{DVec3, DVec4};
use chiaro::prelude::*;
use chiaro::scene::Side;

/// Where the light from all around comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Surroundings {
    Studio,
    None,
    Panorama(PathBuf),
}

pub fn number(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|number: &f32| number.is_finite())
}

/// In double precision, which georeferenced coordinates need.
fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let each = text.split(',').map(|text| number(text).and(text.trim().parse().ok()));
    each.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

pub fn point(text: &str) -> Result<DVec3, &'static str> {
    numbers(text).map(DVec3::from).ok_or("it must be three numbers with commas between them, such as 0,1.5,-4")
}

/// A normal and an offset.
pub fn plane(text: &str) -> Result<DVec4, &'static str> {
    let equation =
        DVec4::from(numbers(text).ok_or("it must be four numbers with commas between them, such as 0,-1,0,0.5")?);
    let offset = equation.w / equation.truncate().length();
    if (offset as f32).is_finite() {
        Ok(equation)
    } else {
        Err("its first three numbers are a direction, and cannot all be 0")
    }
}

pub fn transparency(text: &str) -> Result<Transparency, String> {
    let most = Transparency::MOST_LAYERS;
    let layers = text.strip_prefix("exact:").and_then(|layers| layers.parse().ok());
    match (text, layers) {
        ("sorted", _) => Ok(Transparency::Sorted),
        ("fast", _) => Ok(Transparency::Fast),
        ("exact", _) => Ok(Transparency::EXACT),
        (_, Some(layers)) if (1..=most).contains(&layers) => Ok(Transparency::Exact { layers }),
        _ => Err(format!("it must be sorted, fast, exact, or exact:N with 1 to {most} layers")),
    }
}

pub fn side(text: &str) -> Result<Side, &'static str> {
    Ok(match text.to_ascii_lowercase().as_str() {
        "front" => Side::Front,
        "back" => Side::Back,
        "left" => Side::Left,
        "right" => Side::Right,
        "top" => Side::Top,
        "bottom" => Side::Bottom,
        "iso" => Side::Iso,
        angles => match angles.split(',').map(number).collect::<Vec<_>>()[..] {
            [Some(azimuth), Some(elevation)] if elevation.abs() <= 90.0 => {
                Side::Angles { azimuth: Angle::degrees(azimuth), elevation: Angle::degrees(elevation) }
            }
            [Some(_), Some(_)] => return Err("the elevation must be from -90 to 90 degrees"),
            _ => return Err("it must be front, back, left, right, top, bottom, iso, or two angles such as 30,15"),
        },
    })
}

pub fn field_of_view(text: &str) -> Result<Angle, &'static str> {
    number(text)
        .filter(|&degrees| degrees > 0.0 && degrees < 180.0)
        .map(Angle::degrees)
        .ok_or("it must be above 0 and below 180")
}

pub fn exposure(text: &str) -> Result<f32, &'static str> {
    number(text).filter(|&factor| factor >= 0.0).ok_or("it must be a factor of 0 or more, such as 1.5")
}

pub fn color(text: &str) -> Option<Color> {
    let digits = Some(text.strip_prefix('#').unwrap_or(text))
        .filter(|it| it.len() == 6 && it.bytes().all(|it| it.is_ascii_hexdigit()));
    digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(Color::hex)
}

pub fn background(text: &str) -> Result<Color, &'static str> {
    let transparent = text.eq_ignore_ascii_case("transparent").then_some(Color::TRANSPARENT);
    color(text).or(transparent).ok_or("it must be `transparent` or a colour such as '#ffffff', in quotes")
}

pub fn surroundings(text: &str) -> Result<Surroundings, &'static str> {
    Ok(match text {
        "" => return Err("it must be `studio`, `none` or the path of a panorama"),
        "studio" => Surroundings::Studio,
        "none" => Surroundings::None,
        path => Surroundings::Panorama(path.into()),
    })
}
