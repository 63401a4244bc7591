use chiaro_core::{Color, Image};

use crate::*;

fn draw(text: Text) -> Image {
    text.image(1.0).unwrap()
}

/// The first and last column with ink, in some rows.
fn inked(image: &Image, rows: std::ops::Range<u32>) -> (u32, u32) {
    let columns: Vec<_> = (0..image.size().width).filter(|&x| rows.clone().any(|y| image.pixel(x, y)[3] > 0)).collect();
    (columns[0], columns[columns.len() - 1])
}

#[test]
fn letters_have_the_fonts_measures() {
    // In DejaVu Sans, H is 1540 units wide and 1493 high, of 2048.
    let image = draw(Text::new("HHHH").size(204.8));
    let rows = (0..image.size().height).filter(|&y| image.pixel(30, y)[3] > 127).count();
    assert!(
        image.size().width.abs_diff(616) <= 1 && image.size().height == 256 && rows.abs_diff(149) <= 1,
        "{image:?} {rows}"
    );
    assert_eq!(Text::new("HHHH").size(102.4).image(2.0).unwrap(), image);
}

#[test]
fn text_is_shaped() {
    let width = |content| draw(Text::new(content).size(64.0)).size().width;
    assert!(width("AVAVAV") + 8 < width("AAAVVV"), "kerning");
    assert_eq!(draw(Text::new("e\u{301}")), draw(Text::new("é")), "a combining accent");
    assert!(width("ببب") * 3 < width("ب") * 3 * 2, "Arabic letters join");
    // The short first letter of a Hebrew word is on the right.
    let hebrew = draw(Text::new("י\nםםםם").size(32.0));
    assert!(inked(&hebrew, 0..40).0 > hebrew.size().width * 3 / 4);
}

#[test]
fn lines_break_and_align() {
    let lines = |align| draw(Text::new("I\r\nHHHHHHHH").size(32.0).align(align));
    let middles = [Align::Left, Align::Center, Align::Right]
        .map(|align| (inked(&lines(align), 0..40).0 * 10 + 20) / lines(align).size().width);
    assert_eq!((middles, lines(Align::Left).size().height), ([0, 4, 9], 80));
    assert_eq!(draw(Text::new("one two three").wrap_at(50.0)).size(), (50, 60).into());
}

#[test]
fn border_padding_and_colours_are_painted() {
    let plain = Text::new("█").size(20.0).color(Color::RED);
    let (bare, framed) =
        (draw(plain.clone()).size(), draw(plain.background(Color::BLUE).border(2.0, Color::GREEN).padding(3.0)));
    assert_eq!(framed.size(), (bare.width + 10, bare.height + 10).into());
    assert_eq!(
        [1, 2, 4, 10].map(|x| framed.pixel(x, 15)),
        [[0, 255, 0, 255], [0, 0, 255, 255], [0, 0, 255, 255], [255, 0, 0, 255]]
    );
    assert!(
        draw(Text::new("so").color(Color::RED)).pixels().iter().all(|it| it[3] == 0 || it[..3] == [255, 0, 0]),
        "no dark fringe"
    );
    assert_eq!(draw(Text::new("")).size().width, 1);
}

#[test]
fn fonts_come_from_files_and_from_installed_families() {
    let path = std::env::temp_dir().join(format!("chiaro-font-{}.ttf", std::process::id()));
    std::fs::write(&path, dejavu::sans_mono::bold()).unwrap();
    let mut installed = cosmic_text::fontdb::Database::new();
    installed.load_font_file(&path).unwrap();
    for font in [Font::load(&path).unwrap(), Font::choose(installed, "dejavu sans mono").unwrap()] {
        let width = |content| draw(Text::new(content).font(&font)).size().width;
        assert!(font.family() == "DejaVu Sans Mono" && width("iiiiiiii").abs_diff(width("WWWWWWWW")) <= 1);
    }
    std::fs::write(&path, "hello").unwrap();
    assert!(Font::load(&path).unwrap_err().to_string().contains(".ttf is not a TrueType"));
    assert!(Font::system("No Such Face").unwrap_err().to_string().contains("\"No Such Face\" is installed"));
    std::fs::remove_file(path).unwrap();
}

#[test]
fn absurd_measures_are_errors() {
    for (text, cause) in [
        (Text::new("a").size(f32::NAN), "size"),
        (Text::new("a").padding(-1.0), "padding"),
        (Text::new("W".repeat(900)), "wrap or split"),
    ] {
        assert!(text.texture().unwrap_err().to_string().contains(cause));
    }
}
