//! Many models, and the kinds of file that come out.

use chiaro::image::{self, AnimationDecoder};
use test_support::scratch;

use crate::*;

const RED: [u8; 4] = [255, 0, 0, 255];

#[test]
fn a_batch_goes_past_a_bad_file_shares_no_output_and_skips_what_is_done() {
    let folder = scratch("cli-batch");
    for (name, color) in [("a", [1.0, 0.0, 0.0]), ("b", [0.0, 1.0, 0.0])] {
        std::fs::create_dir(folder.join(name)).unwrap();
        write_square(&folder.join(name), 1.0, color);
    }
    std::fs::write(folder.join("one.OBJ"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3").unwrap();
    std::fs::write(folder.join("bad\u{1b}[2J.ply"), "ply\n").unwrap();
    let run = |more: &str| {
        let line = format!(
            "render a/model.gltf bad\u{1b}[2J.ply b/model.gltf one.OBJ ./one.OBJ --size 16x16 --tonemap none {more}"
        );
        let output = chiaro(&line).current_dir(&folder).output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && errors.contains("[2J.ply") && !errors.contains('\u{1b}'),
            "{errors}"
        );
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(run("--out-dir out"), "3 rendered, 0 skipped, 1 failed\n");
    let middle = |name: &str| Image::load(folder.join("out").join(name)).unwrap().pixel(8, 8);
    assert_eq!([middle("a/model.gltf.png"), middle("b/model.gltf.png")], [RED, [0, 255, 0, 255]]);
    std::fs::remove_file(folder.join("out/one.png")).unwrap();
    assert_eq!(run("--out-dir out --skip-existing"), "1 rendered, 2 skipped, 1 failed\n");
    succeed(
        chiaro("render ../b/model.gltf --size 4x4 --keep-paths --format webp --out-dir ../out")
            .current_dir(folder.join("a")),
    );
    assert!(folder.join("out/_up/b/model.gltf.webp").exists());
    assert_eq!(outcome(chiaro("render a/model.gltf one.OBJ -o both.png").current_dir(&folder)).0, Some(2));
    let (code, errors) = outcome(chiaro("render one.OBJ -o small.png --limit vertices=2").current_dir(&folder));
    assert!(code == Some(1) && errors.contains("vertices"), "{errors}");
}

#[test]
fn the_extension_chooses_the_format_and_a_turntable_goes_round() {
    let folder = scratch("cli-formats");
    let model = write_square(&folder, 1.0, [1.0, 0.0, 0.0]);
    let run = |name: &str, options: &str| {
        succeed(chiaro(&format!("render --size 32x32 --eye=1,0,5 {options} -o")).arg(folder.join(name)).arg(&model));
        folder.join(name)
    };
    let [png, webp, jpeg] = ["a.png", "a.webp", "a.JPEG"].map(|name| Image::load(run(name, "--tonemap none")).unwrap());
    assert!(png == webp && png.pixel(16, 16) == RED && jpeg.pixel(16, 16)[1] < 9 && jpeg.pixel(0, 0)[1] > 250);
    let floats = |options| image::open(run("a.exr", options)).unwrap().into_rgba32f()[(16, 16)].0;
    assert_eq!([floats("--exposure 8"), floats("--output normal")], [[8.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]);
    assert!((floats("--output depth")[0] - 5.0).abs() < 1e-4);
    let bytes = |options| Image::load(run("a.png", options)).unwrap().pixel(16, 16);
    assert_eq!(
        [bytes("--output normal"), bytes("--output depth"), bytes("--output id")],
        [[128, 128, 255, 255], [255; 4], [0x9e, 0x37, 0x79, 255]]
    );

    // The square has one side, so it is gone half way round.
    let expected = [RED, RED, [0; 4], [0; 4], RED];
    run("turn.png", "--tonemap none --turntable 5");
    assert_eq!(
        [0, 1, 2, 3, 4].map(|frame| Image::load(folder.join(format!("turn-000{frame}.png"))).unwrap().pixel(16, 16)),
        expected
    );
    let open = |name| std::io::BufReader::new(std::fs::File::open(run(name, "--tonemap none --turntable 5")).unwrap());
    let frames = image::codecs::png::PngDecoder::new(open("turn.apng")).unwrap().apng().unwrap().into_frames();
    assert_eq!(frames.map(|frame| frame.unwrap().buffer()[(16, 16)].0).collect::<Vec<_>>(), expected);
    let mut gif = gif::DecodeOptions::new();
    gif.set_color_output(gif::ColorOutput::RGBA);
    let frames = gif.read_info(open("turn.gif")).unwrap().into_iter();
    assert_eq!(
        frames.map(|frame| frame.unwrap().buffer.as_chunks::<4>().0[16 * 32 + 16]).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn completions_name_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(succeed(&mut chiaro(&format!("completions {shell}"))).contains("skip-existing"));
    }
}
